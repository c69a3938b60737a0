package policy

import (
	"context"
	"slices"

	"surety/backend/pctl"
)

// fewPolicies is the size of a subtree that is measured rather than bounded: a
// bound costs as much as several measurements, and often fails.
const fewPolicies = 4

// prove is branch and bound, depth first, on the pending nodes.
func (t *task) prove(ctx context.Context) error {
	w := &climber{walker: newWalker(t.arena, nil)}
	for t.spent < t.quota && len(t.pending) > 0 && ctx.Err() == nil {
		node := t.pending[len(t.pending)-1]
		t.pending = t.pending[:len(t.pending)-1]
		if w.moveTo(node); w.stuck != none {
			t.spent++
			continue
		}
		observation := w.open()
		if observation == none {
			if err := t.evaluate(ctx, w.leaf()); err != nil {
				return err
			}
			continue
		}
		children, few := listPolicies(ctx, w.walker, fewPolicies)
		if !few {
			if t.spent++; t.prunes(ctx, t.lookAhead(w.walker)) {
				continue
			}
			children = nil
			for _, answer := range w.fitting(observation) {
				children = append(children, node.extended(answer))
			}
		}
		slices.Reverse(children)
		t.pending = append(t.pending, children...)
	}
	return ctx.Err()
}

func (t *task) evaluate(ctx context.Context, l *leaf) error {
	t.spent++
	c, err := t.try(ctx, l, t.trial.foreseen)
	t.add(c)
	return err
}

// lookAhead leaves each open observation all its answers, and lets the checker
// pick among them state by state. That sees more than any supervisor can, so
// no policy below the walker's node does better.
func (in *instance) lookAhead(w *walker) *pctl.Checker {
	allowed := func(observation, answer int32) bool {
		switch {
		case w.answerTo[observation] != none:
			return w.answerTo[observation] == answer
		case len(w.sightings[observation]) > 0:
			return slices.Contains(w.fitting(observation), answer)
		}
		return true
	}
	relaxed := in.restrict(allowed)
	open := make([]bool, relaxed.NumStates())
	for state, inWorld := range relaxed.ParentState {
		left := 0
		for _, answer := range in.options[inWorld] {
			if allowed(in.observationOf[inWorld], answer) {
				left++
			}
		}
		open[state] = left > 1
	}
	return pctl.New(relaxed, pctl.Options{Nominal: true, Open: open})
}

// foresight says, by constraint, which all of a set of policies meet and which
// all of them break.
type foresight map[int]pctl.Status

func (f foresight) hopeless() bool {
	for _, status := range f {
		if status == pctl.Broken {
			return true
		}
	}
	return false
}

// foresee adds to what is known of a larger set of policies. What cannot be
// evaluated on the relaxed model proves nothing.
func (in *instance) foresee(ctx context.Context, ahead *pctl.Checker, known foresight) foresight {
	f := foresight{}
	for i, constraint := range in.constraints {
		if f[i] = known[i]; f[i] != pctl.Holds {
			if judgement, err := ahead.Foresee(ctx, constraint); err == nil {
				f[i] = judgement.Status
			}
		}
	}
	return f
}

// prunes reports whether none of the policies ahead can join the front. One
// that only equals another design's policy can, as its equivalent.
func (t *task) prunes(ctx context.Context, ahead *pctl.Checker) bool {
	if t.foresee(ctx, ahead, t.trial.foreseen).hopeless() {
		return true
	}
	// Objectives are bounded one by one, for as long as a rival keeps up.
	rivals, ideal := slices.Concat(t.best, t.front), make([]score, len(t.objectives))
	for i, objective := range t.objectives {
		if len(rivals) == 0 {
			return false
		}
		t.spent++
		maximise := t.project.Objectives[i].Maximise
		bound, err := ahead.Bound(ctx, objective, maximise)
		if err != nil {
			return false
		}
		best := scoreOf(pctl.Interval{Low: bound, High: bound}, maximise).low
		ideal[i] = score{best, best}
		rivals = slices.DeleteFunc(rivals, func(c *candidate) bool { return c.scores[i].compare(ideal[i]) > 0 })
	}
	beaten := t.best.covers(ideal) || t.front.dominates(ideal)
	t.outdone = t.outdone || beaten
	return beaten
}
