package pctl

import (
	"context"
	"math"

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
	path := &Path{Probability: 1, Note: x.note}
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
			return x.follow(f.path.not(), from)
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
		return x.follow(m.path, from)
	case m.kind == pathProbability:
		return x.follow(m.path.not(), from)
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
		if err := x.follow(path{goal: m.states, window: u.Window, negated: true}, infinite); err != nil || len(x.moves) > before {
			x.note += " That makes the expected reward infinite."
			return err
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
	return x.extend(u, from, "It leads to a state in which the reward is earned; the expected value is a sum over many such paths.")
}

func (x *explanation) follow(p path, from solve.Set) error {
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
	return x.extend(solve.Until{Stay: solve.Full(len(goal)), Goal: goal, Window: solve.Window{To: solve.Unbounded}}, from, note)
}

func (x *explanation) extend(u solve.Until, from solve.Set, note string) error {
	moves, err := x.choices().kernel.MostProbablePath(x.ctx, from.Members(), u)
	if moves != nil {
		x.moves, x.note = append(x.moves[:max(len(x.moves)-1, 0)], moves...), note
	}
	return err
}
