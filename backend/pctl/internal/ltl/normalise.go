package ltl

import "slices"

// maxGuessed bounds the operators of one formula whose behaviour in the long run
// is guessed, since every combination is tried.
const maxGuessed = 14

// normaliser turns terms into conditions on monitors.
type normaliser struct {
	*terms
	*conditions
	// monitored holds the term of each monitor. All are in Σ2.
	monitored             []*term
	conditionOf, recurred map[*term]*Condition
	tooLarge              bool
}

func newNormaliser() *normaliser {
	return &normaliser{terms: newTerms(), conditions: newConditions(), conditionOf: map[*term]*Condition{}, recurred: map[*term]*Condition{}}
}

func (n *normaliser) condition(a *term) *Condition {
	c := n.conditionOf[a]
	if c != nil {
		return c
	}
	switch {
	case a.kind == constant:
		c = n.truth(a == n.yes)
	case a.kind == conjunction || a.kind == disjunction:
		c = n.join(a.kind, n.condition(a.left), n.condition(a.right))
	case a.sigma <= 2 && a.sigma <= a.pi:
		c = n.accepts(len(n.monitored))
		n.monitored = append(n.monitored, a)
	case a.pi <= 2 || len(untilsInReleases(n.not(a))) < len(untilsInReleases(a)):
		c = n.negation(n.condition(n.not(a)))
	default:
		c = n.byRecurringUntils(a)
	}
	n.conditionOf[a] = c
	return c
}

func untilsInReleases(a *term) []*term { return unboundedIn(until, unboundedIn(release, a)...) }

// byRecurringUntils tells cases by the untils that hold infinitely often. From
// some step on, those are as good as weak untils, and the others are false.
func (n *normaliser) byRecurringUntils(a *term) *Condition {
	return n.cases(untilsInReleases(a), func(recurs func(*term) bool) *term {
		asSafety := n.rewriter(until, func(original, left, right *term) *term {
			if recurs(original) {
				return n.release(right, n.or(left, right))
			}
			return n.no
		})
		return n.rewriter(release, func(original, left, right *term) *term {
			if original.pi <= 1 {
				return original
			}
			return n.until(right, n.or(n.and(left, right), n.always(asSafety(original.right))))
		})(a)
	}, func(u *term) *Condition { return n.recurring(u.right) })
}

// recurring is the condition for "G F a". It tells cases by the releases that
// hold from some step on. The others must in the end be released.
func (n *normaliser) recurring(a *term) *Condition {
	c := n.recurred[a]
	switch {
	case c != nil:
	case a.isUnbounded(until):
		c = n.recurring(a.right)
	case a.kind == disjunction && a.sigma > 1:
		c = n.join(disjunction, n.recurring(a.left), n.recurring(a.right))
	default:
		c = n.cases(unboundedIn(release, a), func(persists func(*term) bool) *term {
			return n.always(n.until(n.yes, n.rewriter(release, func(original, left, right *term) *term {
				if persists(original) {
					return n.yes
				}
				return n.until(right, n.and(left, right))
			})(a)))
		}, func(r *term) *Condition { return n.negation(n.recurring(n.not(r.right))) })
	}
	n.recurred[a] = c
	return c
}

// cases is the disjunction, over all subsets of the operators, of the term that
// assumes the subset and of the proof of each assumption.
func (n *normaliser) cases(operators []*term, assuming func(assumed func(*term) bool) *term, proof func(*term) *Condition) *Condition {
	result := n.truth(false)
	if n.tooLarge = n.tooLarge || len(operators) > maxGuessed; n.tooLarge {
		return result
	}
	subsetsOf := map[*term][]uint{}
	for subset := range uint(1) << len(operators) {
		assumed := func(a *term) bool {
			i := slices.Index(operators, a)
			return i >= 0 && subset>>i&1 == 1
		}
		simpler := assuming(assumed)
		if simpler == n.no || slices.ContainsFunc(subsetsOf[simpler], func(earlier uint) bool { return earlier&subset == earlier }) {
			continue // fewer assumptions gave the same term
		}
		subsetsOf[simpler] = append(subsetsOf[simpler], subset)
		c := n.condition(simpler)
		for _, operator := range operators {
			if assumed(operator) {
				c = n.join(conjunction, c, proof(operator))
			}
		}
		result = n.join(disjunction, result, c)
	}
	return result
}
