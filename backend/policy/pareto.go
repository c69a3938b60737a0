package policy

import (
	"math"
	"slices"

	"surety/backend/pctl"
)

// roundoff is the relative difference below which two values count as equal
// even if their bounds are apart: sums taken in another order differ by less.
const roundoff = 1e-9

// score encloses an objective's value, negated where more is better. Scores
// that overlap cannot be told apart, and count as equal.
type score struct{ low, high float64 }

func scoreOf(bounds pctl.Interval, maximise bool) score {
	if maximise {
		bounds = pctl.Interval{Low: -bounds.High, High: -bounds.Low}
	}
	widen := func(x, direction float64) float64 { return x * (1 + math.Copysign(roundoff, x)*direction) }
	return score{widen(bounds.Low, -1), widen(bounds.High, 1)}
}

// compare is negative if s is the better.
func (s score) compare(t score) int {
	switch {
	case s.high < t.low:
		return -1
	case t.high < s.low:
		return 1
	}
	return 0
}

func compareScores(a, b []score) int { return slices.CompareFunc(a, b, score.compare) }

// covers reports whether a is nowhere worse than b.
func covers(a, b []score) bool {
	for i := range a {
		if a[i].compare(b[i]) > 0 {
			return false
		}
	}
	return true
}

func dominates(a, b []score) bool { return covers(a, b) && !covers(b, a) }

// archive holds feasible policies of which none covers another. Adding never
// changes the slice that it started from, so tasks may share one.
type archive []*candidate

func (a archive) covers(scores []score) bool {
	return slices.ContainsFunc(a, func(c *candidate) bool { return covers(c.scores, scores) })
}

func (a archive) dominates(scores []score) bool {
	return slices.ContainsFunc(a, func(c *candidate) bool { return dominates(c.scores, scores) })
}

func (a archive) with(c *candidate) archive {
	if a.covers(c.scores) {
		return a
	}
	return append(slices.DeleteFunc(slices.Clone(a), func(old *candidate) bool { return covers(c.scores, old.scores) }), c)
}

// findings is what is known of one design's policies.
type findings struct {
	best archive
	// closest is the policy that broke a constraint by the least.
	closest *candidate
	// doubtful is a policy that could be neither accepted nor refused.
	doubtful *candidate
	// outdone says that policies were skipped because others beat them.
	outdone bool
}

func (f *findings) add(c *candidate) {
	switch {
	case c == nil:
	case c.feasible():
		f.best = f.best.with(c)
	case c.broken():
		if f.closest == nil || c.violation() < f.closest.violation() {
			f.closest = c
		}
	case f.doubtful == nil:
		f.doubtful = c
	}
}

func (f *findings) merge(other findings) {
	for _, c := range other.best {
		f.add(c)
	}
	f.add(other.closest)
	f.add(other.doubtful)
	f.outdone = f.outdone || other.outdone
}
