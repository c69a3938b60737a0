// Package ltl translates formulas of linear temporal logic into deterministic automata.
//
// A formula is first rewritten as a Boolean combination of formulas in which no
// unbounded until lies inside an unbounded release (Sickert and Esparza, "An
// Efficient Normalisation Procedure for Linear Temporal Logic and Very Weak
// Alternating Automata", 2020). Each of those has a small monitor, and the
// automaton runs the monitors side by side. Its states are built on demand, so
// only those that a model can reach cost anything.
package ltl

// Unbounded is the last step of an until that has none.
const Unbounded = -1

// Formula is an immutable formula over numbered atoms.
type Formula struct {
	kind        kind
	negated     bool
	atom        int
	left, right *Formula
	from, to    int
}

type kind uint8

const (
	constant kind = iota
	literal
	conjunction
	disjunction
	until
	release
)

// True holds on every run.
func True() *Formula { return &Formula{kind: constant} }

// Atom holds if the atom with that number is true in the first state.
func Atom(number int) *Formula { return &Formula{kind: literal, atom: number} }

// Not is the negation.
func Not(f *Formula) *Formula {
	opposite := *f
	opposite.negated = !f.negated
	return &opposite
}

// And is the conjunction.
func And(a, b *Formula) *Formula { return &Formula{kind: conjunction, left: a, right: b} }

// Or is the disjunction.
func Or(a, b *Formula) *Formula { return Not(And(Not(a), Not(b))) }

// Until holds if goal holds at one of the steps from to to, and stay at all steps before.
func Until(stay, goal *Formula, from, to int) *Formula {
	return &Formula{kind: until, left: stay, right: goal, from: from, to: to}
}

// CoSafe reports whether the form of the formula shows that every run that
// satisfies it does so after finitely many steps.
func (f *Formula) CoSafe() bool {
	t := newTerms()
	return t.of(f).sigma <= 1
}
