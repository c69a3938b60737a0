package pctl

import (
	"surety/backend/diag"
	"surety/backend/pctl/internal/ltl"
	"surety/backend/pctl/solve"
	"surety/backend/prism"
)

// path compiles a path formula. One temporal operator on state formulas needs
// no automaton, even if it is negated.
func (c *compiler) path(e prism.Expr) (path, error) {
	l := c.newLinearCompiler()
	l.markTemporal(e)
	inner, negated := withoutNegations(e)
	if t, ok := inner.(*prism.TemporalExpr); ok && !l.temporal[t.Left] && !l.temporal[t.Right] {
		p, err := c.until(t)
		p.negated = p.negated != negated
		return p, err
	}
	f, err := l.formula(e)
	return path{linear: &linear{f, l.atoms}}, err
}

func withoutNegations(e prism.Expr) (inner prism.Expr, negated bool) {
	for {
		u, ok := e.(*prism.UnaryExpr)
		if !ok || u.Op != prism.OpNot {
			return e, negated
		}
		e, negated = u.X, !negated
	}
}

func (c *compiler) until(t *prism.TemporalExpr) (p path, err error) {
	var left formula
	if t.Left != nil {
		if left, err = c.condition(t.Left); err != nil {
			return p, err
		}
	}
	right, err := c.condition(t.Right)
	if err != nil {
		return p, err
	}
	p.stay, p.goal, p.negated = asUntil(t.Op, left, right, not, and)
	p.window, err = c.window(t)
	return p, err
}

// asUntil writes a temporal operator as an until or its negation. An operator
// without a left operand hands on as stay what it is given as left.
func asUntil[F any](op byte, left, right F, not func(F) F, and func(a, b F) F) (stay, goal F, negated bool) {
	switch op {
	case 'G':
		return left, not(right), true
	case 'R':
		return not(left), not(right), true
	case 'W':
		return and(left, not(right)), and(not(left), not(right)), true
	}
	return left, right, false
}

func (c *compiler) window(t *prism.TemporalExpr) (w solve.Window, err error) {
	if t.Op == 'X' {
		if t.Lower != nil || t.Upper != nil {
			err = diag.Errorf(t.Span, "X takes no step bound").WithHint("for the state after k steps, write F=k")
		}
		return solve.Window{From: 1, To: 1}, err
	}
	w.To = solve.Unbounded
	if t.Lower != nil {
		if w.From, err = c.steps(t.Lower); err != nil {
			return w, err
		}
		if t.LowerStrict {
			w.From++
		}
	}
	if t.Upper != nil {
		if w.To, err = c.steps(t.Upper); err != nil {
			return w, err
		}
		if t.UpperStrict {
			w.To--
		}
		if w.To < w.From {
			return w, diag.Errorf(t.Span, "the step bound leaves no step: it runs from %d to %d", w.From, w.To)
		}
	}
	return w, nil
}

// linearCompiler turns path formulas into LTL, whose atoms are their largest state formulas.
type linearCompiler struct {
	*compiler
	atoms []formula
	// atomOf finds an atom by its text.
	atomOf map[string]int
	// temporal marks the expressions that are no state formulas.
	temporal map[prism.Expr]bool
}

func (c *compiler) newLinearCompiler() *linearCompiler {
	return &linearCompiler{compiler: c, atomOf: map[string]int{}, temporal: map[prism.Expr]bool{}}
}

func (l *linearCompiler) markTemporal(e prism.Expr) bool {
	found := false
	mark := func(operands ...prism.Expr) {
		for _, operand := range operands {
			found = l.markTemporal(operand) || found
		}
	}
	switch e := e.(type) {
	case *prism.TemporalExpr:
		found = true
		mark(e.Left, e.Right)
	case *prism.UnaryExpr:
		mark(e.X)
	case *prism.BinaryExpr:
		mark(e.X, e.Y)
	case *prism.CondExpr:
		mark(e.If, e.Then, e.Else)
	}
	if found {
		l.temporal[e] = true
	}
	return found
}

