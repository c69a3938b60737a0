package prism

import (
	"math"
	"math/big"

	"surety/backend/diag"
)

// In doubles log(9,3) is a hair above 2 and pow(8,1/3) a hair below, so ceil and
// floor would be off by one. A result that is nearly whole is therefore tested
// by multiplying out, and replaced only if the whole number is the exact result.

const (
	// nearlyWhole is far above the error of log and pow, relative to their result.
	nearlyWhole = 1e-12
	// sameNumber is the relative difference that the tails of the operands can explain.
	sameNumber = 1e-24
	// maxRoot and maxPower bound an exponent's denominator and numerator.
	maxRoot, maxPower = 1000, 100_000
	powerBits         = 256
)

func isNearlyWhole(z float64) bool { return math.Abs(z-math.Round(z)) <= nearlyWhole*math.Abs(z) }

// wholeIfExact corrects z, the result of an operator on x and y.
func wholeIfExact(op Op, x, y, z precise) precise {
	whole := precise{num: math.Round(z.num)}
	if op != OpLog && op != OpPow || z == whole || !isNearlyWhole(z.num) || math.IsInf(x.num, 0) || math.IsInf(y.num, 0) {
		return z
	}
	if op == OpLog && samePower(y, whole.num, x, 1) {
		return whole
	}
	// A power near 1 is the chance that no rare event occurs, and its tail matters.
	if op == OpPow && whole.num != 1 {
		if above, below, isFraction := y.fraction(); isFraction && samePower(x, above, whole, below) {
			return whole
		}
	}
	return z
}

// fraction finds the smallest denominator that makes x whole.
func (x precise) fraction() (above, below float64, found bool) {
	for below = 1; below <= maxRoot; below++ {
		above = math.Round(x.num * below)
		if math.Abs(math.FMA(x.num, below, -above)+x.tail*below) <= sameNumber*math.Abs(above) {
			return above, below, true
		}
	}
	return 0, 0, false
}

// samePower reports whether x^m is y^n, for whole m and n.
func samePower(x precise, m float64, y precise, n float64) bool {
	if max(math.Abs(m), math.Abs(n)) > maxPower || x.num == 0 || y.num == 0 {
		return false
	}
	ratio := new(big.Float).Quo(x.power(int(m)), y.power(int(n)))
	difference, _ := ratio.Sub(ratio, big.NewFloat(1)).Float64()
	return math.Abs(difference) <= sameNumber
}

func (x precise) power(exponent int) *big.Float {
	number := func(value float64) *big.Float { return new(big.Float).SetPrec(powerBits).SetFloat64(value) }
	base, result := number(x.num), number(1)
	base.Add(base, number(x.tail))
	if exponent < 0 {
		base, exponent = base.Quo(number(1), base), -exponent
	}
	for ; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			result.Mul(result, base)
		}
		base.Mul(base, base)
	}
	return result
}

// InEdition1 is the file as the first release read it: log and pow keep their
// rounding errors. It serves to verify that release's evidence packs.
func (f *ModelFile) InEdition1() *ModelFile {
	earlier := *f
	earlier.edition1 = true
	return &earlier
}

// Corrected resolves a model of edition 1 again, as its file is read today.
func (m *Model) Corrected() (*Model, error) {
	file := *m.File
	file.edition1 = false
	return Resolve(&file, m.given)
}

// residue is a few times the spacing of doubles near 1. A difference of
// probabilities below it is what rounding has left.
const residue = 1e-15

// warnOfResidue names a branch such as 1-a-b, where a script printed a as
// 0.19999999999999996 and b is 0.8. Doubles make it 0, and exact arithmetic does not.
func (r *modelResolver) warnOfResidue(source Expr, probability *Term) {
	if probability.Op == OpConst && probability.Num > 0 && probability.Num < residue && r.subtracts(source, map[*symbol]bool{}) {
		r.warnings.Add(diag.Warningf(source.Where(), "the branch %.60s has the probability %.2g, which looks like what rounding has left of 0", Format(source), probability.Num).
			WithHint("Surety keeps such a branch, where PRISM may lose it; if it should not exist, write numbers that add up to 1 exactly"))
	}
}

// subtracts reports whether the expression, or a definition that it names, has a subtraction.
func (r *resolver) subtracts(e Expr, seen map[*symbol]bool) (found bool) {
	Walk(e, func(e Expr) bool {
		switch e := e.(type) {
		case *BinaryExpr:
			found = found || e.Op == OpSub
		case *Ident:
			if s := r.plain[e.Name]; s != nil && !seen[s] {
				seen[s] = true
				found = found || r.subtracts(s.body, seen) || s.constant != nil && r.subtracts(s.constant.Value, seen)
			}
		}
		return !found
	})
	return found
}
