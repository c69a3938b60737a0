package policy

import (
	"slices"
)

const (
	// maxTurnValues is the most values of a variable that is taken for a forgotten turn variable.
	maxTurnValues = 64
	// maxTurnsTried bounds the search for somebody whose turn would move the world.
	maxTurnsTried = 256
)

// clock tells a world that the controller keeps from moving from one that has ended.
type clock struct {
	*arena
	isController []bool
	// scheduling lists the variables that controller steps change beside their answers.
	// handovers gives, by their values, those that such a step leaves. They are found on first use, as are the fields below.
	scheduling []int
	handovers  map[string][][]int32
	// constant lists the variables that have one value whenever the controller has a step.
	constant []int
	guards   guards
}

func newClock(a *arena, isController []bool) *clock {
	return &clock{arena: a, isController: isController}
}

func (a *arena) keyOf(state int, variables []int) string {
	return string(appendValues(nil, a.values(state, variables)))
}

// moves reports whether the environment has a step that changes something.
func (a *arena) moves(state int) bool {
	for _, target := range a.environmentSteps(state) {
		if target != state {
			return true
		}
	}
	return false
}

// findStallable returns the states in which controller steps could go on for ever
// while the world, which has not ended, never moves.
func (c *clock) findStallable() []int32 {
	var still []int32
	for state, options := range c.options {
		if len(options) > 0 && !c.moves(state) {
			still = append(still, int32(state))
		}
	}
	anyAnswer := func(int32, int32) bool { return true }
	looping := slices.DeleteFunc(c.trap(still, anyAnswer), func(state int32) bool { return c.hasEnded(int(state)) })
	return c.trap(looping, anyAnswer)
}

// trap narrows ascending states to those from which allowed controller steps can stay among them for ever.
func (a *arena) trap(states []int32, allowed func(state, answer int32) bool) []int32 {
	if len(states) == 0 {
		return nil
	}
	inside := make([]bool, states[len(states)-1]+1)
	for _, state := range states {
		inside[state] = true
	}
	isInside := func(state int32) bool { return int(state) < len(inside) && inside[state] }
	for before := 0; before != len(states); {
		before = len(states)
		for _, state := range slices.Backward(states) {
			inside[state] = a.stayingChoice(state, allowed, isInside) != none
		}
		states = slices.DeleteFunc(states, func(state int32) bool { return !inside[state] })
	}
	if len(states) == 0 {
		return nil
	}
	return states
}

func (a *arena) stayingChoice(state int32, allowed func(state, answer int32) bool, isInside func(int32) bool) int {
	for choice := a.world.ChoiceStart[state]; choice < a.world.ChoiceStart[state+1]; choice++ {
		if answer := a.answerOf[choice]; answer != none && allowed(state, answer) &&
			!slices.ContainsFunc(a.targets(choice), func(target uint32) bool { return !isInside(int32(target)) }) {
			return int(choice)
		}
	}
	return none
}

// hasEnded reports whether the world would not move again whatever the controller
// did, not even if it were simply handed the turn.
func (c *clock) hasEnded(state int) bool {
	queue, seen := []int{state}, map[int]bool{state: true}
	for i := 0; i < len(queue); i++ {
		if c.moves(queue[i]) {
			return false
		}
		for _, target := range c.world.Target[c.world.EntryStart[c.world.ChoiceStart[queue[i]]]:c.world.EntryStart[c.world.ChoiceStart[queue[i]+1]]] {
			if !seen[int(target)] {
				seen[int(target)], queue = true, append(queue, int(target))
			}
		}
	}
	return !c.wouldMoveWithTheTurn(state)
}

func (c *clock) findHandovers() {
	c.handovers, c.guards = map[string][][]int32{}, splitGuards(c.world.Source)
	changed, varies := make([]bool, len(c.world.Source.Variables)), make([]bool, len(c.world.Source.Variables))
	c.eachControllerStep(func(state, target int) {
		for _, variable := range c.unowned {
			value := c.world.Value(state, variable)
			changed[variable] = changed[variable] || value != c.world.Value(target, variable)
			varies[variable] = varies[variable] || value != c.world.Value(int(c.example[0]), variable)
		}
	})
	c.scheduling = slices.DeleteFunc(slices.Clone(c.unowned), func(variable int) bool { return !changed[variable] })
	c.constant = slices.DeleteFunc(slices.Clone(c.unowned), func(variable int) bool { return varies[variable] || slices.Contains(c.monitored, variable) })
	known := map[[2]string]bool{}
	c.eachControllerStep(func(state, target int) {
		if pair := [2]string{c.keyOf(state, c.scheduling), c.keyOf(target, c.scheduling)}; pair[0] != pair[1] && !known[pair] {
			known[pair], c.handovers[pair[0]] = true, append(c.handovers[pair[0]], c.values(target, c.scheduling))
		}
	})
}

