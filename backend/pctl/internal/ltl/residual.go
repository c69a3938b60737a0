package ltl

import (
	"cmp"
	"encoding/binary"
	"slices"
)

const (
	// maxClauses bounds one residual, whose simplification takes quadratic time.
	maxClauses = 1 << 11
	// maxWork bounds the comparisons of clauses for one automaton: some ten seconds.
	maxWork = 1 << 29
)

// obligation is a literal, an until or a release, with the steps that are left of its bound.
type obligation struct {
	term     *term
	from, to int
}

func (o obligation) compare(other obligation) int {
	return cmp.Or(o.term.id-other.term.id, o.from-other.from, o.to-other.to)
}

// implies knows that a narrower window makes an until stronger, and a release weaker.
func (o obligation) implies(other obligation) bool {
	if o.term.kind == release {
		o, other = other, o
	}
	return o.term == other.term && o.from >= other.from && o.to <= other.to
}

// clause is a conjunction, in ascending order.
type clause []obligation

func (c clause) implies(other clause) bool {
	for _, wanted := range other {
		if !slices.ContainsFunc(c, func(o obligation) bool { return o.implies(wanted) }) {
			return false
		}
	}
	return true
}

// residual is what the rest of a run must satisfy: a disjunction of clauses, in
// ascending order, of which none implies another.
type residual []clause

var satisfied = residual{nil}

func (r residual) isTrue() bool  { return len(r) == 1 && len(r[0]) == 0 }
func (r residual) isFalse() bool { return len(r) == 0 }

// safePart keeps the clauses that need nothing more to happen.
func (r residual) safePart() residual {
	return slices.DeleteFunc(slices.Clone(r), func(c clause) bool {
		return slices.ContainsFunc(c, func(o obligation) bool { return o.term.pi > 1 })
	})
}

func (r residual) appendKey(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(len(r)))
	for _, c := range r {
		key = binary.AppendUvarint(key, uint64(len(c)))
		for _, o := range c {
			for _, number := range [...]int{o.term.id, o.from, o.to} {
				key = binary.AppendVarint(key, int64(number))
			}
		}
	}
	return key
}

// progression works out what is left of a formula after a letter.
type progression struct {
	letters  [][]bool
	known    map[termAfter]residual
	work     int
	tooLarge bool
}

type termAfter struct {
	term   *term
	letter int
}

// noLetter asks for a term as it stands, before any letter.
const noLetter = -1

// union adds items to a list in which none is redundant, keeps it so, and sorts it.
// covers says whether one item makes another redundant.
func union[T any](list, items []T, compare func(a, b T) int, covers func(kept, other T) bool) []T {
	kept := slices.Clone(list)
	for _, item := range items {
		if !slices.ContainsFunc(kept, func(k T) bool { return covers(k, item) }) {
			kept = append(slices.DeleteFunc(kept, func(k T) bool { return covers(item, k) }), item)
		}
	}
	slices.SortFunc(kept, compare)
	return kept
}

// affords counts the work of adding so many clauses to a residual.
func (p *progression) affords(r residual, added int) bool {
	p.work += added * (len(r) + added)
	p.tooLarge = p.tooLarge || len(r)+added > maxClauses || p.work > maxWork
	return !p.tooLarge
}

func (r residual) or(clauses []clause) residual {
	return union(r, clauses, func(a, b clause) int { return slices.CompareFunc(a, b, obligation.compare) },
		func(kept, other clause) bool { return other.implies(kept) })
}

func (p *progression) either(a, b residual) residual {
	switch {
	case a.isTrue() || b.isFalse():
		return a
	case b.isTrue() || a.isFalse() || !p.affords(a, len(b)):
		return b
	}
	return a.or(b)
}

func (p *progression) both(a, b residual) residual {
	switch {
	case a.isFalse() || b.isTrue():
		return a
	case b.isFalse() || a.isTrue() || !p.affords(nil, len(a)*len(b)):
		return b
	}
	var clauses []clause
	for _, x := range a {
		for _, y := range b {
			clauses = append(clauses, union(x, y, obligation.compare, obligation.implies))
		}
	}
	return residual(nil).or(clauses)
}

// termAfter is what is left of a term after the letter.
func (p *progression) termAfter(t *term, letter int) residual {
	r, known := p.known[termAfter{t, letter}]
	switch {
	case known:
		return r
	case t.kind == conjunction:
		r = p.both(p.termAfter(t.left, letter), p.termAfter(t.right, letter))
	case t.kind == disjunction:
		r = p.either(p.termAfter(t.left, letter), p.termAfter(t.right, letter))
	case t.kind != constant:
		r = p.obligationAfter(obligation{t, t.from, t.to}, letter)
	case !t.negated:
		r = satisfied
	}
	p.known[termAfter{t, letter}] = r
	return r
}

func (p *progression) obligationAfter(o obligation, letter int) residual {
	t := o.term
	switch {
	case letter == noLetter:
		return residual{{o}}
	case t.kind == literal && p.letters[letter][t.atom] != t.negated:
		return satisfied
	case t.kind == literal:
		return nil
	case o.to == 0:
		return p.termAfter(t.right, letter)
	}
	later := obligation{t, max(o.from-1, 0), max(o.to-1, Unbounded)}
	settle, postpone := p.either, p.both
	if t.kind == release {
		settle, postpone = p.both, p.either
	}
	r := postpone(p.termAfter(t.left, letter), residual{{later}})
	if o.from == 0 {
		r = settle(p.termAfter(t.right, letter), r)
	}
	return r
}

func (p *progression) after(r residual, letter int) (rest residual) {
	for _, c := range r {
		all := satisfied
		for _, o := range c {
			all = p.both(all, p.obligationAfter(o, letter))
		}
		rest = p.either(rest, all)
	}
	return rest
}
