//go:build window && linux

package main

import (
	"bufio"
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"surety/backend/store"
)

// patience is far above what any step needs, so that a loaded machine fails none.
const patience = 5 * time.Minute

// screen is a virtual display with a keyboard and a mouse.
type screen struct {
	*testing.T
	display string
}

func newScreen(t *testing.T) screen {
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1440x900x24", "-nolisten", "tcp", "-noreset")
	output, _ := server.StdoutPipe()
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(os.Interrupt)
		_ = server.Wait()
	})
	number, err := bufio.NewReader(output).ReadString('\n')
	if err != nil {
		t.Fatal("Xvfb did not start: ", err)
	}
	return screen{t, ":" + strings.TrimSpace(number)}
}

func (s screen) command(name string, args ...string) *exec.Cmd {
	command := exec.Command(name, args...)
	command.Env = append(os.Environ(), "DISPLAY="+s.display, "GDK_BACKEND=x11", "NO_AT_BRIDGE=1")
	return command
}

func (s screen) do(args ...string) string {
	output, _ := s.command("xdotool", args...).Output()
	return strings.TrimSpace(string(output))
}

// photograph saves the screen in the folder $SCREENSHOTS, if that is set.
func (s screen) photograph(name string) {
	if folder := os.Getenv("SCREENSHOTS"); folder != "" {
		time.Sleep(3 * time.Second)
		if err := s.command("import", "-window", "root", filepath.Join(folder, "window-"+name+".png")).Run(); err != nil {
			s.Error(err)
		}
	}
}

// until repeats an action, which the window may not be ready for, until it has its effect.
func (s screen) until(effect string, happened func() bool, action ...string) {
	s.Helper()
	for round, deadline := 0, time.Now().Add(patience); !happened(); round++ {
		if time.Now().After(deadline) {
			s.photograph("stuck")
			s.Fatalf("it never happened that %s", effect)
		}
		if action != nil && round%50 == 0 {
			s.do(action...)
		}
		time.Sleep(200 * time.Millisecond)
	}
}

// focus waits for a window with such a title. There is no window manager to focus it.
func (s screen) focus(title string, action ...string) (window string) {
	s.Helper()
	s.until("a window is titled "+title, func() bool {
		window, _, _ = strings.Cut(s.do("search", "--onlyvisible", "--name", title), "\n")
		return window != ""
	}, action...)
	s.do("windowfocus", "--sync", window)
	return window
}

// TestTheWindow drives the build with the window, $SURETY_BINARY, as a user would:
//
//	go test -tags window .
func TestTheWindow(t *testing.T) {
	s, home := newScreen(t), t.TempDir()
	workspace, err := store.Open(filepath.Join(home, "workspace.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer workspace.Close()
	surety := s.command(cmp.Or(os.Getenv("SURETY_BINARY"), "build/bin/surety"), "--open", "example:workcell", "--workspace", workspace.File())
	surety.Env = append(surety.Env, "XDG_DATA_HOME="+home, "XDG_CONFIG_HOME="+home, "GSETTINGS_BACKEND=memory")
	if err := surety.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = surety.Process.Kill() }()

	window := s.focus("^Overview .* Spot-welding")
	click := func(x, y int) []string {
		return []string{"mousemove", "--window", window, strconv.Itoa(x), strconv.Itoa(y), "click", "1"}
	}
	firstRun := func() store.Run {
		run, _ := workspace.Run(1)
		return run
	}
	s.until("Run all starts a run", func() bool { return firstRun().ID != 0 }, append(click(800, 800), "key", "ctrl+Return")...)
	s.until("the run ends", func() bool { return firstRun().Status != store.Running })
	if result := string(firstRun().Result); !strings.HasPrefix(result, `{"format":"surety-result/1","verdict":"pass"`) {
		t.Errorf("the example did not pass: %.400s", result)
	}
	s.photograph("overview")

	s.focus("^Model ", click(250, 52)...)
	isSaved := func(text string) bool {
		project, _ := workspace.Project(1)
		files, _ := workspace.Files(project.Head)
		return strings.Contains(files["workcell.prism"], text)
	}
	s.until("typed text is saved", func() bool { return isSaved("xyz") }, append(click(1200, 132), "key", "x", "y", "z")...)
	s.photograph("model")

	s.focus("^Open a folder", slices.Concat(click(20, 12), []string{"sleep", "1"}, click(40, 88))...)
	s.photograph("dialog")
	dialog := []string{"search", "--onlyvisible", "--name", "^Open a folder"}
	s.until("the dialog closes", func() bool { return s.do(dialog...) == "" }, append(dialog, "windowfocus", "--sync", "key", "--window", "0", "Escape")...)

	if err := errors.Join(surety.Process.Signal(os.Interrupt), surety.Wait()); err != nil {
		t.Errorf("it did not end in order: %v", err)
	}
}
