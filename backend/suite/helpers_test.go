package suite

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"surety/backend/artefact"
	"surety/backend/fsm"
)

func names(prefix string, n int) []string {
	list := make([]string, n)
	for i := range list {
		list[i] = fmt.Sprint(prefix, i)
	}
	return list
}

// randomMachine makes the given share of its transitions silent self-loops.
func randomMachine(random *rand.Rand, states, inputs, outputs int, silent float64) *artefact.Mealy {
	m := &artefact.Mealy{States: names("s", states), Inputs: names("i", inputs), Outputs: names("o", outputs)}
	for state := range states {
		next, output := make([]int, inputs), make([]int, inputs)
		for input := range inputs {
			next[input] = state
			if random.Float64() >= silent {
				next[input], output[input] = random.IntN(states), random.IntN(outputs)
			}
		}
		m.Next, m.Output = append(m.Next, next), append(m.Output, output)
	}
	return m
}

func generate(t testing.TB, m *artefact.Mealy, options Options) []word {
	t.Helper()
	suite, err := Generate(t.Context(), m, options)
	if err != nil {
		t.Fatal(err)
	}
	return slices.Collect(suite.Tests)
}

func estimate(t testing.TB, m *artefact.Mealy, options Options) Size {
	t.Helper()
	size, err := Estimate(t.Context(), m, options)
	if err != nil {
		t.Fatal(err)
	}
	return size
}

func symbols(tests []word) int {
	total := 0
	for _, test := range tests {
		total += len(test)
	}
	return total
}

func outputs(m *artefact.Mealy, state int, w word) []string {
	var answers []string
	for _, input := range w {
		answers = append(answers, m.Outputs[m.Output[state][input]])
		state = m.Next[state][input]
	}
	return answers
}

// survivor searches all machines with at most bound states for one that passes
// the tests and differs from m. It fills in transitions as the tests use them,
// so it covers every machine without listing each.
func survivor(m *artefact.Mealy, tests []word, bound int) bool {
	inputs := len(m.Inputs)
	table := slices.Repeat([]move{{next: -1}}, bound*inputs)
	differs := func() bool {
		queue := [][2]int{{m.Initial, 0}}
		for i := 0; i < len(queue); i++ {
			for input := range inputs {
				move := table[queue[i][1]*inputs+input]
				if move.next < 0 || int(move.output) != m.Output[queue[i][0]][input] {
					return true
				}
				if pair := [2]int{m.Next[queue[i][0]][input], int(move.next)}; !slices.Contains(queue, pair) {
					queue = append(queue, pair)
				}
			}
		}
		return false
	}
	var search func(test, at, want, have, used int) bool
	search = func(test, at, want, have, used int) bool {
		for ; test < len(tests); test, at, want, have = test+1, 0, m.Initial, 0 {
			for ; at < len(tests[test]); at++ {
				input := tests[test][at]
				cell := &table[have*inputs+input]
				if cell.next < 0 {
					defer func() { cell.next = -1 }()
					for target := range min(used+1, bound) {
						*cell = move{int32(target), int32(m.Output[want][input])}
						if search(test, at, want, have, max(used, target+1)) {
							return true
						}
					}
					return false
				}
				if int(cell.output) != m.Output[want][input] {
					return false
				}
				want, have = m.Next[want][input], int(cell.next)
			}
		}
		return differs()
	}
	return search(0, 0, m.Initial, 0, 1)
}

func read(t *testing.T, path string) *artefact.Mealy {
	t.Helper()
	m, _, err := fsm.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	return m
}
