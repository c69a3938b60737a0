package plan

import (
	"fmt"

	"surety/backend/artefact"
	"surety/backend/sfsm"
)

// Oracle answers for a machine ByState while a failure is shrunk. Such a machine
// has too many inputs to try them all, so the oracle lists none. Its states stand
// for a risk state with values of the variables. It serves one goroutine.
type Oracle struct {
	runners []*sfsm.Runner
	index   map[string]int
}

// NewOracle returns an oracle for a machine that is a reference.
func (m *Machine) NewOracle() *Oracle {
	o := &Oracle{index: map[string]int{}}
	o.stateOf(m.Symbolic.NewRunner())
	return o
}

// Inputs returns nothing.
func (o *Oracle) Inputs() []artefact.Symbol { return nil }

// Initial returns the state after a reset.
func (o *Oracle) Initial() int { return 0 }

// Step answers a step, a scan or a probe.
func (o *Oracle) Step(state int, input artefact.Symbol) (next int, output artefact.Symbol) {
	runner := o.runners[state].Clone()
	answer := runner.Answer(input.Values)
	return o.stateOf(runner), artefact.Valued(answer.Output)
}

func (o *Oracle) stateOf(runner *sfsm.Runner) int {
	key := fmt.Sprint(runner.State(), " ", runner.Variables())
	if _, known := o.index[key]; !known {
		o.index[key], o.runners = len(o.runners), append(o.runners, runner)
	}
	return o.index[key]
}
