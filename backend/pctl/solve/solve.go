package solve

import (
	"context"
	"math"
	"slices"

	"surety/backend/progress"
)

var infinity = math.Inf(1)

// reportInterval is the number of states solved between two looks at the context.
const reportInterval = 1 << 16

// Solve computes the values, and aims at a relative error of tolerance. The
// error that it proved is in the result, and may be larger.
func (q *Query) Solve(ctx context.Context, tolerance float64) (Vector, error) {
	v := Vector{Values: q.initialValues(), Probability: q.probability}
	if q.system != nil {
		s := &solver{Query: q, ctx: ctx, tolerance: tolerance, values: v.Values}
		var err error
		if v.Error, err = s.solveSystem(); err != nil {
			return Vector{}, err
		}
	}
	return q.runPhases(ctx, v)
}

// Qualitative tells only which probabilities are 0, which are 1, and which lie
// between, and solves no equations.
func (q *Query) Qualitative(ctx context.Context) (Vector, error) {
	v := Vector{Values: q.initialValues(), Probability: true}
	if q.system != nil {
		for s, unknown := range q.system.unknown {
			if unknown {
				v.Values[s], v.Error = 0.5, math.MaxFloat32
			}
		}
	}
	return q.runPhases(ctx, v)
}

// solver solves a system one strongly connected component at a time.
type solver struct {
	*Query
	ctx       context.Context
	tolerance float64
	values    []float64
	errors    []float32 // by state: the relative error of its value
	numbering numbering
}

func (s *solver) solveSystem() (worst float64, err error) {
	total := 0
	for _, unknown := range s.system.unknown {
		if unknown {
			total++
		}
	}
	if total == 0 {
		return 0, nil
	}
	s.errors = make([]float32, len(s.values))
	done, reported := 0, 0
	for component := range s.system.components(s.model) {
		var relative float64
		if len(component) == 1 && s.system.average == nil {
			relative = s.solveAlone(component[0])
		} else {
			// Errors add up along a path, which may pass through many small components.
			share := max(float64(len(component))/float64(total), 1e-3)
			if relative, err = s.solveTogether(component, s.tolerance*share); err != nil {
				return 0, err
			}
		}
		for _, state := range component {
			if math.IsInf(s.values[state], 0) || math.IsNaN(s.values[state]) {
				return 0, ErrGaveUp
			}
			s.values[state] = s.clamp(s.values[state])
			s.errors[state] = math.Nextafter32(float32(relative), math.MaxFloat32)
		}
		worst = max(worst, relative)
		if done += len(component); done-reported >= reportInterval {
			reported = done
			progress.Report(s.ctx, "solving", int64(done), int64(total))
			if err := s.ctx.Err(); err != nil {
				return 0, err
			}
		}
	}
	return worst, nil
}

// clamp keeps an unknown value away from those that the graph has settled.
func (q *Query) clamp(value float64) float64 {
	if q.probability && value > almostOne {
		return almostOne
	}
	if value < floor {
		return floor
	}
	return value
}

// solveAlone solves a state that lies on no cycle but its own self-loops.
func (s *solver) solveAlone(state uint32) (relative float64) {
	m, best, inherited := s.model, s.direction.worst(), float32(0)
	for c := m.ChoiceStart[state]; c < m.ChoiceStart[state+1]; c++ {
		sum, leaving := 0.0, 0.0
		for e := m.EntryStart[c]; e < m.EntryStart[c+1]; e++ {
			if t := m.Target[e]; t != state {
				sum += m.Prob[e] * s.values[t]
				leaving += m.Prob[e]
				if s.errors[t] > inherited {
					inherited = s.errors[t]
				}
			}
		}
		if leaving == 0 {
			continue
		}
		if s.system.reward != nil {
			sum += s.system.reward[c]
		}
		if sum < tiny && leaving < 0.5 { // the products may have underflowed
			sum = s.rescaled(state, c, leaving)
		} else {
			sum /= leaving
		}
		if s.direction.better(sum, best) {
			best = sum
		}
	}
	s.values[state] = best
	return compound(float64(inherited), m.rounding)
}

func (s *solver) rescaled(state, choice uint32, leaving float64) (sum float64) {
	m := s.model
	for e := m.EntryStart[choice]; e < m.EntryStart[choice+1]; e++ {
		if t := m.Target[e]; t != state {
			sum += m.Prob[e] / leaving * s.values[t]
		}
	}
	if s.system.reward != nil {
		sum += s.system.reward[choice] / leaving
	}
	return sum
}

