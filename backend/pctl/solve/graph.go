package solve

import "slices"

// reverseGraph lists for each state the choices that lead to it.
type reverseGraph struct {
	start, choice []uint32
	owner         []uint32 // by choice
}

func (r *reverseGraph) into(state uint32) []uint32 { return r.choice[r.start[state]:r.start[state+1]] }

func (m *Model) reverse() *reverseGraph {
	if m.reversed != nil {
		return m.reversed
	}
	n := m.NumStates()
	start := make([]uint32, n+2)
	for _, t := range m.Target {
		start[t+2]++
	}
	for s := range n {
		start[s+2] += start[s+1]
	}
	choice, owner := make([]uint32, len(m.Target)), make([]uint32, m.NumChoices())
	for s := range uint32(n) {
		for c := m.ChoiceStart[s]; c < m.ChoiceStart[s+1]; c++ {
			owner[c] = s
			for _, t := range m.targets(c) {
				choice[start[t+1]] = c
				start[t+1]++
			}
		}
	}
	m.reversed = &reverseGraph{start: start[:n+1], choice: choice, owner: owner}
	return m.reversed
}

// canReach is the states with a path to goal that runs through the given
// states and takes no banned choice. banned may be nil.
func (m *Model) canReach(through, goal, banned Set) Set {
	reverse, found := m.reverse(), slices.Clone(goal)
	// Most edges lead to a later state, so a sweep downwards reads memory in
	// order. Only states found behind the sweep wait on the stack.
	var stack []uint32
	for sweep := len(found) - 1; sweep >= 0; sweep-- {
		if !found[sweep] {
			continue
		}
		for stack = append(stack, uint32(sweep)); len(stack) > 0; {
			t := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, c := range reverse.into(t) {
				if s := reverse.owner[c]; !found[s] && through[s] && (banned == nil || !banned[c]) {
					if found[s] = true; int(s) > sweep {
						stack = append(stack, s)
					}
				}
			}
		}
	}
	return found
}

// region is a set of states with the choices that stay inside it. A state that
// loses its last choice drops out, unless it is anchored.
type region struct {
	model            *Model
	states, anchored Set
	banned           Set
	choicesLeft      []uint32
	dropped          []uint32 // states whose incoming choices are still to be banned
}

// newRegion finds the largest region within the states. banned and anchored may be nil.
func (m *Model) newRegion(states, anchored, banned Set) *region {
	r := &region{
		model: m, states: slices.Clone(states), anchored: anchored,
		banned: make(Set, m.NumChoices()), choicesLeft: make([]uint32, len(states)),
	}
	for s := range uint32(len(states)) {
		for c := m.ChoiceStart[s]; c < m.ChoiceStart[s+1]; c++ {
			if states[s] && (banned == nil || !banned[c]) && m.staysIn(c, states) {
				r.choicesLeft[s]++
			} else {
				r.banned[c] = true
			}
		}
		if states[s] && r.choicesLeft[s] == 0 {
			r.drop(s)
		}
	}
	r.settle()
	return r
}

func (r *region) drop(state uint32) {
	if r.states[state] && (r.anchored == nil || !r.anchored[state]) {
		r.states[state] = false
		r.dropped = append(r.dropped, state)
	}
}

func (r *region) ban(state, choice uint32) {
	r.banned[choice] = true
	if r.choicesLeft[state]--; r.choicesLeft[state] == 0 {
		r.drop(state)
	}
}

func (r *region) settle() {
	reverse := r.model.reverse()
	for len(r.dropped) > 0 {
		t := r.dropped[len(r.dropped)-1]
		r.dropped = r.dropped[:len(r.dropped)-1]
		for _, c := range reverse.into(t) {
			if !r.banned[c] {
				r.ban(reverse.owner[c], c)
			}
		}
	}
}

// positive is the states that reach goal through the given states with a
// probability above 0.
func (m *Model) positive(through, goal Set, direction Direction) Set {
	if direction == Max || m.isChain() {
		return m.canReach(through, goal, nil)
	}
	return m.newRegion(goal.Not(), through.Not(), nil).states.Not()
}

// certain is the states that reach goal with probability 1, given those that
// reach it with a positive probability.
func (m *Model) certain(positive, goal Set, direction Direction) Set {
	if direction == Min || m.isChain() {
		return m.canReach(goal.Not(), positive.Not(), nil).Not()
	}
	return m.canMakeCertain(positive, goal, nil)
}

// canMakeCertain is the states from which some choices that are not banned
// reach goal with probability 1, without leaving the given states, which
// include goal.
func (m *Model) canMakeCertain(within, goal, banned Set) Set {
	r := m.newRegion(within, goal, banned)
	for {
		for s, reaches := range m.canReach(r.states, goal, r.banned) {
			if !reaches {
				r.drop(uint32(s))
			}
		}
		if len(r.dropped) == 0 {
			return r.states
		}
		r.settle()
	}
}

// inevitable is the states whose every path reaches goal through the given states.
func (m *Model) inevitable(through, goal Set) Set {
	reverse, found := m.reverse(), slices.Clone(goal)
	settled := make([]uint32, len(goal))
	for stack := goal.Members(); len(stack) > 0; {
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, c := range reverse.into(t) {
			s := reverse.owner[c]
			settled[s]++
			if !found[s] && through[s] && settled[s] == m.EntryStart[m.ChoiceStart[s+1]]-m.EntryStart[m.ChoiceStart[s]] {
				found[s] = true
				stack = append(stack, s)
			}
		}
	}
	return found
}

// owners is the states that have one of the choices.
func (m *Model) owners(choices Set) Set {
	states := make(Set, m.NumStates())
	for s := range states {
		states[s] = slices.Contains(choices[m.ChoiceStart[s]:m.ChoiceStart[s+1]], true)
	}
	return states
}
