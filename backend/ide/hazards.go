package ide

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"surety/backend/graph"
	"surety/backend/project"
	"surety/backend/risk/editor"
	"surety/backend/store"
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
	editor.Overview
}

// Hazards describes a project's risk model as it is now.
func (s *Service) Hazards(_ context.Context, request ProjectRequest) (Hazards, error) {
	stored, files, err := s.head(request.Project)
	sources := riskSources(files)
	if err != nil || sources.Risk == "" {
		return Hazards{Revision: stored.Head}, err
	}
	return Hazards{Revision: stored.Head, Root: sources.Risk, Overview: sources.Overview()}, nil
}

// ActivityGraph draws the activities of a project's risk model, as SVG.
func (s *Service) ActivityGraph(ctx context.Context, request ProjectRequest) (string, error) {
	_, files, err := s.head(request.Project)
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

// EditHazards edits the text of the risk model, and saves it as a new revision.
func (s *Service) EditHazards(_ context.Context, request HazardRequest) (Saved, error) {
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
	saved, err := s.save(request.Project, store.Edit{Base: request.Base, Write: changed, Note: request.Edit.Summary()})
	if len(saved.Conflicts) > 0 {
		return saved, fmt.Errorf("%s was changed elsewhere while this form was open; close the form and try again", strings.Join(saved.Conflicts, ", "))
	}
	return saved, err
}
