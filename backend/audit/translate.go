package audit

import (
	"math/big"
	"slices"

	"surety/backend/audit/internal/diagram"
)

// maxDivisors bounds the values of a divisor, modulus or exponent that are tried one by one.
const maxDivisors = 1 << 12

const errDivisor = limitError("a guard has a logarithm, or a divisor, modulus or exponent that takes too many values or one without a result")

// translator turns formulas into sets and quantities of a space. Some variables
// may be fixed to values, and must be if the space lacks them.
type translator struct {
	*space
	fixed []bool
	// row holds the values of the fixed variables. It may change between calls.
	row []int64
	// These keep what does not depend on row.
	conditions map[*expr]set
	quantities map[*expr]quantity
	// doubles lets it evaluate what has no exact value, and tables keeps the results.
	doubles bool
	tables  map[tableKey]diagram.Function
}

func (s *space) translator(fixed []bool) *translator {
	return &translator{space: s, fixed: fixed, row: make([]int64, len(fixed)), conditions: map[*expr]set{}, quantities: map[*expr]quantity{}}
}

// modelTranslator also reads what only a model's commands may hold. Fixed must cover all variables.
func (s *space) modelTranslator(fixed []bool) *translator {
	t := s.translator(fixed)
	t.doubles, t.tables = true, map[tableKey]diagram.Function{}
	return t
}

// dependence says which kinds of variable a formula reads.
func (t *translator) dependence(e *expr) (onFixed, onFree bool) {
	for _, variable := range e.reads {
		if variable < len(t.fixed) && t.fixed[variable] {
			onFixed = true
		} else {
			onFree = true
		}
	}
	return onFixed, onFree
}

// admitted is the set of rows in range on which the guard holds.
func (t *translator) admitted(guard *expr) set { return t.And(t.domain, t.condition(guard)) }

func (t *translator) condition(e *expr) set {
	onFixed, onFree := t.dependence(e)
	if !onFree && !t.mayTabulate(e) {
		holds, err := e.holds(t.row)
		if err != nil {
			t.Fail(errDivisor)
		}
		return diagram.Constant(truth(holds))
	}
	if onFixed {
		return t.openCondition(e)
	}
	result, known := t.conditions[e]
	if !known {
		result = t.openCondition(e)
		t.conditions[e] = result
	}
	return result
}

func (t *translator) openCondition(e *expr) set {
	switch {
	case t.Err() != nil:
		return none
	case e.op == "!":
		return t.Not(t.condition(e.args[0]))
	case e.op == "<=>":
		return t.Zero(t.Difference(t.condition(e.args[0]), t.condition(e.args[1])))
	case e.op == "&":
		if first := t.condition(e.args[0]); first != none {
			return t.And(first, t.condition(e.args[1]))
		}
		return none
	case e.op == "|":
		if first := t.condition(e.args[0]); first != all {
			return t.Or(first, t.condition(e.args[1]))
		}
		return all
	case !e.isComparison():
		return t.Not(t.equal(t.quantity(e), constant(0)))
	}
	if table, done := t.tabulated(e); done {
		return table
	}
	a, b := t.quantity(e.args[0]), t.quantity(e.args[1])
	switch e.op {
	case "=":
		return t.equal(a, b)
	case "!=":
		return t.Not(t.equal(a, b))
	case "<":
		return t.less(a, b)
	case ">":
		return t.less(b, a)
	case "<=":
		return t.Not(t.less(b, a))
	}
	return t.Not(t.less(a, b))
}

func (t *translator) quantity(e *expr) quantity {
	onFixed, _ := t.dependence(e)
	if onFixed {
		return t.openQuantity(e)
	}
	result, known := t.quantities[e]
	if !known {
		result = t.openQuantity(e)
		t.quantities[e] = result
	}
	return result
}

