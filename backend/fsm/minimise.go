package fsm

import (
	"slices"

	"surety/backend/artefact"
)

// Minimise returns the smallest machine that behaves as m does. Its states are
// in breadth-first order and keep the name of the first state of m that they
// stand for. Inputs and outputs keep their indices.
func Minimise(m *artefact.Mealy) *artefact.Mealy {
	blocks := Equivalence(m)
	number := slices.Repeat([]int{-1}, len(m.States))
	var kept []int
	for _, state := range reachable(m) {
		if number[blocks[state]] < 0 {
			number[blocks[state]] = len(kept)
			kept = append(kept, state)
		}
	}
	minimal := &artefact.Mealy{Inputs: slices.Clone(m.Inputs), Outputs: slices.Clone(m.Outputs)}
	for _, state := range kept {
		next := make([]int, len(m.Inputs))
		for input, target := range m.Next[state] {
			next[input] = number[blocks[target]]
		}
		minimal.States = append(minimal.States, m.States[state])
		minimal.Next = append(minimal.Next, next)
		minimal.Output = append(minimal.Output, slices.Clone(m.Output[state]))
	}
	return minimal
}

// reachable lists the states breadth-first, with inputs in order.
func reachable(m *artefact.Mealy) []int {
	seen := make([]bool, len(m.States))
	seen[m.Initial] = true
	order := []int{m.Initial}
	for i := 0; i < len(order); i++ {
		for _, next := range m.Next[order[i]] {
			if !seen[next] {
				seen[next] = true
				order = append(order, next)
			}
		}
	}
	return order
}

// Equivalence gives each state a number below the count of states, the same for
// those that behave alike. It is Hopcroft's algorithm: O(inputs · n log n).
func Equivalence(m *artefact.Mealy) []int {
	p := partitionByOutputs(m)
	n, inputs := len(m.States), len(m.Inputs)
	// The sources of (target, input) are a list threaded through these two.
	firstSource := slices.Repeat([]int32{-1}, n*inputs)
	nextSource := make([]int32, n*inputs)
	for source, row := range m.Next {
		for input, target := range row {
			nextSource[source*inputs+input] = firstSource[target*inputs+input]
			firstSource[target*inputs+input] = int32(source)
		}
	}
	// A split gives the new number to the smaller part, so each block need
	// serve as a splitter only once.
	var splitter []int
	for i := 0; i < len(p.blocks); i++ {
		splitter = append(splitter[:0], p.states[p.blocks[i].start:p.blocks[i].end]...)
		for input := range inputs {
			for _, target := range splitter {
				for source := firstSource[target*inputs+input]; source >= 0; source = nextSource[int(source)*inputs+input] {
					p.mark(int(source))
				}
			}
			p.splitMarked()
		}
	}
	return p.blockOf
}

// partition keeps each block as a range of states, the marked ones first.
type partition struct {
	states, position, blockOf []int
	blocks                    []block
	touched                   []int
}

type block struct{ start, end, marked int }

func partitionByOutputs(m *artefact.Mealy) *partition {
	n := len(m.States)
	p := &partition{states: make([]int, n), position: make([]int, n), blockOf: make([]int, n)}
	for state := range n {
		p.states[state] = state
	}
	compare := func(a, b int) int { return slices.Compare(m.Output[a], m.Output[b]) }
	slices.SortFunc(p.states, compare)
	for i, state := range p.states {
		if i == 0 || compare(p.states[i-1], state) != 0 {
			p.blocks = append(p.blocks, block{start: i})
		}
		last := len(p.blocks) - 1
		p.position[state], p.blockOf[state], p.blocks[last].end = i, last, i+1
	}
	return p
}

func (p *partition) mark(state int) {
	b := &p.blocks[p.blockOf[state]]
	if b.marked == 0 {
		p.touched = append(p.touched, p.blockOf[state])
	}
	from, to := p.position[state], b.start+b.marked
	other := p.states[to]
	p.states[from], p.states[to] = other, state
	p.position[other], p.position[state] = from, to
	b.marked++
}

func (p *partition) splitMarked() {
	for _, i := range p.touched {
		b := p.blocks[i]
		small, large := block{start: b.start, end: b.start + b.marked}, block{start: b.start + b.marked, end: b.end}
		if b.marked > large.end-large.start {
			small, large = large, small
		}
		p.blocks[i] = large
		if small.start < small.end {
			for _, state := range p.states[small.start:small.end] {
				p.blockOf[state] = len(p.blocks)
			}
			p.blocks = append(p.blocks, small)
		}
	}
	p.touched = p.touched[:0]
}
