package symbolic

import (
	"encoding/binary"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
)

// maxSize is where sizes stop being counted: shared operands make them grow exponentially.
const maxSize = 1 << 30

// Formula is a condition or a number. Formulas that are written alike are the
// same pointer. Negations are always pushed down into the comparisons.
type Formula struct {
	*artefact.Expr
	Operands []*Formula
	// Set holds the points at which a condition is true. It says nothing outside the ranges.
	Set bdd.Set
	// Size counts the comparisons that a reader would have to read.
	Size int
	// ID is unique within the Space.
	ID int

	vector bdd.Vector
}

type formulaKey struct {
	op       artefact.Op
	value    int64
	name     string
	operands string
}

func (s *Space) intern(e artefact.Expr, operands ...*Formula) *Formula {
	var ids []byte
	for _, operand := range operands {
		ids = binary.AppendUvarint(ids, uint64(operand.ID))
	}
	key := formulaKey{e.Op, e.Value, e.Name, string(ids)}
	if known := s.formulas[key]; known != nil {
		return known
	}
	kept := e
	f := &Formula{Expr: &kept, Operands: operands, ID: len(s.formulas)}
	if e.Op.IsComparison() {
		f.Size = 1
	}
	for _, operand := range operands {
		f.Args, f.Size = append(f.Args, operand.Expr), min(f.Size+operand.Size, maxSize)
	}
	if e.Op.IsCondition() {
		f.Set = s.truthOf(e.Op, operands)
	} else if f.vector = s.valueOf(f); len(f.vector) > 64 {
		bdd.Stop(bdd.ErrTooWide)
	}
	s.formulas[key] = f
	return f
}

func (s *Space) truthOf(op artefact.Op, operands []*Formula) bdd.Set {
	if op == artefact.OpAnd || op == artefact.OpOr {
		members, join := bdd.None, s.Or
		if op == artefact.OpAnd {
			members, join = bdd.All, s.And
		}
		for _, operand := range slices.Backward(operands) {
			members = join(operand.Set, members)
		}
		return members
	}
	x, y := operands[0].vector, operands[1].vector
	switch op {
	case artefact.OpEq:
		return s.Equal(x, y)
	case artefact.OpLess:
		return s.Less(x, y)
	case artefact.OpGreater:
		return s.Less(y, x)
	}
	return s.Not(s.truthOf(opposites[op], operands))
}

func (s *Space) valueOf(f *Formula) bdd.Vector {
	switch f.Op {
	case artefact.OpNumber:
		return bdd.Constant(f.Value)
	case artefact.OpVariable:
		return s.vectorOf(s.index[f.Name])
	case artefact.OpIf:
		return s.Pick(f.Operands[0].Set, f.Operands[1].vector, f.Operands[2].vector)
	}
	x, y := f.Operands[0].vector, f.Operands[1].vector
	switch f.Op {
	case artefact.OpAdd:
		return s.Add(x, y)
	case artefact.OpSub:
		return s.Subtract(x, y)
	case artefact.OpMul:
		return s.Multiply(x, y)
	case artefact.OpMin:
		return s.Pick(s.Less(x, y), x, y)
	case artefact.OpMax:
		return s.Pick(s.Less(x, y), y, x)
	}
	quotient, remainder := s.Divide(x, y)
	if f.Op == artefact.OpDiv {
		return quotient
	}
	return remainder
}

// IsNumber reports whether the formula is a constant number.
func (f *Formula) IsNumber() bool { return f.Op == artefact.OpNumber }

// Number is a constant.
func (s *Space) Number(value int64) *Formula { return s.NamedNumber(value, "") }

// NamedNumber is a constant that the model has a name for.
func (s *Space) NamedNumber(value int64, name string) *Formula {
	return s.intern(artefact.Expr{Op: artefact.OpNumber, Value: value, Name: name})
}

// Read is the value of a variable.
func (s *Space) Read(variable int) *Formula { return s.reads[variable] }

