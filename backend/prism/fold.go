package prism

import (
	"maps"
	"slices"

	"surety/backend/diag"
)

// maxTermSize bounds an expression once its formulas are written out. Formulas
// that each use the one before twice pass any bound within a few lines.
const maxTermSize = 1_000_000

var (
	falseTerm = &Term{Op: OpConst, Type: Bool, size: 1}
	trueTerm  = &Term{Op: OpConst, Type: Bool, size: 1, Num: 1}
	certain   = &Term{Op: OpConst, Type: Double, size: 1, Num: 1}
	// invalid stands for an expression whose error has been reported.
	invalid = &Term{Op: opUnknown, traits: readsUnknown, size: 1}
)

// unknown is a term of which only the type is known.
func unknown(t Type, source Expr) *Term {
	return &Term{Op: opUnknown, Type: t, traits: readsUnknown, size: 1, source: source}
}

func constantTerm(v Value, tail float64) *Term {
	switch {
	case v.Type != Bool:
		return &Term{Op: OpConst, Type: v.Type, size: 1, Num: v.Num, tail: tail}
	case v.Num != 0:
		return trueTerm
	}
	return falseTerm
}

type function struct {
	op Op
	// arity is 0 for any number of arguments.
	arity int
}

var functions = map[string]function{
	"min": {OpMin, 0}, "max": {OpMax, 0}, "floor": {OpFloor, 1}, "ceil": {OpCeil, 1}, "round": {OpRound, 1},
	"pow": {OpPow, 2}, "mod": {OpMod, 2}, "log": {OpLog, 2},
}

func (r *resolver) call(e *CallExpr) *Term {
	args := make([]*Term, len(e.Args))
	for i, arg := range e.Args {
		args[i] = r.term(arg)
	}
	f, ok := functions[e.Name]
	switch {
	case !ok:
		return r.fail(diag.Errorf(e.Span, "unknown function '%s'", e.Name).
			WithHint("the functions are min, max, floor, ceil, round, pow, mod and log").
			Suggesting(e.Name, slices.Collect(maps.Keys(functions))))
	case f.arity == len(args):
		return r.operate(e, f.op, args...)
	case f.arity != 0:
		return r.fail(diag.Errorf(e.Span, "%s takes %s, not %d", e.Name, [...]string{1: "one argument", "two arguments"}[f.arity], len(args)))
	case len(args) == 1:
		return r.operate(e, f.op, args[0], args[0])
	}
	t := args[0]
	for _, arg := range args[1:] {
		t = r.operate(e, f.op, t, arg)
	}
	return t
}

// resultType types an operator. If the operands do not fit, it says what it wants.
func resultType(op Op, args []*Term) (result Type, wants string) {
	if op == OpCond {
		if args[0].Type != Bool {
			return 0, "a condition that is true or false"
		}
		args = args[1:]
	}
	x, y := args[0].Type, args[len(args)-1].Type
	narrowest, widest := min(x, y), max(x, y)
	switch op {
	case OpNot, OpImplies, OpIff, OpOr, OpAnd:
		if widest != Bool {
			return 0, "true or false"
		}
		return Bool, ""
	case OpEq, OpNotEq, OpCond:
		if narrowest == Bool && widest != Bool {
			return 0, "two numbers or two truth values"
		}
		if op == OpCond {
			return widest, ""
		}
		return Bool, ""
	case OpMod:
		if x != Int || y != Int {
			return 0, "integers"
		}
	}
	if narrowest == Bool {
		return 0, "numbers"
	}
	switch op {
	case OpLess, OpLessEq, OpGreater, OpGreaterEq:
		return Bool, ""
	case OpDiv, OpLog:
		return Double, ""
	case OpFloor, OpCeil, OpRound:
		return Int, ""
	}
	return widest, ""
}

func mismatch(source Expr, op Op, wants string, args []*Term) diag.Diagnostic {
	found := args[0].Type.String()
	if op == OpCond && args[0].Type == Bool {
		found = args[1].Type.String() + " and " + args[2].Type.String()
	} else if len(args) == 2 {
		found += " and " + args[1].Type.String()
	}
	hint := "turn a number into a condition with a comparison such as x=1, and a condition into a number with (b ? 1 : 0)"
	if op == OpMod {
		hint = "round with floor, ceil or round"
	}
	return diag.Errorf(source.Where(), "'%s' needs %s, but gets %s", op, wants, found).WithHint("%s", hint)
}

// operate checks the operands of an operator and folds what it can.
func (r *resolver) operate(source Expr, op Op, args ...*Term) *Term {
	size, leaves := int32(1), traits(0)
	for _, arg := range args {
		if arg.Type == 0 {
			return invalid
		}
		size += arg.size
		leaves |= arg.traits
	}
	result, wants := resultType(op, args)
	if wants != "" {
		return r.fail(mismatch(source, op, wants, args))
	}
	if t := r.fold(op, result, args); t != nil {
		return r.widen(source, t, result)
	}
	if size > maxTermSize {
		return r.fail(tooLarge(source.Where()))
	}
	// One allocation holds the term and its operands.
	node := &struct {
		Term
		args [3]*Term
	}{Term: Term{Op: op, Type: result, traits: leaves, rounds: r.rounds, size: size, source: source}}
	node.Args = node.args[:copy(node.args[:], args)]
	return &node.Term
}

func tooLarge(span diag.Span) diag.Diagnostic {
	return diag.Errorf(span, "the expression has more than %d parts once all that it names is written out", maxTermSize).
		WithHint("look for formulas that each use the one before several times")
}

// widen makes an int a double where one is wanted, since the two overflow differently.
func (r *resolver) widen(source Expr, t *Term, want Type) *Term {
	if t.Type == Int && want == Double {
		return r.operate(source, OpMul, t, certain)
	}
	return t
}

// fold returns a simpler term of the same value, or nil. An operation that
// fails is left alone, since it is an error only if it is ever evaluated.
func (r *resolver) fold(op Op, result Type, args []*Term) *Term {
	x, y := args[0], args[len(args)-1]
	switch op {
	case OpAnd:
		return foldJunction(x, y, falseTerm, trueTerm)
	case OpOr:
		return foldJunction(x, y, trueTerm, falseTerm)
	case OpImplies:
		return choose(x, y, trueTerm)
	case OpCond:
		return choose(x, args[1], y)
	}
	if x.Op != OpConst || y.Op != OpConst {
		return nil
	}
	value, fault := apply(op, result, x.Num, y.Num)
	if fault != noFault {
		return nil
	}
	folded := precise{num: value}
	if result == Double {
		if folded = refine(op, x.precise(), y.precise(), value); !r.rounds {
			folded = wholeIfExact(op, x.precise(), y.precise(), folded)
		}
	}
	return constantTerm(Value{result, folded.num}, folded.tail)
}

func choose(condition, then, otherwise *Term) *Term {
	switch condition {
	case trueTerm:
		return then
	case falseTerm:
		return otherwise
	}
	return nil
}

func foldJunction(x, y, decisive, neutral *Term) *Term {
	switch {
	case x == decisive || y == neutral:
		return x
	case x == neutral:
		return y
	case y == decisive && x.traits == readsVariable:
		return y
	}
	return nil
}
