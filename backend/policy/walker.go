package policy

import "slices"

// path is a node of a design's decision tree: the answers chosen so far, each
// to the first observation that was still open. A leaf is a policy.
type path []int32

func (p path) key() string { return string(appendValues(nil, p)) }

func (p path) extended(answer int32) path { return append(slices.Clip(p), answer) }

// unreached is the parent of a state that the walker has not come to.
const unreached = -2

// sighting is a state behind an observation, with the answers that fit it and
// all that were sighted before it.
type sighting struct {
	state   int32
	fitting []int32
}

// walker explores the states that are reached for certain under the answers
// chosen so far. Observations are decided only when they are met, and at once
// where only one answer fits. Each choice can be taken back.
type walker struct {
	*arena
	path path
	// answerTo, chosen and sightings are by observation. Chosen marks the
	// answers that were picked, not forced.
	answerTo  []int32
	chosen    []bool
	sightings [][]sighting
	// parent and byController say how each state was first reached.
	parent       []int32
	byController []bool
	// reached holds the states in order; those before visited are dealt with.
	reached []int32
	visited int
	// met holds the observations in order; none before scanned is open.
	met     []int32
	scanned int
	decided []int32
	// stuck is the state at which no policy can go on, or none.
	stuck int32
	// stalled holds the states of the loop, if the walker is stuck because time has stopped.
	stalled []int32
}

// newWalker walks to a node of the decision tree.
func newWalker(a *arena, to path) *walker {
	states, observations := a.world.NumStates(), len(a.example)
	w := &walker{
		arena: a, stuck: none,
		answerTo: slices.Repeat([]int32{none}, observations), chosen: make([]bool, observations), sightings: make([][]sighting, observations),
		parent: slices.Repeat([]int32{unreached}, states), byController: make([]bool, states), reached: make([]int32, 0, states),
	}
	room := make([]sighting, states)
	for observation, count := range a.behind {
		w.sightings[observation], room = room[:0:count], room[count:]
	}
	for _, state := range a.world.Initial {
		w.parent[state] = none
		w.reached = append(w.reached, int32(state))
	}
	w.explore()
	for _, answer := range to {
		w.choose(w.open(), answer)
	}
	return w
}

// fitting lists the answers that fit every reached state behind an observation
// that has been met.
func (w *walker) fitting(observation int32) []int32 {
	sightings := w.sightings[observation]
	return sightings[len(sightings)-1].fitting
}

// open returns the first observation that awaits an answer, or none.
func (w *walker) open() int32 {
	for ; w.scanned < len(w.met); w.scanned++ {
		if observation := w.met[w.scanned]; w.answerTo[observation] == none {
			return observation
		}
	}
	return none
}

func (w *walker) choose(observation, answer int32) {
	w.path = append(w.path, answer)
	w.decide(observation, answer)
	w.chosen[observation] = true
	w.explore()
}

func (w *walker) decide(observation, answer int32) {
	w.answerTo[observation] = answer
	w.decided = append(w.decided, observation)
	for _, seen := range w.sightings[observation] {
		w.follow(seen.state, answer)
	}
}

// follow reaches the targets of a state's choices with the answer, which is
// none for the environment's.
func (w *walker) follow(state, answer int32) {
	for choice := w.world.ChoiceStart[state]; choice < w.world.ChoiceStart[state+1]; choice++ {
		if w.answerOf[choice] != answer {
			continue
		}
		for _, target := range w.targets(choice) {
			if w.parent[target] == unreached {
				w.parent[target], w.byController[target] = state, answer != none
				w.reached = append(w.reached, int32(target))
			}
		}
	}
}

func (w *walker) explore() {
	for w.stuck == none && w.visited < len(w.reached) {
		state := w.reached[w.visited]
		w.visited++
		w.follow(state, none)
		if !w.sight(state) || w.tampered[state] {
			w.stuck = state
		}
	}
	if w.stuck == none {
		if w.stalled = w.stall(); w.stalled != nil {
			w.stuck = w.stalled[0]
		}
	}
}

// sight reports whether the controller, if it has a step here, has one that a
// policy may take.
func (w *walker) sight(state int32) bool {
	observation := w.observationOf[state]
	if observation == none {
		return true
	}
	fitting := w.options[state]
	if len(w.sightings[observation]) == 0 {
		w.met = append(w.met, observation)
	} else {
		fitting = intersect(w.fitting(observation), fitting)
	}
	w.sightings[observation] = append(w.sightings[observation], sighting{state, fitting})
	if answer := w.answerTo[observation]; answer != none {
		w.follow(state, answer)
		return slices.Contains(fitting, answer)
	}
	if len(fitting) == 1 {
		w.decide(observation, fitting[0])
	}
	return len(fitting) > 0
}

// intersect keeps the order of a, and returns a itself if it loses nothing.
func intersect(a, b []int32) []int32 {
	lacking := func(answer int32) bool { return !slices.Contains(b, answer) }
	if !slices.ContainsFunc(a, lacking) {
		return a
	}
	return slices.DeleteFunc(slices.Clone(a), lacking)
}

// mark is a moment at which the walker was not stuck.
type mark struct{ path, reached, met, scanned, decided int }

func (w *walker) mark() mark {
	return mark{len(w.path), len(w.reached), len(w.met), w.scanned, len(w.decided)}
}

func (w *walker) undo(to mark) {
	for _, state := range w.reached[to.reached:w.visited] {
		if observation := w.observationOf[state]; observation != none {
			w.sightings[observation] = w.sightings[observation][:len(w.sightings[observation])-1]
		}
	}
	for _, state := range w.reached[to.reached:] {
		w.parent[state] = unreached
	}
	for _, observation := range w.decided[to.decided:] {
		w.answerTo[observation], w.chosen[observation] = none, false
	}
	w.path, w.reached, w.met, w.decided = w.path[:to.path], w.reached[:to.reached], w.met[:to.met], w.decided[:to.decided]
	w.visited, w.scanned, w.stuck, w.stalled = to.reached, to.scanned, none, nil
}

// climber is a walker that moves between nodes by way of their common ancestor.
type climber struct {
	*walker
	// marks holds the moment before each choice of the path.
	marks []mark
}

func (c *climber) moveTo(node path) {
	shared := 0
	for shared < min(len(node), len(c.path)) && node[shared] == c.path[shared] {
		shared++
	}
	if shared < len(c.marks) {
		c.undo(c.marks[shared])
		c.marks = c.marks[:shared]
	}
	for _, answer := range node[shared:] {
		c.marks = append(c.marks, c.mark())
		c.choose(c.open(), answer)
	}
}
