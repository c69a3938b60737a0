package pctl

import (
	"context"
	"math"
	"slices"

	"surety/backend/diag"
	"surety/backend/pctl/solve"
	"surety/backend/prism"
)

// Bound is a lower or an upper bound of a numeric property over all restrictions
// of the model: those in which Open states have lost some of their choices, but not all.
func (c *Checker) Bound(ctx context.Context, p *Property, upper bool) (float64, error) {
	e := c.enclosure(ctx)
	e.needed = map[need]bool{}
	e.need(p.root, solve.Direction(upper))
	bounds, err := e.interval(p)
	if upper {
		return bounds.High, err
	}
	return bounds.Low, err
}

// need is one end of a formula's range.
type need struct {
	of  formula
	end solve.Direction
}

// need marks the ends on which an end of the formula rests if its factors are
// positive. An end that is left out is replaced by a trivial one, so a wrong
// guess only loosens the bound.
func (e *evaluation) need(f formula, end solve.Direction) {
	if e.needed[need{f, end}] {
		return
	}
	e.needed[need{f, end}] = true
	o, isOperation := f.(*operation)
	if !isOperation {
		return
	}
	monotone := slices.Contains([]prism.Op{prism.OpAdd, prism.OpSub, prism.OpNeg, prism.OpMul, prism.OpDiv, prism.OpMin, prism.OpMax}, o.op)
	if o.op == prism.OpMul || o.op == prism.OpDiv {
		monotone = !slices.ContainsFunc(o.args, mayBeNegative)
	}
	for i, arg := range o.args {
		falling := o.op == prism.OpNeg || i > 0 && (o.op == prism.OpSub || o.op == prism.OpDiv)
		if e.need(arg, end != solve.Direction(falling)); !monotone {
			e.need(arg, end == solve.Direction(falling))
		}
	}
}

// mayBeNegative looks at the outermost operator only.
func mayBeNegative(f formula) bool {
	if o, isOperation := f.(*operation); isOperation {
		return o.op == prism.OpSub || o.op == prism.OpNeg || o.op == prism.OpLog
	}
	value, _, isConstant := constantOf(f)
	return isConstant && value < 0
}

func (e *evaluation) interval(p *Property) (Interval, error) {
	if f, isFilter := p.root.(*filter); p.kind == prism.Bool || isFilter && f.op == "range" {
		return Interval{}, diag.Errorf(p.span, "this must be one number").WithHint("ask for a value, as in R=? [ C<=50 ]")
	}
	n, err := orUnknown(e.over(p.root, nil, hull))
	return Interval{n.low, n.high}, err
}

// Foresee judges a constraint over all restrictions of the model: it holds in
// all, is broken in all, or is undecided. If it is broken, the value and the
// margin are bounds on those of the best restriction.
func (c *Checker) Foresee(ctx context.Context, p *Property) (Judgement, error) {
	if err := p.asConstraint(); err != nil {
		return Judgement{}, err
	}
	e := c.enclosure(ctx)
	verdict, err := orUnknown(e.over(p.root, nil, least))
	if err != nil || !verdict.isPoint() {
		return Judgement{Status: Undecided, Reason: "it may depend on the choices that are left"}, err
	}
	j := judgementOf(valueOf(verdict, prism.Bool))
	if compared, ok := comparisonOf(p.root); ok && j.Status == Broken {
		worst, err := orUnknown(compared.worst(e))
		if err != nil {
			return Judgement{}, err
		}
		best := worst.high
		if isUpperBound(compared.relation) {
			best = worst.low
		}
		compared.describe(&j, valueOf(point(best), prism.Double))
	}
	return j, nil
}

func (c *Checker) enclosure(ctx context.Context) *evaluation {
	e := c.evaluation(ctx, usually)
	e.enclosing = true
	return e
}

func orUnknown(n number, err error) (number, error) {
	if _, isOpen := undecidedBy(err); isOpen || err == nil && (math.IsNaN(n.low) || math.IsNaN(n.high)) {
		return unknown, nil
	}
	return n, err
}

func everywhere(n number) column { return func(int) number { return n } }

