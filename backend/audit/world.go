package audit

import (
	"encoding/binary"
	"slices"

	"surety/backend/artefact"
)

// ClosedLoop is the world model without the controller steps that disagree with
// the policy. Probabilities play no part in the audits.
type ClosedLoop struct {
	// Variables include the reference's inputs, outputs and factors.
	Variables []string `json:"variables"`
	// Values is indexed by state and then by variable. Booleans are 0 and 1.
	Values  [][]int64 `json:"values"`
	Initial []int     `json:"initial"`
	// Choices is indexed by state.
	Choices [][]Choice `json:"choices"`
	// Model is set for a reference that answers every input. Variables then include
	// all that its commands read and assign.
	Model *Model `json:"model,omitempty"`
}

// Choice is one step that a state of the world offers.
type Choice struct {
	Action     string `json:"action"`
	Controller bool   `json:"controller,omitempty"`
	Successors []int  `json:"successors"`
}

// world is a closed loop as the reference sees it.
type world struct {
	*ClosedLoop
	reference *symbolic
	// These give the columns of the reference's rows, of what it writes, and of its factors.
	observed, written, factors []column
}

type column struct {
	name  string
	index int
}

func newWorld(reference *artefact.Reference, loop *ClosedLoop) (*world, error) {
	r, err := readReference(reference)
	if err != nil {
		return nil, err
	}
	if !loop.isWellFormed() {
		return nil, badInput("the closed loop is malformed: it lacks an initial state, a value or a successor")
	}
	w := &world{ClosedLoop: loop, reference: r}
	columns := func(variables []artefact.Variable) (found []column) {
		for _, variable := range variables {
			index := slices.Index(loop.Variables, variable.Name)
			if index < 0 {
				err = badInput("the reference's variable %q is not in the closed loop", variable.Name)
			}
			found = append(found, column{variable.Name, index})
		}
		return found
	}
	w.observed, w.written, w.factors = columns(r.variables), columns(r.written), columns(r.Factors)
	return w, err
}

func (l *ClosedLoop) isWellFormed() bool {
	if l == nil || len(l.Choices) != len(l.Values) {
		return false
	}
	areStates := func(list []int) bool {
		return len(list) > 0 && slices.Min(list) >= 0 && slices.Max(list) < len(l.Values)
	}
	for state, choices := range l.Choices {
		if len(l.Values[state]) != len(l.Variables) || slices.ContainsFunc(choices, func(c Choice) bool { return !areStates(c.Successors) }) {
			return false
		}
	}
	return areStates(l.Initial)
}

// project appends a state's values in the columns to a row.
func (w *world) project(row []int64, state int, columns []column) []int64 {
	row = slices.Grow(row, len(columns))
	for _, c := range columns {
		row = append(row, w.Values[state][c.index])
	}
	return row
}

func (w *world) observe(state int) []int64 { return w.project(nil, state, w.observed) }

// observations gives the set of the rows that some states show.
func (w *world) observations(s *space, states []int) set {
	rows := make([][]int64, len(states))
	for i, state := range states {
		rows[i] = w.observe(state)
	}
	return s.setOf(rows, 0)
}

// hasPhases reports whether the world's factors are those of a state of the reference.
func (w *world) hasPhases(worldState, state int) bool {
	phases := w.reference.States[state].Phases
	return len(phases) == len(w.factors) && !slices.ContainsFunc(w.factors, func(factor column) bool {
		value, given := phases[factor.name]
		return !given || value != w.Values[worldState][factor.index]
	})
}

// endsScan reports whether a controller step hands over the turn, or changes nothing at all.
func (w *world) endsScan(before, after int) bool {
	return w.handsOver(before, after) || slices.Equal(w.Values[before], w.Values[after])
}

// handsOver reports whether a controller step changes a variable that is not the supervisor's.
func (w *world) handsOver(before, after int) bool {
	for index, value := range w.Values[before] {
		if value != w.Values[after][index] && !hasColumn(w.written, index) && !hasColumn(w.factors, index) {
			return true
		}
	}
	return false
}

func hasColumn(columns []column, index int) bool {
	return slices.ContainsFunc(columns, func(c column) bool { return c.index == index })
}

func (w *world) phases(state int) artefact.Valuation {
	phases := artefact.Valuation{}
	for _, factor := range w.factors {
		phases[factor.name] = w.Values[state][factor.index]
	}
	return phases
}

// keyOf makes a map key of a list of numbers.
func keyOf[N int | int32 | int64](numbers []N) string {
	key := make([]byte, 0, 64)
	for _, n := range numbers {
		key = binary.AppendVarint(key, int64(n))
	}
	return string(key)
}
