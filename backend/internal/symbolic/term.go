package symbolic

import (
	"math"
	"slices"

	"surety/backend/artefact"
	"surety/backend/prism"
)

const (
	// maxDenominator keeps the cross products of two fractions within 64 bits.
	maxDenominator = 1 << 30
	// maxExponent bounds a power that is written out as a product.
	maxExponent = 8
)

// Reader turns the terms of a world model into formulas. Some of the model's
// variables are those of the Space; the others have fixed values.
type Reader struct {
	space *Space
	// free gives, by variable of the model, its index in the Space, or -1.
	free   []int
	values []int32
	names  map[*prism.Term]string

	// read keeps what a term gave until one of its fixed variables changes.
	// changedAt says by variable at which call of Fix that last happened.
	read      map[*prism.Term]*reading
	changedAt []int
	fixes     int
}

type reading struct {
	fixed     []int
	at        int
	condition *Formula
	number    fraction
}

// readingOf returns what is known of a term, and whether that still holds.
func (r *Reader) readingOf(t *prism.Term) (known *reading, valid bool) {
	if known = r.read[t]; known == nil {
		known = &reading{fixed: slices.DeleteFunc(t.Variables(), func(variable int) bool { return r.free[variable] >= 0 })}
		r.read[t] = known
	} else {
		valid = !slices.ContainsFunc(known.fixed, func(variable int) bool { return r.changedAt[variable] > known.at })
	}
	known.at = r.fixes
	return known, valid
}

// fraction has a positive denominator. The zero value stands for a number that
// exact arithmetic cannot express, such as a logarithm.
type fraction struct {
	numerator   *Formula
	denominator int64
}

// NewReader matches the model's variables with the Space's by name.
func (s *Space) NewReader(model *prism.Model) *Reader {
	r := &Reader{space: s, names: model.ConstantNames(), read: map[*prism.Term]*reading{}, changedAt: make([]int, len(model.Variables))}
	for _, variable := range model.Variables {
		i, known := s.index[variable.Name]
		if !known {
			i = -1
		}
		r.free, r.values = append(r.free, i), append(r.values, variable.Init)
	}
	return r
}

// Fix gives values to the variables that are not the Space's.
func (r *Reader) Fix(values []int32) {
	r.fixes++
	for variable, value := range values {
		if r.values[variable] != value {
			r.values[variable], r.changedAt[variable] = value, r.fixes
		}
	}
}

// Variable is the value of one of the model's variables.
func (r *Reader) Variable(variable int) *Formula {
	if i := r.free[variable]; i >= 0 {
		return r.space.reads[i]
	}
	return r.space.Number(int64(r.values[variable]))
}

// Integer reads the value of an assignment. A truth value becomes 0 or 1.
func (r *Reader) Integer(t *prism.Term) *Formula {
	switch {
	case t.Op == prism.OpVar:
		return r.Variable(t.Var)
	case t.Op == prism.OpCond:
		return r.space.If(r.Condition(t.Args[0]), r.Integer(t.Args[1]), r.Integer(t.Args[2]))
	case t.Type == prism.Bool:
		return r.space.If(r.Condition(t), r.space.Number(1), r.space.Number(0))
	}
	return r.number(t).numerator
}

// Positive is the condition that a probability is above 0.
func (r *Reader) Positive(t *prism.Term) *Formula {
	if t.Op != prism.OpConst {
		if x := r.number(t); x.numerator != nil {
			return r.space.Compare(x.numerator, artefact.OpGreater, r.space.Number(0))
		}
	}
	return r.tabulateCondition(t)
}

// Condition reads a term that is true or false.
func (r *Reader) Condition(t *prism.Term) *Formula {
	known, valid := r.readingOf(t)
	if !valid {
		known.condition = r.readCondition(t)
	}
	return known.condition
}

var comparisons = map[prism.Op]artefact.Op{
	prism.OpEq: artefact.OpEq, prism.OpNotEq: artefact.OpNotEq, prism.OpLess: artefact.OpLess,
	prism.OpLessEq: artefact.OpLessEq, prism.OpGreater: artefact.OpGreater, prism.OpGreaterEq: artefact.OpGreaterEq,
}

