// Package sfsm works with references, which are symbolic Mealy machines: it
// reads and runs them, abstracts them from policies, and computes their input
// classes and the inputs at the edges of their guards.
package sfsm

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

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
	// Unshared, if set, says why a Total reference that did not ask for it is ByState.
	Unshared error

	// space holds the operands: the inputs, and then the other variables of a cyclic reference.
	space   *space
	where   locator
	initial int
	// fault is the index of the fault state, or noState.
	fault int
	// variables are the operands that a cyclic reference keeps between steps.
	variables []int
	edges     []edge
	// leaving lists each state's edges; uncovered is what their guards leave.
	leaving   [][]int
	uncovered []inputSet
	classes   []artefact.InputClass
	// representatives are those of the classes, in their order.
	representatives []point
	// A machine has either blocks, the classes that all states share, or own,
	// which lists each state's classes by their index in classes.
	blocks *block
	own    [][]int
}

const noState = -1

type edge struct {
	from, to int
	*condition
	updates []update
}

// condition is a guard. Edges with the same text share one.
type condition struct {
	expr       prism.Expr
	translated bool
	guard      inputSet
	// A guard has boxes, or else points at the edges of its comparisons.
	boxes      []box
	edgePoints []point
}

// update is a computed value of an edge.
type update struct {
	target artefact.Variable
	*formula
}

// formula is the right side of an update. Updates with the same text share one.
type formula struct {
	expr     prism.Expr
	value    vector
	branches []branch
}

// Compile checks a reference and computes its input classes.
func Compile(ctx context.Context, reference *artefact.Reference) (*Machine, error) {
	return compile(ctx, reference, locator{file: "reference.json"})
}

func compile(ctx context.Context, reference *artefact.Reference, where locator) (*Machine, error) {
	m := &Machine{Reference: reference, where: where, fault: noState}
	if err := m.checkStructure(ctx); err != nil {
		return nil, err
	}
	if err := m.build(ctx); err != nil {
		return nil, tooIntricate(where, err)
	}
	return m, nil
}

// tooIntricate explains the limits of the decision diagrams, and passes on any other error.
func tooIntricate(where locator, err error) error {
	if !errors.Is(err, bdd.ErrTooManyNodes) && !errors.Is(err, bdd.ErrTooWide) {
		return err
	}
	return diag.Errorf(where.of("transitions"), "the guards are too intricate to split into input classes (%v)", err).
		WithHint("avoid products of wide inputs, or make such a product an input of its own")
}

func (m *Machine) build(ctx context.Context) (err error) {
	defer bdd.Catch(&err)
	operands := slices.Clone(m.Reference.Inputs)
	for _, variable := range variablesOf(m.Reference) {
		at := slices.IndexFunc(operands, named(variable.Name))
		if at < 0 {
			at, operands = len(operands), append(operands, variable)
		}
		m.variables = append(m.variables, at)
	}
	m.space = newSpace(ctx, operands, m.relations())
	var problems diag.List
	for i := range m.edges {
		part, key, err := m.translate(i)
		found := diag.From(err)
		if found == nil && err != nil {
			return err
		}
		for _, problem := range found {
			problem.Span = m.where.of("transitions", i, key)
			problem.Message = fmt.Sprintf("in %s of %s: %s", part, m.edgeName(i), problem.Message)
			problems.Add(problem)
		}
	}
	if err := problems.Err(); err != nil {
		return err
	}
	if err := m.checkDeterminism(); err != nil {
		return err
	}
	if m.fault != noState && m.uncovered[m.fault] != none {
		return diag.Errorf(m.where.of("states", m.fault), "the fault state has no edge for %s", m.space.valuation(m.space.extreme(m.uncovered[m.fault], false))).
			WithHint("give it an edge that stays and sends the fault command on every input that does not end the fault")
	}
	if !m.ByState() {
		if m.Unshared = m.findClasses(); m.Unshared == nil || !m.Total() {
			return m.Unshared
		}
		byState := *m.Reference
		m.Reference, byState.ClassesByState, m.blocks = &byState, true, nil
	}
	return m.findOwnClasses()
}

// relations lists the expressions whose operands meet in one computation.
func (m *Machine) relations() []prism.Expr {
	var related []prism.Expr
	seen := map[any]bool{}
	for _, e := range m.edges {
		if !seen[e.condition] {
			seen[e.condition] = true
			for _, comparison := range comparisonsIn(e.expr) {
				related = append(related, comparison)
			}
		}
		for _, u := range e.updates {
			if key := [2]any{u.formula, u.target.Name}; !seen[key] {
				seen[key] = true
				related = append(related, relationsIn(u.target.Name, u.expr)...)
			}
		}
	}
	return related
}

