package codegen

import (
	"errors"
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
)

// Fault is a deliberate mistake in the branch of one rule.
type Fault struct {
	Kind FaultKind
	Edge string
	// Output is what a wrong output commands, on top of the rule's own command.
	Output artefact.Valuation
	// To is the state that a wrong target moves to.
	To string
}

// FaultSelector names the input that GenerateSeeded adds.
func FaultSelector(controller *artefact.Controller) string {
	name := "seeded_fault"
	for slices.ContainsFunc(controller.Inputs, func(v artefact.Variable) bool { return v.Name == name }) {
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
	return generate(language, controller, options, faults)
}

// Locate returns the line that the fault would alter.
func (c *Code) Locate(fault Fault) (file string, line int) {
	span := c.Rules[fault.Edge]
	if fault.Kind == WrongTarget {
		return span.File, c.lines[markKey(fault.Edge, "target")]
	}
	line = span.Last
	for name := range fault.Output {
		if at, commanded := c.lines[markKey(fault.Edge, "output", name)]; commanded {
			line = min(line, at)
		}
	}
	if line == span.Last {
		// The condition follows the comment.
		line = span.First + 1
	}
	return span.File, line
}
