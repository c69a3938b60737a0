package pctl

import (
	"math"
	"math/big"

	"surety/backend/pctl/solve"
	"surety/backend/prism"
)

// number is a value with guaranteed bounds. A truth value is 0 or 1, and is
// undecided while its bounds are 0 and 1.
type number struct {
	value, low, high float64
	// An open bound is not itself a possible value.
	openBelow, openAbove bool
	exact                *big.Rat // known only at the precision exactly
}

var (
	no      = point(0)
	yes     = point(1)
	perhaps = number{value: 0.5, low: 0, high: 1}
	unknown = number{low: math.Inf(-1), high: math.Inf(1)}
)

func point(x float64) number { return number{value: x, low: x, high: x} }

func truth(holds bool) number {
	if holds {
		return yes
	}
	return no
}

func (n number) isPoint() bool { return n.low == n.high }

func isWhole(x float64) bool { return x == math.Trunc(x) && math.Abs(x) <= 1<<53 }

// written is a number that the language computed, with the rest that rounding took from it.
func written(x, rest float64, p precision) number {
	switch {
	case isWhole(x) && rest < 0: // 1-1e-17 is not 1
		return number{value: x, low: down(x), high: x, openAbove: true}
	case isWhole(x) && rest > 0:
		return number{value: x, low: x, high: up(x), openBelow: true}
	case isWhole(x) || math.IsInf(x, 0) || math.IsNaN(x):
		return point(x)
	}
	if p == exactly {
		if exact := solve.Fraction(x); exact != nil {
			return fraction(exact)
		}
	}
	slack := math.Abs(x) * 0x1p-50
	return number{value: x, low: x - slack, high: x + slack}
}

func fraction(exact *big.Rat) number {
	x, isExact := exact.Float64()
	if isExact {
		return number{value: x, low: x, high: x, exact: exact}
	}
	n := number{value: x, low: down(x), high: up(x), openBelow: true, openAbove: true, exact: exact}
	if x == 0 && exact.Sign() > 0 {
		n.low = 0
	}
	return n
}

func down(x float64) float64 { return math.Nextafter(x, math.Inf(-1)) }
func up(x float64) float64   { return math.Nextafter(x, math.Inf(1)) }

// fractions gives both numbers exactly, if one of them is a fraction and the
// other can be.
func fractions(a, b number) (x, y *big.Rat, ok bool) {
	if a.exact == nil && b.exact == nil {
		return nil, nil, false
	}
	x, y = a.fraction(), b.fraction()
	return x, y, x != nil && y != nil
}

func (n number) fraction() *big.Rat {
	if n.exact == nil && n.isPoint() {
		return new(big.Rat).SetFloat64(n.value) // nil for infinity
	}
	return n.exact
}

func (n number) negated() number {
	result := number{value: -n.value, low: -n.high, high: -n.low, openBelow: n.openAbove, openAbove: n.openBelow}
	if n.exact != nil {
		result.exact = new(big.Rat).Neg(n.exact)
	}
	return result
}

func (n number) not() number { return number{value: 1 - n.value, low: 1 - n.high, high: 1 - n.low} }

// hull encloses both numbers.
func hull(a, b number) number {
	return number{value: a.value, low: min(a.low, b.low), high: max(a.high, b.high)}
}

func less(a, b number) number {
	if x, y, ok := fractions(a, b); ok {
		return truth(x.Cmp(y) < 0)
	}
	switch {
	case a.high < b.low || a.high == b.low && (a.openAbove || b.openBelow):
		return yes
	case a.low >= b.high:
		return no
	}
	return perhaps
}

func compare(relation prism.Op, a, b number) number {
	switch relation {
	case prism.OpLess:
		return less(a, b)
	case prism.OpGreater:
		return less(b, a)
	case prism.OpLessEq:
		return less(b, a).not()
	case prism.OpGreaterEq:
		return less(a, b).not()
	case prism.OpNotEq:
		return greatest(less(a, b), less(b, a))
	}
	return greatest(less(a, b), less(b, a)).not()
}

