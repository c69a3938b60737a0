package prism

import (
	"math"
	"strconv"
	"strings"

	"surety/backend/diag"
)

// mode says which operators an expression may use.
type mode uint8

const (
	plain     mode = iota // as in a model
	stepBound             // plain, and followed by an operand that may start with '('
	query                 // also labels, P, R, S, A, E and filters
	path                  // also temporal operators
)

// The binding strengths, loosest first.
const (
	levelTemporal = iota
	levelCond
	levelImplies
	levelIff
	levelOr
	levelAnd
	levelNot
	levelEquality
	levelRelation
	levelSum
	levelProduct
	levelPower
	levelNeg
	levelAtom
)

var levels = [...]int{
	OpImplies: levelImplies, OpIff: levelIff, OpOr: levelOr, OpAnd: levelAnd, OpNot: levelNot,
	OpEq: levelEquality, OpNotEq: levelEquality,
	OpLess: levelRelation, OpLessEq: levelRelation, OpGreater: levelRelation, OpGreaterEq: levelRelation,
	OpAdd: levelSum, OpSub: levelSum, OpMul: levelProduct, OpDiv: levelProduct, OpPow: levelPower, OpNeg: levelNeg,
}

var binaryOps = func() map[string]Op {
	ops := map[string]Op{}
	for op := OpImplies; op <= OpPow; op++ {
		ops[op.String()] = op
	}
	return ops
}()

func groupsRight(op Op) bool { return op == OpImplies || op == OpPow }

// ParseExpr reads one expression, of a model or of a property. The text begins at at.Start.
func ParseExpr(text string, at diag.Span) (Expr, error) {
	p := newParser(text, at)
	var e Expr
	if !p.attempt(func() { e = p.expr(query); p.end() }) {
		return nil, p.diags.Err()
	}
	return e, nil
}

func (p *parser) end() {
	if p.tok.kind != tokenEnd {
		p.fail(p.unexpected("an operator or the end"))
	}
}

// nested counts one level of nesting around parse.
func (p *parser) nested(parse func() Expr) Expr {
	p.enter()
	e := parse()
	p.nesting--
	return e
}

func (p *parser) enter() {
	if p.nesting++; p.nesting > maxNesting {
		p.fail(diag.Errorf(p.spanOf(p.tok), "the expression is nested more than %d deep", maxNesting).
			WithHint("remove brackets, or move parts into formulas"))
	}
}

func (p *parser) countOperator() {
	if p.operators++; p.operators > maxOperators {
		p.fail(diag.Errorf(p.spanOf(p.tok), "the declaration has more than %d operators", maxOperators).
			WithHint("split it into several"))
	}
}

func (p *parser) expr(m mode) Expr {
	outer := p.mode
	p.mode = m
	e := p.nested(p.until)
	p.mode = outer
	return e
}

// bracketed reads an expression that punctuation ends.
func (p *parser) bracketed() Expr {
	if p.mode == stepBound {
		return p.expr(plain)
	}
	return p.expr(p.mode)
}

func (p *parser) conditional() Expr {
	start := p.tok.start
	e := p.binary(levelImplies)
	if !p.accept("?") {
		return e
	}
	then := p.nested(p.conditional)
	p.expect(":")
	otherwise := p.nested(p.conditional)
	return &CondExpr{Node{p.since(start)}, e, then, otherwise}
}

// binary reads operators that bind at least as tightly as level.
func (p *parser) binary(level int) Expr {
	start := p.tok.start
	e := p.unary()
	for {
		op, ok := binaryOps[p.tok.text]
		if !ok || levels[op] < level {
			return e
		}
		p.countOperator()
		p.advance()
		var right Expr
		if groupsRight(op) {
			right = p.nested(func() Expr { return p.binary(levels[op]) })
		} else {
			right = p.binary(levels[op] + 1)
		}
		e = &BinaryExpr{Node{p.since(start)}, op, e, right}
	}
}

func (p *parser) unary() Expr {
	start, op := p.tok.start, OpNot
	if p.at("-") {
		op = OpNeg
	} else if !p.at("!") {
		return p.operand()
	}
	p.advance()
	x := p.nested(func() Expr { return p.binary(levels[op]) })
	return &UnaryExpr{Node{p.since(start)}, op, x}
}

func (p *parser) operand() Expr {
	switch {
	case p.tok.kind == tokenNumber:
		return p.number()
	case p.accept("("):
		e := p.bracketed()
		p.expect(")")
		return e
	case p.at("true") || p.at("false"):
		t := p.advance()
		return &Literal{Node: Node{p.spanOf(t)}, Value: Value{Bool, truth(t.text == "true")}}
	case p.mode >= query:
		if e := p.propertyOperand(); e != nil {
			return e
		}
	case p.tok.kind == tokenQuoted:
		p.fail(diag.Errorf(p.spanOf(p.tok), "a label cannot stand here").
			WithHint("labels are for the state formulas of properties; elsewhere use a formula"))
	}
	if p.tok.kind == tokenWord && p.ahead[0].text == "(" {
		if _, known := functions[p.tok.text]; known || p.at("func") || p.mode != stepBound && !isKeyword(p.tok.text) {
			return p.call()
		}
	}
	return p.name("an expression")
}

func (p *parser) number() Expr {
	t := p.advance()
	value := Value{Type: Int}
	if strings.ContainsAny(t.text, ".eE") {
		value.Type = Double
	}
	var err error
	if value.Num, err = strconv.ParseFloat(t.text, 64); err != nil || value.Type == Int && value.Num > math.MaxInt32 {
		p.fail(diag.Errorf(p.spanOf(t), "the number %.40s is too large", t.text).
			WithHint("an int goes up to %d; a double, written as 3e9, up to 1e308", math.MaxInt32))
	}
	if digits, _, _ := strings.Cut(strings.ToLower(t.text), "e"); value.Num == 0 && strings.Trim(digits, "0.") != "" {
		p.fail(diag.Errorf(p.spanOf(t), "the number %.40s is too small to tell from 0", t.text).
			WithHint("a double goes down to 1e-308"))
	}
	literal := &Literal{Node: Node{p.spanOf(t)}, Value: value}
	if value.Type == Double {
		literal.tail = literalTail(t.text, value.Num)
	}
	return literal
}

func (p *parser) call() Expr {
	name := p.advance()
	p.expect("(")
	call := &CallExpr{Name: name.text}
	if name.text == "func" && p.tok.kind == tokenWord {
		call.Name = p.advance().text
		p.expect(",")
	}
	p.list(",", func() {
		p.countOperator()
		call.Args = append(call.Args, p.bracketed())
	})
	p.expect(")")
	call.Span = p.since(name.start)
	if call.Name == "multi" && p.mode >= query {
		return &MultiExpr{call.Node, call.Args}
	}
	return call
}
