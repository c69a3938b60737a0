package multi

import (
	"context"
	"slices"

	"surety/backend/markov"
	"surety/backend/pctl/internal/ltl"
	"surety/backend/pctl/internal/product"
	"surety/backend/pctl/solve"
)

// process is a decision process in which every objective is a reward until a
// final state. Where a run could stay for ever at no cost, a further choice leads
// there, and earns 1 for each formula that staying would satisfy. Every state can
// make the final state certain, and the strategies that count do so.
type process struct {
	*solve.Model
	objectives []objective
	// inProduct gives the states of the product, for all but the final state.
	inProduct []uint32
}

// The states that every process has.
const (
	startState = 0
	finalState = 1
)

func (p *process) final() solve.Set {
	final := make(solve.Set, p.NumStates())
	final[finalState] = true
	return final
}

// ending says, with a bit for each formula of the automaton, which of them a way to stay satisfies.
type ending uint32

// MaxObjectives bounds a question, since every set of its formulas may have to be tried.
const MaxObjectives = 24

// endings lists the largest sets of formulas that a run can satisfy together by
// staying in the component. They hold the sure ones.
func (t tracked) endings(ctx context.Context, c product.Component) (found []ending) {
	var extend func(next int, chosen ending, all *ltl.Condition)
	extend = func(next int, chosen ending, all *ltl.Condition) {
		if next == len(t.objectives) {
			if !slices.ContainsFunc(found, func(larger ending) bool { return larger&chosen == chosen }) {
				found = append(found, chosen)
			}
			return
		}
		o := t.objectives[next]
		if o.Formula == nil {
			extend(next+1, chosen, all)
			return
		}
		more := c.Acceptance(o.formula)
		if all != nil {
			more = all.And(more)
		}
		if c.CanMeet(ctx, more) {
			extend(next+1, chosen|1<<o.formula, more)
		}
		if !o.isSure() && !c.Acceptance(o.formula).Is(true) {
			extend(next+1, chosen, all)
		}
	}
	extend(0, 0, nil)
	return found
}

// costlyChoices marks the choices with a reward that is to be low, and banned those where it must be 0.
func (t tracked) costlyChoices() (costly, banned solve.Set) {
	costly, banned = make(solve.Set, t.NumChoices()), make(solve.Set, t.NumChoices())
	for _, o := range t.objectives {
		for c, amount := range o.Reward {
			if amount > 0 && !o.Maximise {
				costly[c], banned[c] = true, banned[c] || o.isSure()
			}
		}
	}
	return costly, banned
}

// process keeps the strategies that meet the sure bounds, have finite costs and
// never reach an avoided state. It is nil if there is none.
func (t tracked) process(ctx context.Context, avoided solve.Set) (*process, error) {
	costly, banned := t.costlyChoices()
	for _, s := range avoided.Members() {
		for c := t.ChoiceStart[s]; c < t.ChoiceStart[s+1]; c++ {
			costly[c], banned[c] = true, true
		}
	}
	// One state of a component stands for all, since they reach it at no cost.
	resting, endings := make(solve.Set, t.NumStates()), map[uint32][]ending{}
	for _, c := range t.Components(costly) {
		if found := t.endings(ctx, c); found != nil {
			resting[c.State()], endings[c.State()] = true, found
		}
	}
	viable := t.CanMakeCertain(resting, banned)
	if err := ctx.Err(); err != nil || !viable[0] {
		return nil, err
	}
	b := newBuilder(t)
	for at := 0; at < len(b.inProduct); at++ {
		if s := b.inProduct[at]; at == finalState {
			b.addEnding(nil)
		} else {
			b.addChoices(s, banned, viable)
			for i := 0; resting[s] && i < len(endings[s]); i++ {
				b.addEnding(&endings[s][i])
			}
		}
		b.rows.ChoiceStart = append(b.rows.ChoiceStart, uint32(b.rows.NumChoices()))
	}
	b.Model = solve.NewModel(b.rows)
	return &b.process, nil
}

// builder copies the reachable part of a product into a process.
type builder struct {
	process
	from    tracked
	rewards [][]float64 // by objective of the process, on the choices of the product
	rows    markov.Sparse
	number  []uint32 // by state of the product, counted from 1
}

func newBuilder(t tracked) *builder {
	b := &builder{from: t, number: make([]uint32, t.NumStates())}
	b.inProduct, b.number[0] = make([]uint32, 2, t.NumStates()+1), startState+1
	choices, entries := t.NumChoices()*9/8+1, len(t.Target)*9/8+1
	b.rows = markov.Sparse{
		ChoiceStart: make([]uint32, 1, t.NumStates()+2), EntryStart: make([]uint32, 1, choices+1),
		Target: make([]uint32, 0, entries), Prob: make([]float64, 0, entries),
	}
	for _, o := range t.objectives {
		if !o.isSure() {
			b.rewards, o.Reward = append(b.rewards, o.Reward), make([]float64, 0, choices)
			b.objectives = append(b.objectives, o)
		}
	}
	return b
}

