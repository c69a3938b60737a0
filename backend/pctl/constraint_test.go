package pctl

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"surety/backend/diag"
	"surety/backend/markov"
)

func summary(path *Path) string {
	if path == nil {
		return "none"
	}
	var parts []string
	for _, step := range path.Steps {
		parts = append(parts, step.Valuation, step.Action)
	}
	return strings.Join(parts, " ")
}

func TestAConstraintReportsItsWorstValueAndMargin(t *testing.T) {
	f := load(t, gripper, "")
	for text, want := range map[string]struct {
		status        Status
		value, margin float64
	}{
		`P<0.25 [ F<=2 "dropped" ]`:                   {Holds, 0.15, 0.1},
		`P<=0 [ F "deadlock" ]`:                       {Broken, 3.0 / 17, -3.0 / 17},
		`P>=0.8 [ X "done" ]`:                         {Broken, 0.7, -0.1},
		`4 > Rmax=? [ C<=1 ]`:                         {Holds, 3, 1},
		`filter(forall, P<=0.4 [ X "dropped" ], s<2)`: {Broken, 0.5, -0.1},
	} {
		j := must(New(f.model, Options{}).Constraint(t.Context(), f.compile(text)))
		if j.Status != want.status || math.Abs(j.Value.Number-want.value) > 1e-9 || math.Abs(j.Margin-want.margin) > 1e-9 {
			t.Errorf("%s: got %+v with %v, want %+v", text, j, j.Value, want)
		}
	}
	if _, err := New(f.model, Options{}).Constraint(t.Context(), f.compile(`Pmax=? [ F "done" ]`)); err == nil {
		t.Error("a number was taken as a constraint")
	}
}