func (r *Reader) readCondition(t *prism.Term) *Formula {
	s := r.space
	switch {
	case t.Op == prism.OpConst:
		return s.Truth(t.Num != 0)
	case t.Op == prism.OpVar:
		return s.Is(r.Variable(t.Var), 1)
	case t.Args[0].Type != prism.Bool:
		return r.comparison(t)
	}
	first := r.Condition(t.Args[0])
	switch {
	case t.Op == prism.OpNot:
		return s.Negation(first)
	case t.Op == prism.OpAnd && first == s.False, t.Op == prism.OpOr && first == s.True:
		return first
	}
	second := r.Condition(t.Args[1])
	switch t.Op {
	case prism.OpAnd:
		return s.AllOf(first, second)
	case prism.OpOr:
		return s.AnyOf(first, second)
	case prism.OpImplies:
		return s.AnyOf(s.Negation(first), second)
	case prism.OpCond:
		return s.If(first, second, r.Condition(t.Args[2]))
	}
	if first.Op.IsComparison() && second.Op.IsComparison() && t.Args[0].Op == prism.OpVar && t.Args[1].Op == prism.OpVar && t.Op != prism.OpIff {
		return s.Compare(r.Variable(t.Args[0].Var), comparisons[t.Op], r.Variable(t.Args[1].Var))
	}
	if t.Op == prism.OpNotEq {
		second = s.Negation(second)
	}
	return s.If(first, second, s.Negation(second))
}

func (r *Reader) comparison(t *prism.Term) *Formula {
	x, y, op := t.Args[0], t.Args[1], comparisons[t.Op]
	if y.Op == prism.OpDiv && x.Op != prism.OpDiv {
		x, y, op = y, x, mirrors[op]
	}
	f := r.compare(r.number(x), op, r.number(y))
	if f == nil && x.Op == prism.OpDiv {
		f = r.compareRatio(r.number(x.Args[0]), r.number(x.Args[1]), op, r.number(y))
	}
	if f == nil {
		return r.tabulateCondition(t)
	}
	return f
}

func (r *Reader) compare(a fraction, op artefact.Op, b fraction) *Formula {
	x, y, denominator := r.overOneDenominator(a, b)
	if denominator == 0 {
		return nil
	}
	return r.space.Compare(x, op, y)
}

// compareRatio compares a/b with c where b varies, as in a time to collision.
// Where b is 0, the ratio is infinite or not a number, as in PRISM.
func (r *Reader) compareRatio(a, b fraction, op artefact.Op, c fraction) *Formula {
	s := r.space
	product := r.multiply(c, b)
	forPositive := r.compare(a, op, product)
	if forPositive == nil {
		return nil
	}
	zero := s.Number(0)
	sign := func(x fraction, op artefact.Op) *Formula { return s.Compare(x.numerator, op, zero) }
	forZero := s.Truth(op == artefact.OpNotEq)
	switch op {
	case artefact.OpLess, artefact.OpLessEq:
		forZero = sign(a, artefact.OpLess)
	case artefact.OpGreater, artefact.OpGreaterEq:
		forZero = sign(a, artefact.OpGreater)
	}
	return s.AnyOf(s.AllOf(sign(b, artefact.OpGreater), forPositive),
		s.AllOf(sign(b, artefact.OpLess), r.compare(a, mirrors[op], product)), s.AllOf(sign(b, artefact.OpEq), forZero))
}

