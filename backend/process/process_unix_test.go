//go:build unix

package process

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestRunKeepsOutputAndStatus(t *testing.T) {
	dir := t.TempDir()
	command := Command{Shell: `echo "$WORD"; basename "$PWD" >&2; exit 4`, Dir: dir, Env: []string{"WORD=hello"}}
	got, err := Run(t.Context(), command, Limits{})
	if want := (Outcome{Exit: Exit{Status: 4}, Output: "hello\n" + filepath.Base(dir) + "\n"}); err != nil || got != want {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestRunCutsTheMiddleOfLongOutput(t *testing.T) {
	got, err := Run(t.Context(), Command{Shell: "echo first; yes | head -n 100000; echo last"}, Limits{Output: 20})
	if err != nil || !got.OK() || got.Output != "first\ny\ny\n\n[199991 bytes left out]\n\ny\ny\nlast\n" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestRunStops(t *testing.T) {
	if got, err := Run(t.Context(), Command{Shell: "sleep 600"}, Limits{Time: 50 * time.Millisecond}); err != nil || !got.TimedOut || got.OK() {
		t.Errorf("at the limit: %+v, %v", got, err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if got, err := Run(ctx, Command{Shell: "sleep 600"}, Limits{}); !errors.Is(err, context.DeadlineExceeded) || got.OK() {
		t.Errorf("on cancel: %+v, %v", got, err)
	}
}

func TestMissingProgram(t *testing.T) {
	got, err := Run(t.Context(), Command{Args: []string{"no-such-program-anywhere"}}, Limits{})
	if _, isStart := errors.AsType[*StartError](err); !isStart || !errors.Is(err, exec.ErrNotFound) || got.OK() {
		t.Errorf("got %+v, %v", got, err)
	}
}

// witness gives a named pipe for children to hold open. Its reader sees the end
// only when all of them are gone.
func witness(t *testing.T) (path string, awaitStart func() (awaitEnd func())) {
	path = filepath.Join(t.TempDir(), "alive")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	return path, func() func() {
		pipe, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { pipe.Close() })
		if _, err := bufio.NewReader(pipe).ReadString('\n'); err != nil {
			t.Fatal(err)
		}
		return func() {
			_ = pipe.SetReadDeadline(time.Now().Add(30 * time.Second))
			if _, err := io.ReadAll(pipe); err != nil {
				t.Errorf("a child is still alive: %v", err)
			}
		}
	}
}

const child = `sh -c 'echo up; exec sleep 60' >"$ALIVE"`

func TestChildrenEndWithTheProgram(t *testing.T) {
	for name, script := range map[string]string{
		"exits":             child + " & read line",
		"is killed":         child + " & sleep 60",
		"changed its group": "timeout 60 " + child + " & sleep 60",
	} {
		t.Run(name, func(t *testing.T) {
			if lists, _ := filepath.Glob("/proc/self/task/*/children"); strings.HasPrefix(script, "timeout") && lists == nil {
				t.Skip("skipped: this system does not list a process's children")
			}
			path, awaitStart := witness(t)
			p, err := Start(Command{Shell: script, Env: []string{"ALIVE=" + path}}, io.Discard)
			if err != nil {
				t.Fatal(err)
			}
			defer p.Close()
			awaitEnd := awaitStart()
			if name == "exits" {
				p.Stdin.Close()
			} else {
				p.Kill()
			}
			awaitEnd()
		})
	}
}

func TestChildrenEndWhenWeAreKilled(t *testing.T) {
	if os.Getenv("ALIVE") != "" {
		_, _ = Run(t.Context(), Command{Shell: child + " & sleep 60"}, Limits{})
		return
	}
	path, awaitStart := witness(t)
	us := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	us.Env = append(os.Environ(), "ALIVE="+path)
	if err := us.Start(); err != nil {
		t.Fatal(err)
	}
	awaitEnd := awaitStart()
	_ = us.Process.Kill()
	_ = us.Wait()
	awaitEnd()
}
