package plan

import (
	"iter"
	"slices"

	"surety/backend/artefact"
)

// resetCheck lengthens one test of the method, so that the next one fails if the
// reset between them does nothing.
type resetCheck struct {
	test   int
	suffix []int
}

// newResetCheck is nil where the tests notice such a reset already, as they
// mostly do, or where no lengthening would.
func newResetCheck(access *accessTree, words iter.Seq[[]int]) (check *resetCheck) {
	m := access.machine
	// unreset is the state of an implementation that ignores resets.
	unreset, test := m.Initial, 0
	for word := range words {
		if test > 0 && unreset == m.Initial {
			tellsApart := func(state int) bool {
				_, agrees := runFrom(m, state, word)
				return !agrees
			}
			if at := slices.IndexFunc(access.reached, tellsApart); at >= 0 {
				check = &resetCheck{test - 1, access.wordTo(access.reached[at])}
			}
		}
		var agrees bool
		if unreset, agrees = runFrom(m, unreset, word); !agrees {
			return nil
		}
		test++
	}
	return check
}

// runFrom reports whether a word has the outputs from a state that it has from the initial one.
func runFrom(m *artefact.Mealy, state int, word []int) (end int, agrees bool) {
	proper := m.Initial
	for _, input := range word {
		if m.Output[state][input] != m.Output[proper][input] {
			return state, false
		}
		state, proper = m.Next[state][input], m.Next[proper][input]
	}
	return state, true
}
