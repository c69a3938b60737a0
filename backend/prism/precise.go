package prism

import (
	"math"
	"math/big"
)

// A double cannot hold 0.999999999999, and 1-0.999999999999 in doubles is off
// in its fifth digit. So each double carries a tail, the part of its exact
// value that the double lacks, and takes it in where it has come to matter.

const (
	// significantTail is the relative size from which a tail is taken in. Below
	// it, comparisons and roundings see the same doubles as in PRISM.
	significantTail = 1e-13
	// tailNoise is the relative error of tails themselves.
	tailNoise = 1e-30
	// maxPreciseDigits keeps big numbers quick. A tail needs about 35 digits.
	maxPreciseDigits = 400
	// maxMultipliedOut is the exponent up to which a power keeps a full tail.
	maxMultipliedOut = 64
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

// precise is a double with its tail.
type precise struct{ num, tail float64 }

func (t *Term) precise() precise { return precise{t.Num, t.tail} }

// nearest takes the tail in, and returns what is left of it unless that is noise.
func (x precise) nearest() (value, rest float64) {
	if x.tail == 0 {
		return x.num, 0
	}
	value = x.num + x.tail
	if rest = x.tail - (value - x.num); math.Abs(rest) <= tailNoise*math.Abs(value) {
		rest = 0
	}
	return value, rest
}

// refine takes z, the rounded result of an operator, and returns the value to use.
func refine(op Op, x, y precise, z float64) precise {
	tail, noise := 0.0, 0.0
	switch op {
	case OpAdd, OpSub:
		b, bTail := y.num, y.tail
		if op == OpSub {
			b, bTail = -b, -bTail
		}
		taken := z - x.num
		tail = (x.num - (z - taken)) + (b - taken) + x.tail + bTail
		if x.tail != 0 || y.tail != 0 {
			noise = tailNoise * math.Abs(b)
		}
	case OpMul:
		tail = math.FMA(x.num, y.num, -z) + float64(x.num*y.tail) + float64(y.num*x.tail)
	case OpDiv:
		tail = (math.FMA(-z, y.num, x.num) + x.tail - float64(z*y.tail)) / y.num
	case OpNeg:
		tail = -x.tail
	case OpMin, OpMax:
		if xIsLess := (x.num-y.num)+(x.tail-y.tail) < 0; xIsLess != (op == OpMin) {
			x = y
		}
		tail = (x.num - z) + x.tail
	case OpPow:
		tail = powerTail(x, y, z)
	case OpLog:
		tail = x.logarithm()/y.logarithm() - z
	}
	value := z + tail
	switch {
	case math.IsNaN(tail) || math.IsInf(tail, 0):
		return precise{z, 0}
	case math.Abs(tail) <= significantTail*math.Abs(z):
		return precise{z, tail}
	case math.Abs(value) <= noise:
		return precise{}
	}
	return precise{value, tail - (value - z)}
}

func (x precise) logarithm() float64 {
	if math.Abs(x.num-1) < 0.5 {
		return math.Log1p((x.num - 1) + x.tail)
	}
	return math.Log(x.num)
}

// powerTail serves 1-pow(1-p, n), the chance that one of n rare events occurs.
func powerTail(x, y precise, z float64) float64 {
	if y.num != math.Trunc(y.num) || math.Abs(y.num) > maxMultipliedOut {
		exponent := y.num * x.logarithm()
		if math.Abs(exponent) < 0.5 {
			return (1 - z) + math.Expm1(exponent)
		}
		return z * math.Expm1(y.num*math.Log1p(x.tail/x.num))
	}
	power := precise{num: 1}
	for range int(math.Abs(y.num)) {
		power = refine(OpMul, power, x, power.num*x.num)
	}
	if y.num < 0 {
		power = refine(OpDiv, precise{num: 1}, power, 1/power.num)
	}
	return (power.num - z) + power.tail
}

// precisely evaluates a number that reads variables just as its constant parts
// were folded. Conditions and integers inside it are evaluated in plain doubles.
func (e *evaluation) precisely(t *Term) precise {
	switch {
	case t.Op == OpConst:
		return t.precise()
	case t.Type != Double || len(t.Args) == 0:
		return precise{num: e.eval(t)}
	case t.Op == OpCond && e.eval(t.Args[0]) == 0:
		return e.precisely(t.Args[2])
	case t.Op == OpCond:
		return e.precisely(t.Args[1])
	}
	x, y := e.precisely(t.Args[0]), precise{}
	if len(t.Args) > 1 {
		y = e.precisely(t.Args[1])
	}
	z, _ := apply(t.Op, Double, x.num, y.num) // only integers can fail
	if t.rounds {
		return refine(t.Op, x, y, z)
	}
	return wholeIfExact(t.Op, x, y, refine(t.Op, x, y, z))
}
