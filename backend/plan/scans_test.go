package plan

import (
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/sfsm"
)

var doorSlips = map[string][]string{
	"stops a scan early": {`"open=1 & T>=LIMIT"`, `"open=1 & T>=LIMIT-1"`, `(open=1 & T>=LIMIT)`, `(open=1 & T>=LIMIT-1)`},
	"never stops":        {"min(T+1, LIMIT)", "min(T+1, LIMIT-1)"},
	"counts in twos":     {"T+1", "T+2"},
	"is not cleared":     {"LIMIT) : 0", "LIMIT) : T"},
	"is cleared to one":  {"LIMIT) : 0", "LIMIT) : 1"},
	"slows late":         {"speed<600", "speed<=600"},
	"checks no range":    {`"max": 1000`, `"max": 1023`},
}

func isProbe(test artefact.Test) bool { return sfsm.IsProbe(test.Inputs[0].Values) }

func TestProbesCatchAWrongCounter(t *testing.T) {
	for _, limit := range []int{3, 300} {
		right := observed(t, door(t, limit))
		probes := slices.DeleteFunc(testsOf(t, must(New(t.Context(), right, Options{}))), func(test artefact.Test) bool { return !isProbe(test) })
		if fails(right, probes) {
			t.Fatal("the reference fails its own probes")
		}
		for name, edits := range doorSlips {
			if !fails(observed(t, door(t, limit, edits...)), probes) {
				t.Errorf("with a limit of %d, a supervisor that %s passes the probes", limit, name)
			}
		}
	}
}

func TestScansAloneCatchAWrongCounter(t *testing.T) {
	for _, limit := range []int{3, 20, 1500} {
		tests := testsOf(t, must(New(t.Context(), door(t, limit), Options{})))
		for name, edits := range doorSlips {
			if !fails(door(t, limit, edits...), tests) {
				t.Errorf("with a limit of %d, a supervisor that %s passes the scans", limit, name)
			}
		}
	}
}

// The timer also runs while the motor is off, where running out changes only the state.
func TestAMiscountIsCaughtWhereOutputsShowIt(t *testing.T) {
	const idling = `{"from": "idle", "to": "idle", "guard": "open=1 & T<LIMIT", "output": {"fault": 0}, "updates": {"T": "T+1"}, "ends_scan": true},
  {"from": "idle", "to": "running", "guard": "open=1 & T>=LIMIT & key=1", "output": {"fault": 0}, "ends_scan": true},
  {"from": "idle", "to": "running"`
	tests := testsOf(t, must(New(t.Context(), door(t, 1100, `{"from": "idle", "to": "running"`, idling), Options{})))
	for _, limit := range []int{1099, 1101} {
		if !fails(door(t, limit, `{"from": "idle", "to": "running"`, idling), tests) {
			t.Errorf("a limit of %d passes for 1100", limit)
		}
	}
}

func TestATimerOf300CostsWhatOneOf3Does(t *testing.T) {
	short, long := must(New(t.Context(), observed(t, door(t, 3)), Options{})), must(New(t.Context(), observed(t, door(t, 300)), Options{}))
	brief, timed := 0, 0
	for _, test := range testsOf(t, long) {
		if len(test.Inputs) < 300 {
			brief += len(test.Inputs)
		} else {
			timed++
		}
	}
	if brief > short.Symbols*5/4 || timed == 0 || timed > 12 {
		t.Errorf("%d symbols beside %d tests that run the timer out, against %d symbols in all", brief, timed, short.Symbols)
	}
	if long.ScanEdges != 4 || long.Untried != "" {
		t.Errorf("the scans take %d of 4 edges: %s", long.ScanEdges, long.Untried)
	}
}

func TestACounterOfKeyPressesIsRunToItsLimit(t *testing.T) {
	m := door(t, 40, `"T": "open=1 ? min(T+1, LIMIT) : 0", "motor": "speed<600 ? 2 : 1"`, `"T": "key=1 & motor=0 ? min(T+1, LIMIT) : T", "motor": "key"`)
	if p := must(New(t.Context(), observed(t, m), Options{})); p.ScanEdges != 4 {
		t.Errorf("the scans take %d of 4 edges", p.ScanEdges)
	}
}

func TestATimerBeyondAnyTestIsReported(t *testing.T) {
	p := must(New(t.Context(), observed(t, door(t, 100_000_000)), Options{}))
	if !strings.Contains(p.String(), "No test is long enough to run T to its limit") {
		t.Error(p)
	}
}

func TestOnlySmallVariablesAreUnfolded(t *testing.T) {
	small := must(New(t.Context(), must(observed(t, door(t, 3)).ForScans(t.Context())), Options{}))
	unfolded, tests := small.Claimed(small.Stream())
	proof := must(audit.Suite(t.Context(), audit.Machine{Reference: unfolded.Reference}, tests, audit.SuiteOptions{MaxStates: small.MaxStates}))
	if all := testsOf(t, small); !small.Unfolded || proof.Verdict != artefact.Pass || fails(door(t, 3), all) || slices.ContainsFunc(all, isProbe) {
		t.Errorf("%s %s", small, proof.Summary)
	}
	large := must(New(t.Context(), door(t, 3000), Options{NoBoundary: true}))
	if claimed, _ := large.Claimed(large.Stream()); claimed != nil || large.Tests == 0 || !strings.Contains(large.String(), "is not complete") {
		t.Error(large)
	}
}
