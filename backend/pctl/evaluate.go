package pctl

import (
	"context"
	"math"
	"math/big"
	"slices"

	"surety/backend/diag"
	"surety/backend/pctl/solve"
	"surety/backend/prism"
)

// precision is how hard an evaluation tries. The checker moves on to the next
// while a result is undecided or too wide.
type precision uint8

const (
	usually precision = iota
	finely
	exactly
)

func (p precision) tolerance() float64 {
	if p == usually {
		return 1e-8
	}
	return 1e-12
}

func (p precision) fraction(n number) *big.Rat {
	if p != exactly {
		return nil
	}
	return n.fraction()
}

// undecidedError ends an evaluation that cannot go on at its precision.
type undecidedError struct{ reason string }

func (u undecidedError) Error() string { return u.reason }

// evaluation is one pass over a property at one precision.
type evaluation struct {
	*Checker
	ctx       context.Context
	precision precision
	// enclosing makes every value a bound over all restrictions of the model.
	enclosing bool
	// needed, if set, holds the ends that an enclosure is asked for.
	needed map[need]bool
	// everywhere is set while a formula is wanted in more than the initial states.
	everywhere bool
	columns    map[any]column
	// recent keeps a formula that a property names many times from costing as many.
	recent map[*operation]recentValue
}

// column is a formula's values by state.
type column func(state int) number

type recentValue struct {
	state int
	value number
}

// initially is the key of a column that may be known only in the initial states.
type initially struct{ key any }

func (e *evaluation) cached(key any, state int, compute func() (column, error)) (number, error) {
	values, known := e.columns[key]
	if _, isFilter := key.(*filter); !known && !e.everywhere && !isFilter {
		key = initially{key}
		values, known = e.columns[key]
	}
	if !known {
		var err error
		if values, err = compute(); err != nil {
			return number{}, err
		}
		e.columns[key] = values
	}
	return values(state), nil
}

// sweep visits the value of a formula in each of the states, or in all if nil.
func (e *evaluation) sweep(f formula, states solve.Set, visit func(state int, value number)) error {
	defer func(before bool) { e.everywhere = before }(e.everywhere)
	e.everywhere = true
	for s := range e.model.NumStates() {
		if states != nil && !states[s] {
			continue
		}
		value, err := f.at(e, s)
		if err != nil {
			return err
		}
		visit(s, value)
		if s&0xffff == 0 && e.ctx.Err() != nil {
			return e.ctx.Err()
		}
	}
	return nil
}

// satisfying is the states in which a condition holds; nil stands for true.
func (e *evaluation) satisfying(f formula) (solve.Set, error) {
	switch f := f.(type) {
	case nil:
		return solve.Full(e.model.NumStates()), nil
	case *atom:
		return e.atomStates(f)
	case *operation:
		if f.op == prism.OpNot {
			states, err := e.satisfying(f.args[0])
			return states.Not(), err
		}
	}
	states, undecided := make(solve.Set, e.model.NumStates()), -1
	err := e.sweep(f, nil, func(s int, value number) {
		if states[s] = value.low == 1; !value.isPoint() {
			undecided = s
		}
	})
	if err == nil && undecided >= 0 {
		err = undecidedError{"an inner comparison is too close to call in the state " + e.model.FormatState(undecided)}
	}
	return states, err
}

func (a *atom) at(e *evaluation, state int) (number, error) {
	if x, rest, isConstant := constantOf(a); isConstant {
		return written(x, rest, e.precision), nil
	}
	if e.everywhere && a.term.Type == prism.Bool {
		// An error may lie in a state that a short circuit skips.
		if states, err := e.atomStates(a); err == nil {
			return truth(states[state]), nil
		}
	}
	e.valuation = e.model.Values(state, e.valuation)
	x, rest, err := a.term.EvalRest(e.valuation, state)
	return written(x, rest, e.precision), err
}

func (b *builtin) at(e *evaluation, state int) (number, error) {
	states := e.model.Deadlocks
	if b.name == "init" {
		states = e.model.Initial
	}
	_, found := slices.BinarySearch(states, uint32(state))
	return truth(found), nil
}

