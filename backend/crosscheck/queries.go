package crosscheck

import (
	"strconv"

	"surety/backend/diag"
	"surety/backend/pctl"
	"surety/backend/prism"
)

// Query is a property for PRISM, with Surety's result.
type Query struct {
	// Name is the property's name in the file. Subject is for people, as in "the constraint SR-1".
	Name, Subject string
	// Holds is set for a constraint, and otherwise Value is the result.
	Holds *bool
	Value float64
	// IsClose says that the constraint's value is so near its threshold that PRISM's rounding may decide it.
	IsClose bool

	expr prism.Expr
}

// queries sorts the constraints and objectives into those for the closed loop
// with its choices, and those for the chain that takes them uniformly.
func (t *translator) queries(e *Export) (onLoop, onChain []Query) {
	add := func(query Query, isConstraint bool) {
		switch needsChain, reason := t.place(query.expr); {
		case reason != "":
			e.LeftOut = append(e.LeftOut, Omission{Subject: query.Subject, Reason: reason, IsConstraint: isConstraint})
		case needsChain:
			onChain = append(onChain, query)
		default:
			onLoop = append(onLoop, query)
		}
	}
	parse := func(text string) prism.Expr {
		property, _ := prism.ParseProperty(text, diag.Span{}) // It has been checked on this loop.
		return property.Expr
	}
	for _, constraint := range t.project.Constraints {
		check, expr := t.loop.Policy.Constraints[constraint.ID], parse(constraint.Property)
		if check.Status == pctl.Undecided {
			e.LeftOut = append(e.LeftOut, Omission{Subject: "the constraint " + constraint.ID, Reason: "Surety has no result for it.", IsConstraint: true})
			continue
		}
		isClose := check.Value != nil && isNear(float64(*check.Value), float64(check.Threshold)) && check.Threshold != 0
		add(Query{Name: t.freeName("constraint_" + constraint.ID), Subject: "the constraint " + constraint.ID, Holds: &check.Holds, IsClose: isClose, expr: withoutOptimalThreshold(expr)}, true)
		if worst := worstCase(expr); worst != nil && check.Value != nil && len(t.loop.Closed.Initial) == 1 {
			add(Query{Name: t.freeName("value_" + constraint.ID), Subject: "the value of " + constraint.ID, Value: float64(*check.Value), expr: worst}, false)
		}
	}
	for _, objective := range t.project.Objectives {
		add(Query{Name: t.freeName("objective_" + objective.Name), Subject: "the objective " + objective.Name,
			Value: float64(t.loop.Policy.Objectives[objective.Name]), expr: parse(objective.Property)}, false)
	}
	return onLoop, onChain
}

// worstCase asks for the number that a constraint compares, or is nil if it is no single comparison.
func worstCase(constraint prism.Expr) prism.Expr {
	asked := func(query prism.Query) prism.Query {
		switch {
		case query.Optimum != prism.NoOptimum:
			return prism.Query{Optimum: query.Optimum}
		case query.Relation == prism.OpLess || query.Relation == prism.OpLessEq:
			return prism.Query{Optimum: prism.Maximum}
		}
		return prism.Query{Optimum: prism.Minimum}
	}
	switch e := constraint.(type) {
	case *prism.ProbExpr:
		return &prism.ProbExpr{Query: asked(e.Query), Path: e.Path}
	case *prism.RewardExpr:
		value := *e
		value.Query = asked(e.Query)
		return &value
	}
	return nil
}

// withoutOptimalThreshold turns Pmax>=0.9 [ ... ], which PRISM does not read, into Pmax=? [ ... ] >= 0.9.
func withoutOptimalThreshold(constraint prism.Expr) prism.Expr {
	var query prism.Query
	switch e := constraint.(type) {
	case *prism.ProbExpr:
		query = e.Query
	case *prism.RewardExpr:
		query = e.Query
	}
	if query.Optimum == prism.NoOptimum || query.Threshold == nil {
		return constraint
	}
	return &prism.BinaryExpr{Op: query.Relation, X: worstCase(constraint), Y: query.Threshold}
}

// place says on which model PRISM gives a property Surety's meaning, or why on neither.
func (t *translator) place(property prism.Expr) (needsChain bool, reason string) {
	var averages, ranges, isLongRun, namesOptimum bool
	t.walk([]prism.Expr{property}, func(e prism.Expr) {
		var query prism.Query
		switch e := e.(type) {
		case *prism.ProbExpr:
			query = e.Query
		case *prism.RewardExpr:
			query, isLongRun = e.Query, isLongRun || e.Kind == prism.RewardSteady
		case *prism.SteadyExpr:
			query, isLongRun = e.Query, true
		default:
			return
		}
		isBare := query.Threshold == nil && query.Optimum == prism.NoOptimum
		averages, ranges = averages || isBare, ranges || !isBare
		namesOptimum = namesOptimum || query.Threshold != nil && query.Optimum != prism.NoOptimum
	})
	hasChoices := t.loop.Closed.NumChoices() > t.loop.Closed.NumStates()
	switch {
	case namesOptimum:
		return false, "PRISM does not read Pmax>=0.9 and its kin inside a formula; write Pmax=? [ ... ] >= 0.9."
	case hasChoices && averages && ranges:
		return false, "It both averages and ranges over the environment's choices, which no one model of PRISM does."
	case hasChoices && isLongRun && ranges:
		return false, "PRISM has no long-run values for a model with choices."
	}
	return averages || isLongRun, ""
}

func (q Query) ours() string {
	if q.Holds != nil {
		return strconv.FormatBool(*q.Holds)
	}
	return strconv.FormatFloat(q.Value, 'g', 7, 64)
}
