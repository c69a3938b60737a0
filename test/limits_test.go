//go:build linux

package test

import (
	"archive/zip"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"surety/backend/ide/rpc"
	"surety/backend/testkit/client"
	"surety/backend/textfile"
)

// capped ends a runaway: 3 GB of data, and many times the CPU seconds that any of
// these refusals needs. Address space would count what Go and libc only reserve.
func capped(command *exec.Cmd) *exec.Cmd {
	command.Path, command.Args = "/bin/sh", append([]string{"sh", "-c", `ulimit -d 3000000; ulimit -t 120; exec "$0" "$@"`}, command.Args...)
	return command
}

// zipOf holds so many files of zeros.
func zipOf(t *testing.T, files, size int, method uint16) string {
	var archive strings.Builder
	w, zeros := zip.NewWriter(&archive), make([]byte, size)
	for i := range files {
		file, err := w.CreateHeader(&zip.FileHeader{Name: fmt.Sprint("data/", i), Method: method})
		check(t, err)
		_, err = file.Write(zeros)
		check(t, err)
	}
	check(t, w.Close())
	return archive.String()
}

// numbered repeats a format, which gets a number and the next.
func numbered(count int, format, separator string) string {
	parts := make([]string, count)
	for i := range parts {
		parts[i] = fmt.Sprintf(format, i, i+1)
	}
	return strings.Join(parts, separator)
}

func reference(inputs, states, transitions string) string {
	return `{"format": "surety-reference/1", "outputs": [], "initial": "s0", "otherwise": {},
		"inputs": [` + inputs + `], "states": [` + states + `], "transitions": [` + transitions + `]}`
}

