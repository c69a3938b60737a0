package markov

import "slices"

// derived starts a model over the same source and valuations.
func (m *Model) derived() *Model {
	return &Model{Source: m.Source, Chain: m.Chain, Initial: m.Initial, Parent: m,
		valuations: m.valuations, rewards: make([]cachedRewards, len(m.rewards))}
}

// Restrict returns what is reachable by the choices that keep accepts. It asks
// only about choices of states that are reached, and not about the self-loops
// of deadlocks. A state that is left with no choice becomes a deadlock.
func (m *Model) Restrict(keep func(choice int) bool) *Model {
	r := m.derived()
	// The search comes first, so that the rows are allocated once, at their size.
	number := make([]uint32, m.NumStates()) // counted from 1
	r.ParentState = slices.Clone(m.Initial)
	for _, s := range m.Initial {
		number[s] = s + 1
	}
	r.ChoiceStart = []uint32{0}
	entries := 0
	for s := 0; s < len(r.ParentState); s++ {
		old := r.ParentState[s]
		before, stuck := len(r.ParentChoice), m.isDeadlock(int(old))
		for c := m.ChoiceStart[old]; c < m.ChoiceStart[old+1]; c++ {
			if !stuck && !keep(int(c)) {
				continue
			}
			r.ParentChoice = append(r.ParentChoice, c)
			for _, t := range m.Target[m.EntryStart[c]:m.EntryStart[c+1]] {
				if entries++; number[t] == 0 {
					r.ParentState = append(r.ParentState, t)
					number[t] = uint32(len(r.ParentState))
				}
			}
		}
		if len(r.ParentChoice) == before {
			r.ParentChoice, entries, stuck = append(r.ParentChoice, NoChoice), entries+1, true
		}
		if stuck {
			r.Deadlocks = append(r.Deadlocks, uint32(s))
		}
		r.ChoiceStart = append(r.ChoiceStart, uint32(len(r.ParentChoice)))
	}
	r.copyRows(number, entries)
	r.row = r.ParentState
	if m.row != nil {
		r.row = gather(m.row, r.ParentState)
	}
	return r
}

// copyRows fills in the entries of a restriction, whose states have the given numbers from 1.
func (m *Model) copyRows(number []uint32, entries int) {
	parent := m.Parent
	starts := make([]uint32, 1, len(m.ParentChoice)+1)
	targets, probs := make([]uint32, 0, entries), make([]float64, 0, entries)
	for s := range m.NumStates() {
		for _, c := range m.ParentChoice[m.ChoiceStart[s]:m.ChoiceStart[s+1]] {
			if c == NoChoice {
				targets, probs = append(targets, uint32(s)), append(probs, 1)
			} else {
				for e := parent.EntryStart[c]; e < parent.EntryStart[c+1]; e++ {
					targets, probs = append(targets, number[parent.Target[e]]-1), append(probs, parent.Prob[e])
				}
			}
			starts = append(starts, uint32(len(targets)))
		}
	}
	m.EntryStart, m.Target, m.Prob = starts, targets, probs
}

// gather picks items by their indices. NoChoice gives the zero value, and nil gives nil.
func gather[T any](items []T, indices []uint32) []T {
	if items == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for i, index := range indices {
		if index != NoChoice {
			picked[i] = items[index]
		}
	}
	return picked
}

// Uniform returns the Markov chain that takes each choice of a state with the
// same probability. Its states are those of m.
func (m *Model) Uniform() *Model {
	if m.Chain {
		return m
	}
	u := m.derived()
	u.Chain, u.Deadlocks, u.row, u.unmerged = true, m.Deadlocks, m.row, m
	if m.NumChoices() == m.NumStates() {
		u.Sparse = m.Sparse
		return u
	}
	u.ChoiceStart, u.EntryStart = firstStates(m.NumStates()+1), make([]uint32, m.NumStates()+1)
	targets, probs := make([]uint32, 0, len(m.Target)), make([]float64, 0, len(m.Target))
	var merger rowMerger
	for s := range m.NumStates() {
		first, last, start := m.ChoiceStart[s], m.ChoiceStart[s+1], len(targets)
		share := 1 / float64(last-first)
		for e := m.EntryStart[first]; e < m.EntryStart[last]; e++ {
			targets, probs = append(targets, m.Target[e]), append(probs, product(m.Prob[e], share))
		}
		if last-first > 1 {
			end := start + merger.merge(targets[start:], probs[start:])
			targets, probs = targets[:end], probs[:end]
		}
		u.EntryStart[s+1] = uint32(len(targets))
	}
	u.Target, u.Prob = targets, probs
	return u
}
