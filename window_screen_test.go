//go:build window && linux

package main

import (
	"bufio"
	"bytes"
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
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

// choose answers the file dialog with such a title, which an action brings up, with a path.
func (s screen) choose(title, path string, action ...string) {
	s.Helper()
	s.focus(title, action...)
	s.photograph("dialog")
	gone := func() bool { return s.do("search", "--onlyvisible", "--name", title) == "" }
	for deadline := time.Now().Add(patience); !gone(); {
		if time.Now().After(deadline) {
			s.Fatalf("the dialog %s does not take %s", title, path)
		}
		s.do("key", "ctrl+l", "ctrl+a")
		s.do("type", "--delay", "20", path)
		s.still(wholeScreen)
		s.do("key", "Return")
		for wait := 0; wait < 50 && !gone(); wait++ {
			time.Sleep(200 * time.Millisecond)
		}
	}
}

// Parts of the screen, as ImageMagick names them.
const (
	wholeScreen = "1440x900+0+0"
	pageArea    = "1100x700+260+100"
)

// still waits until a part of the screen has stopped changing, and gives its pixels.
func (s screen) still(part string) (pixels []byte) {
	s.Helper()
	s.until("the screen comes to rest", func() bool {
		before := pixels
		pixels, _ = s.command("import", "-silent", "-window", "root", "-crop", part, "-depth", "8", "gray:-").Output()
		return len(pixels) > 0 && bytes.Equal(pixels, before)
	})
	return pixels
}

// closeRequest is what a window manager sends for a window's close button. xdotool cannot.
const closeRequest = `
import ctypes, sys
x = ctypes.CDLL("libX11.so.6")
x.XOpenDisplay.restype = ctypes.c_void_p
display, window = ctypes.c_void_p(x.XOpenDisplay(None)), int(sys.argv[1])
protocols, delete = (x.XInternAtom(display, name, 0) for name in (b"WM_PROTOCOLS", b"WM_DELETE_WINDOW"))
client_message = (ctypes.c_long * 24)(33, 0, 1, 0, window, protocols, 32, delete)
x.XSendEvent(display, ctypes.c_ulong(window), 0, ctypes.c_long(0), client_message)
x.XCloseDisplay(display)
`

// session is the build with the window, $SURETY_BINARY, on a screen and a workspace of its own.
type session struct {
	screen
	process   *exec.Cmd
	workspace *store.Store
	window    string
}

// start waits for a window with such a title.
func start(t *testing.T, title string, args ...string) session {
	s, home := session{screen: newScreen(t)}, t.TempDir()
	var err error
	if s.workspace, err = store.Open(filepath.Join(home, "workspace.db")); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.workspace.Close() })
	s.process = s.command(cmp.Or(os.Getenv("SURETY_BINARY"), "build/bin/surety"), append(args, "--workspace", s.workspace.File())...)
	s.process.Env = append(s.process.Env, "XDG_DATA_HOME="+home, "XDG_CONFIG_HOME="+home, "GSETTINGS_BACKEND=memory")
	if err := s.process.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.process.Process.Kill() })
	s.window = s.focus(title)
	return s
}

// click is the action that clicks at a place in the window.
func (s session) click(x, y int) []string {
	return []string{"mousemove", "--window", s.window, strconv.Itoa(x), strconv.Itoa(y), "click", "1"}
}

// palette is the action that runs the first command with such a title, from whatever state.
func (s session) palette(title string) []string {
	return []string{
		"windowfocus", "--sync", s.window, "key", "Escape", "sleep", "0.5", "key", "ctrl+k", "sleep", "1",
		"type", "--delay", "30", "--args", "1", title, "sleep", "0.5", "key", "Return",
	}
}

// runAll runs the open project, which must pass, as the workspace's first run.
func (s session) runAll() {
	s.Helper()
	firstRun := func() store.Run {
		run, _ := s.workspace.Run(1)
		return run
	}
	s.until("Run all starts a run", func() bool { return firstRun().ID != 0 }, append(s.click(800, 800), "key", "ctrl+Return")...)
	s.until("the run ends", func() bool { return firstRun().Status != store.Running })
	if result := string(firstRun().Result); !strings.HasPrefix(result, `{"format":"surety-result/1","verdict":"pass"`) {
		s.Errorf("the project did not pass: %.400s", result)
	}
}

// isSaved says whether a file of the workspace's first project holds a text.
func (s session) isSaved(file, text string) bool {
	project, _ := s.workspace.Project(1)
	files, _ := s.workspace.Files(project.Head)
	return strings.Contains(files[file], text)
}
