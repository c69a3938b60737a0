package ide

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/pelletier/go-toml/v2"

	"surety/backend/project"
	"surety/backend/store"
	"surety/backend/textfile"
)

// Sources are the texts of one revision.
type Sources struct {
	Revision int64             `json:"revision"`
	Files    map[string]string `json:"files"`
}

// head returns a project and its files as they are now.
func (s *Service) head(id int64) (store.Project, project.Files, error) {
	stored, err := s.store.Project(id)
	if err != nil {
		return stored, nil, err
	}
	files, err := s.store.Files(stored.Head)
	return stored, files, err
}

// checked reads a stored project's files. Its error carries diagnostics.
func checked(stored store.Project, files project.Files) (*project.Project, error) {
	p, err := project.FromFiles(files)
	if err == nil && filepath.IsAbs(stored.Origin) {
		// The project's commands run in the folder that it came from.
		p.Path = stored.Origin
	}
	return p, err
}

// settingsOf gives the project file's values however wrong they are; it is
// empty where the file has a syntax error.
func settingsOf(files project.Files) map[string]any {
	settings := map[string]any{}
	if toml.Unmarshal([]byte(files[project.FileName]), &settings) != nil {
		return map[string]any{}
	}
	return settings
}

// Sources returns a project's files as they are now.
func (s *Service) Sources(_ context.Context, request ProjectRequest) (Sources, error) {
	stored, files, err := s.head(request.Project)
	return Sources{Revision: stored.Head, Files: files}, err
}

// SaveRequest edits a project.
type SaveRequest struct {
	Project int64 `json:"project"`
	store.Edit
}

// Saved is the outcome of an edit.
type Saved struct {
	// Revision is the new head, or 0 if there are conflicts.
	Revision int64 `json:"revision"`
	// Conflicts are files that were changed elsewhere; then nothing was saved.
	Conflicts []string `json:"conflicts"`
}

// Save stores an edit as a new revision.
func (s *Service) Save(_ context.Context, request SaveRequest) (Saved, error) {
	if slices.Contains(request.Remove, project.FileName) {
		return Saved{}, fmt.Errorf("a project needs its %s", project.FileName)
	}
	base, err := s.store.Files(request.Base)
	if err != nil {
		return Saved{}, err
	}
	for name, text := range request.Write {
		if len(text) > textfile.MaxSize {
			return Saved{}, fmt.Errorf("%s is larger than the limit of %d MiB", name, textfile.MaxSize>>20)
		}
		if _, known := base[name]; !known {
			if err := checkFileName(name); err != nil {
				return Saved{}, err
			}
		}
	}
	if request.Note == "" {
		request.Note = "Edited " + strings.Join(slices.Sorted(maps.Keys(request.Write)), ", ")
	}
	return s.save(request.Project, request.Edit)
}

func (s *Service) save(id int64, edit store.Edit) (Saved, error) {
	if err := s.writable(id); err != nil {
		return Saved{}, err
	}
	revision, err := s.store.Save(id, edit)
	if conflict := (*store.ConflictError)(nil); errors.As(err, &conflict) {
		return Saved{Conflicts: conflict.Files}, nil
	}
	if err == nil {
		s.changed()
	}
	return Saved{Revision: revision.ID}, err
}

// checkFileName accepts the names that stay inside a folder on every system.
func checkFileName(name string) error {
	if name == "." || !fs.ValidPath(name) || strings.ContainsAny(name, `\:`) || strings.ContainsFunc(name, unicode.IsControl) {
		return fmt.Errorf("%q cannot be the name of a project's file; write a name such as world.prism", name)
	}
	return nil
}

// RevisionRequest names a revision.
type RevisionRequest struct {
	Revision int64 `json:"revision"`
}

// Revisions lists a project's history, the newest first.
func (s *Service) Revisions(_ context.Context, request ProjectRequest) ([]store.Revision, error) {
	return s.store.Revisions(request.Project)
}

// RevisionSources returns the files of any revision.
func (s *Service) RevisionSources(_ context.Context, request RevisionRequest) (Sources, error) {
	files, err := s.store.Files(request.Revision)
	return Sources{Revision: request.Revision, Files: files}, err
}

// Restore brings back a revision's files as a new revision, so it can be undone.
func (s *Service) Restore(_ context.Context, request RevisionRequest) (Saved, error) {
	revision, err := s.store.Revision(request.Revision)
	if err != nil {
		return Saved{}, err
	}
	stored, current, err := s.head(revision.Project)
	if err != nil {
		return Saved{}, err
	}
	edit := store.Edit{Base: stored.Head, Note: fmt.Sprintf("Restored revision %d", revision.Number)}
	if edit.Write, err = s.store.Files(revision.ID); err != nil {
		return Saved{}, err
	}
	for name := range current {
		if _, kept := edit.Write[name]; !kept {
			edit.Remove = append(edit.Remove, name)
		}
	}
	return s.save(stored.ID, edit)
}
