package vacuity

import (
	"encoding/binary"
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
		case !varies(f.world, factor):
			f.raise(NeverOccurs, "The hazard %s never occurs, or is never detected: the factor stays at %s, whatever the policy. No result says anything about it.", name, phase)
		case f.Loop == nil:
		case !varies(f.Loop.Closed, factor):
			f.raise(NeverOccurs, "The hazard %s never occurs under the chosen policy, or the policy ignores it: the factor stays at %s, though the model lets it change.", name, phase)
		case !answered[factor]:
			f.raise(NeverAnswered, "The hazard %s is never answered: the factor changes on the closed loop, but no step that concerns it changes a controlled variable.", name)
		}
	}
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
// it changes an output, and changes the factor or depends on its phase.
func (f *finder) answeredFactors() []bool {
	closed := f.Loop.Closed
	controlled, isFactor := f.marked(f.Project.Interface.Controlled), f.marked(f.Project.Interface.Factors)
	answered, initial := make([]bool, len(isFactor)), closed.Values(0, nil)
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
			// A step that synchronises with the plant may act by letting it move, or by not.
			if !changes(controlled) && slices.Contains(controlled, true) {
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

// checkLockUps finds a deadlock at the supervisor's turn. Nothing happens after
// it, so it meets every constraint that forbids something.
func (f *finder) checkLockUps() {
	if f.Loop == nil || len(f.Loop.Scheduling) == 0 || len(f.constraints) == 0 ||
		slices.ContainsFunc(f.constraints, func(e prism.Expr) bool { return contains(e, isLabel("deadlock")) }) {
		return
	}
	closed, scheduling := f.Loop.Closed, f.marked(f.Loop.Scheduling)
	turnOf := func(state int) string {
		var turn []byte
		for variable, marked := range scheduling {
			if marked {
				turn = binary.AppendVarint(turn, int64(closed.Value(state, variable)))
			}
		}
		return string(turn)
	}
	turns := map[string]bool{}
	for state := range closed.NumStates() {
		for choice := closed.ChoiceStart[state]; choice < closed.ChoiceStart[state+1]; choice++ {
			if f.Loop.IsControllerStep(int(choice)) {
				turns[turnOf(state)] = true
			}
		}
	}
	if at := slices.IndexFunc(closed.Deadlocks, func(state uint32) bool { return turns[turnOf(int(state))] }); at >= 0 {
		f.raise(LocksUp, "The closed loop can stop for good at the supervisor's turn, where no command is enabled: first in the state %s. The constraints see nothing of what would "+
			"happen next. Give the controller a step there, or require P<=0 [ F \"deadlock\" & !ended ] with the states in which the world has ended.", closed.FormatState(int(closed.Deadlocks[at])))
	}
}
