package sfsm

import (
	"slices"

	"surety/backend/artefact"
)

// maxSharingStates is the most states of a total table that share their input
// classes. Beyond it the shared classes grow into thousands, and each state would be tested on all.
const maxSharingStates = 32

// fromTotal writes a total table as a reference.
func fromTotal(c *artefact.Controller) *artefact.Reference {
	reference := &artefact.Reference{
		Format: artefact.ReferenceFormat,
		Inputs: append([]artefact.Variable{}, c.Inputs...), Outputs: append([]artefact.Variable{}, c.Outputs...),
		Factors: c.Factors, Memory: c.Memory, States: c.States, Initial: c.States[0].ID,
		Start: c.Start, Fault: c.Fault, Cycle: c.Cycle, Uncovered: c.Uncovered,
		Transitions:    []artefact.Transition{},
		ClassesByState: c.Cycle != nil || len(c.States) > maxSharingStates,
	}
	showsFault := c.Fault != nil || c.Cycle != nil
	if showsFault {
		reference.Format = artefact.ReferenceFormat2
		reference.Outputs = append(reference.Outputs, artefact.Variable{Name: artefact.FaultOutputName, Max: 1, Names: map[int64]string{0: "false", 1: "true"}})
	}
	command := func(output artefact.Valuation, to string) artefact.Valuation {
		output = copyOf(output)
		if c.Fault != nil && to == c.Fault.State {
			output[artefact.FaultOutputName] = 1
		} else if showsFault {
			output[artefact.FaultOutputName] = 0
		}
		return output
	}
	reference.Otherwise = command(c.Otherwise, "")
	variables := slices.Concat(c.Inputs, c.Outputs, c.Memory)
	for _, rule := range c.Rules {
		edge := artefact.Transition{
			ID: rule.ID, From: rule.From, To: rule.To, Action: rule.Action, Origins: rule.Origins,
			Guard: rule.Guard.InNumbers(), Text: rule.Guard.InNames(variables, ""), Output: command(rule.Output, rule.To),
			EndsScan: rule.EndsScan, Beyond: rule.Beyond, Kind: rule.Kind,
		}
		if len(rule.Updates) > 0 {
			reference.Format, edge.Updates, edge.UpdateTexts = artefact.ReferenceFormat2, map[string]string{}, map[string]string{}
		}
		for name, update := range rule.Updates {
			edge.Updates[name], edge.UpdateTexts[name] = update.InNumbers(), update.InNames(variables, name)
		}
		reference.Transitions = append(reference.Transitions, edge)
	}
	return reference
}
