package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/testkit"
)

func pressFolder(t *testing.T, old, new string) string {
	dir := t.TempDir()
	for _, name := range []string{"surety.toml", "press.prism"} {
		text, err := os.ReadFile(filepath.Join(testkit.Root(t), "examples", "press", name))
		if err != nil || os.WriteFile(filepath.Join(dir, name), []byte(strings.Replace(string(text), old, new, 1)), 0o644) != nil {
			t.Fatal("cannot copy", name, err)
		}
	}
	return dir
}

func TestImportedRequirementsComeBackWithHonestVerdicts(t *testing.T) {
	dir, out := pressFolder(t, `id = "R-1"`, "id = \"R-1\"\nsource = \"REQ-1\""), t.TempDir()
	expectOutput := func(want string, args ...string) {
		t.Helper()
		if status, stdout, stderr := surety(t, args...); status != ExitPass || !strings.Contains(stdout, want) {
			t.Fatalf("%v: status %d, and no %q in:\n%s%s", args, status, want, stdout, stderr)
		}
	}
	verdictOf := func(concern, text string) string {
		expectOutput(concern, "run", dir, "--no-mutation", "--no-hypothesis", "--no-what-if", "--out", out)
		file := filepath.Join(t.TempDir(), "verdicts.reqif")
		expectOutput("", "export-requirements", out, "--out", file)
		data, _ := os.ReadFile(file)
		_, rest, _ := strings.Cut(string(data), text)
		_, rest, _ = strings.Cut(rest, `THE-VALUE="`)
		verdict, _, _ := strings.Cut(rest, `"`)
		return verdict
	}
	expectOutput("Added: REQ-1, REQ-2", "import-requirements", dir, testkit.WriteFile(t, "a.csv", "ID,Text\nREQ-1,Stop at once.\nREQ-2,Be yellow.\n"))
	if covered, uncovered := verdictOf("covers the imported REQ-2", "Stop at once."), verdictOf("", "Be yellow."); covered != "pass" || uncovered != "inconclusive" {
		t.Errorf("the verdicts are %q and %q", covered, uncovered)
	}
	expectOutput("Changed: REQ-1\nWithdrawn: REQ-2", "import-requirements", dir, testkit.WriteFile(t, "b.csv", "ID,Text\nREQ-1,Stop sooner.\n"))
	if changed := verdictOf("changed or withdrew REQ-1 and REQ-2", "Stop sooner."); changed != "inconclusive" {
		t.Errorf("a changed requirement has the verdict %q", changed)
	}
	expectOutput("", "import-requirements", dir, "--accept", "REQ-1,REQ-2")
	if accepted := verdictOf("", "Stop sooner."); accepted != "pass" {
		t.Errorf("an accepted requirement has the verdict %q", accepted)
	}
}

func TestASafetyFunctionThatAnswersTooLateFailsTheRun(t *testing.T) {
	status, stdout, _ := surety(t, "run", pressFolder(t, "response_ms = 300", "response_ms = 299"), "--no-mutation", "--no-hypothesis", "--no-what-if", "--out", t.TempDir())
	if want := "SF-1 requires a response within 299 ms, but its rule R-5 takes up to 3 scans"; status != ExitNegative || !strings.Contains(stdout, want) {
		t.Errorf("status %d:\n%s", status, stdout)
	}
}
