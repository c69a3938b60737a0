package symbolic

import (
	"slices"
	"sort"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
)

// Describe words a set that no expression comes with, as comparisons of single
// variables with numbers. Outside care it may differ from the set. It returns nil
// if that takes more than limit alternatives.
func (s *Space) Describe(members, care bdd.Set, limit int) *Formula {
	forbidden := s.Without(care, members)
	var boxes []*Formula
	for left := s.And(members, care); left != bdd.None; {
		if len(boxes) == limit {
			return nil
		}
		box := s.largestBox(s.Lowest(left), forbidden)
		boxes, left = append(boxes, box), s.Without(left, box.Set)
	}
	return s.factored(s.Simplify(s.AnyOf(boxes...), care))
}

// largestBox grows a point into a conjunction that avoids the forbidden points.
func (s *Space) largestBox(p Point, forbidden bdd.Set) *Formula {
	sides := make([]*Formula, len(p))
	for i, value := range p {
		sides[i] = s.Is(s.reads[i], value)
	}
	blocking := func(side int) bdd.Set {
		rest := bdd.All
		for i, other := range slices.Backward(sides) {
			if i != side {
				rest = s.And(other.Set, rest)
			}
		}
		return s.And(rest, forbidden)
	}
	for i := range sides {
		if blocking(i) == bdd.None {
			sides[i] = s.True
		}
	}
	for i := range sides {
		if sides[i] != s.True {
			sides[i] = s.widestSide(i, p[i], blocking(i))
		}
	}
	return s.AllOf(sides...)
}

func (s *Space) widestSide(variable int, around int64, blocked bdd.Set) *Formula {
	v, x := s.Variables[variable], s.reads[variable]
	free := func(low, high int64) bool { return s.And(blocked, s.Between(variable, low, high)) == bdd.None }
	if IsWide(v) || len(v.Names) == 0 {
		below := sort.Search(int(around-v.Min), func(n int) bool { return !free(around-int64(n)-1, around) })
		above := sort.Search(int(v.Max-around), func(n int) bool { return !free(around, around+int64(n)+1) })
		return s.inSpan(x, around-int64(below), around+int64(above))
	}
	var equal, unequal []*Formula
	for value := v.Min; value <= v.Max; value++ {
		if is := s.Is(x, value); free(value, value) {
			equal = append(equal, is)
		} else {
			unequal = append(unequal, s.Negation(is))
		}
	}
	if len(unequal) < len(equal) {
		return s.AllOf(unequal...)
	}
	return s.AnyOf(equal...)
}

func (s *Space) inSpan(x *Formula, low, high int64) *Formula {
	if low == high {
		return s.Is(x, low)
	}
	return s.Within(x, artefact.Variable{Min: low, Max: high})
}

// factored pulls out of a disjunction what several of its alternatives share.
func (s *Space) factored(f *Formula) *Formula {
	if f.Op != artefact.OpOr {
		return f
	}
	partsOf := func(alternative *Formula) []*Formula {
		if alternative.Op == artefact.OpAnd {
			return alternative.Operands
		}
		return []*Formula{alternative}
	}
	var commonest *Formula
	uses := map[*Formula]int{}
	for _, alternative := range f.Operands {
		for _, part := range partsOf(alternative) {
			if uses[part]++; uses[part] > uses[commonest] {
				commonest = part
			}
		}
	}
	if uses[commonest] < 2 {
		return f
	}
	var with, without []*Formula
	for _, alternative := range f.Operands {
		if parts := partsOf(alternative); slices.Contains(parts, commonest) {
			with = append(with, s.AllOf(slices.DeleteFunc(slices.Clone(parts), func(part *Formula) bool { return part == commonest })...))
		} else {
			without = append(without, alternative)
		}
	}
	return s.AnyOf(s.AllOf(commonest, s.factored(s.AnyOf(with...))), s.factored(s.AnyOf(without...)))
}
