package sfsm

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"

	"surety/backend/diag"
	"surety/backend/internal/bdd"
	"surety/backend/prism"
)

// maxExponent bounds pow, whose result grows with it.
const maxExponent = 64

// number is an exact fraction that depends on the inputs. The denominator is a
// positive constant, so that x/2>3 means what it does in PRISM.
type number struct{ numerator, denominator vector }

func whole(v vector) number { return number{v, bdd.Constant(1)} }

func (n number) fixedInteger() (int64, bool) {
	value, fixed := n.numerator.Fixed()
	return value, fixed && slices.Equal(n.denominator, bdd.Constant(1))
}

// translation turns one guard into the set of inputs that it admits.
type translation struct {
	*space
	// forced gives one condition a truth value, to find where it matters.
	forced      prism.Expr
	forcedValue inputSet
}

func refuse(hint, format string, args ...any) {
	bdd.Stop(diag.Errorf(diag.Span{}, format, args...).WithHint("%s", hint))
}

func isCondition(e prism.Expr) bool {
	switch e := e.(type) {
	case *prism.Literal:
		return e.Value.Type == prism.Bool
	case *prism.UnaryExpr:
		return e.Op == prism.OpNot
	case *prism.BinaryExpr:
		return !slices.Contains([]prism.Op{prism.OpAdd, prism.OpSub, prism.OpMul, prism.OpDiv, prism.OpPow}, e.Op)
	case *prism.CondExpr:
		return isCondition(e.Then)
	}
	return false
}

// comparisonsIn lists the outermost comparisons of numbers.
func comparisonsIn(guard prism.Expr) []*prism.BinaryExpr {
	var found []*prism.BinaryExpr
	prism.Walk(guard, func(e prism.Expr) bool {
		if binary, ok := e.(*prism.BinaryExpr); ok && isCondition(e) && !isCondition(binary.Y) {
			found = append(found, binary)
			return false
		}
		return true
	})
	return found
}

func (t translation) condition(e prism.Expr) inputSet {
	if e == t.forced {
		return t.forcedValue
	}
	if !isCondition(e) {
		t.number(e)
		refuse(fmt.Sprintf("compare it, as in %s=1", prism.Format(e)), "%s is a number where a condition is needed", prism.Format(e))
	}
	switch e := e.(type) {
	case *prism.Literal:
		return inputSet(e.Value.Num)
	case *prism.UnaryExpr:
		return t.Not(t.condition(e.X))
	case *prism.CondExpr:
		return t.Choose(t.condition(e.If), t.condition(e.Then), t.condition(e.Else))
	}
	binary := e.(*prism.BinaryExpr)
	switch binary.Op {
	case prism.OpAnd:
		return t.And(t.condition(binary.X), t.condition(binary.Y))
	case prism.OpOr:
		return t.Or(t.condition(binary.X), t.condition(binary.Y))
	case prism.OpImplies:
		return t.Or(t.Not(t.condition(binary.X)), t.condition(binary.Y))
	case prism.OpIff:
		return t.Not(t.Xor(t.condition(binary.X), t.condition(binary.Y)))
	}
	return t.comparison(binary)
}

func (t translation) comparison(e *prism.BinaryExpr) inputSet {
	if (e.Op == prism.OpEq || e.Op == prism.OpNotEq) && isCondition(e.X) && isCondition(e.Y) {
		differ := t.Xor(t.condition(e.X), t.condition(e.Y))
		if e.Op == prism.OpEq {
			return t.Not(differ)
		}
		return differ
	}
	x, y, _ := t.overOneDenominator(t.number(e.X), t.number(e.Y))
	return t.compare(x, e.Op, y)
}

func (s *space) compare(x vector, op prism.Op, y vector) inputSet {
	switch op {
	case prism.OpEq:
		return s.Equal(x, y)
	case prism.OpNotEq:
		return s.Not(s.Equal(x, y))
	case prism.OpLess:
		return s.Less(x, y)
	case prism.OpLessEq:
		return s.Not(s.Less(y, x))
	case prism.OpGreater:
		return s.Less(y, x)
	}
	return s.Not(s.Less(x, y))
}

func (t translation) overOneDenominator(a, b number) (x, y, denominator vector) {
	if slices.Equal(a.denominator, b.denominator) {
		return a.numerator, b.numerator, a.denominator
	}
	return t.Multiply(a.numerator, b.denominator), t.Multiply(b.numerator, a.denominator), t.Multiply(a.denominator, b.denominator)
}

