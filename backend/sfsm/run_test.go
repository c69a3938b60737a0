package sfsm

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
)

// pump runs for at most three scans after a start, at half the level's speed.
const pump = `{"format": "surety-reference/2",
 "inputs": [{"name": "start", "min": 0, "max": 1}, {"name": "level", "min": 0, "max": 100}],
 "outputs": [{"name": "speed", "min": 0, "max": 50}, {"name": "fault", "min": 0, "max": 1}],
 "memory": [{"name": "T", "min": 0, "max": 3}],
 "start": {"speed": 0, "T": 0},
 "cycle": {"ms": 10, "max_steps": 3},
 "fault": {"state": "fault", "command": {"speed": 0}},
 "states": [{"id": "off"}, {"id": "on"}, {"id": "fault"}],
 "initial": "off",
 "otherwise": {"fault": 0},
 "transitions": [
  {"from": "off", "to": "on", "guard": "start=1", "output": {"T": 3, "fault": 0}},
  {"from": "on", "to": "on", "guard": "T>0", "output": {"fault": 0}, "ends_scan": true,
   "updates": {"T": "T-1", "speed": "floor(level/2)"}},
  {"from": "on", "to": "off", "guard": "T=0", "output": {"speed": 0, "fault": 0}, "ends_scan": true},
  {"from": "fault", "to": "off", "guard": "level=0", "output": {"T": 0, "fault": 0}},
  {"from": "fault", "to": "fault", "guard": "level>0", "output": {"speed": 0, "fault": 1}, "ends_scan": true}]}`

func TestARunnerAnswersScansAndProbes(t *testing.T) {
	m, err := Parse(t.Context(), "pump.json", pump)
	if err != nil {
		t.Fatal(err)
	}
	runner := m.NewRunner()
	for i, c := range []struct {
		request artefact.Valuation
		answer  string
		edges   []int
	}{
		{artefact.Valuation{"level": 9}, "fault=0 speed=0", nil},
		{artefact.Valuation{"start": 1, "level": 9}, "fault=0 speed=4", []int{0, 1}},
		{artefact.Valuation{"level": 100}, "fault=0 speed=50", []int{1}},
		{artefact.Valuation{"level": 101}, "fault=1 speed=0", nil},
		{artefact.Valuation{"level": 1}, "fault=1 speed=0", []int{4}},
		{artefact.Valuation{"start": 1}, "fault=0 speed=0", []int{3, 0, 1}},
		{artefact.Valuation{"single_step": 1, "level": 20, "T": 1, "speed": 7}, "T=0 ends_scan=1 fault=0 speed=10", []int{1}},
		{artefact.Valuation{"level": 20}, "fault=0 speed=0", []int{2}},
		{artefact.Valuation{"single_step": 1, "start": 1, "speed": 7}, "T=3 ends_scan=0 fault=0 speed=7", []int{0}},
		{artefact.Valuation{"single_step": 1, "level": -1, "T": 2, "speed": 7}, "T=2 ends_scan=1 fault=1 speed=0", nil},
	} {
		answer := runner.Answer(c.request)
		outside := c.request["level"] < 0 || c.request["level"] > 100
		if answer.Output.String() != c.answer || !slices.Equal(answer.Edges, c.edges) || answer.OutOfRange != outside {
			t.Fatalf("request %d: %+v", i+1, answer)
		}
	}
	if runner.Reset(); runner.State() != 0 || !maps.Equal(runner.Variables(), m.Reference.Start) {
		t.Errorf("after a reset: state %d, %v", runner.State(), runner.Variables())
	}
	if edges, err := m.EdgesUnder(t.Context(), "T=0 & level>5 & start=0"); err != nil || !slices.Equal(edges, []int{2, 4}) {
		t.Errorf("%v, %v", edges, err)
	}
}

