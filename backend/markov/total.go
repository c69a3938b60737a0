package markov

import "math"

// total is a sum that keeps what rounding takes from it. The checker's bounds
// allow each probability and reward a few roundings, however many terms it has.
type total struct{ sum, lost float64 }

func (t *total) add(x float64) {
	sum := t.sum + x
	taken := sum - t.sum
	t.sum, t.lost = sum, t.lost+((t.sum-(sum-taken))+(x-taken))
}

func (t *total) value() float64 {
	if math.IsInf(t.sum, 0) { // lost is NaN by then
		return t.sum
	}
	return t.sum + t.lost
}
