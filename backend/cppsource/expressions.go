package cppsource

import "surety/backend/prism"

// Comparisons maps C++'s operators to what they mean.
var Comparisons = map[string]prism.Op{
	"==": prism.OpEq, "!=": prism.OpNotEq, "<": prism.OpLess, "<=": prism.OpLessEq, ">": prism.OpGreater, ">=": prism.OpGreaterEq,
}

func (f *function) placed(n *node, e *Expr) *Expr {
	if n.Range.Begin.ExpansionLoc != nil || n.Range.End.ExpansionLoc != nil {
		f.unknown(n, "a macro")
	}
	e.At = f.rangeOf(n)
	e.Outer = e.At
	return e
}

// condition reads an expression of type bool.
func (f *function) condition(n *node) *Expr {
	op, compares := Comparisons[n.Opcode]
	switch {
	case n.Kind == "ParenExpr":
		inner := f.condition(n.Inner[0])
		inner.Outer = f.rangeOf(n)
		return inner
	case n.Kind == "UnaryOperator" && n.Opcode == "!":
		return f.placed(n, &Expr{Kind: Not, Args: []*Expr{f.condition(n.Inner[0])}})
	case n.Kind == "BinaryOperator" && n.Opcode == "&&":
		return f.placed(n, &Expr{Kind: And, Args: []*Expr{f.condition(n.Inner[0]), f.condition(n.Inner[1])}})
	case n.Kind == "BinaryOperator" && n.Opcode == "||":
		return f.placed(n, &Expr{Kind: Or, Args: []*Expr{f.condition(n.Inner[0]), f.condition(n.Inner[1])}})
	case n.Kind == "BinaryOperator" && compares:
		return f.placed(n, &Expr{Kind: Comparison, Op: op, Args: []*Expr{f.operand(n.Inner[0]), f.operand(n.Inner[1])}})
	case n.Kind == "ImplicitCastExpr" && n.CastKind == "IntegralToBoolean":
		// As a condition, an operand means that it is not zero.
		return f.operand(n.Inner[0])
	}
	return f.operand(n)
}

func (f *function) constant(n *node) *Expr {
	e := f.operand(n)
	if e.Kind != Constant {
		f.unknown(n, "a value that is no constant")
	}
	return e
}

// operand reads a constant, an input or the risk state.
func (f *function) operand(n *node) *Expr {
	switch n.Kind {
	case "IntegerLiteral":
		return f.placed(n, &Expr{Kind: Constant, Type: f.typeOf(n), Value: f.integer(n)})
	case "CXXBoolLiteralExpr":
		return f.placed(n, &Expr{Kind: Constant, Type: boolType, Value: map[bool]int64{true: 1}[string(n.Value) == "true"]})
	case "DeclRefExpr":
		if known := f.enumerators[n.ReferencedDecl.ID]; known != nil {
			return f.placed(n, new(*known))
		}
	case "MemberExpr":
		if e := f.member(n); e != nil {
			return f.placed(n, e)
		}
	case "ParenExpr", "ConstantExpr":
		inner := f.operand(n.Inner[0])
		inner.Outer = f.rangeOf(n)
		return inner
	case "UnaryOperator":
		if inner := f.operand(n.Inner[0]); n.Opcode == "-" && inner.Kind == Constant && fits(f.typeOf(n), -inner.Value, -inner.Value) {
			return f.placed(n, &Expr{Kind: Constant, Type: f.typeOf(n), Value: -inner.Value})
		}
	case "ImplicitCastExpr", "CXXStaticCastExpr":
		return f.converted(n)
	}
	f.unknown(n, "this expression")
	return f.placed(n, &Expr{Kind: Constant, Type: boolType})
}

func (f *function) member(n *node) *Expr {
	if f.isRiskState(n) {
		return &Expr{Kind: RiskState, Type: f.program.StateType}
	}
	read := f.fieldOf(n, f.input)
	for i, input := range f.program.Source.Inputs {
		if read.record == "Inputs" && read.name == input.Field && fits(read.Type, input.Min, input.Max) {
			return &Expr{Kind: Input, Type: read.Type, Value: int64(i)}
		}
	}
	return nil
}

func fits(t *Type, low, high int64) bool { return t != nil && t.Min <= low && high <= t.Max }

// converted accepts a conversion only if it changes none of the operand's values.
func (f *function) converted(n *node) *Expr {
	inner := f.operand(n.Inner[0])
	low, high := inner.Value, inner.Value
	switch inner.Kind {
	case Input:
		input := f.program.Source.Inputs[inner.Value]
		low, high = input.Min, input.Max
	case RiskState:
		low, high = inner.Type.Min, inner.Type.Max
	}
	if !fits(f.typeOf(n), low, high) && !f.reported(n) {
		f.unknown(n, "a conversion that can change the value")
	}
	inner.Outer = f.rangeOf(n)
	return inner
}
