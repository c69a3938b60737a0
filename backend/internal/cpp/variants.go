package cpp

import (
	"fmt"
	"slices"
)

// maxOtherValues is how many wrong values stand for all of a large enumeration.
const maxOtherValues = 6

// Variant is a near miss: Replacement, spelt Text, in place of Expr.
type Variant struct {
	Expr, Replacement *Expr
	Text              string
}

// OtherOperators lists a comparison with each other sign, or arithmetic with one other sign.
func OtherOperators(e *Expr) (variants []Variant) {
	signs := Comparisons
	if e.Kind == Arithmetic {
		// Each binds as the right one does, so that the text needs no brackets.
		signs = []string{map[string]string{"+": "-", "-": "+", "*": "*", "/": "*", "%": "/"}[e.Op]}
	}
	for _, sign := range signs {
		if other := *e; sign != e.Op && e.Sign.File != nil {
			other.Op = sign
			variants = append(variants, Variant{e, &other, e.Args[0].Outer.Text() + " " + sign + " " + e.Args[1].Outer.Text()})
		}
	}
	return variants
}

// OtherValues lists wrong values for a constant: the other truth value, other
// enumerators, or an integer's neighbours that the type within can hold.
func OtherValues(constant *Expr, within *Type) (variants []Variant) {
	add := func(value int64, text string) {
		if other := *constant; value != constant.Value {
			other.Value = value
			variants = append(variants, Variant{constant, &other, text})
		}
	}
	switch of := constant.Type; {
	case of.IsBool():
		add(1-constant.Value, of.Spell(1-constant.Value))
	case of.IsEnum:
		// A large enumeration gives its first value and those around the right one.
		all := of.Enumerators
		first := max(1, min(of.positions[constant.Value]-maxOtherValues/2, len(all)-maxOtherValues))
		for _, enumerator := range slices.Concat(all[:1], all[first:min(first+maxOtherValues, len(all))]) {
			add(enumerator.Value, of.Name+"::"+enumerator.Name)
		}
	default:
		for _, value := range []int64{constant.Value - 1, constant.Value + 1} {
			if wrap(value, within) == value && wrap(value, of) == value {
				add(value, spellInteger(value, of))
			}
		}
	}
	return variants
}

func spellInteger(value int64, of *Type) string {
	text := fmt.Sprint(value) + map[*Type]string{uintType: "u", int64Type: "LL"}[of]
	if value < 0 {
		return "(" + text + ")"
	}
	return text
}

// Negated is a condition with a ! before it.
func Negated(e *Expr) Variant {
	// The copy keeps the change from applying to its own replacement.
	return Variant{e, &Expr{Kind: Not, Type: boolType, Args: []*Expr{new(*e)}}, "!(" + e.At.Text() + ")"}
}
