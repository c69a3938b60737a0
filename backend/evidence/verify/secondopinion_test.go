package verify

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/testkit"
)

// Release 0.1.0 passed both packs. It read the label "press/light, wait/dark"
// as one transition, and ceil(log(9,3)) as 3.
func TestAPackOfAMisreadFileIsIntactAndNoPass(t *testing.T) {
	for name, file := range map[string]string{"label.zip": "lamp.dot", "power.zip": "world.prism"} {
		r := verified(t, must(os.ReadFile(filepath.Join("testdata", "misread", name))), Options{})
		if r.Integrity != artefact.Pass || r.Verdict != artefact.Inconclusive || !strings.Contains(r.Summary, "MISREAD "+file) {
			t.Errorf("%s: integrity %s, verdict %s: %s\n%s", name, r.Integrity, r.Verdict, r.Summary, findings(r, Failed))
		}
	}
}

func TestASecondOpinionThatIsMissingOrContraryIsNoPass(t *testing.T) {
	for script, want := range map[string]artefact.Verdict{
		"echo 'Error: out of memory'":                                        artefact.Inconclusive,
		`printf '\nModel checking: "constraint_SR_1": P\n\nResult: false\n'`: artefact.Fail,
	} {
		program := testkit.WriteFile(t, "prism", "#!/bin/sh\n"+script+"\n")
		must(0, os.Chmod(program, 0o755))
		if r := verified(t, released("workcell"), Options{PRISM: program}); r.Verdict != want || !strings.Contains(r.Summary, "PRISM") {
			t.Errorf("with %s: %s, %s", script, r.Verdict, r.Summary)
		}
	}
	if _, err := Pack(t.Context(), open(released("workcell")), Options{PRISM: t.TempDir()}); err == nil {
		t.Error("a folder without PRISM is accepted")
	}
}

func TestAReleasedPackAgainstPRISM(t *testing.T) {
	program := os.Getenv("SURETY_PRISM")
	if program == "" {
		t.Skip("skipped: SURETY_PRISM does not name PRISM")
	}
	if r := verified(t, released("shuttle"), Options{PRISM: program}); r.Verdict != artefact.Pass || !strings.Contains(findings(r, Passed), "gives the same results for 3 constraints") {
		t.Errorf("%s\n%s", r.Summary, findings(r, Inconclusive))
	}
}
