package audit

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/diag"
)

type values = artefact.Valuation

// brake stops a robot when somebody is near, and frees it when they have gone.
func brake() *artefact.Reference {
	return &artefact.Reference{
		Inputs:  []artefact.Variable{{Name: "near", Max: 3}},
		Outputs: []artefact.Variable{{Name: "stop", Max: 1}},
		Factors: []artefact.Variable{{Name: "risk", Max: 1}},
		States:  []artefact.RiskState{{ID: "s0", Phases: values{"risk": 0}}, {ID: "s1", Phases: values{"risk": 1}}},
		Initial: "s0",
		Transitions: []artefact.Transition{
			{ID: "e1", From: "s0", To: "s1", Guard: "near>=1 & near<=2", Output: values{"stop": 1}},
			{ID: "e2", From: "s1", To: "s0", Guard: "near=0", Output: values{"stop": 0}},
		},
	}
}

// brakeLoop never shows near=3, nor near=1 while the robot is stopped.
func brakeLoop() *ClosedLoop {
	world := func(successors ...int) []Choice { return []Choice{{Action: "move", Successors: successors}} }
	controller := func(action string, successor int) []Choice {
		return []Choice{{Action: action, Controller: true, Successors: []int{successor}}}
	}
	return &ClosedLoop{
		Variables: []string{"risk", "stop", "near"},
		Values:    [][]int64{{0, 0, 0}, {0, 0, 0}, {0, 0, 1}, {0, 0, 2}, {1, 1, 1}, {1, 1, 2}, {1, 1, 0}, {1, 1, 2}},
		Initial:   []int{0},
		Choices: [][]Choice{
			world(1, 2, 3), controller("idle", 0), controller("halt", 4), controller("halt", 5),
			world(6), world(6, 7), controller("free", 0), controller("idle", 5),
		},
	}
}

// brakeTests takes each digit for a value of near.
func brakeTests(words ...string) (tests []artefact.Test) {
	for i, word := range words {
		test, stopped := artefact.Test{ID: fmt.Sprint("t", i+1)}, false
		for _, digit := range word {
			output := values{}
			if stopped && digit == '0' || !stopped && (digit == '1' || digit == '2') {
				stopped = !stopped
				output["stop"] = truth(stopped)
			}
			test.Inputs = append(test.Inputs, artefact.Valued(values{"near": int64(digit - '0')}))
			test.Outputs = append(test.Outputs, artefact.Valued(output))
		}
		tests = append(tests, test)
	}
	return tests
}

func TestReferenceAudit(t *testing.T) {
	type reference = artefact.Reference
	addEdge := func(edge artefact.Transition) func(*reference, *ClosedLoop) {
		return func(r *reference, _ *ClosedLoop) { r.Transitions = append(r.Transitions, edge) }
	}
	for _, c := range []struct {
		name, finding string
		change        func(*reference, *ClosedLoop)
	}{
		{"as it is", "", func(*reference, *ClosedLoop) {}},
		{"with the state output", "", func(r *reference, _ *ClosedLoop) {
			r.StateOutput, r.Outputs = "state", append(r.Outputs, artefact.Variable{Name: "state", Max: 1})
			r.Transitions[0].Output["state"] = 1
			r.Transitions = append(r.Transitions, artefact.Transition{From: "s1", To: "s1", Guard: "near>0", Output: values{"state": 1}, Otherwise: true})
		}},
		{"wrong command", "the world's stop becomes 1", func(r *reference, _ *ClosedLoop) { r.Transitions[0].Output["stop"] = 0 }},
		{"no command", "the world's stop becomes 0", func(r *reference, _ *ClosedLoop) { r.Transitions[1].Output = nil }},
		{"unknown command", "no controlled variable", func(r *reference, _ *ClosedLoop) { r.Transitions[0].Output["horn"] = 1 }},
		{"wrong target", "factors become risk=0", func(r *reference, _ *ClosedLoop) { r.Transitions[1].To = "s1" }},
		{"wrong initial state", "drifted", func(r *reference, _ *ClosedLoop) { r.Initial = "s1" }},
		{"fail-safe without idle edges", `step "idle"`, func(r *reference, _ *ClosedLoop) { r.Otherwise = values{"stop": 1} }},
		{"narrowed guard", "no edge admits the input near=2", func(r *reference, _ *ClosedLoop) { r.Transitions[0].Guard = "near=1" }},
		{"widened guard", "admits the input near=3", func(r *reference, _ *ClosedLoop) { r.Transitions[0].Guard = "near>=1" }},
		{"narrowed range", "ranges from 0 to 1", func(r *reference, _ *ClosedLoop) { r.Inputs[0].Max = 1 }},
		{"invented edge", "takes edge 3", addEdge(artefact.Transition{From: "s1", To: "s0", Guard: "near=1"})},
		{"edge disguised as otherwise", "does more than stay", addEdge(artefact.Transition{From: "s1", To: "s0", Guard: "near=1", Otherwise: true})},
		{"the environment changes a factor", "After [move, halt, move]", func(_ *reference, l *ClosedLoop) { l.Choices[4][0].Successors = []int{1} }},
		{"random controller step", "factors become", func(_ *reference, l *ClosedLoop) { l.Choices[2][0].Successors = []int{4, 0} }},
	} {
		r, loop := brake(), brakeLoop()
		c.change(r, loop)
		got, err := Reference(t.Context(), r, loop)
		if err != nil {
			t.Fatal(c.name, err)
		}
		if c.finding == "" {
			expect(t, c.name, got, artefact.Pass, "controller steps (5)")
		} else {
			expect(t, c.name, got, artefact.Fail, c.finding)
		}
	}
	for _, spoil := range []func(*ClosedLoop){
		func(l *ClosedLoop) { l.Initial = nil },
		func(l *ClosedLoop) { l.Variables[2] = "far" },
		func(l *ClosedLoop) { l.Values[3] = nil },
		func(l *ClosedLoop) { l.Choices[0][0].Successors[0] = 99 },
	} {
		loop := brakeLoop()
		spoil(loop)
		if got, err := Reference(t.Context(), brake(), loop); diag.From(err) == nil || got.Verdict == artefact.Pass {
			t.Errorf("%+v: %+v, %v", loop, got, err)
		}
	}
}

