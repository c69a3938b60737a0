package suite

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
)

// separation knows how long a word must be to tell two states of a minimal
// machine apart. It is a splitting tree laid flat: the states stand in an order
// that keeps every block together, so the answer is the earliest split between
// them. That takes n log n space where a table of pairs would take n².
type separation struct {
	*machine
	position []int32
	// earliest[j][i] is the first round that split within positions i to i+2^j.
	earliest [][]int32
}

// newSeparation gives up, with nil, on cancel or once the words that identify
// the states are known to have more than limit symbols together.
func newSeparation(ctx context.Context, m *machine, limit float64) *separation {
	const unsplit = math.MaxInt32
	order, block := make([]int32, m.states), make([]int32, m.states)
	for state := range order {
		order[state] = int32(state)
	}
	splits := slices.Repeat([]int32{unsplit}, m.states-1)
	compare := func(s, t int32) int {
		for input := range m.inputs {
			a, b := m.step(s, input), m.step(t, input)
			if c := cmp.Or(cmp.Compare(a.output, b.output), cmp.Compare(block[a.next], block[b.next])); c != 0 {
				return c
			}
		}
		return 0
	}
	// A state that is not yet alone when a round begins needs a word of that length.
	symbols := 0
	for round := int32(1); slices.Contains(splits, unsplit); round++ {
		for start, end := 0, 1; end <= m.states; end++ {
			if end < m.states && splits[end-1] == unsplit {
				continue
			}
			if end-start > 1 {
				symbols += end - start
			}
			slices.SortStableFunc(order[start:end], compare)
			for i := start; i < end-1; i++ {
				if compare(order[i], order[i+1]) != 0 {
					splits[i] = round
				}
			}
			start = end
		}
		if float64(symbols) > limit || ctx.Err() != nil {
			return nil
		}
		block[order[0]] = 0
		for i, split := range splits {
			block[order[i+1]] = block[order[i]]
			if split != unsplit {
				block[order[i+1]] = int32(i + 1)
			}
		}
	}
	s := &separation{machine: m, position: make([]int32, m.states), earliest: [][]int32{splits}}
	for i, state := range order {
		s.position[state] = int32(i)
	}
	for width := 1; width < len(splits); width *= 2 {
		wider := make([]int32, len(splits)-width)
		for i := range wider {
			wider[i] = min(splits[i], splits[i+width])
		}
		splits = wider
		s.earliest = append(s.earliest, wider)
	}
	return s
}

// distance is the length of the shortest word that separates two different states.
func (s *separation) distance(a, b int32) int32 {
	from, to := min(s.position[a], s.position[b]), max(s.position[a], s.position[b])
	level := bits.Len32(uint32(to-from)) - 1
	return min(s.earliest[level][from], s.earliest[level][to-1<<level])
}

// meanDistance is the typical distance of two states, from a sample of pairs.
func (s *separation) meanDistance() float64 {
	total := 1.0
	for state := range s.states {
		if other := (state + s.states/2) % s.states; other != state {
			total += float64(s.distance(int32(state), int32(other)))
		}
	}
	return total / float64(s.states)
}

// shortest is a shortest word that separates two different states.
func (s *separation) shortest(a, b int32) word {
	w := make(word, 0, s.distance(a, b))
	for left := s.distance(a, b); left > 0; left-- {
		for input := range s.inputs {
			x, y := s.step(a, input), s.step(b, input)
			if x.output != y.output || x.next != y.next && s.distance(x.next, y.next) < left {
				w, a, b = append(w, input), x.next, y.next
				break
			}
		}
	}
	return w
}
