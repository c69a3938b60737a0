package vacuity

import (
	"surety/backend/pctl"
	"surety/backend/prism"
)

// checkInitialState finds conditions on a state that stand outside every
// temporal operator, and so are evaluated once.
func (c *constraintCheck) checkInitialState() {
	var once []prism.Expr
	var mend func(e prism.Expr) prism.Expr
	mend = func(e prism.Expr) prism.Expr {
		if both, ok := e.(*prism.BinaryExpr); ok && both.Op == prism.OpAnd && contains(e, isOperator) {
			return &prism.BinaryExpr{Op: prism.OpAnd, X: mend(both.X), Y: mend(both.Y)}
		}
		meant := c.inEveryState(e)
		if meant == nil {
			return e
		}
		once = append(once, e)
		return meant
	}
	meant := mend(c.expr)
	switch {
	case len(once) == 0:
	case once[0] == c.expr:
		c.raise(InitialStateOnly, "%s is checked in the initial state only, since %s has a condition outside every F and G. %s", c.id, prism.Format(c.expr), c.suggestion(meant, true))
	default:
		c.raise(InitialStateOnly, "In %s, the part %s is checked in the initial state only. %s", c.id, prism.Format(once[0]), c.suggestion(meant, true))
	}
}

// inEveryState respells a formula that speaks of the initial state only, and gives nil for any other.
func (c *constraintCheck) inEveryState(e prism.Expr) prism.Expr {
	if filter, ok := e.(*prism.FilterExpr); ok && filter.States != nil && isLabel("init")(filter.States) {
		e = filter.X
	}
	switch {
	case !c.readsThisState(e):
		return c.alongEveryPath(e)
	case contains(e, isOperator):
		return &prism.FilterExpr{Op: "forall", X: e}
	}
	return &prism.ProbExpr{Query: prism.Query{Relation: prism.OpLessEq, Threshold: wholeNumber(0)}, Path: &prism.TemporalExpr{Op: 'F', Right: negation(e)}}
}

// alongEveryPath mends a path formula such as a => F b, whose a is read at the first step only.
func (c *constraintCheck) alongEveryPath(e prism.Expr) prism.Expr {
	wrap := func(path prism.Expr, p polarity) prism.Expr {
		if p == harms {
			return &prism.TemporalExpr{Op: 'F', Right: path}
		}
		return &prism.TemporalExpr{Op: 'G', Right: path}
	}
	switch e := e.(type) {
	case *prism.ProbExpr:
		if c.readsThisState(e.Path) {
			return rebuilt(e, helps, wrap)
		}
	case *prism.QuantExpr:
		if c.readsThisState(e.Path) {
			return rebuilt(e, helps, wrap)
		}
	}
	return nil
}

// readsThisState reports whether a variable is read outside every operator. A
// formula that names "init" does so on purpose.
func (c *constraintCheck) readsThisState(e prism.Expr) (reads bool) {
	prism.Walk(e, func(part prism.Expr) bool {
		switch part.(type) {
		case *prism.Ident, *prism.LabelRef:
			term := c.chosen.plain(part)
			reads = reads || isLabel("deadlock")(part) || term != nil && len(term.Variables()) > 0
		}
		return !isOperator(part)
	})
	return reads && !contains(e, isLabel("init"))
}

// checkHorizon finds a step bound within which nothing can go wrong, though it can later.
func (c *constraintCheck) checkHorizon() {
	for _, part := range conjuncts(c.expr) {
		b, isBound := c.boundOf(part)
		probability, isProbability := b.operator.(*prism.ProbExpr)
		if !isBound || !isProbability {
			continue
		}
		path := withoutHorizon(probability.Path, isUpperBound(b.relation))
		if path == nil {
			continue
		}
		perfect := 1.0
		if isUpperBound(b.relation) {
			perfect = 0
		}
		meant := &prism.ProbExpr{Query: prism.Query{Relation: b.relation, Threshold: b.threshold}, Path: path}
		bounded, isKnown := c.measure(probability, b.worst())
		if !isKnown || bounded != perfect {
			continue
		}
		if unbounded, isKnown := c.measure(meant, b.worst()); isKnown && unbounded != perfect {
			c.raise(ShortHorizon, "%s looks fewer steps ahead than any path needs to count against it: %s has the probability %v. Steps are the model's, and each turn of a round is one. "+
				"Without the bound the worst case is %s, and %s %s.", c.id, prism.Format(probability.Path), perfect, show(unbounded), prism.Format(meant), verdictOf(c.judge(c.closed, meant)))
		}
	}
}

// withoutHorizon drops a bound on steps that makes the constraint easier to meet, or gives nil.
func withoutHorizon(path prism.Expr, isBad bool) prism.Expr {
	temporal, ok := path.(*prism.TemporalExpr)
	if !ok || temporal.Upper == nil && temporal.Op != 'X' {
		return nil
	}
	open := prism.TemporalExpr{Op: temporal.Op, Left: temporal.Left, Right: temporal.Right}
	switch {
	case open.Op == 'X' && isBad:
		open.Op = 'F'
	case open.Op == 'X':
		open.Op = 'G'
	case isBad != (open.Op == 'F' || open.Op == 'U'):
		return nil
	}
	return &open
}

func verdictOf(judgement pctl.Judgement) string {
	return map[pctl.Status]string{pctl.Holds: "holds too", pctl.Broken: "is broken", pctl.Undecided: "is undecided"}[judgement.Status]
}
