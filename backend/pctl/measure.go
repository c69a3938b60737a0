package pctl

import (
	"errors"
	"math"

	"surety/backend/diag"
	"surety/backend/pctl/solve"
	"surety/backend/prism"
)

// qualitative is the key of a measure that is known only as 0, 1 or between.
type qualitative struct{ *measure }

func (m *measure) at(e *evaluation, state int) (number, error) {
	if value, ok, err := e.byVisits(m, state); ok || err != nil {
		return value, err
	}
	return e.cached(m, state, func() (column, error) { return e.measured(m, false) })
}

func (t *threshold) at(e *evaluation, state int) (value number, err error) {
	if m := t.measure; (t.bound == 0 || t.bound == 1) && t.rest == 0 && m.isProbability() {
		value, err = e.cached(qualitative{m}, state, func() (column, error) { return e.measured(m, true) })
	} else {
		value, err = m.at(e, state)
	}
	return compare(t.relation, value, written(t.bound, t.rest, e.precision)), err
}

func (a *everyPath) at(e *evaluation, state int) (number, error) {
	return e.cached(a, state, func() (column, error) {
		if e.enclosing {
			return e.encloseEveryPath(a)
		}
		q, err := e.onEveryPath(a.path)
		if err != nil {
			return nil, err
		}
		v, err := q.Qualitative(e.ctx)
		return func(s int) number { return truth(v.Values[s] == 1) }, err
	})
}

func direction(m *measure) solve.Direction { return m.optimum == prism.Maximum }

// viewFor is the model that a measure is taken on.
func (e *evaluation) viewFor(m *measure) (*view, error) {
	switch {
	case m.optimum != prism.NoOptimum || e.model.Chain:
		return e.choices(), nil
	case e.options.Nominal:
		return e.uniform(), nil
	}
	letter := map[measureKind]string{pathProbability: "P", longRunShare: "S"}[m.kind]
	if letter == "" {
		letter = "R"
	}
	return nil, diag.Errorf(m.span, "%s=? has no single value on an MDP: it depends on the choices", letter).
		WithHint("ask for %smin=? or %smax=?", letter, letter)
}

func (e *evaluation) measured(m *measure, onGraph bool) (column, error) {
	if e.enclosing {
		return e.enclose(m, onGraph)
	}
	on, err := e.viewFor(m)
	if err != nil {
		return nil, err
	}
	q, err := e.query(m, on, direction(m))
	if err != nil {
		return nil, err
	}
	return e.answer(q, onGraph)
}

func (e *evaluation) answer(q *solve.Query, onGraph bool) (column, error) {
	if onGraph {
		v, err := q.Qualitative(e.ctx)
		return bounded(v), err
	}
	if e.precision == exactly {
		if values, err := q.Exact(e.ctx); !errors.Is(err, solve.ErrGaveUp) {
			return func(s int) number {
				if values[s] == nil {
					return point(math.Inf(1))
				}
				return fraction(values[s])
			}, err
		}
	}
	if !e.everywhere {
		q = q.From(e.model.Initial)
	}
	v, err := q.Solve(e.ctx, e.precision.tolerance())
	return bounded(v), err
}

func bounded(v solve.Vector) column {
	return func(s int) number {
		low, high := v.Bounds(s)
		return number{value: v.Values[s], low: low, high: high, openBelow: low < high, openAbove: low < high}
	}
}

func (e *evaluation) until(p path) (u solve.Until, err error) {
	u = solve.Until{Window: p.window, Negated: p.negated}
	if u.Stay, err = e.satisfying(p.stay); err == nil {
		u.Goal, err = e.satisfying(p.goal)
	}
	return u, err
}

func (e *evaluation) query(m *measure, on *view, d solve.Direction) (q *solve.Query, err error) {
	var states solve.Set
	if m.states != nil {
		if states, err = e.satisfying(m.states); err != nil {
			return nil, err
		}
	}
	switch m.kind {
	case pathProbability:
		return e.probability(m.path, on, d)
	case longRunShare:
		return on.kernel.LongRunShare(states, d), nil
	case rewardInstant:
		rewards, err := e.model.Rewards(m.rewards)
		if err != nil {
			return nil, err
		}
		return on.kernel.Instantaneous(rewards.State, m.steps, d), nil
	}
	reward, err := on.finiteReward(m.rewards)
	if err != nil {
		return nil, err
	}
	switch m.kind {
	case rewardUntil:
		if m.path.linear != nil {
			return e.rewardUntilSatisfied(m.path, on, reward, d)
		}
		return on.kernel.RewardUntil(reward, states, d), nil
	case rewardCumulative:
		return on.kernel.Cumulative(reward, m.steps, d), nil
	case rewardTotal:
		return on.kernel.Total(reward, d), nil
	}
	return on.kernel.LongRunReward(reward, d), nil
}

// maxVisitWork bounds states times steps for the forward pass, whose error bound grows with both.
const maxVisitWork = 1 << 26

// byVisits takes a cumulative reward of a chain's initial state from one forward
// pass, which all reward structures share.
func (e *evaluation) byVisits(m *measure, state int) (value number, ok bool, err error) {
	if m.kind != rewardCumulative || e.everywhere || e.enclosing || e.precision != usually ||
		len(e.model.Initial) != 1 || int64(m.steps)*int64(e.model.NumStates()) > maxVisitWork {
		return value, false, nil
	}
	on, err := e.viewFor(m)
	if err != nil || on.kernel.NumChoices() != on.kernel.NumStates() {
		return value, false, err
	}
	if on.visits == nil || on.visitSteps != m.steps {
		on.visitSteps = m.steps
		if on.visits, err = on.kernel.Visits(e.ctx, state, m.steps); on.visits == nil {
			return value, false, err
		}
	}
	reward, err := on.reward(m.rewards)
	if err != nil {
		return value, false, err
	}
	earned, ok := on.visits.Earned(reward)
	return bounded(earned)(0), ok, nil
}
