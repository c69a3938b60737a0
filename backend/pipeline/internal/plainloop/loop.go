// Package plainloop copies a closed loop and the controller's commands into the
// plain data that the audits take. It decides nothing about the supervisor's answers.
package plainloop

import (
	"slices"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/policy"
)

// Seen is the closed loop with the variables of the supervisor's interface.
func Seen(loop *policy.Loop) *audit.ClosedLoop {
	controller := loop.Controller
	seen := slices.Concat(controller.Inputs, controller.Outputs, controller.Factors)
	var shown []bool
	for _, variable := range loop.Closed.Source.Variables {
		shown = append(shown, slices.ContainsFunc(seen, func(v artefact.Variable) bool { return v.Name == variable.Name }))
	}
	return projected(loop, shown)
}

// projected keeps the variables that shown marks.
func projected(loop *policy.Loop, shown []bool) *audit.ClosedLoop {
	closed := loop.Closed
	plain := &audit.ClosedLoop{Values: make([][]int64, closed.NumStates()), Choices: make([][]audit.Choice, closed.NumStates())}
	var columns []int
	for i, variable := range closed.Source.Variables {
		if shown[i] {
			columns, plain.Variables = append(columns, i), append(plain.Variables, variable.Name)
		}
	}
	plain.Initial = integers(closed.Initial)
	values, targets := make([]int64, 0, closed.NumStates()*len(columns)), integers(closed.Target)
	choices := make([]audit.Choice, closed.NumChoices())
	for c := range choices {
		choices[c] = audit.Choice{Action: closed.Action(c), Controller: loop.IsControllerStep(c), Successors: slices.Clip(targets[closed.EntryStart[c]:closed.EntryStart[c+1]])}
	}
	for state := range closed.NumStates() {
		for _, variable := range columns {
			values = append(values, int64(closed.Value(state, variable)))
		}
		plain.Values[state] = slices.Clip(values[state*len(columns):])
		plain.Choices[state] = slices.Clip(choices[closed.ChoiceStart[state]:closed.ChoiceStart[state+1]])
	}
	return plain
}

func integers(numbers []uint32) []int {
	converted := make([]int, len(numbers))
	for i, n := range numbers {
		converted[i] = int(n)
	}
	return converted
}
