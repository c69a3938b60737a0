package plan

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/suite"
	"surety/backend/words"
)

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
	// Minimal counts the machine's states after minimising, which can lower the bound.
	Minimal bool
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
	// LoweredFrom is what MaxStates would be without Options.Minimal, if that is more.
	LoweredFrom int `json:"lowered_from,omitempty"`
	// ByState says that the tests observe the risk state and try each state on its
	// own classes. No state then needs identifying, so every Method gives the same suite.
	ByState bool `json:"by_state,omitempty"`
	// Extra is, with ByState, how many further states the implementation may hide.
	Extra int `json:"extra,omitempty"`
	// Unreached counts, with ByState, the states that no test can enter.
	Unreached int `json:"unreached,omitempty"`
	// ScanTests counts the boundary tests that go through scans, and ScanEdges the edges that they take.
	ScanTests   int `json:"scan_tests,omitempty"`
	ScanSymbols int `json:"scan_symbols,omitempty"`
	ScanEdges   int `json:"scan_edges,omitempty"`
	// SystemTests counts the boundary tests that are scenarios of the world.
	SystemTests int `json:"system_tests,omitempty"`
	// Unfolded says that the method ran on the scans of a cyclic machine, with its variables unfolded into states.
	Unfolded bool `json:"unfolded,omitempty"`
	// Incomplete is a sentence that says why the suite is not complete. It is empty for a complete one.
	Incomplete string `json:"incomplete,omitempty"`
	// Untried is a sentence on what the tests leave out although the claim of completeness stands.
	Untried string `json:"untried,omitempty"`
}

func (s Summary) String() string {
	method := strings.Replace(strings.ToUpper(s.Method), "WP", "Wp", 1)
	tests, states := words.Count(s.MethodTests, "test"), words.Count(s.MaxStates, "state")
	text := fmt.Sprintf("%s by the %s method for up to %s", tests, method, states)
	switch {
	case s.MethodTests == 0 && s.Incomplete != "":
		return strings.TrimSpace(fmt.Sprintf("%s through scans. %s %s", words.Count(s.ScanTests, "test"), s.Incomplete, s.Untried))
	case s.ByState:
		text = fmt.Sprintf("%s state by state, for up to %s", tests, states)
	case s.Unfolded:
		text += " of the unfolded variables"
	}
	if count := s.BoundaryTests - s.ScanTests - s.SystemTests; count > 0 {
		text += ", and " + words.Count(count, "boundary test")
	}
	if s.ScanTests > 0 {
		text += ", and " + words.Count(s.ScanTests, "test") + " through scans"
	}
	if s.SystemTests > 0 {
		text += ", and " + words.Count(s.SystemTests, "scenario")
	}
	if s.Unshortened {
		text += ". The machine is too large for that method's search, so these are the tests of HSI: as complete, but more"
	}
	if s.ByState {
		text += fmt.Sprintf(". They observe the risk state and try each on its own input classes, so the %s method has no state to identify, and any other would give the same tests", method)
	}
	return strings.Join(strings.Fields(text+". "+s.Lowered()+" "+s.Incomplete+" "+s.Untried), " ")
}

// Lowered is a sentence on what minimising has done to the bound, or "".
func (s Summary) Lowered() string {
	if s.LoweredFrom == 0 {
		return ""
	}
	return fmt.Sprintf("The bound was lowered from %d to %s by minimising, so a fault in an implementation with as many states as the machine's file may pass.",
		s.LoweredFrom, words.Count(s.MaxStates, "state"))
}

// Plan is a generated suite.
type Plan struct {
	Summary

	machine *Machine
	// parts yield the tests, without ids: those of the method first.
	parts []iter.Seq[artefact.Test]
	// unfolded is the machine of the method's tests, if Unfolded.
	unfolded *Machine
}

// Bound gives the MaxStates and LoweredFrom of the suite that the options choose.
func (m *Machine) Bound(ctx context.Context, options Options) (Summary, error) {
	// Unless asked, the bound counts the states before minimising, so that minimising never lowers it unnoticed.
	bound := Summary{MaxStates: m.States() + options.Extra}
	if !options.Minimal {
		return bound, nil
	}
	if m.ByState() {
		return bound, diag.Errorf(diag.Span{}, "this reference reports its risk state, so no two of its states behave alike").WithHint("leave --minimal out")
	}
	distinct, err := m.DistinctStates(ctx)
	if err == nil && distinct < m.States() {
		bound = Summary{MaxStates: distinct + options.Extra, LoweredFrom: bound.MaxStates}
	}
	return bound, err
}

func (m *Machine) suiteOptions(ctx context.Context, options Options) (suite.Options, error) {
	if options.Extra < 0 || options.Extra > maxExtra {
		return suite.Options{}, diag.Errorf(diag.Span{}, "the number of extra states cannot be %d", options.Extra).WithHint("give 0, 1, 2 or so")
	}
	method, err := suite.ParseMethod(options.Method)
	if err != nil {
		return suite.Options{}, err
	}
	bound, err := m.Bound(ctx, options)
	return suite.Options{Method: method, MaxStates: bound.MaxStates, MaxSymbols: options.MaxSymbols}, err
}

// Estimate bounds the size of the method's suite without generating it.
func Estimate(ctx context.Context, m *Machine, options Options) (suite.Size, error) {
	chosen, err := m.suiteOptions(ctx, options)
	if err != nil {
		return suite.Size{}, err
	}
	if !m.ByState() {
		return suite.Estimate(ctx, m.abstract, chosen)
	}
	g, err := newOwnGraph(ctx, m)
	if err != nil {
		return suite.Size{}, err
	}
	return g.size(ctx, options.Extra), ctx.Err()
}

// New generates the suite, or refuses with a *suite.TooLargeError.
func New(ctx context.Context, m *Machine, options Options) (*Plan, error) {
	chosen, err := m.suiteOptions(ctx, options)
	if err != nil {
		return nil, err
	}
	p := &Plan{machine: m, Summary: Summary{Method: string(chosen.Method), MaxStates: chosen.MaxStates}}
	if unlowered := m.States() + options.Extra; chosen.MaxStates < unlowered {
		p.LoweredFrom = unlowered
	}
	switch {
	case !m.ByState():
		err = p.addShared(ctx, m, chosen, options)
	case m.Reference.StateOutput != "":
		err = p.addByState(ctx, chosen, options)
	case m.Cyclic():
		err = p.addUnfolded(ctx, options)
	default:
		err = cmp.Or(m.Symbolic.Unshared, error(diag.Errorf(diag.Span{}, "a state can be tested on classes of its own only if the tests observe the state").
			WithHint(`add a "state_output", or remove "classes_by_state"`)))
	}
	if err == nil && m.Cyclic() && (!options.NoBoundary || len(p.parts) == 0) {
		err = p.addScans(ctx)
	}
	if err != nil {
		return nil, err
	}
	p.Tests, p.Symbols = p.MethodTests+p.BoundaryTests, p.MethodSymbols+p.BoundarySymbols
	return p, ctx.Err()
}

// Stream returns the tests of the method and then the boundary tests, numbered
// t1, t2 and so on. None is a prefix of another.
func (p *Plan) Stream() artefact.Tests {
	return func(yield func(artefact.Test, error) bool) {
		count := 0
		for _, part := range p.parts {
			for test := range part {
				count++
				if test.ID = "t" + strconv.Itoa(count); !yield(test, nil) {
					return
				}
			}
		}
	}
}
