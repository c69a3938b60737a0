package ide

import (
	"context"

	"surety/backend/artefact"
	"surety/backend/sfsm"
)

// uncoveredInputs tells the inputs that the model has no answer to from those on
// which it idles. Without a fault state, neither takes an edge.
type uncoveredInputs struct {
	list []artefact.Uncovered
	// machine has one self-loop for each of the list. It is nil if the list is empty.
	machine *sfsm.Machine
}

func findUncovered(ctx context.Context, machine *sfsm.Machine) (uncoveredInputs, error) {
	if machine == nil || len(machine.Reference.Uncovered) == 0 {
		return uncoveredInputs{}, nil
	}
	reference := machine.Reference
	gaps := &artefact.Reference{
		Format: artefact.ReferenceFormat, Inputs: machine.Operands(), Outputs: []artefact.Variable{}, Factors: reference.Factors,
		States: reference.States, Initial: reference.Initial, Otherwise: artefact.Valuation{}, ClassesByState: true,
	}
	for _, gap := range reference.Uncovered {
		gaps.Transitions = append(gaps.Transitions, artefact.Transition{From: gap.State, To: gap.State, Guard: gap.Guard, Output: artefact.Valuation{}})
	}
	compiled, err := sfsm.Compile(ctx, gaps)
	return uncoveredInputs{reference.Uncovered, compiled}, err
}

// why says why the model has no answer to these values in the state with that index. It is empty if it has one.
func (u uncoveredInputs) why(state int, values artefact.Valuation) string {
	if u.machine == nil {
		return ""
	}
	if gap, _, _ := u.machine.Step(state, values); gap != sfsm.NoEdge {
		return u.list[gap].Why
	}
	return ""
}
