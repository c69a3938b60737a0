package audit

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/plan"
	"surety/backend/suite"
)

func randomReference(random *rand.Rand) *artefact.Reference {
	r := &artefact.Reference{Format: artefact.ReferenceFormat, Inputs: smallInputs, Outputs: []artefact.Variable{{Name: "out", Max: 2}}, Initial: "s0"}
	states := numbered("s", 1+random.IntN(4))
	for _, state := range states {
		r.States = append(r.States, artefact.RiskState{ID: state})
		split := strings.ReplaceAll(randomExpression(random, "B", 2), "b", "(b=1)")
		for _, guard := range []string{split + " & x>0", "!" + split} {
			r.Transitions = append(r.Transitions, artefact.Transition{
				From: state, To: states[random.IntN(len(states))], Guard: guard, Output: values{"out": random.Int64N(3)},
			})
		}
	}
	return r
}

// TestPlannedSuitesAreProved sets the two readings of guards against each other:
// the generator's and ours.
func TestPlannedSuitesAreProved(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for i := range 150 {
		reference := randomReference(random)
		machine, err := plan.FromReference(t.Context(), reference)
		if err != nil {
			t.Fatal(err)
		}
		if len(machine.Classes()) > 8 {
			continue
		}
		planned, err := plan.New(t.Context(), machine, plan.Options{Method: string(suite.Methods()[i%len(suite.Methods())])})
		if err != nil {
			t.Fatal(err)
		}
		for _, classes := range [][]artefact.InputClass{nil, machine.Classes()} {
			got, err := Suite(t.Context(), Machine{Reference: reference}, planned.Stream(), SuiteOptions{Classes: classes})
			if err != nil {
				t.Fatal(err)
			}
			expect(t, fmt.Sprint(reference.Transitions), got, artefact.Pass, fmt.Sprintf("input classes (%d)", len(machine.Classes())))
		}
	}
}