func TestInputPastALimitIsRefusedQuickly(t *testing.T) {
	const (
		model    = "mdp module m x : [0..1]; endmodule\n"
		project  = "world = 'small.prism'\n"
		many     = 300_000
		riskArgs = "generate FILE.yap --template template.prism --out -"
	)
	repeat := strings.Repeat
	folder := t.TempDir()
	write := func(name, text string) { check(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644)) }
	write("small.prism", model)
	template, err := os.ReadFile(filepath.Join("..", "examples", "shuttle", "route.prism"))
	check(t, err)
	write("template.prism", string(template))
	write("small.fsm", "0 0 0 0\n0 1 1 0\n")
	for i := range 200 {
		write(fmt.Sprintf("part%d.yap", i), fmt.Sprintf("Activity { include part%d; }", i+1))
	}
	for i := range 1001 {
		write(fmt.Sprintf("leaf%d.yap", i), "Activity { }")
	}
	check(t, syscall.Mkfifo(filepath.Join(folder, "pipe"), 0o600))

	for _, c := range []struct{ args, text, want string }{
		{"check /dev/zero", "", "limit of 64 MiB"},
		{"audit small.fsm /dev/zero", "", "limit of 64 MiB"},
		{"audit small.fsm FILE", `{"outputs": [], "inputs": [` + repeat(`"",`, 20_000_000), "limit of 16 MiB"},
		{"audit small.fsm FILE", repeat("(0/0).", 10_000_000), "limit of 16 MiB"},
		{"audit small.fsm .", "", "this is a folder"},
		{"suite . --out -", "", "this is a folder"},
		{"check FILE", model + "formula f = " + repeat("(", many), "nested more than 10000"},
		{"check FILE", model + "formula f = x" + repeat("+x", many), "more than 200000 operators"},
		{"check FILE", model + numbered(30_000, "formula f%d = f%d+1;", "\n"), "nested more than 10000"},
		{"check FILE", model + "formula f0 = x;" + numbered(100, "formula f%[2]d = f%[1]d+f%[1]d;", "\n"), "more than 1000000 parts"},
		{"check small.prism FILE", repeat("true;", many), "more than 100000 properties"},
		{"check FILE --max-states 1000", "dtmc module m x : [0..2000000000]; [] true -> (x'=x+1); endmodule", "--max-states"},
		{"check FILE", "mdp " + numbered(40, "module m%[1]d x%[1]d : bool; [] true -> (x%[1]d'=!x%[1]d); endmodule", "\n"), "more than 100000000 transitions"},
		{"policies FILE.toml", "world = 'pipe'", "not a plain file"},
		{"policies FILE.toml", project + numbered(100_000, "k%d = %d", "\n"), "limit of 256 KiB"},
		{"policies FILE.toml", project + "a" + repeat(".a", 30_000) + " = 1", `unknown key "a"`},
		{"policies FILE.toml", project + "a = " + repeat("[", 100_000), "nested more than"},
		{"policies FILE.toml", project + "design.a = { from = 0, to = 1, steps = 1000000000 }", "10000"},
		{riskArgs, "Activity { include part0; }", "100 nested includes"},
		{riskArgs, "Activity {" + numbered(1001, "include leaf%[1]d;", " ") + "}", "limit of 1000 files"},
		{riskArgs, "FactorModel {" + numbered(101, `F%[1]d guard "x=1";`, " ") + "}", "the limit is 100"},
		{riskArgs, "Application a {" + repeat("x {", many), "never closed"},
		{"suite FILE --out -", "digraph {" + repeat("{", many), "limit of 100"},
		{"suite FILE --out -", "digraph {" + numbered(5000, `s%[1]d -> s%[2]d [label="i%[1]d/o"]`, "\n") + "}", "limit of 10000000"},
		{"suite FILE.csv --out -", repeat("a\n", 30_000_000), "limit of 1048576 rows"},
		{"suite FILE.csv --out -", repeat(";", 60_000_000), "limit of 10000000"},
		{"suite FILE --out -", reference("", repeat("{},", 20_000_000)+"{}", ""), "limit of 2000000 commas"},
		{"suite FILE.json --out -", repeat("[", many), "max depth"},
		{"suite FILE --out -", numbered(50_000, "%d 0 0 %d", "\n") + "\n50000 0 1 0", "limit of 50000000 symbols"},
		{"suite small.fsm --extra 100 --out -", "", "limit of 50000000 symbols"},
		{"suite FILE --out -", reference(numbered(20, `{"name": "b%[1]d", "min": 0, "max": 1}`, ","), numbered(21, `{"id": "s%[1]d"}`, ","),
			numbered(20, `{"from": "s%[1]d", "to": "s%[2]d", "guard": "b%[1]d=1"}`, ",")), "more than 50000 classes"},
		{"suite FILE --out -", reference(`{"name": "a", "min": 0, "max": 65535}`, numbered(20_001, `{"id": "s%[1]d"}`, ","),
			numbered(1000, `{"from": "s%[1]d", "to": "s%[2]d", "guard": "a=%[1]d"}`, ",")), "limit of 10000000"},
		{"suite FILE --out -", reference(numbered(2000, `{"name": "b%[1]d", "min": 0, "max": 1}`, ","), `{"id": "s0"}`, ""), "1024"},
		{"suite FILE --out -", reference(`{"name": "a", "min": 0, "max": 1}`, `{"id": "s0"}`,
			`{"from": "s0", "to": "s0", "guard": "`+repeat("(", many)+`"}`), "nested more than 10000"},
		{"verify FILE.zip", zipOf(t, 30_000, 0, zip.Store), "10000 files at most"},
		{"verify FILE.zip", zipOf(t, 100, 1<<20, zip.Deflate), "its size is absurd"},
	} {
		args := strings.Fields(c.args)
		for _, arg := range args {
			if strings.HasPrefix(arg, "FILE") {
				write(arg, c.text)
			}
		}
		command := capped(newDesk(t).command(args...))
		command.Dir = folder
		if status, output := finish(t, command); status != 2 || !strings.Contains(output, c.want) {
			t.Errorf("%s on %.60q: status %d, want %q in\n%.500s", c.args, c.text, status, c.want, output)
		} else {
			t.Logf("%6.2f s of CPU: %s", (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds(), c.want)
		}
	}
}

func TestARequestPastTheLimitIsRefusedAndTheServerGoesOn(t *testing.T) {
	d := newDesk(t)
	e := d.connect(capped(d.command(client.Args...))).openSmallProject()
	if err := e.save(strings.Repeat("x", textfile.MaxSize+1)); err == nil || !strings.Contains(err.Error(), "limit of 64 MiB") {
		t.Errorf("a file past its limit: %v", err)
	}
	// The server answers before it has read all, so the client may only see the connection close.
	if err := e.save(strings.Repeat("x", rpc.MaxRequest)); err == nil || errors.Is(err, client.ErrRefused) && !strings.Contains(err.Error(), "limit of 128 MiB") {
		t.Errorf("a request past its limit: %v", err)
	}
	check(t, e.save("A note."))
}
