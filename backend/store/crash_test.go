//go:build unix

package store

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// With writerVariable set to a workspace, the test binary is a process that
// writes to it until it is killed or a write fails.
const (
	writerVariable = "SURETY_TEST_WRITER"
	limitVariable  = "SURETY_TEST_FILE_LIMIT"
)

func TestMain(m *testing.M) {
	if path := os.Getenv(writerVariable); path != "" {
		fmt.Println("refused", keepWriting(path))
		return
	}
	m.Run()
}

// content is the text for a number. It does not compress.
func content(number int64) string {
	data := make([]byte, 3000)
	random := rand.New(rand.NewPCG(uint64(number), 0))
	for i := range data {
		data[i] = byte('!' + random.IntN(90))
	}
	return string(data)
}

// keepWriting prints a line for each write that the workspace has acknowledged.
func keepWriting(path string) error {
	if limit, err := strconv.ParseUint(os.Getenv(limitVariable), 10, 64); err == nil {
		check(syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: limit, Max: limit}))
	}
	fmt.Println("opening")
	s, err := Open(path)
	if err != nil {
		return err
	}
	revision, err := s.Import("/cell", "cell", texts{"model": ""})
	if err != nil {
		return err
	}
	revision.ID = must(s.Project(revision.Project)).Head
	for number := int64(os.Getpid()) << 20; ; number++ {
		file := "model" + os.Args[len(os.Args)-1]
		if revision, err = s.Save(revision.Project, Edit{Base: revision.ID, Write: texts{file: content(number)}, Note: file}); err != nil {
			return err
		}
		fmt.Println("saved", revision.ID, number)
		run, err := s.StartRun(revision, CommandLine, nil)
		if err != nil {
			return err
		}
		fmt.Println("started", run.ID, 0)
		if err := run.Put("log", bytesOf([]byte(content(-run.ID)))); err != nil {
			return err
		}
		if err := run.Finish(Finished, "pass"); err != nil {
			return err
		}
		fmt.Println("finished", run.ID, 0)
	}
}

// runWriter returns all that a writer printed. Unless lines is negative, it is
// killed a moment after that many lines.
func runWriter(path, name string, lines int, moment time.Duration, environment ...string) []string {
	writer := exec.Command(must(os.Executable()), name)
	writer.Env = append(append(os.Environ(), writerVariable+"="+path), environment...)
	writer.Stderr = os.Stderr
	output := bufio.NewScanner(must(writer.StdoutPipe()))
	check(writer.Start())
	var printed []string
	for output.Scan() {
		if printed = append(printed, output.Text()); len(printed) == lines {
			time.Sleep(moment)
			_ = writer.Process.Kill() // It may have ended, and then says why.
		}
	}
	_ = writer.Wait()
	return printed
}

// checkWhole holds the workspace to every line that its writers printed, and
// returns how many runs were interrupted.
func checkWhole(t *testing.T, path string, printed []string) (interrupted int) {
	t.Helper()
	s := openAt(t, path)
	var integrity string
	if check(s.reader.QueryRow("PRAGMA integrity_check").Scan(&integrity)); integrity != "ok" {
		t.Fatal(integrity)
	}
	for _, line := range printed {
		var what string
		var id, number int64
		_, _ = fmt.Sscan(line, &what, &id, &number) // Not every line has numbers.
		switch what {
		case "saved":
			if must(s.Files(id))[must(s.Revision(id)).Note] != content(number) {
				t.Errorf("the acknowledged revision %d is not what was saved", id)
			}
		case "started":
			if run := must(s.Run(id)); run.Status == Interrupted && string(run.Result) == "null" {
				interrupted++
			} else if run.Status != Finished || string(must(io.ReadAll(must(s.OpenArtefact(id, "log"))))) != content(-id) {
				t.Errorf("run %d is %s, or lacks its log", id, run.Status)
			}
		case "finished":
			if status := must(s.Run(id)).Status; status != Finished {
				t.Errorf("the finished run %d is %s", id, status)
			}
		}
	}
	must(s.CreateProject("afterwards", texts{"model": "it takes writes again"}, ""))
	return interrupted
}

// Two processes share a workspace, from its creation on, and each is killed a
// hundred times.
func TestNothingAcknowledgedIsLostToAKill(t *testing.T) {
	path := filepath.Join(t.TempDir(), "workspace.db")
	var printed [2][]string
	var writers sync.WaitGroup
	for i := range printed {
		writers.Go(func() {
			random := rand.New(rand.NewPCG(uint64(i), 1))
			for round := range 100 {
				// The first kills fall into the creation of the workspace.
				lines := 1 + random.IntN(min(1+round/5, 7))
				printed[i] = append(printed[i], runWriter(path, strconv.Itoa(i), lines, time.Duration(random.IntN(3000))*time.Microsecond)...)
			}
		})
	}
	writers.Wait()
	all := append(printed[0], printed[1]...)
	for _, line := range all {
		if strings.HasPrefix(line, "refused") {
			t.Error(line)
		}
	}
	if interrupted := checkWhole(t, path, all); interrupted == 0 {
		t.Error("no kill fell into a run, so this test shows nothing")
	}
}

// A limit on the size of files fails writes as a full disk does, and needs no
// rights to set up.
func TestNothingAcknowledgedIsLostToAFullDisk(t *testing.T) {
	for limit := 8 << 10; limit < 1<<20; limit = limit * 3 / 2 {
		path := filepath.Join(t.TempDir(), "workspace.db")
		printed := runWriter(path, "0", -1, 0, fmt.Sprint(limitVariable, "=", limit))
		if last := printed[len(printed)-1]; !strings.Contains(last, "is the disk full?") {
			t.Errorf("with %d bytes the writer ended on %q", limit, last)
		}
		checkWhole(t, path, printed)
	}
}

func TestANewerWorkspaceWithALeftOverLogIsUntouched(t *testing.T) {
	s := fresh(t)
	must(s.writer.Exec("PRAGMA user_version = 999"))
	path := filepath.Join(t.TempDir(), "crashed.db")
	for _, suffix := range []string{"", "-wal"} {
		check(os.WriteFile(path+suffix, must(os.ReadFile(s.File()+suffix)), 0o644))
	}
	before := must(os.ReadFile(path))
	if _, err := Open(path); err == nil || !strings.Contains(err.Error(), "newer version") || !bytes.Equal(before, must(os.ReadFile(path))) {
		t.Errorf("got %v, or the file changed", err)
	}
}
