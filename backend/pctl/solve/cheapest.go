package solve

import (
	"context"
	"slices"
)

// CanMakeCertain is the states from which some choices reach goal with probability 1.
// It takes no banned choice; banned may be nil.
func (m *Model) CanMakeCertain(goal, banned Set) Set {
	return m.canMakeCertain(m.canReach(Full(len(goal)), goal, banned), goal, banned)
}

// Planner finds cheapest ways to a goal for one cost after another. It repeats
// the graph stage only when other choices have a cost than before.
type Planner struct {
	model  *Model
	goal   Set
	costly Set
	query  *Query
	// excess and queues are working memory.
	excess []uint8
	queues [3][]uint32
}

// Planner needs a model in which every state can make the goal certain.
func (m *Model) Planner(goal Set) *Planner { return &Planner{model: m, goal: goal} }

// Cheapest gives the least expected cost until the goal, and by state a choice
// under which the goal is certain and the cost is about that.
func (p *Planner) Cheapest(ctx context.Context, cost []float64, tolerance float64) (least Vector, policy []uint32, err error) {
	if costly := earningChoices(cost); p.query == nil || !slices.Equal(costly, p.costly) {
		m := p.model
		equations := &system{unknown: m.CanMakeCertain(p.goal, costly).Not()}
		equations.collapsed = m.endComponents(equations.unknown, costly)
		equations.rememberOrder(m)
		p.costly, p.query = costly, &Query{model: m, direction: Min, system: equations}
	}
	p.query.system.reward = cost
	if least, err = p.query.Solve(ctx, tolerance); err != nil {
		return least, nil, err
	}
	p.grade(cost, least)
	return least, p.policy(), nil
}

// The grades of a choice.
const (
	asGoodAsAny uint8 = iota
	withinTheError
	worse
)

func (p *Planner) grade(cost []float64, least Vector) {
	m := p.model
	if p.excess == nil {
		p.excess = make([]uint8, m.NumChoices())
	}
	var worths []float64
	for s := range m.NumStates() {
		first, end := m.ChoiceStart[s], m.ChoiceStart[s+1]
		if end-first == 1 {
			continue
		}
		worths = worths[:0]
		for c := first; c < end; c++ {
			sum := cost[c]
			for e := m.EntryStart[c]; e < m.EntryStart[c+1]; e++ {
				sum += m.Prob[e] * least.Values[m.Target[e]]
			}
			worths = append(worths, sum)
		}
		best := slices.Min(worths)
		for i, worth := range worths {
			grade := worse
			if worth <= best*(1+m.rounding) {
				grade = asGoodAsAny
			} else if worth <= best*(1+4*(least.Error+m.rounding)) {
				grade = withinTheError
			}
			p.excess[first+uint32(i)] = grade
		}
	}
}

// policy works backwards from the goal, so that no run can circle for ever among
// choices that look equally good. It takes the best grade that makes progress.
func (p *Planner) policy() []uint32 {
	m, reverse := p.model, p.model.reverse()
	policy := slices.Repeat([]uint32{none}, m.NumStates())
	var taken [len(p.queues)]int
	for grade := range p.queues {
		p.queues[grade] = p.queues[grade][:0]
	}
	for _, s := range p.goal.Members() {
		p.queues[asGoodAsAny] = append(p.queues[asGoodAsAny], m.ChoiceStart[s])
	}
	for grade, left := 0, len(policy); grade < len(p.queues) && left > 0; {
		if taken[grade] == len(p.queues[grade]) {
			grade++
			continue
		}
		choice := p.queues[grade][taken[grade]]
		taken[grade]++
		if s := reverse.owner[choice]; policy[s] == none {
			policy[s], grade, left = choice, 0, left-1
			for _, c := range reverse.into(s) {
				if policy[reverse.owner[c]] == none {
					p.queues[p.excess[c]] = append(p.queues[p.excess[c]], c)
				}
			}
		}
	}
	return policy
}

// Totals gives the expected total of each reward from the first state of a Markov
// chain, on which every run ends in states that earn nothing.
func (m *Model) Totals(ctx context.Context, rewards [][]float64, tolerance float64) (totals []Vector, err error) {
	all := Full(m.NumStates())
	for _, reward := range rewards {
		q := &Query{model: m, direction: Max, system: &system{unknown: m.canReach(all, earningChoices(reward), nil), reward: reward}}
		total, err := q.Solve(ctx, tolerance)
		if err != nil {
			return nil, err
		}
		totals = append(totals, Vector{Values: []float64{total.Values[0]}, Error: total.Error})
	}
	return totals, nil
}