// formula needs markTemporal to have seen the expression. It takes nil as true.
func (l *linearCompiler) formula(e prism.Expr) (*ltl.Formula, error) {
	if e == nil {
		return ltl.True(), nil
	}
	if inner, negated := withoutNegations(e); inner != e {
		f, err := l.formula(inner)
		if err == nil && negated {
			f = ltl.Not(f)
		}
		return f, err
	}
	if !l.temporal[e] {
		return l.atom(e)
	}
	switch e := e.(type) {
	case *prism.TemporalExpr:
		return l.temporalOperator(e)
	case *prism.BinaryExpr:
		if connect := connectives[e.Op]; connect != nil {
			return l.apply(func(f []*ltl.Formula) *ltl.Formula { return connect(f[0], f[1]) }, e.X, e.Y)
		}
	case *prism.CondExpr:
		return l.apply(func(f []*ltl.Formula) *ltl.Formula { return ifThenElse(f[0], f[1], f[2]) }, e.If, e.Then, e.Else)
	}
	return nil, misplacedTemporal(e)
}

func misplacedTemporal(e prism.Expr) error {
	return diag.Errorf(e.Where(), "a path formula cannot stand here, where a value of one state is needed").
		WithHint("join path formulas with !, &, |, => or <=> inside P, A or E, as in P=? [ (F \"a\") & (G \"b\") ]")
}

var connectives = map[prism.Op]func(a, b *ltl.Formula) *ltl.Formula{
	prism.OpAnd:     ltl.And,
	prism.OpOr:      ltl.Or,
	prism.OpImplies: func(a, b *ltl.Formula) *ltl.Formula { return ltl.Or(ltl.Not(a), b) },
	prism.OpIff:     equivalent,
	prism.OpEq:      equivalent,
	prism.OpNotEq:   func(a, b *ltl.Formula) *ltl.Formula { return equivalent(a, ltl.Not(b)) },
}

func equivalent(a, b *ltl.Formula) *ltl.Formula { return ifThenElse(a, b, ltl.Not(b)) }

func ifThenElse(condition, then, otherwise *ltl.Formula) *ltl.Formula {
	return ltl.Or(ltl.And(condition, then), ltl.And(ltl.Not(condition), otherwise))
}

func (l *linearCompiler) apply(combine func([]*ltl.Formula) *ltl.Formula, operands ...prism.Expr) (_ *ltl.Formula, err error) {
	compiled := make([]*ltl.Formula, len(operands))
	for i, operand := range operands {
		if compiled[i], err = l.formula(operand); err != nil {
			return nil, err
		}
	}
	return combine(compiled), nil
}

func (l *linearCompiler) temporalOperator(t *prism.TemporalExpr) (*ltl.Formula, error) {
	w, err := l.window(t)
	if err != nil {
		return nil, err
	}
	return l.apply(func(f []*ltl.Formula) *ltl.Formula {
		stay, goal, negated := asUntil(t.Op, f[0], f[1], ltl.Not, ltl.And)
		if negated {
			return ltl.Not(ltl.Until(stay, goal, w.From, w.To))
		}
		return ltl.Until(stay, goal, w.From, w.To)
	}, t.Left, t.Right)
}

// atom keeps even "true" as an atom, so that a reward until "X true" counts one step.
func (l *linearCompiler) atom(e prism.Expr) (*ltl.Formula, error) {
	text := prism.Format(e)
	if _, known := l.atomOf[text]; !known {
		f, err := l.condition(e)
		if err != nil {
			return nil, err
		}
		l.atomOf[text], l.atoms = len(l.atoms), append(l.atoms, f)
	}
	return ltl.Atom(l.atomOf[text]), nil
}

// rewardGoal compiles what ends the sum of a reward: "F target", or a co-safe formula.
func (c *compiler) rewardGoal(m *measure, e prism.Expr) (err error) {
	l := c.newLinearCompiler()
	l.markTemporal(e)
	if t, ok := e.(*prism.TemporalExpr); ok && t.Op == 'F' && !l.temporal[t.Right] {
		if t.Lower != nil || t.Upper != nil {
			return diag.Errorf(e.Where(), "a reward until a step-bounded F is not supported").
				WithHint("use F target for the reward until the target, or C<=k for that of the first k steps")
		}
		m.states, err = c.condition(t.Right)
		return err
	}
	f, err := l.formula(e)
	if err == nil && !f.CoSafe() {
		err = diag.Errorf(e.Where(), "a reward is summed until its formula is satisfied, and this one may need an infinite run for that").
			WithHint("use a co-safe formula: X, F, U and step-bounded operators, with no negation around an unbounded F or U")
	}
	m.path.linear = &linear{f, l.atoms}
	return err
}
