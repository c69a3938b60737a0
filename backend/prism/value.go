package prism

import (
	"math"
	"strconv"
)

// Type is the type of a value.
type Type uint8

// The types. The zero Type belongs to an expression that has an error.
const (
	Bool Type = iota + 1
	Int
	Double
)

func (t Type) String() string { return [...]string{"unknown", "bool", "int", "double"}[t] }

// Value is a typed value. A truth value is 0 or 1, and integers have 32 bits,
// so a float64 holds each exactly.
type Value struct {
	Type Type
	Num  float64
}

// String writes the value as the language does.
func (v Value) String() string {
	switch {
	case v.Type == Bool:
		return strconv.FormatBool(v.Num != 0)
	case v.Type == Int:
		return strconv.Itoa(int(v.Num))
	case math.IsInf(v.Num, 1):
		return "Infinity"
	case math.IsInf(v.Num, -1):
		return "-Infinity"
	}
	return strconv.FormatFloat(v.Num, 'g', -1, 64)
}

// Op is an operator, a function or, in a Term, a kind of leaf.
type Op uint8

// The operators, then what only terms hold.
const (
	OpNot Op = iota + 1
	OpNeg
	OpImplies
	OpIff
	OpOr
	OpAnd
	OpEq
	OpNotEq
	OpLess
	OpLessEq
	OpGreater
	OpGreaterEq
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpPow

	OpCond
	OpMin
	OpMax
	OpFloor
	OpCeil
	OpRound
	OpMod
	OpLog
	OpConst
	OpVar
	opExternal // a value that a Hook supplies
	opUnknown  // a constant without a value, or an expression with an error
)

var opNames = [...]string{
	OpNot: "!", OpNeg: "-", OpImplies: "=>", OpIff: "<=>", OpOr: "|", OpAnd: "&",
	OpEq: "=", OpNotEq: "!=", OpLess: "<", OpLessEq: "<=", OpGreater: ">", OpGreaterEq: ">=",
	OpAdd: "+", OpSub: "-", OpMul: "*", OpDiv: "/", OpPow: "^", OpCond: "?",
	OpMin: "min", OpMax: "max", OpFloor: "floor", OpCeil: "ceil", OpRound: "round",
	OpMod: "mod", OpLog: "log", opUnknown: "",
}

// String is the operator's sign or the function's name.
func (op Op) String() string { return opNames[op] }
