package audit

import (
	"slices"

	"surety/backend/audit/internal/diagram"
)

// maxPieces bounds the cases of one quantity. Each ?:, min and max can double them.
const maxPieces = 1 << 12

// quantity is a number that depends on the row, in pieces whose sets partition all codes.
type quantity []piece

// piece is a fraction on a set. Its denominator is positive, or 0 where there is
// no value: a command that leaves an output alone gives it none.
type piece struct {
	where set
	above diagram.Function
	below int64
}

var nothing = quantity{{where: all}}

func whole(f diagram.Function) quantity { return quantity{{all, f, 1}} }

func constant(value int64) quantity { return whole(diagram.Constant(value)) }

// with adds a piece, and joins it to one of the same value.
func (s *space) with(q quantity, added piece) quantity {
	if added.where == none {
		return q
	}
	if same := slices.IndexFunc(q, func(p piece) bool { return p.above == added.above && p.below == added.below }); same >= 0 {
		q[same].where = s.Or(q[same].where, added.where)
		return q
	}
	if len(q) >= maxPieces {
		s.Fail(diagram.ErrSize)
		return q
	}
	return append(q, added)
}

// pick is then where the condition holds, and otherwise elsewhere.
func (s *space) pick(condition set, then, otherwise quantity) (q quantity) {
	switch condition {
	case all:
		return then
	case none:
		return otherwise
	}
	for _, p := range then {
		q = s.with(q, piece{s.And(p.where, condition), p.above, p.below})
	}
	for _, p := range otherwise {
		q = s.with(q, piece{s.Without(p.where, condition), p.above, p.below})
	}
	return q
}

// pairs visits each two pieces that overlap.
func (s *space) pairs(a, b quantity, visit func(where set, x, y piece)) {
	for _, x := range a {
		if len(b) > 1 {
			s.Fail(s.ctx.Err())
		}
		for _, y := range b {
			if where := s.And(x.where, y.where); where != none && s.Err() == nil {
				visit(where, x, y)
			}
		}
	}
}

// align brings two fractions over one denominator.
func (s *space) align(x, y piece) (a, b diagram.Function, below int64) {
	if x.below == y.below {
		return x.above, y.above, x.below
	}
	return s.Product(x.above, diagram.Constant(y.below)), s.Product(y.above, diagram.Constant(x.below)), s.Times(x.below, y.below)
}

// equal is where both have the same value, or both have none.
func (s *space) equal(a, b quantity) set {
	if len(a) == 1 && len(b) == 1 && a[0] == b[0] {
		return all
	}
	result := none
	s.pairs(a, b, func(where set, x, y piece) {
		if (x.below == 0) == (y.below == 0) {
			left, right, _ := s.align(x, y)
			result = s.Or(result, s.And(where, s.Zero(s.Difference(left, right))))
		}
	})
	return result
}

// less is where both have values, and a's is below b's.
func (s *space) less(a, b quantity) set {
	result := none
	s.pairs(a, b, func(where set, x, y piece) {
		if x.below != 0 && y.below != 0 {
			left, right, _ := s.align(x, y)
			result = s.Or(result, s.And(where, s.Negative(s.Difference(left, right))))
		}
	})
	return result
}

// valueAt rounds towards 0, and reports whether there is a value.
func (s *space) valueAt(q quantity, row []int64) (int64, bool) {
	for _, p := range q {
		if p.below != 0 && s.contains(p.where, row) {
			return s.at(p.above, row) / p.below, true
		}
	}
	return 0, false
}
