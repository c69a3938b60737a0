package pipeline

import (
	"context"
	"io"

	"surety/backend/artefact"
	"surety/backend/plan"
	"surety/backend/suite"
)

// SuiteChoice is what a run would test against, and how large the method's suite
// can get at most.
type SuiteChoice struct {
	Machine       *plan.Machine
	Size          suite.Size
	StateObserved bool
}

// ChooseSuite decides, as plan.Choose does, whether the tests observe the risk state.
func ChooseSuite(ctx context.Context, m *plan.Machine, options plan.Options, generated, ownImplementations bool) (SuiteChoice, error) {
	choice, err := plan.Choose(ctx, m, options, generated, ownImplementations)
	return SuiteChoice(choice), err
}

func (r *run) suiteOptions() plan.Options {
	return plan.Options{Method: r.Options.Method, Extra: *r.Options.Extra}
}

// chooseSuite leaves its error to the suite stage: the reference is sound without a suite.
func (r *run) chooseSuite(ctx context.Context) {
	if r.loop == nil {
		// Without generated code, a cyclic reference is tested only through its scans.
		scanning, err := r.machine.ForScans(ctx)
		if r.choiceError = err; err != nil {
			return
		}
		r.machine = scanning
	}
	choice, err := ChooseSuite(ctx, r.machine, r.suiteOptions(), r.loop != nil, len(r.Project.Implementations) > 0)
	if r.choiceError = err; err != nil {
		return
	}
	if r.choice, r.machine = choice, choice.Machine; choice.StateObserved {
		r.result.Reference.StateObserved = true
		r.codeOptions.StateOutput = r.machine.Reference.StateOutput
	}
}

func (r *run) generateSuite(ctx context.Context) (_ outcome, err error) {
	if r.choiceError != nil {
		return outcome{}, r.choiceError
	}
	note := ""
	if reference := r.result.Reference; r.choice.StateObserved && r.machine.ByState() {
		r.log("The tests observe the risk state, as the output %s, so each state is tested only on its own input classes.", r.codeOptions.StateOutput)
	} else if r.choice.StateObserved {
		note = " They observe the risk state."
		r.log("Only %d of the %d risk states behave differently, which would make the suite too large. The tests therefore observe the risk state, as the output %s.",
			reference.MinimalStates, reference.States, r.codeOptions.StateOutput)
	}
	r.log("The method's suite has at most %.0f input symbols.", r.choice.Size.Symbols)
	if r.suite, err = plan.New(ctx, r.machine, r.suiteOptions()); err != nil {
		return outcome{}, err
	}
	if r.scenarios != nil {
		r.suite.AddSystemTests(r.scenarioCalls())
	}
	if err := r.out.write(SuiteFile, func(w io.Writer) error { return artefact.WriteSuite(w, artefact.UntilDone(ctx, r.suite.Stream())) }); err != nil {
		return outcome{}, err
	}
	r.result.Suite = &SuiteSummary{Summary: r.suite.Summary}
	if r.suite.BoundaryThinned {
		r.log("The guards have too many edges to try them all: the boundary tests are an even sample.")
	}
	return passed("%s%s", r.suite.Summary, note), r.generateScanSuite(ctx)
}
