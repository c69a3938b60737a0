package pipeline

import (
	"context"
	"io"

	"surety/backend/artefact"
	"surety/backend/plan"
	"surety/backend/suite"
)

// comfortableSymbols is the estimated size up to which a suite runs in seconds
// on a gate-level netlist. Past it, observing the risk state is the better trade.
const comfortableSymbols = 200_000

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

func (r *run) suiteOptions() plan.Options {
	return plan.Options{Method: r.Options.Method, Extra: *r.Options.Extra}
}

// chooseSuite leaves its error to the suite stage: the reference is sound without a suite.
func (r *run) chooseSuite(ctx context.Context) {
	choice, err := ChooseSuite(ctx, r.machine, r.suiteOptions(), r.loop != nil, len(r.Project.Implementations) > 0)
	if r.choiceError = err; err != nil {
		return
	}
	if r.choice = choice; choice.StateObserved {
		r.machine, r.result.Reference.StateObserved = choice.Machine, true
		r.codeOptions.StateOutput = r.machine.Reference.StateOutput
	}
}

func (r *run) generateSuite(ctx context.Context) (_ outcome, err error) {
	if r.choiceError != nil {
		return outcome{}, r.choiceError
	}
	note := ""
	if reference := r.result.Reference; r.choice.StateObserved {
		note = " They observe the risk state."
		r.log("Only %d of the %d risk states behave differently, which would make the suite too large. The tests therefore observe the risk state, as the output %s.",
			reference.MinimalStates, reference.States, r.codeOptions.StateOutput)
	}
	r.log("The method's suite has at most %.0f input symbols.", r.choice.Size.Symbols)
	if r.suite, err = plan.New(ctx, r.machine, r.suiteOptions()); err != nil {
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
