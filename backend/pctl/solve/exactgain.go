package solve

import (
	"math/big"

	"surety/backend/markov"
)

// bestGain is the best mean reward in an end component of several states, by
// policy iteration. The policy is kept such that every state returns to one,
// the cut. An improvement that breaks this has found a better cycle, and the
// cut moves there.
func (x *exactSolver) bestGain(r *recurrence, from source[*big.Rat]) *big.Rat {
	var policy []uint32
	for cut := uint32(0); ; {
		reward, time := cycles(x.f, r, from, cut)
		policy = leavingPolicy(x.f, reward, policy)
		earned, _, ok := evaluate(x.f, reward, policy)
		taken, _, timeOK := evaluate(x.f, time, policy)
		if !ok || !timeOK {
			x.giveUp()
			return new(big.Rat)
		}
		gain, changed := x.f.div(earned[cut], taken[cut]), false
		advantage := func(c uint32) *big.Rat {
			return new(big.Rat).Sub(reward.worth(x.f, c, earned), x.f.mul(gain, time.worth(x.f, c, taken)))
		}
		for s := range policy {
			best := advantage(policy[s])
			for c := reward.choiceStart[s]; c < reward.choiceStart[s+1]; c++ {
				if other := advantage(c); x.better(other, best) {
					best, policy[s], changed = other, c, true
				}
			}
		}
		if !changed {
			return x.orLooping(r, gain)
		}
		if trapped, found := trappedState(reward, policy); found {
			cut = trapped
		}
	}
}

func (x *exactSolver) better(a, b *big.Rat) bool {
	if x.direction == Max {
		return a.Cmp(b) > 0
	}
	return a.Cmp(b) < 0
}

// orLooping is the better of a gain and of repeating a choice that only loops.
func (x *exactSolver) orLooping(r *recurrence, gain *big.Rat) *big.Rat {
	for own, choices := range r.choices {
		for _, c := range choices {
			if reward := x.fraction(x.system.average[c]); r.onlyLoops(own, c) && x.better(reward, gain) {
				gain = reward
			}
		}
	}
	return gain
}

// trappedState finds a state of a cycle that the policy never leaves.
func trappedState(b *block[*big.Rat], policy []uint32) (state uint32, found bool) {
	chain := &Model{Sparse: markov.Sparse{ChoiceStart: []uint32{0}, EntryStart: []uint32{0}}}
	leaks := make(Set, len(policy))
	for s, c := range policy {
		leaks[s] = b.leak[c].Sign() > 0
		chain.Target = append(chain.Target, b.target[b.entryStart[c]:b.entryStart[c+1]]...)
		chain.ChoiceStart, chain.EntryStart = append(chain.ChoiceStart, uint32(s+1)), append(chain.EntryStart, uint32(len(chain.Target)))
	}
	for component := range chain.components(chain.canReach(Full(len(policy)), leaks, nil).Not(), nil) {
		return component[0], true
	}
	return 0, false
}
