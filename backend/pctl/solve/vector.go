package solve

import "math"

const (
	// unit is the relative error of one floating-point operation.
	unit = 0x1p-53
	// floor stands for every positive value below it, so that 0 means exactly 0.
	floor = 1e-300
	// tiny is the value under which the floor may have spoilt relative accuracy.
	tiny = 1e-280
	// almostOne stands for every probability between it and 1.
	almostOne = 1 - unit
)

// Vector is a value for each state. Values of 0 and infinity are exact, and so
// is a probability of 1.
type Vector struct {
	Values []float64
	// Error bounds the relative error of the other values.
	Error       float64
	Probability bool
}

// Bounds encloses the true value of a state. Unless they are equal, the value
// lies strictly between them.
func (v Vector) Bounds(state int) (low, high float64) {
	x := v.Values[state]
	if x == 0 || math.IsInf(x, 1) || x == 1 && v.Probability {
		return x, x
	}
	slack := v.Error + 4*unit
	low, high = max(x*(1-slack), 0), max(x, tiny)*(1+slack)
	if x < tiny {
		low = 0
	}
	if v.Probability {
		high = min(high, 1)
	}
	return low, high
}

// compound is the relative error of a result with error b on inputs with error a.
func compound(a, b float64) float64 { return a + b + a*b }

// accumulated is the relative error after many steps of the same error.
func accumulated(steps, each float64) float64 { return math.Expm1(steps * each) }
