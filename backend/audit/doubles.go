package audit

import (
	"math"
	"slices"

	"surety/backend/audit/internal/diagram"
)

// A model's commands may use what has no exact value: a logarithm, a root, or a
// quotient whose divisor can be 0. Such a part is evaluated as the model's
// language does it, in doubles, at every point.

const (
	// maxPoints bounds the points of one part, at about a second.
	maxPoints = 1 << 22
	// maxDenominator is the largest denominator of a constant that counts as a fraction.
	maxDenominator = 1 << 30
	// noInteger stands for an integer without a value, and lies outside every range.
	noInteger = math.MaxInt32 + 1
	// roundingError is the relative distance within which a logarithm or a power counts as whole.
	roundingError = 1e-14
)

// double evaluates in doubles.
func (e *expr) double(row []int64) float64 {
	switch e.op {
	case opVariable:
		return float64(row[e.variable])
	case opNumber:
		return e.nearest
	case opChoose:
		return e.args[1+truth(e.args[0].double(row) == 0)].double(row)
	}
	x, y := e.args[0].double(row), 0.0
	if len(e.args) > 1 {
		y = e.args[1].double(row)
	}
	if e.isLogical() || e.isComparison() {
		return float64(truth(decide(e.op, x, y)))
	}
	return calculate(e.op, x, y)
}

func decide(op string, x, y float64) bool {
	switch op {
	case "!":
		return x == 0
	case "&":
		return x != 0 && y != 0
	case "|":
		return x != 0 || y != 0
	case "=", "<=>":
		return x == y
	case "!=":
		return x != y
	case "<":
		return x < y
	case "<=":
		return x <= y
	case ">":
		return x > y
	}
	return x >= y
}

func calculate(op string, x, y float64) float64 {
	switch op {
	case "+":
		return x + y
	case "-":
		return x - y
	case "*":
		return x * y
	case "/":
		return x / y
	case "min":
		return min(x, y)
	case "max":
		return max(x, y)
	case "floor":
		return asInteger(math.Floor(x))
	case "mod":
		if y < 1 {
			return noInteger
		}
		return math.Mod(math.Mod(x, y)+y, y)
	}
	result := math.Pow(x, y)
	if op == "log" {
		result = math.Log(x) / math.Log(y)
	}
	if math.Abs(result-math.Round(result)) <= roundingError*math.Abs(result) {
		return math.Round(result)
	}
	return result
}

func asInteger(x float64) float64 {
	if math.Abs(x) <= noInteger {
		return x
	}
	return noInteger
}

// needsDoubles reports whether a number has no exact value for some row. It
// leaves conditions, floor and mod to be asked on their own.
func (t *translator) needsDoubles(e *expr) bool {
	if !e.mayBeInexact {
		return false
	}
	if e.op == opNumber || e.op == "log" || slices.ContainsFunc(e.args, func(arg *expr) bool {
		return !arg.isLogical() && !arg.isComparison() && arg.op != "floor" && arg.op != "mod" && t.needsDoubles(arg)
	}) {
		return true
	}
	anywhere := func(rows set) bool { return t.And(t.domain, rows) != none }
	switch e.op {
	case "/":
		return anywhere(t.equal(t.quantity(e.args[1]), constant(0)))
	case "mod":
		return anywhere(t.less(t.quantity(e.args[1]), constant(1)))
	case "pow":
		exponent := t.quantity(e.args[1])
		return slices.ContainsFunc(exponent, func(p piece) bool { return p.below != 1 }) || anywhere(t.outside(exponent, 0, maxWrittenOutPower))
	}
	return false
}

// maxWrittenOutPower is the largest exponent that the diagrams are likely to hold.
const maxWrittenOutPower = 8

func (t *translator) mayTabulate(e *expr) bool { return t.doubles && e.mayBeInexact }

// tabulated is an integer or a condition as doubles give it, if it needs them and has few enough points.
func (t *translator) tabulated(e *expr) (f diagram.Function, done bool) {
	if !t.mayTabulate(e) || !t.needsDoubles(e) {
		return f, false
	}
	row, points := slices.Clone(t.row), 1.0
	var fixedValues []int64
	for _, variable := range e.reads {
		if t.fixed[variable] {
			fixedValues = append(fixedValues, row[variable])
		} else {
			row[variable], points = t.variables[variable].Min, points*float64(t.variables[variable].Max-t.variables[variable].Min+1)
		}
	}
	if points > maxPoints {
		return f, false
	}
	key := tableKey{e, keyOf(fixedValues)}
	if f, done = t.tables[key]; !done {
		var levels []int32
		for level, at := range t.levels {
			if !t.fixed[at.variable] && slices.Contains(e.reads, at.variable) {
				levels = append(levels, int32(level))
			}
		}
		f = t.tabulate(e, row, levels)
		t.tables[key] = f
	}
	return f, true
}

type tableKey struct {
	formula *expr
	fixed   string
}

func (t *translator) tabulate(e *expr, row []int64, levels []int32) diagram.Function {
	const levelsBetweenPolls = 12
	if len(levels) == 0 {
		return diagram.Constant(int64(asInteger(e.double(row))))
	}
	if len(levels) == levelsBetweenPolls {
		t.Fail(t.ctx.Err())
	}
	zero, at := t.tabulate(e, row, levels[1:]), t.levels[levels[0]]
	row[at.variable] += 1 << at.bit
	one := zero
	if row[at.variable] <= t.variables[at.variable].Max && t.Err() == nil {
		one = t.tabulate(e, row, levels[1:])
	}
	row[at.variable] -= 1 << at.bit
	return t.Branch(levels[0], zero, one)
}

// withoutRatios multiplies out each comparison of a quotient whose divisor varies,
// such as a time to collision, since its points may be too many. Where the divisor
// is 0, the quotient is infinite, or for 0/0 not a number.
func (v *vocabulary) withoutRatios(e *expr) *expr {
	if !e.mayBeInexact || len(e.args) == 0 {
		return e
	}
	args := make([]*expr, len(e.args))
	for i, arg := range e.args {
		args[i] = v.withoutRatios(arg)
	}
	isRatio := func(e *expr) bool { return e.op == "/" && len(e.args[1].reads) > 0 }
	if !e.isComparison() || isRatio(args[0]) == isRatio(args[1]) {
		return v.apply(e.op, args...)
	}
	mirrored := map[string]string{"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
	op, ratio, limit := e.op, args[0], args[1]
	if isRatio(limit) {
		op, ratio, limit = mirrored[op], limit, ratio
	}
	above, below, zero := ratio.args[0], ratio.args[1], v.literal(0, 1)
	atZero, product := v.literal(truth(op == "!="), 1), v.apply("*", limit, below)
	if op != mirrored[op] {
		atZero = v.apply(op[:1], above, zero)
	}
	return v.chain("|", []*expr{
		v.apply("&", v.apply(">", below, zero), v.apply(op, above, product)),
		v.apply("&", v.apply("<", below, zero), v.apply(mirrored[op], above, product)),
		v.apply("&", v.apply("=", below, zero), atZero),
	})
}
