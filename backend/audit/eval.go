package audit

import (
	"errors"
	"math"
)

// exactLimit is where float64 stops holding every integer.
const exactLimit = 1 << 53

const errInexact = limitError("a guard computes with numbers of 2^53 or more, or divides by zero")

var errModulus = errors.New("mod needs integers and a positive modulus")

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (e *expr) holds(inputs []int64) (bool, error) {
	value, err := e.eval(inputs)
	return value != 0, err
}

func (e *expr) eval(inputs []int64) (float64, error) {
	value, err := e.compute(inputs)
	if err == nil && !(math.Abs(value) < exactLimit) {
		err = errInexact
	}
	return value, err
}

func (e *expr) compute(inputs []int64) (float64, error) {
	switch e.op {
	case opNumber:
		return e.value, nil
	case opInput:
		return float64(inputs[e.input]), nil
	case "&", "|":
		decisive := e.op == "|"
		for _, arg := range e.args {
			if holds, err := arg.holds(inputs); err != nil || holds == decisive {
				return truth(decisive), err
			}
		}
		return truth(!decisive), nil
	}
	value, err := e.args[0].eval(inputs)
	if err != nil {
		return 0, err
	}
	switch e.op {
	case opChoose:
		if value != 0 {
			return e.args[1].eval(inputs)
		}
		return e.args[2].eval(inputs)
	case "!":
		return truth(value == 0), nil
	case opNegate:
		return -value, nil
	case "floor":
		return math.Floor(value), nil
	case "ceil":
		return math.Ceil(value), nil
	case "round":
		return math.Floor(value + 0.5), nil
	}
	for _, arg := range e.args[1:] {
		right, err := arg.eval(inputs)
		if err != nil {
			return 0, err
		}
		if e.op == "mod" && (right <= 0 || !isInteger(right) || !isInteger(value)) {
			return 0, errModulus
		}
		value = combine(e.op, value, right)
	}
	return value, nil
}

func isInteger(value float64) bool { return value == math.Trunc(value) }

func combine(op string, a, b float64) float64 {
	switch op {
	case "=":
		return truth(a == b)
	case "!=":
		return truth(a != b)
	case "<":
		return truth(a < b)
	case "<=":
		return truth(a <= b)
	case ">":
		return truth(a > b)
	case ">=":
		return truth(a >= b)
	case "<=>":
		return truth((a != 0) == (b != 0))
	case "+":
		return a + b
	case "-":
		return a - b
	case "*":
		return a * b
	case "/":
		return a / b
	case "min":
		return min(a, b)
	case "max":
		return max(a, b)
	case "mod":
		return float64((int64(a)%int64(b) + int64(b)) % int64(b))
	case "^", "pow":
		return math.Pow(a, b)
	case "log":
		return math.Log(a) / math.Log(b)
	}
	return math.NaN()
}

// visit calls see on e and, where see says so, on its parts.
func (e *expr) visit(see func(*expr) (deeper bool)) {
	if see(e) {
		for _, arg := range e.args {
			arg.visit(see)
		}
	}
}

// isLogical reports whether e joins truth values.
func (e *expr) isLogical() bool {
	return e.op == "&" || e.op == "|" || e.op == "!" || e.op == "<=>"
}

func (e *expr) isComparison() bool {
	return e.op == "=" || e.op == "!=" || e.op == "<" || e.op == "<=" || e.op == ">" || e.op == ">="
}
