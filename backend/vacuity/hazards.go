package vacuity

import (
	"slices"

	"surety/backend/markov"
	"surety/backend/prism"
	"surety/backend/project"
)

// checkHazards finds the factors that never leave their initial phase, and those that lead to no command.
func (f *finder) checkHazards() {
	if f.world == nil {
		return
	}
	var answered []bool
	if f.Loop != nil {
		answered = f.answeredFactors()
	}
	for _, name := range f.Project.Interface.Factors {
		factor, _ := f.chosen.model.VariableIndex(name)
		phase := f.chosen.model.FormatValue(factor, f.world.Value(0, factor))
		switch {
		case slices.Contains(f.Reported, name):
		case !varies(f.world, factor):
			f.raise(NeverOccurs, "The hazard %s never occurs, or is never detected: the factor stays at %s, whatever the policy. No result says anything about it.", name, phase)
		case f.Loop == nil:
		case !varies(f.Loop.Closed, factor):
			f.raise(NeverOccurs, "The hazard %s never occurs under the chosen policy, or the policy ignores it: the factor stays at %s, though the model lets it change.", name, phase)
		case !answered[factor] && !f.controllerChanges(factor):
			f.raise(NeverAnswered, "The hazard %s is never answered: on the closed loop only the environment changes the factor, and no step of the supervisor concerns it.", name)
		case !answered[factor]:
			f.raise(NeverAnswered, "The hazard %s is never answered: the factor changes on the closed loop, but no step that concerns it changes a controlled variable.", name)
		}
	}
}

func (f *finder) controllerChanges(factor int) bool {
	closed := f.Loop.Closed
	for state := range closed.NumStates() {
		for choice := closed.ChoiceStart[state]; choice < closed.ChoiceStart[state+1]; choice++ {
			if closed.Value(int(closed.Target[closed.EntryStart[choice]]), factor) != closed.Value(state, factor) && f.Loop.IsControllerStep(int(choice)) {
				return true
			}
		}
	}
	return false
}

func varies(model *markov.Model, variable int) bool {
	for state := range model.NumStates() {
		if model.Value(state, variable) != model.Value(0, variable) {
			return true
		}
	}
	return false
}

// answeredFactors marks the factors that some step of the closed loop answers:
// it changes an output, and changes the factor or depends on its phase. A step that
// changes the factor also answers it if an earlier one has already done what it commands.
func (f *finder) answeredFactors() []bool {
	closed := f.Loop.Closed
	controlled, isFactor := f.marked(f.Project.Interface.Controlled), f.marked(f.Project.Interface.Factors)
	answered, initial := make([]bool, len(isFactor)), closed.Values(0, nil)
	varying := slices.Clone(controlled)
	for variable := range varying {
		varying[variable] = varying[variable] && varies(closed, variable)
	}
	var before, after []int32
	changes := func(marks []bool) bool {
		for variable, marked := range marks {
			if marked && before[variable] != after[variable] {
				return true
			}
		}
		return false
	}
	for state := 0; state < closed.NumStates() && f.ctx.Err() == nil && !slices.Equal(answered, isFactor); state++ {
		for choice := int(closed.ChoiceStart[state]); choice < int(closed.ChoiceStart[state+1]); choice++ {
			if !f.Loop.IsControllerStep(choice) {
				continue
			}
			before, after = closed.Values(state, before), closed.Values(int(closed.Target[closed.EntryStart[choice]]), after)
			// A supervisor without outputs acts by the steps that it lets the plant take.
			if !changes(controlled) && slices.Contains(controlled, true) && (!changes(isFactor) || !f.commandsAConstant(choice, varying)) {
				continue
			}
			for factor := range isFactor {
				if !isFactor[factor] || answered[factor] {
					continue
				}
				// Where the project names a factor as a hazard, the answer to another one does not count for it.
				mayServe := !changes(isFactor) || !f.isNamedHazard(closed.Source.Variables[factor].Name)
				answered[factor] = before[factor] != after[factor] ||
					mayServe && dependsOn(closed.Source, closed.Commands(choice), before, factor, initial[factor])
			}
		}
	}
	return answered
}

// commandsAConstant reports whether a step sets one of the marked variables to a fixed value.
func (f *finder) commandsAConstant(choice int, marked []bool) bool {
	closed := f.Loop.Closed
	for _, command := range closed.Commands(choice) {
		for _, update := range closed.Source.Commands[command].Updates {
			if slices.ContainsFunc(update.Assignments, func(a prism.Assignment) bool { return marked[a.Variable] && a.Value.Op == prism.OpConst }) {
				return true
			}
		}
	}
	return false
}

func (f *finder) isNamedHazard(factor string) bool {
	return f.Generated != nil || slices.ContainsFunc(f.Project.Constraints, func(c project.Constraint) bool { return slices.Contains(c.Factors, factor) })
}

// dependsOn reports whether the commands would do otherwise if the variable had that value.
func dependsOn(model *prism.Model, commands []int, values []int32, variable int, instead int32) bool {
	if values[variable] == instead {
		return false
	}
	other := slices.Clone(values)
	other[variable] = instead
	return slices.ContainsFunc(commands, func(i int) bool {
		return slices.ContainsFunc(termsOf(model.Commands[i]), func(term *prism.Term) bool {
			is, _ := term.Eval(values, 0) // The world was built with it.
			would, err := term.Eval(other, 0)
			return err != nil || is != would
		})
	})
}
