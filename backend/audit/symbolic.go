package audit

import (
	"cmp"
	"errors"
	"fmt"

	"surety/backend/artefact"
)

// noEdge stands for the answer to an input that no guard admits.
const noEdge = -1

// symbolic is a reference, read with our own parser.
type symbolic struct {
	*artefact.Reference
	initial int
	inputs  map[string]int
	// guards holds each distinct guard once.
	guards []*expr
	edges  []edge
	// leaving lists each state's edges.
	leaving [][]int
}

// edge is the transition of the same index.
type edge struct {
	name            string
	from, to, guard int
}

func readReference(reference *artefact.Reference) (*symbolic, error) {
	if reference == nil {
		return nil, badInput("there is no machine to audit against")
	}
	r := &symbolic{Reference: reference, inputs: map[string]int{}, leaving: make([][]int, len(reference.States))}
	for i, input := range r.Inputs {
		if _, repeated := r.inputs[input.Name]; repeated || input.Min > input.Max {
			return nil, badInput("the reference's input %q is declared twice or has no values", input.Name)
		}
		r.inputs[input.Name] = i
	}
	states := map[string]int{}
	for i, state := range r.States {
		states[state.ID] = i
	}
	var known bool
	if r.initial, known = states[r.Initial]; !known || len(states) != len(r.States) {
		return nil, badInput("the reference lacks its initial state %q, or declares a state twice", r.Initial)
	}
	guards := map[string]int{}
	for i, transition := range r.Transitions {
		name := fmt.Sprintf("edge %s (%s to %s)", cmp.Or(transition.ID, fmt.Sprint(i+1)), transition.From, transition.To)
		from, hasSource := states[transition.From]
		to, hasTarget := states[transition.To]
		if !hasSource || !hasTarget {
			return nil, badInput("%s names a state that the reference does not have", name)
		}
		if _, parsed := guards[transition.Guard]; !parsed {
			guard, err := parseGuard(transition.Guard, r.inputs)
			if err != nil {
				return nil, badInput("the guard of %s cannot be read: %v", name, err)
			}
			guards[transition.Guard] = len(r.guards)
			r.guards = append(r.guards, guard)
		}
		r.leaving[from] = append(r.leaving[from], i)
		r.edges = append(r.edges, edge{name: name, from: from, to: to, guard: guards[transition.Guard]})
	}
	return r, nil
}

// row puts a valuation of all inputs into their order.
func (r *symbolic) row(values artefact.Valuation) ([]int64, error) {
	row := make([]int64, len(r.Inputs))
	for i, input := range r.Inputs {
		value, given := values[input.Name]
		if !given {
			return nil, fmt.Errorf("it gives no value to %s", input.Name)
		}
		row[i] = value
	}
	if len(values) != len(row) {
		return nil, errors.New("it names a variable that is no input")
	}
	return row, r.checkRanges(row)
}

func (r *symbolic) checkRanges(row []int64) error {
	for i, input := range r.Inputs {
		if row[i] < input.Min || row[i] > input.Max {
			return fmt.Errorf("%s ranges from %d to %d", input.Name, input.Min, input.Max)
		}
	}
	return nil
}

func (r *symbolic) show(row []int64) string {
	values := artefact.Valuation{}
	for i, input := range r.Inputs {
		values[input.Name] = row[i]
	}
	return values.String()
}

func (r *symbolic) admits(guard int, row []int64) (bool, error) {
	holds, err := r.guards[guard].holds(row)
	if _, undefined := errors.AsType[undefinedError](err); undefined {
		return false, badInput("a guard has no value on the input %s: %v", r.show(row), err)
	}
	return holds, err
}

// edgeOn finds the one edge that the state takes on the input, or noEdge.
func (r *symbolic) edgeOn(state int, row []int64) (int, error) {
	taken := noEdge
	for _, e := range r.leaving[state] {
		holds, err := r.admits(r.edges[e].guard, row)
		switch {
		case err != nil:
			return noEdge, err
		case holds && taken != noEdge:
			return noEdge, badInput("%s and %s both admit the input %s", r.edges[taken].name, r.edges[e].name, r.show(row)).
				WithHint("make the guards of each state disjoint")
		case holds:
			taken = e
		}
	}
	return taken, nil
}

func (r *symbolic) answer(state, taken int) (next int, command artefact.Valuation) {
	if taken == noEdge {
		return state, r.Otherwise
	}
	return r.edges[taken].to, r.Transitions[taken].Output
}
