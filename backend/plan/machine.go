// Package plan turns a reference or a plain Mealy machine into concrete tests:
// a complete suite over its inputs or input classes, then boundary tests.
package plan

import (
	"context"
	"maps"
	"slices"
	"strconv"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/fsm"
	"surety/backend/sfsm"
	"surety/backend/textfile"
)

// Machine is what an implementation is tested against. Exactly one of Mealy and
// Reference is set.
type Machine struct {
	Mealy     *artefact.Mealy
	Reference *artefact.Reference
	// Symbolic is the compiled Reference.
	Symbolic *sfsm.Machine
	Warnings diag.List

	// abstract is Mealy, or the reference over its input classes. The symbols
	// stand for its inputs and outputs.
	abstract        *artefact.Mealy
	inputs, outputs []artefact.Symbol
	inputByName     map[string]int
}

// Load reads a reference.json or a Mealy machine in any format that fsm knows.
func Load(ctx context.Context, path string) (*Machine, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return Parse(ctx, path, text)
}

// Parse is Load for a text.
func Parse(ctx context.Context, name, text string) (*Machine, error) {
	if sfsm.IsReference(name, text) {
		symbolic, err := sfsm.Parse(ctx, name, text)
		if err != nil {
			return nil, err
		}
		return fromSymbolic(symbolic), nil
	}
	mealy, warnings, err := fsm.Parse(name, text)
	if err != nil {
		return nil, err
	}
	return FromMealy(mealy, warnings), nil
}

// ParseFirstEdition is Parse as release 0.1.0 did it.
func ParseFirstEdition(ctx context.Context, name, text string) (*Machine, error) {
	if !sfsm.IsReference(name, text) {
		return Parse(ctx, name, text)
	}
	symbolic, err := sfsm.ParseFirstEdition(ctx, name, text)
	if err != nil {
		return nil, err
	}
	return fromSymbolic(symbolic), nil
}

// FromMealy wraps a plain machine, with the warnings of its reader.
func FromMealy(mealy *artefact.Mealy, warnings diag.List) *Machine {
	m := &Machine{Mealy: mealy, Warnings: warnings, abstract: mealy, inputByName: map[string]int{}}
	for i, name := range mealy.Inputs {
		m.inputs, m.inputByName[name] = append(m.inputs, artefact.Symbol{Name: name}), i
	}
	for _, name := range mealy.Outputs {
		m.outputs = append(m.outputs, artefact.Symbol{Name: name})
	}
	return m
}

// FromReference checks a reference and computes its input classes.
func FromReference(ctx context.Context, reference *artefact.Reference) (*Machine, error) {
	symbolic, err := sfsm.Compile(ctx, reference)
	if err != nil {
		return nil, err
	}
	return fromSymbolic(symbolic), nil
}

func fromSymbolic(symbolic *sfsm.Machine) *Machine {
	abstract, commands := symbolic.Abstraction()
	m := &Machine{Reference: symbolic.Reference, Symbolic: symbolic, Warnings: symbolic.Warnings, abstract: abstract}
	for _, class := range symbolic.Classes() {
		m.inputs = append(m.inputs, m.request(class.Representative))
	}
	for _, command := range commands {
		m.outputs = append(m.outputs, artefact.Valued(command))
	}
	return m
}

// request asks for one step on these values, which for a cyclic machine is a probe.
func (m *Machine) request(values artefact.Valuation) artefact.Symbol {
	if m.Cyclic() {
		values = maps.Clone(values)
		values[artefact.ProbeName] = 1
	}
	return artefact.Valued(values)
}

// Cyclic reports whether the machine works in scans.
func (m *Machine) Cyclic() bool { return m.Symbolic != nil && m.Symbolic.Cyclic() }

// ByState reports whether each state has input classes of its own.
func (m *Machine) ByState() bool { return m.Symbolic != nil && m.Symbolic.ByState() }

// Computes reports whether some edge has updates.
func (m *Machine) Computes() bool {
	return m.Reference != nil && slices.ContainsFunc(m.Reference.Transitions, func(t artefact.Transition) bool { return len(t.Updates) > 0 })
}

// States counts the states, before any minimising.
func (m *Machine) States() int {
	if m.Reference != nil {
		return len(m.Reference.States)
	}
	return len(m.Mealy.States)
}

// DistinctStates counts the states that behave differently.
func (m *Machine) DistinctStates(ctx context.Context) (int, error) {
	if m.ByState() {
		return m.Symbolic.DistinctStates(ctx)
	}
	return len(fsm.Minimise(m.abstract).States), nil
}

// Abstraction returns the plain machine, or the reference over its input
// classes. It is nil for a machine ByState, which has no such table.
func (m *Machine) Abstraction() *artefact.Mealy { return m.abstract }

// Classes returns the input classes; a plain machine has none.
func (m *Machine) Classes() []artefact.InputClass {
	if m.Symbolic == nil {
		return nil
	}
	return m.Symbolic.Classes()
}

// Inputs returns the plain inputs, or one representative for each class.
func (m *Machine) Inputs() []artefact.Symbol { return m.inputs }

// Initial returns the index of the initial state.
func (m *Machine) Initial() int {
	if m.Symbolic != nil {
		return m.Symbolic.Initial()
	}
	return m.Mealy.Initial
}

// Step answers any input of the machine in the state with that index. It takes
// a cyclic machine's input as a probe; scans need an sfsm.Runner.
func (m *Machine) Step(state int, input artefact.Symbol) (next int, output artefact.Symbol) {
	if m.Symbolic != nil {
		_, next, command := m.Symbolic.Step(state, input.Values)
		return next, artefact.Valued(command)
	}
	index, known := m.inputByName[input.Name]
	if !known {
		return state, artefact.Symbol{Name: fsm.NoOutput}
	}
	return m.abstract.Next[state][index], m.outputs[m.abstract.Output[state][index]]
}

// ShowInput words an input with value names.
func (m *Machine) ShowInput(input artefact.Symbol) string {
	if m.Reference == nil {
		return input.Name
	}
	if m.Cyclic() && sfsm.IsProbe(input.Values) {
		return input.Values.Show(append(slices.Clip(m.Symbolic.Operands()), artefact.Variable{Name: artefact.ProbeName}))
	}
	return input.Values.Show(m.Reference.Inputs)
}

// ShowOutput words an output with value names.
func (m *Machine) ShowOutput(output artefact.Symbol) string {
	if m.Reference == nil {
		return output.Name
	}
	if m.Cyclic() {
		return output.Values.Show(slices.Concat(m.Reference.Outputs, m.Reference.Memory, []artefact.Variable{{Name: artefact.EndsScanName}}))
	}
	return output.Values.Show(m.Reference.Outputs)
}

// AsGraph returns the machine in the form that is drawn. A plain machine's
// edges are named "input / output" and have no guards.
func (m *Machine) AsGraph() *artefact.Reference {
	if m.Reference != nil {
		return m.Reference
	}
	mealy := m.Mealy
	drawn := &artefact.Reference{Initial: mealy.States[mealy.Initial]}
	for state, name := range mealy.States {
		drawn.States = append(drawn.States, artefact.RiskState{ID: name})
		for input, next := range mealy.Next[state] {
			drawn.Transitions = append(drawn.Transitions, artefact.Transition{
				ID: "e" + strconv.Itoa(len(drawn.Transitions)+1), From: name, To: mealy.States[next],
				Action: mealy.Inputs[input] + " / " + mealy.Outputs[mealy.Output[state][input]],
			})
		}
	}
	return drawn
}
