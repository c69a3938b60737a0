package cli

import (
	"os"
	"path/filepath"
	"testing"

	"surety/backend/testkit"
)

func appendTo(t *testing.T, path, text string) {
	t.Helper()
	old, _ := os.ReadFile(path) // The file may be new.
	if err := os.WriteFile(path, append(old, text...), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestNoEditOfTheCodeIsIgnoredSilently(t *testing.T) {
	first := t.TempDir()
	run := func(flags ...string) []string {
		return append([]string{"run", filepath.Join(testkit.Root(t), "backend", "evidence", "selftest"), "--no-mutation", "--no-hypothesis"}, flags...)
	}
	expect(t, run("--target", "cpp,icarus", "--out", first), ExitPass)
	code := filepath.Join(first, "code")
	again := run("--code", code, "--out", t.TempDir())
	appendTo(t, filepath.Join(code, "cpp", "harness.cpp"), "// edited\n")
	appendTo(t, filepath.Join(code, "cpp", "helper.cpp"), "// new\n")
	expect(t, again, ExitPass, "cpp/harness.cpp was not used", "cpp/helper.cpp was not used")
	appendTo(t, filepath.Join(code, "verilog", "supervisor.v"), "// edited\n")
	expect(t, again, ExitBadInput, "verilog/supervisor.v differs from the generated code, but no target of this run reads it", "add verilator or icarus")
}

func TestARefusedTestLeavesNoGreenJUnitFile(t *testing.T) {
	machine := filepath.Join(testkit.Root(t), "examples", "adapters", "interlock.dot")
	for _, args := range [][]string{
		{machine, "--exec", " "}, {machine, "--exec", "exit", "--method", "none"}, {machine + ".missing", "--exec", "exit"},
		{machine, "--exec", "exit", "--extra", "40"},
	} {
		junit := testkit.WriteFile(t, "junit.xml", `<?xml version="1.0"?><testsuites failures="0"/>`)
		expect(t, append([]string{"test", "--junit", junit}, args...), ExitBadInput)
		if _, err := os.Stat(junit); err == nil {
			t.Errorf("%q leaves the earlier file", args)
		}
	}
	notes := testkit.WriteFile(t, "notes.txt", "mine")
	expect(t, []string{"test", machine, "--exec", " ", "--junit", notes}, ExitBadInput)
	if _, err := os.Stat(notes); err != nil {
		t.Errorf("a file that is no JUnit file is gone: %v", err)
	}
}