// overOneDenominator returns the denominator 0 if there is none to be had.
func (r *Reader) overOneDenominator(a, b fraction) (x, y *Formula, denominator int64) {
	if a.numerator == nil || b.numerator == nil {
		return nil, nil, 0
	}
	if denominator = a.denominator / gcd(a.denominator, b.denominator) * b.denominator; denominator > maxDenominator {
		return nil, nil, 0
	}
	scaled := func(f fraction) *Formula {
		if f.denominator == denominator {
			return f.numerator
		}
		return r.space.Compute(r.space.Number(denominator/f.denominator), artefact.OpMul, f.numerator)
	}
	return scaled(a), scaled(b), denominator
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (r *Reader) multiply(a, b fraction) fraction {
	if a.numerator == nil || b.numerator == nil || a.denominator*b.denominator > maxDenominator {
		return fraction{}
	}
	return fraction{r.space.Compute(a.numerator, artefact.OpMul, b.numerator), a.denominator * b.denominator}
}

func (r *Reader) number(t *prism.Term) fraction {
	switch {
	case t.Op == prism.OpVar:
		return fraction{r.Variable(t.Var), 1}
	case t.Op == prism.OpConst && t.Type == prism.Int:
		return fraction{r.space.NamedNumber(int64(t.Num), r.names[t]), 1}
	}
	known, valid := r.readingOf(t)
	if !valid {
		if known.number = r.readNumber(t); known.number.numerator == nil && t.Type == prism.Int {
			known.number = fraction{r.tabulateInteger(t), 1}
		}
	}
	return known.number
}

var arithmetic = map[prism.Op]artefact.Op{prism.OpAdd: artefact.OpAdd, prism.OpSub: artefact.OpSub, prism.OpMin: artefact.OpMin, prism.OpMax: artefact.OpMax}

func (r *Reader) readNumber(t *prism.Term) fraction {
	s := r.space
	switch t.Op {
	case prism.OpConst:
		return r.rational(t.Num)
	case prism.OpCond:
		if x, y, denominator := r.overOneDenominator(r.number(t.Args[1]), r.number(t.Args[2])); denominator != 0 {
			return fraction{s.If(r.Condition(t.Args[0]), x, y), denominator}
		}
		return fraction{}
	}
	a, b := r.number(t.Args[0]), r.number(t.Args[len(t.Args)-1])
	if a.numerator == nil || b.numerator == nil {
		return fraction{}
	}
	floor := func(numerator *Formula, offset, denominator int64) fraction {
		return fraction{s.Compute(s.Compute(numerator, artefact.OpAdd, s.Number(offset)), artefact.OpDiv, s.Number(denominator)), 1}
	}
	second, fixed := b.numerator.Value, b.numerator.IsNumber()
	switch {
	case t.Op == prism.OpNeg:
		return fraction{s.Compute(s.Number(0), artefact.OpSub, a.numerator), a.denominator}
	case t.Op == prism.OpMul:
		return r.multiply(a, b)
	case t.Op == prism.OpFloor, t.Op == prism.OpRound && a.denominator == 1:
		return floor(a.numerator, 0, a.denominator)
	case t.Op == prism.OpCeil:
		return floor(a.numerator, a.denominator-1, a.denominator)
	case t.Op == prism.OpRound:
		return floor(s.Compute(s.Number(2), artefact.OpMul, a.numerator), a.denominator, 2*a.denominator)
	case t.Op == prism.OpDiv && fixed && second != 0 && max(second, -second) <= maxDenominator:
		return r.multiply(a, fraction{s.Number(b.denominator * second / max(second, -second)), max(second, -second)})
	case t.Op == prism.OpMod && fixed && second > 0:
		return fraction{s.Compute(a.numerator, artefact.OpMod, b.numerator), 1}
	case t.Op == prism.OpPow && fixed && b.denominator == 1 && second >= 0 && second <= maxExponent:
		power := fraction{s.Number(1), 1}
		for range second {
			power = r.multiply(power, a)
		}
		return power
	case arithmetic[t.Op] != "":
		if x, y, denominator := r.overOneDenominator(a, b); denominator != 0 {
			return fraction{s.Compute(x, arithmetic[t.Op], y), denominator}
		}
	}
	return fraction{}
}

// rational finds the simplest fraction that rounds to a double, such as 1/3.
func (r *Reader) rational(x float64) fraction {
	numerator, denominator, earlierNumerator, earlierDenominator := 1.0, 0.0, 0.0, 1.0
	for rest := x; math.Abs(numerator) <= math.MaxInt32 && denominator <= maxDenominator; rest = 1 / (rest - math.Floor(rest)) {
		if denominator > 0 && numerator/denominator == x {
			return fraction{r.space.Number(int64(numerator)), int64(denominator)}
		}
		numerator, earlierNumerator = math.Floor(rest)*numerator+earlierNumerator, numerator
		denominator, earlierDenominator = math.Floor(rest)*denominator+earlierDenominator, denominator
	}
	return fraction{}
}
