package plan

import (
	"testing"

	"surety/backend/artefact"
)

// Every identifying word of this machine leads back to its initial state.
func TestASuiteNoticesAResetThatDoesNothing(t *testing.T) {
	reference := &artefact.Reference{
		Format: artefact.ReferenceFormat, Initial: "s0", States: []artefact.RiskState{{ID: "s0"}, {ID: "s1"}},
		Inputs:  []artefact.Variable{{Name: "hand", Max: 1}, {Name: "press", Max: 2}},
		Outputs: []artefact.Variable{{Name: "press", Max: 2}},
		Transitions: []artefact.Transition{
			{From: "s0", To: "s1", Guard: "hand=1 & press=0", Output: artefact.Valuation{"press": 2}},
			{From: "s1", To: "s0", Guard: "hand=0 & press=2", Output: artefact.Valuation{"press": 0}},
		},
	}
	for _, method := range []string{"w", "wp", "hsi", "h", "spyh"} {
		m, _, tests := mustPlan(t, reference, Options{Method: method})
		var unreset artefact.Test
		for _, test := range tests {
			unreset.Inputs, unreset.Outputs = append(unreset.Inputs, test.Inputs...), append(unreset.Outputs, test.Outputs...)
		}
		if passes(m, unreset) {
			t.Errorf("the suite of %s passes without its resets", method)
		}
	}
}
