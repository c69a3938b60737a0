package plan

import (
	"iter"
	"maps"
	"slices"

	"surety/backend/artefact"
)

// Expect returns the test that sends these steps or scans to a reference, with the answers that it gives.
func (m *Machine) Expect(calls []artefact.Valuation) artefact.Test {
	runner, test := m.Symbolic.NewRunner(), artefact.Test{Kind: artefact.BoundaryKind}
	for _, inputs := range calls {
		test.Inputs, test.Outputs = append(test.Inputs, artefact.Valued(inputs)), append(test.Outputs, artefact.Valued(runner.Answer(inputs).Output))
	}
	return test
}

// inputTree holds sequences of inputs by their common prefixes.
type inputTree struct {
	next map[string]*inputTree
	// covered says that a longer test of the suite passes through here.
	covered bool
}

// follow returns the node of a sequence, or nil if it leaves the tree.
func (t *inputTree) follow(inputs []artefact.Symbol, visit func(*inputTree)) *inputTree {
	for i := 0; t != nil && i < len(inputs); i++ {
		if t = t.next[inputs[i].String()]; t != nil {
			visit(t)
		}
	}
	return t
}

// AddSystemTests appends runs of the world to the boundary tests. To keep any test from
// being a prefix of another, a run that a test begins with is left out, and a test
// that a run begins with takes one more step.
func (p *Plan) AddSystemTests(runs [][]artefact.Valuation) {
	root, leaves := &inputTree{next: map[string]*inputTree{}}, make([]*inputTree, len(runs))
	for i, run := range runs {
		leaves[i] = root
		for _, inputs := range run {
			if leaves[i].next[inputs.String()] == nil {
				leaves[i].next[inputs.String()] = &inputTree{next: map[string]*inputTree{}}
			}
			leaves[i] = leaves[i].next[inputs.String()]
		}
	}
	for _, part := range p.parts {
		for test := range part {
			if end := root.follow(test.Inputs, func(node *inputTree) { node.covered = true }); end != nil && len(end.next) > 0 && p.turnOff(end, test) == nil {
				return // Every input continues some run, so the suite stays as it is.
			}
		}
	}
	for i, part := range p.parts {
		p.parts[i] = p.lengthened(part, root)
	}
	var added []artefact.Test
	for i, leaf := range leaves {
		if len(leaf.next) == 0 && !leaf.covered && leaf != root {
			leaf.covered, added = true, append(added, p.machine.Expect(runs[i]))
			p.count(added[len(added)-1], 1, len(runs[i]))
		}
	}
	p.SystemTests, p.parts = len(added), append(p.parts, slices.Values(added))
}

func (p *Plan) lengthened(part iter.Seq[artefact.Test], root *inputTree) iter.Seq[artefact.Test] {
	lengthen := func(test artefact.Test) artefact.Test {
		if end := root.follow(test.Inputs, func(*inputTree) {}); end != nil && len(end.next) > 0 {
			longer := p.machine.Expect(p.turnOff(end, test))
			test.Inputs, test.Outputs = longer.Inputs, longer.Outputs
		}
		return test
	}
	for test := range part {
		p.count(test, 0, len(lengthen(test).Inputs)-len(test.Inputs))
	}
	return func(yield func(artefact.Test) bool) {
		for test := range part {
			if !yield(lengthen(test)) {
				return
			}
		}
	}
}

// turnOff returns a test's inputs with one more that no run continues with, or nil.
func (p *Plan) turnOff(end *inputTree, test artefact.Test) (calls []artefact.Valuation) {
	for _, symbol := range test.Inputs {
		calls = append(calls, symbol.Values)
	}
	candidate := maps.Clone(calls[len(calls)-1])
	for _, input := range p.machine.Reference.Inputs {
		for _, candidate[input.Name] = range []int64{input.Min, input.Max} {
			if end.next[candidate.String()] == nil {
				return append(calls, candidate)
			}
		}
	}
	return nil
}

func (p *Plan) count(test artefact.Test, tests, symbols int) {
	p.Tests, p.Symbols = p.Tests+tests, p.Symbols+symbols
	if test.Kind == artefact.BoundaryKind {
		p.BoundaryTests, p.BoundarySymbols = p.BoundaryTests+tests, p.BoundarySymbols+symbols
	} else {
		p.MethodSymbols += symbols
	}
}
