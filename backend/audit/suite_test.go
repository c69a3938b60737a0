package audit

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/fsm"
	"surety/backend/suite"
	"surety/backend/testkit"
)

func numbered(prefix string, count int) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprint(prefix, i))
	}
	return names
}

func randomMealy(random *rand.Rand, states, inputs, outputs int) *artefact.Mealy {
	m := &artefact.Mealy{States: numbered("s", states), Inputs: numbered("i", inputs), Outputs: numbered("o", outputs)}
	for range states {
		next, output := make([]int, inputs), make([]int, inputs)
		for i := range inputs {
			next[i], output[i] = random.IntN(states), random.IntN(outputs)
		}
		m.Next, m.Output = append(m.Next, next), append(m.Output, output)
	}
	return m
}

func testsOf(m *artefact.Mealy, words [][]int) (tests []artefact.Test) {
	for i, word := range words {
		test, state := artefact.Test{ID: fmt.Sprint("t", i+1)}, m.Initial
		for _, input := range word {
			test.Inputs = append(test.Inputs, artefact.Symbol{Name: m.Inputs[input]})
			test.Outputs = append(test.Outputs, artefact.Symbol{Name: m.Outputs[m.Output[state][input]]})
			state = m.Next[state][input]
		}
		tests = append(tests, test)
	}
	return tests
}

func generate(t testing.TB, m *artefact.Mealy, method suite.Method, bound int) [][]int {
	t.Helper()
	words, err := suite.Generate(t.Context(), m, suite.Options{Method: method, MaxStates: bound})
	if err != nil {
		t.Fatal(err)
	}
	return slices.Collect(words.Tests)
}

func auditWords(t testing.TB, m *artefact.Mealy, words [][]int, bound int) artefact.Audit {
	t.Helper()
	return mustAudit(t, Machine{Mealy: m}, testsOf(m, words), SuiteOptions{MaxStates: bound})
}

