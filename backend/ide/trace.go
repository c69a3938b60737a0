package ide

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/browse"
	"surety/backend/pipeline"
	"surety/backend/runfiles"
)

// maxHeldSteps bounds a walk by hand, which is followed from its reset at each request.
const maxHeldSteps = 100_000

// TraceRequest names a test, a target's shortest failing sequence, a broken rule
// or a recording; with none of these, it gives the inputs itself.
type TraceRequest struct {
	Run  int64  `json:"run"`
	Test string `json:"test,omitempty"`
	// Target picks whose failure of Test is shown; by default, the first target's.
	Target         string            `json:"target,omitempty"`
	Counterexample string            `json:"counterexample,omitempty"`
	Inputs         []artefact.Symbol `json:"inputs,omitempty"`
	// Holds come after Inputs.
	Holds []Hold `json:"holds,omitempty"`
	Rule  string `json:"rule,omitempty"`
	// Recording is what OpenRecording gave.
	Recording string `json:"recording,omitempty"`
	// Around is a step that the answer must hold, if the trace is too long to be given whole.
	Around int `json:"around,omitempty"`
	// InModel compares each input with what the closed loop shows. Without it, a
	// step counts as beyond the model only if its state or an edge does.
	InModel bool `json:"in_model,omitempty"`
}

// Hold is an input that is given some times in a row.
type Hold struct {
	Input artefact.Symbol `json:"input"`
	Times int             `json:"times"`
	// ReadsBack lets an input that is also an output follow the commands.
	ReadsBack bool `json:"reads_back,omitempty"`
}

// Trace is what the reference does on some inputs after a reset.
type Trace struct {
	// Steps may be only a part of a long trace. Total counts all.
	Steps   []TraceStep   `json:"steps"`
	Total   int           `json:"total"`
	Failure *TraceFailure `json:"failure,omitempty"`
	// Compared names the outputs that a recording has a column for. Different
	// counts the steps at which the reference answers otherwise.
	Compared        []string `json:"compared"`
	Different       int      `json:"different"`
	FirstDifference int      `json:"first_difference"`
	// Ignored are the headings of its other columns.
	Ignored []string `json:"ignored"`
}

// TraceFailure is where a target left the reference or, without a Target, where a rule is broken.
type TraceFailure struct {
	Target string `json:"target"`
	// Step counts from 1; 0 is the reset.
	Step int `json:"step"`
	// Observed is the answer on the line protocol. It is absent for the failures
	// of which the run keeps only the step.
	Observed *string `json:"observed,omitempty"`
}

// Trace follows inputs through a run's graph. An input may lie outside its range.
func (s *Service) Trace(ctx context.Context, request TraceRequest) (Trace, error) {
	drawn, err := s.drawnMachine(ctx, request.Run)
	if err != nil {
		return Trace{}, err
	}
	t := &tracer{
		drawn: drawn, follower: browse.NewFollower(drawn.machine), around: request.Around,
		merges: drawn.graph.Cycle != nil || request.Recording != "",
	}
	inputs := request.Inputs
	t.uncovered, err = s.graphs.uncovered.get(request.Run, func() (uncoveredInputs, error) { return findUncovered(ctx, drawn.machine.Symbolic) })
	if err != nil {
		return Trace{}, err
	}
	if request.InModel {
		loop, err := s.closedLoop(ctx, request.Run)
		if err != nil {
			return Trace{}, err
		}
		t.meets = loop.Meets
	}
	if request.Test != "" || request.Counterexample != "" || request.Rule != "" {
		if inputs, t.trace.Failure, err = s.recordedInputs(ctx, request); err != nil {
			return Trace{}, err
		}
	}
	if request.Recording != "" {
		file, err := s.recording(request.Recording)
		if err == nil {
			err = t.compare(ctx, file)
		}
		return t.trace, err
	}
	var holds []Hold
	for _, input := range inputs {
		holds = append(holds, Hold{Input: input, Times: 1})
	}
	if err := t.follow(ctx, append(holds, request.Holds...)); err != nil {
		return Trace{}, err
	}
	return t.trace, nil
}

func (t *tracer) follow(ctx context.Context, holds []Hold) error {
	repeats := 0
	for _, hold := range holds {
		if err := t.drawn.checkInput(hold.Input); err != nil {
			return err
		}
		if repeats += min(hold.Times, maxHeldSteps+2) - 1; hold.Times < 1 || repeats > maxHeldSteps {
			return fmt.Errorf("the simulator runs from 1 to %d steps after a reset; use surety replay for a longer trace", maxHeldSteps)
		}
		input := hold.Input
		for range hold.Times {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			step := t.answer(input)
			if t.add(step); hold.ReadsBack {
				input = readBack(step)
			}
		}
	}
	return nil
}

// readBack is a step's input with the values that it commanded.
func readBack(step TraceStep) artefact.Symbol {
	input := step.Input
	input.Values = maps.Clone(input.Values)
	for name, value := range step.Values {
		if _, monitored := input.Values[name]; monitored {
			input.Values[name] = value
		}
	}
	return input
}

func (d *drawnMachine) checkInput(input artefact.Symbol) error {
	if d.graph.Plain && !slices.Contains(d.graph.Alphabet, input.Name) {
		return fmt.Errorf("the machine has no input %q", input)
	}
	for _, variable := range d.graph.Inputs {
		if _, given := input.Values[variable.Name]; !given {
			return fmt.Errorf("give %s a value from %d to %d", variable.Name, variable.Min, variable.Max)
		}
	}
	return nil
}

func (s *Service) recordedInputs(ctx context.Context, request TraceRequest) ([]artefact.Symbol, *TraceFailure, error) {
	run, err := s.believedRun(request.Run)
	if err != nil {
		return nil, nil, err
	}
	files, result := s.filesOf(run), run.Result
	if request.Rule != "" {
		return breakingInputs(result, request.Rule)
	}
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
	for test, err := range files.Suite(ctx) {
		if err != nil {
			return nil, nil, err
		}
		if test.ID == request.Test {
			failure, err := recordedFailure(files, request)
			return test.Inputs, failure, err
		}
	}
	return nil, nil, fmt.Errorf("there is no test %s in this run", request.Test)
}

func breakingInputs(result *pipeline.Result, rule string) (inputs []artefact.Symbol, _ *TraceFailure, _ error) {
	for _, scan := range result.Rules[rule].Sequence {
		inputs = append(inputs, artefact.Valued(scan))
	}
	if inputs == nil {
		return nil, nil, fmt.Errorf("this run has no sequence that breaks a rule %s", rule)
	}
	return inputs, &TraceFailure{Step: len(inputs)}, nil
}

// recordedFailure is nil if the test did not fail.
func recordedFailure(files *runfiles.Run, request TraceRequest) (*TraceFailure, error) {
	all, err := files.Failures()
	failures := all[request.Test]
	at := slices.IndexFunc(failures, func(f runfiles.Failure) bool { return request.Target == "" || f.Target == request.Target })
	if err != nil || at < 0 {
		return nil, err
	}
	failure := &TraceFailure{Target: failures[at].Target, Step: failures[at].Step}
	verdicts, err := files.Verdicts(failure.Target)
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
