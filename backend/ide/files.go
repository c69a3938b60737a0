package ide

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/pelletier/go-toml/v2"

	"surety/backend/ide/internal/folder"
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

// checked reads a stored project as the command line would read its folder, so
// without notes and other files that it does not name. Its error carries diagnostics.
func checked(stored store.Project, files project.Files) (*project.Project, error) {
	p, err := project.FromFiles(files)
	if err != nil {
		return nil, err
	}
	// The project's commands run in the folder that it came from.
	p.Files, p.Path = files.Used(), string(folderOf(stored))
	return p, nil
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
	saved, err := s.save(request.Project, request.Edit)
	if _, both := request.Write[project.FileName]; err != nil || saved.Revision == 0 || both {
		return saved, err
	}
	// The text is saved, whether or not the project file can follow it.
	_ = s.editProjectFile(request.Project, "Gave the chosen options by their names", func(now project.Files) (string, error) {
		if now[project.FileName] != base[project.FileName] {
			return now[project.FileName], nil
		}
		return namingOptions(base, now)
	})
	return saved, nil
}

func (s *Service) save(id int64, edit store.Edit) (Saved, error) {
	if err := s.writable(id); err != nil {
		return Saved{}, err
	}
	revision, err := s.store.Save(id, edit)
	if conflict := (*store.ConflictError)(nil); errors.As(err, &conflict) {
		return Saved{Conflicts: conflict.Files}, nil
	}
	if err != nil {
		return Saved{}, err
	}
	defer s.changed()
	return Saved{Revision: revision.ID}, s.followName(id)
}

// saveFromForm is save for an edit that has no text to compare in a conflict.
func (s *Service) saveFromForm(id int64, edit store.Edit) (Saved, error) {
	saved, err := s.save(id, edit)
	if len(saved.Conflicts) > 0 {
		err = fmt.Errorf("%s was changed elsewhere while this form was open; close the form and try again", strings.Join(saved.Conflicts, ", "))
	}
	return saved, err
}

// editTo is the edit that takes the files of the revision base to the wanted ones.
func editTo(base int64, files, wanted project.Files, note string) store.Edit {
	edit := store.Edit{Base: base, Write: map[string]string{}, Note: note}
	for _, name := range folder.Differing(files, wanted) {
		if text, kept := wanted[name]; kept {
			edit.Write[name] = text
		} else {
			edit.Remove = append(edit.Remove, name)
		}
	}
	return edit
}

// editProjectFile changes the project file as it is now. If somebody else
// changes it in between, it starts again from their text.
func (s *Service) editProjectFile(id int64, note string, change func(project.Files) (string, error)) error {
	for {
		stored, files, err := s.head(id)
		if err != nil {
			return err
		}
		text, err := change(files)
		if err != nil || text == files[project.FileName] {
			return err
		}
		saved, err := s.save(id, store.Edit{Base: stored.Head, Write: map[string]string{project.FileName: text}, Note: note})
		if len(saved.Conflicts) == 0 {
			return err
		}
	}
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
	earlier, err := s.store.Files(revision.ID)
	if err != nil {
		return Saved{}, err
	}
	return s.save(stored.ID, editTo(stored.Head, current, earlier, fmt.Sprintf("Restored revision %d", revision.Number)))
}
