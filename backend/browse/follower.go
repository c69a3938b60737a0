package browse

import (
	"slices"

	"surety/backend/artefact"
	"surety/backend/plan"
	"surety/backend/sfsm"
)

// Follower takes a machine through a sequence of inputs: steps, or the scans
// and probes of a cyclic one. It serves one goroutine.
type Follower struct {
	machine *plan.Machine
	// runner is nil for a plain machine.
	runner *sfsm.Runner
	state  int
}

// Move is what a machine did on one input. States and transitions are indices
// in its plan.Machine.AsGraph.
type Move struct {
	From, To int
	// Transitions are those taken, but for any that only spell out the otherwise command.
	Transitions []int
	// Output is nil for a plain machine. Do not change it.
	Output artefact.Valuation
}

// NewFollower starts in the machine's initial state.
func NewFollower(machine *plan.Machine) *Follower {
	f := &Follower{machine: machine, state: machine.Initial()}
	if machine.Symbolic != nil {
		f.runner = machine.Symbolic.NewRunner()
	}
	return f
}

// Reset goes back to the initial state.
func (f *Follower) Reset() {
	if f.state = f.machine.Initial(); f.runner != nil {
		f.runner.Reset()
	}
}

// Variables returns the held outputs and the memory of a cyclic machine.
func (f *Follower) Variables() artefact.Valuation {
	if f.runner == nil {
		return artefact.Valuation{}
	}
	return f.runner.Variables()
}

// Answer takes one input.
func (f *Follower) Answer(input artefact.Symbol) Move {
	move := Move{From: f.state}
	if f.runner == nil {
		var transition int
		if transition, move.To = f.machine.Follow(f.state, input); transition != sfsm.NoEdge {
			move.Transitions = []int{transition}
		}
	} else {
		answer := f.runner.Answer(input.Values)
		move.To, move.Output = f.runner.State(), answer.Output
		move.Transitions = slices.DeleteFunc(answer.Edges, func(at int) bool { return f.machine.Reference.Transitions[at].Otherwise })
	}
	f.state = move.To
	return move
}
