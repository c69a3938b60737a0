package policy

import (
	"slices"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/prism"
)

// RuleFinder returns a function that gives, for a state of Closed, the index of
// the rule that the total table takes there, or -1.
func (l *Loop) RuleFinder(table *artefact.Controller) func(state int) int {
	m := newMachine(l.instance, table)
	var values []int32
	return func(state int) int {
		values = append(l.Closed.Values(state, values), 0, 0)
		if at := m.stateIn(values); at != nil {
			return m.ruleFor(at, values).index
		}
		return none
	}
}

// Event is a condition on one state that a constraint or an objective waits for.
type Event struct {
	Text string
	// Holds is by state of Closed.
	Holds []bool
}

// Events lists the targets of F and U, and the violations of G, that need no
// model checking, and for each factor that it has left its initial phase.
func (l *Loop) Events() (events []Event) {
	in := l.instance
	var conditions []prism.Expr
	for _, property := range slices.Concat(in.problem.constraints, in.problem.objectives) {
		prism.Walk(property, func(e prism.Expr) bool {
			if path, isPath := e.(*prism.TemporalExpr); isPath && path.Op == 'G' {
				conditions = append(conditions, &prism.UnaryExpr{Op: prism.OpNot, X: path.Right})
			} else if isPath {
				conditions = append(conditions, path.Right)
			}
			return true
		})
	}
	for _, factor := range in.factors {
		variable, initial := in.model.Variables[factor], l.Closed.Value(int(l.Closed.Initial[0]), factor)
		if moved, err := prism.ParseExpr(variable.Name+"!="+in.model.FormatValue(factor, initial), variable.Span); err == nil {
			conditions = append(conditions, moved)
		}
	}
	for _, condition := range conditions {
		text := prism.Format(condition)
		term, err := in.scope.Compile(condition, l.builtinLabel)
		if err != nil || term.Type != prism.Bool || slices.ContainsFunc(events, func(known Event) bool { return known.Text == text }) {
			continue
		}
		if holds, err := l.Closed.Satisfying(term); err == nil {
			events = append(events, Event{text, holds})
		}
	}
	return events
}

func (l *Loop) builtinLabel(e prism.Expr) (prism.External, error) {
	label, isLabel := e.(*prism.LabelRef)
	if !isLabel {
		return prism.External{}, diag.Errorf(e.Where(), "one state does not decide this")
	}
	states := map[string][]uint32{"deadlock": l.Closed.Deadlocks, "init": l.Closed.Initial}[label.Name]
	return prism.External{Type: prism.Bool, At: func(state int) float64 {
		if _, found := slices.BinarySearch(states, uint32(state)); found {
			return 1
		}
		return 0
	}}, nil
}
