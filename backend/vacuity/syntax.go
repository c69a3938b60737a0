package vacuity

import (
	"slices"

	"surety/backend/prism"
)

// polarity says how a part bears on its constraint: whether its being true or
// large helps the constraint to hold.
type polarity int

const (
	harms polarity = iota - 1
	eitherWay
	helps
)

func isUpperBound(relation prism.Op) bool {
	return relation == prism.OpLess || relation == prism.OpLessEq
}

func isOrder(op prism.Op) bool {
	return isUpperBound(op) || op == prism.OpGreater || op == prism.OpGreaterEq
}

func isComparison(op prism.Op) bool { return isOrder(op) || op == prism.OpEq || op == prism.OpNotEq }

var (
	negatedRelation = map[prism.Op]prism.Op{
		prism.OpLess: prism.OpGreaterEq, prism.OpLessEq: prism.OpGreater, prism.OpGreater: prism.OpLessEq, prism.OpGreaterEq: prism.OpLess,
		prism.OpEq: prism.OpNotEq, prism.OpNotEq: prism.OpEq,
	}
	mirroredRelation = map[prism.Op]prism.Op{
		prism.OpLess: prism.OpGreater, prism.OpLessEq: prism.OpGreaterEq, prism.OpGreater: prism.OpLess, prism.OpGreaterEq: prism.OpLessEq,
	}
)

// queryOf gives the query of a P, R or S operator, and nil for any other expression.
func queryOf(e prism.Expr) *prism.Query {
	switch e := e.(type) {
	case *prism.ProbExpr:
		return &e.Query
	case *prism.RewardExpr:
		return &e.Query
	case *prism.SteadyExpr:
		return &e.Query
	}
	return nil
}

// withQuery is a copy of a P, R or S operator that asks something else.
func withQuery(e prism.Expr, query prism.Query) prism.Expr {
	changed := rebuilt(e, eitherWay, func(part prism.Expr, _ polarity) prism.Expr { return part })
	*queryOf(changed) = query
	return changed
}

// valuePolarity is that of the number which an operator measures.
func valuePolarity(query *prism.Query, p polarity) polarity {
	if query.Threshold != nil && isUpperBound(query.Relation) {
		return -p
	}
	return p
}

// rebuilt is a copy of e whose operands are replaced. Bounds and thresholds stay as they are.
func rebuilt(e prism.Expr, p polarity, replace func(part prism.Expr, p polarity) prism.Expr) prism.Expr {
	each := func(part *prism.Expr, p polarity) {
		if *part != nil {
			*part = replace(*part, p)
		}
	}
	switch e := e.(type) {
	case *prism.UnaryExpr:
		c := *e
		each(&c.X, -p)
		return &c
	case *prism.BinaryExpr:
		c := *e
		left, right := operandPolarities(e)
		each(&c.X, left*p)
		each(&c.Y, right*p)
		return &c
	case *prism.CondExpr:
		c := *e
		each(&c.If, eitherWay)
		each(&c.Then, p)
		each(&c.Else, p)
		return &c
	case *prism.CallExpr:
		c := *e
		c.Args = slices.Clone(e.Args)
		if e.Name == "mod" || e.Name == "pow" || e.Name == "log" {
			p = eitherWay
		}
		for i := range c.Args {
			each(&c.Args[i], p)
		}
		return &c
	}
	return rebuiltOperator(e, p, each)
}

func rebuiltOperator(e prism.Expr, p polarity, each func(*prism.Expr, polarity)) prism.Expr {
	switch e := e.(type) {
	case *prism.ProbExpr:
		c := *e
		each(&c.Path, valuePolarity(&e.Query, p))
		return &c
	case *prism.SteadyExpr:
		c := *e
		each(&c.X, valuePolarity(&e.Query, p))
		return &c
	case *prism.RewardExpr:
		c := *e
		// An earlier goal leaves less time to gather a reward.
		each(&c.Path, -valuePolarity(&e.Query, p))
		return &c
	case *prism.TemporalExpr:
		c := *e
		each(&c.Left, p)
		each(&c.Right, p)
		return &c
	case *prism.QuantExpr:
		c := *e
		each(&c.Path, p)
		return &c
	case *prism.FilterExpr:
		c := *e
		each(&c.X, p)
		return &c
	}
	return e
}

