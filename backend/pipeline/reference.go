package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"

	"surety/backend/artefact"
	"surety/backend/fsm"
	"surety/backend/graph"
	"surety/backend/plan"
	"surety/backend/sfsm"
	"surety/backend/suite"
	"surety/backend/words"
)

// comfortableSymbols is the estimated size up to which a suite runs in seconds
// on a gate-level netlist. Past it, observing the risk state is the better trade.
const comfortableSymbols = 200_000

func (r *run) abstractReference(ctx context.Context) (_ outcome, err error) {
	if r.problem != nil {
		if err := r.closeLoop(ctx); err != nil {
			return outcome{}, err
		}
		if verdict := r.loop.Verdict(); verdict != artefact.Pass {
			return judged(verdict, fmt.Sprintf("Checked anew, policy %s is not shown to meet its constraints.", r.loop.Policy.ID)), nil
		}
		if r.machine, err = plan.FromReference(ctx, sfsm.FromController(r.loop.Controller)); err != nil {
			return outcome{}, err
		}
	}
	summary := SummariseReference(r.machine)
	if r.result.Reference = summary; r.loop != nil {
		summary.Unforeseen = r.loop.Unforeseen
	}
	if err := errors.Join(r.writeMachine(), r.draw(ctx)); err != nil {
		return outcome{}, err
	}
	if r.machine.Reference == nil {
		return passed("%s and %s.", words.Count(summary.States, "state"), words.Count(summary.Classes, "input")), nil
	}
	return passed("%s, %s and %s.", words.Count(summary.States, "risk state"), words.Count(summary.Edges, "edge"), words.Count(summary.Classes, "input class")), nil
}

// SummariseReference counts a machine that does not show its state.
func SummariseReference(m *plan.Machine) *ReferenceSummary {
	abstract := m.Abstraction()
	return &ReferenceSummary{
		States:        len(abstract.States),
		MinimalStates: len(fsm.Minimise(abstract).States),
		Classes:       len(abstract.Inputs),
		Edges:         len(m.AsGraph().Transitions),
	}
}

func (r *run) writeMachine() error {
	if r.machine.Reference == nil {
		return r.out.writeJSON(MealyFile, r.machine.Mealy)
	}
	return errors.Join(r.out.writeJSON(ReferenceFile, r.machine.Reference), r.out.writeJSON(ClassesFile, r.machine.Classes()))
}

// draw does without the picture if need be: no verdict rests on it.
func (r *run) draw(ctx context.Context) error {
	dot := graph.ReferenceDOT(r.machine.AsGraph())
	if err := r.out.writeText(DOTFile, dot); err != nil {
		return err
	}
	svg, err := graph.SVG(ctx, dot)
	if err != nil {
		r.log("%s was not drawn: %v.", SVGFile, err)
		return nil
	}
	return r.out.writeText(SVGFile, string(svg))
}

// SuiteChoice is what a run would test against, and how large the method's suite
// can get at most.
type SuiteChoice struct {
	Machine       *plan.Machine
	Size          suite.Size
	StateObserved bool
}

// ChooseSuite observes the risk state of generated code where equivalent states
// would make the suite too large. Somebody's own implementation would have to
// tell its state too, so beside one the suite may grow as far as it can.
func ChooseSuite(ctx context.Context, m *plan.Machine, options plan.Options, generated, ownImplementations bool) (SuiteChoice, error) {
	size, err := plan.Estimate(ctx, m, options)
	if err != nil {
		return SuiteChoice{}, err
	}
	limit := float64(comfortableSymbols)
	if ownImplementations {
		limit = suite.DefaultMaxSymbols
	}
	if !generated || size.MinimalStates == len(m.Abstraction().States) || size.Symbols <= limit {
		return SuiteChoice{Machine: m, Size: size}, nil
	}
	if m, err = plan.FromReference(ctx, m.Symbolic.ObservingState()); err != nil {
		return SuiteChoice{}, err
	}
	size, err = plan.Estimate(ctx, m, options)
	return SuiteChoice{Machine: m, Size: size, StateObserved: true}, err
}

func (r *run) generateSuite(ctx context.Context) (outcome, error) {
	options := plan.Options{Method: r.Options.Method, Extra: *r.Options.Extra}
	choice, err := ChooseSuite(ctx, r.machine, options, r.loop != nil, len(r.Project.Implementations) > 0)
	if err != nil {
		return outcome{}, err
	}
	note := ""
	if reference := r.result.Reference; choice.StateObserved {
		r.machine, reference.StateObserved = choice.Machine, true
		r.codeOptions.StateOutput = r.machine.Reference.StateOutput
		note = " They observe the risk state."
		r.log("Only %d of the %d risk states behave differently, which would make the suite too large. The tests therefore observe the risk state, as the output %s.",
			reference.MinimalStates, reference.States, r.codeOptions.StateOutput)
		if err := errors.Join(r.writeMachine(), r.writeCode()); err != nil {
			return outcome{}, err
		}
	}
	r.log("The method's suite has at most %.0f input symbols.", choice.Size.Symbols)
	if r.suite, err = plan.New(ctx, r.machine, options); err != nil {
		return outcome{}, err
	}
	if err := r.out.write(SuiteFile, func(w io.Writer) error { return artefact.WriteSuite(w, artefact.UntilDone(ctx, r.suite.Stream())) }); err != nil {
		return outcome{}, err
	}
	r.result.Suite = &SuiteSummary{Summary: r.suite.Summary}
	if r.suite.BoundaryThinned {
		r.log("The guards have too many edges to try them all: the boundary tests are an even sample.")
	}
	return passed("%s%s", r.suite.Summary, note), nil
}
