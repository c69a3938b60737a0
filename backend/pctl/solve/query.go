package solve

import (
	"iter"
	"slices"
)

// Unbounded is the end of a Window that has none.
const Unbounded = -1

// Window is the steps From to To, both included.
type Window struct{ From, To int }

// Query is a question whose graph stage is done. Its values start from ones,
// infinite and start, and are 0 elsewhere; then the system is solved, and then
// the phases run in turn.
type Query struct {
	model          *Model
	direction      Direction
	probability    bool
	ones, infinite Set
	start          []float64
	system         *system
	phases         []phase
	opposed        Set // the states that choose in the other direction
	// layers, if set, holds by step the only states whose values count.
	layers [][]uint32
}

// Against makes a query with a last step a game, in which the given states choose
// in the other direction. The game is for Solve and Qualitative only.
func (q *Query) Against(states Set) *Query {
	game := *q
	game.opposed = states
	return &game
}

// system is the equations x(s) = best over the choices c of s of
// reward(c) + Σ P(c,t)·x(t), for the unknown states. Their values are positive
// and finite, and below 1 if they are probabilities. With its end components
// collapsed, the system has one solution.
type system struct {
	unknown   Set
	reward    []float64 // by choice; may be nil
	collapsed *endComponents
	// average, by choice, is set for long-run queries: a run may then also stay
	// in an end component, which is worth the component's best mean of it.
	average []float64
	// order, if set, lists the unknown states component by component, and sizes gives their sizes.
	order, sizes []uint32
}

// rememberOrder is for a system that is solved many times.
func (s *system) rememberOrder(m *Model) {
	for component := range m.components(s.unknown, nil) {
		s.order, s.sizes = append(s.order, component...), append(s.sizes, uint32(len(component)))
	}
}

// components yields the strongly connected components of the unknown states, each after all that it can reach.
func (s *system) components(m *Model) iter.Seq[[]uint32] {
	if s.order == nil {
		return m.components(s.unknown, nil)
	}
	return func(yield func([]uint32) bool) {
		rest := s.order
		for _, size := range s.sizes {
			if !yield(rest[:size]) {
				return
			}
			rest = rest[size:]
		}
	}
}

// phase is a number of steps backwards in time. In each, the active states take
// the best expected value; the others become 1 if in ones, and otherwise 0.
type phase struct {
	steps        int
	active, ones Set
	reward       []float64
}

// Until is a path formula: the run is in Goal at a step of the Window, and in
// Stay at all steps before. If Negated, it is the runs that do not do so.
type Until struct {
	Stay, Goal Set
	Window
	Negated bool
}

// Probability asks for the probability of a path formula.
func (m *Model) Probability(u Until, direction Direction) *Query {
	q := &Query{model: m, direction: direction, probability: true}
	through := u.Stay.Minus(u.Goal)
	if u.To == Unbounded {
		q.reach(through, u.Goal, u.Negated)
	} else {
		q.ones = u.Goal
		if u.Negated {
			q.ones = u.Goal.Not()
		}
		q.phases = []phase{{steps: u.To - u.From, active: through, ones: q.ones.Minus(through)}}
	}
	q.wait(u)
	return q
}

// reach sets up an unbounded until. Its negation has the same equations with 0
// and 1 exchanged, which spares the cancellation in 1-x.
func (q *Query) reach(through, goal Set, negated bool) {
	m, towards := q.model, q.direction != Direction(negated)
	positive := m.positive(through, goal, Direction(towards))
	certain := m.certain(positive, goal, Direction(towards))
	q.ones, q.system = certain, &system{unknown: positive.Minus(certain)}
	if negated {
		q.ones = positive.Not()
	}
	if Direction(towards) == Max && !m.isChain() {
		q.system.collapsed = m.endComponents(q.system.unknown, nil)
	}
}

// wait adds the steps before the window opens.
func (q *Query) wait(u Until) {
	if u.From == 0 {
		return
	}
	before := phase{steps: u.From, active: u.Stay}
	if u.Negated {
		before.ones = u.Stay.Not()
	}
	q.phases = append(q.phases, before)
}

