package pctl

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"surety/backend/markov"
)

// sparseProcess has few transitions, so that it has several end components.
func sparseProcess(random *rand.Rand, states, choices int) string {
	var b strings.Builder
	fmt.Fprintf(&b, "mdp module m s : [0..%d];\n", states-1)
	for s := range states {
		near := func() int { return min(max(s-1+random.IntN(4), 0), states-1) }
		if s%2 == 1 && s > 1 {
			near = func() int { return s - random.IntN(2) }
		}
		for c := range 1 + random.IntN(choices) {
			p := 2 + random.IntN(7)
			fmt.Fprintf(&b, "[%c] s=%d -> %d/10:(s'=%d) + %d/10:(s'=%d);\n", 'a'+c, s, p, near(), 10-p, near())
		}
	}
	return b.String() + "[b] false -> true; [c] false -> true; endmodule\n" + `rewards "r" [a] s<2 : 2; [b] s=0 : 1; endrewards rewards "c" [b] true : 1; [c] true : 3; endrewards` + "\n"
}

func chainOf(model *markov.Model) *labelledChain {
	c := &labelledChain{}
	for s := range model.NumStates() {
		n := &chainNode{value: int(model.Value(s, 0)), next: map[int]float64{}}
		for e := model.EntryStart[s]; e < model.EntryStart[s+1]; e++ {
			n.next[int(model.Target[e])] += model.Prob[e]
		}
		c.nodes = append(c.nodes, n)
	}
	c.nodes[0].initial = 1
	return c
}

func TestRandomFormulasOnChainsAgreeWithStateSplitting(t *testing.T) {
	between := 0
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 1))
		f, formula := load(t, sparseProcess(random, 6, 2), ""), randomTree(random, 2+int(seed%3), 6, true)
		want := chainOf(f.model.Uniform()).probability(formula)
		got, err := f.check(Options{Nominal: true}, fmt.Sprintf("P=? [ %v ]", formula))
		if err != nil || got.Kind != KindNumber || math.Abs(got.Number-want) > 1e-7 {
			t.Fatalf("seed %d: %v has the probability %v, %v; want %g", seed, formula, got, err, want)
		}
		if want > 1e-6 && want < 1-1e-6 {
			between++
		}
	}
	if between < 100 {
		t.Errorf("only %d probabilities are neither 0 nor 1", between)
	}
}

func TestRandomFormulasOnSingleRunsAgreeWithTheirDefinition(t *testing.T) {
	for seed := range uint64(700) {
		random := rand.New(rand.NewPCG(seed, 2))
		values := make([]int, 1+random.IntN(7))
		loop, commands := random.IntN(len(values)), ""
		for i := range slices.Backward(values) {
			values[i] = random.IntN(4)
			next := i + 1
			if next == len(values) {
				next = loop
			}
			commands += fmt.Sprintf("[] i=%d -> (i'=%d);", i, next)
		}
		s := "0"
		for i, value := range values {
			s = fmt.Sprintf("i=%d ? %d : %s", i, value, s)
		}
		f, formula := load(t, "dtmc formula s = "+s+"; module m i : [0..7]; "+commands+" endmodule", ""), randomTree(random, 5, 4, seed%2 == 0)
		if got, err := f.check(Options{}, fmt.Sprintf("A [ %v ]", formula)); err != nil || got.Plain() != formula.onLasso(values, loop) {
			t.Fatalf("seed %d: %v on %v, which loops to %d, is %v, %v", seed, formula, values, loop, got, err)
		}
	}
}

// lassos visits every run of the model that closes a cycle within so many states.
func lassos(model *markov.Model, path []int, length int, visit func(values []int, loop int)) {
	last := path[len(path)-1]
	targets := slices.Compact(slices.Sorted(slices.Values(model.Target[model.EntryStart[model.ChoiceStart[last]]:model.EntryStart[model.ChoiceStart[last+1]]])))
	for _, t := range targets {
		if loop := slices.Index(path, int(t)); loop >= 0 {
			visit(valuesOf(model, path), loop)
		}
		if len(path) < length {
			lassos(model, append(path, int(t)), length, visit)
		}
	}
}

