package markov

import (
	"fmt"
	"slices"
	"strings"
)

// maxStepsShown bounds the path in an error. Its start and its end are kept.
const maxStepsShown = 40

// Step is a state on a path, and how the path leaves it.
type Step struct {
	State int `json:"state"`
	// Choice is -1 in the last step.
	Choice int    `json:"choice"`
	Action string `json:"action"`
}

// PathTo returns a shortest path from an initial state to a state.
func (m *Model) PathTo(state int) []Step {
	m.pathsOnce.Do(m.findPaths)
	path := []Step{{State: state, Choice: -1}}
	for state >= len(m.Initial) {
		from := int(m.reachedFrom[state])
		choice := m.ChoiceStart[from]
		for !m.leadsTo(choice, uint32(state)) {
			choice++
		}
		path = append(path, Step{from, int(choice), m.ActionTo(int(choice), state)})
		state = from
	}
	slices.Reverse(path)
	return path
}

// findPaths replays the breadth-first search, which met the states in the order of their numbers.
func (m *Model) findPaths() {
	m.reachedFrom = make([]uint32, len(m.Initial), max(m.NumStates(), len(m.Initial)))
	for s := range m.NumStates() {
		for _, t := range m.Target[m.EntryStart[m.ChoiceStart[s]]:m.EntryStart[m.ChoiceStart[s+1]]] {
			if int(t) == len(m.reachedFrom) {
				m.reachedFrom = append(m.reachedFrom, uint32(s))
			}
		}
	}
}

// FormatPath writes a line for each state of a path: the first in full, the
// others as the action that led there and the variables that it changed.
func (m *Model) FormatPath(path []Step) []string {
	lines := make([]string, len(path))
	for i := range path {
		lines[i] = m.formatStep(path, i)
	}
	return lines
}

func (m *Model) formatStep(path []Step, i int) string {
	if i == 0 {
		return m.FormatState(path[0].State)
	}
	var changes []string
	for v, variable := range m.Source.Variables {
		if value := m.Value(path[i].State, v); value != m.Value(path[i-1].State, v) {
			changes = append(changes, variable.Name+"="+m.Source.FormatValue(v, value))
		}
	}
	if changes == nil {
		changes = []string{"(no change)"}
	}
	return "[" + path[i-1].Action + "] " + strings.Join(changes, ", ")
}

// explain adds to an error the state where it arose and a path to it.
func (m *Model) explain(err error, state int) error {
	path := m.PathTo(state)
	if len(path) == 1 {
		return withNotes(err, "in the initial state "+m.FormatState(state))
	}
	notes := []string{"in the state " + m.FormatState(state), "which is reached by this path:"}
	for i := 0; i < len(path); i++ {
		if skipped := len(path) - maxStepsShown; i == maxStepsShown/2 && skipped > 1 {
			notes = append(notes, fmt.Sprintf("  ... %d more steps ...", skipped))
			i += skipped
		}
		notes = append(notes, "  "+m.formatStep(path, i))
	}
	return withNotes(err, notes...)
}
