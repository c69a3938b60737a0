package plan

import (
	"fmt"
	"strings"
	"testing"

	"surety/backend/artefact"
)

// doorText is a cyclic reference: a door may stay open for LIMIT scans, after which
// the motor stops until a key is pressed. A speed out of range is a fault.
const doorText = `{"format": "surety-reference/2",
 "inputs": [{"name": "open", "min": 0, "max": 1}, {"name": "key", "min": 0, "max": 1}, {"name": "speed", "min": 0, "max": 1000}],
 "outputs": [{"name": "motor", "min": 0, "max": 2}, {"name": "fault", "min": 0, "max": 1}],
 "memory": [{"name": "T", "min": 0, "max": LIMIT}],
 "start": {"motor": 0, "T": 0},
 "cycle": {"ms": 10, "max_steps": 2},
 "fault": {"state": "fault", "command": {"motor": 0}},
 "states": [{"id": "idle"}, {"id": "running"}, {"id": "fault"}],
 "initial": "idle",
 "otherwise": {"fault": 0},
 "transitions": [
  {"from": "idle", "to": "running", "guard": "key=1 & open=0", "output": {"T": 0, "fault": 0}},
  {"from": "running", "to": "idle", "guard": "open=1 & T>=LIMIT", "output": {"motor": 0, "fault": 0}, "ends_scan": true},
  {"from": "running", "to": "running", "guard": "!(open=1 & T>=LIMIT)", "output": {"fault": 0}, "ends_scan": true,
   "updates": {"T": "open=1 ? min(T+1, LIMIT) : 0", "motor": "speed<600 ? 2 : 1"}},
  {"from": "fault", "to": "fault", "guard": "true", "output": {"motor": 0, "fault": 1}, "ends_scan": true}]}`

// door compiles doorText after replacing each old text by the new one that follows it.
func door(t *testing.T, limit int, edits ...string) *Machine {
	t.Helper()
	text := strings.ReplaceAll(strings.NewReplacer(edits...).Replace(doorText), "LIMIT", fmt.Sprint(limit))
	return must(Parse(t.Context(), "door.json", text))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func observed(t *testing.T, m *Machine) *Machine {
	t.Helper()
	reference := m.Symbolic.ObservingState()
	reference.ClassesByState = true
	return must(FromReference(t.Context(), reference))
}

func testsOf(t *testing.T, p *Plan) (tests []artefact.Test) {
	t.Helper()
	symbols := 0
	for test, err := range p.Stream() {
		if err != nil {
			t.Fatal(err)
		}
		tests, symbols = append(tests, test), symbols+len(test.Inputs)
	}
	if len(tests) != p.Tests || symbols != p.Symbols {
		t.Fatalf("%d tests of %d symbols, but the summary says %d and %d", len(tests), symbols, p.Tests, p.Symbols)
	}
	return tests
}

// fails reports whether a machine, standing in for an implementation, fails one of the tests.
func fails(m *Machine, tests []artefact.Test) bool {
	for _, test := range tests {
		runner := m.Symbolic.NewRunner()
		for i, input := range test.Inputs {
			if runner.Answer(input.Values).Output.String() != test.Outputs[i].String() {
				return true
			}
		}
	}
	return false
}
