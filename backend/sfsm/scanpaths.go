package sfsm

import (
	"slices"

	"surety/backend/internal/bdd"
)

// scanPath is a scan under way, for a set of inputs at once.
type scanPath struct {
	inputs inputSet
	state  int
	// values gives each operand as a number that depends on the scan's inputs.
	values []vector
}

// substitution reads sets over the operands as sets over the inputs of a scan.
type substitution struct {
	*space
	bits  []inputSet
	known map[inputSet]inputSet
}

func (s *space) substituting(values []vector) *substitution {
	offsets := make([]vector, len(values))
	for i, value := range values {
		offsets[i] = s.Subtract(value, bdd.Constant(s.inputs[i].Min))
	}
	sub := &substitution{space: s, known: map[inputSet]inputSet{none: none, all: all}}
	for _, at := range s.places {
		offset := offsets[at.input]
		sub.bits = append(sub.bits, offset[min(at.bit, len(offset)-1)])
	}
	return sub
}

func (s *substitution) set(members inputSet) inputSet {
	result, known := s.known[members]
	if known {
		return result
	}
	switch level, low, high := s.Node(members); s.bits[level] {
	case none:
		result = s.set(low)
	case all:
		result = s.set(high)
	default:
		result = s.Choose(s.bits[level], s.set(high), s.set(low))
	}
	s.known[members] = result
	return result
}

func (s *substitution) vector(v vector) vector {
	result := make(vector, len(v))
	for i, bit := range v {
		result[i] = s.set(bit)
	}
	return result
}

// scanVisitor hears of all the ways that one scan can go, for inputs within their ranges.
type scanVisitor struct {
	// step comes before each step. It may be nil.
	step func(scanPath, *substitution)
	end  func(scanPath)
}

// eachScan follows every scan from where the runner stands.
func (s *Sets) eachScan(from *Runner, visitor scanVisitor) {
	start := scanPath{inputs: s.space.domain, state: from.state}
	for at, number := range s.space.numbers {
		if start.values = append(start.values, number.numerator); at >= len(s.machine.Reference.Inputs) {
			start.values[at] = bdd.Constant(from.values[at])
		}
	}
	s.continueScan(start, s.machine.Reference.Cycle.MaxSteps, visitor)
}

func (s *Sets) continueScan(path scanPath, stepsLeft int, visitor scanVisitor) {
	m := s.machine
	s.space.heed()
	sub := s.space.substituting(path.values)
	respond := func(inputs inputSet, r response) {
		if inputs == none {
			return
		}
		next := scanPath{inputs, r.to, slices.Clone(path.values)}
		for _, u := range r.updates {
			next.values[s.space.index[u.target.Name]] = sub.vector(u.value)
		}
		for _, at := range m.variables {
			if value, given := r.constants[s.space.inputs[at].Name]; given {
				next.values[at] = bdd.Constant(value)
			}
		}
		if r.endsScan {
			visitor.end(next)
		} else {
			s.continueScan(next, stepsLeft-1, visitor)
		}
	}
	if stepsLeft == 0 {
		next, constants := m.onIllegalState()
		respond(path.inputs, response{next, constants, nil, true})
		return
	}
	if visitor.step != nil {
		visitor.step(path, sub)
	}
	for _, index := range m.leaving[path.state] {
		respond(s.space.And(path.inputs, sub.set(m.edges[index].guard)), m.responseOf(index))
	}
	respond(s.space.And(path.inputs, sub.set(m.uncovered[path.state])), response{path.state, m.Reference.Otherwise, nil, true})
}
