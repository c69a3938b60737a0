package ide

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/store"
)

// states gives a letter for each stage: Passed, Failed, Outdated, Not run and so on.
func states(status Status) (letters string) {
	for _, stage := range status.Stages {
		letters += strings.ToUpper(string(stage.State[:1]))
	}
	return letters
}

func quick(t *testing.T, s *Service, id int64) {
	must(s.SetOptions(t.Context(), OptionsRequest{id, pipeline.Options{NoMutation: true, NoHypothesis: true}}))
}

func TestAnEditOutdatesExactlyWhatDependsOnIt(t *testing.T) {
	s := newService(t)
	id := fromTemplate(t, s)
	quick(t, s, id)
	passed := runUntil(t, s, id, "")
	if passed.State != StatePassed {
		t.Fatalf("the template does not pass: %v", passed.Run.Result.Reasons)
	}
	for _, c := range []struct{ file, old, replacement, want string }{
		{project.FileName, "# A small", "# A little", "PPPSPPPPPPPS"},
		{project.FileName, "[test]", "[test]\nextra = 1", "PPPSPPOPOPOO"},
		{project.FileName, "P<0.1", "P<0.2", "POOOOOOOOOOO"},
		{"world.prism", "0.005", "0.006", "OOOOOOOOOOOO"},
		{project.FileName, "[design]", "[design", "FOOOOOOOOOOO"},
	} {
		replaceIn(t, s, id, c.file, c.old, c.replacement)
		if status := statusOf(t, s, id); states(status) != c.want || (status.State == StatePassed) != (c.want == states(passed)) {
			t.Errorf("after %q the project is %s with %s, want %s", c.replacement, status.State, states(status), c.want)
		}
		must(s.Restore(t.Context(), RevisionRequest{passed.Project.Head}))
	}
	if status := runUntil(t, s, id, pipeline.StagePolicies); status.Run.ID != passed.Run.ID || status.State != StatePassed {
		t.Errorf("running the first stages again hid the whole run: %s", states(status))
	}
	replaceIn(t, s, id, project.FileName, "P<0.1", "P<0")
	if status := runUntil(t, s, id, pipeline.StagePolicies); states(status) != "PFNNNNNNNNNN" || status.State != StateFailed {
		t.Errorf("a constraint that no policy meets gave %s", states(status))
	}
}

func TestACommandRunsOnlyOnceAgreedToLetterForLetter(t *testing.T) {
	s := newService(t)
	const command = "touch ran"
	folder := writeFiles(t, map[string]string{
		"door.csv":       ";push\nshut;shut/no\n",
		project.FileName: "machine = 'door.csv'\n[[implementation]]\nname = 'mine'\ncommand = '" + command + "'\n",
	})
	id := must(s.OpenProject(t.Context(), OpenRequest{folder})).ID
	hasRun := func() bool { return os.Remove(filepath.Join(folder, "ran")) == nil }

	must(s.SetOptions(t.Context(), OptionsRequest{id, pipeline.Options{RunCommands: true}}))
	if started := must(s.StartRun(t.Context(), StartRequest{Project: id, Agree: []string{"touch"}})); started.Run != 0 || started.Unagreed[0].Command != command {
		t.Fatalf("got %+v", started)
	}
	must(s.StartRun(t.Context(), StartRequest{Project: id, WithoutCommands: true}))
	if status := awaitRun(t, s, id); hasRun() || status.State != StateInconclusive {
		t.Errorf("without agreement the command ran, or the project is %s", status.State)
	}
	must(s.StartRun(t.Context(), StartRequest{Project: id, Agree: []string{command}}))
	if status := awaitRun(t, s, id); !hasRun() || status.State != StateFailed {
		t.Errorf("with agreement the command did not run in its folder, or its silence made the project %s", status.State)
	}
	replaceIn(t, s, id, project.FileName, command, command+" again")
	if started := must(s.StartRun(t.Context(), StartRequest{Project: id})); started.Run != 0 {
		t.Error("a changed command was started without agreement")
	}
}

func TestARunWithoutAResultIsToldOf(t *testing.T) {
	s := newService(t)
	id := fromTemplate(t, s)
	earlier := runUntil(t, s, id, pipeline.StageModel)
	seen := must(s.AwaitChange(t.Context(), Clock{Workspace: -1}))
	other := must(store.Open(s.store.File()))
	defer other.Close()
	recorder := must(other.StartRun(must(other.Revision(earlier.Project.Head)), store.CommandLine, nil))
	defer func() { _ = recorder.Finish(store.Cancelled, nil) }()
	if must(s.AwaitChange(t.Context(), seen)).Workspace == seen.Workspace {
		t.Error("the other process went unnoticed")
	}
	if status := statusOf(t, s, id); status.Unfinished != store.Running || status.Run.ID != earlier.Run.ID {
		t.Errorf("got %q and run %d", status.Unfinished, status.Run.ID)
	}
}
