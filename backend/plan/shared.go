package plan

import (
	"context"
	"iter"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/progress"
	"surety/backend/suite"
)

// maxBoundaryInputs bounds the boundary inputs of all states together. Beyond
// it they are thinned evenly, and the summary says so.
const maxBoundaryInputs = 200_000

// sharedPlan is a suite over inputs or classes that all states share.
type sharedPlan struct {
	machine *Machine
	words   iter.Seq[[]int]
	thinned bool
	// The rest is set only where there are boundary tests, the reset check too.
	access      *accessTree
	identifiers [][][]int
	probes      [][]artefact.Valuation
	reset       *resetCheck
}

// addShared runs the method on the machine's Abstraction.
func (p *Plan) addShared(ctx context.Context, m *Machine, chosen suite.Options, options Options) error {
	generated, err := suite.Generate(ctx, m.abstract, chosen)
	if err != nil {
		return err
	}
	shared := &sharedPlan{machine: m, words: generated.Tests}
	if m.Symbolic != nil && !options.NoBoundary {
		if err := shared.prepareBoundary(ctx); err != nil {
			return err
		}
	}
	p.Unshortened, p.BoundaryThinned = generated.Unshortened, shared.thinned
	if m.Computes() {
		p.Untried = "The claim of completeness covers computed outputs only on the inputs that the tests send."
	}
	p.parts = append(p.parts, shared.methodTests, shared.boundaryTests)
	for word := range shared.methodWords {
		p.MethodTests, p.MethodSymbols = p.MethodTests+1, p.MethodSymbols+len(word)
		if p.MethodTests%4096 == 0 && ctx.Err() != nil {
			break
		}
	}
	for test := range shared.boundaryTests {
		p.BoundaryTests, p.BoundarySymbols = p.BoundaryTests+1, p.BoundarySymbols+len(test.Inputs)
		if ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

func (p *sharedPlan) prepareBoundary(ctx context.Context) (err error) {
	abstract := p.machine.abstract
	if p.identifiers, err = suite.Identifiers(ctx, abstract); err != nil {
		return err
	}
	p.access = newAccessTree(abstract)
	p.reset = newResetCheck(p.access, p.methodWords)
	p.probes = make([][]artefact.Valuation, len(abstract.States))
	inputsOf, err := p.machine.boundaryInputs(ctx)
	if err != nil {
		return err
	}
	left := maxBoundaryInputs
	for done, state := range p.access.reached {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		progress.Report(ctx, "Finding boundary inputs", int64(done), int64(len(p.access.reached)))
		probes := inputsOf(state)
		if share := max(1, left/(len(p.access.reached)-done)); len(probes) > share {
			thinned := make([]artefact.Valuation, share)
			for i := range thinned {
				thinned[i] = probes[i*len(probes)/share]
			}
			probes, p.thinned = thinned, true
		}
		p.probes[state], left = probes, left-len(probes)
	}
	return nil
}

// boundaryInputs chooses between the two ways to find them.
func (m *Machine) boundaryInputs(ctx context.Context) (func(state int) []artefact.Valuation, error) {
	if !m.Symbolic.Total() {
		return m.Symbolic.BoundaryInputs, nil
	}
	found, err := m.Symbolic.Boundaries(ctx)
	return func(state int) (inputs []artefact.Valuation) {
		for _, index := range found.ByState[state] {
			// The class outside the ranges has the same representative in every state.
			if !maps.Equal(found.Inputs[index], m.inputs[len(m.inputs)-1].Values) {
				inputs = append(inputs, found.Inputs[index])
			}
		}
		return inputs
	}, err
}

// methodWords lengthens the rare word that would be a prefix of a boundary
// test, and the one of the reset check. Both keep the suite complete.
func (p *sharedPlan) methodWords(yield func([]int) bool) {
	test := 0
	for word := range p.words {
		for p.access != nil && p.access.holds(word) {
			word = append(slices.Clip(word), 0)
		}
		if p.reset != nil && p.reset.test == test {
			word = slices.Concat(word, p.reset.suffix)
		}
		if !yield(word) {
			return
		}
		test++
	}
}

func (p *sharedPlan) methodTests(yield func(artefact.Test) bool) {
	for word := range p.methodWords {
		if !yield(p.machine.extended(artefact.Test{}, p.machine.Initial(), word)) {
			return
		}
	}
}

func (p *sharedPlan) boundaryTests(yield func(artefact.Test) bool) {
	m := p.machine
	for state, probes := range p.probes {
		if len(probes) == 0 {
			continue
		}
		way := m.extended(artefact.Test{Kind: artefact.BoundaryKind}, m.Initial(), p.access.wordTo(state))
		for _, probe := range probes {
			input := artefact.Valued(probe)
			target, output := m.Step(state, input)
			probed := way
			probed.Inputs, probed.Outputs = append(slices.Clip(way.Inputs), input), append(slices.Clip(way.Outputs), output)
			identifier := p.identifiers[target]
			if len(identifier) == 0 {
				identifier = [][]int{nil}
			}
			for _, word := range identifier {
				if !yield(m.extended(probed, target, word)) {
					return
				}
			}
		}
	}
}

// extended returns a copy of a test that ends in the state, continued by the word.
func (m *Machine) extended(test artefact.Test, state int, word []int) artefact.Test {
	test.Inputs, test.Outputs = slices.Grow(slices.Clip(test.Inputs), len(word)), slices.Grow(slices.Clip(test.Outputs), len(word))
	for _, input := range word {
		test.Inputs = append(test.Inputs, m.inputs[input])
		test.Outputs = append(test.Outputs, m.outputs[m.abstract.Output[state][input]])
		state = m.abstract.Next[state][input]
	}
	return test
}
