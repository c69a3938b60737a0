package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/store"
	"surety/backend/testkit"
)

// expect runs the command line, checks its status, and that it prints each text.
func expect(t *testing.T, args []string, want int, texts ...string) {
	t.Helper()
	status, stdout, stderr := surety(t, args...)
	if status != want {
		t.Errorf("%q: status %d, want %d\n%s%s", args, status, want, stdout, stderr)
	}
	for _, text := range texts {
		if !strings.Contains(stdout+stderr, text) {
			t.Errorf("%q does not print %q:\n%s%s", args, text, stdout, stderr)
		}
	}
}

func TestRunIsStoredAndItsFilesServeTheOtherCommands(t *testing.T) {
	out := filepath.Join(t.TempDir(), "résultats 1")
	workspace, reference := filepath.Join(t.TempDir(), "w.db"), filepath.Join(out, "reference.json")
	expect(t, []string{"run", "example:workcell", "--no-mutation", "--out", out, "--workspace", workspace}, ExitPass, "Verdict: pass", "That the tests catch faults")
	expect(t, []string{"audit", reference, filepath.Join(out, "suite.jsonl")}, ExitPass)
	suite := filepath.Join(out, "spyh.jsonl")
	expect(t, []string{"suite", reference, "--method", "spyh", "--extra", "1", "--out", suite}, ExitPass, "SPYH method")
	expect(t, []string{"audit", reference, suite, "--extra", "1"}, ExitPass)
	expect(t, []string{"suite", reference, "--extra", "12", "--out", suite}, ExitBadInput, "hint")
	expect(t, []string{"run", "example:workcell", "--no-mutation", "--code", filepath.Join(out, "code"), "--out", out}, ExitPass)

	stored, err := store.Open(workspace)
	if err != nil {
		t.Fatal(err)
	}
	defer stored.Close()
	projects, err := stored.Projects()
	if err != nil || len(projects) != 1 {
		t.Fatalf("projects %v, %v", projects, err)
	}
	runs, err := stored.Runs(projects[0].ID, 10)
	if err != nil || len(runs) != 1 || runs[0].Status != store.Finished {
		t.Fatalf("runs %v, %v", runs, err)
	}
	if _, err := stored.OpenArtefact(runs[0].ID, "code/cpp/supervisor.cpp"); err != nil {
		t.Error(err)
	}
}

func TestRunExplainsBadInput(t *testing.T) {
	copied := func(file, old, new string) string {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(filepath.Join(testkit.Root(t), "examples", "workcell"))); err != nil {
			t.Fatal(err)
		}
		text, err := os.ReadFile(filepath.Join(dir, file))
		if err != nil || !strings.Contains(string(text), old) {
			t.Fatalf("%s lacks %q (%v)", file, old, err)
		}
		if err := os.WriteFile(filepath.Join(dir, file), []byte(strings.Replace(string(text), old, new, 1)), 0o644); err != nil {
			t.Fatal(err)
		}
		return dir
	}
	out := t.TempDir()
	misspelt, broken := copied("surety.toml", "\nmonitored", "\nmonitord"), copied("workcell.prism", "endmodule", "endmodul")
	expect(t, []string{"run", misspelt, "--out", out}, ExitBadInput, filepath.Join(misspelt, "surety.toml")+":", `"monitored"`)
	expect(t, []string{"run", broken, "--out", out}, ExitBadInput, filepath.Join(broken, "workcell.prism")+":")
	expect(t, []string{"run", broken, "--out", broken}, ExitBadInput, "own folder")
	expect(t, []string{"run", "example:workcell", "--target", "icarsu", "--out", out}, ExitBadInput, "icarus")
	expect(t, []string{"run", "example:workcell", "--policy", "p999", "--out", out}, ExitBadInput, "p1")
	expect(t, []string{"run", "example:workcell"}, ExitBadInput, "out")
}

func TestOwnImplementations(t *testing.T) {
	adapters := filepath.Join(testkit.Root(t), "examples", "adapters")
	machine, program := filepath.Join(adapters, "interlock.dot"), `python3 "`+filepath.Join(adapters, "interlock.py")+`"`
	junit := filepath.Join(t.TempDir(), "junit.xml")
	expect(t, []string{"test", machine, "--exec", program, "--extra", "1", "--junit", junit}, ExitPass, "Audit suite: pass")
	if text, err := os.ReadFile(junit); err != nil || !strings.Contains(string(text), "<testcase") {
		t.Errorf("JUnit: %.200s, %v", text, err)
	}
	expect(t, []string{"test", machine, "--exec", `sed -e 's/^reset/ok/' -e 's/^step.*/wrong/'`}, ExitNegative, "has 1 step", "observed  wrong")
	expect(t, []string{"test", machine, "--exec", "sleep 60", "--timeout", "200ms"}, ExitInconclusive, "Verdict: inconclusive")
	expect(t, []string{"test", machine, "--exec", "no-such-program"}, ExitInconclusive)
}
