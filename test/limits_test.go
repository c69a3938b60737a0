//go:build linux

package test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// capped ends a runaway: 4 GB of address space, of which Go reserves much at
// its start, and many times the CPU seconds that any of these refusals needs.
const capped = `ulimit -v 4000000; ulimit -t 30; exec "$0" "$@"`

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
		riskArgs = "generate FILE.yap --template small.prism --out -"
	)
	repeat := strings.Repeat
	folder := t.TempDir()
	write := func(name, text string) { check(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644)) }
	write("small.prism", model)
	write("small.fsm", "0 0 0 0\n0 1 1 0\n")
	for i := range 200 {
		write(fmt.Sprintf("part%d.yap", i), fmt.Sprintf("Activity { include part%d; }", i+1))
	}
	check(t, syscall.Mkfifo(filepath.Join(folder, "pipe"), 0o600))

	for _, c := range []struct{ args, text, want string }{
		{"check /dev/zero", "", "limit of 64 MiB"},
		{"audit small.fsm /dev/zero", "", "limit of 64 MiB"},
		{"audit small.fsm .", "", "this is a folder"},
		{"suite . --out -", "", "this is a folder"},
		{"check FILE", model + "formula f = " + repeat("(", many), "nested more than 10000"},
		{"check FILE", model + "formula f = x" + repeat("+x", many), "more than 200000 operators"},
		{"check FILE", model + numbered(30_000, "formula f%d = f%d+1;", "\n"), "nested more than 10000"},
		{"check FILE", model + "formula f0 = x;" + numbered(100, "formula f%[2]d = f%[1]d+f%[1]d;", "\n"), "more than 1000000 parts"},
		{"check small.prism FILE", repeat("true;", many), "more than 100000 properties"},
		{"check FILE --max-states 1000", "dtmc module m x : [0..2000000000]; [] true -> (x'=x+1); endmodule", "--max-states"},
		{"policies FILE.toml", "world = 'pipe'", "not a plain file"},
		{"policies FILE.toml", project + numbered(100_000, "k%d = %d", "\n"), "limit of 256 KiB"},
		{"policies FILE.toml", project + "a" + repeat(".a", 30_000) + " = 1", `unknown key "a"`},
		{"policies FILE.toml", project + "a = " + repeat("[", 100_000), "nested more than"},
		{"policies FILE.toml", project + "design.a = { from = 0, to = 1, steps = 1000000000 }", "10000"},
		{riskArgs, "Activity { include part0; }", "100"},
		{riskArgs, "Application a {" + repeat("x {", many), "never closed"},
		{"suite FILE --out -", "digraph {" + repeat("{", many), "limit of 100"},
		{"suite FILE --out -", "digraph {" + numbered(5000, `s%[1]d -> s%[2]d [label="i%[1]d/o"]`, "\n") + "}", "limit of 10000000"},
		{"suite FILE.json --out -", repeat("[", many), "max depth"},
		{"suite FILE --out -", numbered(50_000, "%d 0 0 %d", "\n") + "\n50000 0 1 0", "limit of 50000000 symbols"},
		{"suite small.fsm --extra 100 --out -", "", "limit of 50000000 symbols"},
		{"suite FILE --out -", reference(numbered(20, `{"name": "b%[1]d", "min": 0, "max": 1}`, ","), numbered(21, `{"id": "s%[1]d"}`, ","),
			numbered(20, `{"from": "s%[1]d", "to": "s%[2]d", "guard": "b%[1]d=1"}`, ",")), "more than 50000 classes"},
		{"suite FILE --out -", reference(`{"name": "a", "min": 0, "max": 65535}`, numbered(20_001, `{"id": "s%[1]d"}`, ","),
			numbered(1000, `{"from": "s%[1]d", "to": "s%[2]d", "guard": "a=%[1]d"}`, ",")), "limit of 10000000"},
	} {
		args := strings.Fields(c.args)
		for _, arg := range args {
			if strings.HasPrefix(arg, "FILE") {
				write(arg, c.text)
			}
		}
		command := newDesk(t).command(args...)
		command.Path, command.Args, command.Dir = "/bin/sh", append([]string{"sh", "-c", capped}, command.Args...), folder
		if status, output := finish(t, command); status < 2 || !strings.Contains(output, c.want) {
			t.Errorf("%s on %.60q: status %d, want %q in\n%.500s", c.args, c.text, status, c.want, output)
		}
	}
}
