package codegen

import (
	"slices"
	"strings"

	"surety/backend/artefact"
)

// notation is how one language writes the parts of an expression. Arithmetic is
// done in one signed type, the design's number, which is wide enough for all of it.
type notation interface {
	logic() syntax
	not(condition string) string
	relation(op artefact.Op) string
	// flag tests a Boolean variable for a value.
	flag(variable string, value int64) string
	// literal is a value of the domain's own type, and number one of the type of
	// arithmetic. The model may have a name for either.
	literal(d *domain, value int64, name string) string
	number(value int64, name string) string
	// widen and narrow convert between a domain's type and the type of arithmetic.
	widen(variable string, d *domain) string
	narrow(number string, d *domain) string
	// truth turns a condition into the value of a Boolean variable.
	truth(condition string) string
	choose(condition, then, otherwise phrase) phrase
	// compute applies + - * or, to a dividend that is not negative, div or mod.
	compute(op artefact.Op, x, y phrase) phrase
	// helper names the function for min, max, or a div or mod that rounds down.
	helper(op artefact.Op) string
}

// binding says how tightly a phrase holds together.
type binding int

const (
	bindsChoice binding = iota
	bindsJunction
	bindsComparison
	bindsSum
	bindsProduct
	bindsAtom
)

// phrase is an expression in some language.
type phrase struct {
	text  string
	binds binding
	// untyped marks a number made of literals alone, which C++ and C# take for an int.
	untyped bool
}

func atom(text string) phrase { return phrase{text: text, binds: bindsAtom} }

// within brackets the phrase if it binds less than its place needs.
func (p phrase) within(needed binding) string {
	if p.binds < needed {
		return "(" + indent(1, p.text) + ")"
	}
	return p.text
}

func infix(x phrase, sign string, y phrase) phrase {
	binds := bindsProduct
	if sign == "+" || sign == "-" {
		binds = bindsSum
	}
	return phrase{text: x.within(binds) + " " + sign + " " + y.within(binds+1), binds: binds}
}

// operand is a variable as an expression reads it.
type operand struct {
	*domain
	// Text is the field, port or register.
	Text string
	// stored tells a variable of a cyclic supervisor from an input.
	stored bool
}

// speller writes expressions, and notes what they need.
type speller struct {
	notation
	ranges   ranges
	operands map[string]*operand
	// narrowNegatives avoids comparing a narrow number for order with a negative constant; see lutInputs.
	narrowNegatives bool

	// width is that of the widest number so far, and 0 without arithmetic.
	width   int
	helpers map[string]bool
	widened map[*operand]bool
	// readsInputs and readsStored say what was read since they were last cleared.
	readsInputs, readsStored bool
}

func (s *speller) read(e *artefact.Expr) *operand {
	o := s.operands[e.Name]
	s.readsInputs, s.readsStored = s.readsInputs || !o.stored, s.readsStored || o.stored
	return o
}

func (s *speller) guard(e *artefact.Expr) string { return s.condition(s.ranges.fold(e)).text }

func (s *speller) condition(e *artefact.Expr) phrase {
	switch e.Op {
	case artefact.OpAnd:
		return s.junction(e, s.logic().and, s.logic().yes)
	case artefact.OpOr:
		return s.junction(e, s.logic().or, s.logic().no)
	case artefact.OpNot:
		operand := s.condition(e.Args[0])
		if e.Args[0].Op == artefact.OpNot || strings.HasPrefix(operand.text, "!") {
			// Neither Verilog nor VHDL allows two negations in a row.
			operand.binds = bindsComparison
		}
		return atom(s.not(operand.within(bindsAtom)))
	}
	return s.comparison(e.Op, e.Args[0], e.Args[1])
}

func (s *speller) junction(e *artefact.Expr, operator, empty string) phrase {
	switch {
	case len(e.Args) == 0:
		return atom(empty)
	case len(e.Args) == 1:
		return s.condition(e.Args[0])
	case len(e.Args) > maxChain:
		groups := artefact.Apply(e.Op)
		for group := range slices.Chunk(e.Args, maxChain) {
			groups.Args = append(groups.Args, artefact.Apply(e.Op, group...))
		}
		return s.junction(groups, operator, empty)
	}
	parts := make([]string, len(e.Args))
	for i, arg := range e.Args {
		parts[i] = s.condition(arg).within(bindsComparison)
	}
	return phrase{text: fill(parts, " "+operator), binds: bindsJunction}
}