// translate gives an edge's guard and updates their meaning. On an error it
// names the part at fault, for people and as a key of the file.
func (m *Machine) translate(index int) (part, key string, err error) {
	defer bdd.Catch(&err)
	m.space.heed()
	e, part, key := &m.edges[index], "the guard", "guard"
	if !e.translated {
		e.guard, e.translated = m.space.And(m.space.domain, translation{space: m.space}.condition(e.expr)), true
		m.shape(e.condition, m.Reference.Transitions[index])
	}
	if e.guard == none {
		m.Warnings.Add(diag.Warningf(m.where.of("transitions", index, "guard"), "no input satisfies the guard of %s", m.edgeName(index)).
			WithHint("check it against the ranges of the inputs"))
	}
	for _, u := range e.updates {
		part, key = "the update of "+u.target.Name, "updates"
		m.space.translateUpdate(u, e.guard)
	}
	return "", "", nil
}

// shape finds the boxes of a guard, unless neither a description nor a boundary test needs them.
func (m *Machine) shape(c *condition, transition artefact.Transition) {
	if m.ByState() && transition.Text != "" {
		return
	}
	var boxed bool
	if c.boxes, boxed = m.space.boxes(c.guard, maxBoxes); !boxed && !m.Total() {
		c.edgePoints = m.space.edgePoints(c.expr)
	}
}

func (m *Machine) checkDeterminism() error {
	var problems diag.List
	m.uncovered = make([]inputSet, len(m.leaving))
	for state, leaving := range m.leaving {
		m.space.heed()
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

// ByState reports whether each state has input classes of its own. Such a machine has no Abstraction.
func (m *Machine) ByState() bool { return m.Reference.ClassesByState || m.Cyclic() }

// Cyclic reports whether the machine holds its outputs and works in scans.
func (m *Machine) Cyclic() bool { return m.Reference.Cycle != nil }

// Total reports whether the reference is one whose guards say what every input
// means. The others list the inputs that a closed loop showed, or were written by hand in format 1.
func (m *Machine) Total() bool {
	return m.Reference.Format == artefact.ReferenceFormat2 || len(m.Reference.Start) > 0 || m.ByState()
}

// Operands returns all that a guard can read: the inputs, and then the variables that are no inputs.
func (m *Machine) Operands() []artefact.Variable { return m.space.inputs }

// Variables returns the held outputs and the memory of a cyclic machine.
func (m *Machine) Variables() []artefact.Variable { return variablesOf(m.Reference) }

func variablesOf(r *artefact.Reference) []artefact.Variable {
	if r.Cycle == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Concat(r.Outputs, r.Memory), func(v artefact.Variable) bool {
		return v.Name == artefact.FaultOutputName || v.Name == r.StateOutput
	})
}

func named(name string) func(artefact.Variable) bool {
	return func(v artefact.Variable) bool { return v.Name == name }
}

func sortedNames[V any](byName map[string]V) []string { return slices.Sorted(maps.Keys(byName)) }

// Describe words the guard of the edge with that index for people: as it was
// written, or else from its meaning, with value names.
func (m *Machine) Describe(edge int) string {
	if text := m.Reference.Transitions[edge].Text; text != "" {
		return text
	}
	if boxes := m.edges[edge].boxes; boxes != nil {
		return word(m.space.inputs, boxes, inNames)
	}
	return m.Reference.Transitions[edge].Guard
}

// Example returns values of the Operands on which the edge with that index is taken, or nil.
func (m *Machine) Example(edge int) artefact.Valuation {
	if m.edges[edge].guard == none {
		return nil
	}
	return m.space.valuation(m.space.extreme(m.edges[edge].guard, false))
}

// EdgesUnder returns the indices of the edges whose guards can hold together
// with a condition, which is written as a guard is.
func (m *Machine) EdgesUnder(ctx context.Context, condition string) (edges []int, err error) {
	expr, err := prism.ParseExpr(condition, diag.Span{})
	if err != nil {
		return nil, err
	}
	err = m.WithSets(ctx, func(s *Sets) error {
		members := translation{space: &s.space}.condition(expr)
		for index, e := range m.edges {
			if s.space.And(members, e.guard) != none {
				edges = append(edges, index)
			}
		}
		return nil
	})
	return edges, err
}
