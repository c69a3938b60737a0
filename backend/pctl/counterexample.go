package pctl

import (
	"context"
	"fmt"
	"math"
	"slices"

	"surety/backend/pctl/internal/ltl"
	"surety/backend/pctl/internal/product"
	"surety/backend/pctl/solve"
	"surety/backend/prism"
)

// Path is a run from an initial state.
type Path struct {
	// Probability is that of the whole path, given its choices.
	Probability float64 `json:"probability"`
	Steps       []Step  `json:"steps"`
	// Note says what the path shows.
	Note string `json:"note"`
	// Loop is set for an infinite run. The last state is then that of the step
	// with this index, and the steps from there on repeat for ever.
	Loop *int `json:"loop,omitempty"`
}

// Step is a state of a path, with the action taken there and the probability of
// the next state. The last step has neither.
type Step struct {
	State       int     `json:"state"`
	Valuation   string  `json:"valuation"`
	Action      string  `json:"action"`
	Probability float64 `json:"probability"`
}

// Counterexample is a most probable path that shows why a constraint is broken.
// It is nil if the constraint is not broken, or if no one path shows it, as
// for a reward that is too low.
func (c *Checker) Counterexample(ctx context.Context, p *Property) (*Path, error) {
	if err := p.asConstraint(); err != nil {
		return nil, err
	}
	verdict, e, err := c.refine(ctx, func(e *evaluation) (Value, error) { return e.value(p) })
	if err != nil || judgementOf(verdict).Status != Broken {
		return nil, err
	}
	x := &explanation{evaluation: e}
	from, err := x.statesWhere(p.root, false, c.initialStates())
	if err == nil {
		err = x.explain(p.root, false, from)
	}
	if _, isOpen := undecidedBy(err); isOpen {
		return nil, nil
	} else if err != nil || x.moves == nil {
		return nil, err
	}
	path := &Path{Probability: 1, Note: x.note, Loop: x.loop}
	for i, move := range x.moves {
		step := Step{State: move.State, Valuation: c.model.FormatState(move.State)}
		if move.Choice >= 0 {
			step.Action, step.Probability = c.model.ActionTo(move.Choice, x.moves[i+1].State), move.Probability
			path.Probability *= move.Probability
		}
		path.Steps = append(path.Steps, step)
	}
	return path, nil
}

// explanation is a path that grows while a formula is taken apart.
type explanation struct {
	*evaluation
	moves []solve.Move
	note  string
	loop  *int
}

func (x *explanation) statesWhere(f formula, holds bool, among solve.Set) (states solve.Set, err error) {
	states = make(solve.Set, len(among))
	err = x.sweep(f, among, func(s int, value number) { states[s] = value.isPoint() && (value.low == 1) == holds })
	return states, err
}

// explain extends the path to show that a formula has the given truth value,
// which it has in all the given states.
func (x *explanation) explain(f formula, holds bool, from solve.Set) error {
	if all, isFilter := f.(*filter); isFilter {
		return x.explainFilter(all, holds)
	}
	if compared, ok := comparisonOf(f); ok {
		return x.explainMeasure(compared.subject, isUpperBound(compared.relation) != holds, from)
	}
	switch f := f.(type) {
	case *everyPath:
		if !holds {
			return x.follow(f.path.not(), from, (*product.Product).Possible)
		}
	case *operation:
		return x.explainOperands(f, holds, from)
	}
	return nil
}

// explainOperands explains the first operand that adds to the verdict and has a path.
func (x *explanation) explainOperands(o *operation, holds bool, from solve.Set) error {
	if o.op != prism.OpNot && o.op != prism.OpAnd && o.op != prism.OpOr && o.op != prism.OpImplies {
		return nil
	}
	before := len(x.moves)
	for i := range o.args {
		wanted := holds != (o.op == prism.OpNot)
		if o.op == prism.OpImplies { // the conclusion tells more than the premise
			i, wanted = len(o.args)-1-i, holds == (i == 0)
		}
		states, err := x.statesWhere(o.args[i], wanted, from)
		if err == nil && len(states.Members()) > 0 {
			err = x.explain(o.args[i], wanted, states)
		}
		if err != nil || len(x.moves) > before {
			return err
		}
	}
	return nil
}

func (x *explanation) explainFilter(f *filter, holds bool) error {
	if x.moves != nil || f.op != "forall" && f.op != "exists" && f.op != "state" {
		return nil
	}
	states, _, err := f.selection(x.evaluation)
	if err == nil {
		states, err = x.statesWhere(f.of, holds, states)
	}
	if err == nil {
		err = x.reach(states, x.initialStates(), "It leads to a state that decides the filter.")
	}
	if err != nil || x.moves == nil {
		return err
	}
	end := make(solve.Set, len(states))
	end[x.moves[len(x.moves)-1].State] = true
	return x.explain(f.of, holds, end)
}

