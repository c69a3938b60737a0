package ide

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"surety/backend/artefact"
	"surety/backend/harness"
	"surety/backend/pipeline"
	"surety/backend/policy"
	"surety/backend/sfsm"
)

// TraceRequest names a test, or a target's shortest failing sequence; with
// neither, it gives the inputs itself.
type TraceRequest struct {
	Run  int64  `json:"run"`
	Test string `json:"test,omitempty"`
	// Target picks whose failure of Test is shown; by default, the first target's.
	Target         string            `json:"target,omitempty"`
	Counterexample string            `json:"counterexample,omitempty"`
	Inputs         []artefact.Symbol `json:"inputs,omitempty"`
}

// Trace is what the reference does on some inputs after a reset.
type Trace struct {
	Steps   []TraceStep   `json:"steps"`
	Failure *TraceFailure `json:"failure,omitempty"`
}

// TraceStep is one input and its answer. Edge is empty where no guard admits
// the input, so that the otherwise command is sent.
type TraceStep struct {
	Input    artefact.Symbol  `json:"input"`
	Readings []policy.Reading `json:"readings"`
	From     string           `json:"from"`
	To       string           `json:"to"`
	Edge     string           `json:"edge"`
	Command  []policy.Reading `json:"command"`
}

// TraceFailure is where a target left the reference.
type TraceFailure struct {
	Target string `json:"target"`
	// Step counts from 1; 0 is the reset.
	Step int `json:"step"`
	// Observed is the answer on the line protocol. It is absent for the failures
	// of which the run keeps only the step.
	Observed *string `json:"observed,omitempty"`
}

// Trace follows inputs through a run's graph.
func (s *Service) Trace(ctx context.Context, request TraceRequest) (trace Trace, err error) {
	drawn, err := s.drawnMachine(ctx, request.Run)
	if err != nil {
		return Trace{}, err
	}
	inputs := request.Inputs
	if request.Test != "" || request.Counterexample != "" {
		if inputs, trace.Failure, err = s.recordedInputs(ctx, request); err != nil {
			return Trace{}, err
		}
	}
	state := drawn.machine.Initial()
	for _, input := range inputs {
		if err := drawn.checkInput(input); err != nil {
			return Trace{}, err
		}
		var step TraceStep
		step, state = drawn.traceStep(state, input)
		trace.Steps = append(trace.Steps, step)
	}
	return trace, nil
}

func (d *drawnMachine) checkInput(input artefact.Symbol) error {
	if d.graph.Plain && !slices.Contains(d.graph.Alphabet, input.Name) {
		return fmt.Errorf("the machine has no input %q", input)
	}
	for _, variable := range d.graph.Inputs {
		if value, given := input.Values[variable.Name]; !given || value < variable.Min || value > variable.Max {
			return fmt.Errorf("give %s a value from %d to %d", variable.Name, variable.Min, variable.Max)
		}
	}
	return nil
}

func (d *drawnMachine) traceStep(state int, input artefact.Symbol) (TraceStep, int) {
	edge, next := d.step(state, input)
	step := TraceStep{
		Input: input, Readings: namedValues(d.graph.Inputs, input.Values),
		From: d.graph.States[state].ID, To: d.graph.States[next].ID, Command: d.graph.Otherwise,
	}
	if d.graph.Plain {
		step.Readings = []policy.Reading{{Value: input.Name}}
	}
	if edge != sfsm.NoEdge {
		step.Edge, step.Command = d.graph.Edges[edge].ID, d.graph.Edges[edge].Command
	}
	return step, next
}

func (s *Service) recordedInputs(ctx context.Context, request TraceRequest) ([]artefact.Symbol, *TraceFailure, error) {
	run, err := s.believedRun(request.Run)
	if err != nil {
		return nil, nil, err
	}
	files, result := s.store.RunFiles(run.ID), run.Result
	if name := request.Counterexample; name != "" {
		tested := result.Targets[name]
		if tested == nil || tested.Counterexample == nil {
			return nil, nil, fmt.Errorf("this run has no counterexample for %s", name)
		}
		found := tested.Counterexample
		return found.Inputs, &TraceFailure{Target: name, Step: len(found.Inputs), Observed: &found.Observed}, nil
	}
	if result.Suite == nil {
		return nil, nil, errors.New("this run has no tests")
	}
	for test, err := range artefact.UntilDone(ctx, pipeline.ReadSuite(files)) {
		if err != nil {
			return nil, nil, err
		}
		if test.ID == request.Test {
			failure, err := recordedFailure(files, result, request)
			return test.Inputs, failure, err
		}
	}
	return nil, nil, fmt.Errorf("there is no test %s in this run", request.Test)
}

// recordedFailure is nil if the test did not fail.
func recordedFailure(files fs.FS, result *pipeline.Result, request TraceRequest) (*TraceFailure, error) {
	all, err := failingSteps(files, result)
	failures := all[request.Test]
	at := slices.IndexFunc(failures, func(f failingStep) bool { return request.Target == "" || f.target == request.Target })
	if err != nil || at < 0 {
		return nil, err
	}
	failure := &TraceFailure{Target: failures[at].target, Step: failures[at].step}
	verdicts, err := pipeline.ReadJSON[harness.Result](files, pipeline.VerdictsFile(failure.Target))
	if verdicts.Shortest != nil {
		verdicts.Failures = append(verdicts.Failures, *verdicts.Shortest)
	}
	for _, detailed := range verdicts.Failures {
		if detailed.Test == request.Test {
			failure.Observed = &detailed.Observed
		}
	}
	return failure, err
}
