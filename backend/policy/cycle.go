package policy

import (
	"slices"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/prism"
	"surety/backend/project"
)

// bindCycle makes the outputs and the memory part of every observation.
func (b *binder) bindCycle(f *face) {
	f.cyclic = true
	f.controlled = slices.Concat(f.outputs, f.memory)
	f.held = slices.DeleteFunc(slices.Clone(f.controlled), func(variable int) bool { return slices.Contains(f.inputs, variable) })
	f.monitored = slices.Concat(f.inputs, f.held)
	if b.project.Supervisor.Guards == project.GuardsSeen {
		b.problems.Add(diag.Errorf(b.project.Span("supervisor.guards"), "a cyclic supervisor keeps its guards as they are written").WithHint("remove this line, or cycle_ms"))
	}
	if len(b.problems) > 0 {
		return
	}
	blamed := map[int]bool{}
	for _, command := range environmentCommands(b.model, f.controllerCommands) {
		for _, update := range b.model.Commands[command].Updates {
			for _, assigned := range update.Assignments {
				if slices.Contains(f.held, assigned.Variable) && !blamed[assigned.Variable] {
					blamed[assigned.Variable] = true
					b.problems.Add(b.writtenByEnvironment(assigned, slices.Contains(f.memory, assigned.Variable)))
				}
			}
		}
	}
}

func (b *binder) writtenByEnvironment(assigned prism.Assignment, isMemory bool) diag.Diagnostic {
	name := b.model.Variables[assigned.Variable].Name
	if isMemory {
		return diag.Errorf(assigned.Span, "the environment sets %s, but only the controller may write its memory", name).
			WithHint("let a controller command set it, or list it under monitored instead")
	}
	return diag.Errorf(assigned.Span, "the environment sets the output %s, so the value that a cyclic supervisor holds would be wrong", name).
		WithHint("add %s to interface.monitored, so that each scan reads it back", name)
}

// environmentParts returns the commands with which a move can be taken without the controller, or nil.
func environmentParts(move prism.Move, isController []bool) [][]int {
	parts := make([][]int, len(move.Parts))
	for i, part := range move.Parts {
		if parts[i] = slices.DeleteFunc(slices.Clone(part), func(command int) bool { return isController[command] }); len(parts[i]) == 0 {
			return nil
		}
	}
	return parts
}

func environmentCommands(model *prism.Model, isController []bool) (commands []int) {
	for _, move := range model.Moves {
		commands = append(commands, slices.Concat(environmentParts(move, isController)...)...)
	}
	return commands
}

// checkReservedNames keeps the interface apart from the names that a fault state and a cycle add to it.
func (b *binder) checkReservedNames(f face) {
	var reserved []string
	if f.cyclic {
		reserved = []string{artefact.FaultOutputName, artefact.ProbeName, artefact.EndsScanName}
	} else if b.project.Fault != nil {
		reserved = []string{artefact.FaultOutputName}
	}
	for _, name := range reserved {
		if index, known := b.model.VariableIndex(name); known && slices.Contains(slices.Concat(f.monitored, f.controlled, f.factors), index) {
			b.problems.Add(diag.Errorf(b.model.Variables[index].Span, "the supervisor has a signal of its own named %s", name).
				WithHint("give this variable another name, in the model and in %s", project.FileName))
		}
	}
}
