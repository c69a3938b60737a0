package solve

import "slices"

// maxLayerEntries bounds the memory of layers, to 16 MB.
const maxLayerEntries = 1 << 22

// From says that only the values of the start states will be read; the others
// may then be wrong. A step-bounded query then computes, in each step, only the
// states that a run can be in at that time. The states must be the same for
// every query of one model.
func (q *Query) From(start []uint32) *Query {
	m := q.model
	if q.system != nil || len(q.phases) != 1 || int64(q.phases[0].steps)*int64(m.NumStates()) > maxLayerEntries {
		return q
	}
	if m.layers == nil {
		m.layers = [][]uint32{start}
	}
	steps := q.phases[0].steps
	for len(m.layers) < steps {
		m.layers = append(m.layers, m.successors(m.layers[len(m.layers)-1], uint32(len(m.layers))))
	}
	narrowed := *q
	narrowed.layers = m.layers[:steps]
	return &narrowed
}

// successors lists the targets of the states, each once. They make the layer with that number.
func (m *Model) successors(states []uint32, number uint32) []uint32 {
	if m.lastLayer == nil {
		m.lastLayer = make([]uint32, m.NumStates())
	}
	found := m.scratch[:0]
	for _, s := range states {
		for _, t := range m.Target[m.EntryStart[m.ChoiceStart[s]]:m.EntryStart[m.ChoiceStart[s+1]]] {
			if m.lastLayer[t] != number {
				m.lastLayer[t], found = number, append(found, t)
			}
		}
	}
	m.scratch = found
	return slices.Clone(found)
}

// within keeps the states of a layer that are in the set.
func (a Set) within(layer, into []uint32) []uint32 {
	for _, s := range layer {
		if a[s] {
			into = append(into, s)
		}
	}
	return into
}
