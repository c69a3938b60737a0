package ide

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/review"
	"surety/backend/store"
)

// openFrozen starts a service on a workspace as the first version wrote it. Never write those again.
func openFrozen(t *testing.T, fixture string) *Service {
	t.Helper()
	packed := must(os.Open(filepath.Join("testdata", fixture)))
	defer packed.Close()
	folder := writeFiles(t, map[string]string{"workspace.db": string(must(io.ReadAll(must(gzip.NewReader(packed)))))})
	workspace := must(store.Open(filepath.Join(folder, "workspace.db")))
	t.Cleanup(func() { workspace.Close() })
	return startOn(t, workspace)
}

func startOn(t *testing.T, workspace *store.Store) *Service {
	s := must(New(workspace, ""))
	t.Cleanup(s.Close)
	return s
}

func TestTheFirstVersionsWorkspaceOpens(t *testing.T) {
	s := openFrozen(t, "workspace-1.db.gz")
	status := statusOf(t, s, 1)
	if status.Project.Name != "Press" || status.Options.Reason != "The safest." || status.Run.State != StatePassed || status.Run.Result.Reference.States != 2 {
		t.Errorf("got %+v", status)
	}
	if revisions := must(s.Revisions(t.Context(), ProjectRequest{1})); len(revisions) != 3 || !strings.Contains(must(s.store.Files(revisions[0].ID))["world.prism"], "Déjà") {
		t.Errorf("got the revisions %v", revisions)
	}
	if text := must(s.RunText(t.Context(), FileRequest{status.Run.ID, pipeline.ReferenceFile})).Text; !strings.Contains(text, "surety-reference/1") {
		t.Errorf("got the reference %q", text)
	}
	if state := runUntil(t, s, 1, pipeline.StageSuite).Run.Result.Stage(pipeline.StageSuite).State; state != pipeline.Passed {
		t.Errorf("its project no longer runs: the suite is %s", state)
	}
}

func TestMigrationMovesNameAndOptionsIntoTheFileAndOutdatesNothing(t *testing.T) {
	s := openFrozen(t, "workspace-1-reviewed.db.gz")
	status := statusOf(t, s, 1)
	p := must(project.FromFiles(must(s.store.Files(status.Project.Head))))
	want := project.Selection{Digest: status.Run.Result.Policy.Digest, Design: "reaction = 1", Reason: "Slowing keeps the line moving."}
	if p.Name != "Press of line 4" || p.Policy != want || p.Test.Method != "w" || p.Test.Extra != 1 || !p.Test.NoMutation || !p.Test.NoHypothesis {
		t.Errorf("the project file is:\n%s", p.Files[project.FileName])
	}
	if status.State != StatePassed || status.Project.Name != p.Name || status.Overrides != nil || p.Files["NOTES.md"] == "" {
		t.Errorf("%s is %s with %s and the overrides %v", status.Project.Name, status.State, states(status), status.Overrides)
	}
	reviewed := must(s.Review(t.Context(), StatusRequest{Project: 1}))
	if len(reviewed.History) != 4 || reviewed.OpenFindings != 1 || !reviewed.Edges[0].Reviewed || len(reviewed.SignOffs) != 2 {
		t.Errorf("the review is %+v", reviewed)
	}
	for _, entry := range reviewed.History {
		if entry.Standing != review.Current {
			t.Errorf("%+v has lapsed", entry)
		}
	}
	if again := statusOf(t, startOn(t, s.store), 1); again.Project.Head != status.Project.Head {
		t.Error("a second start migrated the project again")
	}
	replaceIn(t, s, 1, project.FileName, `method = "w"`, `method = "h"`)
	if statusOf(t, s, 1).State != StateOutdated {
		t.Error("an edit after the migration outdated nothing")
	}
	if name := statusOf(t, s, 3).Project.Name; name != "Typed name" {
		t.Errorf("a name typed into the project file gave way to %q", name)
	}
}

func TestAProjectWithASyntaxErrorIsMigratedOnceItIsMended(t *testing.T) {
	s := openFrozen(t, "workspace-1-reviewed.db.gz")
	replaceIn(t, s, 2, project.FileName, "[design", "[design]")
	if status := statusOf(t, s, 2); status.Project.Name != "To be mended" || status.Options.Method != "wp" {
		t.Errorf("got %+v", status)
	}
	status := statusOf(t, startOn(t, s.store), 2)
	if p := must(project.FromFiles(must(s.store.Files(status.Project.Head)))); p.Name != "To be mended" || p.Test.Method != "wp" {
		t.Errorf("the project file is:\n%s", p.Files[project.FileName])
	}
}
