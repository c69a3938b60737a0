// Package vacuity finds what lets a run pass while showing less than it seems
// to: constraints that no supervisor could break or that are weaker than they
// read, comparisons and commands that never matter, and hazards that never
// occur or are never answered. None of these fails a run.
package vacuity

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"surety/backend/diag"
	"surety/backend/markov"
	"surety/backend/policy"
	"surety/backend/prism"
	"surety/backend/progress"
	"surety/backend/project"
)

// The ids of the concerns.
const (
	HoldsAnyway      = "holds-anyway"
	TrivialThreshold = "trivial-threshold"
	InitialStateOnly = "initial-state-only"
	OnAverage        = "on-average"
	BestCase         = "best-case"
	SomeStatesOnly   = "some-states-only"
	ShortHorizon     = "short-horizon"
	IdleCondition    = "idle-condition"
	InfiniteReward   = "infinite-reward"
	OutOfRange       = "comparison-out-of-range"
	NeverEnabled     = "never-enabled"
	NeverOccurs      = "hazard-never-occurs"
	NeverAnswered    = "hazard-never-answered"
)

// IDs lists them all.
var IDs = []string{
	HoldsAnyway, TrivialThreshold, InitialStateOnly, OnAverage, BestCase, SomeStatesOnly, ShortHorizon, IdleCondition, InfiniteReward,
	OutOfRange, NeverEnabled, NeverOccurs, NeverAnswered,
}

// Concern is a finding, in whole sentences.
type Concern struct{ ID, Text string }

// Subject is a project that policy.Prepare has accepted.
type Subject struct {
	// Project has its world model at hand, and not only a risk model.
	Project *project.Project
	// Constants are the run's own, which also pin design parameters.
	Constants map[string]string
	// Loop is the chosen policy's closed loop. Without it, Find says less.
	Loop *policy.Loop
	// Explore lets Find build the world of the first design if there is no Loop.
	// Without either, it only reads the texts.
	Explore bool
	// Reported lists the factors about which there is a concern already.
	Reported []string
	// Source maps a place in a generated file to the user's files, and Generated
	// tells the lines of the world model that the user did not write. Both may be nil.
	Source    func(diag.Span) diag.Span
	Generated func(line int) bool
}

// Find gives the concerns in a fixed order: the constraints', then the model's.
func Find(ctx context.Context, subject Subject) ([]Concern, error) {
	f := &finder{Subject: subject, ctx: progress.With(ctx, func(progress.Update) {})}
	if err := f.read(); err != nil {
		return nil, err
	}
	if f.Loop != nil {
		f.world = f.Loop.World
	} else if f.Explore {
		f.world = f.build(f.chosen.model, f.Project.Search.MaxStates)
	}
	progress.Report(ctx, "Looking for what passes hollowly", 0, 0)
	for _, step := range []func(){f.checkConstraints, f.checkComparisons, f.checkCommands, f.checkHazards} {
		if ctx.Err() == nil {
			step()
		}
	}
	return f.concerns, ctx.Err()
}

// finder takes what cannot be evaluated as no finding: the run reports such errors itself.
type finder struct {
	Subject
	ctx        context.Context
	file       *prism.ModelFile
	properties *prism.PropertyFile
	// constraints are in the order of the project's.
	constraints []prism.Expr
	// chosen is the design of the Loop, or else the first.
	chosen *design
	// others are resolved when first needed.
	others      []*design
	moreDesigns bool
	// world is the chosen design with all that a policy could do, or nil.
	world    *markov.Model
	concerns []Concern
}

func (f *finder) read() (err error) {
	p := f.Project
	if f.file, err = prism.ParseModel(p.World, p.Files[p.World]); err != nil {
		return err
	}
	f.properties, _ = prism.ParseProperties(p.Properties, p.Files[p.Properties]) // A broken analysis stops nothing.
	for i, constraint := range p.Constraints {
		property, err := prism.ParseProperty(constraint.Property, p.TextSpan(fmt.Sprintf("constraint.%d.property", i), constraint.Property))
		if err != nil {
			return err
		}
		f.constraints = append(f.constraints, f.writtenOut(property.Expr))
	}
	return f.readDesigns()
}

func (f *finder) raise(id, format string, args ...any) {
	if raised := (Concern{id, fmt.Sprintf(format, args...)}); !slices.Contains(f.concerns, raised) {
		f.concerns = append(f.concerns, raised)
	}
}

// build gives nil for a world that cannot be built within the limit.
func (f *finder) build(model *prism.Model, maxStates int) *markov.Model {
	world, err := markov.Build(f.ctx, model, markov.Options{MaxStates: maxStates, RecordCommands: true, KeepChoices: true})
	if err != nil {
		return nil
	}
	return world
}

// place words a span as file and line.
func (f *finder) place(span diag.Span) string {
	if f.Source != nil {
		span = f.Source(span)
	}
	if span.Start.Line == 0 {
		return cmp.Or(span.File, project.FileName)
	}
	return fmt.Sprintf("%s:%d", span.File, span.Start.Line)
}

func (f *finder) isGenerated(span diag.Span) bool {
	return f.Generated != nil && span.File == f.Project.World && f.Generated(span.Start.Line)
}

func (f *finder) isController(command prism.Command) bool {
	return f.Project.Interface.Controls(command.Module, command.Action)
}

// marked flags the named variables, by their index in the model.
func (f *finder) marked(names ...[]string) []bool {
	marks := make([]bool, len(f.chosen.model.Variables))
	for _, name := range slices.Concat(names...) {
		if index, known := f.chosen.model.VariableIndex(name); known {
			marks[index] = true
		}
	}
	return marks
}

// owned flags the variables that the supervisor writes.
func (f *finder) owned() []bool {
	face := f.Project.Interface
	return f.marked(face.Controlled, face.Factors, face.Memory)
}
