package multi

import (
	"context"
	"math"
	"math/big"

	"surety/backend/markov"
	"surety/backend/pctl/solve"
)

// point holds the values of one strategy, by objective. A value that is to be
// low is negated, so that more is always better.
type point struct {
	// sure is what the strategy is proved to achieve, and likely is the best estimate.
	sure   []*big.Rat
	likely []float64
}

// oracle optimises a weighted sum of the objectives. The weights are machine
// numbers unless it is exact. No strategy's sum exceeds the ceiling.
type oracle interface {
	optimise(ctx context.Context, weights []*big.Rat) (best point, ceiling *big.Rat, err error)
}

// unit is the relative error of one floating-point operation.
const unit = 0x1p-53

// approximate is the oracle in machine numbers. The solver's guarantees are for
// costs, so a reward that is to be high becomes the cost of its shortfall: what
// a choice loses against the most that could be earned from its state.
type approximate struct {
	*process
	tolerance float64
	planner   *solve.Planner
	// Under every strategy, objective i is at most offsets[i] minus the total of costs[i].
	costs   [][]float64
	offsets []*big.Rat
	// weighted and number are working memory.
	weighted []float64
	number   []uint32
}

func newApproximate(ctx context.Context, p *process, tolerance float64) (*approximate, error) {
	a := &approximate{
		process: p, tolerance: tolerance, planner: p.Planner(p.final()),
		weighted: make([]float64, p.NumChoices()), number: make([]uint32, p.NumStates()),
	}
	for _, o := range p.objectives {
		cost, offset := o.Reward, new(big.Rat)
		if o.Maximise {
			var err error
			if cost, offset, err = a.shortfall(ctx, o.Reward); err != nil {
				return nil, err
			}
		}
		a.costs, a.offsets = append(a.costs, cost), append(a.offsets, offset)
	}
	return a, nil
}

// shortfall rests on an identity that holds for any numbers v with v(final) = 0:
// the total reward is v(start) minus the total of v(s) - reward - Σ P·v(t). For
// the optimal values v those terms are not negative. Where rounding makes one
// so, it counts as 0, and the most that this can add up to raises the offset.
func (a *approximate) shortfall(ctx context.Context, reward []float64) (cost []float64, offset *big.Rat, err error) {
	most, err := a.Total(reward, solve.Max).Solve(ctx, a.tolerance)
	if err != nil {
		return nil, nil, err
	}
	cost, surplus := make([]float64, len(reward)), make([]float64, len(reward))
	for s, here := range most.Values {
		for c := a.ChoiceStart[s]; c < a.ChoiceStart[s+1]; c++ {
			from, to := a.EntryStart[c], a.EntryStart[c+1]
			loss, size := -reward[c], reward[c]
			for e := from; e < to; e++ {
				term := a.Prob[e] * (here - most.Values[a.Target[e]])
				loss, size = loss+term, size+math.Abs(term)
			}
			if loss -= float64(4*(to-from)+16) * unit * size; loss < 0 {
				surplus[c] = -loss
			} else if loss > a.tolerance*1e-6*here { // smaller ones are noise, and would only be work
				cost[c] = loss
			}
		}
	}
	const roughly = 0.25
	slack, err := a.Total(surplus, solve.Max).Solve(ctx, roughly)
	if err != nil {
		return nil, nil, err
	}
	_, added := slack.Bounds(startState)
	if math.IsInf(added+most.Values[startState], 0) {
		return nil, nil, solve.ErrGaveUp
	}
	return cost, sum(exactly(most.Values[startState]), exactly(added)), nil
}

func (a *approximate) cheapest(ctx context.Context, weights []*big.Rat) (least solve.Vector, policy []uint32, err error) {
	clear(a.weighted)
	for i, cost := range a.costs {
		if weight := nearest(weights[i]); weight > 0 {
			for c, amount := range cost {
				a.weighted[c] += weight * amount
			}
		}
	}
	return a.planner.Cheapest(ctx, a.weighted, a.tolerance)
}

func (a *approximate) optimise(ctx context.Context, weights []*big.Rat) (best point, ceiling *big.Rat, err error) {
	least, policy, err := a.cheapest(ctx, weights)
	if err != nil {
		return point{}, nil, err
	}
	lowest, _ := least.Bounds(startState)
	ceiling = sum(dot(weights, a.offsets), exactly(-lowest*(1-float64(2*len(weights)+8)*unit)))

	chain, rewards := a.reachedUnder(policy)
	totals, err := chain.Totals(ctx, rewards, a.tolerance)
	for i, total := range totals {
		low, high := total.Bounds(0)
		sure, likely := low, total.Values[0]
		if !a.objectives[i].Maximise {
			sure, likely = -high, -likely
		}
		if math.IsInf(sure, 0) {
			return point{}, nil, solve.ErrGaveUp
		}
		best.sure, best.likely = append(best.sure, exactly(sure)), append(best.likely, likely)
	}
	return best, ceiling, err
}

// reachedUnder is the part of a policy's Markov chain that the start reaches.
func (a *approximate) reachedUnder(policy []uint32) (*solve.Model, [][]float64) {
	states := []uint32{startState}
	a.number[startState] = 1
	for at := 0; at < len(states); at++ {
		c := policy[states[at]]
		for _, t := range a.Target[a.EntryStart[c]:a.EntryStart[c+1]] {
			if a.number[t] == 0 {
				states = append(states, t)
				a.number[t] = uint32(len(states))
			}
		}
	}
	choices := make([]uint32, len(states))
	for i, s := range states {
		choices[i] = policy[s]
	}
	defer clear(a.number)
	return a.chain(choices, func(s uint32) uint32 { return a.number[s] - 1 })
}

// chain is the Markov chain whose states take these choices, with the reward of each objective.
func (p *process) chain(choices []uint32, number func(state uint32) uint32) (*solve.Model, [][]float64) {
	entries := uint32(0)
	for _, c := range choices {
		entries += p.EntryStart[c+1] - p.EntryStart[c]
	}
	rows := markov.Sparse{
		ChoiceStart: make([]uint32, len(choices)+1), EntryStart: make([]uint32, len(choices)+1),
		Target: make([]uint32, 0, entries), Prob: make([]float64, 0, entries),
	}
	for s, c := range choices {
		for e := p.EntryStart[c]; e < p.EntryStart[c+1]; e++ {
			rows.Target, rows.Prob = append(rows.Target, number(p.Target[e])), append(rows.Prob, p.Prob[e])
		}
		rows.ChoiceStart[s+1], rows.EntryStart[s+1] = uint32(s+1), uint32(len(rows.Target))
	}
	rewards := make([][]float64, len(p.objectives))
	for i, o := range p.objectives {
		rewards[i] = make([]float64, len(choices))
		for s, c := range choices {
			rewards[i][s] = o.Reward[c]
		}
	}
	return solve.NewModel(rows), rewards
}