// greatest is the maximum, and for truth values their disjunction.
func greatest(a, b number) number {
	if x, y, ok := fractions(a, b); ok && x.Cmp(y) < 0 {
		return b
	} else if ok {
		return a
	}
	if a.high <= b.low {
		return b
	} else if b.high <= a.low {
		return a
	}
	return number{
		value: max(a.value, b.value), low: max(a.low, b.low), high: max(a.high, b.high),
		openBelow: a.openBelow && a.low >= b.low || b.openBelow && b.low >= a.low,
		openAbove: (a.openAbove || a.high < b.high) && (b.openAbove || b.high < a.high),
	}
}

func least(a, b number) number { return greatest(a.negated(), b.negated()).negated() }

// corners applies a function that is monotone in each operand, and rounds
// outwards. staysExact says whether a result needs no rounding.
func corners(a, b number, f func(x, y float64) float64, staysExact func(x, y, result float64) bool) number {
	n := number{value: f(a.value, b.value), low: math.Inf(1), high: math.Inf(-1)}
	for _, x := range [...]float64{a.low, a.high} {
		for _, y := range [...]float64{b.low, b.high} {
			low := f(x, y)
			high := low
			if math.IsNaN(low) && a.isPoint() && b.isPoint() {
				return point(low)
			} else if math.IsNaN(low) {
				return unknown
			}
			if !math.IsInf(x, 0) && !math.IsInf(y, 0) && !staysExact(x, y, low) {
				low, high = down(low), up(high)
			}
			n.low, n.high = min(n.low, low), max(n.high, high)
		}
	}
	return n
}

func add(a, b number) number {
	if x, y, ok := fractions(a, b); ok {
		return fraction(new(big.Rat).Add(x, y))
	}
	return corners(a, b, func(x, y float64) float64 { return x + y },
		func(x, y, sum float64) bool { return sum-x == y && sum-y == x })
}

func multiply(a, b number) number {
	if x, y, ok := fractions(a, b); ok {
		return fraction(new(big.Rat).Mul(x, y))
	}
	return corners(a, b, func(x, y float64) float64 { return x * y },
		func(x, y, product float64) bool {
			return x == 0 || y == 0 || isNormal(product) && math.FMA(x, y, -product) == 0
		})
}

func isNormal(x float64) bool { return math.Abs(x) > 1e-280 }

func divide(a, b number, p precision) number {
	if x, y := p.fraction(a), p.fraction(b); x != nil && y != nil && y.Sign() != 0 {
		return fraction(new(big.Rat).Quo(x, y))
	}
	if b.low < 0 && b.high >= 0 {
		return unknown
	}
	b.value, b.low, b.high = b.value+0, b.low+0, b.high+0 // -0 becomes 0
	return corners(a, b, func(x, y float64) float64 { return x / y },
		func(x, y, quotient float64) bool {
			return x == 0 || y == 0 || isNormal(x) && math.FMA(quotient, y, -x) == 0
		})
}

// libraryError bounds the relative error of math.Pow and math.Log, with room to spare.
const libraryError = 1e-12

func widened(n number) number {
	if !math.IsInf(n.low, 0) {
		n.low -= math.Abs(n.low) * libraryError
	}
	if !math.IsInf(n.high, 0) {
		n.high += math.Abs(n.high) * libraryError
	}
	return n
}

// maxExactPower bounds the exponent up to which a power is multiplied out.
const maxExactPower = 64

func power(a, b number, p precision) number {
	if b.isPoint() && isWhole(b.value) && math.Abs(b.value) <= maxExactPower {
		result := yes
		for range int(math.Abs(b.value)) {
			result = multiply(result, a)
		}
		if b.value < 0 {
			return divide(yes, result, p)
		}
		return result
	}
	if a.low < 0 && (!a.isPoint() || !b.isPoint()) {
		return unknown
	}
	return widened(corners(a, b, math.Pow, func(x, _, _ float64) bool { return x == 0 }))
}

func logarithm(n number) number {
	if n.low < 0 && n.high >= 0 {
		return unknown
	}
	return widened(number{value: math.Log(n.value), low: math.Log(n.low), high: math.Log(n.high)})
}

func floor(n number) number {
	if n.exact != nil {
		return fraction(new(big.Rat).SetInt(new(big.Int).Div(n.exact.Num(), n.exact.Denom())))
	}
	if n.openAbove {
		n.high = down(n.high)
	}
	return number{value: math.Floor(n.value), low: math.Floor(n.low), high: math.Floor(n.high)}
}
