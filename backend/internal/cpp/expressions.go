package cpp

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"surety/backend/internal/bdd"
)

// Comparisons lists the signs of a Comparison.
var Comparisons = []string{"!=", "<", "<=", "==", ">", ">="}

// binding says how tightly each operator of two operands binds.
var binding = map[string]int{"||": 1, "&&": 2, "==": 3, "!=": 3, "<": 4, "<=": 4, ">": 4, ">=": 4, "+": 5, "-": 5, "*": 6, "/": 6, "%": 6}

func (p *parser) built(e *Expr, first int) *Expr {
	e.At = p.since(first)
	e.Outer = e.At
	e.calls = e.Kind == Call || slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.calls })
	return e
}

func (p *parser) scalar(e *Expr) *Expr {
	if !e.Type.isScalar() {
		p.refuseAt(e.At, "a struct in this place")
	}
	return e
}

// initialiser reads a value for a place of the type, which may be a list in braces.
func (p *parser) initialiser(of *Type) *Expr {
	if p.peek() == "{" {
		return p.braces(of, p.next)
	}
	e := p.expression()
	if e.Type != of && (!of.isScalar() || !e.Type.isScalar()) {
		p.refuseAt(e.At, "this conversion")
	}
	return e
}

func (p *parser) braces(of *Type, first int) *Expr {
	e := &Expr{Kind: Aggregate, Type: of}
	p.expect("{")
	for !p.accept("}") {
		if e.Args = append(e.Args, p.scalar(p.expression())); len(e.Args) > of.cells() {
			p.refuse("this list")
		}
		if p.peek() != "}" {
			p.expect(",")
		}
	}
	if of.isScalar() {
		if e.Kind = Cast; len(e.Args) == 0 {
			e.Kind = Constant
		}
	}
	return p.built(e, first)
}

func (p *parser) expression() *Expr {
	defer p.nest()()
	first := p.next
	condition := p.operators(1)
	if !p.accept("?") {
		return condition
	}
	then := p.scalar(p.expression())
	p.expect(":")
	otherwise := p.scalar(p.expression())
	e := &Expr{Kind: Choice, Type: then.Type, Args: []*Expr{p.scalar(condition), then, otherwise}}
	if then.Type != otherwise.Type {
		e.Type = commonType(then.Type, otherwise.Type)
	}
	return p.built(e, first)
}

// operators reads operands and the operators between them that bind at least so tightly.
func (p *parser) operators(least int) *Expr {
	first := p.next
	left := p.unary()
	for chain := 0; binding[p.peek()] >= least; chain++ {
		if p.nesting+chain > maxNesting {
			p.refuse("such a long expression")
		}
		sign := p.peek()
		p.next++
		at := p.since(p.next - 1)
		left = p.built(p.binary(sign, left, p.operators(binding[sign]+1)), first)
		left.Sign = at
	}
	return left
}

func (p *parser) binary(sign string, left, right *Expr) *Expr {
	e := &Expr{Kind: Comparison, Type: boolType, Op: sign, Args: []*Expr{p.scalar(left), p.scalar(right)}}
	switch {
	case sign == "&&":
		e.Kind = And
	case sign == "||":
		e.Kind = Or
	case !slices.Contains(Comparisons, sign):
		e.Kind, e.Type = Arithmetic, commonType(left.Type, right.Type)
	}
	return e
}

// commonType is C++'s usual arithmetic conversion, where int has 32 bits.
func commonType(a, b *Type) *Type {
	switch {
	case a.Bits == 64 || b.Bits == 64:
		return int64Type
	case a.Bits == 32 && !a.Signed || b.Bits == 32 && !b.Signed:
		return uintType
	}
	return intType
}

func (p *parser) unary() *Expr {
	defer p.nest()()
	switch first := p.next; {
	case p.accept("!"):
		return p.built(&Expr{Kind: Not, Type: boolType, Args: []*Expr{p.scalar(p.unary())}}, first)
	case p.accept("-"):
		operand := p.unary()
		if operand.Kind == Constant && operand.Type.Signed && operand.Type.Bits >= 32 && operand.Value >= 0 {
			return p.built(&Expr{Kind: Constant, Type: operand.Type, Value: -operand.Value}, first)
		}
		return p.built(p.binary("-", &Expr{Kind: Constant, Type: intType}, operand), first)
	}
	return p.postfix()
}

