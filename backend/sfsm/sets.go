package sfsm

import (
	"context"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/prism"
)

// Set is a set of inputs within one Sets. Equal sets are equal numbers.
type Set = set

// set keeps the name that it had in release 0.1.0, so that Set stays the same type.
type set inputSet

// Empty is the set without inputs.
const Empty = Set(none)

// Sets computes with sets of a machine's inputs, for those who analyse code
// against it. It serves one goroutine.
type Sets struct {
	space       space
	machine     *Machine
	comparisons map[comparison]Set
}

// Operand is an input, by its index, or else a constant.
type Operand struct {
	IsInput bool
	Value   int64
}

type comparison struct {
	x, y Operand
	op   prism.Op
}

// WithSets lends the work a fresh Sets. It fails if the sets outgrow their limit
// or the context ends.
func (m *Machine) WithSets(ctx context.Context, work func(*Sets) error) (err error) {
	defer bdd.Catch(&err)
	return work(m.newSets(ctx))
}

func (m *Machine) newSets(ctx context.Context) *Sets {
	sets := &Sets{space: *m.space, machine: m, comparisons: map[comparison]Set{}}
	sets.space.Diagrams = m.space.Clone(ctx)
	return sets
}

// All returns every input within the declared ranges.
func (s *Sets) All() Set { return Set(s.space.domain) }

// And intersects.
func (s *Sets) And(a, b Set) Set { return Set(s.space.And(inputSet(a), inputSet(b))) }

// Or unites.
func (s *Sets) Or(a, b Set) Set { return Set(s.space.Or(inputSet(a), inputSet(b))) }

// Without subtracts b from a.
func (s *Sets) Without(a, b Set) Set { return Set(s.space.Without(inputSet(a), inputSet(b))) }

// Where returns the inputs on which the comparison holds.
func (s *Sets) Where(x Operand, op prism.Op, y Operand) Set {
	key := comparison{x, y, op}
	members, known := s.comparisons[key]
	if !known {
		members = Set(s.space.And(s.space.domain, s.space.compare(s.vector(x), op, s.vector(y))))
		s.comparisons[key] = members
	}
	return members
}

func (s *Sets) vector(operand Operand) vector {
	if operand.IsInput {
		return s.space.numbers[operand.Value].numerator
	}
	return bdd.Constant(operand.Value)
}

// Contains takes an input as its values in the order of the machine's inputs.
func (s *Sets) Contains(members Set, input []int64) bool {
	return s.space.contains(inputSet(members), input)
}

// Lowest returns the lowest input of a set that is not empty.
func (s *Sets) Lowest(members Set) []int64 { return s.space.extreme(inputSet(members), false) }

// Valuation names an input's values.
func (s *Sets) Valuation(input []int64) artefact.Valuation { return s.space.valuation(input) }

// IsGuard reports whether the set is that of some edge's guard.
func (s *Sets) IsGuard(members Set) bool {
	return slices.ContainsFunc(s.machine.edges, func(e edge) bool { return e.guard == inputSet(members) })
}

// Cut looks for an input class that the set cuts in two. It returns an input of
// that class inside the set and one outside, or nils if the set is a union of classes.
// The machine must not be ByState.
func (s *Sets) Cut(members Set) (inside, outside []int64) { return s.cut(s.machine.blocks, members) }

func (s *Sets) cut(b *block, members Set) (inside, outside []int64) {
	within := s.And(Set(b.members), members)
	switch {
	case within == Empty || within == Set(b.members):
		return nil, nil
	case b.inside == nil:
		return s.Lowest(within), s.Lowest(s.Without(Set(b.members), within))
	}
	if inside, outside = s.cut(b.inside, within); inside != nil {
		return inside, outside
	}
	return s.cut(b.outside, within)
}
