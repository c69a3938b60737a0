// Package pctl checks properties on Markov chains and decision processes.
//
// Compile turns a property into a formula, and a Checker evaluates it on a state
// space. Every value carries guaranteed bounds. While those are too wide, or
// hold a threshold, the checker tries again more finely and then in fractions;
// what is left is undecided, never guessed. The kernels are in package solve.
package pctl

import (
	"context"
	"errors"
	"math"
	"slices"

	"surety/backend/markov"
	"surety/backend/pctl/solve"
	"surety/backend/prism"
)

// Options choose the meaning of queries on a model with choices.
type Options struct {
	// Nominal measures a bare P=?, R=? or S=? on the Markov chain that takes the
	// choices uniformly. Without it, such a query on an MDP is an error.
	Nominal bool
	// Open marks the states that may lose choices, for Bound and Foresee.
	// If it is nil, all may. A strategy of multi(...) chooses in these states
	// only, and the others take their choices uniformly.
	Open []bool
}

// Checker evaluates properties on one model. It serves one goroutine at a time.
type Checker struct {
	model   *markov.Model
	options Options
	// The views are built when first needed.
	withChoices, asChain, closedAveraged *view
	atoms                                map[*atom]atomResult
	answers                              map[*multiple]map[int]multiAnswer // by state
	valuation                            []int32
}

type atomResult struct {
	states solve.Set
	err    error
}

// New makes a checker, which costs next to nothing.
func New(model *markov.Model, options Options) *Checker {
	return &Checker{model: model, options: options, atoms: map[*atom]atomResult{}, answers: map[*multiple]map[int]multiAnswer{}}
}

// Check evaluates a property in the initial state. With several initial states,
// a condition must hold in all, and a number gives its range over them. An
// error is the context's, or carries a diagnostic.
func (c *Checker) Check(ctx context.Context, p *Property) (Value, error) {
	value, _, err := c.refine(ctx, func(e *evaluation) (Value, error) { return e.value(p) })
	return value, err
}

// refine evaluates ever more precisely until the value is decided, and returns
// the last evaluation with it.
func (c *Checker) refine(ctx context.Context, evaluate func(*evaluation) (Value, error)) (value Value, e *evaluation, err error) {
	for p := usually; p <= exactly; p++ {
		if err := ctx.Err(); err != nil {
			return Value{}, nil, err
		}
		e = c.evaluation(ctx, p)
		value, err = evaluate(e)
		if reason, isOpen := undecidedBy(err); isOpen {
			if value = undecided(reason); errors.Is(err, solve.ErrGaveUp) || isTooLarge(err) {
				break
			}
		} else if err != nil || value.Kind != KindUndecided {
			return value, e, err
		}
	}
	return value, e, nil
}

func undecidedBy(err error) (reason string, isOpen bool) {
	if errors.Is(err, solve.ErrGaveUp) || isTooLarge(err) || errors.As(err, new(undecidedError)) {
		return err.Error(), true
	}
	return "", false
}

func (c *Checker) evaluation(ctx context.Context, p precision) *evaluation {
	return &evaluation{Checker: c, ctx: ctx, precision: p, columns: map[any]column{}, recent: map[*operation]recentValue{}}
}

func (e *evaluation) value(p *Property) (Value, error) {
	if m, isMultiple := p.root.(*multiple); isMultiple && len(m.asked) > 0 {
		return m.value(e)
	}
	f, states, isRange := p.root, solve.Set(nil), len(e.model.Initial) > 1 && p.kind != prism.Bool
	if root, isFilter := f.(*filter); isFilter {
		if isRange = root.op == "range"; isRange {
			var err error
			if states, _, err = root.selection(e); err != nil {
				return Value{}, err
			}
			f = root.of
		}
	}
	lowest, err := e.over(f, states, least)
	if err != nil || !isRange {
		return valueOf(lowest, p.kind), err
	}
	highest, err := e.over(f, states, greatest)
	return rangeOf(lowest, highest), err
}

// over combines the values of a formula in the states, or if nil in the initial ones.
func (e *evaluation) over(f formula, states solve.Set, combine func(a, b number) number) (number, error) {
	if states == nil && len(e.model.Initial) == 1 {
		return f.at(e, int(e.model.Initial[0]))
	}
	if states == nil {
		states = e.initialStates()
	}
	return e.fold(f, states, combine)
}

func (c *Checker) initialStates() solve.Set {
	states := make(solve.Set, c.model.NumStates())
	for _, s := range c.model.Initial {
		states[s] = true
	}
	return states
}

func (c *Checker) atomStates(a *atom) (solve.Set, error) {
	result, known := c.atoms[a]
	if !known {
		result.states, result.err = c.model.Satisfying(a.term)
		c.atoms[a] = result
	}
	return result.states, result.err
}

// view is the model under one treatment of its choices.
type view struct {
	kernel *solve.Model
	// reward gives a structure by choice, the state's reward included.
	reward     func(index int) ([]float64, error)
	visits     *solve.Visits
	visitSteps int
}

// finiteReward is a reward that the kernels can take.
func (v *view) finiteReward(index int) ([]float64, error) {
	reward, err := v.reward(index)
	if slices.Contains(reward, math.Inf(1)) {
		return nil, undecidedError{"the rewards of one step add up to more than 1e308"}
	}
	return reward, err
}

func viewOf(model *markov.Model) *view {
	return &view{kernel: solve.NewModel(model.Sparse), reward: func(index int) ([]float64, error) {
		rewards, err := model.Rewards(index)
		if err != nil {
			return nil, err
		}
		if rewards.State == nil && rewards.Choice != nil {
			return rewards.Choice, nil
		}
		total := slices.Clone(rewards.Choice)
		if total == nil {
			total = make([]float64, model.NumChoices())
		}
		for s, amount := range rewards.State {
			for c := model.ChoiceStart[s]; c < model.ChoiceStart[s+1]; c++ {
				total[c] += amount
			}
		}
		return total, nil
	}}
}

func (c *Checker) choices() *view {
	if c.withChoices == nil {
		c.withChoices = viewOf(c.model)
	}
	return c.withChoices
}

func (c *Checker) uniform() *view {
	if c.asChain == nil {
		c.asChain = viewOf(c.model.Uniform())
	}
	return c.asChain
}
