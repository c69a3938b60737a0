package policy

import (
	"context"
	"maps"
	"slices"
)

// culprits is a set of observations whose chosen answers together rule out
// every policy.
type culprits map[int32]bool

// blame adds the choices that led to the states, and to the answers that are
// left for the observation, which may be none.
func (w *walker) blame(blamed culprits, observation int32, states ...int32) {
	seenStates, seenObservations := map[int32]bool{}, map[int32]bool{}
	explain := func(observation int32) {
		if observation == none || seenObservations[observation] {
			return
		}
		seenObservations[observation] = true
		if w.chosen[observation] {
			blamed[observation] = true
			return
		}
		for i, seen := range w.sightings[observation] {
			if i == 0 || len(seen.fitting) < len(w.sightings[observation][i-1].fitting) {
				states = append(states, seen.state)
			}
		}
	}
	explain(observation)
	for i := 0; i < len(states); i++ {
		for state := states[i]; w.parent[state] != none && !seenStates[state]; state = w.parent[state] {
			seenStates[state] = true
			if parent := w.parent[state]; w.byController[state] && len(w.options[parent]) > 1 {
				explain(w.observationOf[parent])
			}
		}
	}
}

// tour visits the policies below a walker's node, depth first.
type tour struct {
	// first, if set, picks the answer to try first.
	first func(observation int32, fitting []int32) int32
	// visit is called with the walker at a policy, and says whether to go on.
	visit func() bool
	// deadEnds is how many more conflicts the tour may run into.
	deadEnds int
	stopped  bool
}

// maxDeadEnds bounds one tour, as avoiding every conflict is NP-hard. Models
// in which the controller reads only monitored variables have none. A larger
// budget raises it for the search for a design's first policy.
const maxDeadEnds = 2000

// run reports whether every policy was visited. It leaves the walker where it was.
func (t tour) run(ctx context.Context, w *walker) (complete bool) {
	t.descend(ctx, w)
	return !t.stopped
}

// descend returns the culprits if there is no policy below, and otherwise nil.
// It skips the other answers to an observation that is not among them.
func (t *tour) descend(ctx context.Context, w *walker) culprits {
	blamed := culprits{}
	if w.stuck != none {
		t.deadEnds--
		t.stopped = t.deadEnds < 0 || ctx.Err() != nil
		w.blame(blamed, w.observationOf[w.stuck], w.stuck)
		for _, state := range w.stalled {
			w.blame(blamed, w.observationOf[state], state)
		}
		return blamed
	}
	observation := w.open()
	if observation == none {
		t.stopped = !t.visit() || ctx.Err() != nil
		return nil
	}
	answers := w.fitting(observation)
	if t.first != nil {
		at := slices.Index(answers, t.first(observation, answers))
		answers = slices.Concat(answers[at:], answers[:at])
	}
	before, found := w.mark(), false
	for _, answer := range answers {
		w.choose(observation, answer)
		below := t.descend(ctx, w)
		w.undo(before)
		if t.stopped || below != nil && !below[observation] {
			return below
		}
		found = found || below == nil
		maps.Copy(blamed, below)
	}
	if found {
		return nil
	}
	delete(blamed, observation)
	w.blame(blamed, observation)
	return blamed
}

// firstPolicy returns one policy of the arena. Without one, certain says
// whether none exists.
func firstPolicy(ctx context.Context, a *arena, deadEnds int, first func(int32, []int32) int32) (found *leaf, certain bool) {
	w := newWalker(a, nil)
	certain = tour{first: first, deadEnds: deadEnds, visit: func() bool {
		found = w.leaf()
		return false
	}}.run(ctx, w)
	return found, certain
}

// leaf is a policy of an arena.
type leaf struct {
	path path
	// answers is by observation, and none for those that the policy never meets.
	answers []int32
	// genes are the choices of path, in a form that other designs can read.
	genes []gene
}

// gene is the keys of an observation and its answer.
type gene struct{ observation, answer string }

func (w *walker) leaf() *leaf {
	l := &leaf{path: slices.Clone(w.path), answers: slices.Clone(w.answerTo)}
	for _, observation := range w.decided {
		if w.chosen[observation] {
			l.genes = append(l.genes, gene{w.keys[observation], w.answers[w.answerTo[observation]].key})
		}
	}
	return l
}

// listPolicies returns all policies below the walker's node, if there are at
// most limit.
func listPolicies(ctx context.Context, w *walker, limit int) (paths []path, complete bool) {
	complete = tour{deadEnds: maxDeadEnds, visit: func() bool {
		paths = append(paths, slices.Clone(w.path))
		return len(paths) <= limit
	}}.run(ctx, w)
	return paths, complete
}
