package policy

import (
	"context"
	"encoding/binary"
	"slices"

	"surety/backend/diag"
	"surety/backend/markov"
)

// none stands for no observation, no answer or no state.
const none = -1

// cancelInterval is how many states pass between looks at the context.
const cancelInterval = 1 << 12

// roles is the interface of a project, as indices of the world's variables. A
// cyclic supervisor also observes its outputs and its memory, and commands that
// memory: they follow the project's own in monitored and controlled.
type roles struct {
	monitored, controlled, factors []int
	// held lists what a cyclic supervisor keeps without reading it from an input.
	held   []int
	cyclic bool
}

// answer is what the supervisor does on an observation.
type answer struct {
	// changes holds the index and the new value of each commanded variable.
	changes [][2]int32
	next    []int32
	// handsOver says that the step of a cyclic supervisor changes a scheduling variable.
	handsOver bool
	// key is the same for the same answer in every design.
	key string
}

// arena is a design's world model as the supervisor meets it. Observations and
// answers are numbered in order of appearance, so a rebuilt arena is the same.
type arena struct {
	world *markov.Model
	roles
	answers []answer
	// answerOf is by choice, and none for the environment's choices.
	answerOf []int32
	// options lists each state's answers, in the order of the model's commands.
	options [][]int32
	// observationOf is by state, and none where the controller has no step.
	observationOf []int32
	// example is the first state behind each observation, and keys names the
	// observations alike in every design.
	example []int32
	keys    []string
	// behind counts the states behind each observation.
	behind []int32
	// tampered marks the states in which the environment can change a factor,
	// after which the controller acts again.
	tampered []bool
	// stallable lists, ascending, the states in which some policy could stop time.
	stallable []int32
	// unowned lists the variables that are neither factors nor controlled.
	unowned []int
}

// newArena reads the answers off the world. isController is by choice.
func newArena(ctx context.Context, world *markov.Model, r roles, isController func(choice int) bool) (*arena, error) {
	a := &arena{world: world, roles: r, answerOf: make([]int32, world.NumChoices()), options: make([][]int32, world.NumStates())}
	for variable := range world.Source.Variables {
		if !slices.Contains(r.factors, variable) && !slices.Contains(r.controlled, variable) {
			a.unowned = append(a.unowned, variable)
		}
	}
	ids := map[string]int32{}
	var key []byte
	for state := range world.NumStates() {
		if state%cancelInterval == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for choice := world.ChoiceStart[state]; choice < world.ChoiceStart[state+1]; choice++ {
			a.answerOf[choice] = none
			if !isController(int(choice)) {
				continue
			}
			if err := a.requireCertain(state, choice); err != nil {
				return nil, err
			}
			given := a.answerBetween(state, int(a.targets(choice)[0]))
			key = appendValues(key[:0], given.next)
			for _, change := range given.changes {
				key = appendValues(key, change[:])
			}
			if given.handsOver {
				key = append(key, 0)
			}
			id, known := ids[string(key)]
			if !known {
				id = int32(len(a.answers))
				given.key = string(key)
				ids[given.key] = id
				a.answers = append(a.answers, given)
			}
			a.answerOf[choice] = id
			if !slices.Contains(a.options[state], id) {
				a.options[state] = append(a.options[state], id)
			}
		}
	}
	a.observe()
	a.findTampering()
	return a, a.requireOneStart()
}

func appendValues(key []byte, values []int32) []byte {
	for _, value := range values {
		key = binary.AppendVarint(key, int64(value))
	}
	return key
}

func (a *arena) targets(choice uint32) []uint32 {
	return a.world.Target[a.world.EntryStart[choice]:a.world.EntryStart[choice+1]]
}

func (a *arena) values(state int, variables []int) []int32 {
	values := make([]int32, len(variables))
	for i, variable := range variables {
		values[i] = a.world.Value(state, variable)
	}
	return values
}

// firstDifference returns one of the variables on which two states differ, or none.
func (a *arena) firstDifference(s, t int, variables []int) int {
	for _, variable := range variables {
		if a.world.Value(s, variable) != a.world.Value(t, variable) {
			return variable
		}
	}
	return none
}

func (a *arena) answerBetween(state, target int) answer {
	given := answer{next: a.values(target, a.factors), handsOver: a.handsOver(state, target)}
	for _, variable := range a.controlled {
		if value := a.world.Value(target, variable); value != a.world.Value(state, variable) {
			given.changes = append(given.changes, [2]int32{int32(variable), value})
		}
	}
	return given
}

func (a *arena) handsOver(state, target int) bool {
	return a.cyclic && a.firstDifference(state, target, a.unowned) != none
}

