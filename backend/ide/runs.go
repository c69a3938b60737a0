package ide

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/pipeline"
	"surety/backend/risk"
	"surety/backend/store"
)

const (
	// recentRuns is how far back to look for results and for a front to use again.
	recentRuns = 20
	// listedRuns bounds the history's list of runs.
	listedRuns = 500
	// maxShownFile bounds the text that a page is sent at once.
	maxShownFile = 8 << 20
)

// Run is a stored run. Its files are s.store.RunFiles(ID).
type Run struct {
	ID       int64           `json:"id"`
	Project  int64           `json:"project"`
	Revision int64           `json:"revision"`
	Source   store.Source    `json:"source"`
	Status   store.RunStatus `json:"status"`
	Started  string          `json:"started"`
	Ended    string          `json:"ended"`
	// State and Summary say how it ended, whatever has changed since.
	State   State  `json:"state"`
	Summary string `json:"summary"`
	// Result is nil for a run that has not come to an end.
	Result *pipeline.Result `json:"result,omitempty"`
	// Withheld says that Result holds no verdicts, as its pack did not verify.
	Withheld bool `json:"withheld,omitempty"`
}

func describeRun(stored store.Run) Run {
	run := Run{
		ID: stored.ID, Project: stored.Project, Revision: stored.Revision, Source: stored.Source,
		Status: stored.Status, Started: stored.Started, Ended: stored.Ended, State: StateInconclusive,
	}
	var result *pipeline.Result
	switch {
	case stored.Status == store.Running:
		run.State, run.Summary = StateRunning, "Still running."
	case stored.Status == store.Interrupted:
		run.Summary = "Interrupted: its process ended before the run did."
	case json.Unmarshal(stored.Result, &result) != nil || result == nil:
		run.Summary = "It ended without a result."
	default:
		run.Result, run.Summary = result, result.Summary
		if result.Verdict == artefact.Pass {
			run.State = StatePassed
		} else if slices.ContainsFunc(result.Stages, func(stage pipeline.StageResult) bool { return stage.State == pipeline.Failed }) {
			run.State = StateFailed
		}
	}
	return run
}

func (s *Service) run(id int64) (Run, error) {
	stored, err := s.store.Run(id)
	return s.vetted(describeRun(stored)), err
}

// endedRun is a run that has a result.
func (s *Service) endedRun(id int64) (Run, error) {
	run, err := s.run(id)
	if err == nil && run.Result == nil {
		err = fmt.Errorf("run %d has no results", id)
	}
	return run, err
}

func (s *Service) runs(project int64, limit int) ([]Run, error) {
	stored, err := s.store.Runs(project, limit)
	runs := make([]Run, len(stored))
	for i, run := range stored {
		runs[i] = s.vetted(describeRun(run))
	}
	return runs, err
}

// Runs lists a project's runs without their results, the newest first.
func (s *Service) Runs(_ context.Context, request ProjectRequest) ([]Run, error) {
	runs, err := s.runs(request.Project, listedRuns)
	for i := range runs {
		runs[i].Result = nil
	}
	return runs, err
}

// RunFiles lists the files of a run.
func (s *Service) RunFiles(_ context.Context, request RunRequest) ([]store.File, error) {
	return s.store.Artefacts(request.Run)
}

// RunSources are the texts that a run was made from.
type RunSources struct {
	Sources
	// Generated holds the texts that it made from a risk model.
	Generated map[string]string `json:"generated"`
}

// RunSources returns the texts to which the lines in a run's results refer.
func (s *Service) RunSources(ctx context.Context, request RunRequest) (RunSources, error) {
	run, err := s.store.Run(request.Run)
	if err != nil {
		return RunSources{}, err
	}
	sources, err := s.RevisionSources(ctx, RevisionRequest{run.Revision})
	generated := map[string]string{}
	for _, name := range []string{risk.WorldFile, risk.PropertiesFile} {
		// Only the run of a risk model has them.
		if text, absent := fs.ReadFile(s.store.RunFiles(run.ID), pipeline.GeneratedFile(name)); absent == nil {
			generated[name] = string(text)
		}
	}
	return RunSources{sources, generated}, err
}

// FileRequest names a file of a run.
type FileRequest struct {
	Run  int64  `json:"run"`
	Name string `json:"name"`
}

// Text is a file's text, or its beginning.
type Text struct {
	Text string `json:"text"`
	// Cut says that the file goes on.
	Cut bool `json:"cut"`
}

// RunText returns a file of a run, to be shown.
func (s *Service) RunText(_ context.Context, request FileRequest) (Text, error) {
	file, err := s.store.OpenArtefact(request.Run, request.Name)
	if err != nil {
		return Text{}, err
	}
	var text strings.Builder
	_, err = io.Copy(&text, io.LimitReader(file, maxShownFile))
	return Text{Text: text.String(), Cut: file.Size() > maxShownFile}, err
}

// maxDownload keeps a file, in base64, within the longest string of a browser.
const maxDownload = 256 << 20

// DownloadRunFile returns a file of a run, to be saved.
func (s *Service) DownloadRunFile(_ context.Context, request FileRequest) (Download, error) {
	file, err := s.store.OpenArtefact(request.Run, request.Name)
	if err != nil {
		return Download{}, err
	}
	if file.Size() > maxDownload {
		return Download{}, fmt.Errorf("%s is larger than the %d MiB that the IDE can save; use surety run --out", request.Name, maxDownload>>20)
	}
	data, err := io.ReadAll(file)
	return Download{Name: request.Name[strings.LastIndexByte(request.Name, '/')+1:], Data: data}, err
}
