package pctl

import (
	"errors"

	"surety/backend/pctl/internal/ltl"
	"surety/backend/pctl/internal/product"
	"surety/backend/pctl/solve"
)

// linear is a formula of LTL, with the state formulas that are its atoms.
type linear struct {
	formula *ltl.Formula
	atoms   []formula
}

// isTooLarge reports whether a formula was given up for its size, which no higher precision mends.
func isTooLarge(err error) bool {
	return errors.Is(err, ltl.ErrTooLarge) || errors.Is(err, product.ErrTooLarge)
}

func (e *evaluation) atomSets(atoms []formula) (sets []solve.Set, err error) {
	sets = make([]solve.Set, len(atoms))
	for i, a := range atoms {
		if sets[i], err = e.satisfying(a); err != nil {
			return nil, err
		}
	}
	return sets, nil
}

// product follows a path formula from the given states.
func (e *evaluation) product(p path, on *view, starts []uint32) (*product.Product, error) {
	atoms, err := e.atomSets(p.linear.atoms)
	if err != nil {
		return nil, err
	}
	f := p.linear.formula
	if p.negated {
		f = ltl.Not(f)
	}
	return product.Build(e.ctx, &on.kernel.Sparse, starts, product.Question{Formulas: []*ltl.Formula{f}, Atoms: atoms})
}

// wantedStates are those whose values will be read. The initial states of a model
// are its first, so either way a state has the same number in a product.
func (e *evaluation) wantedStates() []uint32 {
	if e.everywhere {
		return solve.Full(e.model.NumStates()).Members()
	}
	return e.model.Initial
}

func eventually(goal solve.Set, negated bool) solve.Until {
	return solve.Until{Stay: solve.Full(len(goal)), Goal: goal, Window: solve.Window{To: solve.Unbounded}, Negated: negated}
}

// probability asks for the probability of a path formula. The greatest is that of
// reaching the states where the formula is won. The least is that of missing
// the states where its negation is won.
func (e *evaluation) probability(p path, on *view, d solve.Direction) (*solve.Query, error) {
	if p.linear == nil {
		u, err := e.until(p)
		if err != nil {
			return nil, err
		}
		return on.kernel.Probability(u, d), nil
	}
	if d == solve.Min {
		p = p.not()
	}
	followed, err := e.product(p, on, e.wantedStates())
	if err != nil {
		return nil, err
	}
	goal, err := followed.Winning(e.ctx)
	if err != nil {
		return nil, err
	}
	return followed.Probability(eventually(goal.States, d == solve.Min), d), nil
}

// onEveryPath asks a query whose value is 1 in just those states whose every path satisfies the formula.
func (e *evaluation) onEveryPath(p path) (*solve.Query, error) {
	if p.linear == nil {
		u, err := e.until(p)
		if err != nil {
			return nil, err
		}
		return e.choices().kernel.EveryPath(u), nil
	}
	followed, err := e.product(p.not(), e.choices(), e.wantedStates())
	if err != nil {
		return nil, err
	}
	violated, err := followed.Possible(e.ctx)
	if err != nil {
		return nil, err
	}
	return followed.EveryPath(eventually(violated.States, true)), nil
}

// rewardUntilSatisfied asks for the reward until a co-safe formula is satisfied.
func (e *evaluation) rewardUntilSatisfied(p path, on *view, reward []float64, d solve.Direction) (*solve.Query, error) {
	followed, err := e.product(p, on, e.wantedStates())
	if err != nil {
		return nil, err
	}
	return followed.RewardUntil(followed.Reward(reward, ltl.Unbounded), followed.Satisfied(), d), nil
}
