package pctl

import (
	"fmt"
	"math"
	"strconv"

	"surety/backend/prism"
)

// RelativeError is the guaranteed accuracy of every number. A result that
// cannot be proved to have it is undecided.
const RelativeError = 1e-6

// Kind says which fields of a Value count.
type Kind string

// The kinds of value.
const (
	KindNumber    Kind = "number"
	KindBool      Kind = "boolean"
	KindRange     Kind = "range"
	KindInfinity  Kind = "infinity"
	KindUndecided Kind = "undecided"
	// KindFront answers a multi(...) that asks for two values.
	KindFront Kind = "front"
	// KindInfeasible answers a multi(...) that asks for values under bounds that no strategy meets.
	KindInfeasible Kind = "infeasible"
)

// Value is the result of a property. All its numbers are finite.
type Value struct {
	Kind Kind `json:"kind"`
	// Number is the value; for KindInfinity it is the sign, 1 or -1.
	Number float64 `json:"number"`
	// Low and High are guaranteed bounds of a number, also of an undecided one,
	// or the two ends of a range. The largest float64 stands for infinity.
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	Bool bool    `json:"bool"`
	// Unbounded marks a range whose upper end is infinite.
	Unbounded bool `json:"unbounded,omitempty"`
	// Reason says why the value is undecided.
	Reason string `json:"reason,omitempty"`
	Front  *Front `json:"front,omitempty"`
}

// Interval is the numbers from Low to High, which may be infinite.
type Interval struct{ Low, High float64 }

func finite(x float64) float64 { return max(-math.MaxFloat64, min(x, math.MaxFloat64)) + 0 }

func restored(x float64) float64 {
	if math.Abs(x) == math.MaxFloat64 {
		return math.Inf(int(math.Copysign(1, x)))
	}
	return x
}

func undecided(reason string) Value {
	return Value{Kind: KindUndecided, Low: -math.MaxFloat64, High: math.MaxFloat64, Reason: reason}
}

func valueOf(n number, kind prism.Type) Value {
	v := Value{Kind: KindNumber, Number: finite(n.value), Low: finite(n.low), High: finite(n.high)}
	switch {
	case kind == prism.Bool && n.isPoint():
		return Value{Kind: KindBool, Bool: n.low == 1}
	case kind == prism.Bool:
		return undecided("a threshold lies within the error bounds of its value, and exact arithmetic could not settle it")
	case math.IsNaN(n.value) || math.IsNaN(n.low) || math.IsNaN(n.high):
		return undecided("the value is not a number")
	case n.isPoint() && math.IsInf(n.low, 0):
		v.Kind, v.Number = KindInfinity, math.Copysign(1, n.low)
	case n.low == 0 && n.openBelow && n.high < 1e-270:
		v.Kind, v.Reason = KindUndecided, "the value is above 0 but under 1e-270, too small to give its digits"
	case math.IsInf(n.value, 0) || max(n.high-n.value, n.value-n.low) > RelativeError*min(math.Abs(n.low), math.Abs(n.high)) || math.IsInf(n.high-n.low, 0):
		v.Kind, v.Reason = KindUndecided, fmt.Sprintf("the value is only known to lie between %g and %g", n.low, n.high)
	}
	return v
}

func rangeOf(lowest, highest number) Value {
	low, high := valueOf(lowest, prism.Double), valueOf(highest, prism.Double)
	for _, end := range []Value{low, high} {
		if end.Kind == KindUndecided {
			return undecided("at one end of the range, " + end.Reason)
		}
	}
	return Value{Kind: KindRange, Low: finite(lowest.value), High: finite(highest.value), Unbounded: math.IsInf(highest.value, 1)}
}

// Float is the value as one number, which may be infinite. It is not ok for a
// truth value, a range or an undecided value.
func (v Value) Float() (x float64, ok bool) {
	if v.Kind == KindInfinity {
		return math.Inf(int(v.Number)), true
	}
	return v.Number, v.Kind == KindNumber
}

// Bounds encloses a number, or gives the ends of a range.
func (v Value) Bounds() Interval { return Interval{restored(v.Low), restored(v.High)} }

// Plain is the value as the command line writes it in JSON: a number, a
// boolean, [low, high], the corners of a front, "Infinity", "infeasible" or "undecided".
func (v Value) Plain() any {
	switch v.Kind {
	case KindBool:
		return v.Bool
	case KindRange:
		return []any{plainNumber(restored(v.Low)), plainNumber(restored(v.High))}
	case KindFront:
		return v.Front.Corners
	case KindInfeasible:
		return string(KindInfeasible)
	}
	if x, ok := v.Float(); ok {
		return plainNumber(x)
	}
	return string(KindUndecided)
}

func plainNumber(x float64) any {
	if math.IsInf(x, 0) {
		return formatNumber(x)
	}
	return x
}

// formatNumber shows the digits that RelativeError is about, and whole numbers in full.
func formatNumber(x float64) string {
	switch {
	case math.IsInf(x, 0):
		return prism.Value{Type: prism.Double, Num: x}.String()
	case isWhole(x):
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 7, 64)
}

func (v Value) String() string {
	switch v.Kind {
	case KindBool:
		return strconv.FormatBool(v.Bool)
	case KindRange:
		return "[" + formatNumber(restored(v.Low)) + ", " + formatNumber(restored(v.High)) + "]"
	case KindFront:
		return v.Front.text()
	case KindInfeasible:
		return "infeasible: no strategy meets the bounds"
	}
	if x, ok := v.Float(); ok {
		return formatNumber(x)
	}
	return "undecided: " + v.Reason
}
