package cpp

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
)

// Sample is one situation of a case.
type Sample struct {
	of     *Case
	values artefact.Valuation
}

// Sample returns the lowest of some of the case's members.
func (c *Case) Sample(members bdd.Set) Sample { return Sample{c, c.Lowest(members)} }

func (s Sample) at(values ...Value) (concrete []Value) {
	for _, v := range values {
		concrete = append(concrete, fixed(s.of.ValueAt(v.vector(), s.values)))
	}
	return concrete
}

// Inputs returns the request on the line protocol, which for a probe holds the variables too.
func (s Sample) Inputs() artefact.Valuation {
	reference, request := s.of.supervisor.Reference, artefact.Valuation{}
	named := reference.Reference.Inputs
	if reference.Cyclic() && s.of.Request == Step {
		named, request[artefact.ProbeName] = reference.Operands(), 1
	}
	for _, v := range named {
		request[v.Name] = s.values[v.Name]
	}
	return request
}

// String gives the inputs and the variables, and the stored state if that is unknown.
func (s Sample) String() string {
	shown, reference := artefact.Valuation{}, s.of.supervisor.Reference
	for _, v := range reference.Operands() {
		if s.of.Request != Reset || !slices.ContainsFunc(reference.Reference.Inputs, func(input artefact.Variable) bool { return input.Name == v.Name }) {
			shown[v.Name] = s.values[v.Name]
		}
	}
	if s.of.State == NoState {
		shown[stateMember] = s.at(s.of.stored[0])[0].Fixed
	}
	return shown.String()
}

// Describe says what is wrong in this situation, which the difference holds.
func (s Sample) Describe(d Difference) string {
	values, supervisor := s.at(d.Got, d.Expected), s.of.supervisor
	of := intType
	if d.Part < len(supervisor.storedTypes) {
		of = supervisor.storedTypes[d.Part]
	}
	return fmt.Sprintf("%s becomes %s and should be %s", supervisor.labels[s.of.Request][d.Part], of.Spell(values[0].Fixed), of.Spell(values[1].Fixed))
}

// TraceStep is what a trace holds of one statement or comparison.
type TraceStep struct {
	Stmt *Stmt
	// Comparison is nil for the statement itself.
	Comparison *Expr
	Holds      bool
}

// Trace runs the original code in this situation.
func (s Sample) Trace() (steps []TraceStep) {
	runner := s.of.supervisor.NewRunner()
	var current *Stmt
	runner.Observe(func(at *Stmt) { current, steps = at, append(steps, TraceStep{Stmt: at}) })
	runner.machine.onComparison = func(e *Expr, holds bdd.Set) { steps = append(steps, TraceStep{current, e, holds == bdd.All}) }
	// The case has run on this situation already, so it is defined.
	_, _ = runner.Answer(s.of.Request, s.at(s.of.stored...), s.at(s.of.inputs...), nil)
	return steps
}

// Writes reports whether a statement assigns the part of an outcome that a difference is in.
func (c *Case) Writes(s *Stmt, d Difference) bool {
	supervisor := c.supervisor
	switch {
	case s.Kind != Assign:
		return false
	case d.Part == 0:
		return s.Target.Type == supervisor.StateType
	case d.Part < len(supervisor.stored):
		return s.Target.storage == inObject && s.Target.offset == supervisor.stored[d.Part]
	}
	fields, offset := supervisor.entries[c.Request].result.fields, supervisor.results[c.Request][d.Part-len(supervisor.stored)]
	return offset < len(fields) && strings.HasSuffix(s.Target.At.Text(), "."+fields[offset].name)
}
