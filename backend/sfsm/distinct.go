package sfsm

import (
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
)

// DistinctStates counts the states that behave differently, without a table of
// states times classes. Updates count as alike only if they are written alike.
func (m *Machine) DistinctStates(ctx context.Context) (count int, err error) {
	responses, byText := make([]int, len(m.edges)), map[string]int{fmt.Sprint(m.Reference.Otherwise, map[string]string(nil), m.Cyclic()): 0}
	for i, t := range m.Reference.Transitions {
		text := fmt.Sprint(t.Output, t.Updates, t.EndsScan)
		if _, known := byText[text]; !known {
			byText[text] = len(byText)
		}
		responses[i] = byText[text]
	}
	err = m.WithSets(ctx, func(s *Sets) error {
		blocks := make([]int, len(m.leaving))
		for {
			refined, bySignature := make([]int, len(blocks)), map[string]int{}
			for state := range blocks {
				signature := s.signature(state, blocks, responses)
				if _, known := bySignature[signature]; !known {
					bySignature[signature] = len(bySignature)
				}
				refined[state] = bySignature[signature]
			}
			if len(bySignature) == count {
				return nil
			}
			blocks, count = refined, len(bySignature)
		}
	})
	return count, err
}

// signature says on which inputs a state gives which response and enters which block.
func (s *Sets) signature(state int, blocks, responses []int) string {
	m := s.machine
	s.space.heed()
	inputs := map[int64]inputSet{int64(blocks[state]): m.uncovered[state]}
	for _, index := range m.leaving[state] {
		outcome := int64(responses[index])<<32 | int64(blocks[m.edges[index].to])
		inputs[outcome] = s.space.Or(inputs[outcome], m.edges[index].guard)
	}
	key := binary.AppendVarint(nil, int64(blocks[state]))
	for _, outcome := range slices.Sorted(maps.Keys(inputs)) {
		if inputs[outcome] != none {
			key = binary.AppendVarint(binary.AppendVarint(key, outcome), int64(inputs[outcome]))
		}
	}
	return string(key)
}
