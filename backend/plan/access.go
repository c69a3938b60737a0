package plan

import (
	"slices"

	"surety/backend/artefact"
)

// accessTree holds a shortest word to each reachable state.
type accessTree struct {
	machine *artefact.Mealy
	// reached lists the states breadth first.
	reached []int
	// A state is entered from parent by input; the root has the parent -1.
	parent, input map[int]int
}

func newAccessTree(m *artefact.Mealy) *accessTree {
	t := &accessTree{machine: m, reached: []int{m.Initial}, parent: map[int]int{m.Initial: -1}, input: map[int]int{}}
	for i := 0; i < len(t.reached); i++ {
		for input, next := range m.Next[t.reached[i]] {
			if _, known := t.parent[next]; !known {
				t.parent[next], t.input[next] = t.reached[i], input
				t.reached = append(t.reached, next)
			}
		}
	}
	return t
}

func (t *accessTree) wordTo(state int) []int {
	var word []int
	for ; t.parent[state] >= 0; state = t.parent[state] {
		word = append(word, t.input[state])
	}
	slices.Reverse(word)
	return word
}

// holds reports whether the word is the tree's word to some state.
func (t *accessTree) holds(word []int) bool {
	state := t.machine.Initial
	for _, input := range word {
		next := t.machine.Next[state][input]
		if t.parent[next] != state || t.input[next] != input {
			return false
		}
		state = next
	}
	return true
}
