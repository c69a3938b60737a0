// Package symbolic computes with conditions and numbers over finite variables
// without listing their values. A Formula keeps an expression as it was written
// together with its meaning as a decision diagram, so it can be both compared
// exactly and shown to people.
package symbolic

import (
	"context"
	"math/bits"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
)

// narrowBits is the width up to which a variable's values may be listed, and its
// bits need not alternate with those of a variable that it is compared with.
const narrowBits = 5

// Point gives each variable of a Space a value.
type Point []int64

// Space holds the variables and every formula over them. It serves one goroutine.
// Its methods stop through bdd.Stop when the diagrams grow too large.
type Space struct {
	*bdd.Diagrams
	Variables []artefact.Variable
	// Domain holds the points at which every variable is within its range.
	Domain      bdd.Set
	True, False *Formula

	index  map[string]int
	places []place
	// levels gives, by variable and bit, the level that decides it.
	levels [][]int32
	reads  []*Formula

	formulas   map[formulaKey]*Formula
	negations  map[*Formula]*Formula
	simplified map[formulaWithin]*Formula
}

// place says which bit of which variable a level decides.
type place struct{ variable, bit int }

func width(v artefact.Variable) int { return bits.Len64(uint64(v.Max - v.Min)) }

// IsWide reports whether a variable has too many values to list.
func IsWide(v artefact.Variable) bool { return width(v) > narrowBits }

// NewSpace encodes each variable as its distance from its minimum. The bits of
// the variables in a group alternate, as x<y would else take a node for every
// value of x.
func NewSpace(ctx context.Context, variables []artefact.Variable, groups [][]int) *Space {
	s := &Space{
		Variables: variables, index: map[string]int{}, levels: make([][]int32, len(variables)), Domain: bdd.All,
		formulas: map[formulaKey]*Formula{}, negations: map[*Formula]*Formula{}, simplified: map[formulaWithin]*Formula{},
	}
	s.orderBits(groups)
	s.Diagrams = bdd.New(ctx, len(s.places))
	s.True, s.False = s.intern(artefact.Expr{Op: artefact.OpAnd}), s.intern(artefact.Expr{Op: artefact.OpOr})
	for i, variable := range variables {
		s.index[variable.Name] = i
		s.reads = append(s.reads, s.intern(artefact.Expr{Op: artefact.OpVariable, Name: variable.Name}))
	}
	for i, variable := range slices.Backward(variables) {
		s.Domain = s.And(s.Domain, s.Between(i, variable.Min, variable.Max))
	}
	return s
}

func (s *Space) orderBits(groups [][]int) {
	leader := make([]int, len(s.Variables))
	for i, variable := range s.Variables {
		leader[i], s.levels[i] = i, make([]int32, width(variable))
	}
	for _, group := range groups {
		for _, member := range group {
			kept, joined := min(leader[member], leader[group[0]]), max(leader[member], leader[group[0]])
			for i := range leader {
				if leader[i] == joined {
					leader[i] = kept
				}
			}
		}
	}
	members := make([][]int, len(leader))
	for i, first := range leader {
		members[first] = append(members[first], i)
	}
	for _, group := range members {
		for bit := 63; bit >= 0; bit-- {
			for _, i := range group {
				if bit < len(s.levels[i]) {
					s.levels[i][bit], s.places = int32(len(s.places)), append(s.places, place{i, bit})
				}
			}
		}
	}
}

// Index finds a variable by its name.
func (s *Space) Index(name string) (int, bool) {
	i, known := s.index[name]
	return i, known
}

func (s *Space) vectorOf(variable int) bdd.Vector {
	offset := make(bdd.Vector, len(s.levels[variable])+1)
	for bit, level := range s.levels[variable] {
		offset[bit] = s.Make(level, bdd.None, bdd.All)
	}
	return s.Add(offset, bdd.Constant(s.Variables[variable].Min))
}

// Between returns the points at which a variable lies from low to high.
func (s *Space) Between(variable int, low, high int64) bdd.Set {
	value := s.reads[variable].vector
	return s.Not(s.Or(s.Less(value, bdd.Constant(low)), s.Less(bdd.Constant(high), value)))
}

// Possible reports whether the set has a point within the ranges.
func (s *Space) Possible(members bdd.Set) bool { return s.And(members, s.Domain) != bdd.None }

func (s *Space) isSet(p Point, level int32) bool {
	at := s.places[level]
	return (p[at.variable]-s.Variables[at.variable].Min)>>at.bit&1 == 1
}

// Contains reports whether a point within the ranges is in the set.
func (s *Space) Contains(members bdd.Set, p Point) bool {
	for members > bdd.All {
		level, low, high := s.Node(members)
		if members = low; s.isSet(p, level) {
			members = high
		}
	}
	return members == bdd.All
}

// Value computes a number at a point.
func (s *Space) Value(f *Formula, p Point) (value int64) {
	if f.Op == artefact.OpNumber {
		return f.Value
	}
	for i, bit := range slices.Backward(f.vector) {
		if value *= 2; s.Contains(bit, p) {
			if value++; i == len(f.vector)-1 {
				value = -1
			}
		}
	}
	return value
}

// Only returns the set of one point.
func (s *Space) Only(p Point) bdd.Set {
	members := bdd.All
	for level := int32(len(s.places)) - 1; level >= 0; level-- {
		if s.isSet(p, level) {
			members = s.Make(level, bdd.None, members)
		} else {
			members = s.Make(level, members, bdd.None)
		}
	}
	return members
}

// Lowest returns the first point of a set that is not empty.
func (s *Space) Lowest(members bdd.Set) Point {
	p := make(Point, len(s.Variables))
	for i, variable := range s.Variables {
		p[i] = variable.Min
	}
	for level, at := range s.places {
		low, high := s.Branches(members, int32(level))
		if members = low; low == bdd.None {
			members = high
			p[at.variable] += 1 << at.bit
		}
	}
	return p
}

// LevelsOf marks the bits of the variables, for Exists.
func (s *Space) LevelsOf(variables []int) bdd.Levels {
	marked := make(bdd.Levels, len(s.places))
	for _, variable := range variables {
		for _, level := range s.levels[variable] {
			marked[level] = true
		}
	}
	return marked
}

// Renaming maps the bits of each variable of from to those of its twin in to, for
// Rename. Twins have one range and are neighbours in one group.
func (s *Space) Renaming(from, to []int) map[int32]int32 {
	moves := map[int32]int32{}
	for i, variable := range from {
		for bit, level := range s.levels[variable] {
			moves[level] = s.levels[to[i]][bit]
		}
	}
	return moves
}
