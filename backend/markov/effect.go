package markov

import (
	"math"

	"surety/backend/diag"
	"surety/backend/prism"
)

const (
	// sumTolerance is how far from 1 the probabilities of a command may add up.
	// It is PRISM's, which lets a third be written 0.333333.
	sumTolerance = 1e-5
	// roundingError is as far as arithmetic on doubles takes a sum from 1 or a
	// difference such as 1-p-q from 0.
	roundingError = 1e-14

	// The cache of effects starts small, for small models, and stops growing
	// where it would no longer fit the processor's cache.
	firstCacheBits, lastCacheBits = 8, 13
	maxCachedWords                = 1 << 15
)

// effect is what a command does in the states that agree on all it reads: a
// range of outcomes, which is empty if the command is not enabled.
type effect struct{ first, count uint32 }

// effects computes the effects of commands and remembers the recent ones.
type effects struct {
	*program
	// entries is a direct-mapped cache, and inputs has the masked key of each entry.
	entries []cacheEntry
	inputs  []uint64
	shift   uint8
	misses  int

	// An outcome has a probability, and for each word the bits to keep and those to set.
	probs   []float64
	changes []change

	values []int32
}

type cacheEntry struct {
	slot uint32 // counted from 1
	effect
}

type change struct{ keep, set uint64 }

func newEffects(p *program) effects {
	e := effects{program: p, values: make([]int32, len(p.fields))}
	e.resize(firstCacheBits)
	return e
}

func (e *effects) resize(bits uint8) {
	e.entries, e.inputs, e.shift = make([]cacheEntry, 1<<bits), make([]uint64, e.words<<bits), 64-bits
	e.probs, e.changes, e.misses = e.probs[:0], e.changes[:0], 0
}

// tidy grows or empties the cache, which voids all effects.
func (e *effects) tidy() {
	if bits := 64 - e.shift; e.misses > len(e.entries) && bits < lastCacheBits && len(e.inputs) < maxCachedWords {
		e.resize(bits + 1)
	} else if len(e.changes) > maxCachedWords {
		clear(e.entries)
		e.probs, e.changes = e.probs[:0], e.changes[:0]
	}
}

// of returns the effect of a slot's command. An error in the guard comes with
// no effect. One in the updates comes with an effect that must not be used,
// and counts only if the move is taken.
func (e *effects) of(slot uint32, key []uint64) (effect, error) {
	c := e.slots[slot].command
	hash := uint64(slot+1) * 0x9E3779B97F4A7C15
	for _, m := range c.masks {
		hash = mix(hash, key[m.word]&m.bits)
	}
	at := int(hash >> (e.shift & 63))
	entry, input := &e.entries[at], e.inputs[at*e.words:]
	hit := entry.slot == slot+1
	for i, m := range c.masks {
		hit = hit && input[i] == key[m.word]&m.bits
	}
	if hit {
		return entry.effect, nil
	}
	e.misses++
	result, err := e.compute(c, key)
	if err == nil {
		*entry = cacheEntry{slot + 1, result}
		for i, m := range c.masks {
			input[i] = key[m.word] & m.bits
		}
	}
	return result, err
}

func (e *effects) compute(c *command, key []uint64) (effect, error) {
	e.unpack(key, c.reads, e.values)
	for _, cond := range c.rest {
		if x, err := cond.term.Eval(e.values, 0); err != nil || x != cond.want {
			return effect{}, c.blame(err)
		}
	}
	first := len(e.probs)
	if err := e.outcomes(c); err != nil {
		e.probs, e.changes = e.probs[:first], e.changes[:first*e.words]
		return effect{count: 1}, c.blame(err)
	}
	return effect{uint32(first), uint32(len(e.probs) - first)}, nil
}

func (e *effects) outcomes(c *command) error {
	first, all := len(e.probs), total{}
	for _, u := range c.Updates {
		p, err := u.Prob.Eval(e.values, 0)
		switch {
		case err != nil:
			return err
		case math.IsNaN(p) || math.IsInf(p, 0) || p < -roundingError:
			return diag.Errorf(c.Span, "a probability is %s", prism.Value{Type: prism.Double, Num: p}).
				WithHint("a probability lies between 0 and 1: mend it, or narrow the guard")
		case p <= 0:
			continue
		}
		if err := e.addChanges(u.Assignments); err != nil {
			return err
		}
		e.probs = append(e.probs, min(p, 1))
		all.add(p)
	}
	sum := all.value()
	if math.Abs(sum-1) > sumTolerance {
		return diag.Errorf(c.Span, "the probabilities sum to %.10g, not to 1", sum).
			WithHint("mend them, or add the rest as an outcome that changes nothing: + p:true")
	}
	// The checker's bounds hold only for true distributions.
	if math.Abs(sum-1) > roundingError {
		for i := first; i < len(e.probs); i++ {
			e.probs[i] = min(e.probs[i]/sum, 1)
		}
	}
	return nil
}

func (e *effects) addChanges(assignments []prism.Assignment) error {
	first := len(e.changes)
	for range e.words {
		e.changes = append(e.changes, change{keep: math.MaxUint64})
	}
	for i := range assignments {
		a := &assignments[i]
		x, err := a.Value.Eval(e.values, 0)
		if err != nil {
			return err
		}
		v, f := &e.source.Variables[a.Variable], e.fields[a.Variable]
		if x < float64(v.Min) || x > float64(v.Max) {
			return diag.Errorf(a.Span, "the update sets '%s' to %d, outside its range %d..%d", v.Name, int(x), v.Min, v.Max).
				WithHint("narrow the guard, limit the value with min or max, or widen the range")
		}
		word := &e.changes[first+int(f.word)]
		word.keep &^= f.bits()
		word.set |= f.pack(int32(x))
	}
	return nil
}

// blame names the command in an error, if there is one.
func (c *command) blame(err error) error {
	if err == nil {
		return nil
	}
	return withNotes(err, "in the command ["+c.Action+"] of the module '"+c.Module+"' at "+c.Span.String())
}

func withNotes(err error, notes ...string) error {
	if list := diag.From(err); len(list) == 1 {
		return list[0].WithNotes(notes...)
	}
	return err
}
