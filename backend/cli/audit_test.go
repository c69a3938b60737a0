package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"surety/backend/artefact"
	"surety/backend/testkit"
)

func TestAuditExitStatuses(t *testing.T) {
	machine, file := filepath.Join(testkit.Root(t), "examples", "adapters", "interlock.dot"), filepath.Join(t.TempDir(), "suite.jsonl")
	if status, _, stderr := surety(t, "suite", machine, "--out", file); status != ExitPass {
		t.Fatal(stderr)
	}
	data, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	whole := string(data)
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(whole)
	for _, c := range []struct {
		name, suite, extra string
		status             int
		says               string
	}{
		{"whole", whole, "0", ExitPass, "at most 5 states"},
		{"UTF-16", wide, "0", ExitPass, "complete"},
		{"a test less", whole[strings.Index(whole, "\n"):], "0", ExitNegative, "not complete"},
		{"empty", "", "0", ExitNegative, "No test"},
		{"more states", whole, "1", ExitNegative, "A machine with 6 states passes"},
		{"wrong output", strings.Replace(whole, `"halt"`, `"none"`, 1), "0", ExitNegative, `with "halt"`},
		{"unknown input", strings.Replace(whole, `"start"`, `"go"`, 1), "0", ExitBadInput, "given.jsonl: test "},
		{"not JSON", "\na/b\n", "0", ExitBadInput, "given.jsonl:2"},
		{"fewer states", whole, "-1", ExitBadInput, "--extra"},
	} {
		status, stdout, stderr := surety(t, "audit", machine, testkit.WriteFile(t, "given.jsonl", c.suite), "--extra", c.extra)
		if status != c.status || !strings.Contains(stdout+stderr, c.says) {
			t.Errorf("%s: status %d\n%s%s", c.name, status, stdout, stderr)
		}
	}
	var result artefact.Audit
	if _, stdout, _ := surety(t, "audit", machine, file, "--json"); json.Unmarshal([]byte(stdout), &result) != nil || result.Verdict != artefact.Pass {
		t.Errorf("--json gives %s", stdout)
	}
	if status, _, stderr := surety(t, "audit", machine, file+".missing"); status != ExitBadInput || !strings.Contains(stderr, "no such file") {
		t.Errorf("a missing suite: status %d, %s", status, stderr)
	}
}

// This one test is complete, but only trying all machines shows it.
func TestAuditSaysWhenItCannotTell(t *testing.T) {
	machine := testkit.WriteFile(t, "machine.dot", `digraph {
		__start0 -> p; p -> q [label="a/0"]; p -> p [label="b/1"]; q -> q [label="a/1"]; q -> p [label="b/1"]
	}`)
	suite := testkit.WriteFile(t, "suite.jsonl", `{"id": "t1", "inputs": ["a","a","a","b","b","a"], "outputs": ["0","1","1","1","1","0"]}`)
	if status, stdout, stderr := surety(t, "audit", machine, suite); status != ExitInconclusive || !strings.Contains(stdout, "Not proved") {
		t.Errorf("status %d\n%s%s", status, stdout, stderr)
	}
}

func TestAuditReadsFsmlibSuites(t *testing.T) {
	for name, c := range map[string]struct{ machine, right, wrong string }{
		"machine.dot": {`digraph { __start0 -> p
			p -> q [label=<I/O(1)<br />a/b>]; p -> p [label="I/(x)"]; q -> p [label=<I/O(1)<br />c>]; q -> q [label="I/(x)"] }`, "/c)", "/a/b)"},
		"reference.json": {`{"format": "surety-reference/1", "inputs": [{"name": "x", "min": -9, "max": 9}], "outputs": [{"name": "y", "min": 0, "max": 1}],
			"states": [{"id": "p"}, {"id": "q"}], "initial": "p", "otherwise": {},
			"transitions": [{"from": "p", "to": "q", "guard": "x<0", "output": {"y": 1}}]}`, "/y=1)", "/-)"},
	} {
		machine := testkit.WriteFile(t, name, c.machine)
		_, whole, _ := surety(t, "suite", machine, "--format", "fsmlib", "--out", "-")
		for suite, want := range map[string]int{
			"\r\n" + strings.ReplaceAll(whole, "\n", "\r\n"): ExitPass,
			strings.Replace(whole, c.right, c.wrong, 1):      ExitNegative,
			whole[:strings.Index(whole, "\n")]:               ExitNegative,
			whole + "(x=1/y\n":                               ExitBadInput,
			whole + "(x)\n":                                  ExitBadInput,
		} {
			if status, stdout, stderr := surety(t, "audit", machine, testkit.WriteFile(t, "suite.txt", suite)); status != want {
				t.Errorf("%s: status %d, want %d\n%s%s%.300s", name, status, want, stdout, stderr, suite)
			}
		}
	}
}

func TestAuditTakesACyclicReference(t *testing.T) {
	reference := testkit.WriteFile(t, "reference.json", `{"format": "surety-reference/2", "classes_by_state": true, "state_output": "state",
  "inputs": [{"name": "held", "max": 2}], "memory": [{"name": "T", "max": 300}], "start": {"held": 0, "T": 0},
  "outputs": [{"name": "fault", "max": 1}, {"name": "state"}], "otherwise": {"fault": 0},
  "states": [{"id": "s0"}], "initial": "s0", "cycle": {"ms": 10, "max_steps": 1},
  "transitions": [{"from": "s0", "to": "s0", "guard": "true", "output": {"fault": 0, "state": 0}, "updates": {"T": "held>0 ? min(T+1, 300) : 0"}, "ends_scan": true}]}`)
	file := filepath.Join(t.TempDir(), "suite.jsonl")
	if status, _, stderr := surety(t, "suite", reference, "--out", file); status != ExitPass {
		t.Fatal(stderr)
	}
	if status, stdout, stderr := surety(t, "audit", reference, file); status != ExitPass || !strings.Contains(stdout, "state by state") {
		t.Errorf("status %d\n%s%s", status, stdout, stderr)
	}
	if status, stdout, stderr := surety(t, "audit", reference, testkit.WriteFile(t, "empty.jsonl", "")); status != ExitNegative || !strings.Contains(stdout, "in the update of T") {
		t.Errorf("no tests: status %d\n%s%s", status, stdout, stderr)
	}
}
