package audit

import (
	"context"
	"math/bits"
	"slices"

	"surety/backend/artefact"
)

// space turns guards into sets of inputs. An input is coded as its distance
// from its minimum.
type space struct {
	*diagrams
	inputs []artefact.Variable
	// levels says which bit of which input each level of the diagrams decides.
	levels []inputBit
	values []integer
	// domain holds the codes that stand for inputs.
	domain set
}

type inputBit struct{ input, bit int }

// newSpace interleaves the bits of inputs that the guards compare with each
// other, and keeps all others apart. Either kind would blow up in the other order.
func newSpace(ctx context.Context, inputs []artefact.Variable, guards []*expr) *space {
	s := &space{diagrams: newDiagrams(ctx), inputs: inputs, domain: all}
	group := relatedInputs(len(inputs), guards)
	offsets := make([]integer, len(inputs))
	for i, input := range inputs {
		offsets[i] = make(integer, bits.Len64(uint64(input.Max-input.Min))+1)
	}
	for leader := range inputs {
		if group[leader] != leader {
			continue
		}
		for bit := 63; bit >= 0; bit-- {
			for i := range inputs {
				if group[i] == leader && bit < len(offsets[i])-1 {
					offsets[i][bit] = s.node(int32(len(s.levels)), none, all)
					s.levels = append(s.levels, inputBit{i, bit})
				}
			}
		}
	}
	for i, input := range inputs {
		s.values = append(s.values, s.sum(offsets[i], constant(input.Min), none))
		s.domain = s.without(s.domain, s.less(constant(input.Max), s.values[i]))
	}
	return s
}

// relatedInputs gives each input the leader of its group.
func relatedInputs(count int, guards []*expr) []int {
	group := make([]int, count)
	for i := range group {
		group[i] = i
	}
	for _, guard := range guards {
		guard.visit(func(e *expr) bool {
			if e.isLogical() || e.op == opChoose {
				return true
			}
			used := e.inputsUsed()
			for _, other := range used {
				from, to := group[other], group[used[0]]
				for i := 0; from != to && i < count; i++ {
					if group[i] == from {
						group[i] = to
					}
				}
			}
			return false
		})
	}
	return group
}

func (e *expr) inputsUsed() []int {
	var used []int
	e.visit(func(part *expr) bool {
		if part.op == opInput && !slices.Contains(used, part.input) {
			used = append(used, part.input)
		}
		return true
	})
	return used
}

func (s *space) lowest() []int64 {
	row := make([]int64, len(s.inputs))
	for i, input := range s.inputs {
		row[i] = input.Min
	}
	return row
}

func (s *space) bitOf(row []int64, level int32) bool {
	at := s.levels[level]
	return uint64(row[at.input]-s.inputs[at.input].Min)>>at.bit&1 == 1
}

// sample gives one member of a set that is not empty.
func (s *space) sample(f set) []int64 {
	row := s.lowest()
	for f > all {
		node := s.nodes[f]
		if f = node.low; f == none {
			at := s.levels[node.level]
			row[at.input] += 1 << at.bit
			f = node.high
		}
	}
	return row
}

func (s *space) contains(f set, row []int64) bool {
	for f > all {
		node := s.nodes[f]
		if f = node.low; s.bitOf(row, node.level) {
			f = node.high
		}
	}
	return f == all
}

// setOf is the set of the rows, which it reorders.
func (s *space) setOf(rows [][]int64, level int32) set {
	switch {
	case len(rows) == 0:
		return none
	case int(level) == len(s.levels):
		return all
	}
	zeros := 0
	for i, row := range rows {
		if !s.bitOf(row, level) {
			rows[i], rows[zeros] = rows[zeros], row
			zeros++
		}
	}
	return s.node(level, s.setOf(rows[:zeros], level+1), s.setOf(rows[zeros:], level+1))
}
