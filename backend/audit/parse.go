package audit

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
)

// maxNesting bounds the depth of a guard, and so the stack. A chain of & or |
// counts once, however long it is.
const maxNesting = 10_000

// expr is a guard or a part of one. Truth is 1 and falsehood 0.
type expr struct {
	// op is an operator, a function's name, or one of the constants below.
	op    string
	args  []*expr
	value *big.Rat
	input int
}

const (
	opNumber = "number"
	opInput  = "input"
	opChoose = "?"
)

// binaryLevels lists PRISM's operators from the weakest to the strongest. The
// prefix ! has a level of its own.
var binaryLevels = [][]string{{"=>"}, {"<=>"}, {"|"}, {"&"}, {"!"}, {"=", "!="}, {"<", "<=", ">", ">="}, {"+", "-"}, {"*", "/"}, {"^"}}

// arities holds each function's number of arguments; 0 is any number.
var arities = map[string]int{"min": 0, "max": 0, "floor": 1, "ceil": 1, "round": 1, "pow": 2, "mod": 2}

var tokenPattern = regexp.MustCompile(`//[^\n]*|[\pL_][\pL\pN_]*|(?:\d*\.)?\d+(?:[eE][-+]?\d{1,3})?|<=>|=>|<=|>=|!=|\S`)

// parser keeps its first error and then reads no further.
type parser struct {
	tokens []string
	inputs map[string]int
	depth  int
	err    error
}

func parseGuard(text string, inputs map[string]int) (*expr, error) {
	tokens := slices.DeleteFunc(tokenPattern.FindAllString(text, -1), func(token string) bool { return strings.HasPrefix(token, "//") })
	p := &parser{tokens: tokens, inputs: inputs}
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

func apply(op string, args ...*expr) *expr { return &expr{op: op, args: args} }

func literal(above, below int64) *expr { return &expr{op: opNumber, value: big.NewRat(above, below)} }

func negated(e *expr) *expr {
	if e.op == opNumber {
		return &expr{op: opNumber, value: new(big.Rat).Neg(e.value)}
	}
	return apply("-", literal(0, 1), e)
}

func (p *parser) choice() *expr {
	defer p.restore(p.depth)
	p.deepen()
	condition := p.binary(0)
	if p.accept("?") == "" {
		return condition
	}
	then := p.choice()
	p.expect(":")
	return apply(opChoose, condition, then, p.choice())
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
		return apply("!", p.binary(level))
	}
	left := p.binary(level + 1)
	for op := p.accept(operators...); op != ""; op = p.accept(operators...) {
		if (op == "&" || op == "|") && left.op == op {
			left.args = append(left.args, p.binary(level+1))
			continue
		}
		p.deepen()
		switch op {
		case "=>":
			return apply("|", apply("!", left), p.binary(level))
		case "^":
			op = "pow"
		}
		left = apply(op, left, p.binary(level+1))
	}
	return left
}

func (p *parser) operand() *expr {
	if len(p.tokens) == 0 {
		p.fail("it ends too early")
		return literal(0, 1)
	}
	token := p.accept(p.tokens[0])
	index, isInput := p.inputs[token]
	switch {
	case token == "-":
		p.deepen()
		return negated(p.operand())
	case token == "(":
		defer p.expect(")")
		return p.choice()
	case p.accept("(") != "":
		return p.call(token)
	case token == "true", token == "false":
		return literal(truth(token == "true"), 1)
	case isInput:
		return &expr{op: opInput, input: index}
	}
	value, isNumber := new(big.Rat).SetString(token)
	if !isNumber {
		p.fail("%q is neither an input nor a number", token)
		return literal(0, 1)
	}
	return &expr{op: opNumber, value: value}
}

func (p *parser) call(name string) *expr {
	if name == "func" && len(p.tokens) > 0 {
		name = p.accept(p.tokens[0])
		p.expect(",")
	}
	call := apply(name, p.choice())
	for p.accept(",") != "" {
		call.args = append(call.args, p.choice())
	}
	p.expect(")")
	if arity, known := arities[name]; !known || arity != 0 && arity != len(call.args) {
		p.fail("there is no function %s of %s", name, plural(len(call.args), "argument"))
	}
	switch name {
	case "ceil":
		return negated(apply("floor", negated(call.args[0])))
	case "round":
		return apply("floor", apply("+", call.args[0], literal(1, 2)))
	}
	return call
}
