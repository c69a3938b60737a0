package prism

import (
	"math"
	"slices"

	"surety/backend/diag"
)

// Term is a typed expression whose names are resolved and whose constant
// parts are folded. Terms share operands and must not be changed.
type Term struct {
	Op   Op
	Type Type
	// traits are those of all leaves together.
	traits traits
	// rounds says that log and pow keep their rounding errors, as in edition 1.
	rounds bool
	// size counts the nodes as if none were shared, which is what evaluating costs.
	size int32
	// Var is the index of the variable of an OpVar.
	Var int
	// Num is the value of an OpConst.
	Num float64
	// Args has one operand, two, or the three of an OpCond.
	Args []*Term

	tail     float64 // what Num lacks of the exact value
	source   Expr
	external func(state int) float64
}

type traits uint8

const (
	readsVariable traits = 1 << iota
	readsExternal
	readsUnknown
)

// Constant returns the term's value if it is the same in every state.
func (t *Term) Constant() (Value, bool) { return Value{t.Type, t.Num}, t.Op == OpConst }

// HasExternal reports whether the term reads a value that a Hook supplied, so
// that the variables alone do not decide it.
func (t *Term) HasExternal() bool { return t.traits&readsExternal != 0 }

// Variables lists the indices of the variables that the term reads, ascending.
func (t *Term) Variables() []int { return t.addVariables(nil) }

func (t *Term) addVariables(sorted []int) []int {
	if t.Op == OpVar {
		if i, found := slices.BinarySearch(sorted, t.Var); !found {
			sorted = slices.Insert(sorted, i, t.Var)
		}
	}
	for _, arg := range t.Args {
		if arg.traits&readsVariable != 0 {
			sorted = arg.addVariables(sorted)
		}
	}
	return sorted
}

// Eval evaluates the term for the values of the model's variables. A truth
// value is 0 or 1. The state is only passed on to what a Hook supplied.
func (t *Term) Eval(values []int32, state int) (float64, error) {
	x, _, err := t.EvalRest(values, state)
	return x, err
}

// EvalRest is Eval, which gives the double nearest to the value, and also tells
// what that lacks: 1-1e-17 is 1 with the rest -1e-17.
func (t *Term) EvalRest(values []int32, state int) (x, rest float64, err error) {
	e := evaluation{values: values, state: state}
	value := e.precisely(t)
	if e.failed != nil {
		return 0, 0, e.diagnostic()
	}
	x, rest = value.nearest()
	return x, rest, nil
}

// evaluation keeps the first failure, so that the hot path returns no errors.
type evaluation struct {
	values []int32
	state  int

	failed *Term
	fault  fault
	x, y   float64
}

func (e *evaluation) eval(t *Term) float64 {
	switch t.Op {
	case OpConst:
		return t.Num
	case OpVar:
		return float64(e.values[t.Var])
	case opExternal:
		return t.external(e.state)
	}
	var x, y float64
	if first := t.Args[0]; first.Op == OpVar {
		x = float64(e.values[first.Var])
	} else {
		x = e.eval(first)
	}
	switch {
	case t.Op == OpAnd && x == 0:
		return 0
	case t.Op == OpOr && x != 0, t.Op == OpImplies && x == 0:
		return 1
	case t.Op == OpCond && x == 0:
		return e.eval(t.Args[2])
	case t.Op == OpAnd, t.Op == OpOr, t.Op == OpImplies, t.Op == OpCond:
		return e.eval(t.Args[1])
	case len(t.Args) == 1:
	case t.Args[1].Op == OpConst:
		y = t.Args[1].Num
	default:
		y = e.eval(t.Args[1])
	}
	if t.Op == OpEq {
		return truth(x == y)
	}
	result, fault := apply(t.Op, t.Type, x, y)
	if fault != noFault && e.failed == nil {
		e.failed, e.fault, e.x, e.y = t, fault, x, y
	}
	if (t.Op == OpLog || t.Op == OpPow) && !t.rounds && result != math.Round(result) && isNearlyWhole(result) {
		return wholeIfExact(t.Op, e.precisely(t.Args[0]), e.precisely(t.Args[1]), precise{num: result}).num
	}
	return result
}

type fault uint8

const (
	noFault fault = iota
	overflow
	badModulus
	negativeExponent
)

func (e *evaluation) diagnostic() diag.Diagnostic {
	span, text := e.failed.source.Where(), Format(e.failed.source)
	switch {
	case e.fault == badModulus:
		return diag.Errorf(span, "%.80s divides by %v", text, e.y).WithHint("the second argument of mod must be positive")
	case e.fault == negativeExponent:
		return diag.Errorf(span, "%.80s raises an integer to the negative power %v", text, e.y).
			WithHint("write the base as a double, such as 2.0")
	case math.IsNaN(e.x) || math.IsInf(e.x, 0):
		return diag.Errorf(span, "%.80s cannot round %v to an integer", text, Value{Double, e.x}).
			WithHint("look for a division by zero")
	}
	return diag.Errorf(span, "integer overflow in %.80s", text).
		WithHint("integers go from %d to %d; compute in doubles, as in 1.0*x", math.MinInt32, math.MaxInt32)
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// apply computes an operator that needs all its operands.
func apply(op Op, result Type, x, y float64) (float64, fault) {
	var z float64
	switch op {
	case OpNot:
		return 1 - x, noFault
	case OpEq, OpIff:
		return truth(x == y), noFault
	case OpNotEq:
		return truth(x != y), noFault
	case OpLess:
		return truth(x < y), noFault
	case OpLessEq:
		return truth(x <= y), noFault
	case OpGreater:
		return truth(x > y), noFault
	case OpGreaterEq:
		return truth(x >= y), noFault
	case OpNeg:
		z = -x
	case OpAdd:
		z = x + y
	case OpSub:
		z = x - y
	case OpMul:
		z = x * y
	case OpDiv:
		z = x / y
	case OpMin:
		z = min(x, y)
	case OpMax:
		z = max(x, y)
	case OpFloor:
		z = math.Floor(x)
	case OpCeil:
		z = math.Ceil(x)
	case OpRound: // halves go up, also below zero
		z = math.Floor(x)
		z += truth(x-z >= 0.5)
	case OpLog:
		z = math.Log(x) / math.Log(y)
	case OpPow:
		if result == Int && y < 0 {
			return 0, negativeExponent
		}
		z = math.Pow(x, y)
	case OpMod:
		if y < 1 {
			return 0, badModulus
		}
		z = float64((int64(x)%int64(y) + int64(y)) % int64(y))
	}
	switch {
	case result != Int:
		return z, noFault
	case z >= math.MinInt32 && z <= math.MaxInt32:
		return float64(int32(z)), noFault // an integer has no negative zero
	}
	return 0, overflow
}
