package codegen

import (
	"errors"
	"fmt"
	"slices"

	"surety/backend/artefact"
)

// FaultKind is a way in which a branch can be wrong.
type FaultKind string

// The kinds of seeded fault.
const (
	WrongOutput FaultKind = "wrong_output"
	WrongTarget FaultKind = "wrong_target"
	DroppedEdge FaultKind = "dropped_edge"
	// These three need a total table.
	WrongComparison FaultKind = "wrong_comparison"
	OffByOne        FaultKind = "off_by_one"
	NotCleared      FaultKind = "not_cleared"
)

// Fault is a deliberate mistake in the branch of one rule.
type Fault struct {
	Kind FaultKind
	Edge string
	// Output is what a wrong output commands, on top of the rule's own command.
	Output artefact.Valuation
	// To is the state that a wrong target moves to.
	To string
	// Rule, in a total table, is what the branch does instead. It is nil for a dropped edge.
	Rule *artefact.Rule
	// Variable names the output or memory that Rule sets wrongly, if any.
	Variable string
	// Description, if set, says what is wrong.
	Description string
}

// FaultSelector names the input that GenerateSeeded adds.
func FaultSelector(controller *artefact.Controller) string {
	name := "seeded_fault"
	for slices.ContainsFunc(slices.Concat(controller.Inputs, stored(controller)), func(v artefact.Variable) bool { return v.Name == name }) {
		name += "x"
	}
	return name
}

// GenerateSeeded is like Generate, but the code holds the faults and has one
// more input that switches them on: n for the nth, 0 for none. So one build and
// the ordinary harness serve for all of them.
func GenerateSeeded(language Language, controller *artefact.Controller, options Options, faults []Fault) (*Code, error) {
	if language == CPP {
		return nil, errors.New("faults are not seeded into C++, which is mutated instead")
	}
	if controller.Total {
		return generateTotal(language, withFaults(controller, faults), options)
	}
	return generateEdition1(language, controller, options, faults)
}

// Locate returns the line that the fault would alter.
func (c *Code) Locate(fault Fault) (file string, line int) {
	span := c.Rules[fault.Edge]
	if fault.Kind == WrongTarget {
		return span.File, c.lines[markKey(fault.Edge, "target")]
	}
	if at, set := c.lines[markKey(fault.Edge, "output", fault.Variable)]; set {
		return span.File, at
	}
	line = span.Last
	for name := range fault.Output {
		if at, commanded := c.lines[markKey(fault.Edge, "output", name)]; commanded {
			line = min(line, at)
		}
	}
	if line == span.Last {
		// The condition follows the comment.
		line = min(span.First+1, span.Last)
	}
	return span.File, line
}

// withFaults puts each fault into a total table as a rule of its own, which the
// selector enables in place of the right one.
func withFaults(c *artefact.Controller, faults []Fault) *artefact.Controller {
	seeded := *c
	selector := artefact.Variable{Name: FaultSelector(c), Max: int64(len(faults))}
	seeded.Inputs, seeded.Rules = append(slices.Clone(c.Inputs), selector), nil
	selects := func(op artefact.Op, number int, guard *artefact.Expr) *artefact.Expr {
		return artefact.Apply(artefact.OpAnd, artefact.Apply(op, artefact.Read(selector.Name), artefact.Number(int64(number))), guard)
	}
	for _, rule := range c.Rules {
		for i, fault := range faults {
			if fault.Edge != rule.ID {
				continue
			}
			if fault.Rule != nil {
				wrong := *fault.Rule
				wrong.ID, wrong.Guard = fmt.Sprintf("%s/%d", rule.ID, i+1), selects(artefact.OpEq, i+1, wrong.Guard)
				seeded.Rules = append(seeded.Rules, wrong)
			}
			rule.Guard = selects(artefact.OpNotEq, i+1, rule.Guard)
		}
		seeded.Rules = append(seeded.Rules, rule)
	}
	return &seeded
}