// solveTogether solves a component with cycles.
func (s *solver) solveTogether(component []uint32, aim float64) (relative float64, err error) {
	m, inherited := s.model, 0.0
	for _, state := range component {
		for _, t := range m.Target[m.EntryStart[m.ChoiceStart[state]]:m.EntryStart[m.ChoiceStart[state+1]]] {
			if relative := float64(s.errors[t]); relative > inherited {
				inherited = relative
			}
		}
	}
	s.numbering.assign(s.Query, component)
	defer s.numbering.release(component)
	gains := map[uint32]float64{}
	for _, end := range s.numbering.resting {
		gain, gainError, err := s.gain(end, aim)
		if err != nil {
			return 0, err
		}
		gains[end], inherited = gain, max(inherited, gainError)
	}
	solution, own, err := s.solveBlock(gains, aim)
	if err != nil {
		return 0, err
	}
	for _, state := range component {
		s.values[state] = solution[s.numbering.local[state]]
	}
	return compound(inherited, own), nil
}

// The work limits count arithmetic operations, so that results do not depend on
// the machine.
const (
	// firstSweeps is the first budget of a component, in sweeps over it. Most
	// components of protocol and robot models need fewer.
	firstSweeps = 64
	// smallBlock is the size up to which elimination is tried before iteration.
	smallBlock = 32
	// MaxWork bounds the operations of one method on one component: some minutes.
	MaxWork = 1 << 36
	// eliminationCost is about what a step of elimination costs in steps of iteration.
	eliminationCost = 8
	// machineLeeway is by how much a result in machine numbers may miss the
	// tolerance, since long numbers cost a hundred times as much.
	machineLeeway = 50
)

// solveBlock gives iteration and elimination ever larger budgets in turn, so it
// takes about as long as the method that suits the component.
func (s *solver) solveBlock(gains map[uint32]float64, aim float64) (solution []float64, relative float64, err error) {
	machine := &floats{meter: meter{ctx: s.ctx, left: math.MaxInt64}}
	b := extract(machine, s.Query, &s.numbering, sourceOf(s, machine, gains))
	var iteration *optimistic
	if !machine.outOfRange {
		iteration = newOptimistic(b, s.direction, s.model.rounding, aim)
	}
	for budget := int64(firstSweeps * b.size()); ; budget *= 4 {
		small := b.states() <= smallBlock && budget == int64(firstSweeps*b.size())
		if iteration != nil && !small && iteration.run(s.ctx, budget/int64(b.size())) {
			return iteration.solution()
		}
		allowance := budget / eliminationCost
		if small {
			allowance = smallBlock * smallBlock * smallBlock
		}
		if solution, relative, ok := s.solveDirectly(b, iteration, gains, allowance); ok {
			return solution, relative, nil
		}
		if err := s.ctx.Err(); err != nil {
			return nil, 0, err
		}
		if budget > MaxWork {
			return nil, 0, ErrGaveUp
		}
		progress.Report(s.ctx, "solving a slow component", budget, 0)
	}
}

// solveDirectly eliminates in machine numbers, and in ever longer ones where
// those lack the range or the precision.
func (s *solver) solveDirectly(b *block[float64], iteration *optimistic, gains map[uint32]float64, budget int64) ([]float64, float64, bool) {
	// Changing every probability of n states by a factor within 1±e changes
	// the solution by a factor within about 1±2ne.
	input := accumulated(2*float64(b.states()), s.model.rounding)
	var policy []uint32
	if iteration != nil {
		policy = iteration.greedy()
		machine := &floats{meter: meter{ctx: s.ctx, left: budget}}
		solution, relative, ok := certified(machine, b, s.direction, policy, s.model.rounding)
		if ok && relative <= machineLeeway*s.tolerance {
			return solution, compound(input, relative), true
		}
		if machine.left < 0 {
			return nil, 0, false
		}
	}
	for bits := uint(firstPrecision); bits <= MaxPrecision; bits *= 4 {
		long := newLongFloats(s.ctx, bits, budget)
		exact := extract(long, s.Query, &s.numbering, sourceOf(s, long, gains))
		solution, relative, ok := certified(long, exact, s.direction, slices.Clone(policy), s.model.rounding)
		if ok && relative <= s.tolerance {
			return solution, compound(input, relative), true
		}
		if long.left < 0 {
			break
		}
	}
	return nil, 0, false
}

// sourceOf reads the solver's machine numbers into a field.
func sourceOf[T any](s *solver, f field[T], gains map[uint32]float64) source[T] {
	return source[T]{
		probability: func(_, entry uint32) T { return f.of(s.model.Prob[entry]) },
		value:       func(state uint32) T { return f.of(s.values[state]) },
		reward:      f.of,
		gain:        func(end uint32) T { return f.of(gains[end]) },
	}
}