func valuesOf(model *markov.Model, states []int) (values []int) {
	for _, s := range states {
		values = append(values, int(model.Value(s, 0)))
	}
	return values
}

// replay checks that a path is a run of the model, and makes it infinite in any way if it is not.
func replay(t *testing.T, model *markov.Model, path *Path) (values []int, loop int) {
	t.Helper()
	states := []int{path.Steps[0].State}
	for i, step := range path.Steps[1:] {
		before, possible := path.Steps[i], false
		for c := model.ChoiceStart[before.State]; c < model.ChoiceStart[before.State+1]; c++ {
			for e := model.EntryStart[c]; e < model.EntryStart[c+1]; e++ {
				possible = possible || int(model.Target[e]) == step.State && model.Prob[e] == before.Probability && model.Action(int(c)) == before.Action
			}
		}
		if !possible || states[0] != 0 {
			t.Fatalf("step %d of %+v is not the model's", i, path)
		}
		states = append(states, step.State)
	}
	if path.Loop != nil {
		if states[*path.Loop] != states[len(states)-1] {
			t.Fatalf("the loop of %+v is not closed", path)
		}
		return valuesOf(model, states[:len(states)-1]), *path.Loop
	}
	for end := len(states) - 1; ; {
		next := int(model.Target[model.EntryStart[model.ChoiceStart[states[len(states)-1]]]])
		if at := slices.Index(states[end:], next); at >= 0 {
			return valuesOf(model, states), end + at
		}
		states = append(states, next)
	}
}

func TestAVerdictOnAllPathsHasACounterexampleOrNoShortOneExists(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(500) {
		random := rand.New(rand.NewPCG(seed, 3))
		f, formula := load(t, sparseProcess(random, 4, 2), ""), randomTree(random, 3, 4, true)
		for _, operator := range []string{"A", "P>=1"} {
			// "& true" makes even one operator go through an automaton, and so end in a loop.
			checker, p := New(f.model, Options{}), f.compile(fmt.Sprintf("%s [ %v & (X true) ]", operator, formula))
			holds := must(checker.Check(t.Context(), p)).Bool
			if verdicts[holds]++; !holds {
				if path := must(checker.Counterexample(t.Context(), p)); path == nil || formula.onLasso(replay(t, f.model, path)) {
					t.Fatalf("seed %d: %+v does not break %s %v", seed, path, operator, formula)
				}
			} else if operator == "A" {
				lassos(f.model, []int{0}, 4, func(values []int, loop int) {
					if !formula.onLasso(values, loop) {
						t.Fatalf("seed %d: %v is said to hold, but fails on %v with the loop to %d", seed, formula, values, loop)
					}
				})
			}
		}
	}
	if verdicts[true] < 200 || verdicts[false] < 200 {
		t.Errorf("the verdicts are one-sided: %v", verdicts)
	}
}

// What a run does for ever needs no memory beyond the set of choices that it keeps using.
func TestLimitsOnProcessesAgreeWithTheBestSetOfChoices(t *testing.T) {
	for seed := range uint64(80) {
		random := rand.New(rand.NewPCG(seed, 4))
		f := load(t, sparseProcess(random, 4, 2+int(seed%8/7)), "")
		var limits func(depth int) *tree
		limits = func(depth int) *tree {
			if depth > 0 {
				return &tree{op: []string{"&", "&", "|", "=>"}[random.IntN(4)], left: limits(depth - 1), right: limits(depth - 1), to: -1}
			}
			ops := []string{"GF", "FG"}[random.IntN(2)]
			return &tree{op: ops[:1], to: -1, right: &tree{op: ops[1:], to: -1, right: randomTree(random, 0, 4, false)}}
		}
		formula, lowest, highest := limits(2), 1.0, 0.0
		for kept := range 1 << f.model.NumChoices() {
			if part := f.model.Restrict(func(c int) bool { return kept>>c&1 == 1 }); len(part.Deadlocks) == 0 && part.NumChoices() == len(strings.ReplaceAll(fmt.Sprintf("%b", kept), "0", "")) {
				p := chainOf(part.Uniform()).probability(formula)
				lowest, highest = min(lowest, p), max(highest, p)
			}
		}
		for optimum, want := range map[string]float64{"min": lowest, "max": highest} {
			if got := must(f.check(Options{}, fmt.Sprintf("P%s=? [ %v ]", optimum, formula))); math.Abs(got.Number-want) > 1e-7 {
				t.Fatalf("seed %d: P%s of %v is %v, want %g", seed, optimum, formula, got, want)
			}
		}
	}
}

