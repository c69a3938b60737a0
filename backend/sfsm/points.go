package sfsm

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"

	"surety/backend/artefact"
)

// arbitrary returns a member away from the corners of a set. It is the same in every run.
func (s *space) arbitrary(members inputSet) point {
	p, coins := s.extreme(s.domain, false), rand.NewPCG(1, 2)
	for level, at := range s.places {
		low, high := s.Branches(members, int32(level))
		if members = low; coins.Uint64()&1 == 1 && high != none || low == none {
			members = high
			p[at.input] += 1 << at.bit
		}
	}
	return p
}

func (s *space) singleton(p point) inputSet {
	members := all
	for level, at := range slices.Backward(s.places) {
		if (p[at.input]-s.inputs[at.input].Min)>>at.bit&1 == 1 {
			members = s.Make(int32(level), none, members)
		} else {
			members = s.Make(int32(level), members, none)
		}
	}
	return members
}

func (p point) key() string {
	var key []byte
	for _, value := range p {
		key = binary.AppendVarint(key, value)
	}
	return string(key)
}

func (m *Machine) pointOf(input artefact.Valuation) point {
	p := make(point, len(m.space.inputs))
	for i, operand := range m.space.inputs {
		p[i] = input[operand.Name]
	}
	return p
}
