package audit

import (
	"cmp"
	"math/big"
)

// Guards compute with exact fractions. These limits keep a power of a power from
// filling the memory.
const maxExponent, maxFractionBits = 1024, 4096

// maxSmall bounds the integers whose sums cannot overflow.
const maxSmall = 1 << 62

const errHugeNumber = limitError("a guard computes with numbers of thousands of bits")

// undefinedError says why an expression has no value.
type undefinedError string

func (e undefinedError) Error() string { return string(e) }

func (e *expr) holds(row []int64) (bool, error) {
	switch {
	case e.op == "&", e.op == "|":
		decisive := e.op == "|"
		for _, arg := range e.args {
			if holds, err := arg.holds(row); err != nil || holds == decisive {
				return decisive, err
			}
		}
		return !decisive, nil
	case e.op == "!":
		holds, err := e.args[0].holds(row)
		return !holds, err
	case e.op == "<=>":
		a, aError := e.args[0].holds(row)
		b, bError := e.args[1].holds(row)
		return a == b, cmp.Or(aError, bError)
	case e.op == opVariable:
		return row[e.variable] != 0, nil
	case e.isComparison():
		order, err := e.order(row)
		return order < 0 && (e.op == "<" || e.op == "<=" || e.op == "!=") ||
			order == 0 && (e.op == "=" || e.op == "<=" || e.op == ">=") ||
			order > 0 && (e.op == ">" || e.op == ">=" || e.op == "!="), err
	}
	value, err := e.eval(row)
	return err == nil && value.Sign() != 0, err
}

// small evaluates a sum without fractions, which is quicker. It fails for any
// other formula, and where it might overflow.
func (e *expr) small(row []int64) (value int64, ok bool) {
	switch {
	case !e.isSum:
		return 0, false
	case e.op == opVariable:
		return row[e.variable], true
	case e.op == opNumber:
		return e.value.Num().Int64(), true
	case e.op == opChoose:
		holds, err := e.args[0].holds(row)
		value, ok = e.args[2-truth(holds)].small(row)
		return value, ok && err == nil
	}
	a, isSmall := e.args[0].small(row)
	b, isSmallToo := e.args[1].small(row)
	ok = isSmall && isSmallToo && max(a, b) < maxSmall && min(a, b) > -maxSmall
	switch e.op {
	case "+":
		return a + b, ok
	case "-":
		return a - b, ok
	case "min":
		return min(a, b), ok
	}
	return max(a, b), ok
}

// order compares the two sides.
func (e *expr) order(row []int64) (int, error) {
	left, right := e.args[0], e.args[1]
	if left.isSum && right.isSum {
		a, isSmall := left.small(row)
		if b, isSmallToo := right.small(row); isSmall && isSmallToo {
			return cmp.Compare(a, b), nil
		}
	}
	a, aError := left.eval(row)
	b, bError := right.eval(row)
	if err := cmp.Or(aError, bError); err != nil {
		return 0, err
	}
	return a.Cmp(b), nil
}

func truth(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

func (e *expr) eval(row []int64) (*big.Rat, error) {
	switch {
	case e.op == opNumber:
		return e.value, nil
	case e.op == opVariable:
		return big.NewRat(row[e.variable], 1), nil
	case e.isLogical(), e.isComparison():
		holds, err := e.holds(row)
		return big.NewRat(truth(holds), 1), err
	case e.op == opChoose:
		holds, err := e.args[0].holds(row)
		if err != nil {
			return nil, err
		}
		return e.args[2-truth(holds)].eval(row)
	}
	value, err := e.args[0].eval(row)
	if err != nil {
		return nil, err
	}
	if e.op == "floor" {
		return new(big.Rat).SetInt(new(big.Int).Div(value.Num(), value.Denom())), nil
	}
	right, err := e.args[1].eval(row)
	if err != nil {
		return nil, err
	}
	if value, err = combine(e.op, value, right); err == nil && value.Num().BitLen()+value.Denom().BitLen() > maxFractionBits {
		return nil, errHugeNumber
	}
	return value, err
}

// integer evaluates an update.
func (e *expr) integer(row []int64) (int64, error) {
	if value, isSmall := e.small(row); isSmall {
		return value, nil
	}
	value, err := e.eval(row)
	if err != nil {
		return 0, err
	}
	if !value.IsInt() || !value.Num().IsInt64() {
		return 0, undefinedError("its value is no integer of 64 bits")
	}
	return value.Num().Int64(), nil
}

func combine(op string, a, b *big.Rat) (*big.Rat, error) {
	result := new(big.Rat)
	switch op {
	case "+":
		return result.Add(a, b), nil
	case "-":
		return result.Sub(a, b), nil
	case "*":
		return result.Mul(a, b), nil
	case "/":
		if b.Sign() == 0 {
			return nil, undefinedError("it divides by zero")
		}
		return result.Quo(a, b), nil
	case "mod":
		if !a.IsInt() || !b.IsInt() || b.Sign() <= 0 {
			return nil, undefinedError("mod needs integers and a positive modulus")
		}
		return result.SetInt(new(big.Int).Mod(a.Num(), b.Num())), nil
	case "log":
		return nil, undefinedError("a logarithm has no exact value")
	case "pow":
		if !isExponent(b) {
			return nil, undefinedError("an exponent must be a small integer and not negative")
		}
		return result.SetFrac(new(big.Int).Exp(a.Num(), b.Num(), nil), new(big.Int).Exp(a.Denom(), b.Num(), nil)), nil
	}
	if (a.Cmp(b) < 0) == (op == "min") {
		return a, nil
	}
	return b, nil
}

func isExponent(value *big.Rat) bool {
	return value.IsInt() && value.Sign() >= 0 && value.Cmp(big.NewRat(maxExponent, 1)) <= 0
}

// isLogical reports whether e joins truth values.
func (e *expr) isLogical() bool {
	return e.op == "&" || e.op == "|" || e.op == "!" || e.op == "<=>"
}

func (e *expr) isComparison() bool {
	return e.op == "=" || e.op == "!=" || e.op == "<" || e.op == "<=" || e.op == ">" || e.op == ">="
}
