package store

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

type texts = map[string]string

// must fails the test by panicking, so that it can wrap a call with two results.
func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func openAt(t *testing.T, path string) *Store {
	t.Helper()
	s := must(Open(path))
	t.Cleanup(func() { s.Close() })
	return s
}

func fresh(t *testing.T) *Store {
	return openAt(t, filepath.Join(t.TempDir(), "déjà vu #1 %41", "workspace.db"))
}

func bytesOf(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

func TestPathPrefersFlagThenEnvironment(t *testing.T) {
	t.Setenv(PathVariable, "from-environment.db")
	if Path("flag.db") != "flag.db" || Path("") != "from-environment.db" {
		t.Errorf("got %s and %s", Path("flag.db"), Path(""))
	}
}

func TestSaveKeepsOthersEditsAndNoticesConflicts(t *testing.T) {
	s := fresh(t)
	p := must(s.CreateProject("cell", texts{"a": "1", "b": "1", "c": ""}, "Created"))
	must(s.Save(p.ID, Edit{Base: p.Head, Write: texts{"a": "2"}}))
	head := must(s.Save(p.ID, Edit{Base: p.Head, Write: texts{"b": "2"}, Remove: []string{"c"}}))
	want := texts{"a": "2", "b": "2"}
	if got := must(s.Files(head.ID)); !maps.Equal(got, want) || head.Number != 3 {
		t.Errorf("revision %d holds %v", head.Number, got)
	}
	var conflict *ConflictError
	if _, err := s.Save(p.ID, Edit{Base: p.Head, Write: texts{"a": "3", "d": "new"}}); !errors.As(err, &conflict) || conflict.Files[0] != "a" {
		t.Errorf("a stale edit gave %v", err)
	}
	if again := must(s.Save(p.ID, Edit{Base: p.Head, Write: texts{"a": "2"}})); again.ID != head.ID {
		t.Errorf("an edit that changes nothing made revision %d", again.Number)
	}
	if got := must(s.Files(p.Head)); got["a"] != "1" || len(got) != 3 {
		t.Errorf("the first revision became %v", got)
	}
}

func TestImportFollowsTheOriginButHidesNoEdit(t *testing.T) {
	s := fresh(t)
	first := must(s.Import("/cell", "cell", texts{"a": "1"}))
	if again := must(s.Import("/cell", "cell", texts{"a": "1"})); again != first {
		t.Errorf("the same files gave %v after %v", again, first)
	}
	second := must(s.Import("/cell", "cell", texts{"a": "2"}))
	if head := must(s.Project(first.Project)).Head; head != second.ID {
		t.Errorf("the head is %d, not the new import %d", head, second.ID)
	}
	edited := must(s.Save(first.Project, Edit{Base: second.ID, Write: texts{"a": "mine"}}))
	third := must(s.Import("/cell", "cell", texts{"a": "3"}))
	if must(s.Project(first.Project)).Head != edited.ID || must(s.Files(third.ID))["a"] != "3" {
		t.Error("the import replaced an edit, or was not kept")
	}
}

func TestArtefactsAreReadFromAnyOffset(t *testing.T) {
	s := fresh(t)
	run := must(s.StartRun(must(s.Import("/cell", "cell", texts{"a": "1"})), CommandLine, nil))
	for _, size := range []int{0, 1, chunkSize, 2*chunkSize + 7} {
		data := make([]byte, size)
		must(rand.NewChaCha8([32]byte{}).Read(data))
		check(run.Put("log", bytesOf(data)))
		file := must(s.OpenArtefact(run.ID, "log"))
		must(file.Seek(int64(size/3), io.SeekStart))
		if !bytes.Equal(must(io.ReadAll(file)), data[size/3:]) {
			t.Errorf("%d bytes came back changed", size)
		}
	}
	if err := run.Put("half", func(io.Writer) error { return io.ErrClosedPipe }); err == nil {
		t.Error("a failed writer was acknowledged")
	}
	if _, err := s.OpenArtefact(run.ID, "half"); !errors.Is(err, ErrNotFound) {
		t.Errorf("half an artefact gave %v", err)
	}
	must(s.writer.Exec("UPDATE chunk SET gzip = substr(gzip, 1, 5000) WHERE position = 1"))
	if _, err := io.ReadAll(must(s.OpenArtefact(run.ID, "log"))); err == nil {
		t.Error("a damaged artefact was read without complaint")
	}
	check(run.Finish(Finished, nil))
}

func TestRunIsInterruptedOnlyOnceItsLockIsFree(t *testing.T) {
	s := fresh(t)
	other := openAt(t, s.File())
	revision := must(s.Import("/cell", "cell", texts{"a": "1"}))
	abandoned, finished := must(s.StartRun(revision, IDE, nil)), must(s.StartRun(revision, IDE, texts{"method": "h"}))
	if status := must(other.Run(abandoned.ID)).Status; status != Running {
		t.Errorf("a live run is %s", status)
	}
	check(finished.Finish(Finished, texts{"verdict": "pass"}))
	abandoned.lock.Close()
	for range 2 {
		runs := must(other.Runs(revision.Project, -1))
		if runs[0].Status != Finished || string(runs[0].Result) != `{"verdict":"pass"}` || runs[1].Status != Interrupted {
			t.Errorf("got %+v", runs)
		}
	}
	if left := must(filepath.Glob(filepath.Join(filepath.Dir(s.File()), lockPattern))); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestReviewLogIsAppendOnlyAndGoesWithItsProject(t *testing.T) {
	s := fresh(t)
	p := must(s.CreateProject("cell", texts{"a": "own", "b": "shared"}, ""))
	kept := must(s.CreateProject("other", texts{"b": "shared"}, ""))
	must(s.AppendReview(p.ID, "'); DROP TABLE project; --"))
	for _, statement := range []string{"UPDATE review_event SET event = '1'", "DELETE FROM review_event"} {
		if _, err := s.writer.Exec(statement); err == nil {
			t.Errorf("%s succeeded", statement)
		}
	}
	if log := must(s.Reviews(p.ID)); len(log) != 1 || !strings.Contains(string(log[0].Event), "DROP") {
		t.Errorf("got %v", log)
	}
	check(s.DeleteProject(p.ID))
	var blobs int
	check(s.reader.QueryRow("SELECT count(*) FROM chunk").Scan(&blobs))
	if len(must(s.Reviews(p.ID))) != 0 || blobs != 1 || must(s.Files(kept.Head))["b"] != "shared" {
		t.Errorf("deleting left %d blobs, or reviews, or took too much", blobs)
	}
}

func TestOtherFilesAreRefusedUntouched(t *testing.T) {
	sqliteFile := func(statement string) func(string) {
		return func(path string) {
			db := connect(path, "")
			must(db.Exec(statement))
			db.Close()
		}
	}
	cases := map[string]struct {
		make func(path string)
		want string
	}{
		"text":     {func(path string) { check(os.WriteFile(path, []byte("my notes\n"), 0o644)) }, "other kind of file"},
		"one byte": {func(path string) { check(os.WriteFile(path, []byte("x"), 0o644)) }, "other kind of file"},
		"database": {sqliteFile("CREATE TABLE album (title)"), "other kind of file"},
		"newer": {func(path string) {
			must(Open(path)).Close()
			sqliteFile("PRAGMA user_version = 999")(path)
		}, "newer version"},
	}
	for name, c := range cases {
		path := filepath.Join(t.TempDir(), "file")
		c.make(path)
		before := must(os.ReadFile(path))
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v", name, err)
		}
		if !bytes.Equal(before, must(os.ReadFile(path))) || len(must(os.ReadDir(filepath.Dir(path)))) != 1 {
			t.Errorf("%s was touched", name)
		}
	}
}
