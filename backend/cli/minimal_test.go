package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/testkit"
)

func TestMinimalLowersTheBoundAndEveryResultSaysSo(t *testing.T) {
	// Of 40 states in a ring, only the odd and the even ones differ.
	table := ";a;b\n"
	for state := range 40 {
		table += fmt.Sprintf("s%d;s%d/o%d;s%d/idle\n", state, (state+1)%40, state%2, state)
	}
	machine, folder := testkit.WriteFile(t, "ring.csv", table), t.TempDir()
	suite, junit := filepath.Join(folder, "suite.jsonl"), filepath.Join(folder, "junit.xml")
	if status, _, stderr := surety(t, "suite", machine, "--out", suite); status != ExitBadInput || !strings.Contains(stderr, "--minimal lowers the bound from 40 to 2 states") {
		t.Errorf("without the flag: status %d, %s", status, stderr)
	}
	const lowered = "lowered from 40 to 2 states"
	for _, c := range []struct {
		args []string
		says string
	}{
		{[]string{"suite", machine, "--out", "-"}, lowered},
		{[]string{"suite", machine, "--out", suite, "--extra", "1", "--json"}, `"lowered_from": 41`},
		{[]string{"suite", machine, "--out", suite}, lowered},
		{[]string{"audit", machine, suite}, lowered},
		{[]string{"audit", machine, suite, "--json"}, lowered},
	} {
		if status, stdout, stderr := surety(t, append(c.args, "--minimal")...); status != ExitPass || !strings.Contains(stdout+stderr, c.says) {
			t.Errorf("%v: status %d, %s%s", c.args, status, stdout, stderr)
		}
	}
	if status, stdout, _ := surety(t, "audit", machine, suite); status == ExitPass {
		t.Errorf("the suite passes for all 40 states: %s", stdout)
	}
	const adapter = `s=0; while read verb input; do case $verb$input in reset) s=0; echo ok;; stepa) echo o$s; s=$((1-s));; *) echo idle;; esac; done`
	status, stdout, stderr := surety(t, "test", machine, "--minimal", "--exec", adapter, "--junit", junit)
	if xml, _ := os.ReadFile(junit); status != ExitPass || !strings.Contains(stdout, lowered) || !strings.Contains(string(xml), lowered) {
		t.Errorf("test: status %d, %s%s%s", status, stdout, stderr, xml)
	}
}
