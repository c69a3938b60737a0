package plan

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/progress"
	"surety/backend/suite"
	"surety/backend/words"
)

// maxBoundaryInputs bounds the boundary inputs of all states together. Beyond
// it they are thinned evenly, and the summary says so.
const maxBoundaryInputs = 200_000

// maxExtra is far beyond any suite that fits: each extra state multiplies it.
const maxExtra = 1000

// Options choose the suite.
type Options struct {
	// Method is w, wp, hsi, h or spyh; empty means h.
	Method string
	// Extra is how many more states than the machine the implementation may have.
	Extra      int
	NoBoundary bool
	// MaxSymbols replaces the limit on the estimated size, unless it is 0.
	MaxSymbols float64
}

// Summary counts a suite. Tests and Symbols include the boundary tests.
type Summary struct {
	Method          string `json:"method"`
	MaxStates       int    `json:"max_states"`
	Tests           int    `json:"tests"`
	Symbols         int    `json:"symbols"`
	MethodTests     int    `json:"method_tests"`
	MethodSymbols   int    `json:"method_symbols"`
	BoundaryTests   int    `json:"boundary_tests"`
	BoundarySymbols int    `json:"boundary_symbols"`
	BoundaryThinned bool   `json:"boundary_thinned,omitempty"`
	// Unshortened says that H or SPYH gave the suite of HSI, for the machine's size.
	Unshortened bool `json:"unshortened,omitempty"`
}

func (s Summary) String() string {
	method := strings.Replace(strings.ToUpper(s.Method), "WP", "Wp", 1)
	text := fmt.Sprintf("%s by the %s method for up to %s", words.Count(s.MethodTests, "test"), method, words.Count(s.MaxStates, "state"))
	if s.BoundaryTests > 0 {
		text += ", and " + words.Count(s.BoundaryTests, "boundary test")
	}
	if s.Unshortened {
		text += ". The machine is too large for that method's search, so these are the tests of HSI: as complete, but more"
	}
	return text + "."
}

// Plan is a generated suite.
type Plan struct {
	Summary

	machine *Machine
	words   iter.Seq[[]int]
	// The rest is set only where there are boundary tests, the reset check too.
	access      *accessTree
	identifiers [][][]int
	probes      [][]artefact.Valuation
	reset       *resetCheck
}

func (m *Machine) suiteOptions(options Options) (suite.Options, error) {
	if options.Extra < 0 || options.Extra > maxExtra {
		return suite.Options{}, diag.Errorf(diag.Span{}, "the number of extra states cannot be %d", options.Extra).WithHint("give 0, 1, 2 or so")
	}
	method, err := suite.ParseMethod(options.Method)
	// The bound counts the states before minimising, so that minimising never lowers it.
	return suite.Options{Method: method, MaxStates: len(m.abstract.States) + options.Extra, MaxSymbols: options.MaxSymbols}, err
}

// Estimate bounds the size of the method's suite without generating it.
func Estimate(ctx context.Context, m *Machine, options Options) (suite.Size, error) {
	chosen, err := m.suiteOptions(options)
	if err != nil {
		return suite.Size{}, err
	}
	return suite.Estimate(ctx, m.abstract, chosen)
}

// New generates the suite, or refuses with a *suite.TooLargeError.
func New(ctx context.Context, m *Machine, options Options) (*Plan, error) {
	chosen, err := m.suiteOptions(options)
	if err != nil {
		return nil, err
	}
	generated, err := suite.Generate(ctx, m.abstract, chosen)
	if err != nil {
		return nil, err
	}
	p := &Plan{machine: m, words: generated.Tests}
	p.Summary = Summary{Method: string(chosen.Method), MaxStates: chosen.MaxStates, Unshortened: generated.Unshortened}
	if m.Symbolic != nil && !options.NoBoundary {
		if err := p.prepareBoundary(ctx); err != nil {
			return nil, err
		}
	}
	for word := range p.methodWords {
		p.MethodTests, p.MethodSymbols = p.MethodTests+1, p.MethodSymbols+len(word)
		if p.MethodTests%4096 == 0 && ctx.Err() != nil {
			break
		}
	}
	for test := range p.boundaryTests {
		p.BoundaryTests, p.BoundarySymbols = p.BoundaryTests+1, p.BoundarySymbols+len(test.Inputs)
		if ctx.Err() != nil {
			break
		}
	}
	p.Tests, p.Symbols = p.MethodTests+p.BoundaryTests, p.MethodSymbols+p.BoundarySymbols
	return p, ctx.Err()
}

func (p *Plan) prepareBoundary(ctx context.Context) (err error) {
	abstract := p.machine.abstract
	if p.identifiers, err = suite.Identifiers(ctx, abstract); err != nil {
		return err
	}
	p.access = newAccessTree(abstract)
	p.reset = newResetCheck(p.access, p.methodWords)
	p.probes = make([][]artefact.Valuation, len(abstract.States))
	left := maxBoundaryInputs
	for done, state := range p.access.reached {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		progress.Report(ctx, "Finding boundary inputs", int64(done), int64(len(p.access.reached)))
		probes := p.machine.Symbolic.BoundaryInputs(state)
		if share := max(1, left/(len(p.access.reached)-done)); len(probes) > share {
			thinned := make([]artefact.Valuation, share)
			for i := range thinned {
				thinned[i] = probes[i*len(probes)/share]
			}
			probes, p.BoundaryThinned = thinned, true
		}
		p.probes[state], left = probes, left-len(probes)
	}
	return nil
}

// methodWords lengthens the rare word that would be a prefix of a boundary
// test, and the one of the reset check. Both keep the suite complete.
func (p *Plan) methodWords(yield func([]int) bool) {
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

func (p *Plan) boundaryTests(yield func(artefact.Test) bool) {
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

// Stream returns the tests of the method and then the boundary tests, numbered
// t1, t2 and so on. None is a prefix of another.
func (p *Plan) Stream() artefact.Tests {
	return func(yield func(artefact.Test, error) bool) {
		count := 0
		numbered := func(test artefact.Test) bool {
			count++
			test.ID = "t" + strconv.Itoa(count)
			return yield(test, nil)
		}
		for word := range p.methodWords {
			if !numbered(p.machine.extended(artefact.Test{}, p.machine.Initial(), word)) {
				return
			}
		}
		p.boundaryTests(numbered)
	}
}