func (t translation) number(e prism.Expr) number {
	if isCondition(e) {
		refuse("inputs are integers: write 1 for true and 0 for false", "%s is a condition where a number is needed", prism.Format(e))
	}
	switch e := e.(type) {
	case *prism.Literal:
		exact, ok := new(big.Rat).SetString(strconv.FormatFloat(e.Value.Num, 'g', -1, 64))
		if !ok || !exact.Num().IsInt64() || !exact.Denom().IsInt64() {
			refuse("use integers", "the number %s is too large or too fine for a guard", prism.Format(e))
		}
		return number{bdd.Constant(exact.Num().Int64()), bdd.Constant(exact.Denom().Int64())}
	case *prism.Ident:
		return t.input(e.Name)
	case *prism.UnaryExpr:
		x := t.number(e.X)
		return number{t.Subtract(bdd.Constant(0), x.numerator), x.denominator}
	case *prism.CondExpr:
		x, y, denominator := t.overOneDenominator(t.number(e.Then), t.number(e.Else))
		return number{t.Pick(t.condition(e.If), x, y), denominator}
	case *prism.BinaryExpr:
		return t.arithmetic(e.Op, t.number(e.X), t.number(e.Y))
	case *prism.CallExpr:
		return t.call(e)
	}
	refuse("a guard holds only inputs, numbers and operators", "%s cannot stand in a guard", prism.Format(e))
	return number{}
}

func (t translation) input(name string) number {
	if i, known := t.index[name]; known {
		return t.numbers[i]
	}
	problem := diag.Errorf(diag.Span{}, "%s is not an input", name).
		WithHint(`list it under "inputs"`).Suggesting(name, slices.Collect(maps.Keys(t.index)))
	for _, input := range t.inputs {
		for _, value := range slices.Sorted(maps.Keys(input.Names)) {
			if input.Names[value] == name {
				problem = problem.WithHint("guards take numbers, not value names: write %d", value)
			}
		}
	}
	bdd.Stop(problem)
	return number{}
}

func (t translation) arithmetic(op prism.Op, a, b number) number {
	switch op {
	case prism.OpMul:
		return number{t.Multiply(a.numerator, b.numerator), t.Multiply(a.denominator, b.denominator)}
	case prism.OpDiv:
		divisor, fixed := b.numerator.Fixed()
		if !fixed || divisor == 0 {
			refuse("multiply both sides of the comparison instead", "a guard can divide only by a constant other than 0")
		}
		if divisor < 0 {
			return t.arithmetic(prism.OpMul, a, number{t.Subtract(bdd.Constant(0), b.denominator), bdd.Constant(-divisor)})
		}
		return t.arithmetic(prism.OpMul, a, number{b.denominator, b.numerator})
	case prism.OpPow:
		exponent, fixed := b.fixedInteger()
		if !fixed || exponent < 0 || exponent > maxExponent {
			refuse("write the product out", "an exponent in a guard must be a constant from 0 to %d", maxExponent)
		}
		power := whole(bdd.Constant(1))
		for range exponent {
			power = t.arithmetic(prism.OpMul, power, a)
		}
		return power
	}
	x, y, denominator := t.overOneDenominator(a, b)
	if op == prism.OpAdd {
		return number{t.Add(x, y), denominator}
	}
	return number{t.Subtract(x, y), denominator}
}

func (t translation) call(e *prism.CallExpr) number {
	args := make([]number, len(e.Args))
	for i, arg := range e.Args {
		args[i] = t.number(arg)
	}
	switch {
	case (e.Name == "min" || e.Name == "max") && len(args) >= 2:
		best := args[0]
		for _, arg := range args[1:] {
			x, y, denominator := t.overOneDenominator(best, arg)
			if best = (number{t.Pick(t.Less(x, y), x, y), denominator}); e.Name == "max" {
				best.numerator = t.Pick(t.Less(x, y), y, x)
			}
		}
		return best
	case e.Name == "floor" && len(args) == 1:
		return t.floor(args[0])
	case e.Name == "ceil" && len(args) == 1:
		return t.floor(number{t.Add(args[0].numerator, t.Subtract(args[0].denominator, bdd.Constant(1))), args[0].denominator})
	case e.Name == "round" && len(args) == 1:
		return t.floor(t.arithmetic(prism.OpAdd, args[0], number{bdd.Constant(1), bdd.Constant(2)}))
	case e.Name == "pow" && len(args) == 2:
		return t.arithmetic(prism.OpPow, args[0], args[1])
	case e.Name == "mod" && len(args) == 2:
		if divisor, fixed := args[1].fixedInteger(); !fixed || divisor <= 0 || !slices.Equal(args[0].denominator, bdd.Constant(1)) {
			refuse("write it as mod(speed, 4)", "mod in a guard takes an integer and a positive constant")
		}
		_, remainder := t.Divide(args[0].numerator, args[1].numerator)
		return whole(remainder)
	}
	refuse("use min, max, floor, ceil, round, mod or pow", "%s with %d arguments cannot stand in a guard", e.Name, len(args))
	return number{}
}

func (t translation) floor(n number) number {
	quotient, _ := t.Divide(n.numerator, n.denominator)
	return whole(quotient)
}