// Truth is True or False.
func (s *Space) Truth(holds bool) *Formula {
	if holds {
		return s.True
	}
	return s.False
}

// settled replaces a condition that the ranges decide.
func (s *Space) settled(f *Formula) *Formula {
	switch s.And(f.Set, s.Domain) {
	case bdd.None:
		return s.False
	case s.Domain:
		return s.True
	}
	return f
}

// AllOf is the conjunction.
func (s *Space) AllOf(conditions ...*Formula) *Formula { return s.join(artefact.OpAnd, conditions) }

// AnyOf is the disjunction.
func (s *Space) AnyOf(conditions ...*Formula) *Formula { return s.join(artefact.OpOr, conditions) }

func (s *Space) join(op artefact.Op, conditions []*Formula) *Formula {
	decisive := s.Truth(op == artefact.OpOr)
	var operands []*Formula
	for _, condition := range conditions {
		parts := []*Formula{condition}
		if condition == decisive {
			return decisive
		} else if condition.Op == op {
			parts = condition.Operands
		}
		for _, part := range parts {
			if !slices.Contains(operands, part) {
				operands = append(operands, part)
			}
		}
	}
	if len(operands) == 1 {
		return operands[0]
	}
	return s.settled(s.intern(artefact.Expr{Op: op}, operands...))
}

var opposites = map[artefact.Op]artefact.Op{
	artefact.OpAnd: artefact.OpOr, artefact.OpOr: artefact.OpAnd,
	artefact.OpEq: artefact.OpNotEq, artefact.OpNotEq: artefact.OpEq,
	artefact.OpLess: artefact.OpGreaterEq, artefact.OpGreaterEq: artefact.OpLess,
	artefact.OpGreater: artefact.OpLessEq, artefact.OpLessEq: artefact.OpGreater,
}

// mirrors gives the comparison that says the same with its sides swapped.
var mirrors = map[artefact.Op]artefact.Op{
	artefact.OpEq: artefact.OpEq, artefact.OpNotEq: artefact.OpNotEq,
	artefact.OpLess: artefact.OpGreater, artefact.OpGreater: artefact.OpLess,
	artefact.OpLessEq: artefact.OpGreaterEq, artefact.OpGreaterEq: artefact.OpLessEq,
}

// Negation is the opposite condition.
func (s *Space) Negation(f *Formula) *Formula {
	negated := s.negations[f]
	if negated != nil {
		return negated
	}
	if f.Op.IsComparison() {
		negated = s.Compare(f.Operands[0], opposites[f.Op], f.Operands[1])
	} else {
		operands := make([]*Formula, len(f.Operands))
		for i, operand := range f.Operands {
			operands[i] = s.Negation(operand)
		}
		negated = s.join(opposites[f.Op], operands)
	}
	s.negations[f] = negated
	return negated
}

// Unless is f without the points of the exceptions. It mentions only those that matter.
func (s *Space) Unless(f *Formula, exceptions ...*Formula) *Formula {
	parts := []*Formula{f}
	for _, exception := range exceptions {
		if s.Possible(s.And(f.Set, exception.Set)) {
			parts = append(parts, s.Negation(exception))
		}
	}
	return s.AllOf(parts...)
}

// Compare compares two numbers. It looks into the branches of a conditional one.
func (s *Space) Compare(x *Formula, op artefact.Op, y *Formula) *Formula {
	switch {
	case x.IsNumber() && y.IsNumber():
		return s.Truth(artefact.Apply(op, x.Expr, y.Expr).Eval(nil) == 1)
	case x.IsNumber() || y.Op == artefact.OpIf && x.Op != artefact.OpIf:
		return s.Compare(y, mirrors[op], x)
	case x.Op == artefact.OpIf:
		return s.If(x.Operands[0], s.Compare(x.Operands[1], op, y), s.Compare(x.Operands[2], op, y))
	case op == artefact.OpNotEq && x.Op == artefact.OpVariable && y.IsNumber() && y.Value>>1 == 0 && s.Variables[s.index[x.Name]].IsBoolean():
		op, y = artefact.OpEq, s.Number(1-y.Value)
	}
	return s.settled(s.intern(artefact.Expr{Op: op}, x, y))
}

