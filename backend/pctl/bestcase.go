package pctl

import (
	"slices"

	"surety/backend/prism"
)

// IsBestCase reports whether a condition, or a part of it, is met as soon as some
// way to choose gives a good enough value, as with Pmax>=0.9 or multi(...).
// A bare bound such as P>=0.9 must hold however the choices are made.
func (p *Property) IsBestCase() bool { return isBestCase(p.root, true, map[polarised]bool{}) }

// polarised is a formula, and the truth value that helps the whole to hold.
type polarised struct {
	of     formula
	wanted bool
}

func isBestCase(f formula, wanted bool, seen map[polarised]bool) bool {
	if seen[polarised{f, wanted}] {
		return false
	}
	seen[polarised{f, wanted}] = true
	if all, isFilter := f.(*filter); isFilter {
		return isBestCase(all.of, wanted, seen)
	}
	if compared, ok := comparisonOf(f); ok {
		favourable := prism.Maximum
		if isUpperBound(compared.relation) == wanted {
			favourable = prism.Minimum
		}
		m, isMeasure := compared.subject.(*measure)
		return isMeasure && m.optimum == favourable
	}
	switch f := f.(type) {
	case *multiple:
		return wanted
	case *operation:
		if !slices.Contains([]prism.Op{prism.OpNot, prism.OpAnd, prism.OpOr, prism.OpImplies}, f.op) {
			return false
		}
		for i, arg := range f.args {
			negated := f.op == prism.OpNot || f.op == prism.OpImplies && i < len(f.args)-1
			if isBestCase(arg, wanted != negated, seen) {
				return true
			}
		}
	}
	return false
}
