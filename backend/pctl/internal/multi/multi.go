// Package multi answers questions about several objectives of a decision process at once.
//
// A strategy may remember the past and toss coins, so the vectors of values that
// strategies achieve form a convex set. As Forejt, Kwiatkowska and Parker do
// ("Pareto Curves for Probabilistic Model Checking", 2012), the package finds
// its corners by optimising weighted sums. Each sum gives a strategy, whose
// values are a point inside the set, and a proved bound, which is a plane
// outside it. A linear program in fractions mixes the points and picks the next
// weights, until the inner and the outer bound answer the question.
package multi

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"surety/backend/markov"
	"surety/backend/pctl/internal/ltl"
	"surety/backend/pctl/internal/product"
	"surety/backend/pctl/solve"
)

// Objective is the probability of a formula, or else an expected reward.
type Objective struct {
	Formula *ltl.Formula
	// Reward is by choice. Only the first Steps earn it, or all if that is ltl.Unbounded.
	Reward []float64
	Steps  int
	// Until, if set, is a co-safe formula after which nothing is earned. If it may
	// never be satisfied, the reward is infinite.
	Until    *ltl.Formula
	Maximise bool
	// Bound is what the value must reach, in the direction of Maximise. It is nil if the value is asked for.
	Bound *Bound
}

// Bound is a threshold, which lies from Low to High.
type Bound struct {
	Low, High float64
	// Exact is the threshold as a fraction, or nil.
	Exact  *big.Rat
	Strict bool
}

func (o Objective) hasBound(x float64) bool {
	return o.Bound != nil && !o.Bound.Strict && o.Bound.Low == x && o.Bound.High == x
}

// isSure reports whether the graph alone says which strategies meet the bound.
func (o Objective) isSure() bool {
	return o.Maximise && o.Formula != nil && o.hasBound(1) || !o.Maximise && o.hasBound(0)
}

func (o Objective) isTrivial() bool {
	return o.Maximise && o.hasBound(0) || !o.Maximise && o.Formula != nil && o.hasBound(1)
}

// Question has at most two objectives without a bound.
type Question struct {
	Model      *markov.Sparse
	Start      uint32
	Atoms      []solve.Set
	Objectives []Objective
}

// Estimate is a value with guaranteed bounds.
type Estimate struct{ Value, Low, High float64 }

// Answer says whether a strategy meets the bounds. If one does, it has the best
// Value of the one objective without a bound, or the Front of the two.
type Answer struct {
	Achievable bool
	Value      Estimate
	Front      Front
}

var (
	// ErrTooClose says that the bounds could be neither shown achievable nor refuted.
	ErrTooClose = errors.New("the bounds lie at the very edge of what strategies can achieve, and exact arithmetic could not settle it")
	// ErrInaccurate says that a front could not be proved to its tolerance.
	ErrInaccurate = errors.New("the solver could not guarantee the accuracy of the front")
	// ErrAlwaysInfinite says that a front has no finite point.
	ErrAlwaysInfinite = errors.New("a reward that is to be minimised is infinite under every strategy that meets the bounds")
)

// EndlessError says that a reward that is to be high can be infinite: it is earned
// round a cycle for ever, or its goal is missed.
type EndlessError struct {
	Objective  int
	MissesGoal bool
}

func (e EndlessError) Error() string {
	if e.MissesGoal {
		return "a strategy can miss the goal, which makes this reward infinite"
	}
	return "a strategy can earn this reward without end"
}

// Solve answers a question. A value may come with wide bounds if no method could narrow them.
func Solve(ctx context.Context, q Question) (Answer, error) {
	answer, err := q.withFiniteCosts(ctx)
	isAskedCost := func(o Objective) bool { return o.Bound == nil && !o.Maximise && o.Formula == nil }
	if err != nil || answer.Achievable || !slices.ContainsFunc(q.Objectives, isAskedCost) {
		return answer, err
	}
	// The bounds may still be met at an infinite cost.
	asked, bounded := 0, slices.Clone(q.Objectives)
	for i, o := range bounded {
		if o.Bound == nil {
			asked, bounded[i] = asked+1, Objective{Maximise: true, Bound: &Bound{}}
		}
	}
	q.Objectives = bounded
	if answer, err = q.withFiniteCosts(ctx); err == nil && answer.Achievable && asked > 1 {
		return Answer{}, ErrAlwaysInfinite
	}
	answer.Value = infinite
	return answer, err
}