// explainMeasure shows what makes a measure high, or low.
func (x *explanation) explainMeasure(f formula, high bool, from solve.Set) error {
	m, isMeasure := f.(*measure)
	switch {
	case !isMeasure || !high && !m.isProbability():
		return nil
	case m.kind == pathProbability && high:
		return x.follow(m.path, from, (*product.Product).Winning)
	case m.kind == pathProbability:
		return x.follow(m.path.not(), from, (*product.Product).Winning)
	case m.kind == longRunShare:
		states, err := x.statesWhere(m.states, high, solve.Full(len(from)))
		if err != nil {
			return err
		}
		if !high {
			return x.reach(states, from, "It leads to a state in which the condition is false; such states take too much of the time.")
		}
		return x.reach(states, from, "It leads to a state whose share of the time is too large.")
	}
	return x.explainReward(m, from)
}

func (x *explanation) explainReward(m *measure, from solve.Set) error {
	reward, err := x.choices().reward(m.rewards)
	if err != nil {
		return err
	}
	u := solve.Until{Stay: solve.Full(len(from)), Goal: make(solve.Set, len(from)), Window: solve.Window{To: solve.Unbounded}}
	for s := range u.Goal {
		for c := x.model.ChoiceStart[s]; c < x.model.ChoiceStart[s+1]; c++ {
			u.Goal[s] = u.Goal[s] || reward[c] > 0
		}
	}
	switch m.kind {
	case rewardUntil:
		// That some choices avoid the goal says nothing about a minimum or the nominal chain.
		before, infinite := len(x.moves), make(solve.Set, len(from))
		if err := x.sweep(m, from, func(s int, value number) { infinite[s] = math.IsInf(value.low, 1) }); err != nil {
			return err
		}
		missed := path{linear: m.path.linear, goal: m.states, window: u.Window, negated: true}
		if err := x.follow(missed, infinite, (*product.Product).Winning); err != nil || len(x.moves) > before {
			x.note += " That makes the expected reward infinite."
			return err
		}
		if m.path.linear != nil {
			return x.earnBefore(m.path, reward, from)
		}
		if u.Stay, err = x.satisfying(not(m.states)); err != nil {
			return err
		}
		u.Goal = u.Goal.Minus(u.Stay.Not())
	case rewardCumulative:
		u.To = max(m.steps-1, 0)
	case rewardInstant:
		u.From, u.To = m.steps, m.steps
		rewards, err := x.model.Rewards(m.rewards)
		if err != nil {
			return err
		}
		for s := range u.Goal { // action rewards do not count here
			u.Goal[s] = rewards.State != nil && rewards.State[s] > 0
		}
	}
	return x.extend(u, from, earnsNote)
}

const earnsNote = "It leads to a state in which the reward is earned; the expected value is a sum over many such paths."

// earnBefore leads to a reward that is earned before a co-safe formula is satisfied.
func (x *explanation) earnBefore(p path, reward []float64, from solve.Set) error {
	starts := from.Members()
	followed, err := x.product(p, x.choices(), starts)
	if err != nil {
		return err
	}
	earned, earning := followed.Reward(reward, ltl.Unbounded), make(solve.Set, followed.NumStates())
	for s := range earning {
		earning[s] = slices.Max(earned[followed.ChoiceStart[s]:followed.ChoiceStart[s+1]]) > 0
	}
	moves, err := followed.MostProbablePath(x.ctx, solve.Full(len(starts)).Members(), eventually(earning, false))
	x.append(followed.InModel(moves), earnsNote)
	return err
}

// goalFinder says where a linear formula is won: with a positive probability, or on some path.
type goalFinder func(*product.Product, context.Context) (*product.Goal, error)

// followLinear adds a run that satisfies a linear formula.
func (x *explanation) followLinear(p path, from solve.Set, find goalFinder) error {
	starts := from.Members()
	followed, err := x.product(p, x.choices(), starts)
	if err != nil {
		return err
	}
	goal, err := find(followed, x.ctx)
	if err != nil {
		return err
	}
	moves, loop, err := goal.Path(x.ctx, solve.Full(len(starts)).Members())
	if loop == product.NoLoop {
		x.append(moves, "It counts against the constraint, however it goes on.")
		return err
	}
	repeated := len(moves) - 1 - loop
	note := fmt.Sprintf("It counts against the constraint if its last %d steps repeat for ever.", repeated)
	if repeated == 1 {
		note = "It counts against the constraint if its last step repeats for ever."
	}
	x.append(moves, note)
	x.loop = new(len(x.moves) - 1 - repeated)
	return nil
}

func (x *explanation) follow(p path, from solve.Set, find goalFinder) error {
	if p.linear != nil {
		return x.followLinear(p, from, find)
	}
	u, err := x.until(p)
	if err != nil {
		return err
	}
	if p.negated {
		return x.extend(u, from, "It misses the goal: at its end the steps are used up, the condition has failed, or the goal can be avoided for ever.")
	}
	return x.extend(u, from, "It is a most probable path to a state that counts against the constraint.")
}

func (x *explanation) reach(goal, from solve.Set, note string) error {
	return x.extend(eventually(goal, false), from, note)
}

func (x *explanation) extend(u solve.Until, from solve.Set, note string) error {
	moves, err := x.choices().kernel.MostProbablePath(x.ctx, from.Members(), u)
	x.append(moves, note)
	return err
}

// append adds moves that begin in the path's last state.
func (x *explanation) append(moves []solve.Move, note string) {
	if moves != nil {
		x.moves, x.note = append(x.moves[:max(len(x.moves)-1, 0)], moves...), note
	}
}
