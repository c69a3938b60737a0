package policy

import (
	"slices"

	"surety/backend/markov"
)

// turns knows when the world model waits for the controller, and how it goes on. It is safe for concurrent use.
type turns struct{ *clock }

func newTurns(l *Loop) *turns {
	t := &turns{newClock(l.instance.arena, l.instance.controllerCommands)}
	t.findHandovers()
	return t
}

// handOver passes the turn on as the first controller step of the model that does so.
func (t *turns) handOver(values []int32) {
	if next := t.handovers[string(keyIn(values, t.scheduling))]; next != nil {
		for i, variable := range t.scheduling {
			values[variable] = next[0][i]
		}
	}
}

// waitsForSupervisor reports whether a world that has not ended can move only after a controller step.
func (t *turns) waitsForSupervisor(values []int32) bool {
	if len(t.scheduling) == 0 {
		return t.controllerEnabled(values)
	}
	return t.handovers[string(keyIn(values, t.scheduling))] != nil &&
		(t.controllerEnabled(values) || len(t.environmentOutcomes(values)) == 0 && t.wouldMoveFrom(slices.Clone(values)))
}

// stalls reports whether steps that keep the turn can go on for ever while the world waits.
func (t *turns) stalls(closed *markov.Model) bool {
	inside := make([]bool, closed.NumStates())
	var states []int
	var values []int32
	for state := range inside {
		values = closed.Values(state, values)
		if _, ended := slices.BinarySearch(closed.Deadlocks, uint32(state)); !ended && t.handovers[string(keyIn(values, t.scheduling))] != nil {
			inside[state], states = true, append(states, state)
		}
	}
	for before := 0; before != len(states); {
		before = len(states)
		states = slices.DeleteFunc(states, func(state int) bool {
			targets := closed.Target[closed.EntryStart[closed.ChoiceStart[state]]:closed.EntryStart[closed.ChoiceStart[state+1]]]
			inside[state] = !slices.ContainsFunc(targets, func(target uint32) bool { return !inside[target] })
			return !inside[state]
		})
	}
	return slices.ContainsFunc(states, func(state int) bool {
		values = closed.Values(state, values)[:len(t.world.Source.Variables)]
		return len(t.environmentOutcomes(values)) == 0 && t.wouldMoveFrom(values)
	})
}
