package multi

import (
	"context"
	"math/big"

	"surety/backend/pctl/solve"
)

// maxExactWork bounds the exact stage, in transitions times objectives over all rounds: some ten seconds.
const maxExactWork = 1 << 23

// exact is the oracle in fractions: policy iteration, from the policy that machine numbers find.
type exact struct {
	*approximate
	fractions map[float64]*big.Rat
	work      int
}

// newExact gives up unless the numbers of the process are simple fractions, and each distribution sums to 1.
func newExact(a *approximate) (*exact, error) {
	if a.NumTransitions() > solve.MaxExactTransitions {
		return nil, solve.ErrGaveUp
	}
	x := &exact{approximate: a, fractions: map[float64]*big.Rat{}}
	readable := x.read(a.Prob)
	for _, o := range a.objectives {
		readable = readable && x.read(o.Reward)
	}
	for c := 0; readable && c < a.NumChoices(); c++ {
		total := new(big.Rat)
		for _, p := range a.Prob[a.EntryStart[c]:a.EntryStart[c+1]] {
			total.Add(total, x.fractions[p])
		}
		readable = total.Cmp(exactly(1)) == 0
	}
	if !readable {
		return nil, solve.ErrGaveUp
	}
	return x, nil
}

func (x *exact) read(numbers []float64) bool {
	for _, number := range numbers {
		if x.fractions[number] == nil {
			if x.fractions[number] = solve.Fraction(number); x.fractions[number] == nil {
				return false
			}
		}
	}
	return true
}

func (x *exact) optimise(ctx context.Context, weights []*big.Rat) (best point, ceiling *big.Rat, err error) {
	_, policy, err := x.cheapest(ctx, weights)
	if err != nil {
		return point{}, nil, err
	}
	signed := make([]*big.Rat, len(weights))
	for i, o := range x.objectives {
		signed[i] = o.signed(weights[i])
	}
	for {
		if x.work += x.NumTransitions() * len(weights); x.work > maxExactWork {
			return point{}, nil, solve.ErrGaveUp
		}
		var values []*big.Rat
		if best, values, err = x.evaluate(ctx, policy, signed); err != nil {
			return point{}, nil, err
		}
		if !x.improve(policy, signed, values) {
			return best, values[startState], nil
		}
	}
}

// evaluate gives the point of a policy, and its weighted sum in every state.
func (x *exact) evaluate(ctx context.Context, policy []uint32, weights []*big.Rat) (p point, values []*big.Rat, err error) {
	chain, rewards := x.chain(policy, func(s uint32) uint32 { return s })
	values = zeros(len(policy))
	for i, reward := range rewards {
		totals, err := chain.RewardUntil(reward, x.final(), solve.Max).Exact(ctx)
		if err != nil {
			return p, nil, err
		}
		for s, total := range totals {
			addProduct(values[s], weights[i], total)
		}
		own := x.objectives[i].signed(totals[startState])
		p.sure, p.likely = append(p.sure, own), append(p.likely, nearest(own))
	}
	return p, values, nil
}

// improve switches to strictly better choices. No cycle has a positive sum, so the final state stays certain.
func (x *exact) improve(policy []uint32, weights, values []*big.Rat) (changed bool) {
	for s, best := range values {
		current := policy[s]
		for c := x.ChoiceStart[s]; c < x.ChoiceStart[s+1]; c++ {
			if c == current {
				continue
			}
			worth := new(big.Rat)
			for i, o := range x.objectives {
				addProduct(worth, weights[i], x.fractions[o.Reward[c]])
			}
			for e := x.EntryStart[c]; e < x.EntryStart[c+1]; e++ {
				addProduct(worth, x.fractions[x.Prob[e]], values[x.Target[e]])
			}
			if worth.Cmp(best) > 0 {
				best, policy[s], changed = worth, c, true
			}
		}
	}
	return changed
}
