package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"sync"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/diag"
	"surety/backend/plan"
	"surety/backend/policy"
	"surety/backend/progress"
	"surety/backend/project"
	"surety/backend/scenario"
	"surety/backend/words"
)

// Job is one run to be done.
type Job struct {
	Project *project.Project
	Options Options
	// Dir takes the run's files.
	Dir string
	// Previous, if set, holds the files of an earlier run. Its front is used
	// again if nothing that it depends on has changed, Surety included.
	Previous fs.FS
	// Watch, if set, hears of progress, one event at a time.
	Watch func(Event)
}

// run holds what the stages have made so far.
type run struct {
	Job
	table  *Table
	out    *folder
	result *Result

	// mutex guards stage's log and Watch, as targets run side by side.
	mutex sync.Mutex
	stage *StageResult

	world      *World
	problem    *policy.Problem
	front      *policy.Front
	loop       *policy.Loop
	supervisor *policy.Supervisor
	// controller is its table, from which the reference and the code derive.
	controller *artefact.Controller
	// machine is what the tests compare with.
	machine *plan.Machine
	// code holds the texts that are tested, by their names under code/.
	code        map[string]string
	codeOptions codegen.Options
	// choice says what the suite observes; choiceError why there can be no suite.
	choice      SuiteChoice
	choiceError error
	suite       *plan.Plan
	scenarios   []scenario.Scenario
	// scans is set if the result has a ScanSuite.
	scans testBed
	// trace holds the lines of each edge in the generated code.
	trace CodeTrace
	cpp   *analysedCPP
}

const cancelled = "The run was cancelled."

// Cancelled says that the user stopped the run in this stage.
func (s StageResult) Cancelled() bool { return s.State == Inconclusive && s.Summary == cancelled }

// outcome is how a stage ends, unless an error ends it.
type outcome struct {
	state   State
	summary string
	// reasons explain a state other than Passed; the summary does if none is given.
	reasons []string
	// whole says that a stage which did not pass has still made all its results.
	whole bool
	// last ends the run even after a stage that it would go on from.
	last bool
}

func passed(format string, args ...any) outcome {
	return outcome{state: Passed, summary: fmt.Sprintf(format, args...)}
}

func skipped(why string) outcome { return outcome{state: Skipped, summary: why} }

func judged(verdict artefact.Verdict, summary string, reasons ...string) outcome {
	switch verdict {
	case artefact.Pass:
		return outcome{state: Passed, summary: summary}
	case artefact.Fail:
		return outcome{state: Failed, summary: summary, reasons: reasons}
	}
	return outcome{state: Inconclusive, summary: summary, reasons: reasons}
}

// Run takes a project through the stages and writes their files, result.json
// last. Bad input, a negative verdict and a cancelled run are all results; the
// error is for files that cannot be written.
func Run(ctx context.Context, job Job) (*Result, error) { return current.Run(ctx, job) }

// Run is the function Run, by this edition.
func (t *Table) Run(ctx context.Context, job Job) (*Result, error) {
	return inFolder(job.Dir, func(out *folder) (*Result, error) { return t.run(ctx, job, out, false) })
}

// Derive runs the derived stages alone, so it needs no tool and executes nothing.
func (t *Table) Derive(ctx context.Context, job Job) (*Result, error) {
	return inFolder(job.Dir, func(out *folder) (*Result, error) { return t.run(ctx, job, out, true) })
}

// inFolder does the work while it holds the folder's lock.
func inFolder(dir string, work func(*folder) (*Result, error)) (*Result, error) {
	out, release, err := openFolder(dir)
	if err != nil {
		return nil, cannotWrite(err)
	}
	defer release()
	return work(out)
}

func cannotWrite(err error) error { return fmt.Errorf("cannot write the results: %w", err) }

