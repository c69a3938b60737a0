package vacuity

import (
	"fmt"
	"slices"

	"surety/backend/pctl"
	"surety/backend/prism"
)

// leniency is a part of a constraint that does not take the worst case.
type leniency struct {
	id   string
	part prism.Expr
	// taken and worst resolve the choices, for a P, R or S operator.
	taken, worst prism.Optimum
	// nested says that the part is not evaluated in the initial state alone.
	nested bool
}

// respelling rewrites a constraint to take the worst case everywhere.
type respelling struct {
	*constraintCheck
	found []leniency
	// choices says that the environment may have a choice.
	choices bool
}

// checkResolution finds averages and best cases, over choices and over states.
func (c *constraintCheck) checkResolution() {
	r := &respelling{constraintCheck: c, choices: c.Loop == nil || c.Loop.Closed.NumChoices() > c.Loop.Closed.NumStates()}
	meant := r.worstCase(c.expr, helps, false)
	if len(r.found) == 0 {
		return
	}
	// Within a path, P>0 [ ... ] and its kin are idioms. They are a concern only where they make the difference.
	if !slices.ContainsFunc(r.found, func(l leniency) bool { return !l.nested }) && (c.Loop == nil || c.judge(c.closed, meant).Status == pctl.Holds) {
		return
	}
	first := r.found[0]
	values, suggestion := r.values(first), "Say which of the extremes it must hold for, with min or max."
	if _, isMulti := first.part.(*prism.MultiExpr); isMulti {
		suggestion = "Make each of its parts a constraint of its own."
	} else if prism.Format(meant) != prism.Format(c.expr) {
		suggestion = c.suggestion(meant, values == "")
	}
	part := prism.Format(first.part)
	switch first.id {
	case OnAverage:
		c.raise(OnAverage, "%s is checked on the average, not whatever the environment does: %s takes each of the environment's choices with equal probability.%s %s", c.id, part, values, suggestion)
	case BestCase:
		c.raise(BestCase, "%s is checked in the best case, not whatever the environment does: as it stands there, %s lets the environment make the most favourable choices.%s %s", c.id, part, values, suggestion)
	default:
		c.raise(SomeStatesOnly, "%s does not speak of the worst state: %s is met by one state, or by an average over states. %s", c.id, part, suggestion)
	}
}

func (r *respelling) values(l leniency) string {
	if l.nested || queryOf(l.part) == nil {
		return ""
	}
	taken, isKnown := r.measure(l.part, l.taken)
	if l.worst == prism.NoOptimum {
		least, hasLeast := r.measure(l.part, prism.Minimum)
		if most, hasMost := r.measure(l.part, prism.Maximum); isKnown && hasLeast && hasMost {
			return fmt.Sprintf(" That gives %s, but it ranges from %s to %s.", show(taken), show(least), show(most))
		}
	} else if worst, hasWorst := r.measure(l.part, l.worst); isKnown && hasWorst {
		return fmt.Sprintf(" That gives %s, and the worst case is %s.", show(taken), show(worst))
	}
	return ""
}

func (r *respelling) worstCase(e prism.Expr, p polarity, nested bool) prism.Expr {
	own := r.leniencyOf(e, p)
	if own.id != "" {
		own.nested = nested
		r.found = append(r.found, own)
	}
	changed := rebuilt(e, p, func(part prism.Expr, p polarity) prism.Expr { return r.worstCase(part, p, nested || isOperator(e)) })
	if own.id == "" {
		return r.plainer(changed)
	}
	switch changed := changed.(type) {
	case *prism.QuantExpr:
		changed.ForAll = !changed.ForAll
	case *prism.FilterExpr:
		changed.Op = r.worstFilter(changed, p)
	case *prism.MultiExpr:
	default:
		queryOf(changed).Optimum = own.worst
	}
	return r.plainer(changed)
}

// leniencyOf has no id for a part that takes the worst case.
func (r *respelling) leniencyOf(e prism.Expr, p polarity) leniency {
	l := leniency{part: e}
	switch e := e.(type) {
	case *prism.MultiExpr:
		if r.choices && p != harms {
			l.id = BestCase
		}
	case *prism.QuantExpr:
		if p != eitherWay && e.ForAll != (p == helps) {
			l.id = BestCase
		}
	case *prism.FilterExpr:
		if e.Op != r.worstFilter(e, p) && !r.matchesOneState(e) {
			l.id = SomeStatesOnly
		}
	}
	query := queryOf(e)
	if query == nil || !r.choices {
		return l
	}
	l.taken, l.worst = query.Optimum, map[polarity]prism.Optimum{helps: prism.Minimum, harms: prism.Maximum}[valuePolarity(query, p)]
	if l.taken == prism.NoOptimum && query.Threshold != nil {
		l.taken = bound{relation: query.Relation}.worst()
	}
	if l.taken == prism.NoOptimum {
		l.id = OnAverage
	} else if l.worst != prism.NoOptimum && l.taken != l.worst {
		l.id = BestCase
	}
	return l
}

// worstFilter is the filter's own operator if that is as strict as any.
func (r *respelling) worstFilter(filter *prism.FilterExpr, p polarity) string {
	ofTruth := filter.Op == "forall" || filter.Op == "exists"
	switch filter.Op {
	case "first":
		ofTruth = r.isCondition(filter.X)
	case "forall", "exists", "min", "max", "avg":
	default:
		return filter.Op
	}
	switch {
	case p == eitherWay:
		return filter.Op
	case ofTruth:
		return map[polarity]string{helps: "forall", harms: "exists"}[p]
	}
	return map[polarity]string{helps: "min", harms: "max"}[p]
}

func (r *respelling) isCondition(e prism.Expr) bool {
	property, err := r.compile(e)
	return err == nil && property.Type() == prism.Bool
}

func (r *respelling) matchesOneState(filter *prism.FilterExpr) bool {
	if filter.States == nil {
		return false
	}
	count, isKnown := r.value(&prism.FilterExpr{Op: "count", X: filter.States}).Float()
	return isKnown && count == 1 || !isKnown && isLabel("init")(filter.States)
}

// plainer turns !(Pmax>=p [ path ]) and Pmax=? [ path ]<p into P<p [ path ].
func (r *respelling) plainer(e prism.Expr) prism.Expr {
	inner, negated := e, false
	if not, ok := e.(*prism.UnaryExpr); ok && not.Op == prism.OpNot {
		inner, negated = not.X, true
	}
	b, isBound := r.boundOf(inner)
	if !isBound || len(r.found) == 0 || b.value < 0 || b.isProbability() && b.value > 1 {
		return e
	}
	if negated {
		b.relation = negatedRelation[b.relation]
	}
	if queryOf(b.operator).Optimum != b.worst() {
		return e
	}
	return withQuery(b.operator, prism.Query{Relation: b.relation, Threshold: b.threshold})
}
