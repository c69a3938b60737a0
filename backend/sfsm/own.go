package sfsm

import (
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/prism"
	"surety/backend/progress"
)

// maxOwnClasses bounds the classes of all states together. Each costs a step of a test.
const maxOwnClasses = 2_000_000

// ownClassKey tells distinct classes apart. States that have the same class share its entry.
type ownClassKey struct {
	members inputSet
	output  string
}

// findOwnClasses gives each state its edges' guards, the branches of their
// updates, the rest of the inputs, and the inputs outside the ranges.
func (m *Machine) findOwnClasses() error {
	m.own = make([][]int, len(m.leaving))
	known, count := map[ownClassKey]int{}, 0
	for state, leaving := range m.leaving {
		m.space.heed()
		progress.Report(m.space.Context(), "Computing input classes", int64(state), int64(len(m.leaving)))
		add := func(key ownClassKey, words func() (guard, description string)) {
			if key.members == none {
				return
			}
			class, seen := known[key]
			if !seen {
				class = len(m.classes)
				known[key] = class
				m.addOwnClass(key, words)
			}
			m.classes[class].States = append(m.classes[class].States, m.Reference.States[state].ID)
			m.own[state] = append(m.own[state], class)
		}
		for _, index := range leaving {
			e, guard := m.edges[index], m.Reference.Transitions[index].Guard
			add(ownClassKey{members: e.guard}, func() (string, string) { return guard, m.Describe(index) })
			for _, u := range e.updates {
				for _, b := range u.branches {
					if members := m.space.And(e.guard, b.members); members != e.guard {
						add(ownClassKey{members, u.target.Name}, func() (string, string) { return m.wordBranch(guard, b, members) })
					}
				}
			}
		}
		add(ownClassKey{members: m.uncovered[state]}, func() (string, string) { return m.restGuard(state), anyOtherInput })
		if count += len(m.own[state]); count > maxOwnClasses {
			return diag.Errorf(m.where.of("states", state), "the states have more than %d input classes in all", maxOwnClasses).
				WithHint("split the supervisor into parts that answer different hazards")
		}
	}
	if m.addOutsideClass() {
		last := len(m.classes) - 1
		for state, risk := range m.Reference.States {
			m.own[state], m.classes[last].States = append(m.own[state], last), append(m.classes[last].States, risk.ID)
		}
	}
	return nil
}

func (m *Machine) addOwnClass(key ownClassKey, words func() (guard, description string)) {
	lowest := m.space.extreme(key.members, false)
	class := artefact.InputClass{
		ID: fmt.Sprintf("c%d", len(m.classes)+1), Output: key.output,
		Representative: m.space.valuation(lowest), Size: m.space.Count(key.members).String(),
	}
	class.Guard, class.Description = words()
	m.classes, m.representatives = append(m.classes, class), append(m.representatives, lowest)
}

func (m *Machine) wordBranch(guard string, b branch, members inputSet) (inGuard, description string) {
	parts := []phrase{{text: guard, loose: true}}
	for _, choice := range b.choices {
		parts = append(parts, phrase{text: prism.Format(choice), loose: true})
	}
	inGuard = allOf(parts).text
	if boxes, ok := m.space.boxes(members, maxListed); ok {
		return inGuard, word(m.space.inputs, boxes, inNames)
	}
	return inGuard, inGuard
}

// OwnClasses returns the indices in Classes of the classes that a state is tested on.
func (m *Machine) OwnClasses(state int) []int {
	if m.ByState() {
		return slices.Clip(m.own[state])
	}
	shared := make([]int, len(m.classes))
	for class := range shared {
		shared[class] = class
	}
	return shared
}
