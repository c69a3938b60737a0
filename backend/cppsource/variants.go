package cppsource

import (
	"maps"
	"slices"
)

// maxOtherValues is how many wrong values stand for all of a large enumeration.
const maxOtherValues = 6

// Variant is a near miss: Replacement, spelt Text, in place of Expr.
type Variant struct {
	Expr, Replacement *Expr
	Text              string
}

// Variants lists the near misses of a comparison: each other operator, and
// other values for its constant. Anything else has none.
func (p *Program) Variants(e *Expr) []Variant {
	if e.Kind != Comparison {
		return nil
	}
	var variants []Variant
	for _, spelling := range slices.Sorted(maps.Keys(Comparisons)) {
		if other := *e; Comparisons[spelling] != e.Op {
			other.Op = Comparisons[spelling]
			variants = append(variants, Variant{e, &other, e.Args[0].Outer.Text() + " " + spelling + " " + e.Args[1].Outer.Text()})
		}
	}
	for side, constant := range e.Args {
		if constant.Kind != Constant {
			continue
		}
		low, high := constant.Value, constant.Value
		if compared := e.Args[1-side]; compared.Kind == Input {
			low, high = p.Source.Inputs[compared.Value].Min, p.Source.Inputs[compared.Value].Max
		}
		variants = append(variants, OtherValues(constant, low, high)...)
	}
	return variants
}

// OtherValues lists wrong values for a constant: the other truth value, other
// enumerators, or an integer's neighbours from low to high.
func OtherValues(constant *Expr, low, high int64) []Variant {
	var values []int64
	switch enumerators := constant.Type.Enumerators; {
	case constant.Type.IsBool():
		values = []int64{1 - constant.Value}
	case len(enumerators) > 0:
		// A large enumeration gives its first value and those around the right one.
		at := max(0, slices.IndexFunc(enumerators, func(e Enumerator) bool { return e.Value == constant.Value }))
		first := max(1, min(at-maxOtherValues/2, len(enumerators)-maxOtherValues))
		for _, enumerator := range slices.Concat(enumerators[:1], enumerators[first:min(first+maxOtherValues, len(enumerators))]) {
			values = append(values, enumerator.Value)
		}
	default:
		values = slices.DeleteFunc([]int64{constant.Value - 1, constant.Value + 1}, func(v int64) bool { return v < low || v > high })
	}
	var variants []Variant
	for _, value := range values {
		if other := *constant; value != constant.Value {
			other.Value = value
			variants = append(variants, Variant{constant, &other, constant.Type.Spell(value)})
		}
	}
	return variants
}
