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
	out    *folder
	result *Result

	// mutex guards stage's log and Watch, as targets run side by side.
	mutex sync.Mutex
	stage *StageResult

	world   *World
	problem *policy.Problem
	front   *policy.Front
	loop    *policy.Loop
	// machine is what the tests compare with.
	machine *plan.Machine
	// code holds the texts that are tested, by their names under code/.
	code        map[string]string
	codeOptions codegen.Options
	suite       *plan.Plan
	// trace holds the lines of each edge in the generated code.
	trace CodeTrace
	cpp   *analysedCPP
}

// outcome is how a stage ends, unless an error ends it.
type outcome struct {
	state   State
	summary string
	// reasons explain a state other than Passed; the summary does if none is given.
	reasons []string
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
		return outcome{Failed, summary, reasons}
	}
	return outcome{Inconclusive, summary, reasons}
}

var work = map[StageID]func(*run, context.Context) (outcome, error){
	StageModel:     (*run).readModel,
	StagePolicies:  (*run).searchPolicies,
	StageReference: (*run).abstractReference,
	StageCode:      (*run).generateCode,
	StageSuite:     (*run).generateSuite,
	StageTests:     (*run).runTests,
	StageAudits:    (*run).runAudits,
	StageMutation:  (*run).mutate,
}

// Run takes a project through the stages and writes their files, result.json
// last. Bad input, a negative verdict and a cancelled run are all results; the
// error is for files that cannot be written.
func Run(ctx context.Context, job Job) (*Result, error) {
	out, err := openFolder(job.Dir)
	if err == nil {
		// Even a run that is cancelled at once says what it was a run of.
		err = out.writeSources(job.Project.Files)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write the results: %w", err)
	}
	job.Options = job.Options.Settled(job.Project)
	r := &run{Job: job, out: out, result: &Result{Format: ResultFormat, Surety: ThisSurety(), Project: job.Project.Name, Options: job.Options, Concerns: []Concern{}}}
	keys := Keys(job.Project, job.Options)
	for _, info := range Stages {
		r.result.Stages = append(r.result.Stages, StageResult{ID: info.ID, Title: info.Title, State: NotRun, Key: keys[info.ID]})
	}
	for i := range r.result.Stages {
		goOn, err := r.runStage(ctx, &r.result.Stages[i])
		if err != nil {
			return nil, fmt.Errorf("cannot write the results: %w", err)
		}
		if !goOn || r.stage.ID == job.Options.Until {
			break
		}
	}
	r.result.Files = out.names()
	r.result.Conclude()
	if err := out.writeResult(r.result); err != nil {
		return nil, fmt.Errorf("cannot write the results: %w", err)
	}
	return r.result, nil
}

func (r *run) runStage(ctx context.Context, stage *StageResult) (goOn bool, err error) {
	r.stage = stage
	r.tell(Event{})
	ctx = progress.With(ctx, func(update progress.Update) { r.tell(Event{Progress: &update}) })
	var ended outcome
	if ctx.Err() == nil {
		ended, err = work[stage.ID](r, ctx)
	}
	switch problems := diag.From(r.world.Explain(err)); {
	case errors.As(err, new(writeError)):
		return false, err
	case ctx.Err() != nil && ended.state != Failed:
		ended = outcome{state: Inconclusive, summary: "The run was cancelled."}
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
	// What the tests and audits leave is worth checking whatever their verdicts.
	usable := stage.ID == StageTests || stage.ID == StageAudits
	return err == nil && ctx.Err() == nil && (good || usable), nil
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
