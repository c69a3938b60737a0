package prism

import "math"

// MayHold reports whether a condition can be true while each variable lies
// between its low and its high value. It errs only towards true.
func (t *Term) MayHold(low, high []int32) bool { return t.bounds(low, high).high != 0 }

type interval struct{ low, high float64 }

func (i interval) isPoint() bool { return i.low == i.high }

func (i interval) negated() interval { return interval{1 - i.high, 1 - i.low} }

// bounds encloses the values of the term. Where one could be NaN, they are NaN,
// so that no comparison with them is taken as decided.
func (t *Term) bounds(low, high []int32) interval {
	unknown := interval{math.NaN(), math.NaN()}
	if t.Type == Bool {
		unknown = interval{0, 1}
	}
	switch {
	case t.Op == OpConst:
		return interval{t.Num, t.Num}
	case t.Op == OpVar:
		return interval{float64(low[t.Var]), float64(high[t.Var])}
	case len(t.Args) == 0:
		return unknown
	}
	var args [3]interval
	for i, arg := range t.Args {
		args[i] = arg.bounds(low, high)
	}
	x, y, z := args[0], args[1], args[2]
	equal := interval{truth(x.isPoint() && x == y), truth(!(x.high < y.low || y.high < x.low))}
	switch t.Op {
	case OpNot:
		return x.negated()
	case OpAnd:
		return interval{min(x.low, y.low), min(x.high, y.high)}
	case OpOr:
		return interval{max(x.low, y.low), max(x.high, y.high)}
	case OpImplies:
		return interval{max(1-x.high, y.low), max(1-x.low, y.high)}
	case OpEq, OpIff:
		return equal
	case OpNotEq:
		return equal.negated()
	case OpLess:
		return less(x, y)
	case OpGreater:
		return less(y, x)
	case OpLessEq:
		return less(y, x).negated()
	case OpGreaterEq:
		return less(x, y).negated()
	case OpCond:
		if x.isPoint() {
			return args[2-int(x.low)]
		}
		return interval{min(y.low, z.low), max(y.high, z.high)}
	}
	switch {
	case x.isPoint() && y.isPoint():
		if value, fault := apply(t.Op, t.Type, x.low, y.low); fault == noFault {
			return interval{value, value}
		}
	case t.Type == Int && t.Op == OpAdd:
		return interval{x.low + y.low, x.high + y.high}
	case t.Type == Int && t.Op == OpSub:
		return interval{x.low - y.high, x.high - y.low}
	}
	return unknown
}

func less(x, y interval) interval { return interval{truth(x.high < y.low), 1 - truth(x.low >= y.high)} }