func (o *operation) at(e *evaluation, state int) (number, error) {
	shared := slices.ContainsFunc(o.args, func(f formula) bool {
		inner, isOperation := f.(*operation)
		return isOperation && inner.op != prism.OpNot
	})
	if shared {
		if last, known := e.recent[o]; known && last.state == state {
			return last.value, nil
		}
	}
	value, err := o.compute(e, state)
	if err == nil && math.IsNaN(value.low) {
		if !e.enclosing {
			return value, diag.Errorf(o.span, "%q gives no number in the state %s", o.op, e.model.FormatState(state)).
				WithHint("0/0, Infinity-Infinity and their like have no value; guard against them with 'condition ? value : other'")
		}
		value = unknown
	}
	if err == nil && shared {
		e.recent[o] = recentValue{state, value}
	}
	return value, err
}

func (o *operation) compute(e *evaluation, state int) (number, error) {
	result, err := o.args[0].at(e, state)
	if err != nil {
		return result, err
	}
	switch o.op {
	case prism.OpNot:
		return result.not(), nil
	case prism.OpNeg:
		return result.negated(), nil
	case prism.OpFloor, prism.OpCeil, prism.OpRound:
		return o.rounded(result)
	case prism.OpCond:
		return o.choose(e, state, result)
	}
	for _, arg := range o.args[1:] {
		if o.op == prism.OpImplies {
			result = result.not()
		}
		if o.op == prism.OpAnd && result.high == 0 || (o.op == prism.OpOr || o.op == prism.OpImplies) && result.low == 1 {
			continue
		}
		next, err := arg.at(e, state)
		if err != nil {
			return next, err
		}
		if result, err = o.apply(result, next, e.precision); err != nil {
			return result, err
		}
	}
	return result, nil
}

func (o *operation) rounded(n number) (number, error) {
	if n.low > math.MaxInt32 || n.high < math.MinInt32 {
		return n, diag.Errorf(o.span, "%s(%g) is beyond the range of integers", o.op, n.value)
	}
	switch o.op {
	case prism.OpCeil:
		return floor(n.negated()).negated(), nil
	case prism.OpRound:
		n = add(n, point(0.5))
	}
	return floor(n), nil
}

func (o *operation) choose(e *evaluation, state int, condition number) (number, error) {
	if condition.isPoint() {
		return o.args[2-int(condition.value)].at(e, state)
	}
	then, thenErr := o.args[1].at(e, state)
	otherwise, otherwiseErr := o.args[2].at(e, state)
	if thenErr != nil || otherwiseErr != nil {
		return number{}, undecidedError{"the condition of '?' is too close to call"}
	}
	return hull(then, otherwise), nil
}

func (o *operation) apply(a, b number, p precision) (number, error) {
	switch o.op {
	case prism.OpAnd, prism.OpMin:
		return least(a, b), nil
	case prism.OpOr, prism.OpImplies, prism.OpMax:
		return greatest(a, b), nil
	case prism.OpAdd:
		return add(a, b), nil
	case prism.OpSub:
		return add(a, b.negated()), nil
	case prism.OpMul:
		return multiply(a, b), nil
	case prism.OpDiv:
		return divide(a, b, p), nil
	case prism.OpLog:
		return divide(logarithm(a), logarithm(b), usually), nil
	case prism.OpPow:
		if o.kind == prism.Int && b.high < 0 {
			return a, diag.Errorf(o.span, "an integer cannot be raised to the negative power %g", b.value).WithHint("write the base as a double, such as 2.0")
		}
		return power(a, b, p), nil
	case prism.OpMod:
		if b.high <= 0 {
			return a, diag.Errorf(o.span, "mod needs a positive divisor, not %g", b.value)
		}
		if !a.isPoint() || !b.isPoint() {
			return unknown, nil
		}
		return point(a.value - b.value*math.Floor(a.value/b.value)), nil
	}
	return compare(o.op, a, b), nil
}
