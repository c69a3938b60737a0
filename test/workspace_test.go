//go:build linux

package test

import (
	"database/sql"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"surety/backend/ide"
	"surety/backend/store"
	"surety/backend/testkit/client"
)

func TestTheIDEAndCommandsShareAWorkspace(t *testing.T) {
	d := newDesk(t)
	pack := filepath.Join(t.TempDir(), "pack.zip")
	commands := [][]string{pipelineArgs("run", t.TempDir()), pipelineArgs("run", t.TempDir()), pipelineArgs("export", pack)}
	var running sync.WaitGroup
	var ended atomic.Int64
	defer running.Wait()
	// They all begin on a workspace that does not exist yet.
	for _, args := range commands {
		running.Go(func() {
			defer ended.Add(1)
			d.pass(args...)
		})
	}
	e := d.serve()
	e.startRun()
	var lastEdit string
	for busy := true; busy; time.Sleep(20 * time.Millisecond) {
		busy = int(ended.Load()) < len(commands)
		lastEdit = fmt.Sprint("Edit ", len(d.acknowledged))
		check(t, e.save(lastEdit))
		for _, run := range e.runs() {
			if run.Status != store.Running && run.Status != store.Finished {
				t.Fatalf("nothing was stopped, but run %d shows as %s", run.ID, run.Status)
			}
			busy = busy || run.Status == store.Running
		}
	}
	// Reading the folder again must not hide the edits.
	d.pass(commands[0]...)

	sources := ask[ide.Sources](e, "Sources", ide.ProjectRequest{Project: e.project.ID})
	if got := sources.Files[notesFile]; got != lastEdit {
		t.Errorf("the IDE shows %q in place of %q", got, lastEdit)
	}
	if runs := e.runs(); len(runs) != len(commands)+2 || slices.ContainsFunc(runs, func(run ide.Run) bool { return run.Status != store.Finished }) {
		t.Errorf("the IDE shows the runs %+v", runs)
	}
	if !d.checkPack(pack) {
		t.Error("no pack was written")
	}
	e.kill()
	d.checkWorkspace()
}

func contentsOf(t *testing.T, folder string) map[string]string {
	entries, err := os.ReadDir(folder)
	check(t, err)
	contents := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(folder, entry.Name()))
		check(t, err)
		contents[entry.Name()] = string(data)
	}
	return contents
}

func TestANewerWorkspaceIsRefusedUntouched(t *testing.T) {
	d := newDesk(t)
	d.pass(pipelineArgs("run", t.TempDir())...)
	database, err := sql.Open("sqlite", d.workspace)
	check(t, err)
	_, err = database.Exec("PRAGMA user_version = 1000")
	check(t, err)
	check(t, database.Close())

	folder := filepath.Dir(d.workspace)
	before := contentsOf(t, folder)
	for _, args := range [][]string{pipelineArgs("run", t.TempDir()), pipelineArgs("export", filepath.Join(t.TempDir(), "pack.zip")), client.Args} {
		status, output := finish(t, d.command(args...))
		if status != 2 || !strings.Contains(output, "a newer version of Surety") || !maps.Equal(contentsOf(t, folder), before) {
			t.Fatalf("surety %s: status %d, or the folder has changed\n%s", args[0], status, output)
		}
	}
}
