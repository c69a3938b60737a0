package ide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"surety/backend/ide/tomledit"
	"surety/backend/project"
	"surety/backend/store"
	"surety/examples"
)

// maxNameLength keeps a project's name to what a list can show.
const maxNameLength = 200

// Session is what stays the same while the IDE is open.
type Session struct {
	Workspace string `json:"workspace"`
	// FirstProject is the project to start on, or 0.
	FirstProject int64 `json:"first_project"`
}

// Session names the workspace and the project to start on.
func (s *Service) Session(context.Context, None) (Session, error) {
	return Session{Workspace: s.store.File(), FirstProject: s.firstProject}, nil
}

// Workspace is what the start page shows.
type Workspace struct {
	Projects []ProjectSummary   `json:"projects"`
	Examples []examples.Example `json:"examples"`
}

// ProjectSummary is a project with the standing of its files as they are now.
type ProjectSummary struct {
	store.Project
	State State `json:"state"`
}

// Workspace lists the projects and the examples.
func (s *Service) Workspace(ctx context.Context, _ None) (Workspace, error) {
	workspace := Workspace{Examples: examples.List()}
	projects, err := s.store.Projects()
	for _, p := range projects {
		// A project that cannot be read stays in the list, where it can be deleted.
		summary := ProjectSummary{Project: p, State: StateInconclusive}
		if status, err := s.Status(ctx, StatusRequest{Project: p.ID}); err == nil {
			summary.State = status.State
		}
		workspace.Projects = append(workspace.Projects, summary)
	}
	return workspace, err
}

// OpenRequest names a folder, a .toml file or example:NAME.
type OpenRequest struct {
	Source string `json:"source"`
}

// OpenProject reads a project into the workspace, however wrong it is. Opened
// again, it is the same project, and keeps the edits made in the IDE.
func (s *Service) OpenProject(ctx context.Context, request OpenRequest) (store.Project, error) {
	source := expandHome(request.Source)
	files, err := project.ReadFiles(source)
	if err != nil {
		return store.Project{}, err
	}
	revision, err := Import(s.store, source, files)
	if err != nil {
		return store.Project{}, err
	}
	defer s.changed()
	_, err = s.Folder(ctx, ProjectRequest{revision.Project})
	if err := errors.Join(err, s.followName(revision.Project)); err != nil {
		return store.Project{}, err
	}
	return s.store.Project(revision.Project)
}

// Import records the files that were read from source, a folder, a .toml file
// or example:NAME, with the notes beside them. It returns their revision.
func Import(workspace *store.Store, source string, files project.Files) (store.Revision, error) {
	origin, err := Origin(source)
	if err != nil {
		return store.Revision{}, err
	}
	projects, err := workspace.Projects()
	if err != nil {
		return store.Revision{}, err
	}
	stored := store.Project{Origin: origin}
	if at := slices.IndexFunc(projects, func(p store.Project) bool { return p.Origin == origin }); at >= 0 {
		stored = projects[at]
	}
	if folderOf(stored) != "" {
		if files, _, err = withFilesBeside(workspace, stored, files); err != nil {
			return store.Revision{}, err
		}
	}
	return workspace.Import(origin, cmp.Or(nameIn(files), filepath.Base(filepath.Dir(origin))), files)
}

// Origin is the name under which the workspace knows the project that a
// command line names: example:NAME, or the absolute path of its project file.
func Origin(source string) (string, error) {
	if strings.HasPrefix(source, project.ExamplePrefix) {
		return source, nil
	}
	if info, err := os.Stat(source); err == nil && info.IsDir() {
		source = project.FileIn(source)
	}
	return filepath.Abs(source)
}

// expandHome reads a typed or pasted path as a shell would.
func expandHome(path string) string {
	path = strings.Trim(strings.TrimSpace(path), `"`)
	if rest, found := strings.CutPrefix(path, "~"); found && (rest == "" || os.IsPathSeparator(rest[0])) {
		if home, err := os.UserHomeDir(); err == nil {
			return home + rest
		}
	}
	return path
}

// NameRequest gives a project a name.
type NameRequest struct {
	Project int64  `json:"project"`
	Name    string `json:"name"`
}

func checkName(name string) (string, error) {
	name = strings.Join(strings.Fields(name), " ")
	if name == "" {
		return "", errors.New("give the project a name")
	}
	if utf8.RuneCountInString(name) > maxNameLength {
		return "", fmt.Errorf("give the project a name of at most %d characters", maxNameLength)
	}
	return name, nil
}

// nameIn is the name that the project file gives, if a list can show it.
func nameIn(files project.Files) string {
	given, _ := settingsOf(files)["name"].(string)
	name, _ := checkName(given)
	return name
}

// withName returns the project file with that name.
func withName(files project.Files, name string) (string, error) {
	return tomledit.Set(files[project.FileName], []string{"name"}, name)
}

// followName lists a project under the name in its project file. Call it
// whenever the head may have moved.
func (s *Service) followName(id int64) error {
	var unmigrated bool
	if err := s.store.Setting(id, store.FromVersion1, &unmigrated); err != nil || unmigrated {
		return err
	}
	stored, files, err := s.head(id)
	if name := nameIn(files); err == nil && name != "" && name != stored.Name {
		return s.store.RenameProject(id, name)
	}
	return err
}

// RenameProject changes the name in the project file. A pack is only listed under another.
func (s *Service) RenameProject(_ context.Context, request NameRequest) (None, error) {
	name, err := checkName(request.Name)
	if err != nil {
		return None{}, err
	}
	if err = s.writable(request.Project); err == nil {
		err = s.editProjectFile(request.Project, "Renamed to "+name, func(files project.Files) (string, error) { return withName(files, name) })
	}
	if err != nil && !errors.Is(err, errReadOnly) {
		return None{}, err
	}
	defer s.changed()
	return None{}, s.store.RenameProject(request.Project, name)
}

// DuplicateProject copies a project's files and options, and none of its runs or reviews.
func (s *Service) DuplicateProject(_ context.Context, request NameRequest) (store.Project, error) {
	name, err := checkName(request.Name)
	if err != nil {
		return store.Project{}, err
	}
	original, files, err := s.whole(request.Project)
	if err != nil {
		return store.Project{}, err
	}
	if isPack(original) {
		return store.Project{}, errReadOnly
	}
	fileName, err := s.projectFileName(original)
	if err != nil {
		return store.Project{}, err
	}
	return s.create(name, fileName, files, "Copied from "+original.Name)
}

// DeleteProject removes a project from the workspace. Files on disk stay.
func (s *Service) DeleteProject(ctx context.Context, request ProjectRequest) (None, error) {
	if _, err := s.CancelRun(ctx, request); err != nil {
		return None{}, err
	}
	defer s.changed()
	return None{}, s.store.DeleteProject(request.Project)
}

// TouchProject moves a project to the top of the recent ones.
func (s *Service) TouchProject(_ context.Context, request ProjectRequest) (None, error) {
	return None{}, s.store.TouchProject(request.Project)
}
