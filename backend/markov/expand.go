package markov

import (
	"math"
	"math/bits"
	"slices"

	"surety/backend/diag"
)

const (
	// maxSuccessorWords bounds the packed successors of one state. Modules that
	// synchronise multiply their outcomes, so a short model can ask for 2^100.
	maxSuccessorWords = 1 << 22
	// batchWords ends a batch early where states have very many successors.
	batchWords = 1 << 18
)

// expander finds the choices of a batch of states. It does not number the
// successors, so several can work at once.
type expander struct {
	effects
	recordCommands bool
	chooser        Chooser

	// from and to are the states of the batch that are still to be expanded,
	// and states are the keys of at least those.
	from, to int
	states   valuations
	done     chan struct{}

	batch

	candidates []uint32
	enabled    []enabledCommand
	// partEnd says where each part of a move ends in enabled, and picked which one is taken.
	partEnd, picked []int
	// firstWord is where the successors of the current state begin.
	firstWord int
}

// batch is what an expander has found.
type batch struct {
	// choiceEnd has, for each state, the number of choices so far; entryEnd
	// has the number of successors so far for each choice.
	choiceEnd, entryEnd []uint32
	// move has for each choice its move counted from 1, or 0 for a deadlock.
	move []uint32
	// commands has for each choice one command for each part, if they are recorded.
	commands []int

	keys   []uint64
	hashes []uint32
	prob   []float64

	// err is the error of the state from.
	err error
}

type enabledCommand struct {
	slot uint32
	effect
}

func newExpander(p *program, recordCommands bool) *expander {
	return &expander{effects: newEffects(p), recordCommands: recordCommands, done: make(chan struct{}, 1)}
}

// run starts a new batch and expands states until it is full.
func (x *expander) run() {
	x.batch = batch{x.choiceEnd[:0], x.entryEnd[:0], x.move[:0], x.commands[:0], x.keys[:0], x.hashes[:0], x.prob[:0], nil}
	for ; x.from < x.to && len(x.keys) < batchWords; x.from++ {
		if x.err = x.expand(x.states.key(x.from)); x.err != nil {
			return
		}
	}
	for i := 0; i < len(x.keys); i += x.words {
		x.hashes = append(x.hashes, hashKey(x.keys[i:i+x.words]))
	}
}

func (x *expander) expand(key []uint64) error {
	x.tidy()
	x.firstWord = len(x.keys)
	rest := x.lookUp(key)
	for len(rest) > 0 {
		// A move can be enabled only if each module that takes part has a command that the tables allow.
		first := &x.slots[rest[0]]
		n, parts, part := 1, int32(1), first.part
		for ; n < len(rest) && x.slots[rest[n]].move == first.move; n++ {
			if next := x.slots[rest[n]].part; next != part {
				parts, part = parts+1, next
			}
		}
		if parts > first.lastPart {
			if err := x.take(rest[:n], key); err != nil {
				return err
			}
		}
		rest = rest[n:]
	}
	if x.chooser != nil {
		if err := x.addExtendedChoices(key); err != nil {
			return err
		}
	}
	if len(x.keys) == x.firstWord {
		x.keys, x.prob = append(x.keys, key...), append(x.prob, 1)
		x.entryEnd, x.move = append(x.entryEnd, uint32(len(x.prob))), append(x.move, 0)
	}
	x.choiceEnd = append(x.choiceEnd, uint32(len(x.move)))
	return nil
}

// lookUp returns the slots that the tables and indices allow in a state.
func (x *expander) lookUp(key []uint64) []uint32 {
	found, width, tables := x.candidates[:0], len(x.all), x.tables
	for w, set := range x.all {
		for i := 0; i < len(tables) && set != 0; i++ {
			t := &tables[i]
			set &= t.allowed[int(t.raw(key))*width+w]
		}
		for ; set != 0; set &= set - 1 {
			found = append(found, x.tabled[w*64+bits.TrailingZeros64(set)])
		}
	}
	if x.indices != nil {
		for _, index := range x.indices {
			found = append(found, index.slots[index.value(key)]...)
		}
		slices.Sort(found)
	}
	x.candidates = found
	return found
}

// take adds a choice for each way to pick one enabled command from each part of a move.
func (x *expander) take(candidates []uint32, key []uint64) error {
	var updateErr error
	x.enabled, x.partEnd, x.picked = x.enabled[:0], x.partEnd[:0], x.picked[:0]
	partStart := 0
	for i, slot := range candidates {
		effect, err := x.of(slot, key)
		if effect.count > 0 {
			x.enabled = append(x.enabled, enabledCommand{slot, effect})
			if updateErr == nil {
				updateErr = err
			}
		} else if err != nil {
			return err
		}
		if i+1 == len(candidates) || x.slots[candidates[i+1]].part != x.slots[slot].part {
			if len(x.enabled) == partStart {
				return nil
			}
			x.picked, x.partEnd = append(x.picked, partStart), append(x.partEnd, len(x.enabled))
			partStart = len(x.enabled)
		}
	}
	if updateErr != nil {
		return updateErr
	}
	for more := true; more; more = x.pickNext() {
		if !x.addChoice(key) {
			c := x.slots[candidates[0]].command
			return c.blame(diag.Errorf(c.Span, "one state has more than %d successors", maxSuccessorWords/x.words).
				WithHint("let fewer modules choose or draw in the same step"))
		}
	}
	return nil
}

// pickNext counts through the combinations of enabled commands.
func (x *expander) pickNext() bool {
	for part := len(x.picked) - 1; part >= 0; part-- {
		if x.picked[part]++; x.picked[part] < x.partEnd[part] {
			return true
		}
		x.picked[part] = 0
		if part > 0 {
			x.picked[part] = x.partEnd[part-1]
		}
	}
	return false
}

// addChoice multiplies out the outcomes of the picked commands, and reports whether they fit.
func (x *expander) addChoice(key []uint64) bool {
	words, first := x.words, len(x.prob)
	keys, prob := append(x.keys, key...), append(x.prob, 1)
	for _, pick := range x.picked {
		c, end := x.enabled[pick], len(prob)
		if len(keys)-x.firstWord+(end-first)*words*int(c.count-1) > maxSuccessorWords {
			return false
		}
		// Later outcomes copy the successors so far; the first then changes them in place.
		for o := int(c.first) + 1; o < int(c.first+c.count); o++ {
			changes := x.changes[o*words : (o+1)*words]
			for i := first; i < end; i++ {
				prob = append(prob, product(prob[i], x.probs[o]))
				for w, change := range changes {
					keys = append(keys, keys[i*words+w]&change.keep|change.set)
				}
			}
		}
		changes := x.changes[int(c.first)*words : int(c.first+1)*words]
		for i := first; i < end; i++ {
			prob[i] = product(prob[i], x.probs[c.first])
			for w, change := range changes {
				keys[i*words+w] = keys[i*words+w]&change.keep | change.set
			}
		}
		if x.recordCommands {
			x.commands = append(x.commands, x.slots[c.slot].command.index)
		}
	}
	x.keys, x.prob = keys, prob
	x.entryEnd = append(x.entryEnd, uint32(len(prob)))
	x.move = append(x.move, uint32(x.slots[x.enabled[0].slot].move)+1)
	return true
}

// product multiplies probabilities, and keeps what is possible from underflowing to 0.
func product(p, q float64) float64 {
	if pq := p * q; pq > 0 {
		return pq
	}
	return math.SmallestNonzeroFloat64
}
