package audit

import (
	"fmt"
	"math/big"
	"slices"
)

// maxNesting bounds the depth of a guard, and so the stack. A chain of & or |
// counts once, however long it is.
const maxNesting = 10_000

// binaryLevels lists PRISM's operators from the weakest to the strongest. The
// prefix ! has a level of its own.
var binaryLevels = [][]string{{"=>"}, {"<=>"}, {"|"}, {"&"}, {"!"}, {"=", "!="}, {"<", "<=", ">", ">="}, {"+", "-"}, {"*", "/"}, {"^"}}

// arities holds each function's number of arguments; 0 is any number.
var arities = map[string]int{"min": 0, "max": 0, "floor": 1, "ceil": 1, "round": 1, "pow": 2, "mod": 2, "log": 2}

// parser keeps its first error and then reads no further.
type parser struct {
	*vocabulary
	tokens []string
	depth  int
	err    error
}

func (v *vocabulary) parse(text string) (*expr, error) {
	p := &parser{vocabulary: v, tokens: tokensOf(text)}
	guard := p.choice()
	if len(p.tokens) > 0 {
		p.fail("unexpected %q", p.tokens[0])
	}
	return guard, p.err
}

func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = fmt.Errorf(format, args...)
	}
	p.tokens = nil
}

func (p *parser) accept(options ...string) string {
	if len(p.tokens) == 0 || !slices.Contains(options, p.tokens[0]) {
		return ""
	}
	token := p.tokens[0]
	p.tokens = p.tokens[1:]
	return token
}

func (p *parser) expect(token string) {
	if p.accept(token) == "" {
		p.fail("%q is missing", token)
	}
}

func (p *parser) deepen() {
	if p.depth++; p.depth > maxNesting {
		p.fail("it nests deeper than %d levels", maxNesting)
	}
}

func (p *parser) restore(depth int) { p.depth = depth }

func (p *parser) choice() *expr {
	defer p.restore(p.depth)
	p.deepen()
	condition := p.binary(0)
	if p.accept("?") == "" {
		return condition
	}
	then := p.choice()
	p.expect(":")
	return p.apply(opChoose, condition, then, p.choice())
}

func (p *parser) binary(level int) *expr {
	defer p.restore(p.depth)
	if level == len(binaryLevels) {
		return p.operand()
	}
	operators := binaryLevels[level]
	if operators[0] == "!" {
		if p.accept("!") == "" {
			return p.binary(level + 1)
		}
		p.deepen()
		return p.apply("!", p.binary(level))
	}
	left := p.binary(level + 1)
	for op := p.accept(operators...); op != ""; op = p.accept(operators...) {
		if op == "&" || op == "|" {
			parts := []*expr{left, p.binary(level + 1)}
			for p.accept(op) != "" {
				parts = append(parts, p.binary(level+1))
			}
			return p.chain(op, parts)
		}
		p.deepen()
		switch op {
		case "=>":
			return p.apply("|", p.apply("!", left), p.binary(level))
		case "^":
			op = "pow"
		}
		left = p.arithmetic(op, left, p.binary(level+1))
	}
	return left
}

// arithmetic makes one number of a fraction such as 1/3.
func (p *parser) arithmetic(op string, left, right *expr) *expr {
	if op == "/" && left.op == opNumber && right.op == opNumber && left.value.IsInt() && right.value.IsInt() && right.value.Sign() != 0 {
		return p.number(new(big.Rat).Quo(left.value, right.value))
	}
	return p.apply(op, left, right)
}

func (p *parser) operand() *expr {
	if len(p.tokens) == 0 {
		p.fail("it ends too early")
		return p.literal(0, 1)
	}
	token := p.accept(p.tokens[0])
	index, isVariable := p.names[token]
	switch {
	case token == "-":
		p.deepen()
		return p.negated(p.operand())
	case token == "(":
		defer p.expect(")")
		return p.choice()
	case p.accept("(") != "":
		return p.call(token)
	case token == "true", token == "false":
		return p.literal(truth(token == "true"), 1)
	case isVariable:
		return p.variable(index)
	}
	if known := p.known[shape{op: token}]; known != nil {
		return known
	}
	value, isNumber := new(big.Rat).SetString(token)
	if !isNumber {
		p.fail("%q is neither an input nor a number", token)
		return p.literal(0, 1)
	}
	return p.number(value)
}

func (p *parser) call(name string) *expr {
	if name == "func" && len(p.tokens) > 0 {
		name = p.accept(p.tokens[0])
		p.expect(",")
	}
	args := []*expr{p.choice()}
	for p.accept(",") != "" {
		args = append(args, p.choice())
	}
	p.expect(")")
	if arity, known := arities[name]; !known || arity != 0 && arity != len(args) {
		p.fail("there is no function %s of %s", name, plural(len(args), "argument"))
		return args[0]
	}
	switch name {
	case "ceil":
		return p.negated(p.apply("floor", p.negated(args[0])))
	case "round":
		return p.apply("floor", p.apply("+", args[0], p.literal(1, 2)))
	case "min", "max":
		return p.chain(name, args)
	}
	return p.apply(name, args...)
}