// operandPolarities takes factors and divisors to be positive, as probabilities and rewards are.
func operandPolarities(e *prism.BinaryExpr) (left, right polarity) {
	switch e.Op {
	case prism.OpAnd, prism.OpOr, prism.OpAdd, prism.OpMul:
		return helps, helps
	case prism.OpImplies, prism.OpLess, prism.OpLessEq:
		return harms, helps
	case prism.OpGreater, prism.OpGreaterEq, prism.OpSub, prism.OpDiv:
		return helps, harms
	case prism.OpEq:
		_, isProbability := e.X.(*prism.ProbExpr)
		if bound, isLiteral := e.Y.(*prism.Literal); isLiteral && bound.Value.Num == 0 {
			return harms, eitherWay
		} else if isLiteral && bound.Value.Num == 1 && isProbability {
			return helps, eitherWay
		}
	}
	return eitherWay, eitherWay
}

// isOperator reports whether e looks beyond the state that it is evaluated in.
func isOperator(e prism.Expr) bool {
	switch e.(type) {
	case *prism.TemporalExpr, *prism.QuantExpr, *prism.FilterExpr, *prism.MultiExpr:
		return true
	}
	return queryOf(e) != nil
}

func contains(e prism.Expr, matches func(prism.Expr) bool) (found bool) {
	prism.Walk(e, func(part prism.Expr) bool {
		found = found || matches(part)
		return !found
	})
	return found
}

func isLabel(name string) func(prism.Expr) bool {
	return func(e prism.Expr) bool {
		label, ok := e.(*prism.LabelRef)
		return ok && label.Name == name
	}
}

func conjuncts(e prism.Expr) []prism.Expr {
	if both, ok := e.(*prism.BinaryExpr); ok && both.Op == prism.OpAnd {
		return append(conjuncts(both.X), conjuncts(both.Y)...)
	}
	return []prism.Expr{e}
}

// negation is !e, spelt as a person would.
func negation(e prism.Expr) prism.Expr {
	switch e := e.(type) {
	case *prism.UnaryExpr:
		return e.X
	case *prism.BinaryExpr:
		if e.Op == prism.OpImplies {
			return &prism.BinaryExpr{Op: prism.OpAnd, X: e.X, Y: negation(e.Y)}
		}
		if isComparison(e.Op) {
			return &prism.BinaryExpr{Op: negatedRelation[e.Op], X: e.X, Y: e.Y}
		}
	}
	return &prism.UnaryExpr{Op: prism.OpNot, X: e}
}

// writtenOut replaces the names that stand for operators, or for "deadlock", by
// their definitions. The constraints have been compiled, so none is cyclic.
func (f *finder) writtenOut(e prism.Expr) prism.Expr {
	var definition prism.Expr
	find := func(name string, among []*prism.Definition) {
		if at := slices.IndexFunc(among, func(d *prism.Definition) bool { return d.Name == name }); at >= 0 {
			definition = among[at].Value
		}
	}
	switch e := e.(type) {
	case *prism.Ident:
		find(e.Name, f.properties.Formulas)
	case *prism.LabelRef:
		find(e.Name, f.properties.Labels)
		if at := slices.IndexFunc(f.properties.Properties, func(p *prism.Property) bool { return p.Name == e.Name }); at >= 0 {
			definition = f.properties.Properties[at].Expr
		}
	}
	if definition != nil {
		if definition = f.writtenOut(definition); contains(definition, isOperator) || contains(definition, isLabel("deadlock")) {
			return definition
		}
	}
	return rebuilt(e, eitherWay, func(part prism.Expr, _ polarity) prism.Expr { return f.writtenOut(part) })
}