func (a *arena) eachControllerStep(visit func(state, target int)) {
	for state := range a.options {
		for choice := a.world.ChoiceStart[state]; choice < a.world.ChoiceStart[state+1]; choice++ {
			for _, target := range a.targets(choice) {
				if a.answerOf[choice] != none {
					visit(state, int(target))
				}
			}
		}
	}
}

// wouldMoveWithTheTurn passes the turn on from a state, as controller steps do
// elsewhere, until an environment step changes more than whose turn it is.
func (c *clock) wouldMoveWithTheTurn(state int) bool {
	if c.handovers == nil {
		c.findHandovers()
	}
	return c.wouldMoveFrom(c.world.Values(state, nil))
}

func (c *clock) wouldMoveFrom(start []int32) bool {
	queue, seen := [][]int32{start}, map[string]bool{}
	if len(c.scheduling) == 0 {
		return c.wouldMoveWithAnotherValue(queue[0])
	}
	for i := 0; i < len(queue) && i < maxTurnsTried; i++ {
		values := queue[i]
		key := string(keyIn(values, c.scheduling))
		if seen[key] {
			continue
		}
		seen[key] = true
		for _, after := range c.handovers[key] {
			queue = append(queue, slices.Clone(values))
			for j, variable := range c.scheduling {
				queue[len(queue)-1][variable] = after[j]
			}
		}
		for _, after := range c.environmentOutcomes(values) {
			if queue = append(queue, after); c.differBesideTheTurn(values, after) {
				return true
			}
		}
	}
	return false
}

// wouldMoveWithAnotherValue serves a model in which no controller step hands over
// at all. A variable is its turn variable if another value disables the controller
// and enables the world.
func (c *clock) wouldMoveWithAnotherValue(values []int32) bool {
	for _, variable := range c.constant {
		declared, other := c.world.Source.Variables[variable], slices.Clone(values)
		for value := int64(declared.Min); value <= int64(declared.Max) && int64(declared.Max)-int64(declared.Min) < maxTurnValues; value++ {
			other[variable] = int32(value)
			handsBack := func(after []int32) bool { return after[variable] != other[variable] }
			if other[variable] != values[variable] && !c.controllerEnabled(other) && slices.ContainsFunc(c.environmentOutcomes(other), handsBack) {
				return true
			}
		}
	}
	return false
}

func (c *clock) differBesideTheTurn(before, after []int32) bool {
	for variable := range before {
		if before[variable] != after[variable] && !slices.Contains(c.scheduling, variable) {
			return true
		}
	}
	return false
}

func (c *clock) controllerEnabled(values []int32) bool {
	for command, isController := range c.isController {
		if isController && c.guards.hold(command, values) {
			return true
		}
	}
	return false
}

// environmentOutcomes applies each update of each environment command that could be taken, by itself.
func (c *clock) environmentOutcomes(values []int32) (outcomes [][]int32) {
	model := c.world.Source
	for _, move := range model.Moves {
		parts := environmentParts(move, c.isController)
		for i, part := range parts {
			parts[i] = slices.DeleteFunc(part, func(command int) bool { return !c.guards.hold(command, values) })
		}
		if slices.ContainsFunc(parts, func(part []int) bool { return len(part) == 0 }) {
			continue
		}
		for _, command := range slices.Concat(parts...) {
			for _, update := range model.Commands[command].Updates {
				if isAboveZero(update.Prob, values) {
					outcomes = append(outcomes, slices.Clone(values))
					assign(outcomes[len(outcomes)-1], update, values)
				}
			}
		}
	}
	return outcomes
}

// firstStandstill returns a state of the walker's policy in which nothing happens
// any more because the controller has the turn and no step, or none.
func (c *clock) firstStandstill(w *walker) int {
	for _, state := range w.reached {
		if len(c.options[state]) == 0 && len(c.example) > 0 && !c.moves(int(state)) && c.wouldMoveWithTheTurn(int(state)) {
			return int(state)
		}
	}
	return none
}
