package prism

import (
	"math"
	"math/big"
)

// A double cannot hold 0.999999999999, and 1-0.999999999999 in doubles is off
// in its fifth digit. So each constant carries a tail, the part of its exact
// value that the double lacks, and takes it in where it has come to matter.

const (
	// significantTail is the relative size from which a tail is taken in. Below
	// it, results are the same doubles as in PRISM.
	significantTail = 1e-13
	// tailNoise is the relative error of tails themselves.
	tailNoise = 1e-30
	// maxPreciseDigits keeps big numbers quick. A tail needs about 35 digits.
	maxPreciseDigits = 400
)

// literalTail returns what a literal's rounded value lacks.
func literalTail(text string, rounded float64) float64 {
	if rounded == 0 || len(text) > maxPreciseDigits {
		return 0
	}
	exact, ok := new(big.Rat).SetString(text)
	if !ok {
		return 0
	}
	tail, _ := exact.Sub(exact, new(big.Rat).SetFloat64(rounded)).Float64()
	return tail
}

// refine takes z, the rounded result of an operator on two constants, and
// returns the value to use and its tail.
func refine(op Op, x, y *Term, z float64) (value, tail float64) {
	noise := 0.0
	switch op {
	case OpAdd, OpSub:
		b, bTail := y.Num, y.tail
		if op == OpSub {
			b, bTail = -b, -bTail
		}
		taken := z - x.Num
		tail = (x.Num - (z - taken)) + (b - taken) + x.tail + bTail
		if x.tail != 0 || y.tail != 0 {
			noise = tailNoise * math.Abs(b)
		}
	case OpMul:
		tail = math.FMA(x.Num, y.Num, -z) + float64(x.Num*y.tail) + float64(y.Num*x.tail)
	case OpDiv:
		tail = (math.FMA(-z, y.Num, x.Num) + x.tail - float64(z*y.tail)) / y.Num
	case OpNeg:
		tail = -x.tail
	}
	switch value = z + tail; {
	case math.IsNaN(tail) || math.IsInf(tail, 0):
		return z, 0
	case math.Abs(tail) <= significantTail*math.Abs(z):
		return z, tail
	case math.Abs(value) <= noise:
		return 0, 0
	}
	return value, tail - (value - z)
}
