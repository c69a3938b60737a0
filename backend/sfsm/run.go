package sfsm

import (
	"maps"
	"slices"

	"surety/backend/artefact"
)

// Step answers an input in the state with that index. It returns the index of
// the edge taken, or NoEdge if the machine sends Otherwise or the input is out of
// range. An input that is left out has the value 0. For a cyclic machine the
// step is a probe: the input holds the variables too, and the command shows them afterwards.
func (m *Machine) Step(state int, input artefact.Valuation) (edge, next int, command artefact.Valuation) {
	return m.stepAt(state, m.pointOf(input))
}

func (m *Machine) stepAt(state int, input point) (edge, next int, command artefact.Valuation) {
	if m.Cyclic() {
		values := slices.Clone(input)
		edge, next, ends := m.advance(state, values)
		command = m.show(next, values, m.variables)
		command[artefact.EndsScanName] = flag(ends)
		return edge, next, command
	}
	edge, next, command = m.choose(state, input)
	if edge == NoEdge {
		if next != m.fault && (m.Reference.StateOutput == "" || !m.Total()) {
			return edge, next, command
		}
		return edge, next, m.withState(copyOf(command), next)
	}
	if updates := m.edges[edge].updates; updates != nil {
		command = copyOf(command)
		for _, u := range updates {
			command[u.target.Name] = m.space.valueAt(u.value, input)
		}
	}
	return edge, next, command
}

// choose finds the edge, the target and the constants that a step sends.
func (m *Machine) choose(state int, input point) (edge, next int, constants artefact.Valuation) {
	if !m.space.inRange(input) {
		next, constants = m.onOutside(state)
		return NoEdge, next, constants
	}
	if edge = m.edgeAt(state, input); edge == NoEdge {
		return NoEdge, state, m.Reference.Otherwise
	}
	return edge, m.edges[edge].to, m.Reference.Transitions[edge].Output
}

func (m *Machine) onOutside(state int) (next int, constants artefact.Valuation) {
	if m.fault == noState {
		return state, m.Reference.Otherwise
	}
	return m.fault, m.Reference.Fault.Command
}

// advance makes one step of a cyclic machine, and changes the values in place.
func (m *Machine) advance(state int, values point) (edge, next int, endsScan bool) {
	edge, next, constants := m.choose(state, values)
	if edge != NoEdge && m.edges[edge].updates != nil {
		before := slices.Clone(values)
		for _, u := range m.edges[edge].updates {
			values[m.space.index[u.target.Name]] = m.space.valueAt(u.value, before)
		}
	}
	m.assign(values, constants)
	return edge, next, edge == NoEdge || m.Reference.Transitions[edge].EndsScan
}

func (m *Machine) assign(values point, constants artefact.Valuation) {
	for _, at := range m.variables {
		if value, given := constants[m.space.inputs[at].Name]; given {
			values[at] = value
		}
	}
}

// show is the answer that holds these operands.
func (m *Machine) show(state int, values point, operands []int) artefact.Valuation {
	answer := make(artefact.Valuation, len(operands)+3)
	for _, at := range operands {
		answer[m.space.inputs[at].Name] = values[at]
	}
	return m.withState(answer, state)
}

// withState adds the outputs that only show the state.
func (m *Machine) withState(answer artefact.Valuation, state int) artefact.Valuation {
	if m.Cyclic() || m.fault != noState {
		answer[artefact.FaultOutputName] = flag(state == m.fault)
	}
	if name := m.Reference.StateOutput; name != "" {
		answer[name] = int64(state)
	}
	return answer
}

// Runner follows a machine from request to request, as an implementation does on
// the line protocol. It serves one goroutine.
type Runner struct {
	machine *Machine
	state   int
	// values holds the variables, and the inputs that were last read.
	values point
}

// Answer is what a machine does on one request.
type Answer struct {
	// Output is the answer on the line protocol. Do not change it.
	Output artefact.Valuation
	// Edges lists the indices of the edges taken, in order. A step without an edge adds none.
	Edges []int
	// OutOfRange says that a value lay outside its range, so that no guard was asked.
	OutOfRange bool
}

// NewRunner returns a runner that has just been reset.
func (m *Machine) NewRunner() *Runner {
	r := &Runner{machine: m}
	r.Reset()
	return r
}

// Reset returns to the initial state and the initial values.
func (r *Runner) Reset() {
	m := r.machine
	r.state, r.values = m.initial, m.space.extreme(m.space.domain, false)
	m.assign(r.values, m.Reference.Start)
}

// Clone returns a runner that goes on from the same state by itself.
func (r *Runner) Clone() *Runner { return &Runner{r.machine, r.state, slices.Clone(r.values)} }

// State returns the index of the current state.
func (r *Runner) State() int { return r.state }

// Variables returns the held outputs and the memory. Only a cyclic machine has any.
func (r *Runner) Variables() artefact.Valuation {
	variables := artefact.Valuation{}
	for _, at := range r.machine.variables {
		variables[r.machine.space.inputs[at].Name] = r.values[at]
	}
	return variables
}

// Set moves to the state with that index, and gives the named variables these values.
func (r *Runner) Set(state int, variables artefact.Valuation) {
	r.state = state
	r.machine.assign(r.values, variables)
}

// IsProbe reports whether a request to a cyclic machine asks for one step and not for a scan.
func IsProbe(request artefact.Valuation) bool { return request[artefact.ProbeName] == 1 }

// Answer makes a step. A cyclic machine makes a scan, unless the request is a
// probe. An input that is left out has the value 0.
func (r *Runner) Answer(request artefact.Valuation) Answer {
	m, p := r.machine, r.machine.pointOf(request)
	if m.Cyclic() && !IsProbe(request) {
		var answer Answer
		answer.OutOfRange = !r.scan(p, func(_, edge int, _ point) {
			if edge != NoEdge {
				answer.Edges = append(answer.Edges, edge)
			}
		})
		answer.Output = r.outputs()
		return answer
	}
	edge, next, output := m.stepAt(r.state, p)
	r.Set(next, output)
	if edge == NoEdge {
		return Answer{Output: output, OutOfRange: !m.space.inRange(p)}
	}
	return Answer{Output: output, Edges: []int{edge}}
}

// outputs is the answer to a scan, which does not show the memory.
func (r *Runner) outputs() artefact.Valuation {
	m := r.machine
	return m.show(r.state, r.values, m.variables[:len(m.variables)-len(m.Reference.Memory)])
}

// scan reads the inputs from the start of a point, and reports each step with
// the state and the values before it. It returns whether all values were in range.
func (r *Runner) scan(inputs point, stepped func(state, edge int, before point)) bool {
	m := r.machine
	values := slices.Clone(r.values)
	copy(values, inputs[:len(m.Reference.Inputs)])
	if !m.space.inRange(values) {
		next, constants := m.onOutside(r.state)
		r.Set(next, constants)
		return false
	}
	r.values = values
	for range m.Reference.Cycle.MaxSteps {
		before := slices.Clone(values)
		edge, next, ends := m.advance(r.state, values)
		stepped(r.state, edge, before)
		if r.state = next; ends {
			return true
		}
	}
	r.Set(m.onIllegalState())
	return true
}

// onIllegalState also answers a scan that exceeds its bound on steps.
func (m *Machine) onIllegalState() (next int, constants artefact.Valuation) {
	if m.fault != noState {
		return m.fault, m.Reference.Fault.Command
	}
	constants = artefact.Valuation{}
	for _, variable := range m.Variables() {
		constants[variable.Name] = m.Reference.Start[variable.Name]
	}
	maps.Copy(constants, m.Reference.Otherwise)
	return m.initial, constants
}
