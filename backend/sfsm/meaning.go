package sfsm

import (
	"context"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
)

// Meaning gives a machine's answers as numbers that depend on its inputs, for
// those who compare code with it. It serves one goroutine, which must defer
// bdd.Catch: the work stops when the diagrams outgrow their limit or the context ends.
type Meaning struct {
	*bdd.Diagrams
	sets *Sets
}

// Response is what a machine does on a set of inputs.
type Response struct {
	Inputs bdd.Set
	// Edge is the index of a step's edge, or NoEdge.
	Edge, To int
	// Values holds what is commanded; for a cyclic machine, every variable.
	Values   map[string]bdd.Vector
	EndsScan bool
}

// Meaning is over the machine's Operands, within their ranges.
func (m *Machine) Meaning(ctx context.Context) *Meaning {
	sets := m.newSets(ctx)
	return &Meaning{sets.space.Diagrams, sets}
}

// MeaningOver is over other variables, such as the inputs with wider ranges. It has no Steps and no Scans.
func (m *Machine) MeaningOver(ctx context.Context, operands []artefact.Variable) *Meaning {
	s := newSpace(ctx, operands, m.relations())
	return &Meaning{s.Diagrams, &Sets{space: *s, machine: m}}
}

// Domain is the set of all values within the operands' ranges.
func (x *Meaning) Domain() bdd.Set { return x.sets.space.domain }

// Operand returns the value of the operand with that name.
func (x *Meaning) Operand(name string) bdd.Vector {
	return x.sets.space.numbers[x.sets.space.index[name]].numerator
}

// Lowest returns the lowest member of a set within the Domain that is not empty.
func (x *Meaning) Lowest(members bdd.Set) artefact.Valuation {
	return x.sets.space.valuation(x.sets.space.extreme(members, false))
}

// ValueAt computes a number for values of all operands.
func (x *Meaning) ValueAt(number bdd.Vector, values artefact.Valuation) int64 {
	p := make(point, len(x.sets.space.inputs))
	for i, operand := range x.sets.space.inputs {
		p[i] = values[operand.Name]
	}
	return x.sets.space.valueAt(number, p)
}

// Steps lists what one step does in the state with that index.
func (x *Meaning) Steps(state int) (responses []Response) {
	m := x.sets.machine
	x.sets.space.heed()
	add := func(inputs inputSet, edge int, r response) {
		if inputs == none {
			return
		}
		values := map[string]bdd.Vector{}
		for _, at := range m.variables {
			values[m.space.inputs[at].Name] = m.space.numbers[at].numerator
		}
		for name, value := range r.constants {
			values[name] = bdd.Constant(value)
		}
		for _, u := range r.updates {
			values[u.target.Name] = u.value
		}
		responses = append(responses, Response{inputs, edge, r.to, values, r.endsScan})
	}
	for _, index := range m.leaving[state] {
		add(m.edges[index].guard, index, m.responseOf(index))
	}
	add(m.uncovered[state], NoEdge, response{state, m.Reference.Otherwise, nil, true})
	return responses
}

// Scans tells of every way that a scan of a cyclic machine can go from the state
// with that index, whatever values its variables have.
func (x *Meaning) Scans(state int, visit func(Response)) {
	m := x.sets.machine
	start := scanPath{inputs: x.Domain(), state: state}
	for _, number := range m.space.numbers {
		start.values = append(start.values, number.numerator)
	}
	x.sets.continueScan(start, m.Reference.Cycle.MaxSteps, scanVisitor{end: func(path scanPath) {
		values := map[string]bdd.Vector{}
		for _, at := range m.variables {
			values[m.space.inputs[at].Name] = path.values[at]
		}
		visit(Response{path.inputs, NoEdge, path.state, values, true})
	}})
}
