package ide

import (
	"context"
	"fmt"

	"surety/backend/experiment"
	"surety/backend/pctl"
	"surety/backend/prism"
)

// Experiment is a property's value for each combination of the constants that were given a range.
type Experiment struct {
	Axes []experiment.Axis `json:"axes"`
	// Points are in the order in which the last axis varies fastest.
	Points []ExperimentPoint `json:"points"`
}

// ExperimentPoint has a value, or else an error.
type ExperimentPoint struct {
	// At has one entry an axis.
	At    []string    `json:"at"`
	Value *pctl.Value `json:"value,omitempty"`
	Error string      `json:"error,omitempty"`
}

// sweep fails if no combination has a value, since the property itself is then at fault.
func (w *worldSource) sweep(ctx context.Context, property *prism.Property) (Evaluation, error) {
	result, err := experiment.Run(ctx, experiment.Request{
		Model: w.model, Definitions: w.properties, Properties: []*prism.Property{property}, Constants: w.constants, Checker: pctl.Options{Nominal: true},
	})
	if err != nil {
		return Evaluation{}, err
	}
	swept := &Experiment{Axes: result.Axes}
	var failures []error
	for _, p := range result.Points {
		answer := experiment.Answer{Err: p.Err}
		if p.Err == nil {
			answer = p.Answers[0]
		}
		point := ExperimentPoint{At: p.Values, Value: &answer.Value}
		if answer.Err != nil {
			point.Value, point.Error, failures = nil, answer.Err.Error(), append(failures, answer.Err)
		}
		swept.Points = append(swept.Points, point)
	}
	if len(failures) == len(swept.Points) {
		return Evaluation{}, failures[0]
	}
	noSingleValue := pctl.Value{Kind: pctl.KindUndecided, Reason: fmt.Sprintf("an experiment has a value for each of its %d combinations", len(swept.Points))}
	return Evaluation{Value: noSingleValue, On: describeWorld(w.constants), Experiment: swept}, nil
}
