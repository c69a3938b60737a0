package sfsm

import (
	"maps"
	"slices"

	"surety/backend/artefact"
)

// FromController abstracts the reference from a policy's table. Where the table
// lists inputs, each guard is its rule's inputs exactly, written shortly.
func FromController(controller *artefact.Controller) *artefact.Reference {
	if controller.Total {
		return fromTotal(controller)
	}
	reference := &artefact.Reference{
		Format:      artefact.ReferenceFormat,
		Inputs:      append([]artefact.Variable{}, controller.Inputs...),
		Outputs:     append([]artefact.Variable{}, controller.Outputs...),
		Factors:     controller.Factors,
		States:      controller.States,
		Initial:     controller.States[0].ID,
		Otherwise:   copyOf(controller.Otherwise),
		Transitions: []artefact.Transition{},
	}
	for _, rule := range controller.Rules {
		boxes := make([]box, len(rule.Inputs))
		for i, row := range rule.Inputs {
			for _, value := range row {
				boxes[i] = append(boxes[i], values{{value, value}})
			}
		}
		reference.Transitions = append(reference.Transitions, artefact.Transition{
			ID: rule.ID, From: rule.From, To: rule.To, Action: rule.Action, Origins: rule.Origins,
			Guard:  word(controller.Inputs, merge(boxes), inNumbers),
			Output: copyOf(rule.Output),
		})
	}
	return reference
}

// copyOf never returns nil, which would be written as null.
func copyOf(values artefact.Valuation) artefact.Valuation {
	copied := artefact.Valuation{}
	maps.Copy(copied, values)
	return copied
}

// ObservingState returns the reference with one more output, which tells after
// every step the state that it is in. No two of its states are equivalent.
func (m *Machine) ObservingState() *artefact.Reference {
	observed := *m.Reference
	name := artefact.StateOutputName
	taken := slices.Concat(observed.Inputs, observed.Outputs, observed.Factors, observed.Memory)
	for slices.ContainsFunc(taken, named(name)) {
		name += "_"
	}
	showing := func(command artefact.Valuation, state int) artefact.Valuation {
		command = copyOf(command)
		command[name] = int64(state)
		return command
	}
	output := artefact.Variable{Name: name, Max: int64(len(observed.States) - 1), Names: map[int64]string{}}
	observed.Transitions = slices.Clone(observed.Transitions)
	for i, e := range m.edges {
		observed.Transitions[i].Output = showing(observed.Transitions[i].Output, e.to)
	}
	for i, state := range observed.States {
		output.Names[int64(i)] = state.ID
		if m.uncovered[i] == none {
			continue
		}
		stay := artefact.Transition{
			ID: "otherwise-" + state.ID, From: state.ID, To: state.ID, Action: "otherwise", Otherwise: true,
			Guard: m.restGuard(i), Output: showing(observed.Otherwise, i), EndsScan: m.Cyclic(),
		}
		if m.Total() {
			stay.Text = anyOtherInput
		}
		observed.Transitions = append(observed.Transitions, stay)
	}
	observed.Outputs = append(slices.Clone(observed.Outputs), output)
	observed.StateOutput = name
	return &observed
}

// restGuard is the guard of the inputs that no edge of the state admits.
func (m *Machine) restGuard(state int) string {
	guards := make([]phrase, len(m.leaving[state]))
	for j, edge := range m.leaving[state] {
		guards[j] = phrase{text: "(" + m.Reference.Transitions[edge].Guard + ")"}
	}
	return "!(" + anyOf(guards).text + ")"
}

// HidingState undoes ObservingState. The edges that remain keep their indices.
func HidingState(observed *artefact.Reference) *artefact.Reference {
	if observed.StateOutput == "" {
		return observed
	}
	hidden := *observed
	hidden.StateOutput = ""
	hidden.Outputs = slices.DeleteFunc(slices.Clone(observed.Outputs), named(observed.StateOutput))
	hidden.Transitions = slices.Clone(observed.Transitions)
	for last := len(hidden.Transitions) - 1; last >= 0 && hidden.Transitions[last].Otherwise; last-- {
		hidden.Transitions = hidden.Transitions[:last]
	}
	for i, transition := range hidden.Transitions {
		hidden.Transitions[i].Output = copyOf(transition.Output)
		delete(hidden.Transitions[i].Output, observed.StateOutput)
	}
	return &hidden
}
