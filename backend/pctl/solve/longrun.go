package solve

import (
	"context"
	"math"
	"slices"
)

// recurrence is an end component with its own numbering.
type recurrence struct {
	query   *Query
	members []uint32
	local   map[uint32]uint32
	choices [][]uint32 // by member: those that stay inside
	size    int
	isChain bool
}

func (q *Query) recurrence(end uint32) *recurrence {
	m, ends := q.model, q.system.collapsed
	r := &recurrence{query: q, members: ends.members[end], local: map[uint32]uint32{}, isChain: true}
	for i, s := range r.members {
		var inside []uint32
		for c := m.ChoiceStart[s]; c < m.ChoiceStart[s+1]; c++ {
			if !ends.leaving[c] {
				inside = append(inside, c)
				r.size += len(m.targets(c)) + 1
			}
		}
		r.local[s], r.choices = uint32(i), append(r.choices, inside)
		r.isChain = r.isChain && len(inside) == 1
	}
	return r
}

// steadyReward is the mean reward, if the component lets it be read off: it is
// one state, or all its choices earn the same.
func (r *recurrence) steadyReward() (reward float64, ok bool) {
	q, low, high := r.query, infinity, 0.0
	for _, choices := range r.choices {
		for _, c := range choices {
			low, high = min(low, q.system.average[c]), max(high, q.system.average[c])
		}
	}
	if q.direction == Max {
		return high, low == high || len(r.members) == 1
	}
	return low, low == high || len(r.members) == 1
}

// cycles cuts a component of several states open at one of them. The two blocks
// give the reward and the time until that state is reached. Choices that only
// loop are left out.
func cycles[T any](f field[T], r *recurrence, from source[T], cut uint32) (reward, time *block[T]) {
	m, n := r.query.model, len(r.members)
	build := func(earned func(choice uint32) T) *block[T] {
		b := newBlock[T](n, n, r.size)
		for own, choices := range r.choices {
			for _, c := range choices {
				if r.onlyLoops(own, c) {
					continue
				}
				leak := f.of(0)
				for e := m.EntryStart[c]; e < m.EntryStart[c+1]; e++ {
					if t := r.local[m.Target[e]]; t == cut {
						leak = f.add(leak, from.probability(c, e))
					} else if t != uint32(own) {
						b.addEntry(t, from.probability(c, e))
					}
				}
				b.endChoice(f, earned(c), leak)
			}
			b.endState()
		}
		return b
	}
	return build(func(c uint32) T { return from.reward(r.query.system.average[c]) }), build(func(uint32) T { return f.of(1) })
}

func (r *recurrence) onlyLoops(own int, choice uint32) bool {
	return !slices.ContainsFunc(r.query.model.targets(choice), func(t uint32) bool { return t != r.members[own] })
}

// renewal is the mean reward of a component without choices: the reward between
// two visits to one state, over the time between them. Periods do not matter.
func renewal[T any](f field[T], r *recurrence, from source[T]) (gain T, roundings float64, ok bool) {
	reward, time := cycles(f, r, from, 0)
	if !f.spend(r.size) {
		return gain, 0, false
	}
	policy := reward.choiceStart[:len(r.members)]
	earned, roundings, ok := evaluate(f, reward, policy)
	if !ok {
		return gain, 0, false
	}
	taken, _, ok := evaluate(f, time, policy)
	if !ok {
		return gain, 0, false
	}
	return f.div(earned[0], taken[0]), 2*roundings + 1, f.spend(1)
}

// maxRelativeSweeps ends the iteration on a small, slow component early, so that
// fractions get their turn.
const maxRelativeSweeps = 1 << 18

// gain is the best mean reward of staying in an end component.
func (s *solver) gain(end uint32, aim float64) (gain, relative float64, err error) {
	r := s.recurrence(end)
	if reward, ok := r.steadyReward(); ok {
		return reward, s.model.rounding, nil
	}
	input := accumulated(4*float64(len(r.members)), s.model.rounding)
	iteration := newRelativeIteration(r)
	for budget := int64(firstSweeps * (r.size + smallBlock)); ; budget *= 4 {
		if r.isChain {
			machine := &floats{meter: meter{ctx: s.ctx, left: budget}}
			if gain, roundings, ok := renewal(machine, r, sourceOf(s, machine, nil)); ok {
				return gain, compound(input, accumulated(roundings, unit)), nil
			}
			if long := newLongFloats(s.ctx, firstPrecision, budget); machine.outOfRange {
				if gain, _, ok := renewal(long, r, sourceOf(s, long, nil)); ok {
					return max(long.float(gain), floor), compound(input, 2*unit), nil
				}
			}
		}
		low, high, stalled := iteration.run(s.ctx, budget/int64(r.size), aim)
		if err := s.ctx.Err(); err != nil {
			return 0, 0, err
		}
		if high-low <= 2*aim*low || !r.isChain && (stalled || budget > int64(r.size)*maxRelativeSweeps) || budget > MaxWork {
			return (low + high) / 2, (high-low)/(high+low) + 4*unit, nil
		}
	}
}

// relativeIteration is value iteration on an end component that waits half the
// time, which removes periods and keeps the mean. After any sweep, the mean
// lies between the least and the greatest growth of a value (Odoni, 1969).
type relativeIteration struct {
	*recurrence
	targets    []uint32 // of the choices in order, by local number
	bias, next []float64
	low, high  float64
}

func newRelativeIteration(r *recurrence) *relativeIteration {
	i := &relativeIteration{recurrence: r, bias: make([]float64, len(r.members)), next: make([]float64, len(r.members)), high: math.MaxFloat64}
	for _, choices := range r.choices {
		for _, c := range choices {
			for _, t := range r.query.model.targets(c) {
				i.targets = append(i.targets, r.local[t])
			}
		}
	}
	return i
}

// run narrows the bounds. It has stalled when rounding is all that is left of the gap.
func (i *relativeIteration) run(ctx context.Context, sweeps int64, aim float64) (low, high float64, stalled bool) {
	q, m := i.query, i.query.model
	interval := int64(pollWork/i.size + 1)
	for sweep := range sweeps {
		least, greatest, scale, at := infinity, -infinity, 0.0, 0
		for s, choices := range i.choices {
			best := q.direction.worst()
			for _, c := range choices {
				sum := 0.0
				for _, p := range m.Prob[m.EntryStart[c]:m.EntryStart[c+1]] {
					sum += p * i.bias[i.targets[at]]
					at++
				}
				if sum = q.system.average[c] + (sum+i.bias[s])/2; q.direction.better(sum, best) {
					best = sum
				}
			}
			i.next[s] = best
			least, greatest, scale = min(least, best-i.bias[s]), max(greatest, best-i.bias[s]), max(scale, best, i.bias[s])
		}
		noise := 2 * m.rounding * scale
		i.low, i.high = max(i.low, least-noise), min(i.high, greatest+noise)
		stalled = greatest-least <= noise
		if stalled || i.high-i.low <= 2*aim*i.low || sweep%interval == 0 && ctx.Err() != nil {
			break
		}
		base := slices.Min(i.next)
		for s, value := range i.next {
			i.bias[s] = value - base
		}
	}
	return i.low, i.high, stalled
}
