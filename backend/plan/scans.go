package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/fsm"
	"surety/backend/sfsm"
	"surety/backend/suite"
	"surety/backend/words"
)

// maxUnfoldedSymbols is the estimated size up to which unfolding counts as small.
const maxUnfoldedSymbols = 2_000_000

// ForScans returns the machine that somebody's own implementation is tested
// against. That of a cyclic reference speaks only scans and does not show its
// state. Any other machine is returned as it is.
func (m *Machine) ForScans(ctx context.Context) (*Machine, error) {
	if !m.Cyclic() || m.Reference.StateOutput == "" {
		return m, nil
	}
	return FromReference(ctx, sfsm.HidingState(m.Reference))
}

// addScans adds the tests that go through the scan, as the integrator does.
func (p *Plan) addScans(ctx context.Context) error {
	found, err := p.machine.Symbolic.ScanTests(ctx)
	if err != nil {
		return err
	}
	for _, test := range found.Tests {
		p.ScanTests, p.ScanSymbols = p.ScanTests+1, p.ScanSymbols+len(test)
	}
	p.BoundaryTests, p.BoundarySymbols, p.ScanEdges = p.BoundaryTests+p.ScanTests, p.BoundarySymbols+p.ScanSymbols, found.Edges
	if len(found.Unfinished) > 0 {
		p.Untried += fmt.Sprintf(" No test is long enough to run %s to its limit through scans.", words.List(found.Unfinished))
	}
	if found.Dropped > 0 {
		p.Untried += fmt.Sprintf(" The tests through scans would be too long, so they lack the longest %d.", found.Dropped)
	}
	if found.Stopped {
		p.Untried += fmt.Sprintf(" The search for scan tests reached its work limit after %s; scans may take further ones.", words.Count(found.Edges, "edge"))
	}
	p.Untried = strings.TrimSpace(p.Untried)
	p.parts = append(p.parts, func(yield func(artefact.Test) bool) {
		for _, test := range found.Tests {
			if !yield(p.machine.answered(artefact.BoundaryKind, len(test), func(i int) artefact.Symbol { return artefact.Valued(found.Inputs[test[i]]) })) {
				return
			}
		}
	})
	return nil
}

// addUnfolded runs the method on the scans of a cyclic machine if its variables
// unfold to a small machine, and else notes that the suite is not complete.
func (p *Plan) addUnfolded(ctx context.Context, options Options) error {
	unfolded, err := p.machine.unfold(ctx)
	if err == nil {
		options.MaxSymbols = cmp.Or(options.MaxSymbols, maxUnfoldedSymbols)
		chosen, _ := unfolded.suiteOptions(ctx, options) // New has checked the options.
		if err = p.addShared(ctx, unfolded, chosen, options); err == nil {
			p.Unfolded, p.unfolded, p.MaxStates = true, unfolded, chosen.MaxStates
			return nil
		}
	}
	why := err.Error()
	if refused, ok := errors.AsType[*suite.TooLargeError](err); ok {
		why = fmt.Sprintf("its variables unfold to %s, for which a complete suite is too large", words.Count(refused.Size.MinimalStates, "state"))
	} else if !errors.Is(err, sfsm.ErrNotSmall) {
		return err
	}
	p.Incomplete = "The suite is not complete for an implementation that only scans: " + why + "."
	return nil
}

// unfold merges the unfolded states that behave alike. Timers that run on while
// nothing reads them make many, and each would act as an extra state.
func (m *Machine) unfold(ctx context.Context) (*Machine, error) {
	reference, err := m.Symbolic.Unfold(ctx)
	if err != nil {
		return nil, err
	}
	whole, err := FromReference(ctx, reference)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("%w, as they make too many input classes", sfsm.ErrNotSmall))
	}
	merged, firstOf, standsFor := *reference, map[int]string{}, map[string]string{}
	merged.States = nil
	for state, block := range fsm.Equivalence(whole.abstract) {
		risk := reference.States[state]
		if firstOf[block] == "" {
			firstOf[block], merged.States = risk.ID, append(merged.States, risk)
		}
		standsFor[risk.ID] = firstOf[block]
	}
	merged.Transitions = slices.DeleteFunc(slices.Clone(reference.Transitions), func(t artefact.Transition) bool { return standsFor[t.From] != t.From })
	for i, transition := range merged.Transitions {
		merged.Transitions[i].To = standsFor[transition.To]
	}
	return FromReference(ctx, &merged)
}

// Claimed returns, for the suite's audit, the machine and those of the plan's tests of
// which completeness is claimed. The machine is nil if the suite is Incomplete.
func (p *Plan) Claimed(tests artefact.Tests) (*Machine, artefact.Tests) {
	switch {
	case p.Incomplete != "":
		return nil, nil
	case !p.Unfolded:
		return p.machine, tests
	}
	// The scan tests come last, and may leave the ranges, which the unfolded machine does not know.
	return p.unfolded, func(yield func(artefact.Test, error) bool) {
		left := p.Tests - p.ScanTests
		for test, err := range tests {
			if left--; left < 0 || !yield(test, err) {
				return
			}
		}
	}
}
