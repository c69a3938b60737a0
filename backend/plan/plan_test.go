package plan

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
)

// randomReference has thresholds on a wide input and an enumeration.
func randomReference(r *rand.Rand) *artefact.Reference {
	reference := &artefact.Reference{
		Format: artefact.ReferenceFormat, Initial: "s0",
		Inputs:  []artefact.Variable{{Name: "speed", Max: 65535}, {Name: "mode", Max: 2}},
		Outputs: []artefact.Variable{{Name: "brake", Max: 1}},
	}
	states := 1 + r.IntN(4)
	for s := range states {
		from, limit := fmt.Sprint("s", s), 100*(1+r.IntN(2))
		reference.States = append(reference.States, artefact.RiskState{ID: from})
		for _, guard := range []string{"speed>%d", "speed<=%d & mode=1"} {
			reference.Transitions = append(reference.Transitions, artefact.Transition{
				From: from, To: fmt.Sprint("s", r.IntN(states)), Guard: fmt.Sprintf(guard, limit), Output: artefact.Valuation{"brake": r.Int64N(2)},
			})
		}
	}
	return reference
}

func mustPlan(t *testing.T, reference *artefact.Reference, options Options) (*Machine, *Plan, []artefact.Test) {
	t.Helper()
	m, err := FromReference(t.Context(), reference)
	if err != nil {
		t.Fatal(err)
	}
	p, err := New(t.Context(), m, options)
	if err != nil {
		t.Fatal(err)
	}
	var tests []artefact.Test
	for test, err := range p.Stream() {
		if err != nil {
			t.Fatal(err)
		}
		tests = append(tests, test)
	}
	return m, p, tests
}

func passes(m *Machine, test artefact.Test) bool {
	state := m.Initial()
	for i, input := range test.Inputs {
		var output artefact.Symbol
		if state, output = m.Step(state, input); output.String() != test.Outputs[i].String() {
			return false
		}
	}
	return true
}

func TestSuitesAreCountedOrderedAndPrefixFree(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for round := range 60 {
		reference := randomReference(r)
		m, p, tests := mustPlan(t, reference, Options{Method: []string{"w", "wp", "hsi", "h", "spyh"}[round%5]})
		if len(tests) != p.Tests || p.BoundaryTests == 0 || p.MaxStates != len(reference.States) {
			t.Fatalf("%d tests, summary %+v", len(tests), p.Summary)
		}
		var words []string
		for i, test := range tests {
			if (test.Kind == artefact.BoundaryKind) != (i >= p.MethodTests) || test.ID != fmt.Sprint("t", i+1) || !passes(m, test) {
				t.Fatalf("test %d is %+v", i, test)
			}
			words = append(words, strings.TrimSuffix(fmt.Sprintf("%q", test.Inputs), "]"))
		}
		slices.Sort(words)
		for i := 1; i < len(words); i++ {
			if strings.HasPrefix(words[i], words[i-1]) {
				t.Fatalf("%s is a prefix of %s", words[i-1], words[i])
			}
		}
	}
}

func TestBoundaryTestsCatchAShiftedThreshold(t *testing.T) {
	reference := randomReference(rand.New(rand.NewPCG(3, 3)))
	reference.Transitions[0].Guard, reference.Transitions[1].Guard = "speed>500", "speed<=100"
	_, p, tests := mustPlan(t, reference, Options{})
	reference.Transitions[0].Guard = "speed>=500"
	faulty, _, _ := mustPlan(t, reference, Options{})
	if first := slices.IndexFunc(tests, func(test artefact.Test) bool { return !passes(faulty, test) }); first < p.MethodTests {
		t.Errorf("the first failing test is %d, of %d by the method", first, p.MethodTests)
	}
}

func TestNegativeExtraIsRefused(t *testing.T) {
	m, _, _ := mustPlan(t, randomReference(rand.New(rand.NewPCG(3, 3))), Options{})
	if _, err := New(t.Context(), m, Options{Extra: -1}); err == nil {
		t.Error("accepted")
	}
}
