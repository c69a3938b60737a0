package solve

import "slices"

// block is the equations of one component on their own: x(s) is the best over
// the choices c of s of constant(c) + Σ prob·x(target). The probabilities of a
// choice and its leak, the probability of leaving the block, sum to 1. No
// choice leads back to its own state; it may name a target twice.
type block[T any] struct {
	choiceStart, entryStart, target []uint32
	prob, constant, leak            []T
}

func newBlock[T any](states, choices, entries int) *block[T] {
	return &block[T]{
		choiceStart: make([]uint32, 1, states+1), entryStart: make([]uint32, 1, choices+1),
		target: make([]uint32, 0, entries), prob: make([]T, 0, entries),
		constant: make([]T, 0, choices), leak: make([]T, 0, choices),
	}
}

func (b *block[T]) states() int { return len(b.choiceStart) - 1 }

// size is the cost of one sweep.
func (b *block[T]) size() int { return len(b.target) + len(b.constant) }

func (b *block[T]) addEntry(target uint32, probability T) {
	b.target, b.prob = append(b.target, target), append(b.prob, probability)
}

// endChoice makes a choice of the entries added since the last, scaled so that
// they sum to 1 with the leak. It drops a choice that only loops.
func (b *block[T]) endChoice(f field[T], constant, leak T) {
	entries, total := b.prob[b.entryStart[len(b.entryStart)-1]:], leak
	for _, p := range entries {
		total = f.add(total, p)
	}
	if !f.less(f.of(0), total) {
		return
	}
	for i, p := range entries {
		entries[i] = f.div(p, total)
	}
	b.constant, b.leak = append(b.constant, f.div(constant, total)), append(b.leak, f.div(leak, total))
	b.entryStart = append(b.entryStart, uint32(len(b.target)))
}

func (b *block[T]) endState() { b.choiceStart = append(b.choiceStart, uint32(len(b.constant))) }

// worth is the right-hand side of a choice.
func (b *block[T]) worth(f field[T], choice uint32, values []T) T {
	sum := b.constant[choice]
	for e := b.entryStart[choice]; e < b.entryStart[choice+1]; e++ {
		sum = f.add(sum, f.mul(b.prob[e], values[b.target[e]]))
	}
	return sum
}

// numbering maps the states of a component to those of its block, where an end
// component is one state.
type numbering struct {
	local   []uint32   // by state of the model; none outside the component
	groups  [][]uint32 // by state of the block
	resting []uint32   // the end components in which a run may stay
}

func (n *numbering) assign(q *Query, component []uint32) {
	if n.local == nil {
		n.local = slices.Repeat([]uint32{none}, q.model.NumStates())
	}
	n.groups, n.resting = slices.Grow(n.groups[:0], len(component)), n.resting[:0]
	ends := q.system.collapsed
	// States found last come first: they tend to be the nearest to the exits.
	for i, state := range slices.Backward(component) {
		if n.local[state] != none {
			continue
		}
		group := component[i : i+1]
		if ends != nil && ends.of != nil && ends.of[state] != none {
			group = ends.members[ends.of[state]]
			if q.system.average != nil {
				n.resting = append(n.resting, ends.of[state])
			}
		}
		for _, member := range group {
			n.local[member] = uint32(len(n.groups))
		}
		n.groups = append(n.groups, group)
	}
}

func (n *numbering) release(component []uint32) {
	for _, state := range component {
		n.local[state] = none
	}
}

// source gives the numbers of a query in some field.
type source[T any] struct {
	probability func(choice, entry uint32) T
	value       func(state uint32) T // of a state that is solved
	reward      func(amount float64) T
	gain        func(end uint32) T
}

// extract copies the component that is numbered into a block.
func extract[T any](f field[T], q *Query, n *numbering, from source[T]) *block[T] {
	m, choices, entries := q.model, len(n.resting), 0
	for _, group := range n.groups {
		for _, s := range group {
			choices += int(m.ChoiceStart[s+1] - m.ChoiceStart[s])
			entries += int(m.EntryStart[m.ChoiceStart[s+1]] - m.EntryStart[m.ChoiceStart[s]])
		}
	}
	b := newBlock[T](len(n.groups), choices, entries)
	for own, group := range n.groups {
		for _, s := range group {
			for c := m.ChoiceStart[s]; c < m.ChoiceStart[s+1]; c++ {
				if q.infinite == nil || !slices.ContainsFunc(m.targets(c), func(t uint32) bool { return q.infinite[t] }) {
					extractChoice(f, b, q, n.local, uint32(own), c, from)
				}
			}
		}
		if q.system.average != nil {
			if end := q.system.collapsed.of[group[0]]; end != none {
				b.endChoice(f, from.gain(end), f.of(1))
			}
		}
		b.endState()
	}
	return b
}

func extractChoice[T any](f field[T], b *block[T], q *Query, local []uint32, own, choice uint32, from source[T]) {
	m, constant, leak := q.model, f.of(0), f.of(0)
	if q.system.reward != nil {
		constant = from.reward(q.system.reward[choice])
	}
	for e := m.EntryStart[choice]; e < m.EntryStart[choice+1]; e++ {
		switch t := m.Target[e]; local[t] {
		case own:
		case none:
			p := from.probability(choice, e)
			constant, leak = f.add(constant, f.mul(p, from.value(t))), f.add(leak, p)
		default:
			b.addEntry(local[t], from.probability(choice, e))
		}
	}
	b.endChoice(f, constant, leak)
}
