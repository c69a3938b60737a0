package sfsm

import (
	"encoding/binary"
	"slices"

	"surety/backend/artefact"
	"surety/backend/prism"
)

const (
	// An input with at most this many values is an enumeration: any of its
	// values may be mistaken for any other, so all are tried.
	maxEnumerated = 16
	// maxCorners is the most corners of a box that are all tried.
	maxCorners = 64
	// edgePoints translates the whole guard for each comparison that it probes.
	// These bound how many it probes, and how many it translates in all.
	maxProbedComparisons     = 256
	maxTranslatedComparisons = 1 << 18
)

// BoundaryInputs returns inputs on either side of the edges of a state's
// guards, in a fixed order and without the classes' representatives.
//
// From the corners of each guard, one input at a time takes every value next to
// an edge of any of the state's guards. A wrong operator or constant in a
// condition either loses such a corner or gains such a neighbour.
func (m *Machine) BoundaryInputs(state int) []artefact.Valuation {
	var inputs []artefact.Valuation
	var key []byte
	seen := map[string]bool{}
	isNew := func(p point) bool {
		key = key[:0]
		for _, value := range p {
			key = binary.AppendVarint(key, value)
		}
		if seen[string(key)] {
			return false
		}
		seen[string(key)] = true
		return true
	}
	for _, representative := range m.representatives {
		isNew(representative)
	}
	tried := m.valuesToTry(state)
	for _, index := range m.leaving[state] {
		for _, corner := range m.corners(index, tried) {
			for i, input := range m.space.inputs {
				p := slices.Clone(corner)
				for _, p[i] = range slices.Concat([]int64{corner[i], corner[i] - 1, corner[i] + 1}, nearest(tried[i], corner[i])) {
					if p[i] >= input.Min && p[i] <= input.Max && isNew(p) {
						inputs = append(inputs, m.space.valuation(p))
					}
				}
			}
		}
	}
	return inputs
}

// nearest thins a long sorted list to its ends and the values around one, so
// that many thresholds do not make the tests grow with their square.
func nearest(sorted []int64, around int64) []int64 {
	if len(sorted) <= maxEnumerated {
		return sorted
	}
	at, _ := slices.BinarySearch(sorted, around)
	window := sorted[max(0, at-maxEnumerated/2):min(len(sorted), at+maxEnumerated/2)]
	return slices.Concat(sorted[:1], window, sorted[len(sorted)-1:])
}

// valuesToTry lists for each input, sorted, its limits and the values on either
// side of the edges of the state's guards.
func (m *Machine) valuesToTry(state int) [][]int64 {
	tried := make([][]int64, len(m.space.inputs))
	for i, input := range m.space.inputs {
		candidates := []int64{input.Min, input.Max}
		for value := input.Min; input.Max-input.Min < maxEnumerated && value < input.Max; value++ {
			candidates = append(candidates, value)
		}
		for _, index := range m.leaving[state] {
			for _, b := range m.edges[index].boxes {
				for _, s := range b[i] {
					candidates = append(candidates, max(s.low-1, input.Min), s.low, s.high, min(s.high+1, input.Max))
				}
			}
		}
		slices.Sort(candidates)
		tried[i] = slices.Compact(candidates)
	}
	return tried
}

func (m *Machine) corners(index int, tried [][]int64) []point {
	e := m.edges[index]
	if m.Reference.Transitions[index].Otherwise || e.guard == none {
		return nil
	}
	if e.boxes == nil {
		return append([]point{m.space.extreme(e.guard, false), m.space.extreme(e.guard, true)}, e.edgePoints...)
	}
	var corners []point
	for _, b := range e.boxes {
		corners = append(corners, m.cornersOf(b, tried)...)
	}
	return corners
}

func (m *Machine) cornersOf(b box, tried [][]int64) []point {
	sides := make([][]int64, len(b))
	count, longest := 1, 1
	for i, input := range m.space.inputs {
		for _, s := range b[i] {
			if input.Max-input.Min < maxEnumerated {
				sides[i] = append(sides[i], tried[i][s.low-input.Min:s.high-input.Min+1]...)
			} else {
				sides[i] = slices.Compact(append(sides[i], s.low, s.high))
			}
		}
		count, longest = min(count*len(sides[i]), maxCorners+1), max(longest, len(sides[i]))
	}
	// Too many corners give way to a diagonal, which still meets every side.
	diagonal := count > maxCorners
	if diagonal {
		count = longest
	}
	corners := make([]point, count)
	for n := range corners {
		digits := n
		for _, side := range sides {
			corners[n] = append(corners[n], side[digits%len(side)])
			if !diagonal {
				digits /= len(side)
			}
		}
	}
	return corners
}

// edgePoints serves guards that have no boxes, such as x+y<z. For each
// comparison it finds inputs where that alone decides the guard and its two
// sides are equal, or as close as can be from above and from below.
func (s *space) edgePoints(guard prism.Expr) []point {
	var points []point
	comparisons := comparisonsIn(guard)
	probed := min(len(comparisons), maxProbedComparisons, maxTranslatedComparisons/max(1, len(comparisons)))
	for _, comparison := range comparisons[:probed] {
		plain := translation{space: s}
		decides := s.And(s.domain, s.Xor(
			translation{s, comparison, all}.condition(guard),
			translation{s, comparison, none}.condition(guard)))
		x, y, _ := plain.overOneDenominator(plain.number(comparison.X), plain.number(comparison.Y))
		for _, members := range []inputSet{
			s.And(decides, s.Equal(x, y)),
			s.Least(s.And(decides, s.Less(y, x)), s.Subtract(x, y)),
			s.Least(s.And(decides, s.Less(x, y)), s.Subtract(y, x)),
		} {
			if members != none {
				points = append(points, s.extreme(members, false), s.extreme(members, true))
			}
		}
	}
	return points
}
