package ide

import (
	"context"
	"fmt"
	"time"

	"surety/backend/requirements"
	"surety/backend/store"
)

// Requirements traces each requirement of a run to its edges, code and tests.
func (s *Service) Requirements(ctx context.Context, request RunRequest) ([]requirements.Traced, error) {
	run, err := s.endedRun(request.Run)
	if err != nil {
		return nil, err
	}
	return s.filesOf(run).Traced(ctx)
}

// RequirementsFileRequest asks for a run's requirements as ".reqif" or ".xlsx".
type RequirementsFileRequest struct {
	Run    int64  `json:"run"`
	Ending string `json:"ending"`
}

// DownloadRequirements returns them with their verdicts, to be saved.
func (s *Service) DownloadRequirements(ctx context.Context, request RequirementsFileRequest) (Download, error) {
	run, err := s.endedRun(request.Run)
	if err != nil {
		return Download{}, err
	}
	traced, err := s.filesOf(run).Traced(ctx)
	if err != nil {
		return Download{}, err
	}
	data, err := requirements.Export(request.Ending, run.Result.Project, traced, time.Now())
	return Download{Name: run.Result.Project + " requirements" + request.Ending, Data: data}, err
}

// ImportRequest brings a file's requirements into a project.
type ImportRequest struct {
	Project int64  `json:"project"`
	File    Upload `json:"file"`
}

// ImportRequirements notes which texts differ from the last import.
func (s *Service) ImportRequirements(_ context.Context, request ImportRequest) (changes requirements.Changes, err error) {
	imported, err := requirements.Read(request.File.Name, request.File.Data, requirements.Columns{})
	if err != nil {
		return changes, err
	}
	err = s.updateRequirements(request.Project, "Import requirements from "+request.File.Name, func(list []requirements.Imported) ([]requirements.Imported, error) {
		list, changes = requirements.Merge(list, imported)
		return list, nil
	})
	return changes, err
}

// AcceptRequest names an imported requirement whose text has changed.
type AcceptRequest struct {
	Project int64  `json:"project"`
	ID      string `json:"id"`
}

// AcceptRequirement records that the constraints and rules still fit its new text.
func (s *Service) AcceptRequirement(_ context.Context, request AcceptRequest) (Saved, error) {
	return Saved{}, s.updateRequirements(request.Project, "Accept the change of "+request.ID, func(list []requirements.Imported) ([]requirements.Imported, error) {
		return requirements.Accept(list, request.ID)
	})
}

func (s *Service) updateRequirements(id int64, note string, change func([]requirements.Imported) ([]requirements.Imported, error)) error {
	stored, files, err := s.head(id)
	if err != nil {
		return err
	}
	p, err := checked(stored, files)
	if err != nil {
		return err
	}
	if _, taken := files[requirements.FileName]; taken && p.Requirements == "" {
		return fmt.Errorf("the project has a file %s that it does not name; rename or remove that first", requirements.FileName)
	}
	written, err := requirements.Update(p, change)
	if err == nil {
		_, err = s.saveFromForm(id, store.Edit{Base: stored.Head, Write: written, Note: note})
	}
	return err
}
