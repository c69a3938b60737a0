package symbolic

import (
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
)

const (
	// readableSize is the number of comparisons up to which a condition stays as
	// it was written, even if it could be shorter.
	readableSize = 10
	// hopelessSize is the one from which dropping parts is not tried first.
	hopelessSize = 2000
)

type formulaWithin struct {
	formula *Formula
	care    bdd.Set
}

// Shorten returns a condition that holds at the same points within the ranges.
// It keeps the written form unless that is long and another is much shorter.
func (s *Space) Shorten(f *Formula) *Formula {
	// Dropping one part can make another redundant.
	for before := hopelessSize; f.Size < before; {
		before, f = f.Size, s.Simplify(f, s.Domain)
	}
	if f.Size <= readableSize {
		return f
	}
	if other := s.Describe(f.Set, s.Domain, min(f.Size, hopelessSize)); other != nil && 3*other.Size < 2*f.Size {
		return other
	}
	return s.Simplify(f, s.Domain)
}

// Simplify drops the parts of a formula that make no difference at the points cared for.
func (s *Space) Simplify(f *Formula, care bdd.Set) *Formula {
	key := formulaWithin{f, care}
	if s.simplified[key] == nil {
		if f.Op.IsCondition() {
			s.simplified[key] = s.simplifyCondition(f, care)
		} else {
			s.simplified[key] = s.simplifyNumber(f, care)
		}
	}
	return s.simplified[key]
}

func (s *Space) simplifyCondition(f *Formula, care bdd.Set) *Formula {
	switch s.And(f.Set, care) {
	case bdd.None:
		return s.False
	case care:
		return s.True
	}
	if f.Op.IsComparison() {
		return f
	}
	// An operand matters only where the others leave the result open.
	open := s.And
	if f.Op == artefact.OpOr {
		open = s.Without
	}
	before := make([]bdd.Set, len(f.Operands))
	for i, operand := range f.Operands {
		before[i], care = care, open(care, operand.Set)
	}
	operands, after := slices.Clone(f.Operands), bdd.All
	for i, operand := range slices.Backward(f.Operands) {
		operands[i] = s.Simplify(operand, s.And(before[i], after))
		after = open(after, operands[i].Set)
	}
	return s.join(f.Op, operands)
}

func (s *Space) simplifyNumber(f *Formula, care bdd.Set) *Formula {
	switch {
	case len(f.Operands) == 0:
		return f
	case f.Op == artefact.OpIf:
		condition := s.Simplify(f.Operands[0], care)
		return s.If(condition, s.Simplify(f.Operands[1], s.And(care, condition.Set)), s.Simplify(f.Operands[2], s.Without(care, condition.Set)))
	}
	return s.Compute(s.Simplify(f.Operands[0], care), f.Op, s.Simplify(f.Operands[1], care))
}