func (a *arena) requireCertain(state int, choice uint32) error {
	targets := a.targets(choice)
	for _, target := range targets[1:] {
		variable := a.firstDifference(int(targets[0]), int(target), slices.Concat(a.controlled, a.factors))
		if variable == none && a.handsOver(state, int(targets[0])) != a.handsOver(state, int(target)) {
			return diag.Errorf(a.writer(choice, none).Span, "this controller step hands over the turn at random, but a scan is deterministic").
				WithHint("let all its outcomes hand over, or none")
		}
		if variable == none {
			continue
		}
		name := a.world.Source.Variables[variable].Name
		return diag.Errorf(a.writer(choice, variable).Span, "this controller step sets %s at random, but a supervisor is deterministic", name).
			WithNotes(append([]string{"it is taken at the end of this path:"}, a.world.FormatPath(a.world.PathTo(state))...)...).
			WithHint("give %s one value here; to model an actuator that can fail, let an environment step carry out the command", name)
	}
	return nil
}

func (a *arena) requireOneStart() error {
	for _, state := range a.world.Initial {
		if variable := a.firstDifference(int(a.world.Initial[0]), int(state), a.factors); variable != none {
			factor := a.world.Source.Variables[variable]
			return diag.Errorf(factor.Span, "factor %s has several initial values, but a supervisor starts in one state", factor.Name).
				WithHint("give it one value in the init block")
		}
		if variable := a.firstDifference(int(a.world.Initial[0]), int(state), a.held); variable != none {
			held := a.world.Source.Variables[variable]
			return diag.Errorf(held.Span, "%s has several initial values, but a cyclic supervisor starts with one", held.Name).
				WithHint("give it one value in the init block")
		}
	}
	return nil
}

func (a *arena) observe() {
	a.observationOf, a.example, a.keys = make([]int32, a.world.NumStates()), nil, nil
	seen := slices.Concat(a.factors, a.monitored)
	ids := map[string]int32{}
	var key []byte
	for state, options := range a.options {
		a.observationOf[state] = none
		if len(options) == 0 {
			continue
		}
		key = appendValues(key[:0], a.values(state, seen))
		id, known := ids[string(key)]
		if !known {
			id = int32(len(a.example))
			a.example, a.keys = append(a.example, int32(state)), append(a.keys, string(key))
			ids[a.keys[id]] = id
		}
		a.observationOf[state] = id
	}
	a.behind = make([]int32, len(a.example))
	for _, observation := range a.observationOf {
		if observation != none {
			a.behind[observation]++
		}
	}
}

// monitoring returns the arena of a supervisor that sees more variables.
func (a *arena) monitoring(more []int) *arena {
	wider := *a
	wider.monitored = slices.Concat(a.monitored, more)
	wider.observe()
	return &wider
}

// environmentSteps yields the choice and the target of each environment step of a state.
func (a *arena) environmentSteps(state int) func(yield func(uint32, int) bool) {
	return func(yield func(uint32, int) bool) {
		for choice := a.world.ChoiceStart[state]; choice < a.world.ChoiceStart[state+1]; choice++ {
			if a.answerOf[choice] != none {
				continue
			}
			for _, target := range a.targets(choice) {
				if !yield(choice, int(target)) {
					return
				}
			}
		}
	}
}

// findTampering needs no policy: up to the controller's next step, only the
// environment moves.
func (a *arena) findTampering() {
	a.tampered = make([]bool, a.world.NumStates())
	var leads []bool
	for state := range a.tampered {
		for _, target := range a.environmentSteps(state) {
			if a.firstDifference(state, target, a.factors) == none {
				continue
			}
			if leads == nil {
				leads = a.leadsToController()
			}
			a.tampered[state] = a.tampered[state] || leads[target]
		}
	}
}

// leadsToController marks the states from which environment steps alone can
// reach one where the controller has a step.
func (a *arena) leadsToController() []bool {
	states := a.world.NumStates()
	start := make([]uint32, states+1)
	for state := range states {
		for _, target := range a.environmentSteps(state) {
			start[target]++
		}
	}
	for state := range states {
		start[state+1] += start[state]
	}
	sources := make([]int32, start[states])
	leads := make([]bool, states)
	var queue []int32
	for state := range states {
		for _, target := range a.environmentSteps(state) {
			start[target]--
			sources[start[target]] = int32(state)
		}
		if leads[state] = len(a.options[state]) > 0; leads[state] {
			queue = append(queue, int32(state))
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, source := range sources[start[queue[i]]:start[queue[i]+1]] {
			if !leads[source] {
				leads[source] = true
				queue = append(queue, source)
			}
		}
	}
	return leads
}

// closeLoop removes the controller steps that disagree with answers, which is
// by observation.
func (a *arena) closeLoop(answers []int32) *markov.Model {
	return a.restrict(func(observation, answer int32) bool { return answers[observation] == answer })
}

func (a *arena) restrict(allowed func(observation, answer int32) bool) *markov.Model {
	keep := make([]bool, a.world.NumChoices())
	for state, observation := range a.observationOf {
		for choice := a.world.ChoiceStart[state]; choice < a.world.ChoiceStart[state+1]; choice++ {
			keep[choice] = a.answerOf[choice] == none || allowed(observation, a.answerOf[choice])
		}
	}
	return a.world.Restrict(func(choice int) bool { return keep[choice] })
}
