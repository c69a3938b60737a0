package suite

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"surety/backend/artefact"
	"surety/backend/fsm"
)

// prefixTree is a suite with its prefixes.
type prefixTree struct {
	state    int
	children map[int]*prefixTree
}

func (p *prefixTree) apart(m *artefact.Mealy, q *prefixTree) bool {
	for input, child := range p.children {
		if twin := q.children[input]; twin != nil && (m.Output[p.state][input] != m.Output[q.state][input] || child.apart(m, twin)) {
			return true
		}
	}
	return false
}

// checkHCondition follows the definition, for a minimal machine.
func checkHCondition(m *artefact.Mealy, tests []word, extra int) error {
	root := &prefixTree{m.Initial, map[int]*prefixTree{}}
	for _, test := range tests {
		at := root
		for _, input := range test {
			if at.children[input] == nil {
				at.children[input] = &prefixTree{m.Next[at.state][input], map[int]*prefixTree{}}
			}
			at = at.children[input]
		}
	}
	cover := []*prefixTree{root}
	for i := 0; i < len(cover); i++ {
		for input := range m.Inputs {
			child := cover[i].children[input]
			if child != nil && !slices.ContainsFunc(cover, func(v *prefixTree) bool { return v.state == child.state }) {
				cover = append(cover, child)
			}
		}
	}
	var check func(at *prefixTree, rivals []*prefixTree, length int) error
	check = func(at *prefixTree, rivals []*prefixTree, length int) error {
		for _, rival := range rivals {
			if rival.state != at.state && !at.apart(m, rival) {
				return fmt.Errorf("two words to the states %d and %d are not separated", at.state, rival.state)
			}
		}
		if length == 0 {
			return nil
		}
		if len(at.children) < len(m.Inputs) {
			return fmt.Errorf("an input is missing after a word to state %d", at.state)
		}
		for _, child := range at.children {
			if err := check(child, append(slices.Clip(rivals), at), length-1); err != nil {
				return err
			}
		}
		return nil
	}
	for _, v := range cover {
		if err := check(v, cover, extra+1); err != nil {
			return err
		}
	}
	return nil
}

func TestSuitesMeetTheHCondition(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 60 {
		m := fsm.Minimise(randomMachine(random, 2+random.IntN(20), 2+random.IntN(3), 2+random.IntN(2), 0.5*random.Float64()))
		extra := random.IntN(3)
		for _, method := range []Method{W, Wp, HSI, H} {
			tests := generate(t, m, Options{Method: method, MaxStates: len(m.States) + extra})
			if err := checkHCondition(m, tests, extra); err != nil {
				t.Fatalf("%s, %d extra: %v in %+v", method, extra, err, m)
			}
			if method == H && checkHCondition(m, tests[:len(tests)/2], extra) == nil {
				t.Fatal("half a suite meets the condition")
			}
		}
	}
}