// averaged is the view in which only the open states choose.
func (c *Checker) averaged() *view {
	open, all := c.options.Open, c.choices()
	if open == nil {
		return all
	}
	if c.closedAveraged == nil {
		c.closedAveraged = &view{kernel: all.kernel.Averaged(open), reward: func(index int) ([]float64, error) {
			reward, err := all.reward(index)
			if err != nil {
				return nil, err
			}
			return all.kernel.AveragedReward(open, reward), nil
		}}
	}
	return c.closedAveraged
}

func (e *evaluation) enclose(m *measure, onGraph bool) (column, error) {
	ends := [2]column{everywhere(no), everywhere(point(math.Inf(1)))}
	if m.isProbability() {
		ends[1] = everywhere(yes)
	}
	for i, end := range []solve.Direction{solve.Min, solve.Max} {
		if !e.everywhere && e.needed[need{m, !end}] && !e.needed[need{m, end}] {
			continue
		}
		q, err := e.extreme(m, end)
		if err == nil {
			ends[i], err = e.answer(q, onGraph)
		}
		if _, isOpen := undecidedBy(err); isOpen && m.isProbability() {
			return everywhere(perhaps), nil
		} else if isOpen {
			return everywhere(number{high: math.Inf(1)}), nil
		} else if err != nil {
			return nil, err
		}
	}
	return func(s int) number {
		low, high := ends[0](s), ends[1](s)
		return number{value: low.value, low: low.low, high: high.high, openBelow: low.openBelow, openAbove: high.openAbove}
	}, nil
}

// extreme asks for one end of the range of a measure over the restrictions.
// Removing choices cannot raise a maximum. Nor can it lower one below the value
// of a game in which the Open states minimise. The other states then maximise if
// the steps are bounded, and otherwise choose uniformly. Minima are the mirror image.
func (e *evaluation) extreme(m *measure, end solve.Direction) (*solve.Query, error) {
	if m.optimum == prism.NoOptimum {
		return e.query(m, e.averaged(), end)
	}
	if end == direction(m) {
		return e.query(m, e.choices(), end)
	}
	bounded := m.kind == rewardCumulative || m.kind == rewardInstant || m.kind == pathProbability && m.path.isBounded()
	if !bounded || e.options.Open == nil {
		return e.query(m, e.averaged(), end)
	}
	q, err := e.query(m, e.choices(), direction(m))
	if err != nil {
		return nil, err
	}
	return q.Against(e.options.Open), nil
}

// encloseEveryPath knows that a restriction has no new path, and that it has a
// violating one if no way to choose gives the formula the probability 1.
func (e *evaluation) encloseEveryPath(a *everyPath) (column, error) {
	var always, atBest solve.Vector
	q, err := e.onEveryPath(a.path)
	if err == nil {
		always, err = q.Qualitative(e.ctx)
	}
	if err == nil {
		q, err = e.probability(a.path, e.averaged(), solve.Max)
	}
	if err == nil {
		atBest, err = q.Qualitative(e.ctx)
	}
	if _, isOpen := undecidedBy(err); isOpen {
		return everywhere(perhaps), nil
	}
	return func(s int) number {
		if always.Values[s] != 1 && atBest.Values[s] == 1 {
			return perhaps
		}
		return truth(always.Values[s] == 1)
	}, err
}

// encloseFilter knows only that a restriction keeps some of the filter's states.
func (e *evaluation) encloseFilter(f *filter) (column, error) {
	states, count, err := f.selection(e)
	if _, isOpen := undecidedBy(err); states != nil && count == 0 || isOpen {
		return nil, undecidedError{"the states of a filter depend on the choices"}
	} else if err != nil {
		return nil, err
	}
	if f.op == "argmin" || f.op == "argmax" {
		return everywhere(perhaps), nil
	}
	each, err := e.fold(f.of, states, hull)
	if f.op == "sum" || f.op == "count" {
		each = multiply(each, number{value: 1, low: 1, high: float64(count)})
	}
	// A restriction that keeps none of them is in error, so nothing is sure to hold.
	if each.isPoint() && each.low == 1 && (f.op == "forall" || f.op == "exists") && f.states != nil {
		each = perhaps
	}
	return everywhere(each), err
}
