package solve

import (
	"context"
	"math"
	"slices"

	"surety/backend/progress"
)

// pollWork is the number of operations between two looks at the context.
const pollWork = 1 << 22

func (q *Query) runPhases(ctx context.Context, v Vector) (Vector, error) {
	for _, p := range q.phases {
		if p.steps == 0 {
			continue
		}
		var err error
		if v.Values, err = q.runPhase(ctx, p, v.Values); err != nil {
			return Vector{}, err
		}
		v.Error = compound(v.Error, min(accumulated(float64(p.steps), q.model.rounding), math.MaxFloat32))
	}
	if len(q.phases) > 0 && slices.ContainsFunc(v.Values, func(x float64) bool { return x == infinity }) && q.infinite == nil {
		return Vector{}, ErrGaveUp // overflow
	}
	return v, nil
}

func (q *Query) runPhase(ctx context.Context, p phase, values []float64) ([]float64, error) {
	active, next := p.active.Members(), make([]float64, len(values))
	interval := pollWork/len(q.model.Target) + 1
	for step := range p.steps {
		if step < 2 { // each of the two buffers gets its fixed values once
			clear(next)
			for s, one := range p.ones {
				if one {
					next[s] = 1
				}
			}
		}
		if q.layers != nil {
			active = p.active.within(q.layers[p.steps-1-step], active[:0])
		}
		changed := q.step(active, p.reward, values, next)
		values, next = next, values
		if !changed && step > 0 && q.layers == nil {
			break
		}
		if step%interval == interval-1 {
			progress.Report(ctx, "stepping", int64(step), int64(p.steps))
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
	}
	return values, nil
}

func (q *Query) step(active []uint32, reward, values, next []float64) (changed bool) {
	m := q.model
	choiceStart, entryStart, target, prob := m.ChoiceStart, m.EntryStart, m.Target, m.Prob
	nearOne := infinity
	if q.probability {
		nearOne = 1 - 2*m.rounding
	}
	for _, s := range active {
		direction := q.direction
		if q.opposed != nil && q.opposed[s] {
			direction = !direction
		}
		best := direction.worst()
		for c := choiceStart[s]; c < choiceStart[s+1]; c++ {
			sum := 0.0
			if reward != nil {
				sum = reward[c]
			}
			for e, end := entryStart[c], entryStart[c+1]; e < end; e++ {
				sum += prob[e] * values[target[e]]
			}
			if sum > nearOne || sum < floor && (sum > 0 || m.mayUnderflow) {
				sum = q.settle(c, sum, values)
			}
			if direction.better(sum, best) {
				best = sum
			}
		}
		changed = changed || best != values[s]
		next[s] = best
	}
	return changed
}

// settle tells by the successors whether a sum near 0 or 1 is exactly that.
func (q *Query) settle(choice uint32, sum float64, values []float64) float64 {
	exact := 0.0
	if sum > 0.5 {
		exact = 1
	} else if sum > 0 {
		return floor
	}
	for _, t := range q.model.targets(choice) {
		if values[t] != exact {
			return q.clamp(sum)
		}
	}
	return exact
}

// Visits is the expected number of visits to each state of a Markov chain in its
// first steps. One such pass gives every cumulative reward of the start state.
type Visits struct {
	counts   []float64
	relative float64
}

// Visits runs a Markov chain forwards from a state. It returns nil if a
// probability on the way is too small for machine numbers.
func (m *Model) Visits(ctx context.Context, start, steps int) (*Visits, error) {
	n := m.NumStates()
	counts, now, next := make([]float64, n), make([]float64, n), make([]float64, n)
	now[start] = 1
	interval := pollWork/len(m.Target) + 1
	for step := range steps {
		for s, here := range now {
			if here == 0 {
				continue
			}
			if here < 1e-200 || m.mayUnderflow {
				return nil, nil
			}
			counts[s] += here
			now[s] = 0
			for e, end := m.EntryStart[s], m.EntryStart[s+1]; e < end; e++ {
				next[m.Target[e]] += here * m.Prob[e]
			}
		}
		now, next = next, now
		if step%interval == interval-1 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	// A state sums over its predecessors, of which it has at most n.
	relative := accumulated(float64(steps+1), m.rounding+float64(n)*unit)
	return &Visits{counts: counts, relative: relative}, nil
}

// Earned is the expected reward of the visits, as a vector of one value. It is
// not ok if that is beyond the range of machine numbers.
func (v *Visits) Earned(reward []float64) (earned Vector, ok bool) {
	sum, positive := 0.0, false
	for s, count := range v.counts {
		sum += count * reward[s]
		positive = positive || count > 0 && reward[s] > 0
	}
	return Vector{Values: []float64{sum}, Error: v.relative}, !positive || sum > tiny && sum < infinity
}
