package plan

import (
	"cmp"
	"strconv"

	"surety/backend/artefact"
	"surety/backend/sfsm"
)

// Follow answers an input with the index of a transition of AsGraph, or with
// sfsm.NoEdge if none admits it.
func (m *Machine) Follow(state int, input artefact.Symbol) (edge, next int) {
	if m.Symbolic != nil {
		edge, next, _ = m.Symbolic.Step(state, input.Values)
		return edge, next
	}
	index, known := m.inputByName[input.Name]
	if !known {
		return sfsm.NoEdge, state
	}
	return state*len(m.Mealy.Inputs) + index, m.Mealy.Next[state][index]
}

// EdgeIDs gives each transition an id of its own, also where a user's reference
// leaves one out or gives one twice. Graphs, reviews and reports all use these.
func EdgeIDs(transitions []artefact.Transition) []string {
	given, taken := map[string]bool{}, map[string]bool{}
	for _, transition := range transitions {
		given[transition.ID] = true
	}
	ids := make([]string, len(transitions))
	for i, transition := range transitions {
		id := cmp.Or(transition.ID, "e"+strconv.Itoa(i+1))
		for taken[id] || id != transition.ID && given[id] {
			id += "'"
		}
		ids[i], taken[id] = id, true
	}
	return ids
}