func (t *Table) run(ctx context.Context, job Job, out *folder, derivedOnly bool) (*Result, error) {
	// Even a run that is cancelled at once says what it was a run of.
	if err := out.writeSources(job.Project.Files); err != nil {
		return nil, cannotWrite(err)
	}
	job.Options = job.Options.Settled(job.Project)
	r := &run{Job: job, table: t, out: out, result: t.newResult(job)}
	for i := range t.Stages {
		declared := &t.Stages[i]
		if derivedOnly && !declared.Derived() {
			continue
		}
		goOn, err := r.runStage(ctx, declared, &r.result.Stages[i])
		if err != nil {
			return nil, cannotWrite(err)
		}
		if !goOn || declared.ID == job.Options.Until {
			break
		}
	}
	out.handTo(nil)
	if err := r.writeJUnit(); err != nil {
		return nil, cannotWrite(err)
	}
	r.result.Files = out.names()
	r.result.Conclude()
	if err := out.writeResult(r.result); err != nil {
		return nil, cannotWrite(err)
	}
	return r.result, nil
}

func (t *Table) newResult(job Job) *Result {
	result := &Result{Format: ResultFormat, Surety: ThisSurety(), Project: job.Project.Name, Options: job.Options}
	result.Surety.Edition = t.Edition
	keys := t.keys(job.Project, job.Options)
	for _, stage := range t.Stages {
		result.Stages = append(result.Stages, StageResult{ID: stage.ID, Title: stage.Title, State: NotRun, Key: keys[stage.ID]})
	}
	return result
}

func (r *run) runStage(ctx context.Context, declared *Stage, stage *StageResult) (goOn bool, err error) {
	r.stage, r.result.Files = stage, r.out.names()
	r.out.handTo(declared)
	r.tell(Event{})
	ctx = progress.With(ctx, func(update progress.Update) { r.tell(Event{Progress: &update}) })
	var ended outcome
	if ctx.Err() == nil {
		ended, err = r.work(ctx, declared)
	}
	switch problems := diag.From(r.world.Explain(err)); {
	case errors.As(err, new(writeError)):
		return false, err
	case ctx.Err() != nil && ended.state != Failed:
		ended = outcome{state: Inconclusive, summary: cancelled}
	case problems != nil:
		r.result.Diagnostics = append(r.result.Diagnostics, problems...)
		ended = outcome{state: Failed, summary: words.Sentence(problems[0].Message)}
	case err != nil:
		ended = outcome{state: Inconclusive, summary: words.Sentence(err.Error())}
	}
	stage.State, stage.Summary = ended.state, ended.summary
	good := ended.state == Passed || ended.state == Skipped
	if !good && len(ended.reasons) == 0 {
		ended.reasons = []string{ended.summary}
	}
	r.result.Reasons = append(r.result.Reasons, ended.reasons...)
	r.tell(Event{State: ended.state, Summary: ended.summary})
	return err == nil && ctx.Err() == nil && (good || declared.GoesOn && !ended.last), nil
}

// work does a stage's work, and then looks for its concerns.
func (r *run) work(ctx context.Context, declared *Stage) (outcome, error) {
	raised := len(r.result.Concerns)
	ended, err := declared.work(r, ctx)
	for _, inspect := range declared.inspect {
		if err == nil && (ended.state == Passed || ended.whole) {
			err = inspect(r, ctx)
		}
	}
	if !declared.Derived() && len(r.result.Concerns) > raised {
		err = fmt.Errorf("the stage %s raised a concern that no verifier could compute again", declared.ID)
	}
	return ended, err
}

func (r *run) tell(event Event) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if event.Stage = r.stage.ID; event.State == "" {
		event.State = Running
	}
	if r.Watch != nil {
		r.Watch(event)
	}
}

// log keeps a line in the stage's result. What differs between equal runs, such
// as the use of a cache, goes to tell alone.
func (r *run) log(format string, args ...any) {
	line := fmt.Sprintf(format, args...)
	r.mutex.Lock()
	r.stage.Log = append(r.stage.Log, line)
	r.mutex.Unlock()
	r.tell(Event{Log: line})
}

func (r *run) warn(warnings diag.List) {
	r.result.Diagnostics = append(r.result.Diagnostics, warnings...)
	for _, warning := range warnings {
		r.log("%v", warning)
	}
}
