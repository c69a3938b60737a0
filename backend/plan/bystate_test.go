package plan

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/suite"
)

// ladder has states that each split x at a threshold of their own.
func ladder(random *rand.Rand, states int) *artefact.Reference {
	r := &artefact.Reference{
		Format: artefact.ReferenceFormat, Initial: "s0", ClassesByState: true, Otherwise: artefact.Valuation{},
		Inputs:  []artefact.Variable{{Name: "x", Max: 9999}, {Name: "y", Max: 1}},
		Outputs: []artefact.Variable{{Name: "o", Max: 2}},
	}
	for state := range states {
		id, threshold := fmt.Sprint("s", state), 1+random.IntN(9990)
		r.States = append(r.States, artefact.RiskState{ID: id})
		for i, guard := range []string{"x<%d & y=0", "x>=%d & y=0", "x>%d & y=1"} {
			to := []int{(state + 1) % states, random.IntN(states), random.IntN(states)}[i]
			r.Transitions = append(r.Transitions, artefact.Transition{
				From: id, To: fmt.Sprint("s", to), Guard: fmt.Sprintf(guard, threshold), Output: artefact.Valuation{"o": int64(i)},
			})
		}
	}
	return r
}

func checkNoPrefix(t *testing.T, tests []artefact.Test) {
	t.Helper()
	var lines []string
	for _, test := range tests {
		lines = append(lines, strings.TrimSuffix(fmt.Sprint(test.Inputs), "]")+" ")
	}
	slices.Sort(lines)
	for i := 1; i < len(lines); i++ {
		if strings.HasPrefix(lines[i], lines[i-1]) {
			t.Fatalf("%s] begins another test", lines[i-1])
		}
	}
}

func TestASuiteByStateIsCompleteAndGrowsWithTheEdges(t *testing.T) {
	for _, size := range []struct{ states, extra int }{{1, 0}, {7, 0}, {7, 2}, {1200, 0}} {
		m := observed(t, must(FromReference(t.Context(), ladder(rand.New(rand.NewPCG(3, 4)), size.states))))
		p := must(New(t.Context(), m, Options{Extra: size.extra, Method: "w"}))
		checkNoPrefix(t, testsOf(t, p))
		proof := must(audit.Suite(t.Context(), audit.Machine{Reference: m.Reference}, p.Stream(), audit.SuiteOptions{MaxStates: p.MaxStates}))
		if proof.Verdict != artefact.Pass || !strings.Contains(p.String(), "any other would give the same tests") {
			t.Errorf("%v: %s %s %v", size, p, proof.Summary, proof.Findings)
		}
		if size.extra == 0 && p.MethodSymbols > 20*size.states {
			t.Errorf("%d symbols for %d states", p.MethodSymbols, size.states)
		}
	}
}

func TestEverySlipInAGuardOrTargetFailsASuiteByState(t *testing.T) {
	right := ladder(rand.New(rand.NewPCG(5, 6)), 6)
	tests := testsOf(t, must(New(t.Context(), observed(t, must(FromReference(t.Context(), right))), Options{})))
	for i := range right.Transitions {
		for name, slip := range map[string]func(*artefact.Transition){
			"target": func(e *artefact.Transition) { e.To = map[bool]string{true: "s1", false: "s0"}[e.To == "s0"] },
			"output": func(e *artefact.Transition) { e.Output = artefact.Valuation{} },
			"narrower": func(e *artefact.Transition) {
				e.Guard += " & " + strings.NewReplacer("x<", "x+1<", "x>", "x-1>").Replace(e.Guard)
			},
		} {
			wrong := *right
			wrong.Transitions = slices.Clone(right.Transitions)
			slip(&wrong.Transitions[i])
			if !fails(observed(t, must(FromReference(t.Context(), &wrong))), tests) {
				t.Errorf("transition %d passes with a wrong %s", i, name)
			}
		}
	}
}

func TestABrakingDistanceGetsBoundaryTests(t *testing.T) {
	braking := func(distance string) *Machine {
		return must(Parse(t.Context(), "r.json", `{"format": "surety-reference/2", "outputs": [{"name": "stop", "min": 0, "max": 1}],
 "inputs": [{"name": "dist", "min": 0, "max": 2000}, {"name": "speed", "min": 0, "max": 100}, {"name": "load", "min": 0, "max": 40}],
 "states": [{"id": "a"}], "initial": "a", "otherwise": {},
 "transitions": [{"from": "a", "to": "a", "guard": "dist<`+distance+`", "output": {"stop": 1}}]}`))
	}
	tests := testsOf(t, must(New(t.Context(), braking("floor(speed*load/5)+300"), Options{})))
	for _, slip := range []string{"floor(speed*load/6)+300", "floor(speed*load/5)+301", "floor(speed*load/5)+299"} {
		if !fails(braking(slip), tests) {
			t.Errorf("%s passes", slip)
		}
	}
}

func TestTooManyExtraStatesAreRefusedAtOnce(t *testing.T) {
	m := observed(t, must(FromReference(t.Context(), ladder(rand.New(rand.NewPCG(1, 2)), 50))))
	if _, err := New(t.Context(), m, Options{Extra: 900}); !errors.As(err, new(*suite.TooLargeError)) {
		t.Error(err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(ended, m, Options{}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestClassesByStateNeedTheStateObserved(t *testing.T) {
	m := must(FromReference(t.Context(), ladder(rand.New(rand.NewPCG(1, 2)), 5)))
	if _, err := New(t.Context(), m, Options{}); err == nil || !strings.Contains(err.Error(), "observe the state") {
		t.Error(err)
	}
	for own, wanted := range map[bool]bool{false: true, true: false} {
		if choice := must(Choose(t.Context(), m, Options{}, true, own)); choice.StateObserved != wanted || choice.Machine.ByState() != wanted {
			t.Errorf("beside an own implementation (%v) the state is observed: %v", own, choice.StateObserved)
		}
	}
	if count := must(m.DistinctStates(t.Context())); count != 5 {
		t.Errorf("%d distinct states", count)
	}
}
