package codegen

import (
	"math"
	"math/big"
	"math/bits"

	"surety/backend/artefact"
)

// bounds enclose every value that a number can take while all variables are in range.
type bounds struct{ low, high int64 }

// bits is the width that holds those values in two's complement, without the
// most negative value of that width.
func (b bounds) bits() int { return 1 + bits.Len64(uint64(max(b.high, -b.low))) }

// ranges gives each variable's bounds by its name.
type ranges map[string]bounds

func rangesOf(c *artefact.Controller) ranges {
	r := ranges{}
	for _, variables := range [][]artefact.Variable{c.Inputs, stored(c)} {
		for _, v := range variables {
			r[v.Name] = bounds{v.Min, v.Max}
		}
	}
	return r
}

func (r ranges) of(e *artefact.Expr) bounds {
	switch e.Op {
	case artefact.OpNumber:
		return bounds{e.Value, e.Value}
	case artefact.OpVariable:
		return r[e.Name]
	case artefact.OpIf:
		x, y := r.of(e.Args[1]), r.of(e.Args[2])
		return bounds{min(x.low, y.low), max(x.high, y.high)}
	}
	x, y := r.of(e.Args[0]), r.of(e.Args[1])
	if e.Op == artefact.OpMod && (x.low != x.high) {
		return bounds{0, y.high - 1}
	}
	// Every other operator is monotonic in each operand, so the corners decide.
	result := bounds{math.MaxInt64, math.MinInt64}
	for _, a := range []int64{x.low, x.high} {
		for _, b := range []int64{y.low, y.high} {
			value := saturating(e.Op, a, b)
			result = bounds{min(result.low, value), max(result.high, value)}
		}
	}
	return result
}

// saturating stops at the ends of 64 bits, which no value of a table passes,
// though a corner that never occurs may.
func saturating(op artefact.Op, a, b int64) int64 {
	x, y := big.NewInt(a), big.NewInt(b)
	switch op {
	case artefact.OpMin:
		return min(a, b)
	case artefact.OpMax:
		return max(a, b)
	case artefact.OpAdd:
		x.Add(x, y)
	case artefact.OpSub:
		x.Sub(x, y)
	case artefact.OpMul:
		x.Mul(x, y)
	case artefact.OpDiv:
		x.Div(x, y)
	default:
		x.Mod(x, y)
	}
	if x.BitLen() > 63 {
		return int64(x.Sign()) * math.MaxInt64
	}
	return x.Int64()
}

var (
	always = artefact.Apply(artefact.OpAnd)
	never  = artefact.Apply(artefact.OpOr)
)

func truthValue(holds bool) *artefact.Expr {
	if holds {
		return always
	}
	return never
}

// fold removes what the ranges decide, as compilers warn of it and a hardware
// port may be too narrow for the constant. All else stays as it was written.
func (r ranges) fold(e *artefact.Expr) *artefact.Expr {
	if e.Op == artefact.OpNumber {
		return e
	}
	folded := &artefact.Expr{Op: e.Op, Name: e.Name, Args: make([]*artefact.Expr, len(e.Args))}
	for i, arg := range e.Args {
		folded.Args[i] = r.fold(arg)
	}
	first := always
	if len(folded.Args) > 0 {
		first = folded.Args[0]
	}
	switch {
	case e.Op == artefact.OpAnd, e.Op == artefact.OpOr:
		return foldJunction(folded)
	case e.Op.IsComparison():
		return r.foldComparison(folded)
	case e.Op == artefact.OpNot && (first == always || first == never):
		return truthValue(first == never)
	case e.Op == artefact.OpNot:
		return folded
	case e.Op == artefact.OpIf && first == always:
		return folded.Args[1]
	case e.Op == artefact.OpIf && first == never:
		return folded.Args[2]
	}
	if values := r.of(folded); values.low == values.high {
		return artefact.Number(values.low)
	}
	return folded
}

func foldJunction(e *artefact.Expr) *artefact.Expr {
	neutral, decisive := truthValue(e.Op == artefact.OpAnd), truthValue(e.Op != artefact.OpAnd)
	var kept []*artefact.Expr
	for _, arg := range e.Args {
		if arg == decisive {
			return decisive
		}
		if arg != neutral {
			kept = append(kept, arg)
		}
	}
	switch len(kept) {
	case 0:
		return neutral
	case 1:
		return kept[0]
	}
	return artefact.Apply(e.Op, kept...)
}

func (r ranges) foldComparison(e *artefact.Expr) *artefact.Expr {
	if e.Args[0].Op == e.Args[1].Op && e.Args[0].String() == e.Args[1].String() {
		return truthValue(holds(e.Op, 0, 0))
	}
	x, y := r.of(e.Args[0]), r.of(e.Args[1])
	// The left side may be less than, equal to or greater than the right one.
	possible := [3]bool{x.low < y.high, x.low <= y.high && y.low <= x.high, x.high > y.low}
	outcomes := map[bool]bool{}
	for i, occurs := range possible {
		if occurs {
			outcomes[holds(e.Op, int64(i), 1)] = true
		}
	}
	if len(outcomes) == 1 {
		return truthValue(outcomes[true])
	}
	return e
}

func holds(relation artefact.Op, x, y int64) bool {
	return artefact.Apply(relation, artefact.Number(x), artefact.Number(y)).Eval(nil) == 1
}
