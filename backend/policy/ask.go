package policy

import (
	"context"

	"surety/backend/pctl"
	"surety/backend/prism"
)

// Scope holds the names that properties of the closed loop may use.
func (l *Loop) Scope() *prism.Scope { return l.instance.scope }

// WithFullSight answers a multi(...) in the first design for a supervisor that sees
// every variable, remembers the whole run and may toss coins. The environment
// chooses at random, as it does for an objective, so no policy does better.
func (p *Problem) WithFullSight(ctx context.Context, query prism.Expr) (pctl.Value, error) {
	in, err := p.build(ctx, p.space.design(p.space.first()))
	if err != nil {
		return pctl.Value{}, err
	}
	open := make([]bool, len(in.options))
	for state, answers := range in.options {
		open[state] = len(answers) > 1
	}
	return in.check(ctx, pctl.New(in.world, pctl.Options{Nominal: true, Open: open}), &prism.Property{Expr: query})
}
