package sfsm

import (
	"cmp"
	"context"
	"slices"

	"surety/backend/artefact"
	"surety/backend/progress"
)

// maxCornerInputs is how many of BoundaryInputs a total machine adds for each state.
const maxCornerInputs = 48

// Boundaries holds the boundary inputs of a Total machine.
type Boundaries struct {
	// Inputs lists each input once. For a cyclic machine it holds the variables too.
	Inputs []artefact.Valuation
	// ByState lists, for each state, indices in Inputs.
	ByState [][]int
}

// Boundaries finds, beside the representatives of each state's classes, inputs
// on which each part of its guards and updates decides the answer. With a fault
// state it adds inputs outside the ranges.
func (m *Machine) Boundaries(ctx context.Context) (found Boundaries, err error) {
	known := map[string]int{}
	err = m.WithSets(ctx, func(s *Sets) error {
		finder := s.newGoalFinder()
		for state := range m.leaving {
			progress.Report(ctx, "Finding boundary inputs", int64(state), int64(len(m.leaving)))
			var indices []int
			for _, p := range finder.pointsOf(state) {
				index, seen := known[p.key()]
				if !seen {
					index, found.Inputs = len(found.Inputs), append(found.Inputs, m.space.valuation(p))
					known[p.key()] = index
				}
				indices = append(indices, index)
			}
			found.ByState = append(found.ByState, indices)
		}
		return nil
	})
	return found, tooIntricate(m.where, err)
}

func (f *goalFinder) pointsOf(state int) []point {
	m := f.machine
	var tried []point
	for _, class := range m.OwnClasses(state) {
		if !m.classes[class].Outside {
			tried = append(tried, m.representatives[class])
		}
	}
	classes := len(tried)
	for _, g := range f.of(state) {
		if !slices.ContainsFunc(tried, func(p point) bool { return f.contains(g.members, p) }) {
			// The representatives are lowest members, so the highest meets more of the other goals.
			tried = append(tried, f.extreme(g.members, true))
		}
	}
	var more []point
	if !m.ByState() {
		more = m.cornerPoints(state)
	}
	for _, p := range append(more, f.outsideOf(state)...) {
		if !slices.ContainsFunc(tried, func(other point) bool { return slices.Equal(p, other) }) {
			tried = append(tried, p)
		}
	}
	return tried[classes:]
}

// cornerPoints samples BoundaryInputs, which do not depend on how a guard is written.
func (m *Machine) cornerPoints(state int) (points []point) {
	inputs := m.BoundaryInputs(state)
	count := min(len(inputs), maxCornerInputs)
	for i := range count {
		points = append(points, m.pointOf(inputs[i*len(inputs)/count]))
	}
	return points
}

// outsideOf sends each value outside a range in the initial and the fault state, and
// one in every other, as all share the check of the ranges. A missing check shows
// best beside inputs that do not lead to the fault state anyway.
func (f *goalFinder) outsideOf(state int) (points []point) {
	m, within := f.machine, cmp.Or(f.active, f.domain)
	outside := m.outsidePoints(f.extreme(within, true), true)
	if state != m.initial && state != m.fault && len(outside) > 0 {
		return outside[state%len(outside):][:1]
	}
	for _, p := range outside {
		at := slices.IndexFunc(f.inputs, func(v artefact.Variable) bool { return p[f.index[v.Name]] < v.Min || p[f.index[v.Name]] > v.Max })
		nearest, greatest := f.ends(within, f.numbers[at].numerator)
		if p[at] > f.inputs[at].Max {
			nearest = greatest
		}
		for _, highest := range []bool{false, true} {
			beside := f.extreme(nearest, highest)
			beside[at], points = p[at], append(points, beside)
		}
	}
	return points
}
