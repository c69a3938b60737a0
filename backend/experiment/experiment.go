// Package experiment checks properties for every combination of values in
// ranges of constants, as PRISM's experiments do.
package experiment

import (
	"context"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"surety/backend/diag"
	"surety/backend/markov"
	"surety/backend/pctl"
	"surety/backend/prism"
	"surety/backend/progress"
)

// Request says what to check.
type Request struct {
	Model *prism.ModelFile
	// Definitions are the labels, formulas and constants that the properties may use, or nil.
	Definitions *prism.PropertyFile
	Properties  []*prism.Property
	// Constants give each name a value, or a range as FROM:TO or FROM:STEP:TO.
	Constants map[string]string
	// MaxStates limits each model, and is 0 for the default.
	MaxStates int
	// Checker is passed to every checker.
	Checker pctl.Options
}

// Result has a point for each combination of values. The last axis varies fastest.
type Result struct {
	Axes   []Axis
	Points []Point
}

// Axis is a constant that was given a range. Those of the model come first,
// each in the order of its declaration.
type Axis struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
}

// Point is the outcome for one combination of values.
type Point struct {
	// Values has one entry an axis.
	Values                       []string
	States, Choices, Transitions int
	// Err says why the model cannot be built with these values. Then there are no answers.
	Err error
	// Warnings are those of the model with these values.
	Warnings diag.List
	// Answers has one entry a property.
	Answers []Answer
}

// Answer is a property's value, unless Err says why it is refused.
type Answer struct {
	Value pctl.Value
	Err   error
}

// Run checks the points in parallel, and builds each model once. A point that
// fails does not stop the others; the error is for a request that gives no point at all.
func Run(ctx context.Context, request Request) (*Result, error) {
	modelAxes, propertyAxes, err := request.axes()
	if err != nil {
		return nil, err
	}
	result := &Result{Axes: slices.Concat(modelAxes, propertyAxes)}
	for _, values := range combinations(result.Axes) {
		result.Points = append(result.Points, Point{Values: values})
	}
	pointsPerModel := len(combinations(propertyAxes))

	// Jobs are handed out in order, so a model is freed soon after its last point.
	jobs := make(chan func())
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(result.Points)) {
		workers.Go(func() {
			for job := range jobs {
				job()
			}
		})
	}
	quiet, done := progress.With(ctx, nil), atomic.Int64{}
	var build func() (*builtModel, error)
	for i := 0; i < len(result.Points) && ctx.Err() == nil; i++ {
		point := &result.Points[i]
		if i%pointsPerModel == 0 {
			build = sync.OnceValues(func() (*builtModel, error) { return request.build(quiet, modelAxes, propertyAxes, point.Values) })
		}
		model := build
		jobs <- func() {
			point.Err = request.check(quiet, model, result.Axes, point)
			progress.Report(ctx, "Checking combinations", done.Add(1), int64(len(result.Points)))
		}
	}
	close(jobs)
	workers.Wait()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if !slices.ContainsFunc(result.Points, func(p Point) bool { return p.Err == nil }) {
		return nil, result.Points[0].Err
	}
	return result, nil
}

func (r Request) axes() (ofModel, ofProperties []Axis, err error) {
	if err := prism.CheckConstants(r.Constants, r.Model, r.Definitions); err != nil {
		return nil, nil, err
	}
	if ofModel, err = axesOf(r.Model.Constants, r.Constants); err == nil && r.Definitions != nil {
		ofProperties, err = axesOf(r.Definitions.Constants, r.Constants)
	}
	points := 1
	for _, axis := range slices.Concat(ofModel, ofProperties) {
		if points *= len(axis.Values); points > MaxPoints {
			return nil, nil, diag.Errorf(diag.Span{}, "the ranges have more than %d combinations", MaxPoints).WithHint("take larger steps, or give a constant one value")
		}
	}
	return ofModel, ofProperties, err
}

func (r Request) constantsAt(axes []Axis, values []string) map[string]string {
	constants := maps.Clone(r.Constants)
	for i, axis := range axes {
		constants[axis.Name] = values[i]
	}
	return constants
}

// builtModel is shared by the points that differ only in constants of the properties.
type builtModel struct {
	*markov.Model
	// shared answers the properties that use no such constant, and is nil for the others.
	shared []func() Answer
}

func (r Request) build(ctx context.Context, modelAxes, propertyAxes []Axis, values []string) (*builtModel, error) {
	constants := r.constantsAt(modelAxes, values)
	for _, axis := range propertyAxes {
		delete(constants, axis.Name)
	}
	source, err := prism.Resolve(r.Model, constants)
	if err != nil {
		return nil, err
	}
	model, err := markov.Build(ctx, source, markov.Options{MaxStates: r.MaxStates})
	if err != nil {
		return nil, err
	}
	built := &builtModel{Model: model, shared: make([]func() Answer, len(r.Properties))}
	if scope, err := source.Scope(r.Definitions, constants); err == nil && len(propertyAxes) > 0 {
		for i, property := range r.Properties {
			if compiled, err := compile(scope, property); err == nil {
				built.shared[i] = sync.OnceValue(func() Answer { return answer(ctx, pctl.New(model, r.Checker), compiled) })
			}
		}
	}
	return built, nil
}

func (r Request) check(ctx context.Context, build func() (*builtModel, error), axes []Axis, point *Point) error {
	model, err := build()
	if err != nil {
		return err
	}
	scope, err := model.Source.Scope(r.Definitions, r.constantsAt(axes, point.Values))
	if err != nil {
		return err
	}
	point.States, point.Choices, point.Transitions = model.NumStates(), model.NumChoices(), model.NumTransitions()
	point.Warnings, point.Answers = model.Source.Warnings, make([]Answer, len(r.Properties))
	checker := pctl.New(model.Model, r.Checker)
	for i, property := range r.Properties {
		if shared := model.shared[i]; shared != nil {
			point.Answers[i] = shared()
		} else if compiled, err := compile(scope, property); err != nil {
			point.Answers[i] = Answer{Err: err}
		} else {
			point.Answers[i] = answer(ctx, checker, compiled)
		}
	}
	return nil
}

func compile(scope *prism.Scope, property *prism.Property) (*pctl.Property, error) {
	if property.Err != nil {
		return nil, property.Err
	}
	return pctl.Compile(scope, property.Expr)
}

func answer(ctx context.Context, checker *pctl.Checker, property *pctl.Property) Answer {
	value, err := checker.Check(ctx, property)
	return Answer{Value: value, Err: err}
}
