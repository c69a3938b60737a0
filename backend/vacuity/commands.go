package vacuity

import (
	"fmt"
	"slices"

	"surety/backend/markov"
	"surety/backend/prism"
)

// maxOtherStates bounds the states of other designs that are built to see whether they enable a command.
const maxOtherStates = 3_000_000

// checkCommands finds the commands that no design enables, whatever the policy.
func (f *finder) checkCommands() {
	commands := f.chosen.model.Commands
	mayHold := func(d *design, i int) bool { return !d.model.Commands[i].Dead && d.mayHold(d.model.Commands[i].Guard) }
	var impossible, suspects []int
	enabled := enabledIn(f.world, len(commands))
	for i, command := range commands {
		switch {
		case enabled[i]:
		case f.inAllDesigns(func(d *design) bool { return !mayHold(d, i) }):
			// Constants alone switch a command off on purpose, as an option under [constants] does.
			if !f.inAllDesigns(func(d *design) bool { return d.model.Commands[i].Dead }) && (!f.moreDesigns || !command.Dead) {
				impossible = append(impossible, i)
			}
		case f.world != nil && !command.Dead:
			suspects = append(suspects, i)
		}
	}
	impossible, suspects = f.worthNaming(impossible, enabled), f.worthNaming(suspects, enabled)
	budget, allTried := maxOtherStates, !f.moreDesigns
	for d := range f.designs() {
		if d == f.chosen || !slices.ContainsFunc(suspects, func(i int) bool { return mayHold(d, i) }) {
			continue
		}
		var world *markov.Model
		if budget > f.world.NumStates() {
			world = f.build(d.model, budget)
		}
		if world == nil {
			allTried = false
			break
		}
		budget -= world.NumStates()
		for i, isEnabled := range enabledIn(world, len(commands)) {
			enabled[i] = enabled[i] || isEnabled
		}
		suspects = f.worthNaming(slices.DeleteFunc(suspects, func(i int) bool { return enabled[i] }), enabled)
	}
	where := ", whatever the policy"
	if !allTried {
		where = ", whatever the policy, in the designs that were tried"
	} else if len(f.others) > 0 {
		where = ", whatever the policy and the design"
	}
	f.reportCommands(impossible, ": the guard cannot hold for any values in range")
	f.reportCommands(suspects, " in a state that the world reaches"+where)
}

// enabledIn marks the commands that take part in some choice of a world, which may be nil.
func enabledIn(world *markov.Model, commands int) []bool {
	enabled := make([]bool, commands)
	for choice := 0; world != nil && choice < world.NumChoices(); choice++ {
		for _, command := range world.Commands(choice) {
			enabled[command] = true
		}
	}
	return enabled
}

// worthNaming drops a generated command if another of its action is enabled:
// the generator writes one for each case, and the user cannot remove any. Of the
// rest, those come first whose action is never taken at all.
func (f *finder) worthNaming(unused []int, enabled []bool) []int {
	commands, live := f.chosen.model.Commands, map[string]bool{}
	for i, command := range commands {
		live[command.Action] = live[command.Action] || enabled[i]
	}
	var whole, inPart []int
	for _, i := range slices.Sorted(slices.Values(unused)) {
		switch isLive := live[commands[i].Action]; {
		case f.isGenerated(commands[i].Span) && (f.world == nil || isLive):
		case isLive:
			inPart = append(inPart, i)
		default:
			whole = append(whole, i)
		}
	}
	return append(whole, inPart...)
}

func (f *finder) reportCommands(unused []int, why string) {
	for _, ofController := range []bool{true, false} {
		var names []string
		for _, i := range unused {
			if command := f.chosen.model.Commands[i]; f.isController(command) == ofController && !slices.Contains(names, f.nameOf(command)) {
				names = append(names, f.nameOf(command))
			}
		}
		whose := map[bool]string{true: "controller", false: "environment"}[ofController]
		if len(names) == 1 {
			f.raise(NeverEnabled, "The %s's command %s is never enabled%s.", whose, names[0], why)
		} else if len(names) > 1 {
			f.raise(NeverEnabled, "The %s's commands %s are never enabled%s.", whose, listed(names), why)
		}
	}
}

func (f *finder) nameOf(command prism.Command) string {
	return fmt.Sprintf("[%s] (%s)", command.Action, f.place(command.Span))
}
