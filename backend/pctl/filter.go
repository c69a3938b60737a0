package pctl

import (
	"slices"

	"surety/backend/diag"
	"surety/backend/pctl/solve"
)

func (f *filter) at(e *evaluation, state int) (number, error) {
	return e.cached(f, state, func() (column, error) {
		if e.enclosing && !f.overInitialStates() {
			return e.encloseFilter(f)
		}
		states, count, err := f.selection(e)
		if err != nil {
			return nil, err
		}
		if f.op == "argmin" || f.op == "argmax" {
			return f.extremeStates(e, states)
		}
		value, err := f.combine(e, states, count)
		return everywhere(value), err
	})
}

func (f *filter) overInitialStates() bool {
	b, isBuiltin := f.states.(*builtin)
	return isBuiltin && b.name == "init"
}

// selection is the states of the filter. To have none is an error, so that
// forall never holds for want of states.
func (f *filter) selection(e *evaluation) (states solve.Set, count int, err error) {
	if states, err = e.satisfying(f.states); err != nil {
		return nil, 0, err
	}
	for _, in := range states {
		if in {
			count++
		}
	}
	if count == 0 {
		err = diag.Errorf(f.span, "the filter matches no reachable state").WithHint("filter(count, condition) tells how many states meet a condition")
	}
	return states, count, err
}

func (f *filter) combine(e *evaluation, states solve.Set, count int) (number, error) {
	switch f.op {
	case "min", "forall":
		return e.fold(f.of, states, least)
	case "max", "exists":
		return e.fold(f.of, states, greatest)
	case "sum", "count":
		return e.fold(f.of, states, add)
	case "avg":
		sum, err := e.fold(f.of, states, add)
		return divide(sum, point(float64(count)), e.precision), err
	case "state":
		if count > 1 {
			return number{}, diag.Errorf(f.span, "the filter must match one state, but it matches %d", count).
				WithHint("narrow the condition, or use first, min, max or range")
		}
	}
	first := make(solve.Set, len(states))
	first[e.firstByValues(states)] = true
	return e.fold(f.of, first, least)
}

// fold combines the values in a set of states that is not empty.
func (e *evaluation) fold(f formula, states solve.Set, combine func(a, b number) number) (result number, err error) {
	started := false
	err = e.sweep(f, states, func(_ int, value number) {
		if started {
			value = combine(result, value)
		}
		result, started = value, true
	})
	return result, err
}

// firstByValues orders states by their variables, so that the result does not
// depend on the order in which they were found.
func (e *evaluation) firstByValues(states solve.Set) (first int) {
	var lowest, values []int32
	found := false
	for s, in := range states {
		if !in {
			continue
		}
		if values = e.model.Values(s, values); !found || slices.Compare(values, lowest) < 0 {
			first, lowest, found = s, slices.Clone(values), true
		}
	}
	return first
}

func (f *filter) extremeStates(e *evaluation, states solve.Set) (column, error) {
	combine, beaten := greatest, less
	if f.op == "argmin" {
		combine, beaten = least, func(a, b number) number { return less(b, a) }
	}
	best, err := e.fold(f.of, states, combine)
	if err != nil {
		return nil, err
	}
	certain, possible, candidates := make(solve.Set, len(states)), make(solve.Set, len(states)), 0
	err = e.sweep(f.of, states, func(s int, value number) {
		loses := beaten(value, best)
		certain[s], possible[s] = loses.high == 0, loses.low == 0
		if possible[s] {
			candidates++
		}
	})
	return func(s int) number {
		if possible[s] && !certain[s] && candidates > 1 {
			return perhaps
		}
		return truth(possible[s])
	}, err
}
