package fsm

import (
	"math/rand/v2"
	"testing"

	"surety/backend/artefact"
)

// alike walks the two machines side by side.
func alike(a, b *artefact.Mealy, s, t int, seen map[[2]int]bool) bool {
	if seen[[2]int{s, t}] {
		return true
	}
	seen[[2]int{s, t}] = true
	for input := range a.Inputs {
		if a.Output[s][input] != b.Output[t][input] || !alike(a, b, a.Next[s][input], b.Next[t][input], seen) {
			return false
		}
	}
	return true
}

func TestMinimiseKeepsBehaviourAndLeavesNoTwoStatesAlike(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		states, inputs := 1+random.IntN(14), 1+random.IntN(2)
		m := &artefact.Mealy{
			States: make([]string, states), Inputs: make([]string, inputs), Initial: random.IntN(states),
			Next: newTable(states, inputs, 0), Output: newTable(states, inputs, 0),
		}
		for state := range states {
			for input := range inputs {
				m.Next[state][input], m.Output[state][input] = random.IntN(states), random.IntN(6)/5
			}
		}
		minimal := Minimise(m)
		if !alike(m, minimal, m.Initial, minimal.Initial, map[[2]int]bool{}) {
			t.Fatalf("%+v became %+v", m, minimal)
		}
		order := reachable(minimal)
		for s := range minimal.States {
			if s >= len(order) || order[s] != s {
				t.Fatalf("%+v is not in breadth-first order", minimal)
			}
			for other := range s {
				if alike(minimal, minimal, s, other, map[[2]int]bool{}) {
					t.Fatalf("states %d and %d of %+v are alike", s, other, minimal)
				}
			}
		}
	}
}