func TestABrokenConstraintComesWithAMostProbablePath(t *testing.T) {
	f := load(t, gripper, "")
	const drop = "s=0 hasty s=1 recover s=3 "
	for text, want := range map[string]string{
		`P<=0.1 [ F "dropped" ]`:                      drop,
		`P>=0.9 [ G<=5 !"dropped" ]`:                  drop,
		`P>=1 [ F "done" ]`:                           drop,
		`A [ G !"dropped" ]`:                          drop,
		`!E [ F "dropped" ]`:                          drop,
		`S<0.01 [ "dropped" ]`:                        drop,
		`P>0 [ F "done" ] & P<=0 [ F "deadlock" ]`:    drop,
		`filter(forall, s=1 => P<=0 [ X "dropped" ])`: drop,
		`P>=0.8 [ F<=1 "done" ]`:                      "s=0 hasty s=1 ",
		`P<=0 [ F>=2 s=0 ]`:                           "s=0 hasty s=1 recover s=0 ",
		`P<=0.5 [ F "done" ]`:                         "s=0 careful s=2 ",
		`P<=0.5 [ F "dropped" ]`:                      "none",
		`R<=0.1 [ I=1 ]`:                              "s=0 hasty s=1 ",
		`R>=9 [ C ]`:                                  "none",
	} {
		path := must(New(f.model, Options{}).Counterexample(t.Context(), f.compile(text)))
		if got := summary(path); got != want || want == drop && math.Abs(path.Probability-0.15) > 1e-12 {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestAPathOfAChainNamesTheActionThatLeadsOn(t *testing.T) {
	f := load(t, `dtmc module m s : [0..3]; [left] s=0 -> (s'=1); [right] s=0 -> (s'=2); [] s=0 -> (s'=3); endmodule`, "")
	for text, want := range map[string]string{`P<=0 [ F s=2 ]`: "s=0 right s=2 ", `P<=0 [ F s=3 ]`: "s=0  s=3 "} {
		if got := summary(must(New(f.model, Options{}).Counterexample(t.Context(), f.compile(text)))); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestAPathCallsARewardInfiniteOnlyIfItIs(t *testing.T) {
	f := load(t, `mdp module m s : [0..1]; [wait] s=0 -> true; [go] s=0 -> (s'=1); endmodule rewards s=0 : 2; endrewards`, "")
	for text, infinite := range map[string]bool{`R<=1 [ F s=1 ]`: true, `Rmin=? [ F s=1 ] <= 1`: false, `R=? [ F s=1 ] <= 1`: false} {
		path := must(New(f.model, Options{Nominal: true}).Counterexample(t.Context(), f.compile(text)))
		if path == nil || strings.Contains(path.Note, "infinite") != infinite {
			t.Errorf("%s: got %+v", text, path)
		}
	}
}

func TestAPathSaysWhichWayAShareOfTheTimeIsOff(t *testing.T) {
	f := load(t, `dtmc module m s : [0..2]; [] s<2 -> (s'=s+1); [] s=2 -> (s'=1); endmodule`, "")
	for text, want := range map[string]string{`S<0.1 [ s=1 ]`: "too large", `S>0.9 [ s<2 ]`: "the condition is false"} {
		if path := must(New(f.model, Options{}).Counterexample(t.Context(), f.compile(text))); path == nil || !strings.Contains(path.Note, want) {
			t.Errorf("%s: got %+v", text, path)
		}
	}
}

func randomProcess(random *rand.Rand, states int) string {
	var b strings.Builder
	fmt.Fprintf(&b, "mdp module m s : [0..%d];\n", states-1)
	for s := range states - 1 {
		for range 1 + random.IntN(2) + random.IntN(2) {
			p := 1 + random.IntN(9)
			fmt.Fprintf(&b, "[%c] s=%d -> %d/10:(s'=%d) + %d/10:(s'=%d);\n", 'a'+random.IntN(2), s, p, random.IntN(states), 10-p, random.IntN(states))
		}
	}
	return b.String() + "endmodule rewards [a] true : 2; s=1 : 1; endrewards"
}

// restricted removes random choices from the open states, and keeps at least one in each.
func restricted(random *rand.Rand, model *markov.Model, open []bool) *markov.Model {
	keep := make([]bool, model.NumChoices())
	for s := range model.NumStates() {
		first, end := int(model.ChoiceStart[s]), int(model.ChoiceStart[s+1])
		for c := first; c < end; c++ {
			keep[c] = open != nil && !open[s] || random.IntN(3) == 0
		}
		keep[first+random.IntN(end-first)] = true
	}
	return model.Restrict(func(choice int) bool { return keep[choice] })
}

func TestEnclosuresHoldForEveryRestriction(t *testing.T) {
	numbers := []string{
		`P=? [ F s=4 ]`, `Pmax=? [ s!=2 U s=4 ]`, `Pmin=? [ G<=4 s!=3 ]`, `Pmax=? [ F[2,3] s=1 ]`, `Rmax=? [ C<=5 ]`, `Rmin=? [ F s>=3 ]`, `R=? [ C ]`,
		`S=? [ s=1 ]`, `R=? [ C<=6 ] / (1 + R=? [ I=2 ]) - P=? [ X s=2 ]`, `filter(avg, P=? [ F<=2 s=1 ])`, `filter(count, s>1 | s=0)`,
		`P=? [ G (s=1 => F s=4) ]`, `Pmax=? [ (G F s=2) | (X X s=1) ]`, `Pmin=? [ G (s=0 => F<=2 s>2) ]`, `Rmin=? [ F (s=1 & (X s>1)) ]`, `R=? [ (X s=1) | (F s>2) ]`,
		`Pmax=? [ F P>0.55 [ X s=4 ] ]`, `Pmin=? [ F "deadlock" ]`, `-2 * R=? [ C<=4 ] + min(P=? [ X s=1 ], 0.4) * (R=? [ I=3 ] - 1)`,
	}
	constraints := []string{
		`P<=0 [ F s=3 ]`, `P>=1 [ F s=4 ]`, `P<0.45 [ F<=3 s=2 ]`, `R<=4.05 [ C<=3 ]`, `A [ G s!=2 ]`, `E [ G s!=4 ]`, `A [ F s>2 ]`,
		`A [ G (s=1 => F s>2) ]`, `E [ (G F s=1) & (G F s=2) ]`, `P>=0.5 [ F G s>2 ]`, `Pmax>=0.6 [ (F s=1) & (F s=3) ]`, `Pmin<0.3 [ F s=2 ]`,
		`filter(forall, P>0 [ F s=4 ])`, `P=? [ F s=2 ] > 0.35 => P<0.55 [ X s=1 ]`,
	}
	foreseen := map[Status]int{}
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 6))
		f := load(t, randomProcess(random, 5), "")
		var open []bool
		for s := 0; seed%4 != 0 && s < f.model.NumStates(); s++ {
			open = append(open, random.IntN(2) == 0)
		}
		whole := New(f.model, Options{Nominal: true, Open: open})
		for range 4 {
			part := New(restricted(random, f.model, open), Options{Nominal: true})
			for _, text := range numbers {
				p := f.compile(text)
				outer, inner := must(whole.enclosure(t.Context()).interval(p)), must(part.Check(t.Context(), p)).Bounds()
				if inner.High < outer.Low || inner.Low > outer.High {
					t.Fatalf("seed %d: %s is %v, outside %v", seed, text, inner, outer)
				}
				if alone := (Interval{must(whole.Bound(t.Context(), p, false)), must(whole.Bound(t.Context(), p, true))}); alone != outer {
					t.Fatalf("seed %d: the ends of %s are %v one by one, but %v together", seed, text, alone, outer)
				}
			}
			for _, text := range constraints {
				p := f.compile(text)
				outer, inner := must(whole.Foresee(t.Context(), p)), must(part.Constraint(t.Context(), p))
				if foreseen[outer.Status]++; outer.Status != Undecided && outer.Status != inner.Status {
					t.Fatalf("seed %d: %s is foreseen as %+v, but is %+v", seed, text, outer, inner)
				}
			}
		}
	}
	if foreseen[Holds] < 100 || foreseen[Broken] < 100 {
		t.Errorf("too little is foreseen: %v", foreseen)
	}
}

func TestChoicesThatStayMakeAConstraintCertainToBreak(t *testing.T) {
	f := load(t, gripper, "")
	p := f.compile(`P<0.1 [ F<=2 "dropped" ]`)
	if j := must(New(f.model, Options{}).Foresee(t.Context(), p)); j.Status != Undecided {
		t.Errorf("with all states open: %+v", j)
	}
	j := must(New(f.model, Options{Open: make([]bool, 4)}).Foresee(t.Context(), p))
	if j.Status != Broken || math.Abs(j.Margin+0.05) > 1e-9 {
		t.Errorf("with no state open: %+v", j)
	}
}

func FuzzCheck(f *testing.F) {
	for _, seed := range []string{`Pmax=? [ s<2 U<=3 "done" ] / Rmin=? [ C ]`, `filter(range, Smin=? [ s=1 ], !"init")`, `A [ G E [ F P>=0.5 [ X s=3 ] ] ]`,
		`Pmin<0.5 [ G (s=1 => (s<3 U<=4 X s=2)) W (F G s=0) ]`, `Rmax=? [ X (F s=2) ]`, `multi(Rmin=? [ F s>1 ], Pmax=? [ G F s=2 ], R<3 [ C<=4 ])`,
	} {
		f.Add(seed)
	}
	model := load(f, gripper, "")
	f.Fuzz(func(t *testing.T, text string) {
		p, err := model.tryCompile(text)
		if err != nil || digits.MatchString(text) {
			return
		}
		checker := New(model.model, Options{Nominal: true})
		if value, err := checker.Check(t.Context(), p); err == nil {
			must(json.Marshal(value))
		} else if diag.From(err) == nil {
			t.Errorf("an error without a place: %v", err)
		}
		_, _ = checker.Counterexample(t.Context(), p)
		_, _ = checker.enclosure(t.Context()).interval(p)
		_, _ = checker.Bound(t.Context(), p, true)
	})
}

// digits finds step bounds that would make the fuzzer wait.
var digits = regexp.MustCompile(`\d{5}|\^|pow`)
