package audit

import (
	"errors"
	"maps"
	"math/bits"
	"slices"

	"surety/backend/artefact"
)

// step is what a reference does on one row.
type step struct {
	// taken is an edge, noEdge or outOfRange.
	taken, next int
	// command must not be changed.
	command  artefact.Valuation
	endsScan bool
}

func (r *symbolic) step(state int, row []int64) (step, error) {
	if r.fault != noState && checkRanges(r.Inputs, row) != nil {
		command := r.showing(r.Fault.Command, r.fault)
		command[artefact.FaultOutputName] = 1
		return step{outOfRange, r.fault, command, true}, nil
	}
	taken, err := r.edgeOn(state, row)
	if taken == noEdge {
		if r.StateOutput != "" && (r.ClassesByState || r.Format == artefact.ReferenceFormat2 || len(r.Start) > 0) {
			return step{noEdge, state, r.showing(r.Otherwise, state), true}, err
		}
		return step{noEdge, state, r.Otherwise, true}, err
	}
	transition := &r.Transitions[taken]
	made := step{taken, r.edges[taken].to, transition.Output, transition.EndsScan}
	if len(transition.Updates) > 0 {
		made.command = copyOf(transition.Output)
	}
	for _, u := range r.edges[taken].updates {
		made.command[u.name], err = u.value.integer(row)
		if _, undefined := errors.AsType[undefinedError](err); undefined {
			err = badInput("the update of %s in %s has no value on the input %s: %v", u.name, r.name(taken), r.show(row), err)
		}
		if err != nil {
			return made, err
		}
	}
	return made, nil
}

func copyOf(values artefact.Valuation) artefact.Valuation {
	clone := make(artefact.Valuation, len(values)+1)
	maps.Copy(clone, values)
	return clone
}

// showing is a copy of the command with the state output, if there is one.
func (r *symbolic) showing(command artefact.Valuation, state int) artefact.Valuation {
	command = copyOf(command)
	if r.StateOutput != "" {
		command[r.StateOutput] = int64(state)
	}
	return command
}

// position is where a reference stands between two requests.
type position struct {
	state int
	// row is set in a cyclic reference, and holds its variables.
	row []int64
}

func (r *symbolic) start() position {
	at := position{state: r.initial}
	if r.Cycle != nil {
		for _, variable := range r.variables {
			at.row = append(at.row, r.Start[variable.Name])
		}
	}
	return at
}

// advance makes one step of a cyclic reference on the row, and stores what it assigns.
func (r *symbolic) advance(at *position, row []int64) (step, error) {
	made, err := r.step(at.state, row)
	if err != nil {
		return made, err
	}
	at.state = made.next
	for _, variable := range r.written {
		if value, assigned := made.command[variable.Name]; assigned {
			at.row[r.names[variable.Name]] = value
		}
	}
	return made, nil
}

// probe sets all variables and makes one step.
func (r *symbolic) probe(at *position, row []int64) (step, artefact.Valuation, error) {
	copy(at.row, row)
	made, err := r.advance(at, row)
	answer := r.levels(at, r.written)
	answer[artefact.EndsScanName] = truth(made.endsScan)
	return made, answer, err
}

// scan makes steps until one ends the scan, and shows each to see with the row before it.
func (r *symbolic) scan(at *position, inputs []int64, see func(row []int64, made step)) (artefact.Valuation, error) {
	row := slices.Concat(inputs, at.row[len(inputs):])
	if checkRanges(r.Inputs, inputs) == nil {
		copy(at.row, inputs)
	}
	for range max(1, min(r.Cycle.MaxSteps, maxScanSteps)) {
		made, err := r.advance(at, row)
		if err != nil {
			return nil, err
		}
		if see != nil {
			see(row, made)
		}
		if made.endsScan {
			return r.levels(at, r.written[:len(r.written)-len(r.Memory)]), nil
		}
		copy(row, at.row)
	}
	return nil, badInput("a scan on the input %s takes more than the %s that the reference states", r.show(inputs), plural(r.Cycle.MaxSteps, "step"))
}

// maxScanSteps keeps a scan that never ends from holding up the audit.
const maxScanSteps = 1 << 18

// levels is the answer of a cyclic reference that shows these variables.
func (r *symbolic) levels(at *position, shown []artefact.Variable) artefact.Valuation {
	answer := r.showing(nil, at.state)
	answer[artefact.FaultOutputName] = truth(at.state == r.fault)
	for _, variable := range shown {
		answer[variable.Name] = at.row[r.names[variable.Name]]
	}
	return answer
}

// request reads an input of a test. With a fault state, its inputs may be out of range.
func (r *symbolic) request(values artefact.Valuation) (in input, err error) {
	variables := r.Inputs
	if in.probe = r.Cycle != nil && values[artefact.ProbeName] == 1; in.probe {
		variables, values = r.variables, maps.Clone(values)
		delete(values, artefact.ProbeName)
	}
	if in.row, err = rowOf(variables, values); err != nil {
		return in, err
	}
	if err := checkRanges(r.Inputs, in.row); err != nil {
		if r.fault == noState {
			return in, err
		}
		in.outside = true
	}
	return in, checkRanges(variables[len(r.Inputs):], in.row[len(r.Inputs):])
}

// outsideRow is an input out of range that every target can be sent, or nil if
// there is none or no fault state answers it. Such a value fits the variable's
// hardware port, which has the fewest bits that hold its range.
func (r *symbolic) outsideRow() []int64 {
	if r.fault == noState {
		return nil
	}
	row := make([]int64, len(r.variables))
	for i, variable := range r.variables {
		row[i] = variable.Min
	}
	for i, input := range r.Inputs {
		least, most := int64(0), int64(1)<<max(1, bits.Len64(uint64(input.Max)))-1
		if input.Min < 0 {
			least = -1 << bits.Len64(uint64(max(input.Max, -input.Min-1)))
			most = -least - 1
		}
		switch {
		case input.Max < most:
			row[i] = input.Max + 1
			return row
		case input.Min > least:
			row[i] = input.Min - 1
			return row
		}
	}
	return nil
}
