package ltl

// shape is a formula whose negations stand on the atoms. "left release right"
// is the negation of "not left until not right".
type shape struct {
	kind        kind
	negated     bool // of a constant or a literal
	atom        int
	left, right *term
	from, to    int
}

// term is a shape that exists once, so that equal formulas are equal pointers.
type term struct {
	shape
	id int
	// sigma and pi are the lowest classes Σn and Πn of the safety-progress
	// hierarchy that hold the term. Σ1 is co-safety, and Π1 is safety.
	sigma, pi int
	// An eventual term is equivalent to F of itself, and a universal one to G of itself.
	eventual, universal bool
	opposite            *term
}

func (t *term) isUnbounded(k kind) bool { return t.kind == k && t.to == Unbounded }

type terms struct {
	known     map[shape]*term
	converted map[*Formula]*term
	yes, no   *term
}

func newTerms() *terms {
	t := &terms{known: map[shape]*term{}, converted: map[*Formula]*term{}}
	t.yes, t.no = t.intern(shape{kind: constant}), t.intern(shape{kind: constant, negated: true})
	return t
}

func (t *terms) intern(s shape) *term {
	if found := t.known[s]; found != nil {
		return found
	}
	n := &term{shape: s, id: len(t.known)}
	t.known[s] = n
	if s.left == nil {
		return n
	}
	n.sigma, n.pi = max(s.left.sigma, s.right.sigma), max(s.left.pi, s.right.pi)
	switch {
	case n.isUnbounded(until):
		n.sigma = max(n.sigma, 1)
		n.pi, n.eventual, n.universal = n.sigma+1, s.left == t.yes, s.left == t.yes && s.right.universal
	case n.isUnbounded(release):
		n.pi = max(n.pi, 1)
		n.sigma, n.universal, n.eventual = n.pi+1, s.left == t.no, s.left == t.no && s.right.eventual
	case s.kind == conjunction || s.kind == disjunction:
		n.eventual, n.universal = s.left.eventual && s.right.eventual, s.left.universal && s.right.universal
	}
	return n
}

func (t *terms) of(f *Formula) *term {
	result := t.converted[f]
	if result != nil {
		return result
	}
	if f.left == nil {
		result = t.intern(shape{kind: f.kind, atom: f.atom})
	} else {
		result = t.combine(f.kind, t.of(f.left), t.of(f.right), f.from, f.to)
	}
	if f.negated {
		result = t.not(result)
	}
	t.converted[f] = result
	return result
}

var dual = [...]kind{conjunction: disjunction, disjunction: conjunction, until: release, release: until}

func (t *terms) not(a *term) *term {
	switch {
	case a.opposite != nil:
	case a.left == nil:
		a.opposite = t.intern(shape{kind: a.kind, atom: a.atom, negated: !a.negated})
	default:
		a.opposite = t.combine(dual[a.kind], t.not(a.left), t.not(a.right), a.from, a.to)
	}
	return a.opposite
}

// combine applies a binary operator, and simplifies the result.
func (t *terms) combine(k kind, a, b *term, from, to int) *term {
	winner, neutral := t.yes, t.no
	if k == conjunction || k == release {
		winner, neutral = t.no, t.yes
	}
	if k == conjunction || k == disjunction {
		switch {
		case a == winner || b == neutral || a == b:
			return a
		case b == winner || a == neutral:
			return b
		case a.id > b.id:
			a, b = b, a
		}
		return t.intern(shape{kind: k, left: a, right: b})
	}
	switch {
	case to == Unbounded && from > 0:
		return t.combine(k, a, t.combine(k, a, b, 0, Unbounded), from, from)
	case to == 0 || b == neutral:
		return b
	case from == 0 && (b == winner || a == neutral || a == b):
		return b
	case to == Unbounded && (k == until && b.eventual || k == release && b.universal):
		return b
	}
	return t.intern(shape{kind: k, left: a, right: b, from: from, to: to})
}

func (t *terms) and(a, b *term) *term     { return t.combine(conjunction, a, b, 0, 0) }
func (t *terms) or(a, b *term) *term      { return t.combine(disjunction, a, b, 0, 0) }
func (t *terms) until(a, b *term) *term   { return t.combine(until, a, b, 0, Unbounded) }
func (t *terms) release(a, b *term) *term { return t.combine(release, a, b, 0, Unbounded) }
func (t *terms) always(a *term) *term     { return t.release(t.no, a) }

// rewriter makes a function that rebuilds terms from the leaves up. The rule
// gets each unbounded operator of the kind, with its rewritten operands.
func (t *terms) rewriter(k kind, rule func(original, left, right *term) *term) func(*term) *term {
	done := map[*term]*term{}
	var rewrite func(*term) *term
	rewrite = func(a *term) *term {
		switch {
		case a.left == nil:
			return a
		case done[a] != nil:
		case a.isUnbounded(k):
			done[a] = rule(a, rewrite(a.left), rewrite(a.right))
		default:
			done[a] = t.combine(a.kind, rewrite(a.left), rewrite(a.right), a.from, a.to)
		}
		return done[a]
	}
	return rewrite
}

// unboundedIn lists the unbounded operators of a kind that lie in the terms, each once.
func unboundedIn(k kind, within ...*term) (found []*term) {
	seen := map[*term]bool{}
	var visit func(*term)
	visit = func(a *term) {
		if a.left == nil || seen[a] {
			return
		}
		seen[a] = true
		if a.isUnbounded(k) {
			found = append(found, a)
		}
		visit(a.left)
		visit(a.right)
	}
	for _, a := range within {
		visit(a)
	}
	return found
}
