package pctl

import (
	"surety/backend/diag"
	"surety/backend/pctl/solve"
	"surety/backend/prism"
)

// Property is a compiled property. It is immutable, and serves every state
// space of the model that it was compiled for.
type Property struct {
	root formula
	kind prism.Type
	span diag.Span
}

// Type is the type of the property's value; a constraint has prism.Bool.
func (p *Property) Type() prism.Type { return p.kind }

// formula has a value in each state.
type formula interface {
	at(e *evaluation, state int) (number, error)
}

// atom depends on the variables of a state alone.
type atom struct{ term *prism.Term }

// builtin is the label "init" or "deadlock".
type builtin struct{ name string }

// operation applies an operator or a function to formulas.
type operation struct {
	op   prism.Op
	kind prism.Type
	args []formula
	span diag.Span
}

type measureKind uint8

const (
	pathProbability measureKind = iota
	longRunShare
	rewardUntil
	rewardCumulative
	rewardTotal
	rewardInstant
	rewardLongRun
)

// measure is the number that a P, R or S operator asks for.
type measure struct {
	kind    measureKind
	optimum prism.Optimum
	path    path    // for pathProbability, and for rewardUntil with a co-safe formula
	states  formula // for longRunShare, and for rewardUntil with a target
	rewards int     // the index of a reward structure
	steps   int
	span    diag.Span
}

func (m *measure) isProbability() bool { return m.kind == pathProbability || m.kind == longRunShare }

// path is a path formula or its negation. One temporal operator on state formulas
// comes down to an until, and any other formula is linear.
type path struct {
	linear     *linear
	stay, goal formula // stay is nil for true
	window     solve.Window
	negated    bool
}

func (p path) not() path {
	p.negated = !p.negated
	return p
}

func (p path) isBounded() bool { return p.linear == nil && p.window.To != solve.Unbounded }

// threshold compares a measure with a constant.
type threshold struct {
	measure  *measure
	relation prism.Op
	bound    float64
	rest     float64 // what bound lacks of the constant
}

// everyPath is the operator A. E is its dual.
type everyPath struct{ path path }

// filter combines the values of a formula in a set of states.
type filter struct {
	op     string
	of     formula
	states formula // nil for all
	span   diag.Span
}

func not(f formula) formula { return &operation{op: prism.OpNot, kind: prism.Bool, args: []formula{f}} }

func and(a, b formula) formula {
	return &operation{op: prism.OpAnd, kind: prism.Bool, args: []formula{a, b}}
}

func opposite(optimum prism.Optimum) prism.Optimum {
	switch optimum {
	case prism.Minimum:
		return prism.Maximum
	case prism.Maximum:
		return prism.Minimum
	}
	return optimum
}

func isUpperBound(relation prism.Op) bool {
	return relation == prism.OpLess || relation == prism.OpLessEq
}