func TestMarkTests(t *testing.T) {
	got, err := MarkTests(t.Context(), brake(), brakeLoop(), artefact.TestsOf(brakeTests("0102", "2220", "3", "11", "12", "1030")))
	if want := []bool{true, true, false, false, false, false}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestSymbolicSuites(t *testing.T) {
	machine := Machine{Reference: brake()}
	// Values 1 and 2 stand for the same class.
	tests := brakeTests("01", "32", "201", "122", "231")
	expect(t, "mixed representatives", mustAudit(t, machine, tests, SuiteOptions{}), artefact.Pass, "input classes (3)")
	expect(t, "a class left out", mustAudit(t, machine, tests[:4], SuiteOptions{}), artefact.Fail, `"near=3" in state s1`)
	for classes, finding := range map[string]string{
		"0 near=0, 2 near=1|near=2, 3 near>2":      "",
		"0 near=0, 1 near=1, 2 near=2, 3 near=3":   "tells [near=1, near=1]",
		"0 near=0, 1 near=1|near=2":                "No class holds the input near=3",
		"0 near=0, 1 near>0":                       "Class c2 holds both near=1, which edge e1 (s0 to s1) admits, and near=3",
		"0 near=0, 1 near=1|near=2, 3 near>1":      "Classes c2 and c3 both hold the input near=2",
		"0 near=0, 3 near=1|near=2, 3 near=3":      "Class c2 does not hold its representative",
		"0 near=0, 1 near=1|near=2, 3 near=3, 4 0": "Class c4 does not hold",
	} {
		var options SuiteOptions
		for i, class := range strings.Split(classes, ", ") {
			options.Classes = append(options.Classes,
				artefact.InputClass{ID: fmt.Sprint("c", i+1), Guard: class[2:], Representative: values{"near": int64(class[0] - '0')}})
		}
		verdict := artefact.Fail
		if finding == "" {
			verdict = artefact.Pass
		}
		expect(t, classes, mustAudit(t, machine, tests, options), verdict, finding)
	}

	machine.Reference.Transitions = append(machine.Reference.Transitions, artefact.Transition{From: "s0", To: "s0", Guard: "near>1"})
	if _, err := Suite(t.Context(), machine, artefact.TestsOf(tests), SuiteOptions{}); diag.From(err) == nil || !strings.Contains(err.Error(), "both admit the input near=2") {
		t.Errorf("overlapping guards: %v", err)
	}
}

func TestWideInputs(t *testing.T) {
	reference := &artefact.Reference{Initial: "s0"}
	guards := []string{"v0<v1", "v2+2*v3<=v4-7", "mod(v5,10)=3", "(v6+max(v6,v7))/2>40000", "floor(v8/100)=7", "v9>9 & v10>99 & v11>999"}
	for i, name := range numbered("s", len(guards)) {
		reference.States = append(reference.States, artefact.RiskState{ID: name})
		reference.Transitions = append(reference.Transitions, artefact.Transition{From: name, To: name, Guard: guards[i]})
	}
	for _, name := range numbered("v", 12) {
		reference.Inputs = append(reference.Inputs, artefact.Variable{Name: name, Max: 65535})
	}
	expect(t, "independent guards", mustAudit(t, Machine{Reference: reference}, nil, SuiteOptions{}), artefact.Fail, "input classes (64)")
	for guard, reason := range map[string]string{"v0/v1>2": "divisor", "v0*1e15>v1": "62 bits"} {
		reference.Transitions[0].Guard = guard
		expect(t, guard, mustAudit(t, Machine{Reference: reference}, nil, SuiteOptions{}), artefact.Inconclusive, reason)
	}
}
