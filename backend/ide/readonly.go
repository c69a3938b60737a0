package ide

import (
	"errors"
	"path"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/evidence/verify"
	"surety/backend/pipeline"
	"surety/backend/store"
)

// An opened evidence pack is a project with one run. Its origin is packOrigin
// and the SHA-256 of the archive, so an altered copy is another project.
const (
	packOrigin              = "pack:"
	fromPack   store.Source = "pack"
)

var errReadOnly = errors.New("this is an evidence pack, which is read-only: nothing in it is edited or run")

func isPack(p store.Project) bool { return strings.HasPrefix(p.Origin, packOrigin) }

// writable refuses a pack.
func (s *Service) writable(project int64) error {
	stored, err := s.store.Project(project)
	if err == nil && isPack(stored) {
		return errReadOnly
	}
	return err
}

// verification is the latest of an opened pack. One that cannot be read has no
// verdict, so it lets no result be shown.
func (s *Service) verification(project int64) verify.Report {
	var pack Pack
	if s.store.Setting(project, packSetting, &pack) != nil {
		return verify.Report{}
	}
	return pack.Report
}

// vetted gives a run as it is, unless it comes from a pack that did not verify.
func (s *Service) vetted(run Run) Run {
	if run.Source != fromPack || run.Result == nil {
		return run
	}
	integrity := s.verification(run.Project).Integrity
	if integrity == artefact.Pass {
		return run
	}
	run.Result, run.Withheld, run.State = withheld(run.Result), true, StateInconclusive
	if run.Summary = run.Result.Summary; integrity == artefact.Fail {
		run.State = StateFailed
	}
	return run
}

// believedRun is endedRun for the calls that read verdicts from a run's other
// files. Call it before reading a cache, as a pack that once verified may fail a later verification.
func (s *Service) believedRun(id int64) (Run, error) {
	run, err := s.endedRun(id)
	if err == nil && run.Withheld {
		err = errors.New("the pack did not verify, so the results stored in it are not shown")
	}
	return run, err
}

// withheld keeps of a result what can be looked at without believing it: the
// requirements, the assumptions and the reference, but no verdict.
func withheld(stored *pipeline.Result) *pipeline.Result {
	const why = "The pack did not verify, so the results stored in it are not shown."
	result := &pipeline.Result{
		Format: stored.Format, Verdict: artefact.Inconclusive, Summary: why, Project: stored.Project, Options: stored.Options,
		Constraints: stored.Constraints, Reference: stored.Reference, NotShown: []string{"Anything that this pack claims."},
	}
	for _, stage := range pipeline.Stages {
		result.Stages = append(result.Stages, pipeline.StageResult{ID: stage.ID, Title: stage.Title, State: pipeline.Inconclusive, Summary: why})
	}
	for _, assumption := range stored.Assumptions {
		assumption.CheckedBy = ""
		result.Assumptions = append(result.Assumptions, assumption)
	}
	for _, name := range stored.Files {
		if name == pipeline.ReferenceFile || name == pipeline.MealyFile || path.Dir(name) == pipeline.SourcesFolder {
			result.Files = append(result.Files, name)
		}
	}
	return result
}

// packKeys stands in for pipeline.Keys. A pack never changes, so its stages are
// out of date only if they were when it was exported.
func (s *Service) packKeys(run *Run) map[pipeline.StageID]string {
	keys := map[pipeline.StageID]string{}
	if run == nil || run.Withheld {
		return keys
	}
	outdated := s.verification(run.Project).Outdated
	for _, stage := range run.Result.Stages {
		if keys[stage.ID] = stage.Key; slices.Contains(outdated, stage.ID) {
			keys[stage.ID] += " (changed)"
		}
	}
	return keys
}
