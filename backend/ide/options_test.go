package ide

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/store"
)

// runFromShell does what surety run does with these flags, up to the suite.
func runFromShell(t *testing.T, s *Service, source string, flags pipeline.Options) int64 {
	t.Helper()
	p := must(project.Load(source))
	revision := must(Import(s.store, source, p.Files))
	flags.Until = pipeline.StageSuite
	recorder := must(s.store.StartRun(revision, store.CommandLine, flags))
	must(pipeline.RunRecorded(t.Context(), pipeline.Job{Project: p, Options: flags, Dir: t.TempDir()}, recorder))
	return revision.Project
}

// digestsOfRun runs a project and gives the digest of each file of that run.
func digestsOfRun(t *testing.T, s *Service, id int64) map[string]string {
	t.Helper()
	status := runUntil(t, s, id, pipeline.StageSuite)
	if status.Run.Result.Stage(pipeline.StageSuite).State != pipeline.Passed {
		t.Fatal(status.Run.Result.Reasons)
	}
	digests := map[string]string{}
	for _, file := range must(s.store.Artefacts(status.Run.ID)) {
		digests[file.Name] = file.Digest
	}
	return digests
}

// copiesOf duplicates a project, and exports and reopens it.
func copiesOf(t *testing.T, s *Service, id int64) []int64 {
	t.Helper()
	folder := t.TempDir()
	must(s.WriteProject(t.Context(), WriteRequest{Project: id, Folder: folder}))
	duplicate := must(s.DuplicateProject(t.Context(), NameRequest{id, statusOf(t, s, id).Project.Name}))
	return []int64{duplicate.ID, must(s.OpenProject(t.Context(), OpenRequest{folder})).ID}
}

func TestExportAndDuplicateGiveARunWithTheSameDigests(t *testing.T) {
	s := newService(t)
	id := fromTemplate(t, s)
	must(s.AddFiles(t.Context(), AddRequest{id, []Upload{{"NOTES.md", []byte("Mind the gap.")}, {"draft.prism", []byte("mdp")}}}))
	runUntil(t, s, id, pipeline.StagePolicies)
	must(s.SetOptions(t.Context(), OptionsRequest{id, pipeline.Options{Policy: "p2", Reason: "It keeps \"moving\".\nMostly.", Method: "w", Extra: new(1)}}))
	must(s.RenameProject(t.Context(), NameRequest{id, "Line 4"}))
	want := digestsOfRun(t, s, id)
	for _, copied := range copiesOf(t, s, id) {
		got, status := digestsOfRun(t, s, copied), statusOf(t, s, copied)
		if result := status.Run.Result; !maps.Equal(got, want) || status.Project.Name != "Line 4" || result.Policy.ID != "p2" || result.Options.Method != "w" {
			t.Errorf("%s ran with %+v, and gave\n%v, want\n%v", status.Project.Name, result.Options, got, want)
		}
	}
}

func TestCopiesKeepTheFlagsThatTheProjectFollows(t *testing.T) {
	s := newService(t)
	flags := pipeline.Options{Constants: map[string]string{"reaction": "1"}, Policy: "p1", Method: "w"}
	id := runFromShell(t, s, writeFiles(t, pressFiles()), flags)
	want := digestsOfRun(t, s, id)
	for _, copied := range copiesOf(t, s, id) {
		got := digestsOfRun(t, s, copied)
		for _, file := range []string{pipeline.PolicyFile, pipeline.ReferenceFile, pipeline.SuiteFile} {
			if got[file] == "" || got[file] != want[file] {
				t.Errorf("the copy's %s differs", file)
			}
		}
	}
}

