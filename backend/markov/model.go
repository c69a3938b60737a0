// Package markov builds the reachable states of a PRISM-language model as a
// sparse Markov chain or decision process, and derives smaller ones from it.
package markov

import (
	"math"
	"slices"
	"strings"
	"sync"

	"surety/backend/prism"
)

// NoChoice stands in ParentChoice for the self-loop of a new deadlock.
const NoChoice = math.MaxUint32

// Model is a state space. States are numbered breadth first, the initial ones
// first. It must not be changed, and is safe for concurrent use.
type Model struct {
	Sparse
	Source *prism.Model
	// Chain says that every state has one choice, by the model's type or by Uniform.
	Chain bool
	// Initial and Deadlocks are ascending. A deadlock has one choice, a self-loop.
	Initial, Deadlocks []uint32

	// Parent is the model that Restrict or Uniform was called on. Restrict also
	// says which of its states and choices these are; Uniform keeps the states.
	Parent                    *Model
	ParentState, ParentChoice []uint32

	valuations *valuations
	// row leads from a state to its valuation. If it is nil, they are numbered alike.
	row []uint32
	// origin leads from a choice into origins, in the model that was built.
	origin  []uint32
	origins []origin
	// unmerged is the model whose choices this one merges, or nil.
	unmerged *Model

	rewards []cachedRewards

	pathsOnce sync.Once
	// reachedFrom gives for each state the one that the search found it from.
	reachedFrom []uint32
}

// origin is what formed a choice.
type origin struct {
	action   int
	commands []int
}

// deadlockOrigin is the index of the origin of a deadlock's self-loop.
const deadlockOrigin = 0

// key returns the packed values of a state.
func (m *Model) key(state int) []uint64 {
	if m.row != nil {
		state = int(m.row[state])
	}
	return m.valuations.key(state)
}

// Values returns the values of Source.Variables in a state. It reuses into, which may be nil.
func (m *Model) Values(state int, into []int32) []int32 {
	into, key := into[:0], m.key(state)
	for _, f := range m.valuations.fields {
		into = append(into, f.value(key))
	}
	return into
}

// Value returns the value in a state of one variable, by its index.
func (m *Model) Value(state, variable int) int32 {
	return m.valuations.fields[variable].value(m.key(state))
}

// FormatState writes the values of a state, as in "x=1, mode=stopped".
func (m *Model) FormatState(state int) string { return m.Source.FormatState(m.Values(state, nil)) }

func (m *Model) isDeadlock(state int) bool {
	c := m.ChoiceStart[state]
	if m.Target[m.EntryStart[c]] != uint32(state) {
		return false
	}
	_, found := slices.BinarySearch(m.Deadlocks, uint32(state))
	return found
}

// formed yields the choices of the built model that a choice stands for:
// one, several if it merges them, or none for the self-loop of a new deadlock.
func (m *Model) formed(choice uint32, yield func(built *Model, choice uint32)) {
	switch {
	case m.unmerged != nil:
		for c := m.unmerged.ChoiceStart[choice]; c < m.unmerged.ChoiceStart[choice+1]; c++ {
			m.unmerged.formed(c, yield)
		}
	case m.ParentChoice == nil:
		yield(m, choice)
	case m.ParentChoice[choice] != NoChoice:
		m.Parent.formed(m.ParentChoice[choice], yield)
	}
}

// Action names the action of a choice: "" if it has none, and the different
// names joined by "|" if it merges several choices.
func (m *Model) Action(choice int) string {
	names := make([]string, 0, 4)
	m.formed(uint32(choice), func(built *Model, c uint32) {
		if name := built.ownAction(c); name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	})
	return strings.Join(names, "|")
}

func (m *Model) ownAction(choice uint32) string {
	return m.Source.Actions[m.origins[m.origin[choice]].action]
}

// ActionTo is like Action, but of merged choices names only the first that leads to target.
func (m *Model) ActionTo(choice, target int) string {
	if m.row != nil {
		target = int(m.row[target])
	}
	name, found := "", false
	m.formed(uint32(choice), func(built *Model, c uint32) {
		if !found && built.leadsTo(c, uint32(target)) {
			name, found = built.ownAction(c), true
		}
	})
	return name
}

func (m *Model) leadsTo(choice, target uint32) bool {
	return slices.Contains(m.Target[m.EntryStart[choice]:m.EntryStart[choice+1]], target)
}

// Commands returns the indices in Source.Commands of the commands that formed
// a choice, if the model was built with RecordCommands. They must not be changed.
func (m *Model) Commands(choice int) (commands []int) {
	m.formed(uint32(choice), func(built *Model, c uint32) {
		if own := built.origins[built.origin[c]].commands; commands == nil {
			commands = own
		} else {
			commands = slices.Compact(slices.Sorted(slices.Values(slices.Concat(commands, own))))
		}
	})
	return commands
}
