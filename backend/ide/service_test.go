package ide

import (
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/store"
	"surety/backend/wholefile"
)

// must fails the test by panicking, so that it can wrap a call.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// newService starts a service on a workspace of its own.
func newService(t testing.TB) *Service {
	t.Helper()
	workspace := must(store.Open(filepath.Join(t.TempDir(), "workspace.db")))
	s := must(New(workspace, ""))
	t.Cleanup(func() {
		s.Close()
		workspace.Close()
	})
	return s
}

// pressFiles are those of a small project that runs quickly.
func pressFiles() project.Files { return must(project.ReadFiles("testdata/press")) }

// fromTemplate makes a project of pressFiles.
func fromTemplate(t testing.TB, s *Service) int64 {
	request := CreateRequest{Name: "Press"}
	for name, text := range pressFiles() {
		request.Files = append(request.Files, Upload{name, []byte(text)})
	}
	return must(s.CreateProject(t.Context(), request)).ID
}

// runUntil runs a project up to a stage, or to the end for "".
func runUntil(t *testing.T, s *Service, project int64, until pipeline.StageID) Status {
	t.Helper()
	must(s.StartRun(t.Context(), StartRequest{Project: project, Until: until}))
	return awaitRun(t, s, project)
}

func awaitRun(t *testing.T, s *Service, project int64) Status {
	t.Helper()
	<-s.jobs.of(project).done
	if failure := s.jobs.of(project).snapshot().Error; failure != "" {
		t.Fatal(failure)
	}
	return statusOf(t, s, project)
}

func statusOf(t *testing.T, s *Service, project int64) Status {
	return must(s.Status(t.Context(), StatusRequest{Project: project}))
}

// replaceIn edits a project's file; old must occur in it.
func replaceIn(t *testing.T, s *Service, project int64, file, old, replacement string) {
	t.Helper()
	sources := must(s.Sources(t.Context(), ProjectRequest{project}))
	if !strings.Contains(sources.Files[file], old) {
		t.Fatalf("%s does not hold %q", file, old)
	}
	write := map[string]string{file: strings.Replace(sources.Files[file], old, replacement, 1)}
	must(s.Save(t.Context(), SaveRequest{project, store.Edit{Base: sources.Revision, Write: write}}))
}

func writeFiles(t *testing.T, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	for name, text := range files {
		if err := wholefile.WriteBytes(filepath.Join(folder, name), []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}
