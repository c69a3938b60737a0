package sfsm

import (
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
)

// response is what a step does.
type response struct {
	to        int
	constants artefact.Valuation
	updates   []update
	endsScan  bool
}

func (m *Machine) responseOf(index int) response {
	t := m.Reference.Transitions[index]
	return response{m.edges[index].to, t.Output, m.edges[index].updates, t.EndsScan}
}

// sent is the value that a step gives an output or a variable, or nil if it commands none.
func (f *goalFinder) sent(r response, name string) vector {
	if value, constant := r.constants[name]; constant {
		return bdd.Constant(value)
	}
	if at := slices.IndexFunc(r.updates, func(u update) bool { return u.target.Name == name }); at >= 0 {
		return r.updates[at].value
	}
	if f.machine.Cyclic() {
		return f.numbers[f.index[name]].numerator
	}
	return nil
}

// differing returns the members of a set on which two responses differ.
func (f *goalFinder) differing(within inputSet, a, b response) inputSet {
	r := f.machine.Reference
	if within == none || a.to != b.to || r.Cycle != nil && a.endsScan != b.endsScan {
		return within
	}
	alike := within
	for _, v := range slices.Concat(r.Outputs, r.Memory) {
		if v.Name == r.StateOutput || v.Name == artefact.FaultOutputName && (r.Fault != nil || r.Cycle != nil) {
			continue
		}
		switch x, y := f.sent(a, v.Name), f.sent(b, v.Name); {
		case (x == nil) != (y == nil):
			return within
		case x != nil:
			alike = f.And(alike, f.Equal(x, y))
		}
	}
	return f.Without(within, alike)
}
