package sfsm

import (
	"context"
	"math/bits"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/prism"
)

// narrowBits is the width up to which an input may be compared with another
// without their bits being interleaved.
const narrowBits = 5

type (
	inputSet = bdd.Set
	vector   = bdd.Vector
)

const (
	none = bdd.None
	all  = bdd.All
)

// point is a value for each input, in the order of the inputs.
type point []int64

// place says which bit of which input a level of the diagrams decides.
type place struct{ input, bit int }

// space encodes inputs as bits: each as its distance from its minimum, highest
// bit first.
type space struct {
	*bdd.Diagrams
	inputs []artefact.Variable
	index  map[string]int
	places []place
	// interleaved says that some inputs' bits alternate, so sets have no boxes.
	interleaved bool
	numbers     []number
	domain      inputSet
}

func width(v artefact.Variable) int { return bits.Len64(uint64(v.Max - v.Min)) }

func newSpace(ctx context.Context, inputs []artefact.Variable, relations []prism.Expr) *space {
	s := &space{inputs: inputs, index: map[string]int{}}
	for i, input := range inputs {
		s.index[input.Name] = i
	}
	s.orderBits(relations)
	s.Diagrams = bdd.New(ctx, len(s.places))
	offsets := make([]vector, len(inputs))
	for i, input := range inputs {
		offsets[i] = make(vector, width(input)+1)
	}
	for level, at := range s.places {
		offsets[at.input][at.bit] = s.Make(int32(level), none, all)
	}
	s.domain = all
	s.numbers = make([]number, len(inputs))
	for i, input := range slices.Backward(inputs) {
		s.numbers[i] = whole(s.Add(offsets[i], bdd.Constant(input.Min)))
		s.domain = s.Without(s.domain, s.Less(bdd.Constant(input.Max-input.Min), offsets[i]))
	}
	return s
}

// orderBits keeps each input's bits together, which keeps ranges over many
// inputs small. Only wide inputs that meet in one comparison are interleaved,
// as x<y would else take a node for every value of x.
func (s *space) orderBits(relations []prism.Expr) {
	group := make([]int, len(s.inputs))
	for i := range group {
		group[i] = i
	}
	for _, relation := range relations {
		wide := s.wideInputsIn(relation)
		for _, input := range wide {
			joined, into := group[input], group[wide[0]]
			for i := 0; joined != into && i < len(group); i++ {
				if group[i] == joined {
					group[i], s.interleaved = into, true
				}
			}
		}
	}
	for leader := range s.inputs {
		for bit := 63; bit >= 0; bit-- {
			for i := range s.inputs {
				if group[i] == leader && bit < width(s.inputs[i]) {
					s.places = append(s.places, place{i, bit})
				}
			}
		}
	}
}

func (s *space) wideInputsIn(e prism.Expr) []int {
	var wide []int
	prism.Walk(e, func(e prism.Expr) bool {
		if name, ok := e.(*prism.Ident); ok {
			if i, known := s.index[name.Name]; known && width(s.inputs[i]) > narrowBits {
				wide = append(wide, i)
			}
		}
		return true
	})
	return wide
}

func (s *space) contains(members inputSet, p point) bool {
	for members > all {
		level, low, high := s.Node(members)
		at := s.places[level]
		if members = low; (p[at.input]-s.inputs[at.input].Min)>>at.bit&1 == 1 {
			members = high
		}
	}
	return members == all
}

// extreme returns the lowest or the highest member of a set within the domain.
func (s *space) extreme(members inputSet, highest bool) point {
	p := make(point, len(s.inputs))
	for i, input := range s.inputs {
		p[i] = input.Min
	}
	for level, at := range s.places {
		low, high := s.Branches(members, int32(level))
		if members = low; low == none || highest && high != none {
			members = high
			p[at.input] += 1 << at.bit
		}
	}
	return p
}

func (s *space) valuation(p point) artefact.Valuation {
	values := make(artefact.Valuation, len(p))
	for i, value := range p {
		values[s.inputs[i].Name] = value
	}
	return values
}

// heed stops the computation if the context has ended. Loops whose operations
// may all come from the cache call it.
func (s *space) heed() {
	if err := s.Context().Err(); err != nil {
		bdd.Stop(err)
	}
}

// inRange reports whether every value lies within its range.
func (s *space) inRange(p point) bool {
	for i, input := range s.inputs {
		if p[i] < input.Min || p[i] > input.Max {
			return false
		}
	}
	return true
}

// valueAt computes a number at a point within the ranges.
func (s *space) valueAt(v vector, p point) int64 {
	var value int64
	for i, bit := range slices.Backward(v) {
		if value <<= 1; !s.contains(bit, p) {
			continue
		}
		if i == len(v)-1 {
			value = -1
		} else {
			value |= 1
		}
	}
	return value
}