func TestAPolicyNamedByItsIDStaysThatPolicy(t *testing.T) {
	s := newService(t)
	id := runFromShell(t, s, writeFiles(t, pressFiles()), pipeline.Options{Policy: "p2", Reason: "It keeps moving."})
	first := statusOf(t, s, id)
	digest := first.Run.Result.Policy.Digest
	if strings.Contains(states(first), "O") || first.Selection != (project.Selection{Digest: digest, Design: "reaction = 1", Reason: "It keeps moving."}) {
		t.Fatalf("the run from the shell shows as %s, with %+v", states(first), first.Selection)
	}
	replaceIn(t, s, id, project.FileName, "minimise = 'P", "maximise = 'P")
	if took := runUntil(t, s, id, pipeline.StageReference).Run.Result.Policy; took.Digest != digest || took.ID != "p1" {
		t.Errorf("after an edit that puts it first, the run took %+v", took)
	}
	replaceIn(t, s, id, project.FileName, "reaction = [0, 1]", "reaction = [0]")
	for range 2 {
		why := runUntil(t, s, id, pipeline.StageReference).Run.Result.Stage(pipeline.StageReference).Summary
		if !strings.Contains(why, "reaction = 1") || !strings.Contains(why, "It keeps moving.") || strings.Contains(why, digest) {
			t.Errorf("once it has left the front, the run says %q", why)
		}
	}
	must(s.SetOptions(t.Context(), OptionsRequest{Project: id}))
	earlier := must(s.Status(t.Context(), StatusRequest{id, first.Run.ID}))
	if now := statusOf(t, s, id).Selection; now != (project.Selection{}) || earlier.Selection != first.Selection {
		t.Errorf("the project shows %+v, and its first run %+v", now, earlier.Selection)
	}
}

func TestFlagsGiveWayToTheProjectFile(t *testing.T) {
	s := newService(t)
	id := runFromShell(t, s, writeFiles(t, pressFiles()), pipeline.Options{Method: "w", Extra: new(1)})
	expect := func(method string, overrides ...string) {
		t.Helper()
		if status := statusOf(t, s, id); status.Options.Method != method || !slices.Equal(status.Overrides, overrides) {
			t.Errorf("got the method %q and the overrides %q", status.Options.Method, status.Overrides)
		}
	}
	expect("w", "--method w", "--extra 1")
	replaceIn(t, s, id, project.FileName, "[design]", "[test]\nmethod = 'wp'\n[design]")
	expect("wp", "--extra 1")
	must(s.DropOverrides(t.Context(), ProjectRequest{id}))
	expect("wp")
	if _, err := s.SetOptions(t.Context(), OptionsRequest{id, pipeline.Options{Method: "x"}}); err == nil {
		t.Error("an unknown method was written into the project file")
	}
}

func TestTheListFollowsTheNameInTheProjectFile(t *testing.T) {
	s := newService(t)
	uploads := []Upload{{"variant.toml", []byte("name = 'Its own'\nmachine = 'door.csv'")}, {"door.csv", nil}}
	created := must(s.CreateProject(t.Context(), CreateRequest{Files: uploads}))
	replaceIn(t, s, created.ID, project.FileName, "Its own", "Typed")
	if name := statusOf(t, s, created.ID).Project.Name; created.Name != "Its own" || name != "Typed" {
		t.Errorf("it was created as %q, and is listed as %q", created.Name, name)
	}
	if reopened := statusOf(t, s, copiesOf(t, s, created.ID)[1]).Project; !strings.HasSuffix(reopened.Origin, "variant.toml") {
		t.Errorf("it was exported as %s", reopened.Origin)
	}
}

// A switch that is added to the options must be added to the project file's too.
func TestEverySwitchIsFollowedAndKept(t *testing.T) {
	var flags pipeline.Options
	for field, value := range reflect.ValueOf(&flags).Elem().Fields() {
		if value.Kind() == reflect.Bool && field.Name != "RunCommands" {
			value.SetBool(true)
		}
	}
	s := newService(t)
	id := runFromShell(t, s, writeFiles(t, pressFiles()), flags)
	if followed := statusOf(t, s, id).Options; !reflect.DeepEqual(followed, flags) {
		t.Errorf("the IDE follows %+v, want %+v", followed, flags)
	}
	must(s.SetOptions(t.Context(), OptionsRequest{id, flags}))
	if status := statusOf(t, s, id); !reflect.DeepEqual(status.Options, flags) || status.Overrides != nil {
		t.Errorf("the project file keeps %+v, want %+v", status.Options, flags)
	}
}
