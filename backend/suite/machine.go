package suite

import "surety/backend/artefact"

// word is a sequence of input indices.
type word = []int

// machine is a Mealy machine in one flat table, for the inner loops.
type machine struct {
	states, inputs int
	table          []move
}

type move struct{ next, output int32 }

func newMachine(m *artefact.Mealy) *machine {
	flat := &machine{states: len(m.Next), inputs: len(m.Inputs)}
	flat.table = make([]move, 0, flat.states*flat.inputs)
	for state, row := range m.Next {
		for input, next := range row {
			flat.table = append(flat.table, move{int32(next), int32(m.Output[state][input])})
		}
	}
	return flat
}

func (m *machine) step(state int32, input int) move {
	return m.table[int(state)*m.inputs+input]
}

// separatingLength is the length of the shortest prefix of w on which the two
// states answer differently, or 0 if there is none.
func (m *machine) separatingLength(s, t int32, w word) int {
	for i, input := range w {
		a, b := m.step(s, input), m.step(t, input)
		if a.output != b.output {
			return i + 1
		}
		if s, t = a.next, b.next; s == t {
			break
		}
	}
	return 0
}

// specification is a minimal machine, numbered breadth-first, with its state
// cover: for each state the least word by length and then by input.
type specification struct {
	*machine
	// depth is the length of a state's word, and entry the index in the table
	// of that word's last transition.
	depth, entry []int
}

func newSpecification(minimal *artefact.Mealy) *specification {
	m := newMachine(minimal)
	spec := &specification{machine: m, depth: []int{0}, entry: []int{-1}}
	for i, move := range m.table {
		if int(move.next) == len(spec.depth) {
			spec.depth = append(spec.depth, spec.depth[i/m.inputs]+1)
			spec.entry = append(spec.entry, i)
		}
	}
	return spec
}

// inCover reports whether the transition is part of the state cover.
func (s *specification) inCover(state int32, input int) bool {
	return s.entry[s.step(state, input).next] == int(state)*s.inputs+input
}