func (s *speller) comparison(op artefact.Op, x, y *artefact.Expr) phrase {
	compared := func(left, right string) phrase {
		return phrase{text: left + " " + s.relation(op) + " " + right, binds: bindsComparison}
	}
	ordered := op != artefact.OpEq && op != artefact.OpNotEq
	variable, constant := x, y
	if x.Op == artefact.OpNumber {
		variable, constant = y, x
	}
	risky := s.narrowNegatives && ordered && constant.Op == artefact.OpNumber && constant.Value < 0
	switch {
	case variable.Op == artefact.OpVariable && constant.Op == artefact.OpNumber:
		o := s.read(variable)
		if o.Flag() {
			text := s.flag(o.Text, artefact.Apply(op, x, y).Eval(artefact.Valuation{variable.Name: 1}))
			if strings.Contains(text, " ") {
				return phrase{text: text, binds: bindsComparison}
			}
			return atom(text)
		}
		if risky && o.Bits() <= lutInputs {
			break
		}
		value := s.literal(o.domain, constant.Value, constant.Name)
		if variable == y {
			return compared(value, o.Text)
		}
		return compared(o.Text, value)
	case x.Op == artefact.OpVariable && y.Op == artefact.OpVariable:
		if left, right := s.read(x), s.read(y); sameType(left.domain, right.domain) && (!ordered || !left.Flag()) {
			return compared(left.Text, right.Text)
		}
	}
	if risky {
		x, y = artefact.Apply(artefact.OpSub, x, y), artefact.Number(0)
	}
	return compared(s.arithmetic(x).within(bindsSum), s.arithmetic(y).within(bindsSum))
}

func sameType(a, b *domain) bool { return a.Type == b.Type && a.Flag() == b.Flag() }

func (s *speller) arithmetic(e *artefact.Expr) phrase {
	s.width = max(s.width, s.ranges.of(e).bits())
	switch e.Op {
	case artefact.OpNumber:
		number := phrase{text: s.number(e.Value, e.Name), binds: bindsAtom, untyped: true}
		if number.text[0] == '-' {
			number.binds = bindsSum
		}
		return number
	case artefact.OpVariable:
		o := s.read(e)
		s.widened[o], s.width = true, max(s.width, o.Bits())
		return atom(s.widen(o.Text, o.domain))
	case artefact.OpIf:
		return s.choose(s.condition(e.Args[0]), s.arithmetic(e.Args[1]), s.arithmetic(e.Args[2]))
	}
	x, y := s.arithmetic(e.Args[0]), s.arithmetic(e.Args[1])
	divides := e.Op == artefact.OpDiv || e.Op == artefact.OpMod
	if e.Op == artefact.OpMin || e.Op == artefact.OpMax || divides && s.ranges.of(e.Args[0]).low < 0 {
		s.helpers[string(e.Op)] = true
		return atom(s.helper(e.Op) + "(" + x.text + ", " + y.text + ")")
	}
	return s.compute(e.Op, x, y)
}

// update writes a value for a variable of the domain.
func (s *speller) update(e *artefact.Expr, d *domain) string {
	return s.value(s.ranges.fold(e), d).text
}

func (s *speller) value(e *artefact.Expr, d *domain) phrase {
	switch {
	case e.Op == artefact.OpNumber && d.Min <= e.Value && e.Value <= d.Max:
		return atom(s.literal(d, e.Value, e.Name))
	case e.Op == artefact.OpVariable && sameType(s.operands[e.Name].domain, d):
		return atom(s.read(e).Text)
	case e.Op == artefact.OpIf && d.Flag() && isNumber(e.Args[1], 1) && isNumber(e.Args[2], 0):
		condition := s.condition(e.Args[0])
		return phrase{text: s.truth(condition.text), binds: condition.binds}
	case e.Op == artefact.OpIf && (d.Flag() || d.Enumerated()):
		return s.choose(s.condition(e.Args[0]), s.value(e.Args[1], d), s.value(e.Args[2], d))
	case d.Flag():
		condition := s.arithmetic(e).within(bindsSum) + " " + s.relation(artefact.OpNotEq) + " " + s.number(0, "")
		return phrase{text: s.truth(condition), binds: bindsComparison}
	}
	s.width = max(s.width, d.Bits())
	return atom(s.narrow(s.arithmetic(e).text, d))
}

func isNumber(e *artefact.Expr, value int64) bool {
	return e.Op == artefact.OpNumber && e.Value == value
}

// ternary is the choice of C++, C# and Verilog. A long one takes a line for each arm.
func ternary(condition, then, otherwise phrase) phrase {
	head, tail := condition.within(bindsComparison)+" ? "+then.within(bindsComparison), ": "+otherwise.text
	separator := " "
	if len(head)+len(tail) > conditionWidth {
		separator = "\n"
	}
	return phrase{text: head + separator + tail, binds: bindsChoice, untyped: then.untyped && otherwise.untyped}
}
