package markov

import (
	"math"
	"sync"

	"surety/backend/diag"
	"surety/backend/prism"
)

// Rewards are the values of one reward structure. They must not be changed.
type Rewards struct {
	// State is nil if the structure rewards no states, and Choice if it rewards no transitions.
	State, Choice []float64
}

type cachedRewards struct {
	once    sync.Once
	rewards *Rewards
	err     error
}

// Rewards returns the values of Source.Rewards[index]. A reward that is
// negative or not finite in a state of this model is an error.
func (m *Model) Rewards(index int) (*Rewards, error) {
	cached := &m.rewards[index]
	cached.once.Do(func() {
		if cached.rewards = m.inheritRewards(index); cached.rewards == nil {
			cached.rewards, cached.err = m.computeRewards(index)
		}
	})
	return cached.rewards, cached.err
}

// inheritRewards takes the rewards from the model that this one derives from.
// If those fail, it may be in a state that this one does not have.
func (m *Model) inheritRewards(index int) *Rewards {
	if m.ParentChoice != nil {
		if r, err := m.Parent.Rewards(index); err == nil {
			return &Rewards{gather(r.State, m.ParentState), gather(r.Choice, m.ParentChoice)}
		}
	}
	if m.unmerged == nil {
		return nil
	}
	r, err := m.unmerged.Rewards(index)
	if err != nil || r.Choice == nil || len(r.Choice) == m.NumStates() {
		return r
	}
	means, starts := make([]float64, m.NumStates()), m.unmerged.ChoiceStart
	for s := range means {
		var sum total
		for _, reward := range r.Choice[starts[s]:starts[s+1]] {
			sum.add(reward)
		}
		means[s] = sum.value() / float64(starts[s+1]-starts[s])
	}
	return &Rewards{r.State, means}
}

// rewardSum adds up the items that apply to states, or to one action.
type rewardSum []rewardItem

type rewardItem struct {
	span         diag.Span
	guard, value *evaluator
}

func (m *Model) computeRewards(index int) (*Rewards, error) {
	var r Rewards
	var ofStates rewardSum
	ofAction := make([]rewardSum, len(m.Source.Actions))
	for _, item := range m.Source.Rewards[index].Items {
		values, count, sum := &r.State, m.NumStates(), &ofStates
		if item.Transition {
			values, count, sum = &r.Choice, m.NumChoices(), &ofAction[item.Action]
		}
		if *values == nil {
			*values = make([]float64, count)
		}
		*sum = append(*sum, rewardItem{item.Span, m.evaluator(item.Guard), m.evaluator(item.Value)})
	}
	var err error
	for s := 0; s < m.NumStates() && err == nil; s++ {
		if r.State != nil {
			r.State[s], err = ofStates.at(m, s)
		}
		for c := m.ChoiceStart[s]; r.Choice != nil && c < m.ChoiceStart[s+1] && err == nil; c++ {
			sum, count := total{}, 0
			m.formed(c, func(built *Model, c uint32) {
				var reward float64
				if o := built.origin[c]; o != deadlockOrigin && err == nil {
					reward, err = ofAction[built.origins[o].action].at(m, s)
				}
				sum.add(reward)
				count++
			})
			r.Choice[c] = sum.value() / float64(max(count, 1))
		}
	}
	if err != nil {
		return nil, err
	}
	return &r, nil
}

func (items rewardSum) at(m *Model, state int) (float64, error) {
	all, suspect, cancels := total{}, -1, false
	for i := range items {
		x, err := items[i].guard.at(state)
		if x != 0 {
			x, err = items[i].value.at(state)
		}
		if err != nil {
			return 0, err
		}
		cancels = cancels || x < 0
		if all.add(x); suspect < 0 && !validReward(all.value()) {
			suspect = i
		}
	}
	sum := all.value()
	if cancels && math.Abs(sum) <= math.MaxFloat64 {
		sum = items.precisely(m, state)
	}
	if validReward(sum) {
		return sum, nil
	}
	return 0, m.explain(diag.Errorf(items[max(suspect, 0)].span, "a reward is %s", prism.Value{Type: prism.Double, Num: sum}).
		WithHint("rewards must be finite and not negative: mend the value, or narrow the guard"), state)
}

// precisely also adds what rounding took from each item, which counts once items
// cancel. They have all been evaluated without an error.
func (items rewardSum) precisely(m *Model, state int) float64 {
	const noise = 1e-30
	all, size, values := total{}, 0.0, m.Values(state, nil)
	for i := range items {
		if applies, _ := items[i].guard.at(state); applies != 0 {
			x, rest, _ := items[i].value.term.EvalRest(values, state)
			all.add(x)
			all.add(rest)
			size += noise * math.Abs(x)
		}
	}
	if math.Abs(all.value()) <= size {
		return 0
	}
	return all.value()
}

func validReward(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }
