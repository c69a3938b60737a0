package artefact

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Op is the operator of an Expr.
type Op string

// The operators. Conditions and numbers never mix: a Boolean variable is a
// number, and is a condition only when compared with 0 or 1.
const (
	OpNumber   Op = "number"   // Value, which the model may call Name
	OpVariable Op = "variable" // the variable Name
	OpAdd      Op = "+"
	OpSub      Op = "-"
	OpMul      Op = "*"
	OpDiv      Op = "div" // rounds down; the divisor is a positive OpNumber
	OpMod      Op = "mod" // is never negative; the divisor is a positive OpNumber
	OpMin      Op = "min"
	OpMax      Op = "max"
	OpIf       Op = "if" // a condition and two numbers

	OpAnd       Op = "and" // any number of conditions; true with none
	OpOr        Op = "or"  // any number of conditions; false with none
	OpNot       Op = "not"
	OpEq        Op = "="
	OpNotEq     Op = "!="
	OpLess      Op = "<"
	OpLessEq    Op = "<="
	OpGreater   Op = ">"
	OpGreaterEq Op = ">="
)

// Expr is a guard or an update of a total Controller, in exact integer
// arithmetic. Expressions share operands and must not be changed.
type Expr struct {
	Op    Op
	Value int64
	Name  string
	Args  []*Expr
}

// Number is a constant.
func Number(value int64) *Expr { return &Expr{Op: OpNumber, Value: value} }

// Read is the value of a variable.
func Read(name string) *Expr { return &Expr{Op: OpVariable, Name: name} }

// Apply is an operator on its operands.
func Apply(op Op, args ...*Expr) *Expr { return &Expr{Op: op, Args: args} }

// IsComparison reports whether the operator compares two numbers.
func (op Op) IsComparison() bool {
	return op == OpEq || op == OpNotEq || op == OpLess || op == OpLessEq || op == OpGreater || op == OpGreaterEq
}

// IsCondition reports whether the operator gives a truth value.
func (op Op) IsCondition() bool { return op == OpAnd || op == OpOr || op == OpNot || op.IsComparison() }

// Walk visits the expression and then its operands.
func (e *Expr) Walk(visit func(*Expr)) {
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}

// Eval computes the expression. A condition gives 0 or 1.
func (e *Expr) Eval(values Valuation) int64 {
	switch e.Op {
	case OpNumber:
		return e.Value
	case OpVariable:
		return values[e.Name]
	case OpAnd:
		return truth(!slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Eval(values) == 0 }))
	case OpOr:
		return truth(slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Eval(values) != 0 }))
	case OpNot:
		return 1 - e.Args[0].Eval(values)
	case OpIf:
		return e.Args[2-e.Args[0].Eval(values)].Eval(values)
	}
	return e.Op.compute(e.Args[0].Eval(values), e.Args[1].Eval(values))
}

func (op Op) compute(x, y int64) int64 {
	switch op {
	case OpAdd:
		return x + y
	case OpSub:
		return x - y
	case OpMul:
		return x * y
	case OpDiv:
		return (x - OpMod.compute(x, y)) / y
	case OpMod:
		return (x%y + y) % y
	case OpMin:
		return min(x, y)
	case OpMax:
		return max(x, y)
	}
	return truth(x < y && (op == OpLess || op == OpLessEq || op == OpNotEq) ||
		x == y && (op == OpEq || op == OpLessEq || op == OpGreaterEq) ||
		x > y && (op == OpGreater || op == OpGreaterEq || op == OpNotEq))
}

func truth(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

// String writes the expression in prefix form, as in "(and (< dist 1500:LIMIT) (= door 1))".
func (e *Expr) String() string { return string(e.appendTo(nil)) }

func (e *Expr) appendTo(text []byte) []byte {
	switch e.Op {
	case OpVariable:
		return append(text, e.Name...)
	case OpNumber:
		text = strconv.AppendInt(text, e.Value, 10)
		if e.Name != "" {
			text = append(append(text, ':'), e.Name...)
		}
		return text
	}
	text = append(append(text, '('), e.Op...)
	for _, arg := range e.Args {
		text = arg.appendTo(append(text, ' '))
	}
	return append(text, ')')
}

// MarshalText writes the prefix form.
func (e *Expr) MarshalText() ([]byte, error) { return e.appendTo(nil), nil }

// UnmarshalText reads the prefix form, and refuses what Eval could not compute.
func (e *Expr) UnmarshalText(text []byte) error {
	words := strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(string(text)))
	read, rest := readExpr(words, 0)
	if read == nil || len(rest) > 0 {
		return fmt.Errorf("%.80q is no expression in prefix form", text)
	}
	*e = *read
	return nil
}

// maxExprDepth is beyond any model's nesting, and keeps a forged file from exhausting the stack.
const maxExprDepth = 10_000

func readExpr(words []string, depth int) (*Expr, []string) {
	switch {
	case len(words) == 0 || words[0] == ")" || depth > maxExprDepth:
		return nil, nil
	case words[0] != "(":
		digits, name, _ := strings.Cut(words[0], ":")
		if value, err := strconv.ParseInt(digits, 10, 64); err == nil {
			return &Expr{Op: OpNumber, Value: value, Name: name}, words[1:]
		}
		return Read(words[0]), words[1:]
	case len(words) < 3:
		return nil, nil
	}
	e, rest := Apply(Op(words[1])), words[2:]
	for len(rest) > 0 && rest[0] != ")" {
		var arg *Expr
		if arg, rest = readExpr(rest, depth+1); arg == nil {
			return nil, nil
		}
		e.Args = append(e.Args, arg)
	}
	if len(rest) == 0 || !e.operandsFit() {
		return nil, nil
	}
	return e, rest[1:]
}

func (e *Expr) operandsFit() bool {
	conditions := 0
	for _, arg := range e.Args {
		conditions += int(truth(arg.Op.IsCondition()))
	}
	switch e.Op {
	case OpAnd, OpOr:
		return conditions == len(e.Args)
	case OpNot:
		return conditions == 1 && len(e.Args) == 1
	case OpIf:
		return conditions == 1 && len(e.Args) == 3 && e.Args[0].Op.IsCondition()
	case OpDiv, OpMod:
		return conditions == 0 && len(e.Args) == 2 && e.Args[1].Op == OpNumber && e.Args[1].Value > 0
	case OpAdd, OpSub, OpMul, OpMin, OpMax:
		return conditions == 0 && len(e.Args) == 2
	}
	return e.Op.IsComparison() && conditions == 0 && len(e.Args) == 2
}
