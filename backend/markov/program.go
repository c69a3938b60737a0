package markov

import (
	"slices"

	"surety/backend/prism"
)

// These bound the table of one variable, so that it stays in the cache and is quick to fill.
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
	// tabled has the slot of each bit in a set, and all is the full set.
	tabled  []uint32
	all     []uint64
	tables  []table
	indices []index
}

// index takes the place of a table for a variable with many values. It has the
// slots whose guards ask for one value, as generated models do for each state.
type index struct {
	field
	slots map[int32][]uint32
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

// splitter splits a guard into conditions that must all hold.
type splitter struct {
	conditions []condition
	// seen keeps formulas that a long guard uses many times from multiplying.
	seen map[condition]bool
}

func (s *splitter) split(t *prism.Term, want float64) {
	const long = 64 // a shorter guard is not worth a map
	if len(s.conditions) > long {
		if s.seen == nil {
			s.seen = map[condition]bool{}
		}
		if s.seen[condition{t, want}] {
			return
		}
		s.seen[condition{t, want}] = true
	}
	switch {
	case t.Op == prism.OpNot:
		s.split(t.Args[0], 1-want)
	case t.Op == prism.OpAnd && want == 1, t.Op == prism.OpOr && want == 0:
		s.split(t.Args[0], want)
		s.split(t.Args[1], want)
	case t.Op != prism.OpConst || t.Num != want:
		s.conditions = append(s.conditions, condition{t, want})
	}
}

func compile(source *prism.Model) *program {
	p := &program{layout: newLayout(source.Variables), source: source}
	for m, move := range source.Moves {
		for part, commands := range move.Parts {
			for _, i := range commands {
				var guard splitter
				guard.split(source.Commands[i].Guard, 1)
				c := &command{Command: &source.Commands[i], index: i, rest: guard.conditions}
				p.slots = append(p.slots, slot{c, int32(m), int32(part), int32(len(move.Parts) - 1)})
			}
		}
	}
	p.makeIndices()
	p.all = make([]uint64, (len(p.tabled)+63)/64)
	for i := range p.tabled {
		p.all[i/64] |= 1 << (i % 64)
	}
	t := tabulator{program: p, allowed: make([][]uint64, len(p.fields)), values: make([]int32, len(p.fields)), known: map[*prism.Term]*analysis{}}
	for bit, slot := range p.tabled {
		t.tabulate(bit, p.slots[slot].command)
	}
	for v, allowed := range t.allowed {
		if allowed != nil {
			p.tables = append(p.tables, table{p.fields[v], allowed})
		}
	}
	for _, slot := range p.slots {
		t.findReads(slot.command)
	}
	return p
}

// tableSize returns the number of values of a variable, or 0 if it is to have no table.
func (p *program) tableSize(variable int) int {
	v := &p.source.Variables[variable]
	count := int64(v.Max) - int64(v.Min) + 1
	if count > maxTableValues || count*int64(len(p.slots)/64) > maxTableWords {
		return 0
	}
	return int(count)
}

// makeIndices puts each slot into an index if it can, or else into tabled.
func (p *program) makeIndices() {
	byVariable := make([]map[int32][]uint32, len(p.fields))
slots:
	for i, slot := range p.slots {
		for _, cond := range slot.command.rest {
			if v, value, ok := cond.equation(); ok && p.tableSize(v) == 0 {
				if byVariable[v] == nil {
					byVariable[v] = map[int32][]uint32{}
					p.indices = append(p.indices, index{p.fields[v], byVariable[v]})
				}
				byVariable[v][value] = append(byVariable[v][value], uint32(i))
				continue slots
			}
		}
		p.tabled = append(p.tabled, uint32(i))
	}
}

// equation reports whether the condition is variable=value.
func (c condition) equation() (variable int, value int32, ok bool) {
	if c.term.Op != prism.OpEq || c.want != 1 {
		return 0, 0, false
	}
	x, y := c.term.Args[0], c.term.Args[1]
	if y.Op == prism.OpVar {
		x, y = y, x
	}
	if x.Op != prism.OpVar || y.Op != prism.OpConst || y.Type != prism.Int {
		return 0, 0, false
	}
	return x.Var, int32(y.Num), true
}

// tabulator fills the tables of a program.
type tabulator struct {
	*program
	allowed [][]uint64
	values  []int32
	// known spares analysing a formula once for each guard that uses it.
	known map[*prism.Term]*analysis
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
	low, count := t.source.Variables[v].Min, t.tableSize(v)
	if count == 0 {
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

// tabulate moves the conditions of a command that it can into the tables.
func (t *tabulator) tabulate(bit int, c *command) {
	all := c.rest
	c.rest = c.rest[:0]
	for _, cond := range all {
		a := t.analyse(cond.term)
		if a.truth == nil {
			c.rest = append(c.rest, cond)
			continue
		}
		v := a.variables[0]
		if t.allowed[v] == nil {
			t.allowed[v] = slices.Repeat(t.all, len(a.truth))
		}
		for value, holds := range a.truth {
			if holds != (cond.want == 1) {
				t.allowed[v][value*len(t.all)+bit/64] &^= 1 << (bit % 64)
			}
		}
	}
}

func (t *tabulator) findReads(c *command) {
	for _, cond := range c.rest {
		c.reads = append(c.reads, t.analyse(cond.term).variables...)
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
