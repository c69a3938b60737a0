package audit

import (
	"context"
	"encoding/binary"
	"slices"
)

// maxTransitions is more than a tree of tests may have nodes.
const maxTransitions = maxTreeNodes

const errTableSize = limitError("the machine has more transitions than the audit can hold")

// table is a Mealy machine whose states are all reachable; state 0 is initial.
// For a reference, its inputs are the classes.
type table struct {
	states, inputs []string
	// next and output are indexed by state and input, through at.
	next, output []int32
}

func (t *table) at(state, input int32) int { return int(state)*len(t.inputs) + int(input) }

func (t *table) showWord(word []int32) string {
	names := make([]string, len(word))
	for i, input := range word {
		names[i] = t.inputs[input]
	}
	return showList(names)
}

// tabulate explores the model on the alphabet, breadth-first.
func tabulate(ctx context.Context, m *model, alphabet []*input) (*table, error) {
	t := &table{}
	for _, in := range alphabet {
		t.inputs = append(t.inputs, in.text)
	}
	reached, numbers, outputs := []int{m.initial}, map[int]int32{m.initial: 0}, map[string]int32{}
	for i := 0; i < len(reached); i++ {
		if len(t.next) > maxTransitions {
			return nil, errTableSize
		}
		t.states = append(t.states, m.states[reached[i]])
		for _, in := range alphabet {
			made, err := m.step(reached[i], in)
			if err != nil {
				return nil, err
			}
			if _, seen := numbers[made.next]; !seen {
				reached = append(reached, made.next)
			}
			t.next, t.output = append(t.next, number(numbers, made.next)), append(t.output, number(outputs, made.output))
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// number counts keys in the order in which they first come.
func number[K comparable](numbers map[K]int32, key K) int32 {
	n, seen := numbers[key]
	if !seen {
		n = int32(len(numbers))
		numbers[key] = n
	}
	return n
}

// minimal splits blocks of states by their outputs and their successors' blocks
// until nothing changes (Moore). A block is named after its first state.
func (t *table) minimal(ctx context.Context) (*table, error) {
	blocks := make([]int32, len(t.states))
	var key []byte
	for count := 1; ; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		numbers, refined := map[string]int32{}, make([]int32, len(blocks))
		for state := range int32(len(blocks)) {
			key = key[:0]
			for at := t.at(state, 0); at < t.at(state+1, 0); at++ {
				key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(t.output[at])), uint64(blocks[t.next[at]]))
			}
			refined[state] = number(numbers, string(key))
		}
		if blocks = refined; len(numbers) == count {
			break
		}
		count = len(numbers)
	}
	small := &table{inputs: t.inputs}
	for state := range int32(len(blocks)) {
		if int(blocks[state]) < len(small.states) {
			continue
		}
		small.states = append(small.states, t.states[state])
		for at := t.at(state, 0); at < t.at(state+1, 0); at++ {
			small.next, small.output = append(small.next, blocks[t.next[at]]), append(small.output, t.output[at])
		}
	}
	return small, nil
}

// difference finds a shortest word on which the two machines answer differently,
// or nil if they are equivalent.
func (t *table) difference(other *table) []int32 {
	type visit struct {
		ours, theirs, input int32
		before              int
	}
	visits, seen := []visit{{}}, map[[2]int32]bool{{}: true}
	for i := 0; i < len(visits); i++ {
		for input := range int32(len(t.inputs)) {
			a, b := t.at(visits[i].ours, input), other.at(visits[i].theirs, input)
			if t.output[a] != other.output[b] {
				word := []int32{input}
				for j := i; j > 0; j = visits[j].before {
					word = append(word, visits[j].input)
				}
				slices.Reverse(word)
				return word
			}
			if pair := [2]int32{t.next[a], other.next[b]}; !seen[pair] {
				seen[pair] = true
				visits = append(visits, visit{pair[0], pair[1], input, i})
			}
		}
	}
	return nil
}