func (p *parser) postfix() *Expr {
	first := p.next
	e := p.primary()
	if !p.accept(".") {
		return e
	}
	name := p.word()
	at := slices.IndexFunc(e.Type.fields, func(f field) bool { return f.name == name })
	if at < 0 || e.Kind != Place {
		p.refuseAt(p.since(first), "this field")
	}
	e.Type, e.offset = e.Type.fields[at].Type, e.offset+at
	return p.built(e, first)
}

func (p *parser) primary() *Expr {
	first, text := p.next, p.peek()
	switch of, tokens := p.typeAhead(); {
	case p.accept("("):
		e := p.expression()
		p.expect(")")
		e.Outer = p.since(first)
		return e
	case text != "" && isDigit(text[0]):
		return p.built(p.literal(), first)
	case p.accept("true"):
		return p.built(&Expr{Kind: Constant, Type: boolType, Value: 1}, first)
	case p.accept("false"):
		return p.built(&Expr{Kind: Constant, Type: boolType}, first)
	case p.accept("static_cast", "<"):
		of = p.scalarType()
		p.expect(">")
		return p.cast(of, first)
	case of != nil:
		p.next += tokens
		return p.afterType(of, first)
	case p.variable(text) != nil:
		p.next++
		return p.built(new(*p.variable(text)), first)
	case p.ahead(1).text == "(" && p.function != nil:
		return p.call()
	case p.constants[text] != nil:
		p.next++
		return p.built(new(*p.constants[text]), first)
	case p.ahead(0).isWord():
		p.refuse("a macro or an unknown name")
	}
	p.refuse("this expression")
	return nil
}

// literal reads decimal integers. Those of type long are left out, as its size depends on the platform.
func (p *parser) literal() *Expr {
	text := strings.ToLower(p.peek())
	digits := strings.TrimRight(text, "lu")
	value, err := strconv.ParseInt(digits, 10, 64)
	e := &Expr{Kind: Constant, Value: value}
	switch suffix := text[len(digits):]; {
	case err != nil || len(digits) > 1 && digits[0] == '0':
	case suffix == "" && value <= math.MaxInt32:
		e.Type = intType
	case suffix == "" || suffix == "ll":
		e.Type = int64Type
	case suffix == "u" && value <= math.MaxUint32:
		e.Type = uintType
	}
	if e.Type == nil {
		p.refuse("this number")
	}
	p.next++
	return e
}

func (p *parser) afterType(of *Type, first int) *Expr {
	switch {
	case p.peek() == "{" && of != voidType:
		return p.braces(of, first)
	case p.accept("::"):
		value, known := of.values[p.word()]
		if !known {
			p.refuseAt(p.since(first), "this name")
		}
		return p.built(&Expr{Kind: Constant, Type: of, Value: value}, first)
	case !of.isScalar():
		p.refuseAt(p.since(first), "this conversion")
	}
	return p.cast(of, first)
}

func (p *parser) cast(to *Type, first int) *Expr {
	p.expect("(")
	e := &Expr{Kind: Cast, Type: to, Args: []*Expr{p.scalar(p.expression())}}
	p.expect(")")
	return p.built(e, first)
}

func (p *parser) call() *Expr {
	first := p.next
	name := p.word()
	e := &Expr{Kind: Call}
	p.expect("(")
	for !p.accept(")") {
		if len(e.Args) > 0 {
			p.expect(",")
		}
		e.Args = append(e.Args, p.expression())
	}
	candidates := p.functions[name]
	if method := p.methods[name]; method != nil && p.function.Member {
		candidates = []*Function{method}
	}
	for _, f := range candidates {
		if f.file != nil && slices.EqualFunc(f.parameters, e.Args, parameter.takes) {
			e.Function, e.Type = f, f.result
			return p.built(e, first)
		}
	}
	p.refuseAt(p.since(first), "this call")
	return nil
}

func (p parameter) takes(argument *Expr) bool {
	if p.reference {
		return argument.Kind == Place && argument.Type == p.Type
	}
	return argument.Type == p.Type || argument.Type.isScalar() && p.isScalar()
}

// constantValue computes an expression that reads nothing.
func (p *parser) constantValue(e *Expr) int64 {
	p.scalar(e).Walk(func(part *Expr) {
		if part.Kind == Place || part.Kind == Call {
			p.refuseAt(e.At, "a value that is no constant")
		}
	})
	if e.Kind == Constant {
		return e.Value
	}
	var value Value
	if err := newMachine(nil).attempt(bdd.All, func(m *machine) { value = m.number(e) }); err != nil {
		p.refuseAt(e.At, "this constant")
	}
	return value.Fixed
}
