package policy

import (
	"context"
	"slices"
)

// fewPolicies is the size of a subtree that is measured rather than bounded: a
// bound costs about as much as two measurements, and often fails.
const fewPolicies = 3

// prove is branch and bound, depth first, on the pending nodes.
func (t *task) prove(ctx context.Context) error {
	for t.spent < t.quota && len(t.pending) > 0 && ctx.Err() == nil {
		node := t.pending[len(t.pending)-1]
		t.pending = t.pending[:len(t.pending)-1]
		t.spent++
		w := newWalker(t.arena, node)
		if w.stuck != none {
			continue
		}
		observation := w.open()
		if observation == none {
			if err := t.evaluate(ctx, w.leaf()); err != nil {
				return err
			}
			continue
		}
		children, few := listPolicies(ctx, w, fewPolicies)
		if !few {
			if t.prunes(ctx, w) {
				continue
			}
			children = nil
			for _, answer := range w.fitting(observation) {
				children = append(children, node.extended(answer))
			}
		} else if len(children) > 0 {
			t.spent--
		}
		slices.Reverse(children)
		t.pending = append(t.pending, children...)
	}
	return ctx.Err()
}

func (t *task) evaluate(ctx context.Context, l *leaf) error {
	c, err := t.try(ctx, l)
	t.add(c)
	return err
}

// prunes reports whether no policy below the walker's node can join the front.
// One that only equals another design's policy can, as its equivalent.
func (t *task) prunes(ctx context.Context, w *walker) bool {
	ahead := t.lookAhead(w)
	if ahead.hopeless(ctx) {
		return true
	}
	if len(t.best)+len(t.front) == 0 {
		return false
	}
	ideal := ahead.ideal(ctx)
	beaten := t.best.covers(ideal) || t.front.dominates(ideal)
	t.outdone = t.outdone || beaten
	return beaten
}
