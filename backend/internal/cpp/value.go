package cpp

import (
	"math"
	"math/big"
	"slices"

	"surety/backend/internal/bdd"
)

// Value is a number that is fixed, or that depends on the inputs.
type Value struct {
	Fixed int64
	// varying is nil for a fixed value. Equal computations share one, so that it can key a cache.
	varying *bdd.Vector
}

func fixed(value int64) Value { return Value{Fixed: value} }

func valueOf(v bdd.Vector) Value {
	if value, isFixed := v.Fixed(); isFixed {
		return fixed(value)
	}
	return Value{varying: &v}
}

func (v Value) vector() bdd.Vector {
	if v.varying != nil {
		return *v.varying
	}
	return bdd.Constant(v.Fixed)
}

func truth(holds bool) bdd.Set {
	if holds {
		return bdd.All
	}
	return bdd.None
}

// wrap converts a number to a scalar type, as C++ does.
func wrap(value int64, to *Type) int64 {
	switch spare := 64 - to.Bits; {
	case to.IsBool():
		return int64(truth(value != 0))
	case to.Signed:
		return value << spare >> spare
	default:
		return int64(uint64(value) << spare >> spare)
	}
}

func wrapVector(v bdd.Vector, to *Type) (wrapped bdd.Vector, unchanged bool) {
	if to.Signed && len(v) <= to.Bits || !to.Signed && len(v) <= to.Bits+1 && v[len(v)-1] == bdd.None {
		return v, true
	}
	for i := range to.Bits {
		wrapped = append(wrapped, v[min(i, len(v)-1)])
	}
	if !to.Signed {
		wrapped = append(wrapped, bdd.None)
	}
	return wrapped, false
}

// operation keys the caches of a machine.
type operation struct {
	op   string
	x, y Value
	of   *Type
	when bdd.Set
}

// computed is the result of an operation, and the inputs on which it overflows.
type computed struct {
	Value
	overflows bdd.Set
}

func (m *machine) convert(v Value, to *Type) Value {
	switch {
	case v.varying == nil:
		return fixed(wrap(v.Fixed, to))
	case to.IsBool():
		return m.pick(m.compare("!=", v, fixed(0)), fixed(1), fixed(0))
	}
	wrapped, unchanged := wrapVector(*v.varying, to)
	if unchanged {
		return v
	}
	return m.cached(operation{op: "as", x: v, of: to}, func() computed { return computed{Value: valueOf(wrapped)} }).Value
}

// narrowed drops the bits that are the same for all inputs that the machine still follows.
func (m *machine) narrowed(v Value) Value {
	if v.varying == nil {
		return v
	}
	return m.cached(operation{op: "narrowed", x: v, when: m.inputs}, func() computed {
		bits := slices.Clone(*v.varying)
		for i, bit := range bits {
			if holding := m.And(bit, m.inputs); holding == bdd.None || holding == m.inputs {
				bits[i] = truth(holding != bdd.None)
			}
		}
		return computed{Value: valueOf(m.Add(bits, bdd.Constant(0)))}
	}).Value
}

func (m *machine) cached(key operation, compute func() computed) computed {
	result, known := m.results[key]
	if !known {
		result = compute()
		m.results[key] = result
	}
	return result
}

func (m *machine) pick(condition bdd.Set, then, otherwise Value) Value {
	switch {
	case condition == bdd.All || then == otherwise:
		return then
	case condition == bdd.None:
		return otherwise
	}
	return m.cached(operation{op: "?", x: then, y: otherwise, when: condition}, func() computed {
		return computed{Value: valueOf(m.Pick(condition, then.vector(), otherwise.vector()))}
	}).Value
}

func (m *machine) compare(op string, x, y Value) bdd.Set {
	var less, equal bdd.Set
	if x.varying == nil && y.varying == nil {
		less, equal = truth(x.Fixed < y.Fixed), truth(x.Fixed == y.Fixed)
	} else {
		key := operation{x: x, y: y}
		order, known := m.orders[key]
		if !known {
			order = [2]bdd.Set{m.Less(x.vector(), y.vector()), m.Equal(x.vector(), y.vector())}
			m.orders[key] = order
		}
		less, equal = order[0], order[1]
	}
	switch op {
	case "==":
		return equal
	case "!=":
		return m.Not(equal)
	case "<":
		return less
	case ">=":
		return m.Not(less)
	case "<=":
		return m.Or(less, equal)
	}
	return m.Not(m.Or(less, equal))
}

// arithmetic takes operands of the result's type. A divisor must be a positive constant.
func (m *machine) arithmetic(op string, x, y Value, of *Type) computed {
	if (op == "/" || op == "%") && (y.varying != nil || y.Fixed <= 0) {
		return computed{overflows: bdd.All}
	}
	if x.varying == nil && y.varying == nil {
		exact, fits := computeFixed(op, x.Fixed, y.Fixed)
		wrapped := wrap(exact, of)
		return computed{fixed(wrapped), truth(of.Signed && (!fits || wrapped != exact))}
	}
	return m.cached(operation{op: op, x: x, y: y, of: of}, func() computed {
		exact := m.computeVarying(op, x.vector(), y.vector())
		wrapped, unchanged := wrapVector(exact, of)
		if unchanged || !of.Signed {
			return computed{Value: valueOf(wrapped)}
		}
		return computed{valueOf(wrapped), m.Not(m.Equal(exact, wrapped))}
	})
}

// computeFixed returns the low 64 bits of the result, and whether those are all of it.
func computeFixed(op string, x, y int64) (result int64, fits bool) {
	switch op {
	case "+":
		return x + y, (x+y > x) == (y > 0)
	case "-":
		return x - y, (x-y < x) == (y > 0)
	case "/":
		return x / y, true
	case "%":
		return x % y, true
	}
	small := max(x, y) <= math.MaxInt32 && min(x, y) >= math.MinInt32
	return x * y, small || new(big.Int).Mul(big.NewInt(x), big.NewInt(y)).IsInt64()
}

func (m *machine) computeVarying(op string, x, y bdd.Vector) bdd.Vector {
	switch op {
	case "+":
		return m.Add(x, y)
	case "-":
		return m.Subtract(x, y)
	case "*":
		return m.Multiply(x, y)
	}
	// C++ rounds a quotient towards zero, and Divide rounds it down.
	quotient, remainder := m.Divide(x, y)
	roundedAway := m.Without(x[len(x)-1], m.Equal(remainder, bdd.Constant(0)))
	if op == "/" {
		return m.Pick(roundedAway, m.Add(quotient, bdd.Constant(1)), quotient)
	}
	return m.Pick(roundedAway, m.Subtract(remainder, y), remainder)
}