func mustAudit(t testing.TB, machine Machine, tests []artefact.Test, options SuiteOptions) artefact.Audit {
	t.Helper()
	result, err := Suite(t.Context(), machine, artefact.TestsOf(tests), options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func expect(t *testing.T, what string, got artefact.Audit, verdict artefact.Verdict, text string) {
	t.Helper()
	if got.Verdict != verdict || !strings.Contains(got.Summary+strings.Join(got.Findings, "\n"), text) {
		t.Errorf("%s: want %s with %q, got %+v", what, verdict, text, got)
	}
}

// rival searches all machines within a bound, up to the names of their states,
// for one that passes the tests and differs from the machine.
type rival struct {
	machine *artefact.Mealy
	words   [][]int
	bound   int
	// moves holds the next state and the output for a state and an input.
	moves map[[2]int][2]int
}

func (r *rival) exists(word, step, ours, theirs, used int) bool {
	if word == len(r.words) {
		return r.canDiffer(r.machine.Initial, 0, map[[2]int]bool{})
	}
	if step == len(r.words[word]) {
		return r.exists(word+1, 0, r.machine.Initial, 0, used)
	}
	input := r.words[word][step]
	key, next, output := [2]int{theirs, input}, r.machine.Next[ours][input], r.machine.Output[ours][input]
	if move, fixed := r.moves[key]; fixed {
		return move[1] == output && r.exists(word, step+1, next, move[0], used)
	}
	defer delete(r.moves, key)
	for target := range min(used+1, r.bound) {
		if r.moves[key] = [2]int{target, output}; r.exists(word, step+1, next, target, max(used, target+1)) {
			return true
		}
	}
	return false
}

func (r *rival) canDiffer(ours, theirs int, seen map[[2]int]bool) bool {
	if seen[[2]int{ours, theirs}] {
		return false
	}
	seen[[2]int{ours, theirs}] = true
	for input, next := range r.machine.Next[ours] {
		move, fixed := r.moves[[2]int{theirs, input}]
		if !fixed || move[1] != r.machine.Output[ours][input] || r.canDiffer(next, move[0], seen) {
			return true
		}
	}
	return false
}

func randomWord(random *rand.Rand, inputs, length int) []int {
	word := make([]int, length)
	for i := range word {
		word[i] = random.IntN(inputs)
	}
	return word
}

// borderlineSuite is a generated suite with small damage, or random words.
func borderlineSuite(t *testing.T, random *rand.Rand, m *artefact.Mealy, bound int) (words [][]int) {
	if random.IntN(3) == 0 {
		for range 1 + random.IntN(4<<(2*(bound-len(m.States)))) {
			words = append(words, randomWord(random, len(m.Inputs), 2+random.IntN(20)))
		}
		return words
	}
	words = generate(t, m, []suite.Method{suite.H, suite.SPYH, suite.HSI}[random.IntN(3)], bound)
	for range random.IntN(3) {
		i := random.IntN(len(words))
		words[i] = slices.Concat(words[i][:max(0, len(words[i])-1-random.IntN(2))], randomWord(random, len(m.Inputs), random.IntN(3)))
	}
	return words
}

func TestVerdictsAgreeWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	tally := map[string]int{}
	for range 1500 {
		inputs := []int{1, 2, 2, 2, 3}[random.IntN(5)]
		most := 6 - inputs // keeps the brute force quick
		m := fsm.Minimise(randomMealy(random, 1+random.IntN(most), inputs, 2))
		bound := min(most, len(m.States)+random.IntN(5)/2)
		words := borderlineSuite(t, random, m, bound)
		slices.SortFunc(words, func(a, b []int) int { return len(a) - len(b) })
		got := auditWords(t, m, words, bound)
		complete := !(&rival{m, words, bound, map[[2]int][2]int{}}).exists(0, 0, m.Initial, 0, 1)
		if got.Verdict == artefact.Pass && !complete || got.Verdict == artefact.Fail && complete {
			t.Fatalf("%+v with bound %d and tests %v: %+v", m, bound, words, got)
		}
		tally[fmt.Sprint(got.Verdict, " ", complete)]++
		if strings.Contains(got.Summary, "by convergence") {
			tally[fmt.Sprint("convergence, extra states ", bound > len(m.States))]++
		}
	}
	t.Log(tally)
	for _, kind := range []string{"pass true", "fail false", "inconclusive true", "convergence, extra states false", "convergence, extra states true"} {
		if tally[kind] < 20 {
			t.Errorf("only %d cases of %q", tally[kind], kind)
		}
	}
}

// foreignSuite is generated with the inputs in another order, and so on another
// state cover, and is then shuffled.
func foreignSuite(t testing.TB, random *rand.Rand, m *artefact.Mealy, method suite.Method, bound int) [][]int {
	order := random.Perm(len(m.Inputs))
	other := *m
	other.Next, other.Output = nil, nil
	for state := range m.States {
		var next, output []int
		for _, input := range order {
			next, output = append(next, m.Next[state][input]), append(output, m.Output[state][input])
		}
		other.Next, other.Output = append(other.Next, next), append(other.Output, output)
	}
	words := generate(t, &other, method, bound)
	for _, word := range words {
		for i, input := range word {
			word[i] = order[input]
		}
	}
	random.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	return words
}

func TestGeneratedSuitesAreProved(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for range 25 {
		m := randomMealy(random, 1+random.IntN(16), 2+random.IntN(3), 2+random.IntN(2))
		bound := len(fsm.Minimise(m).States) + random.IntN(3)
		for _, method := range suite.Methods() {
			expect(t, fmt.Sprint(method, m, bound), auditWords(t, m, generate(t, m, method, bound), bound), artefact.Pass, "")
			expect(t, fmt.Sprint("foreign ", method, m, bound), auditWords(t, m, foreignSuite(t, random, m, method, bound), bound), artefact.Pass, "")
		}
	}
}

var thorough = flag.Bool("thorough", false, "also audit the large shared machines with an extra state")

func TestSuitesOfTheSharedMachinesAreProved(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(testkit.SharedCase(t, "mealy"), "*.dot"))
	random := rand.New(rand.NewPCG(6, 6))
	for _, file := range files {
		m, _, err := fsm.Read(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, method := range suite.Methods() {
			expect(t, fmt.Sprint(file, method), auditWords(t, m, generate(t, m, method, 0), 0), artefact.Pass, "")
			if bound := len(m.States) + 1; bound <= 18 || *thorough {
				expect(t, fmt.Sprint(file, method, bound), auditWords(t, m, generate(t, m, method, bound), bound), artefact.Pass, "")
				expect(t, fmt.Sprint("foreign ", file, method), auditWords(t, m, foreignSuite(t, random, m, method, 0), 0), artefact.Pass, "")
			}
		}
	}
}

// TestAnyCoverIsFound builds W suites on covers that are neither shortest nor
// closed under prefixes.
func TestAnyCoverIsFound(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for range 100 {
		m := fsm.Minimise(randomMealy(random, 2+random.IntN(7), 2, 2))
		cover := map[int][]int{m.Initial: nil}
		for len(cover) < len(m.States) {
			word, state := randomWord(random, 2, 1+random.IntN(10)), m.Initial
			for _, input := range word {
				state = m.Next[state][input]
			}
			if _, covered := cover[state]; !covered {
				cover[state] = word
			}
		}
		identifiers, err := suite.Identifiers(t.Context(), m)
		if err != nil {
			t.Fatal(err)
		}
		var words [][]int
		for state := range m.States {
			for _, middle := range [][]int{{}, {0}, {1}, {0, 0}, {0, 1}, {1, 0}, {1, 1}} {
				for _, suffix := range append(slices.Concat(identifiers...), nil) {
					words = append(words, slices.Concat(cover[state], middle, suffix))
				}
			}
		}
		expect(t, fmt.Sprint(m, cover), auditWords(t, m, words, len(m.States)+1), artefact.Pass, "by the H condition")
	}
}

// toggle changes its state on a, and shows it on b.
var toggle = &artefact.Mealy{
	States: []string{"off", "on"}, Inputs: []string{"a", "b"}, Outputs: []string{"0", "1"},
	Next: [][]int{{1, 0}, {0, 1}}, Output: [][]int{{0, 0}, {0, 1}},
}

func TestFaultySuitesAreRefused(t *testing.T) {
	machine, words := Machine{Mealy: toggle}, [][]int{{0, 0, 1}, {0, 1, 1}, {1, 1}}
	expect(t, "whole", auditWords(t, toggle, words, 0), artefact.Pass, "at most 2 states, by the H condition")
	expect(t, "no test", auditWords(t, toggle, nil, 0), artefact.Fail, "No test reaches state on")
	expect(t, "a test less", auditWords(t, toggle, words[1:], 0), artefact.Fail, `No test gives the input "a" in state on, as [a, a] would`)
	expect(t, "a step less", auditWords(t, toggle, [][]int{{0, 0}, {0, 1, 1}, {1, 1}}, 0), artefact.Fail, "The test [a, a, b] would show it")
	expect(t, "a state more", auditWords(t, toggle, words, 3), artefact.Fail, "A machine with 3 states passes")
	expect(t, "an absurd bound", auditWords(t, toggle, words, 1<<40), artefact.Fail, "passes every test")

	tests := testsOf(toggle, words)
	tests[0].Kind = artefact.BoundaryKind
	expect(t, "a needed test as a boundary test", mustAudit(t, machine, tests, SuiteOptions{}), artefact.Fail, "No test gives")
	tests = testsOf(toggle, append(words, []int{0, 1}))
	tests[3].Kind, tests[3].Outputs[1].Name = artefact.BoundaryKind, "0"
	expect(t, "a wrong output", mustAudit(t, machine, tests, SuiteOptions{}), artefact.Fail, "Test t4, step 2")

	for name, bad := range map[string]artefact.Test{
		"unknown input": {Inputs: []artefact.Symbol{{Name: "c"}}, Outputs: []artefact.Symbol{{Name: "0"}}},
		"values":        {Inputs: []artefact.Symbol{artefact.Valued(nil)}, Outputs: []artefact.Symbol{{Name: "0"}}},
		"no outputs":    {Inputs: []artefact.Symbol{{Name: "a"}}},
	} {
		got, err := Suite(t.Context(), machine, artefact.TestsOf(append(testsOf(toggle, words), bad)), SuiteOptions{})
		if diag.From(err) == nil || got.Verdict == artefact.Pass {
			t.Errorf("%s: %+v, %v", name, got, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got, err := Suite(ctx, machine, artefact.TestsOf(testsOf(toggle, words)), SuiteOptions{}); !errors.Is(err, context.Canceled) || got.Verdict != artefact.Inconclusive {
		t.Errorf("cancelled: %+v, %v", got, err)
	}
}

func BenchmarkThousandStates(b *testing.B) {
	m := randomMealy(rand.New(rand.NewPCG(8, 8)), 1000, 10, 5)
	for _, method := range []suite.Method{suite.H, suite.SPYH, suite.W} {
		for extra := range 2 {
			b.Run(fmt.Sprint(method, "+", extra), func(b *testing.B) {
				bound := len(m.States) + extra
				words := generate(b, m, method, bound)
				tests := testsOf(m, words)
				for b.Loop() {
					if got := mustAudit(b, Machine{Mealy: m}, tests, SuiteOptions{MaxStates: bound}); got.Verdict != artefact.Pass {
						b.Fatal(got)
					}
				}
				b.ReportMetric(float64(len(slices.Concat(words...))), "symbols")
			})
		}
	}
}
