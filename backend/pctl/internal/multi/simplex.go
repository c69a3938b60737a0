package multi

import (
	"math/big"
	"slices"
)

// simplex is a linear program in fractions: the greatest total gain of amounts of
// the columns, none negative, that add up to a fixed vector. It keeps its basis
// while columns are added and gains change, so each solution starts from the last.
type simplex struct {
	columns []*column
	// basis, amounts and the rows of the basis's inverse are by row.
	basis   []*column
	amounts []*big.Rat
	inverse [][]*big.Rat
}

type column struct {
	entries []*big.Rat
	gain    *big.Rat
	// point is set for a column that stands for a strategy.
	point *point
}

// newSimplex starts with a basis of unit columns, which the caller must pivot out.
func newSimplex(total []*big.Rat) *simplex {
	s := &simplex{basis: make([]*column, len(total)), amounts: slices.Clone(total)}
	for row := range total {
		s.inverse = append(s.inverse, zeros(len(total)))
		s.inverse[row][row].SetInt64(1)
	}
	return s
}

func (s *simplex) add(entries []*big.Rat) *column {
	c := &column{entries: entries, gain: new(big.Rat)}
	s.columns = append(s.columns, c)
	return c
}

// remove takes out a column whose amount is 0.
func (s *simplex) remove(c *column) {
	s.columns = slices.DeleteFunc(s.columns, func(other *column) bool { return other == c })
	if row := slices.Index(s.basis, c); row >= 0 {
		s.pivot(row, s.columns[slices.IndexFunc(s.columns, func(other *column) bool { return dot(s.inverse[row], other.entries).Sign() != 0 })])
	}
}

func (s *simplex) inBasis(c *column) []*big.Rat {
	entries := make([]*big.Rat, len(s.inverse))
	for row := range entries {
		entries[row] = dot(s.inverse[row], c.entries)
	}
	return entries
}

// pivot puts a column into the basis in place of that of the row.
func (s *simplex) pivot(row int, c *column) {
	entries := s.inBasis(c)
	s.basis[row], s.amounts[row] = c, new(big.Rat).Quo(s.amounts[row], entries[row])
	for _, x := range s.inverse[row] {
		x.Quo(x, entries[row])
	}
	for other, factor := range entries {
		if other == row || factor.Sign() == 0 {
			continue
		}
		factor.Neg(factor)
		s.amounts[other] = sum(s.amounts[other], new(big.Rat).Mul(factor, s.amounts[row]))
		for i, x := range s.inverse[other] {
			addProduct(x, factor, s.inverse[row][i])
		}
	}
}

// prices are what a unit of each row is worth under the basis.
func (s *simplex) prices() []*big.Rat {
	prices := zeros(len(s.basis))
	for row, c := range s.basis {
		for i, price := range prices {
			addProduct(price, c.gain, s.inverse[row][i])
		}
	}
	return prices
}

func (s *simplex) value() *big.Rat {
	total := new(big.Rat)
	for row, c := range s.basis {
		addProduct(total, c.gain, s.amounts[row])
	}
	return total
}

// solve needs a program that is bounded, with no negative amount. It takes the column
// that gains most, and after a step without gain the first, which rules out cycling (Bland).
func (s *simplex) solve() {
	for stalled := false; ; {
		prices, most := s.prices(), new(big.Rat)
		var entering *column
		for _, c := range s.columns {
			if slices.Contains(s.basis, c) {
				continue
			}
			if profit := difference(c.gain, dot(prices, c.entries)); profit.Cmp(most) > 0 {
				if entering, most = c, profit; stalled {
					break
				}
			}
		}
		if entering == nil {
			return
		}
		row := s.leaving(entering)
		stalled = s.amounts[row].Sign() == 0
		s.pivot(row, entering)
	}
}

// leaving is the row whose amount runs out first as the column enters.
func (s *simplex) leaving(entering *column) (row int) {
	var least *big.Rat
	for i, entry := range s.inBasis(entering) {
		if entry.Sign() <= 0 {
			continue
		}
		ratio := new(big.Rat).Quo(s.amounts[i], entry)
		if least == nil || ratio.Cmp(least) < 0 ||
			ratio.Cmp(least) == 0 && slices.Index(s.columns, s.basis[i]) < slices.Index(s.columns, s.basis[row]) {
			row, least = i, ratio
		}
	}
	return row
}
