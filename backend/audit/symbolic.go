package audit

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
)

const (
	// noEdge stands for the answer to an input that no guard admits.
	noEdge = -1
	// outOfRange stands for the way into the fault state that needs no edge.
	outOfRange = -2
	noState    = -1
)

// symbolic is a reference, read with our own parser.
type symbolic struct {
	*artefact.Reference
	*vocabulary
	// variables are the columns of a row: the inputs and then, if the reference is
	// cyclic, the other outputs and the memory.
	variables []artefact.Variable
	// written are what a step can set: the outputs that the world sees, and the memory.
	written []artefact.Variable
	// fault is noState without a fault state.
	initial, fault int
	// guards holds each distinct guard once.
	guards []*expr
	edges  []edge
	// leaving lists each state's edges.
	leaving [][]int
}

// edge is the transition of the same index.
type edge struct {
	from, to, guard int
	// updates are sorted by name.
	updates []update
}

type update struct {
	name  string
	value *expr
}

func readReference(reference *artefact.Reference) (*symbolic, error) {
	if reference == nil {
		return nil, badInput("there is no machine to audit against")
	}
	r := &symbolic{Reference: reference, vocabulary: newVocabulary(map[string]int{}), fault: noState, leaving: make([][]int, len(reference.States))}
	if err := r.readVariables(); err != nil {
		return nil, err
	}
	states := map[string]int{}
	for i, state := range r.States {
		states[state.ID] = i
	}
	var known bool
	if r.initial, known = states[r.Initial]; !known || len(states) != len(r.States) {
		return nil, badInput("the reference lacks its initial state %q, or declares a state twice", r.Initial)
	}
	if r.Fault != nil {
		if r.fault, known = states[r.Fault.State]; !known {
			return nil, badInput("the reference lacks its fault state %q", r.Fault.State)
		}
	}
	return r, r.readEdges(states)
}

func (r *symbolic) readVariables() error {
	for _, output := range r.Outputs {
		if output.Name != r.StateOutput && (output.Name != artefact.FaultOutputName || !r.showsFault()) {
			r.written = append(r.written, output)
		}
	}
	r.written, r.variables = append(r.written, r.Memory...), slices.Clone(r.Inputs)
	for _, variable := range r.written {
		if r.Cycle != nil && !slices.ContainsFunc(r.Inputs, func(input artefact.Variable) bool { return input.Name == variable.Name }) {
			r.variables = append(r.variables, variable)
		}
	}
	for i, variable := range r.variables {
		if _, repeated := r.names[variable.Name]; repeated || variable.Min > variable.Max {
			return badInput("the reference's variable %q is declared twice or has no values", variable.Name)
		}
		r.names[variable.Name] = i
	}
	return nil
}

// showsFault reports whether the output "fault" is the supervisor's own, and not the model's.
func (r *symbolic) showsFault() bool { return r.Fault != nil || r.Cycle != nil }

func (r *symbolic) readEdges(states map[string]int) error {
	guards := map[string]int{}
	r.edges = make([]edge, len(r.Transitions))
	for i := range r.Transitions {
		transition := &r.Transitions[i]
		from, hasSource := states[transition.From]
		to, hasTarget := states[transition.To]
		if !hasSource || !hasTarget {
			return badInput("%s names a state that the reference does not have", r.name(i))
		}
		if _, parsed := guards[transition.Guard]; !parsed {
			guard, err := r.parse(transition.Guard)
			if err != nil {
				return badInput("the guard of %s cannot be read: %v", r.name(i), err)
			}
			guards[transition.Guard] = len(r.guards)
			r.guards = append(r.guards, guard)
		}
		r.leaving[from] = append(r.leaving[from], i)
		r.edges[i] = edge{from: from, to: to, guard: guards[transition.Guard]}
		for _, name := range slices.Sorted(maps.Keys(transition.Updates)) {
			value, err := r.parse(transition.Updates[name])
			if err != nil {
				return badInput("the update of %s in %s cannot be read: %v", name, r.name(i), err)
			}
			r.edges[i].updates = append(r.edges[i].updates, update{name, value})
		}
	}
	return nil
}

// name words an edge for a finding.
func (r *symbolic) name(edge int) string {
	transition := &r.Transitions[edge]
	return fmt.Sprintf("edge %s (%s to %s)", cmp.Or(transition.ID, fmt.Sprint(edge+1)), transition.From, transition.To)
}

// formulas lists the guards and the updates.
func (r *symbolic) formulas() []*expr {
	formulas := slices.Clone(r.guards)
	for _, e := range r.edges {
		for _, u := range e.updates {
			formulas = append(formulas, u.value)
		}
	}
	return formulas
}

// row puts a valuation of all inputs into their order, and refuses values out of range.
func (r *symbolic) row(values artefact.Valuation) ([]int64, error) {
	row, err := rowOf(r.Inputs, values)
	if err != nil {
		return nil, err
	}
	return row, checkRanges(r.Inputs, row)
}

func rowOf(variables []artefact.Variable, values artefact.Valuation) ([]int64, error) {
	row := make([]int64, len(variables))
	for i, variable := range variables {
		value, given := values[variable.Name]
		if !given {
			return nil, fmt.Errorf("it gives no value to %s", variable.Name)
		}
		row[i] = value
	}
	if len(values) != len(row) {
		return nil, errors.New("it names a variable that is no input")
	}
	return row, nil
}

func checkRanges(variables []artefact.Variable, row []int64) error {
	for i, variable := range variables {
		if row[i] < variable.Min || row[i] > variable.Max {
			return fmt.Errorf("%s ranges from %d to %d", variable.Name, variable.Min, variable.Max)
		}
	}
	return nil
}

func (r *symbolic) show(row []int64) string {
	values := artefact.Valuation{}
	for i, variable := range r.variables[:min(len(row), len(r.variables))] {
		values[variable.Name] = row[i]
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
			return noEdge, badInput("%s and %s both admit the input %s", r.name(taken), r.name(e), r.show(row)).
				WithHint("make the guards of each state disjoint")
		case holds:
			taken = e
		}
	}
	return taken, nil
}
