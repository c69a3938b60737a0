//go:build linux

package test

import (
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/browse"
	"surety/backend/ide"
	"surety/backend/review"
	"surety/backend/store"
	"surety/backend/testkit/client"
)

// openFrozen serves a copy of a workspace that the first version wrote: two
// revisions, a whole run, its review, and a run that was killed. Every later
// version must open it, so never write it again.
func openFrozen(t *testing.T) *editor {
	packed, err := os.Open(filepath.Join("testdata", "workspace-1.db.gz"))
	check(t, err)
	defer packed.Close()
	unpacked, err := gzip.NewReader(packed)
	check(t, err)
	data, err := io.ReadAll(unpacked)
	check(t, err)
	d := newDesk(t)
	check(t, os.WriteFile(d.workspace, data, 0o600))
	e := d.connect(d.command(client.Args...))
	e.project = store.Project{ID: 1, Head: 2}
	return e
}

func TestTheFrozenWorkspaceOpensWhole(t *testing.T) {
	e := openFrozen(t)
	project, run := ide.ProjectRequest{Project: e.project.ID}, ide.RunRequest{Run: 1}

	revisions, sources := ask[[]store.Revision](e, "Revisions", project), ask[ide.Sources](e, "Sources", project)
	if len(revisions) != 2 || !strings.HasPrefix(sources.Files["world.prism"], "// Presse à froid\n") {
		t.Errorf("the revisions are %+v, and the model %.40q", revisions, sources.Files["world.prism"])
	}
	if runs := e.runs(); len(runs) != 2 || runs[0].Status != store.Interrupted || runs[1].State != ide.StatePassed {
		t.Fatalf("the runs are %+v", runs)
	}
	result := ask[ide.Status](e, "Status", project).Run.Result
	files := ask[[]store.File](e, "RunFiles", run)
	if len(files) != len(result.Files)+1 {
		t.Errorf("the run has %d files beside its result, which lists %d", len(files)-1, len(result.Files))
	}
	for _, file := range files {
		data := ask[ide.Download](e, "DownloadRunFile", ide.FileRequest{Run: run.Run, Name: file.Name}).Data
		if fmt.Sprintf("%x", sha256.Sum256(data)) != file.Digest {
			t.Errorf("%s has changed", file.Name)
		}
	}
	if tests := ask[browse.Page](e, "ListTests", ide.TestListRequest{Run: run.Run}); len(tests.Rows) != result.Suite.Tests {
		t.Errorf("the tests are %+v", tests)
	}
	for _, page := range []string{"Front", "Graph", "GraphCoverage", "CodeTrace", "InputClasses"} {
		ask[any](e, page, run)
	}

	r := ask[ide.Review](e, "Review", project)
	if len(r.History) != 7 || len(r.Edges) != 2 || r.EdgesLeft != 0 || len(r.Findings) != 2 || len(r.Comments) != 1 ||
		r.Comments[0].Standing != review.Current || len(r.SignOffs) != 1 || r.SignOffs[0].Decision != review.ApprovedWithRemarks {
		t.Errorf("the review is %+v", r.Status)
	}

	check(t, e.save("It takes edits."))
	check(t, e.comment("It takes comments."))
	e.kill()
	e.checkWorkspace()
}