func (t *translator) openQuantity(e *expr) quantity {
	switch _, onFree := t.dependence(e); {
	case t.Err() != nil:
		return constant(0)
	case e.op == opVariable && onFree:
		return whole(t.values[e.variable])
	case e.op == opVariable:
		return constant(t.row[e.variable])
	case e.isLogical(), e.isComparison():
		return whole(t.condition(e))
	case e.op == opChoose:
		return t.branches(e, t.quantity)
	case e.op == opNumber, !onFree && !t.mayTabulate(e):
		return t.exact(e.eval(t.row))
	case e.op == "floor", e.op == "mod":
		if table, done := t.tabulated(e); done {
			return whole(table)
		}
	}
	var result quantity
	first := t.quantity(e.args[0])
	if e.op == "floor" {
		for _, p := range first {
			result = t.with(result, piece{p.where, t.Quotient(p.above, p.below), 1})
		}
		return result
	}
	second := t.quantity(e.args[1])
	switch e.op {
	case "min":
		return t.pick(t.less(first, second), first, second)
	case "max":
		return t.pick(t.less(first, second), second, first)
	case "/", "mod", "pow":
		second = t.byValue(second)
	}
	t.pairs(first, second, func(where set, x, y piece) {
		above, below := t.arithmetic(e.op, x, y)
		result = t.with(result, piece{where, above, below})
	})
	return result
}

// branches translates a ?: and skips a branch that is never taken, which need have no value.
func (t *translator) branches(e *expr, translate func(*expr) quantity) quantity {
	condition := t.condition(e.args[0])
	if holds, decided := condition.Constant(); decided {
		return translate(e.args[2-holds])
	}
	return t.pick(condition, translate(e.args[1]), translate(e.args[2]))
}

func (t *translator) exact(value *big.Rat, err error) quantity {
	switch {
	case err != nil:
		t.Fail(errDivisor)
	case !value.Num().IsInt64() || !value.Denom().IsInt64():
		t.Fail(diagram.ErrOverflow)
	default:
		return quantity{{all, diagram.Constant(value.Num().Int64()), value.Denom().Int64()}}
	}
	return constant(0)
}

// byValue splits a quantity into constant pieces. Codes out of range get the value 1.
func (t *translator) byValue(q quantity) (split quantity) {
	if !slices.ContainsFunc(q, func(p piece) bool { _, isConstant := p.above.Constant(); return !isConstant }) {
		return q
	}
	for _, p := range q {
		least, most := t.Bounds(p.above)
		if most-least > maxDivisors {
			t.Fail(errDivisor)
		}
		for value := least; value <= most && t.Err() == nil; value++ {
			where := t.And(t.And(t.domain, p.where), t.Zero(t.Difference(p.above, diagram.Constant(value))))
			split = t.with(split, piece{where, diagram.Constant(value), p.below})
		}
	}
	return t.with(split, piece{t.Not(t.domain), diagram.Constant(1), 1})
}

// arithmetic needs a constant y for /, mod and pow.
func (t *translator) arithmetic(op string, x, y piece) (above diagram.Function, below int64) {
	operand, _ := y.above.Constant()
	isWhole := operand%y.below == 0
	switch {
	case op == "+", op == "-":
		a, b, below := t.align(x, y)
		if op == "+" {
			return t.Sum(a, b), below
		}
		return t.Difference(a, b), below
	case op == "*":
		return t.Product(x.above, y.above), t.Times(x.below, y.below)
	case op == "/" && operand > 0:
		return t.Product(x.above, diagram.Constant(y.below)), t.Times(x.below, operand)
	case op == "/" && operand < 0:
		return t.Product(x.above, diagram.Constant(-y.below)), t.Times(x.below, -operand)
	case op == "mod" && isWhole && operand > 0:
		modulus := t.Times(x.below, operand/y.below)
		return t.Difference(x.above, t.Product(t.Quotient(x.above, modulus), diagram.Constant(modulus))), x.below
	case op == "pow" && isWhole && operand >= 0 && operand/y.below <= maxExponent:
		above, below = diagram.Constant(1), 1
		for range operand / y.below {
			above, below = t.Product(above, x.above), t.Times(below, x.below)
		}
		return above, below
	}
	t.Fail(errDivisor)
	return x.above, 1
}