var infinite = Estimate{math.Inf(1), math.Inf(1), math.Inf(1)}

// withFiniteCosts answers for the strategies under which every reward that is to be low is finite.
func (q Question) withFiniteCosts(ctx context.Context) (Answer, error) {
	t, err := q.track(ctx)
	if err != nil {
		return Answer{}, err
	}
	p, err := t.process(ctx, nil)
	if p == nil {
		return Answer{}, err
	}
	cycles, endless := p.earningCycles()
	if len(endless) == 0 {
		return p.answer(ctx)
	}
	entered, err := p.entering(cycles, endless).answer(ctx)
	switch {
	case err != nil:
		return Answer{}, err
	case entered.Achievable && p.onlyAsksFor(endless):
		return Answer{Achievable: true, Value: infinite}, nil
	case entered.Achievable:
		return Answer{}, EndlessError{Objective: p.objectives[endless[0]].number}
	}
	// No strategy that meets the bounds gets to those cycles.
	avoided := make(solve.Set, t.NumStates())
	for _, s := range cycles.Members() {
		avoided[p.inProduct[s]] = true
	}
	if p, err = t.process(ctx, avoided); p == nil {
		return Answer{}, err
	}
	return p.answer(ctx)
}

// tracked is the model together with what the objectives need to remember of a run.
type tracked struct {
	*product.Product
	objectives []objective
}

// objective is an Objective on the states of a product or a process.
type objective struct {
	Objective
	number  int // in the question
	formula int // in the automaton, which has the negation of a formula that is to be unlikely
}

func (q Question) track(ctx context.Context) (t tracked, err error) {
	followed := product.Question{Atoms: q.Atoms}
	for i, o := range q.Objectives {
		if o.isTrivial() {
			continue
		}
		t.objectives = append(t.objectives, objective{o, i, len(followed.Formulas)})
		switch {
		case o.Formula != nil && o.Maximise:
			followed.Formulas = append(followed.Formulas, o.Formula)
		case o.Formula != nil:
			followed.Formulas = append(followed.Formulas, ltl.Not(o.Formula))
		case o.Until != nil:
			if !o.Maximise { // the cost is finite only if the goal is sure
				sure := Objective{Formula: o.Until, Maximise: true, Bound: &Bound{Low: 1, High: 1}}
				t.objectives = append(t.objectives, objective{sure, i, len(followed.Formulas)})
			}
			followed.Formulas = append(followed.Formulas, o.Until)
		case o.Steps == ltl.Unbounded:
			followed.Endless = true
		default:
			followed.Horizon = max(followed.Horizon, o.Steps)
		}
	}
	if t.Product, err = product.Build(ctx, q.Model, []uint32{q.Start}, followed); err != nil {
		return t, err
	}
	for i, o := range t.objectives {
		if o.Formula == nil {
			t.objectives[i].Reward = t.Reward(o.Reward, o.Steps)
		}
		if o.Until != nil {
			if err := t.endAtGoal(t.objectives[i]); err != nil {
				return t, err
			}
		}
	}
	return t, nil
}

// endAtGoal takes away the rewards after the objective's goal.
func (t tracked) endAtGoal(o objective) error {
	before := make(solve.Set, t.NumStates())
	for s, memory := range t.Memory {
		if before[s] = !t.Automaton.Satisfied(memory, o.formula); !before[s] {
			clear(o.Reward[t.ChoiceStart[s]:t.ChoiceStart[s+1]])
		}
	}
	if !o.Maximise {
		return nil
	}
	if traps, _ := t.EndComponents(before, nil); len(traps) > 0 {
		return EndlessError{Objective: o.number, MissesGoal: true}
	}
	return nil
}
