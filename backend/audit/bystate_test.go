package audit

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/plan"
	"surety/backend/sfsm"
)

// observed makes a reference show its state, and have classes by state.
func observed(t *testing.T, r *artefact.Reference) *artefact.Reference {
	t.Helper()
	machine, err := sfsm.Compile(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	r = machine.ObservingState()
	r.ClassesByState = true
	return r
}

// requestTests takes the expected outputs from the generator's reading of the
// reference. A test is written as "a=1 b=2, a=0 b=2".
func requestTests(t *testing.T, r *artefact.Reference, words ...string) (tests []artefact.Test) {
	t.Helper()
	machine, err := sfsm.Compile(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	for i, word := range words {
		test, runner := artefact.Test{ID: fmt.Sprint("t", i+1)}, machine.NewRunner()
		for step := range strings.SplitSeq(word, ",") {
			request := values{}
			for _, field := range strings.Fields(step) {
				name, digits, _ := strings.Cut(field, "=")
				if request[name], err = strconv.ParseInt(digits, 10, 64); err != nil {
					t.Fatal(err)
				}
			}
			test.Inputs, test.Outputs = append(test.Inputs, artefact.Valued(request)), append(test.Outputs, artefact.Valued(runner.Answer(request).Output))
		}
		tests = append(tests, test)
	}
	return tests
}

// gateWords need each of their tests.
var gateWords = []string{
	"dist=2000, dist=0, dist=1999, dist=2000", "dist=4001, dist=3501", "dist=7, dist=4095, dist=999", "dist=7, dist=4000, dist=2000, dist=4002",
}

func TestEachStateNeedsEachOfItsOwnClasses(t *testing.T) {
	plain, _ := gate()
	machine := Machine{Reference: observed(t, plain)}
	tests := requestTests(t, machine.Reference, gateWords...)
	expect(t, "whole", mustAudit(t, machine, tests, SuiteOptions{}), artefact.Pass, "own input classes (11 in all)")
	for i, finding := range []string{"In state s0, no test of the method gives an input that", "In state s0, no test of the method gives an input out of range", "(fault to s1)", "(s1 to fault), such as dist=4000"} {
		expect(t, gateWords[i], mustAudit(t, machine, slices.Delete(slices.Clone(tests), i, i+1), SuiteOptions{}), artefact.Fail, finding)
	}
	expect(t, "a further state", mustAudit(t, machine, tests, SuiteOptions{MaxStates: 4}), artefact.Inconclusive, "every sequence of 2 own classes")

	tests[3].Kind = artefact.BoundaryKind
	expect(t, "a boundary test does not count", mustAudit(t, machine, tests, SuiteOptions{}), artefact.Fail, "dist=4000")
	tests[3].Outputs[3] = artefact.Valued(values{"fault": 0, "risk_state": 2})
	expect(t, "no fault out of range", mustAudit(t, machine, tests, SuiteOptions{}), artefact.Fail, "Test t4, step 4")

	machine.Reference.Transitions[0].Output["risk_state"] = 0
	expect(t, "a state that is not shown", mustAudit(t, machine, tests[1:2], SuiteOptions{}), artefact.Inconclusive, "do not observe")
}

func TestEachBranchOfAnUpdateNeedsAProbe(t *testing.T) {
	plain, _ := timer()
	machine := Machine{Reference: observed(t, plain)}
	var words []string
	for _, probe := range []string{"held=0 horn=0 T=5", "held=2 horn=0 T=299", "held=1 horn=1 T=300", "held=1 horn=0 T=300"} {
		words = append(words, "single_step=1 "+probe)
	}
	tests := requestTests(t, machine.Reference, append(words, "held=0, held=1, held=1")...)
	expect(t, "whole", mustAudit(t, machine, tests, SuiteOptions{}), artefact.Pass, "own input classes (5 in all)")
	for i, finding := range []string{"held=0 horn=0 in the update of T", "held=1 horn=0 in the update of T", "T=300 held=1 horn=1 in the update of T", "takes edge 2"} {
		expect(t, words[i], mustAudit(t, machine, slices.Delete(slices.Clone(tests), i, i+1), SuiteOptions{}), artefact.Fail, finding)
	}
	tests[1].Outputs[0].Values["T"] = 299
	expect(t, "a wrong count", mustAudit(t, machine, tests, SuiteOptions{}), artefact.Fail, "Test t2, step 1")

	for _, request := range []values{{"held": 3}, {"single_step": 1, "held": 0, "horn": 0, "T": 301}, {"held": 0, "T": 0}} {
		bad := []artefact.Test{{Inputs: []artefact.Symbol{artefact.Valued(request)}, Outputs: tests[0].Outputs}}
		if _, err := Suite(t.Context(), machine, artefact.TestsOf(bad), SuiteOptions{}); diag.From(err) == nil {
			t.Errorf("%v: %v", request, err)
		}
	}
}

func TestPlannedSuitesOfTotalReferencesAreProved(t *testing.T) {
	withFault, _ := gate()
	cyclic, _ := timer()
	computing, _ := gate()
	computing.Transitions[0].Output, computing.Transitions[0].Updates = values{"fault": 0}, map[string]string{"shut": "dist<700 ? 2 : mod(dist, 2)"}
	for name, r := range map[string]*artefact.Reference{
		"input classes (7)": withFault, "one input of each class only": computing,
		"(11 in all)": observed(t, withFault), "(13 in all)": observed(t, computing), "(5 in all)": observed(t, cyclic),
	} {
		machine, err := plan.FromReference(t.Context(), r)
		if err != nil {
			t.Fatal(err)
		}
		for extra := range 3 {
			planned, err := plan.New(t.Context(), machine, plan.Options{Extra: extra})
			if err != nil {
				t.Fatal(err)
			}
			for _, classes := range [][]artefact.InputClass{nil, machine.Classes()} {
				got, err := Suite(t.Context(), Machine{Reference: r}, planned.Stream(), SuiteOptions{MaxStates: planned.MaxStates, Classes: classes})
				if expect(t, fmt.Sprint(name, extra), got, artefact.Pass, name); err != nil {
					t.Error(err)
				}
			}
		}
	}
}

func TestLogsOfScansAndProbesAreReplayed(t *testing.T) {
	r, _ := timer()
	scans := strings.Repeat("held=1,", 300) + "held=2"
	tests := requestTests(t, r, scans, "single_step=1 held=1 horn=0 T=300")
	log := logFormat + "\n"
	for _, test := range tests {
		log += "test " + test.ID + "\n> reset\n< ok\n"
		for i, input := range test.Inputs {
			log += fmt.Sprintf("> step %s\n< %s\n", input, test.Outputs[i])
		}
	}
	log += "end finished\n"
	for _, c := range []struct {
		old, new string
		verdict  artefact.Verdict
		text     string
	}{
		{"", "", artefact.Pass, "302 steps"},
		{"< fault=0 horn=1", "< fault=0 horn=0", artefact.Fail, `the answer to "step held=2" is "fault=0 horn=0"`},
		{"ends_scan=0", "ends_scan=1", artefact.Fail, "in test t2"},
	} {
		claim := Claim{Verdict: artefact.Pass, Method: Counts{Passed: 2}}
		got, err := Log(t.Context(), "cpp", Machine{Reference: r}, artefact.TestsOf(tests), strings.NewReader(strings.Replace(log, c.old, c.new, 1)), claim)
		if expect(t, c.old, got.Audit, c.verdict, c.text); err != nil {
			t.Error(err)
		}
	}
	r.Cycle.MaxSteps = 1
	if _, err := Log(t.Context(), "cpp", Machine{Reference: r}, artefact.TestsOf(tests), strings.NewReader(log), Claim{}); err == nil || !strings.Contains(err.Error(), "more than the 1 step") {
		t.Errorf("a scan beyond its bound: %v", err)
	}
}

func TestScansProbesAndInputsOutOfRangeAreMarked(t *testing.T) {
	check := func(r *artefact.Reference, loop *ClosedLoop, want []bool, words ...string) {
		got, err := MarkTests(t.Context(), r, loop, artefact.TestsOf(requestTests(t, r, words...)))
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", words, got, err)
		}
	}
	r, loop := gate()
	check(r, loop, []bool{true, false, false}, "dist=3000, dist=1000, dist=3000", "dist=3000, dist=999", "dist=4001")
	r, loop = timer()
	check(r, loop, []bool{true, false, true, false}, "held=0, held=1, held=0", "held=0, held=1, held=1", "single_step=1 held=0 horn=0 T=0", "single_step=1 held=0 horn=0 T=1")
}

func TestAFaultStateThatNoTestCanReachIsNamed(t *testing.T) {
	plain, _ := gate()
	// The port now holds no value out of range, and no input is uncovered.
	plain.Inputs[0].Max, plain.Transitions, plain.Uncovered = 4095, slices.Delete(plain.Transitions, 2, 3), nil
	for _, r := range []*artefact.Reference{plain, observed(t, plain)} {
		machine, err := plan.FromReference(t.Context(), r)
		if err != nil {
			t.Fatal(err)
		}
		planned, err := plan.New(t.Context(), machine, plan.Options{})
		if err != nil {
			t.Fatal(err)
		}
		got, err := Suite(t.Context(), Machine{Reference: r}, planned.Stream(), SuiteOptions{MaxStates: planned.MaxStates})
		if expect(t, r.StateOutput, got, artefact.Pass, "reaches the state fault, so nothing is shown"); err != nil || len(got.NotShown) != 1 {
			t.Error(got.NotShown, err)
		}
	}
}
