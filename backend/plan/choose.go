package plan

import (
	"context"

	"surety/backend/suite"
)

// comfortableSymbols is the estimated size up to which a suite runs in seconds
// on a gate-level netlist. Past it, observing the risk state is the better trade.
const comfortableSymbols = 200_000

// Choice is what a run tests against, and how large the method's suite can get at most.
type Choice struct {
	Machine       *Machine
	Size          suite.Size
	StateObserved bool
}

// Choose observes the risk state of generated code where the suite would else be
// too large. Somebody's own implementation would have to tell its state too, so
// beside one the suite may grow as far as it can.
func Choose(ctx context.Context, m *Machine, options Options, generated, ownImplementations bool) (Choice, error) {
	limit := float64(comfortableSymbols)
	if ownImplementations {
		limit = suite.DefaultMaxSymbols
	}
	total := m.Symbolic != nil && m.Symbolic.Total()
	hidden := m
	if generated && total && (m.ByState() || m.Computes()) {
		if hidden = nil; ownImplementations && !m.Cyclic() {
			hidden = m.sharingClasses(ctx)
		}
	}
	if hidden != nil {
		size, err := Estimate(ctx, hidden, options)
		// Without classes of their own, states that all behave differently gain nothing from being observed.
		if err != nil || !generated || size.Symbols <= limit || !total && size.MinimalStates == m.States() {
			return Choice{Machine: hidden, Size: size}, err
		}
	}
	reference := m.Symbolic.ObservingState()
	reference.ClassesByState = total
	observed, err := FromReference(ctx, reference)
	if err != nil {
		return Choice{}, err
	}
	size, err := Estimate(ctx, observed, options)
	return Choice{Machine: observed, Size: size, StateObserved: true}, err
}

// sharingClasses returns the machine with classes that all states share, or nil if there would be too many.
func (m *Machine) sharingClasses(ctx context.Context) *Machine {
	reference := *m.Reference
	reference.ClassesByState = false
	if shared, err := FromReference(ctx, &reference); err == nil && !shared.ByState() {
		return shared
	}
	return nil
}