// Is says that a number has a value.
func (s *Space) Is(x *Formula, value int64) *Formula {
	return s.Compare(x, artefact.OpEq, s.Number(value))
}

// Within says that a number lies in the range of a variable.
func (s *Space) Within(x *Formula, v artefact.Variable) *Formula {
	return s.AllOf(s.Compare(x, artefact.OpGreaterEq, s.Number(v.Min)), s.Compare(x, artefact.OpLessEq, s.Number(v.Max)))
}

// If chooses between two conditions or two numbers.
func (s *Space) If(condition, then, otherwise *Formula) *Formula {
	switch {
	case condition == s.True || then == otherwise:
		return then
	case condition == s.False:
		return otherwise
	case !then.Op.IsCondition():
		return s.intern(artefact.Expr{Op: artefact.OpIf}, condition, then, otherwise)
	case then == s.True:
		return s.AnyOf(condition, otherwise)
	case otherwise == s.True:
		return s.AnyOf(s.Negation(condition), then)
	}
	return s.AnyOf(s.AllOf(condition, then), s.AllOf(s.Negation(condition), otherwise))
}

// Compute applies an arithmetic operator.
func (s *Space) Compute(x *Formula, op artefact.Op, y *Formula) *Formula {
	is := func(f *Formula, value int64) bool { return f.IsNumber() && f.Value == value }
	switch {
	case (op == artefact.OpAdd || op == artefact.OpSub) && is(y, 0), (op == artefact.OpMul || op == artefact.OpDiv) && is(y, 1):
		return x
	case op == artefact.OpAdd && is(x, 0), op == artefact.OpMul && is(x, 1):
		return y
	}
	f := s.intern(artefact.Expr{Op: op}, x, y)
	if value, fixed := f.vector.Fixed(); fixed {
		return s.Number(value)
	}
	return f
}

// Translate builds the formula of an expression, with what read gives for each variable.
func (s *Space) Translate(e *artefact.Expr, read func(name string) *Formula) *Formula {
	known := map[*artefact.Expr]*Formula{}
	var build func(e *artefact.Expr) *Formula
	build = func(e *artefact.Expr) *Formula {
		if known[e] == nil {
			operands := make([]*Formula, len(e.Args))
			for i, arg := range e.Args {
				operands[i] = build(arg)
			}
			if e.Op == artefact.OpVariable {
				known[e] = read(e.Name)
			} else {
				known[e] = s.rebuild(e, operands)
			}
		}
		return known[e]
	}
	return build(e)
}

func (s *Space) rebuild(e *artefact.Expr, operands []*Formula) *Formula {
	switch e.Op {
	case artefact.OpNumber:
		return s.NamedNumber(e.Value, e.Name)
	case artefact.OpAnd, artefact.OpOr:
		return s.join(e.Op, operands)
	case artefact.OpNot:
		return s.Negation(operands[0])
	case artefact.OpIf:
		return s.If(operands[0], operands[1], operands[2])
	}
	if e.Op.IsComparison() {
		return s.Compare(operands[0], e.Op, operands[1])
	}
	return s.Compute(operands[0], e.Op, operands[1])
}

// Values lists the values that a number takes on a set, or returns false if there are more than limit.
func (s *Space) Values(x *Formula, on bdd.Set, limit int) ([]int64, bool) {
	var values []int64
	for on = s.And(on, s.Domain); on != bdd.None; {
		if len(values) == limit {
			return nil, false
		}
		value := s.Value(x, s.Lowest(on))
		values, on = append(values, value), s.Without(on, s.Equal(x.vector, bdd.Constant(value)))
	}
	slices.Sort(values)
	return values, true
}

// Agree returns the points at which two numbers are equal.
func (s *Space) Agree(x, y *Formula) bdd.Set { return s.Equal(x.vector, y.vector) }
