// Package sfsm works with references, which are symbolic Mealy machines: it
// reads them, abstracts them from policies, and computes their input classes
// and the inputs at the edges of their guards.
package sfsm

import (
	"context"
	"errors"
	"fmt"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/internal/bdd"
	"surety/backend/prism"
)

// NoEdge stands for the otherwise command where an edge's index is expected.
const NoEdge = -1

// Machine is a checked reference. It is safe for concurrent use.
type Machine struct {
	Reference *artefact.Reference
	// Warnings name edges that can never be taken.
	Warnings diag.List

	space   *space
	where   locator
	initial int
	edges   []edge
	// leaving lists each state's edges; uncovered is what their guards leave.
	leaving   [][]int
	uncovered []set
	blocks    *block
	classes   []artefact.InputClass
	// representatives are those of the classes, in their order.
	representatives []point
}

type edge struct {
	from, to int
	guard    set
	// A guard has boxes, or else points at the edges of its comparisons.
	boxes      []box
	edgePoints []point
}

// Compile checks a reference and computes its input classes.
func Compile(ctx context.Context, reference *artefact.Reference) (*Machine, error) {
	return compile(ctx, reference, locator{file: "reference.json"})
}

func compile(ctx context.Context, reference *artefact.Reference, where locator) (*Machine, error) {
	m := &Machine{Reference: reference, where: where}
	guards, err := m.checkStructure()
	if err != nil {
		return nil, err
	}
	switch err := m.build(ctx, guards); {
	case errors.Is(err, bdd.ErrTooManyNodes), errors.Is(err, bdd.ErrTooWide):
		return nil, diag.Errorf(where.of("transitions"), "the guards are too intricate to split into input classes (%v)", err).
			WithHint("avoid products of wide inputs, or make such a product an input of its own")
	case err != nil:
		return nil, err
	}
	return m, nil
}

func (m *Machine) build(ctx context.Context, guards []prism.Expr) (err error) {
	defer bdd.Catch(&err)
	m.space = newSpace(ctx, m.Reference.Inputs, guards)
	var problems diag.List
	for i, guard := range guards {
		err := m.translate(i, guard)
		found := diag.From(err)
		if found == nil && err != nil {
			return err
		}
		for _, problem := range found {
			problem.Span = m.where.of("transitions", i, "guard")
			problem.Message = fmt.Sprintf("in the guard of %s: %s", m.edgeName(i), problem.Message)
			problems.Add(problem)
		}
	}
	if err := problems.Err(); err != nil {
		return err
	}
	if err := m.checkDeterminism(); err != nil {
		return err
	}
	return m.findClasses()
}

func (m *Machine) translate(index int, guard prism.Expr) (err error) {
	defer bdd.Catch(&err)
	e := &m.edges[index]
	e.guard = m.space.And(m.space.domain, translation{space: m.space}.condition(guard))
	if e.guard == none {
		m.Warnings.Add(diag.Warningf(m.where.of("transitions", index, "guard"), "no input satisfies the guard of %s", m.edgeName(index)).
			WithHint("check it against the ranges of the inputs"))
	}
	var boxed bool
	if e.boxes, boxed = m.space.boxes(e.guard, maxBoxes); !boxed {
		e.edgePoints = m.space.edgePoints(guard)
	}
	return nil
}

func (m *Machine) checkDeterminism() error {
	var problems diag.List
	m.uncovered = make([]set, len(m.leaving))
	for state, leaving := range m.leaving {
		covered := none
		for _, index := range leaving {
			if overlap := m.space.And(covered, m.edges[index].guard); overlap != none {
				witness := m.space.extreme(overlap, false)
				other := m.edgeAt(state, witness)
				problems.Add(diag.Errorf(m.where.of("transitions", index, "guard"),
					"in state %s the guards of %s and %s overlap", m.Reference.States[state].ID, m.edgeName(other), m.edgeName(index)).
					WithNotes(
						fmt.Sprintf("%s: %s", m.where.of("transitions", other, "guard"), m.Reference.Transitions[other].Guard),
						fmt.Sprintf("%s: %s", m.where.of("transitions", index, "guard"), m.Reference.Transitions[index].Guard),
						"both hold for "+m.space.valuation(witness).String()).
					WithHint("narrow one of them: a reference must be deterministic"))
			}
			covered = m.space.Or(covered, m.edges[index].guard)
		}
		m.uncovered[state] = m.space.Without(m.space.domain, covered)
	}
	return problems.Err()
}

func (m *Machine) edgeName(index int) string {
	transition := m.Reference.Transitions[index]
	name := fmt.Sprintf("transition %d", index+1)
	if transition.ID != "" {
		name = "edge " + transition.ID
	}
	if transition.Action != "" {
		name += " (" + transition.Action + ")"
	}
	return name
}

func (m *Machine) edgeAt(state int, input point) int {
	for _, index := range m.leaving[state] {
		if m.space.contains(m.edges[index].guard, input) {
			return index
		}
	}
	return NoEdge
}

// Initial returns the index of the initial state.
func (m *Machine) Initial() int { return m.initial }

// Step answers an input in the state with that index. It returns the index of
// the edge taken, or NoEdge. An input that is left out has the value 0.
func (m *Machine) Step(state int, input artefact.Valuation) (edge, next int, command artefact.Valuation) {
	p := make(point, len(m.space.inputs))
	for i, variable := range m.space.inputs {
		if p[i] = input[variable.Name]; p[i] < variable.Min || p[i] > variable.Max {
			return NoEdge, state, m.Reference.Otherwise
		}
	}
	return m.stepAt(state, p)
}

func (m *Machine) stepAt(state int, input point) (edge, next int, command artefact.Valuation) {
	if edge = m.edgeAt(state, input); edge == NoEdge {
		return NoEdge, state, m.Reference.Otherwise
	}
	return edge, m.edges[edge].to, m.Reference.Transitions[edge].Output
}

// Describe words the guard of the edge with that index for people, with value names.
func (m *Machine) Describe(edge int) string {
	if boxes := m.edges[edge].boxes; boxes != nil {
		return word(m.space.inputs, boxes, inNames)
	}
	return m.Reference.Transitions[edge].Guard
}

// Example returns an input on which the edge with that index is taken, or nil.
func (m *Machine) Example(edge int) artefact.Valuation {
	if m.edges[edge].guard == none {
		return nil
	}
	return m.space.valuation(m.space.extreme(m.edges[edge].guard, false))
}
