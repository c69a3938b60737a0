package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/pipeline"
	"surety/backend/testkit"
)

// earlierRun makes a folder in which a run has left a pass and two files.
func earlierRun(t *testing.T) string {
	out := t.TempDir()
	for name, text := range map[string]string{
		pipeline.ResultFile:       `{"format": "surety-result/1", "verdict": "pass", "files": ["sources/surety.toml", "code/cpp/supervisor.cpp"]}`,
		"sources/surety.toml":     "edited, with a mistake",
		"code/cpp/supervisor.cpp": "// Edited.",
	} {
		path := filepath.Join(out, name)
		if os.MkdirAll(filepath.Dir(path), 0o755) != nil || os.WriteFile(path, []byte(text), 0o644) != nil {
			t.Fatalf("cannot write %s", path)
		}
	}
	return out
}

func TestARunThatCannotStartLeavesNoEarlierPass(t *testing.T) {
	for _, mistake := range [][]string{{"--const", "nonsense"}, {"--workspace", t.TempDir()}} {
		out := earlierRun(t)
		status, _, _ := surety(t, append([]string{"run", "example:workcell", "--out", out}, mistake...)...)
		if _, err := os.Stat(filepath.Join(out, pipeline.ResultFile)); status != ExitBadInput || err == nil {
			t.Errorf("%v: status %d; the earlier pass is still there: %v", mistake, status, err == nil)
		}
	}
}

func TestARunDoesNotRemoveItsOwnInput(t *testing.T) {
	out := earlierRun(t)
	reader := testkit.WriteFile(t, "reader.toml", "machine = '"+filepath.Join(out, "code", "cpp", "supervisor.cpp")+"'")
	for _, c := range []struct {
		args       []string
		kept, want string
	}{
		{[]string{filepath.Join(out, "sources")}, "sources/surety.toml", "--out would"},
		{[]string{filepath.Join(out, "sources", "surety.toml")}, "sources/surety.toml", "--out would"},
		{[]string{reader}, "code/cpp/supervisor.cpp", "is an input"},
		{[]string{"example:misspelt", "--code", filepath.Join(out, "code")}, "code/cpp/supervisor.cpp", "no such example"},
	} {
		status, _, stderr := surety(t, append([]string{"run", "--out", out}, c.args...)...)
		if _, err := os.Stat(filepath.Join(out, c.kept)); err != nil || status != ExitBadInput || !strings.Contains(stderr, c.want) {
			t.Errorf("%v: status %d, %v, %s", c.args, status, err, stderr)
		}
	}
}

const lamp = `digraph { __start0 -> a; a -> a [label="push/on"]; }`

func TestNoOutputReplacesAnInput(t *testing.T) {
	machine := testkit.WriteFile(t, "lamp.dot", lamp)
	for _, args := range [][]string{
		{"suite", machine, "--out", machine},
		{"suite", machine, "--out", "-", "--dot", machine},
		{"test", machine, "--exec", "exit", "--log", machine},
		{"test", machine, "--exec", "exit", "--junit", machine},
		{"export", "example:workcell", "--sign", machine, "--out", machine},
	} {
		expect(t, args, ExitBadInput, "is an input")
		if text, err := os.ReadFile(machine); string(text) != lamp {
			t.Fatalf("%q left %q, %v", args, text, err)
		}
	}
	run := earlierRun(t)
	expect(t, []string{"waveform", run, "t1", "--out", filepath.Join(run, pipeline.ResultFile)}, ExitBadInput, "is an input")
}

func TestFlagsThatCannotBeObeyedAreRefused(t *testing.T) {
	machine := testkit.WriteFile(t, "lamp.dot", lamp)
	folder := filepath.Dir(machine)
	if err := os.WriteFile(filepath.Join(folder, "surety.toml"), []byte("machine = 'lamp.dot'"), 0o644); err != nil {
		t.Fatal(err)
	}
	expect(t, []string{"run", "example:workcell", "--no-mutation", "--code", "", "--out", t.TempDir()}, ExitBadInput, "--code is empty")
	for flag, value := range map[string]string{"--code": folder, "--const": "a=1", "--policy": "p1", "--reason": "safest", "--target": "cpp"} {
		expect(t, []string{"run", folder, flag, value, "--out", t.TempDir()}, ExitBadInput, flag+" would have no effect")
	}
	expect(t, []string{"run", folder, "--out", ""}, ExitBadInput, "--out is empty")
	expect(t, []string{"suite", machine, "--out", ""}, ExitBadInput, "--out is empty")
	expect(t, []string{"suite", machine, "--out", "-", "--max-symbols", "NaN"}, ExitBadInput, "--max-symbols")
	expect(t, []string{"test", machine, "--exec", "exit", "--timeout", "-1s"}, ExitBadInput, "--timeout")
}
