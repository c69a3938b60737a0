//go:build linux

package test

import (
	"bytes"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"surety/backend/ide"
	"surety/backend/pipeline"
	"surety/backend/review"
	"surety/backend/store"
	"surety/backend/testkit/client"
)

// binary is the program under test: $SURETY_BINARY, or else built here.
var binary = os.Getenv("SURETY_BINARY")

// smallProject runs in a fraction of a second.
var smallProject = filepath.Join("..", "backend", "ide", "starter")

func TestMain(m *testing.M) {
	if binary == "" {
		folder, err := os.MkdirTemp("", "surety-test-")
		if err != nil {
			log.Fatal(err)
		}
		defer os.RemoveAll(folder)
		binary = filepath.Join(folder, "surety")
		if output, err := exec.Command("go", "build", "-o", binary, "..").CombinedOutput(); err != nil {
			panic(fmt.Sprintf("%v\n%s", err, output))
		}
	}
	m.Run()
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// desk is one user's folders, and what Surety has told them is saved.
type desk struct {
	t                      *testing.T
	workspace, temp, cache string
	// acknowledged holds the digest of the notes in each revision.
	acknowledged map[int64][sha256.Size]byte
	// lastSaved is the newest revision ever acknowledged.
	lastSaved int64
	comments  []string
}

func newDesk(t *testing.T) *desk {
	// Users' folders have such names.
	folder := func() string {
		path := filepath.Join(t.TempDir(), "Études de sûreté")
		check(t, os.Mkdir(path, 0o755))
		return path
	}
	d := &desk{
		t: t, workspace: filepath.Join(folder(), "workspace.db"), temp: folder(), cache: folder(),
		acknowledged: map[int64][sha256.Size]byte{},
	}
	t.Cleanup(d.awaitChildren)
	return d
}

// pipelineArgs give the small project to run or export.
func pipelineArgs(command, out string) []string {
	return []string{command, smallProject, "--no-mutation", "--no-hypothesis", "--out", out}
}

func (d *desk) mark() string { return store.PathVariable + "=" + d.workspace }

func (d *desk) command(args ...string) *exec.Cmd {
	command := exec.Command(binary, args...)
	command.Env = append(os.Environ(), d.mark(), "TMPDIR="+d.temp, "SURETY_CACHE="+d.cache)
	return command
}

func finish(t *testing.T, command *exec.Cmd) (status int, output string) {
	t.Helper()
	printed, err := command.CombinedOutput()
	if command.ProcessState == nil || strings.Contains(string(printed), "\ngoroutine ") {
		t.Errorf("%s broke down: %v\n%.2000s", command, err, printed)
	}
	return command.ProcessState.ExitCode(), string(printed)
}

func (d *desk) pass(args ...string) {
	d.t.Helper()
	if status, output := finish(d.t, d.command(args...)); status != 0 {
		d.t.Errorf("surety %v: status %d\n%s", args, status, output)
	}
}

func (d *desk) start(command *exec.Cmd) (stdout io.Reader, kill func()) {
	reader, writer, err := os.Pipe()
	check(d.t, err)
	defer writer.Close()
	command.Stdout = writer
	check(d.t, command.Start())
	kill = func() {
		// The process may have ended by itself, and its status tells nothing.
		_ = command.Process.Kill()
		_ = command.Wait()
	}
	d.t.Cleanup(func() {
		kill()
		reader.Close()
	})
	return reader, kill
}

// editor is a server with a project open.
type editor struct {
	client.Client
	*desk
	project store.Project
	kill    func()
}

func (d *desk) connect(serve *exec.Cmd) *editor {
	stdout, kill := d.start(serve)
	server, err := client.Await(stdout)
	check(d.t, err)
	return &editor{Client: server, desk: d, kill: kill}
}

func (d *desk) serve() *editor { return d.connect(d.command(client.Args...)).openSmallProject() }

func (e *editor) openSmallProject() *editor {
	e.project = ask[store.Project](e, "OpenProject", ide.OpenRequest{Source: smallProject})
	return e
}

func ask[T any](e *editor, method string, request any) (answer T) {
	e.t.Helper()
	check(e.t, e.Call(method, request, &answer))
	return answer
}

const notesFile = "notes.txt"

func (e *editor) save(text string) error {
	var saved ide.Saved
	edit := store.Edit{Base: e.project.Head, Write: map[string]string{notesFile: text}}
	if err := e.Call("Save", ide.SaveRequest{Project: e.project.ID, Edit: edit}, &saved); err != nil {
		return err
	}
	if saved.Revision == 0 {
		return fmt.Errorf("the edit was %w for conflicts in %v", client.ErrRefused, saved.Conflicts)
	}
	e.project.Head, e.lastSaved, e.acknowledged[saved.Revision] = saved.Revision, saved.Revision, sha256.Sum256([]byte(text))
	return nil
}

func (e *editor) comment(text string) error {
	entry := ide.ReviewRequest{
		Project: e.project.ID, Type: review.Comment, Author: "Assessor", Text: text,
		Subject: review.Subject{Kind: review.KindStage, ID: string(pipeline.StageModel)},
	}
	err := e.Call("AddToReview", entry, new(review.Event))
	if err == nil {
		e.comments = append(e.comments, text)
	}
	return err
}

func (e *editor) startRun() { ask[ide.Started](e, "StartRun", ide.StartRequest{Project: e.project.ID}) }

func (e *editor) runs() []ide.Run {
	return ask[[]ide.Run](e, "Runs", ide.ProjectRequest{Project: e.project.ID})
}

// checkWorkspace reads all that the workspace should hold once nothing runs,
// and returns its runs, the newest first.
func (d *desk) checkWorkspace() (runs []store.Run) {
	t := d.t
	t.Helper()
	workspace, err := store.Open(d.workspace)
	check(t, err)
	defer workspace.Close()
	for revision, digest := range d.acknowledged {
		if files, err := workspace.Files(revision); err != nil || sha256.Sum256([]byte(files[notesFile])) != digest {
			t.Fatalf("the acknowledged revision %d is lost: %v", revision, err)
		}
	}
	projects, err := workspace.Projects()
	check(t, err)
	for _, project := range projects {
		ofProject, err := workspace.Runs(project.ID, -1)
		check(t, err)
		runs = append(runs, ofProject...)
		d.checkProject(workspace, project)
	}
	if len(projects) > 1 {
		t.Fatalf("one folder has become %d projects", len(projects))
	}
	for _, run := range runs {
		checkRun(t, run, workspace.RunFiles(run.ID))
	}
	database, err := sql.Open("sqlite", d.workspace)
	check(t, err)
	defer database.Close()
	var integrity string
	if err := database.QueryRow("PRAGMA integrity_check").Scan(&integrity); integrity != "ok" {
		t.Fatalf("SQLite finds the workspace damaged: %s %v", integrity, err)
	}
	slices.SortFunc(runs, func(a, b store.Run) int { return int(b.ID - a.ID) })
	return runs
}

func (d *desk) checkProject(workspace *store.Store, project store.Project) {
	d.t.Helper()
	// An edit may be saved without being acknowledged.
	if project.Head < d.lastSaved {
		d.t.Fatalf("the project opens at revision %d, before the acknowledged %d", project.Head, d.lastSaved)
	}
	log, err := review.Load(workspace, project.ID)
	check(d.t, err)
	for _, text := range d.comments {
		if !slices.ContainsFunc(log, func(event review.Event) bool { return event.Text == text }) {
			d.t.Fatalf("the acknowledged comment %q is lost", text)
		}
	}
}

func checkRun(t *testing.T, run store.Run, files fs.FS) {
	t.Helper()
	var result *pipeline.Result
	if len(run.Result) > 0 {
		check(t, json.Unmarshal(run.Result, &result))
	}
	if run.Status == store.Running || (run.Status == store.Finished) != (result != nil) {
		t.Fatalf("run %d shows as %s, with the result %.200s", run.ID, run.Status, run.Result)
	}
	if result == nil {
		return
	}
	for _, name := range result.Files {
		if _, err := fs.Stat(files, name); err != nil {
			t.Fatalf("the finished run %d lacks a file: %v", run.ID, err)
		}
	}
}

// checkResult reports whether the folder has a verdict. If so, it must hold the same bytes as whole.
func checkResult(t *testing.T, folder, whole string) bool {
	t.Helper()
	result, err := pipeline.ReadJSON[pipeline.Result](os.DirFS(folder), pipeline.ResultFile)
	if errors.Is(err, fs.ErrNotExist) {
		return false
	}
	check(t, err)
	for _, name := range append(result.Files, pipeline.ResultFile) {
		got, gotError := os.ReadFile(filepath.Join(folder, name))
		want, wantError := os.ReadFile(filepath.Join(whole, name))
		if check(t, errors.Join(gotError, wantError)); !bytes.Equal(got, want) {
			t.Fatalf("the verdict is %s, but %s differs from that of an undisturbed run:\n%.600s", result.Verdict, name, got)
		}
	}
	return true
}

// checkPack reports whether the pack exists. If so, it must verify.
func (d *desk) checkPack(path string) bool {
	d.t.Helper()
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return false
	}
	d.pass("verify", path)
	return true
}

// awaitChildren fails if a process that has inherited the desk's environment stays.
func (d *desk) awaitChildren() {
	d.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		processes, _ := filepath.Glob("/proc/[0-9]*/environ") // The pattern is valid.
		processes = slices.DeleteFunc(processes, func(path string) bool {
			environment, _ := os.ReadFile(path) // One that has ended has none.
			return !bytes.Contains(environment, []byte(d.mark()+"\x00"))
		})
		if len(processes) == 0 {
			return
		}
		if time.Now().After(deadline) {
			d.t.Fatalf("processes stay behind: %v", processes)
		}
	}
}
