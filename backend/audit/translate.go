package audit

import (
	"math/big"
	"slices"
)

const errNotConstant = limitError("a guard has a divisor, modulus or exponent that is not a suitable constant")

// fraction is a number that depends on the inputs, over a positive constant.
type fraction struct{ above, below integer }

func whole(n integer) fraction { return fraction{n, constant(1)} }

// admitted is the set of inputs on which the guard holds.
func (s *space) admitted(guard *expr) set { return s.and(s.domain, s.condition(guard)) }

func (s *space) condition(e *expr) set {
	switch {
	case e.op == "!":
		return s.not(s.condition(e.args[0]))
	case e.op == "<=>":
		return s.not(s.xor(s.condition(e.args[0]), s.condition(e.args[1])))
	case e.op == "&", e.op == "|":
		return s.chain(e.op, e.args)
	case e.isComparison():
		a, b, _ := s.align(s.number(e.args[0]), s.number(e.args[1]))
		return s.compare(e.op, a, b)
	}
	return s.compare("!=", s.number(e).above, constant(0))
}

// chain joins by halves, which leaves fewer nodes behind than one by one.
func (s *space) chain(op string, parts []*expr) set {
	if len(parts) == 1 {
		return s.condition(parts[0])
	}
	a, b := s.chain(op, parts[:len(parts)/2]), s.chain(op, parts[len(parts)/2:])
	if op == "&" {
		return s.and(a, b)
	}
	return s.or(a, b)
}

// align brings two fractions over one denominator.
func (s *space) align(a, b fraction) (x, y, below integer) {
	if slices.Equal(a.below, b.below) {
		return a.above, b.above, a.below
	}
	return s.product(a.above, b.below), s.product(b.above, a.below), s.product(a.below, b.below)
}

func (s *space) number(e *expr) fraction {
	switch {
	case s.err != nil:
		return whole(constant(0))
	case e.op == opNumber:
		return exact(e.value)
	case e.op == opInput:
		return whole(s.values[e.input])
	case e.isLogical(), e.isComparison():
		return whole(integer{s.condition(e), none})
	case e.op == opChoose:
		then, otherwise, below := s.align(s.number(e.args[1]), s.number(e.args[2]))
		return fraction{s.pick(s.condition(e.args[0]), then, otherwise), below}
	}
	value := s.number(e.args[0])
	switch e.op {
	case "floor":
		quotient, _ := s.divide(value.above, value.below)
		return whole(quotient)
	case "/", "mod", "pow":
		return s.withConstant(e.op, value, e.args[1])
	}
	for _, arg := range e.args[1:] {
		value = s.arithmetic(e.op, value, s.number(arg))
	}
	return value
}

func exact(value *big.Rat) fraction {
	return fraction{wideConstant(value.Num()), wideConstant(value.Denom())}
}

func (s *space) arithmetic(op string, a, b fraction) fraction {
	if op == "*" {
		return fraction{s.product(a.above, b.above), s.product(a.below, b.below)}
	}
	x, y, below := s.align(a, b)
	switch op {
	case "+":
		return fraction{s.sum(x, y, none), below}
	case "-":
		return fraction{s.difference(x, y), below}
	case "min":
		return fraction{s.pick(s.less(x, y), x, y), below}
	}
	return fraction{s.pick(s.less(x, y), y, x), below}
}

func (s *space) withConstant(op string, a fraction, operand *expr) fraction {
	if len(operand.inputsUsed()) == 0 {
		switch b, err := operand.eval(nil); {
		case err != nil:
		case op == "/" && b.Sign() != 0:
			return s.arithmetic("*", a, exact(new(big.Rat).Inv(b)))
		case op == "mod" && b.IsInt() && b.Sign() > 0:
			_, rest := s.divide(a.above, s.product(a.below, wideConstant(b.Num())))
			return fraction{rest, a.below}
		case op == "pow" && isExponent(b):
			power := whole(constant(1))
			for range b.Num().Int64() {
				power = s.arithmetic("*", power, a)
			}
			return power
		}
	}
	s.fail(errNotConstant)
	return a
}