func TestMistakesInFormat2AreLocated(t *testing.T) {
	for _, c := range [][3]string{
		{`"T-1"`, `"T+1"`, "pump.json:14: in the update of T of transition 2: the value is 4 for T=3"},
		{`floor(level/2)`, `level/2`, "pump.json:14: in the update of speed of transition 2: the value is no integer"},
		{`"T-1"`, `"T-"`, "pump.json:14: in the update of T of transition 2"},
		{`"T-1"`, `"T>1"`, "is a condition where a number is needed"},
		{`{"T": "T-1"`, `{"t": "T-1"`, `pump.json:14: transition 2 updates "t"`},
		{`"output": {"fault": 0}, "ends`, `"output": {"fault": 0, "T": 1}, "ends`, `has T under both`},
		{`{"T": 3, "fault": 0}`, `{"T": 3}`, "pump.json:12: transition 1 must send fault=0"},
		{`"level>0"`, `"level>1"`, "pump.json:8: the fault state has no edge for T=0 level=1"},
		{`"state": "fault"`, `"state": "falt"`, `pump.json:7: "state" names the state "falt"`},
		{`"command"`, `"comand"`, `pump.json:7: unknown key "comand"`},
		{`"max_steps": 3`, `"max_steps": 0`, "pump.json:6: a scan cannot take at most 0 steps"},
		{`{"speed": 0, "T": 0}`, `{"speed": 0}`, "pump.json:5: T has no initial value"},
		{` "cycle": {"ms": 10, "max_steps": 3},`, ``, "pump.json:4: only a cyclic reference has memory"},
		{`"otherwise": {"fault": 0}`, `"otherwise": {}`, `pump.json:10: "otherwise" must send fault=0`},
		{`"name": "start"`, `"name": "ends_scan"`, "as the line protocol uses it"},
	} {
		if _, err := Parse(t.Context(), "pump.json", strings.Replace(pump, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: %v\nwant %s", c[1], err, c[2])
		}
	}
}

func TestFormat1IgnoresTheKeysOfFormat2WithAWarning(t *testing.T) {
	m, err := Parse(t.Context(), "r.json", `{"format": "surety-reference/1", "inputs": [{"name": "x", "min": 0, "max": 2}], "outputs": [],
 "states": [{"id": "a"}], "initial": "a", "otherwise": {}, "fault": {"state": "nowhere"}, "transitions": [], "stats": 1}`)
	if err == nil || !strings.Contains(err.Error(), `unknown key "stats"`) {
		t.Fatalf("%v, %v", m, err)
	}
	m, err = Parse(t.Context(), "r.json", `{"format": "surety-reference/1", "inputs": [{"name": "x", "min": 0, "max": 2}], "outputs": [],
 "states": [{"id": "a"}], "initial": "a", "otherwise": {}, "fault": {"state": "nowhere"}, "transitions": [], "faults": 1}`)
	if err != nil || m.Total() || len(m.Warnings) != 2 || !strings.Contains(m.Warnings[0].Error(), artefact.ReferenceFormat2) {
		t.Fatalf("%v, %v", m, err)
	}
}

func TestPortsHoldTheFewestBits(t *testing.T) {
	for _, c := range [][4]int64{{0, 0, 0, 1}, {0, 1, 0, 1}, {3, 8, 0, 15}, {-1, 0, -1, 0}, {-4, 3, -4, 3}, {-9, -2, -16, 15}, {-1, 4, -8, 7}} {
		if low, high := PortRange(artefact.Variable{Min: c[0], Max: c[1]}); low != c[2] || high != c[3] {
			t.Errorf("%d..%d fits %d..%d", c[0], c[1], low, high)
		}
	}
}

func TestTheFirstEditionIgnoresKeysThatCameLater(t *testing.T) {
	const plain = `{"format": "surety-reference/1", "inputs": [{"name": "x", "min": 0, "max": 2}], "outputs": [],
 "states": [{"id": "a"}], "initial": "a", "otherwise": {}, "transitions": [{"from": "a", "to": "a", "guard": "x=1", "output": {}}]}`
	annotated := strings.NewReplacer(`"initial"`, `"start": "a", "cycle": 10, "initial"`, `"guard"`, `"kind": "idle", "text": ["a note"], "guard"`).Replace(plain)
	want, _ := Parse(t.Context(), "r.json", plain)
	if m, err := ParseFirstEdition(t.Context(), "r.json", annotated); err != nil || m.Total() || !reflect.DeepEqual(m.Reference, want.Reference) {
		t.Errorf("%+v, %v", m, err)
	}
	if _, err := ParseFirstEdition(t.Context(), "pump.json", pump); err == nil {
		t.Error("edition 1 read a cyclic reference")
	}
}
