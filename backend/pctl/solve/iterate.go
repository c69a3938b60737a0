package solve

import (
	"context"
	"math"
)

// optimistic is optimistic value iteration (Hartmanns and Kaminski, 2020). It
// iterates from below; when that slows down, it guesses an upper bound and
// iterates the guess until a whole sweep raises no value, which proves it.
// Every update is rounded outwards.
type optimistic struct {
	block         *block[float64]
	direction     Direction
	rounding, aim float64
	lower, upper  []float64
	calm          float64 // the relative change under which a guess is made
	change        float64 // the greatest in the last sweep from below
	sweeps        int64
	needed        float64 // a forecast of the sweeps that are still to come
	attempts      int64   // sweeps left for proving the current guess
}

func newOptimistic(b *block[float64], direction Direction, rounding, aim float64) *optimistic {
	return &optimistic{block: b, direction: direction, rounding: 2 * rounding, aim: aim, calm: aim / 4, lower: make([]float64, b.states())}
}

// run makes up to so many more sweeps, and reports whether the bounds are proved.
// It makes fewer if they are far from enough, to leave the time to elimination.
func (o *optimistic) run(ctx context.Context, sweeps int64) bool {
	if o.needed > 1.5*float64(sweeps) {
		sweeps /= 8
	}
	interval, halfway := int64(pollWork/o.block.size()+1), 0.0
	defer func() { o.forecast(halfway, sweeps/2) }()
	for sweep := range sweeps {
		if sweep == sweeps/2 {
			halfway = o.change
		}
		if o.sweeps++; o.sweeps%interval == 0 && ctx.Err() != nil {
			return false
		}
		if o.attempts == 0 {
			if o.raiseLower() {
				o.guess()
			}
			continue
		}
		proved, refuted := o.lowerUpper()
		if proved {
			return true
		}
		if o.attempts--; refuted || o.attempts == 0 {
			o.attempts, o.calm = 0, o.calm/8
		}
	}
	return false
}

// forecast supposes that the change goes on shrinking as it did in the last sweeps.
func (o *optimistic) forecast(earlier float64, sweeps int64) {
	o.needed = infinity
	if o.change < earlier {
		// The change must fall about as far again before the bounds are proved.
		o.needed = 2 * float64(sweeps) * math.Log(o.change/o.calm) / math.Log(earlier/o.change)
	} else if o.attempts > 0 {
		o.needed = float64(o.attempts)
	}
}

func (o *optimistic) best(state int, values []float64) (best float64, choice uint32) {
	b := o.block
	best = o.direction.worst()
	for c := b.choiceStart[state]; c < b.choiceStart[state+1]; c++ {
		sum := b.constant[c]
		for e, end := b.entryStart[c], b.entryStart[c+1]; e < end; e++ {
			sum += b.prob[e] * values[b.target[e]]
		}
		if o.direction.better(sum, best) {
			best, choice = sum, c
		}
	}
	return best, choice
}

func (o *optimistic) raiseLower() (calm bool) {
	change := 0.0
	for s, old := range o.lower {
		value, _ := o.best(s, o.lower)
		value *= 1 - o.rounding
		if value-old > change*value {
			change = (value - old) / value
		}
		o.lower[s] = value
	}
	o.change = change
	return change <= o.calm
}

func (o *optimistic) guess() {
	o.upper = o.upper[:0]
	for _, value := range o.lower {
		o.upper = append(o.upper, value*(1+2*o.aim))
	}
	o.attempts = o.sweeps + 8
}

func (o *optimistic) lowerUpper() (proved, refuted bool) {
	proved, refuted = true, true
	for s, old := range o.upper {
		value, _ := o.best(s, o.upper)
		// Under the floor rounding is no longer relative, so nothing is proved there.
		if value *= 1 + o.rounding; value > old || value < floor || value > 1/floor {
			proved = false
		} else if value < old {
			o.upper[s], refuted = value, false
		}
	}
	return proved, refuted
}

// solution is the middle between the proved bounds.
func (o *optimistic) solution() (values []float64, relative float64, err error) {
	for s, low := range o.lower {
		middle := (low + o.upper[s]) / 2
		o.lower[s], relative = middle, max(relative, (middle-low)/middle)
	}
	return o.lower, relative + 4*unit, nil
}

// greedy is the best choices under the values so far.
func (o *optimistic) greedy() []uint32 {
	policy := make([]uint32, len(o.lower))
	for s := range policy {
		_, policy[s] = o.best(s, o.lower)
	}
	return policy
}
