package ide

import (
	"context"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/store"
)

// State is how a stage or a whole project stands: a pipeline.State, or out of date.
type State string

// The states.
const (
	StateNotRun       State = "not_run"
	StateRunning      State = "running"
	StatePassed       State = "passed"
	StateFailed       State = "failed"
	StateInconclusive State = "inconclusive"
	StateSkipped      State = "skipped"
	StateOutdated     State = "outdated"
)

// Kind says what a project starts from.
type Kind string

// The kinds of project.
const (
	FromWorld   Kind = "world"
	FromRisk    Kind = "risk"
	FromMachine Kind = "machine"
)

// Stage is how one stage stands.
type Stage struct {
	pipeline.StageInfo
	State   State    `json:"state"`
	Summary string   `json:"summary"`
	Log     []string `json:"log"`
}

// StatusRequest asks how a project stands by its latest run, or by an earlier one.
type StatusRequest struct {
	Project int64 `json:"project"`
	Run     int64 `json:"run,omitempty"`
}

// Status compares a run with the project as it is now.
type Status struct {
	Project store.Project `json:"project"`
	Kind    Kind          `json:"kind"`
	// Description is that of the project file.
	Description string `json:"description"`
	// ReadOnly says that the project is an opened evidence pack.
	ReadOnly bool `json:"read_only"`
	// State is passed only if Run passed and nothing that it depends on has changed.
	State  State   `json:"state"`
	Stages []Stage `json:"stages"`
	// Options are those that the next run takes.
	Options pipeline.Options `json:"options"`
	// Selection is the policy that the next run takes, or the one that an earlier
	// run took if that was asked for. Its digest is empty for the best of the front.
	Selection project.Selection `json:"selection"`
	// Overrides are the options that the project file does not hold, written as flags.
	Overrides []string `json:"overrides"`
	// Problems are those of the project file. While it has any, nothing can run.
	Problems diag.List `json:"problems"`
	// Run is nil until one has ended with a result.
	Run *Run `json:"run"`
	// Unfinished is the status of a newer run that has no result, if there is one.
	Unfinished store.RunStatus `json:"unfinished,omitempty"`
}

// Status tells which stages have run and which are out of date.
func (s *Service) Status(_ context.Context, request StatusRequest) (Status, error) {
	stored, files, err := s.head(request.Project)
	if err != nil {
		return Status{}, err
	}
	settings := settingsOf(files)
	status := Status{Project: stored, Kind: kindOf(settings), Description: textOf(settings["description"]), ReadOnly: isPack(stored)}
	runs, err := s.runs(stored.ID, recentRuns)
	if err != nil {
		return Status{}, err
	}
	chosen, err := s.choices(stored.ID, files, runs)
	if err != nil {
		return Status{}, err
	}
	status.Options, status.Selection, status.Overrides = chosen.options, chosen.selection, chosen.overrides
	if status.Run, err = s.shownRun(request, runs); err != nil {
		return Status{}, err
	}
	if request.Run != 0 {
		status.Selection = selectionOf(status.Run.Result)
	}
	if request.Run == 0 && len(runs) > 0 && runs[0].Result == nil {
		status.Unfinished = runs[0].Status
	}
	var keys map[pipeline.StageID]string
	if status.ReadOnly {
		keys = s.packKeys(status.Run)
	} else if p, err := checked(stored, files); err != nil {
		status.Problems = diag.From(err)
	} else if keys, err = s.keysNow(status.Run, p, files, status.Options); err != nil {
		return Status{}, err
	}
	status.judge(keys)
	return status, nil
}

// keysNow gives the keys that a run would have on the project as it is now.
func (s *Service) keysNow(run *Run, p *project.Project, files project.Files, options pipeline.Options) (map[pipeline.StageID]string, error) {
	if run == nil {
		return nil, nil
	}
	// A run may have named the same policy by its id.
	if digest := selectionOf(run.Result).Digest; digest != "" && digest == options.Policy {
		options.Policy, p.Policy = run.Result.Options.Policy, project.Selection{}
	}
	if err := s.asBeforeMigration(run, p, files); err != nil {
		return nil, err
	}
	return run.Result.KeysNow(p, options), nil
}

func kindOf(settings map[string]any) Kind {
	switch {
	case settings["risk"] != nil:
		return FromRisk
	case settings["machine"] != nil:
		return FromMachine
	}
	return FromWorld
}

func (s *Service) shownRun(request StatusRequest, recent []Run) (*Run, error) {
	if request.Run == 0 {
		return currentRun(recent), nil
	}
	run, err := s.run(request.Run)
	if err == nil && (run.Project != request.Project || run.Result == nil) {
		err = fmt.Errorf("this project has no results of a run %d", request.Run)
	}
	return &run, err
}

// currentRun is the newest run with a result, unless that one only repeats,
// without fault, the first stages of the run before it.
func currentRun(newestFirst []Run) *Run {
	var current *Run
	for i, run := range newestFirst {
		if run.Result == nil {
			continue
		}
		if current != nil && !repeatsStartOf(current.Result, run.Result) {
			break
		}
		current = &newestFirst[i]
	}
	return current
}

func repeatsStartOf(later, earlier *pipeline.Result) bool {
	last := later.Stage(later.Options.Until)
	if last == nil || last.State != pipeline.Passed || later.Verdict != artefact.Inconclusive {
		return false
	}
	return slices.EqualFunc(later.Stages, earlier.Stages, func(a, b pipeline.StageResult) bool {
		return a.Key == b.Key && (a.State == b.State || a.State == pipeline.NotRun)
	})
}

func stagesNotRun() []Stage {
	stages := make([]Stage, len(pipeline.Stages))
	for i, info := range pipeline.Stages {
		stages[i] = Stage{StageInfo: info, State: StateNotRun}
	}
	return stages
}

// judge fills in the states, given the keys that a run would have now.
func (status *Status) judge(keys map[pipeline.StageID]string) {
	status.Stages, status.State = stagesNotRun(), StateNotRun
	if status.Run != nil {
		status.State = status.Run.State
		for i, stage := range status.Stages {
			ran := status.Run.Result.Stage(stage.ID)
			if ran == nil || ran.State == pipeline.NotRun {
				continue
			}
			stage.State, stage.Summary, stage.Log = State(ran.State), ran.Summary, ran.Log
			if ran.Key != keys[stage.ID] {
				stage.State, status.State = StateOutdated, StateOutdated
			}
			status.Stages[i] = stage
		}
	}
	if len(status.Problems) > 0 {
		first := &status.Stages[0]
		first.State, first.Summary, first.Log = StateFailed, project.FileName+" has errors.", []string{status.Problems.Error()}
		status.State = StateFailed
	}
}