// EveryPath asks a query whose value is 1 in just those states whose every
// path, however improbable, satisfies the formula.
func (m *Model) EveryPath(u Until) *Query {
	if u.Negated || u.To != Unbounded {
		return m.Probability(u, Min)
	}
	q := &Query{model: m, direction: Min, probability: true, ones: m.inevitable(u.Stay, u.Goal)}
	q.wait(u)
	return q
}

// Instantaneous asks for the expected state reward after some steps.
func (m *Model) Instantaneous(stateReward []float64, steps int, direction Direction) *Query {
	return &Query{model: m, direction: direction, start: stateReward, phases: []phase{{steps: steps, active: Full(m.NumStates())}}}
}

// Cumulative asks for the expected reward of the first steps. Here and below,
// a reward is given by choice, and is finite and not negative.
func (m *Model) Cumulative(reward []float64, steps int, direction Direction) *Query {
	return &Query{model: m, direction: direction, phases: []phase{{steps: steps, active: Full(m.NumStates()), reward: reward}}}
}

// RewardUntil asks for the expected reward until goal. Choices that miss goal
// with a positive probability earn infinity.
func (m *Model) RewardUntil(reward []float64, goal Set, direction Direction) *Query {
	through, earning := goal.Not(), earningChoices(reward)
	finite := m.certain(m.positive(through, goal, !direction), goal, !direction)
	q := &Query{model: m, direction: direction, infinite: finite.Not(), system: &system{reward: reward}}
	if direction == Max || m.isChain() {
		q.system.unknown = m.canReach(through, m.owners(earning).Minus(goal), nil).Minus(q.infinite)
		return q
	}
	q.system.unknown = finite.Minus(m.canMakeCertain(finite, goal, earning))
	q.system.collapsed = m.endComponents(q.system.unknown, earning)
	return q
}

// Total asks for the expected reward of the whole run.
func (m *Model) Total(reward []float64, direction Direction) *Query {
	all, earning := Full(m.NumStates()), earningChoices(reward)
	if direction == Min || m.isChain() {
		return m.RewardUntil(reward, m.newRegion(all, nil, earning).states, Min)
	}
	ends := m.endComponents(all, nil)
	infinite := m.canReach(all, m.owners(earning.Minus(ends.leaving)), nil)
	unknown := m.canReach(all, m.owners(earning), nil).Minus(infinite)
	return &Query{model: m, direction: Max, infinite: infinite, system: &system{unknown: unknown, reward: reward, collapsed: ends}}
}

// LongRunReward asks for the mean reward a step in the long run.
func (m *Model) LongRunReward(reward []float64, direction Direction) *Query {
	ends := m.endComponents(Full(m.NumStates()), nil)
	unknown := m.earnsNothing(earningChoices(reward), ends, direction).Not()
	return &Query{model: m, direction: direction, system: &system{unknown: unknown, collapsed: ends, average: reward}}
}

// LongRunShare asks for the share of the time that a run spends in the states.
func (m *Model) LongRunShare(states Set, direction Direction) *Query {
	reward := make([]float64, m.NumChoices())
	for c, s := range m.reverse().owner {
		if states[s] {
			reward[c] = 1
		}
	}
	q := m.LongRunReward(reward, direction)
	q.probability, q.ones = true, m.earnsNothing(earningChoices(reward).Not(), q.system.collapsed, !direction)
	q.system.unknown = q.system.unknown.Minus(q.ones)
	return q
}

// earnsNothing is the states whose long-run mean reward is 0.
func (m *Model) earnsNothing(earning Set, ends *endComponents, direction Direction) Set {
	all := Full(m.NumStates())
	if direction == Max || m.isChain() {
		return m.canReach(all, m.owners(earning.Minus(ends.leaving)), nil).Not()
	}
	idle := m.newRegion(all, nil, earning).states
	return m.canMakeCertain(m.canReach(all, idle, nil), idle, nil)
}

func earningChoices(reward []float64) Set {
	earning := make(Set, len(reward))
	for c, r := range reward {
		earning[c] = r > 0
	}
	return earning
}

func (q *Query) initialValues() []float64 {
	if q.start != nil {
		return slices.Clone(q.start)
	}
	values := make([]float64, q.model.NumStates())
	for s, one := range q.ones {
		if one {
			values[s] = 1
		}
	}
	for s, isInfinite := range q.infinite {
		if isInfinite {
			values[s] = infinity
		}
	}
	return values
}
