package cli

import (
	"os/exec"
	"strings"
	"testing"

	"surety/backend/testkit"
)

func TestFilesAfterPublicReports(t *testing.T) {
	t.Chdir(testkit.SharedCase(t, "reports"))
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("skipped: the implementations need python3")
	}
	for want, commands := range map[string][][]string{
		"Verdict: pass": {
			{"test", "gate-blanks.csv", "--exec", "python3 gate.py"}, {"test", "gate-doublecircle.dot", "--exec", "python3 gate.py"},
			{"test", "gate-white-start.dot", "--exec", "python3 gate.py"}, {"test", "toggle.dot", "--exec", "python3 toggle.py"},
		},
		`{"id":"t1"`:                  {{"suite", "two-fsmlib.fsm"}, {"suite", "gate.kiss2"}},
		"lowered from 24 to 2 states": {{"suite", "ring.dot", "--minimal"}},
		"5 states":                    {{"check", "rounding.prism"}},
		"the branch 1-a-b has the probability 4e-17": {{"check", "remainder.prism", "-p", "P<=0 [ F s=3 ]"}},
	} {
		for _, args := range commands {
			if status, stdout, stderr := surety(t, args...); status != ExitPass || !strings.Contains(stdout+stderr, want) {
				t.Errorf("%v: status %d, want %s in\n%s%s", args, status, want, stdout, stderr)
			}
		}
	}
}