func TestLinearFormulasKeepTheGuarantees(t *testing.T) {
	load(t, gripper, "").expect(Options{}, map[string]any{
		`Pmax=? [ F G "dropped" ]`:                                 3.0 / 17,
		`P<=3/17 [ F G "dropped" ]`:                                true,
		`P<3/17 [ F G "dropped" ]`:                                 false,
		`Pmax=? [ (F s=1) & (F s=2) ]`:                             0.15 * 18 / 19,
		`Pmin=? [ G (s=1 => F<=2 "done") ]`:                        0.7 + 0.15*0.7,
		`Pmax=? [ G (s=1 => F<=5000 "done") ]`:                     18.0 / 19,
		`Pmax=? [ !(F "dropped") ]`:                                18.0 / 19,
		`Pmax=? [ s=0 ]`:                                           1.0,
		`filter(min, Pmax=? [ G F "done" ], s=1)`:                  9.0 / 19,
		`Pmax=? [ F G P>=1 [ X X "dropped" ] ]`:                    3.0 / 17,
		`E [ G F s=1 ]`:                                            true,
		`P>0 [ G F s=1 ]`:                                          false,
		`Pmax=? [ (F s=1) + 1 ]`:                                   refused("cannot stand here"),
		`Pmax=? [ G F s ]`:                                         refused("true or false"),
		`Smax=? [ F s=1 ]`:                                         refused("cannot stand here"),
		`Rmin=? [ F G "done" ]`:                                    refused("co-safe"),
		`Rmin=? [ (F "done") | (F "dropped") ] = Rmin=? [ F s>1 ]`: true,
	})
	rare := load(t, `dtmc module m s : [0..2]; [] s=0 -> 1e-30:(s'=1) + 1-1e-30:(s'=2); endmodule`, "")
	rare.expect(Options{}, map[string]any{`P=? [ F G s=1 ]`: 1e-30, `1 - P=? [ G F s=2 ]`: 1e-30})
}

func TestAFormulaBeyondTheLimitsIsUndecided(t *testing.T) {
	formula := "s=0"
	for i := range 40 {
		formula = fmt.Sprintf("G (s=%d U (%s))", i, formula)
	}
	load(t, gripper, "").expect(Options{}, map[string]any{"Pmax=? [ " + formula + " ]": "undecided: the automaton"})
}

func TestABoundAfterMinOrMaxIsAboutThatOptimum(t *testing.T) {
	load(t, gripper, "const int Smax = 2;").expect(Options{}, map[string]any{
		`Pmax>=0.9 [ F "done" ]`: true, `P>=0.9 [ F "done" ]`: false, `Pmin>=0.9 [ F "done" ]`: false,
		`Pmin<0.1 [ F "dropped" ]`: true, `Pmax<0.1 [ F "dropped" ]`: false, `Pmax>0 [ G F "dropped" ]`: true,
		`Smax>=0.9 [ "done" ]`: true, `Smin>=1-0.1 [ "done" ]`: false, `Smax>=1 & Smax<3`: true,
		`Rmin<=1 [ C<=1 ]`: true, `R{1}max<=1 [ C<=1 ]`: false,
	})
}

func TestAConditionKnowsWhetherItCountsOnTheChoices(t *testing.T) {
	f := load(t, gripper, "")
	for text, want := range map[string]bool{
		`Pmax>=0.9 [ F s=2 ]`: true, `Pmax<=0.9 [ F s=2 ]`: false, `P>=0.9 [ F s=2 ]`: false, `!P>=0.9 [ F s=2 ]`: true, `3 > Rmin=? [ C ]`: true,
		`s=0 => multi(P>=0.9 [ F s=2 ])`: true, `Pmax>0 [ F s=1 ] => P>0 [ F s=2 ]`: false, `filter(forall, Pmin<1 [ F s=3 ])`: true, `P=? [ F s=2 ] > 0.5`: false,
	} {
		if got := f.compile(text).IsBestCase(); got != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
}
