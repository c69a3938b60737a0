// Package whatif asks what becomes of the constraints if the world model is wrong:
// if a sensor sticks, or a probability is off. The supervisor stays as it is.
package whatif

import (
	"context"
	"errors"

	"surety/backend/artefact"
	"surety/backend/markov"
	"surety/backend/policy"
	"surety/backend/progress"
	"surety/backend/project"
)

const (
	// DefaultBudget is the number of states that all variants together may have, which takes some seconds.
	DefaultBudget = 8_000_000
	// buildCost is what one variant costs beside its states.
	buildCost = 5_000
)

// Analysis holds what was found, and what the budget left out.
type Analysis struct {
	SensorFaults []SensorFault
	Margins      []Margin
	Effort
}

// Effort says how far the analysis got.
type Effort struct {
	// Budget and Spent count states.
	Budget int `json:"budget"`
	Spent  int `json:"spent"`
	// LeftOut names each sensor fault and constant that was not analysed, with the reason.
	LeftOut []string `json:"left_out"`
}

type analyser struct {
	Analysis
	loop        *policy.Loop
	variants    *policy.Variants
	constraints []project.Constraint
	// limit is what may have been spent at the end of the current part.
	limit int
}

var errBudget = errors.New("the budget ran out")

// Analyse takes a policy's loop and its total table. A budget of 0 is the default.
// It fails only if the context ends.
func Analyse(ctx context.Context, loop *policy.Loop, table *artefact.Controller, constraints []project.Constraint, budget int) (*Analysis, error) {
	if budget == 0 {
		budget = DefaultBudget
	}
	a := &analyser{loop: loop, variants: loop.Variants(table), constraints: constraints, limit: budget}
	a.Analysis = Analysis{SensorFaults: []SensorFault{}, Margins: []Margin{}, Effort: Effort{Budget: budget, LeftOut: []string{}}}
	probabilities := loop.Probabilities()
	if len(probabilities) > 0 {
		a.limit -= budget / 4
	}
	for i, input := range table.Inputs {
		progress.Report(ctx, "sticking sensors", int64(i), int64(len(table.Inputs)))
		if err := a.stick(ctx, input, table); err != nil {
			return nil, err
		}
	}
	a.limit = budget
	for i, probability := range probabilities {
		progress.Report(ctx, "moving probabilities", int64(i), int64(len(probabilities)))
		if err := a.move(ctx, probability); err != nil {
			return nil, err
		}
	}
	return &a.Analysis, nil
}

// afford reports whether so many variants of the closed loop's size still fit.
func (a *analyser) afford(variants int) bool {
	return a.Spent+variants*(buildCost+a.loop.Size.States) <= a.limit
}

// spend builds one variant within what is left.
func (a *analyser) spend(ctx context.Context, build func(ctx context.Context, maxStates int) (*policy.Variant, error)) (*policy.Variant, error) {
	if !a.afford(1) {
		return nil, errBudget
	}
	a.Spent += buildCost
	variant, err := build(progress.With(ctx, nil), a.limit-a.Spent)
	if limit := (*markov.LimitError)(nil); errors.As(err, &limit) {
		a.Spent = a.limit
		return nil, errBudget
	}
	if err == nil {
		a.Spent += variant.States
	}
	return variant, err
}
