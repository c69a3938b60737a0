package solve

import (
	"fmt"
	"iter"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"

	"surety/backend/markov"
)

// testChoice is a choice in fractions. A testModel lists the choices by state.
type testChoice struct {
	to     map[int]*big.Rat
	reward int64
}

type testModel [][]testChoice

func (c testChoice) String() string { return fmt.Sprint(c.to, c.reward) }

func (tm testModel) build() (*Model, []float64) {
	sparse := markov.Sparse{ChoiceStart: []uint32{0}, EntryStart: []uint32{0}}
	var reward []float64
	for _, choices := range tm {
		for _, c := range choices {
			for _, t := range slices.Sorted(maps.Keys(c.to)) {
				p, _ := c.to[t].Float64()
				sparse.Target, sparse.Prob = append(sparse.Target, uint32(t)), append(sparse.Prob, p)
			}
			sparse.EntryStart = append(sparse.EntryStart, uint32(len(sparse.Target)))
			reward = append(reward, float64(c.reward))
		}
		sparse.ChoiceStart = append(sparse.ChoiceStart, uint32(sparse.NumChoices()))
	}
	return NewModel(sparse), reward
}

// branch goes to a with probability p and otherwise to b.
func branch(p *big.Rat, a, b int, reward int64) testChoice {
	if a == b {
		return testChoice{map[int]*big.Rat{a: big.NewRat(1, 1)}, reward}
	}
	return testChoice{map[int]*big.Rat{a: p, b: new(big.Rat).Sub(big.NewRat(1, 1), p)}, reward}
}

func jump(to int, reward int64) testChoice { return branch(nil, to, to, reward) }

func randomModel(random *rand.Rand, states, choices int, odds []*big.Rat) testModel {
	tm := make(testModel, states)
	for s := range tm {
		for range 1 + random.IntN(choices) {
			reward := max(0, random.Int64N(7)-3)
			c := branch(odds[random.IntN(len(odds))], random.IntN(states), random.IntN(states), reward)
			if random.IntN(5) == 0 {
				c = jump(random.IntN(states), reward)
			}
			tm[s] = append(tm[s], c)
		}
	}
	return tm
}

func randomSet(random *rand.Rand, states int, share float64) Set {
	set := make(Set, states)
	for s := range set {
		set[s] = random.Float64() < share
	}
	return set
}

// chains yields the Markov chain of every memoryless policy.
func (tm testModel) chains() iter.Seq[[]testChoice] {
	return func(yield func([]testChoice) bool) {
		var pick func(chain []testChoice)
		pick = func(chain []testChoice) {
			if len(chain) == len(tm) {
				yield(slices.Clone(chain))
				return
			}
			for _, c := range tm[len(chain)] {
				pick(append(chain, c))
			}
		}
		pick(nil)
	}
}

// gainAndBias solves the textbook equations g=Pg, g+h=r+Ph and h+w=Pw by
// Gauss-Jordan elimination. Where the gain is 0, the bias is the total reward.
func gainAndBias(chain []testChoice) (gain, bias []*big.Rat) {
	n := len(chain)
	rows := make([][]big.Rat, 3*n)
	for i := range rows {
		level, s := i/n, i%n
		rows[i] = make([]big.Rat, 3*n+1)
		rows[i][i].SetInt64(1)
		for t, p := range chain[s].to {
			rows[i][level*n+t].Sub(&rows[i][level*n+t], p)
		}
		if level > 0 {
			rows[i][i-n].SetInt64(1)
		}
		if level == 1 {
			rows[i][3*n].SetInt64(chain[s].reward)
		}
	}
	// Going from w to g leaves only w free.
	solution, used := make([]*big.Rat, 3*n), make([]bool, 3*n)
	for column := 3*n - 1; column >= 0; column-- {
		for i, row := range rows {
			if used[i] || row[column].Sign() == 0 {
				continue
			}
			used[i], solution[column] = true, &row[3*n]
			scale := new(big.Rat).Inv(&row[column])
			for j := range row {
				row[j].Mul(&row[j], scale)
			}
			for k, other := range rows {
				factor := new(big.Rat).Set(&other[column])
				for j := 0; k != i && factor.Sign() != 0 && j < len(row); j++ {
					if row[j].Sign() != 0 {
						other[j].Sub(&other[j], new(big.Rat).Mul(factor, &row[j]))
					}
				}
			}
			break
		}
	}
	return solution[:n], solution[n : 2*n]
}

func rewardIf(condition bool) int64 {
	if condition {
		return 1
	}
	return 0
}

func untilOracle(chain []testChoice, stay, goal Set) []*big.Rat {
	chain = slices.Clone(chain)
	for s := range chain {
		if chain[s].reward = 0; goal[s] || !stay[s] {
			chain[s] = jump(s, rewardIf(goal[s]))
		}
	}
	gain, _ := gainAndBias(chain)
	return gain
}

func totalOracle(chain []testChoice) []*big.Rat {
	gain, total := gainAndBias(chain)
	for s := range total {
		if gain[s].Sign() > 0 {
			total[s] = nil
		}
	}
	return total
}

func rewardUntilOracle(chain []testChoice, goal Set) []*big.Rat {
	chain = slices.Clone(chain)
	for s := range chain {
		if goal[s] {
			chain[s] = jump(s, 0)
		}
	}
	total := totalOracle(chain)
	for s, p := range untilOracle(chain, Full(len(chain)), goal) {
		if !p.IsInt() || p.Sign() == 0 {
			total[s] = nil
		}
	}
	return total
}

func complement(probabilities []*big.Rat) (result []*big.Rat) {
	for _, p := range probabilities {
		result = append(result, new(big.Rat).Sub(big.NewRat(1, 1), p))
	}
	return result
}

// below compares fractions, of which nil is infinity.
func below(a, b *big.Rat) bool { return a != nil && (b == nil || a.Cmp(b) < 0) }

// extremes is by direction the best value of each state over all policies.
func (tm testModel) extremes(oracle func(chain []testChoice) []*big.Rat) map[Direction][]*big.Rat {
	best := map[Direction][]*big.Rat{}
	for chain := range tm.chains() {
		values := oracle(chain)
		if len(best) == 0 {
			best[Min], best[Max] = values, slices.Clone(values)
		}
		for s, value := range values {
			if below(value, best[Min][s]) {
				best[Min][s] = value
			}
			if below(best[Max][s], value) {
				best[Max][s] = value
			}
		}
	}
	return best
}

// boundedOracle unrolls the definition of a step-bounded until.
func (tm testModel) boundedOracle(u Until, direction Direction, state, step int) *big.Rat {
	if reached := u.Goal[state] && step >= u.From; reached || !u.Stay[state] || step == u.To {
		return big.NewRat(rewardIf(reached != u.Negated), 1)
	}
	var best *big.Rat
	for _, c := range tm[state] {
		sum := new(big.Rat)
		for t, p := range c.to {
			sum.Add(sum, new(big.Rat).Mul(p, tm.boundedOracle(u, direction, t, step+1)))
		}
		if best == nil || below(best, sum) == bool(direction) {
			best = sum
		}
	}
	return best
}
