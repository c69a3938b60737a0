package sfsm

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
)

// A suite for more unfolded states or edges than these runs for hours.
const (
	maxUnfoldedStates = 1000
	maxUnfoldedEdges  = 50_000
)

// ErrNotSmall is wrapped by the error of Unfold if the machine does not unfold to a small one.
var ErrNotSmall = errors.New("its variables cannot be unfolded")

// Unfold writes a cyclic machine as an ordinary reference whose steps are its
// scans on inputs within their ranges. That has a state for each risk state and
// values of the variables that scans reach.
func (m *Machine) Unfold(ctx context.Context) (*artefact.Reference, error) {
	r := m.Reference
	u := &unfolding{machine: m, index: map[string]int{}, reference: &artefact.Reference{
		Format: artefact.ReferenceFormat2, Inputs: r.Inputs, Outputs: r.Outputs, Initial: "u0", Otherwise: artefact.Valuation{},
	}}
	err := m.WithSets(ctx, func(s *Sets) error {
		u.sets = s
		u.stateOf(m.NewRunner())
		for state := 0; state < len(u.states); state++ {
			u.expand(state)
		}
		return nil
	})
	if errors.Is(err, bdd.ErrTooManyNodes) {
		err = fmt.Errorf("%w, as its scans are too intricate", ErrNotSmall)
	}
	return u.reference, err
}

type unfolding struct {
	machine   *Machine
	sets      *Sets
	reference *artefact.Reference
	states    []*Runner
	index     map[string]int
}

func (u *unfolding) stateOf(r *Runner) int {
	m := u.machine
	// A monitored output is read anew by the next scan, so its value makes no state.
	key := append(point{int64(r.state)}, r.values[len(m.Reference.Inputs):]...).key()
	if _, known := u.index[key]; !known {
		if len(u.states) == maxUnfoldedStates {
			bdd.Stop(fmt.Errorf("%w, as they make more than %d states", ErrNotSmall, maxUnfoldedStates))
		}
		u.index[key] = len(u.states)
		u.reference.States = append(u.reference.States, artefact.RiskState{ID: fmt.Sprint("u", len(u.states))})
		u.states = append(u.states, r)
	}
	return u.index[key]
}

// expand adds one edge for each target and answer of a state.
func (u *unfolding) expand(state int) {
	m, s := u.machine, &u.sets.space
	var edges []artefact.Transition
	var guards []inputSet
	byResponse := map[string]int{}
	u.sets.eachScan(u.states[state], scanVisitor{end: func(path scanPath) {
		for rest := path.inputs; rest != none; {
			example, alike := s.extreme(rest, false), rest
			after := &Runner{m, path.state, slices.Clone(example)}
			for _, at := range m.variables {
				after.values[at] = s.valueAt(path.values[at], example)
				alike = s.And(alike, s.Equal(path.values[at], bdd.Constant(after.values[at])))
			}
			rest = s.Without(rest, alike)
			edge := artefact.Transition{From: fmt.Sprint("u", state), To: fmt.Sprint("u", u.stateOf(after)), Action: "scan", Output: after.outputs()}
			key := edge.To + " " + edge.Output.String()
			if _, known := byResponse[key]; !known {
				byResponse[key], edges, guards = len(edges), append(edges, edge), append(guards, none)
			}
			guards[byResponse[key]] = s.Or(guards[byResponse[key]], alike)
			if len(u.reference.Transitions)+len(edges) > maxUnfoldedEdges {
				bdd.Stop(fmt.Errorf("%w, as they make more than %d edges", ErrNotSmall, maxUnfoldedEdges))
			}
		}
	}})
	for i, guard := range guards {
		boxes, ok := s.boxes(guard, maxBoxes)
		if !ok {
			bdd.Stop(fmt.Errorf("%w, as its scans compare or copy wide values", ErrNotSmall))
		}
		edges[i].Guard = word(s.inputs, boxes, inNumbers)
	}
	u.reference.Transitions = append(u.reference.Transitions, edges...)
}
