package markov

import (
	"slices"

	"surety/backend/prism"
)

// maxTableWords bounds the table of one variable, so that it stays in the cache
// and is quick to fill. A variable with more values is left to the commands.
const (
	maxTableValues = 1 << 11
	maxTableWords  = 1 << 16
)

// program is a model made ready for finding the successors of packed states.
//
// Each command of each part of each move has a slot. The conditions of a guard
// that read one variable go into that variable's table, which gives for each
// value the set of slots that it allows. Intersecting these sets leaves few
// commands, and what else they need is computed once for each combination of
// the values that they read.
type program struct {
	layout
	source *prism.Model
	slots  []slot
	// all is the set of all slots.
	all    []uint64
	tables []table
}

type slot struct {
	command *command
	// move and part say where the slot stands; the slots are in that order.
	move, part int32
	// lastPart is the number of the move's last part.
	lastPart int32
}

type table struct {
	field
	// allowed has a set of slots for each value.
	allowed []uint64
}

type command struct {
	*prism.Command
	index int
	// rest holds the conditions of the guard that no table decides.
	rest []condition
	// reads lists the variables that rest and the updates read, and masks has their bits.
	reads []int
	masks []wordMask
}

type wordMask struct {
	word int32
	bits uint64
}

// condition holds if its term has the wanted truth value.
type condition struct {
	term *prism.Term
	want float64
}

// conditions splits a term into conditions that must all hold.
func conditions(t *prism.Term, want float64, into []condition) []condition {
	switch {
	case t.Op == prism.OpNot:
		return conditions(t.Args[0], 1-want, into)
	case t.Op == prism.OpAnd && want == 1, t.Op == prism.OpOr && want == 0:
		return conditions(t.Args[1], want, conditions(t.Args[0], want, into))
	case t.Op == prism.OpConst && t.Num == want:
		return into
	}
	return append(into, condition{t, want})
}

func compile(source *prism.Model) *program {
	p := &program{layout: newLayout(source.Variables), source: source}
	for m, move := range source.Moves {
		for part, commands := range move.Parts {
			for _, i := range commands {
				c := &command{Command: &source.Commands[i], index: i}
				p.slots = append(p.slots, slot{c, int32(m), int32(part), int32(len(move.Parts) - 1)})
			}
		}
	}
	p.all = make([]uint64, (len(p.slots)+63)/64)
	for i := range p.slots {
		p.all[i/64] |= 1 << (i % 64)
	}
	t := tabulator{program: p, allowed: make([][]uint64, len(p.fields)), values: make([]int32, len(p.fields)), known: map[*prism.Term]*analysis{}}
	for i := range p.slots {
		t.slot(i)
	}
	for v, allowed := range t.allowed {
		if allowed != nil {
			p.tables = append(p.tables, table{p.fields[v], allowed})
		}
	}
	return p
}

// tabulator fills the tables of a program.
type tabulator struct {
	*program
	allowed [][]uint64
	values  []int32
	// known spares analysing a formula once for each guard that uses it.
	known   map[*prism.Term]*analysis
	scratch []condition
}

type analysis struct {
	variables []int
	// truth has the term's value for each value of its one variable, or is nil.
	truth []bool
}

func (t *tabulator) analyse(term *prism.Term) *analysis {
	if a := t.known[term]; a != nil {
		return a
	}
	a := &analysis{variables: term.Variables()}
	t.known[term] = a
	if len(a.variables) != 1 {
		return a
	}
	v := a.variables[0]
	low, count := t.source.Variables[v].Min, int64(t.source.Variables[v].Max)-int64(t.source.Variables[v].Min)+1
	if count > maxTableValues || count*int64(len(t.all)) > maxTableWords {
		return a
	}
	truth := make([]bool, count)
	for i := range truth {
		t.values[v] = low + int32(i)
		x, err := term.Eval(t.values, 0)
		if err != nil {
			return a // it is an error only if a reachable state gets there
		}
		truth[i] = x != 0
	}
	a.truth = truth
	return a
}

func (t *tabulator) slot(i int) {
	c := t.slots[i].command
	t.scratch = conditions(c.Guard, 1, t.scratch[:0])
	for _, cond := range t.scratch {
		a := t.analyse(cond.term)
		if a.truth == nil {
			c.rest, c.reads = append(c.rest, cond), append(c.reads, a.variables...)
			continue
		}
		v := a.variables[0]
		if t.allowed[v] == nil {
			t.allowed[v] = slices.Repeat(t.all, len(a.truth))
		}
		for value, holds := range a.truth {
			if holds != (cond.want == 1) {
				t.allowed[v][value*len(t.all)+i/64] &^= 1 << (i % 64)
			}
		}
	}
	for _, u := range c.Updates {
		c.reads = append(c.reads, u.Prob.Variables()...)
		for _, a := range u.Assignments {
			c.reads = append(c.reads, a.Value.Variables()...)
		}
	}
	slices.Sort(c.reads)
	c.reads = slices.Compact(c.reads)
	for _, v := range c.reads {
		f := t.fields[v]
		if len(c.masks) == 0 || c.masks[len(c.masks)-1].word != f.word {
			c.masks = append(c.masks, wordMask{word: f.word})
		}
		c.masks[len(c.masks)-1].bits |= f.bits()
	}
}