func (b *builder) addChoices(s uint32, banned, viable solve.Set) {
	t := b.from
	for c := t.ChoiceStart[s]; c < t.ChoiceStart[s+1]; c++ {
		from, to := t.EntryStart[c], t.EntryStart[c+1]
		if banned[c] || slices.ContainsFunc(t.Target[from:to], func(next uint32) bool { return !viable[next] }) {
			continue
		}
		if to-from == 1 && t.Target[from] == s && !slices.ContainsFunc(b.rewards, func(r []float64) bool { return r != nil && r[c] > 0 }) {
			continue // to wait changes nothing
		}
		for _, next := range t.Target[from:to] {
			if b.number[next] == 0 {
				b.inProduct = append(b.inProduct, next)
				b.number[next] = uint32(len(b.inProduct))
			}
			b.rows.Target = append(b.rows.Target, b.number[next]-1)
		}
		b.rows.Prob, b.rows.EntryStart = append(b.rows.Prob, t.Prob[from:to]...), append(b.rows.EntryStart, uint32(len(b.rows.Target)))
		for i, reward := range b.rewards {
			amount := 0.0
			if reward != nil {
				amount = reward[c]
			}
			b.objectives[i].Reward = append(b.objectives[i].Reward, amount)
		}
	}
}

// addEnding adds a choice that leads to the final state. Without an ending it earns nothing.
func (b *builder) addEnding(e *ending) {
	b.rows.Target, b.rows.Prob = append(b.rows.Target, finalState), append(b.rows.Prob, 1)
	b.rows.EntryStart = append(b.rows.EntryStart, uint32(len(b.rows.Target)))
	for i, o := range b.objectives {
		amount := 0.0
		if e != nil && o.Formula != nil && (*e>>o.formula&1 == 1) == o.Maximise {
			amount = 1
		}
		b.objectives[i].Reward = append(o.Reward, amount)
	}
}

// earningCycles finds the end components in which a reward that is to be high is
// earned. It returns their states and those objectives.
func (p *process) earningCycles() (states solve.Set, endless []int) {
	mayBeEndless := func(o objective) bool { return o.Maximise && o.Formula == nil && o.Steps == ltl.Unbounded }
	if !slices.ContainsFunc(p.objectives, mayBeEndless) {
		return nil, nil
	}
	states = make(solve.Set, p.NumStates())
	components, leaving := p.EndComponents(p.final().Not(), nil)
	for i, o := range p.objectives {
		earns := func(s uint32) bool {
			for c := p.ChoiceStart[s]; c < p.ChoiceStart[s+1]; c++ {
				if !leaving[c] && o.Reward[c] > 0 {
					return true
				}
			}
			return false
		}
		for _, members := range components {
			if mayBeEndless(o) && slices.ContainsFunc(members, earns) {
				endless = append(endless, i)
				for _, s := range members {
					states[s] = true
				}
			}
		}
	}
	return states, slices.Compact(endless)
}

// entering asks whether the bounds of the objectives that are not endless can be
// met by a strategy that may reach the cycles.
func (p *process) entering(cycles solve.Set, endless []int) *process {
	asked := &process{Model: p.Model}
	for i, o := range p.objectives {
		if o.Bound != nil && !slices.Contains(endless, i) {
			asked.objectives = append(asked.objectives, o)
		}
	}
	// A run that reaches the cycles also leaves them, and does so only finitely often.
	_, leaving := p.EndComponents(cycles, nil)
	exits := objective{Objective: Objective{Reward: make([]float64, p.NumChoices()), Maximise: true, Bound: &Bound{Strict: true}}}
	for _, s := range cycles.Members() {
		for c := p.ChoiceStart[s]; c < p.ChoiceStart[s+1]; c++ {
			if leaving[c] {
				exits.Reward[c] = 1
			}
		}
	}
	asked.objectives = append(asked.objectives, exits)
	return asked
}

// onlyAsksFor reports whether the one endless objective is the one whose value is
// asked for, and going round a cycle harms no other.
func (p *process) onlyAsksFor(endless []int) bool {
	for i, o := range p.objectives {
		if (o.Bound == nil) != slices.Contains(endless, i) || !o.Maximise && o.Formula == nil {
			return false
		}
	}
	return len(endless) == 1
}
