package ide

import (
	"context"
	"errors"
	"maps"
	"strings"

	"surety/backend/graph"
	"surety/backend/project"
	"surety/backend/risk/editor"
)

// hazardPart keeps the drawings of activities as SVG, by their DOT text.
type hazardPart struct{ drawings cache[string, []byte] }

// riskSources finds the risk model however wrong the rest of the project is.
// Its name is empty if the project has none.
func riskSources(files project.Files) editor.Sources {
	settings := settingsOf(files)
	return editor.Sources{Files: files, Risk: namedFile(settings, "risk"), Template: namedFile(settings, "template")}
}

// Hazards is a project's risk model at one revision.
type Hazards struct {
	Revision int64 `json:"revision"`
	// Root is the file at which it starts, or empty if the project has no risk model.
	Root string `json:"root"`
	// Roots are all files at which it could start, the likeliest first.
	Roots []string `json:"roots"`
	// Uncounted are the factors whose risk enters no objective, although that of others does.
	Uncounted []string `json:"uncounted"`
	editor.Overview
}

// Hazards describes a project's risk model as it is now.
func (s *Service) Hazards(ctx context.Context, request ProjectRequest) (Hazards, error) {
	stored, err := s.store.Project(request.Project)
	if err != nil {
		return Hazards{}, err
	}
	return s.RevisionHazards(ctx, RevisionRequest{stored.Head})
}

// RevisionHazards describes the risk model of any revision.
func (s *Service) RevisionHazards(_ context.Context, request RevisionRequest) (Hazards, error) {
	files, err := s.store.Files(request.Revision)
	sources := riskSources(files)
	if err != nil || sources.Risk == "" {
		return Hazards{Revision: request.Revision}, err
	}
	return Hazards{Revision: request.Revision, Root: sources.Risk, Roots: sources.Roots(), Uncounted: uncounted(files), Overview: sources.Overview()}, nil
}

// ActivityGraph draws the activities of a project's risk model, as SVG.
func (s *Service) ActivityGraph(ctx context.Context, request ProjectRequest) (string, error) {
	stored, err := s.store.Project(request.Project)
	if err != nil {
		return "", err
	}
	return s.RevisionActivityGraph(ctx, RevisionRequest{stored.Head})
}

// RevisionActivityGraph is ActivityGraph for any revision.
func (s *Service) RevisionActivityGraph(ctx context.Context, request RevisionRequest) (string, error) {
	files, err := s.store.Files(request.Revision)
	if err != nil {
		return "", err
	}
	dot := riskSources(files).ActivityDOT()
	svg, err := s.hazards.drawings.get(dot, func() ([]byte, error) { return graph.SVG(ctx, dot) })
	return string(svg[max(0, strings.Index(string(svg), "<svg")):]), err
}

// HazardRequest changes a risk model from a form.
type HazardRequest struct {
	Project int64 `json:"project"`
	// Base is the revision that the form was filled from.
	Base int64       `json:"base"`
	Edit editor.Edit `json:"edit"`
}

// EditHazards edits the text of the risk model, and the project file where that
// refers to it, and saves them as a new revision.
func (s *Service) EditHazards(ctx context.Context, request HazardRequest) (Saved, error) {
	files, err := s.store.Files(request.Base)
	if err != nil {
		return Saved{}, err
	}
	sources := riskSources(files)
	if sources.Risk == "" {
		return Saved{}, errors.New("the project has no risk model")
	}
	changed, err := sources.Apply(request.Edit)
	if err != nil || len(changed) == 0 {
		return Saved{Revision: request.Base}, err
	}
	status, err := s.Status(ctx, StatusRequest{Project: request.Project})
	if err != nil {
		return Saved{}, err
	}
	edited := maps.Clone(files)
	maps.Copy(edited, changed)
	if err := refuseRenumberingPins(status.Options.Constants, files, edited); err != nil {
		return Saved{}, err
	}
	if edited[project.FileName], err = followRiskModel(files, edited); err != nil {
		return Saved{}, err
	}
	return s.saveFromForm(request.Project, editTo(request.Base, files, edited, request.Edit.Summary()))
}
