package solve

import "context"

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
	sweeps        int64
	attempts      int64 // sweeps left for proving the current guess
}

func newOptimistic(b *block[float64], direction Direction, rounding, aim float64) *optimistic {
	return &optimistic{block: b, direction: direction, rounding: 2 * rounding, aim: aim, calm: aim / 4, lower: make([]float64, b.states())}
}

// run makes up to so many more sweeps, and reports whether the bounds are proved.
func (o *optimistic) run(ctx context.Context, sweeps int64) bool {
	interval := int64(pollWork/o.block.size() + 1)
	for range sweeps {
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
	calm = true
	for s, old := range o.lower {
		value, _ := o.best(s, o.lower)
		value *= 1 - o.rounding
		calm = calm && value-old <= o.calm*value
		o.lower[s] = value
	}
	return calm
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
