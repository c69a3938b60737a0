package pctl

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// errand can take a fast road that may fail, a slow one, or idle at a cost.
const errand = `mdp module m s : [0..3];
[fast] s=0 -> 0.6:(s'=2) + 0.4:(s'=3); [slow] s=0 -> (s'=1); [idle] s=0 -> true; [on] s=1 -> 0.5:(s'=2) + 0.5:true; [rest] s>1 -> true;
endmodule
rewards "time" [fast] true : 1; [slow] true : 1; [idle] true : 1; [on] true : 2; endrewards
rewards "wear" [fast] true : 3; endrewards
rewards "rent" s=3 : 1; endrewards
rewards "forever" true : 1; endrewards`

func TestMultiAnswersEachKindOfQuery(t *testing.T) {
	load(t, errand, "").expect(Options{}, map[string]any{
		`multi(Pmax=? [ F s=2 ], R{"time"}min=? [ C ])`:                         "[(0.6, 1), (1, 5)]",
		`multi(R{"time"}min=? [ C ], Pmax=? [ G F s=2 ], R{"wear"}<=1.5 [ C ])`: "[(3, 0.8), (5, 1)]",
		`multi(Pmax=? [ F s=2 ], R{"time"}<=3 [ C ])`:                           0.8,
		`multi(Pmax=? [ F<=2 s=2 ], R{"wear"}<=1.5 [ C ])`:                      0.55,
		`multi(R{"time"}max=? [ C<=4 ], P>=1 [ X s>0 ])`:                        4.5,
		`multi(R{"time"}min=? [ C ], P>=1 [ F s=2 ])`:                           5.0,
		`multi(R{"time"}min=? [ C ], R{"wear"}<=0 [ C ])`:                       5.0,
		`multi(Pmin=? [ F s=3 ], P>=0.5 [ F s=2 ])`:                             0.0,
		`multi(Pmax=? [ F s=3 ], R{"wear"}>=3 [ C ], Pmax>=0.6 [ F s=2 ])`:      0.4,
		`multi(Pmax=? [ F s=2 ], P>=0.5 [ F s=3 ])`:                             "infeasible",
		`multi(Pmax=? [ F s=2 ], Pmin=? [ F s=1 ], P>=0.5 [ F s=3 ])`:           "infeasible",
		`multi(P>=0 [ F s=3 ])`:                                                 true,
		`filter(state, multi(R{"time"}min=? [ C ], P>=0.5 [ F s=2 ]), s=1)`:     4.0,
		`2 * multi(Pmax=? [ F s=2 ], R{"time"}<=3 [ C ])`:                       1.6,
		`2 * multi(Pmax=? [ F s=2 ], P>=0.5 [ F s=3 ])`:                         refused("no strategy"),
		`2 * multi(Pmax=? [ F s=2 ], Pmax=? [ F s=3 ])`:                         refused("Pareto front"),
		`multi(Pmax=? [ F s=1 ], Pmax=? [ F s=2 ], Pmax=? [ F s=3 ])`:           refused("asks for 3"),
		`multi(P=? [ F s=2 ], P>=0.1 [ F s=3 ])`:                                refused("high or low"),
		`multi(Pmin>=0.1 [ F s=2 ])`:                                            refused("every strategy"),
		`multi(Rmin=? [ S ])`:                                                   refused("must be a sum"),
		`multi(R{"forever"}min=? [ F s>1 ], Pmax=? [ F s=2 ])`:                  "[(1, 0.6), (3, 1)]",
		`multi(R{"forever"}min=? [ F s=2 ], P>=0.1 [ F s=3 ])`:                  "Infinity",
		`multi(Pmax=? [ F s=3 ], R{"forever"}<=9 [ F s=2 ])`:                    0.0,
		`multi(R{"forever"}max=? [ F s>1 ], Pmax=? [ F s=2 ])`:                  refused("miss the goal"),
		`multi(s=1)`: refused("a P or an R"),
	})
}

func TestMultiSettlesABoundOnTheEdgeExactly(t *testing.T) {
	load(t, errand, "").expect(Options{}, map[string]any{
		`multi(P>=0.8 [ F s=2 ], R{"time"}<=3 [ C ])`:           true,
		`multi(P>0.8 [ F s=2 ], R{"time"}<=3 [ C ])`:            false,
		`multi(P>=0.8 [ F s=2 ], R{"time"}<3 [ C ])`:            false,
		`multi(P>=0.80000000001 [ F s=2 ], R{"time"}<=3 [ C ])`: false,
		`multi(P>0.79999999999 [ F s=2 ], R{"time"}<3 [ C ])`:   true,
		`multi(P>0 [ F s=3 ], P>=1 [ F s=2 ])`:                  false,
		`multi(Pmax=? [ F s=1 ], P>=0.4 [ F s=3 ])`:             0.0,
	})
	load(t, `mdp module m s : [0..2]; [] s=0 -> pow(0.5, 0.5):(s'=1) + 1-pow(0.5, 0.5):(s'=2); [] s=0 -> (s'=2); endmodule`, "").expect(Options{}, map[string]any{
		`multi(P>=pow(0.5, 0.5) [ F s=1 ])`: "undecided",
	})
	load(t, `mdp module m s : [0..2]; [] s=0 -> 1e-30:(s'=1) + 1-1e-30:(s'=2); [] s=0 -> true; endmodule`, "").expect(Options{}, map[string]any{
		`multi(Pmax=? [ F s=1 ], P<=0.5 [ F s=2 ])`: 0.5e-30,
	})
}

func TestMultiKnowsInfiniteRewards(t *testing.T) {
	load(t, errand, "").expect(Options{}, map[string]any{
		`multi(R{"forever"}min=? [ C ], P>=0.5 [ F s=2 ])`:                "Infinity",
		`multi(R{"rent"}min=? [ C ], P>=0.1 [ F s=3 ])`:                   "Infinity",
		`multi(R{"rent"}min=? [ C ], P>=0.5 [ F s=3 ])`:                   "infeasible",
		`multi(Pmax=? [ F s=3 ], R{"rent"}<=1000 [ C ])`:                  0.0,
		`multi(Pmax=? [ G s=0 ], R{"time"}<=1000 [ C ])`:                  0.0,
		`multi(R{"rent"}max=? [ C ], P>=0.9 [ F s=2 ])`:                   "Infinity",
		`multi(R{"rent"}max=? [ C ], P>=1 [ F s=2 ])`:                     0.0,
		`multi(R{"rent"}max=? [ C ], P>=0.5 [ F s=1 ], P>=0.5 [ G s=0 ])`: 0.0,
		`multi(R{"rent"}max=? [ C ], Pmax=? [ F s=2 ])`:                   refused("without end"),
		`multi(R{"forever"}min=? [ C ], Pmax=? [ F s=2 ])`:                refused("no front"),
	})
}

// leakingProcess ends in one of its last two states, whatever is chosen.
func leakingProcess(random *rand.Rand, states int) string {
	var b strings.Builder
	fmt.Fprintf(&b, "mdp module m s : [0..%d];\n", states+1)
	rewards := [2]string{`rewards "a" `, `rewards "b" `}
	for s := range states {
		for c := range 2 {
			p := 1 + random.IntN(6)
			fmt.Fprintf(&b, "[a%d_%d] s=%d -> %d/10:(s'=%d) + %d/10:(s'=%d) + 0.2:(s'=%d);\n", s, c, s, p, random.IntN(states), 8-p, random.IntN(states), states+random.IntN(2))
			for i := range rewards {
				rewards[i] += fmt.Sprintf("[a%d_%d] true : %d;", s, c, random.IntN(4))
			}
		}
	}
	return b.String() + "endmodule " + rewards[0] + " endrewards " + rewards[1] + " endrewards"
}

// allPolicies gives the values of the queries under each way to pick one choice a state.
func allPolicies(f fixture, queries [2]string) (points [][2]float64) {
	for picks := range 1 << f.model.NumStates() {
		kept := make([]bool, f.model.NumChoices())
		for s := range f.model.NumStates() {
			kept[min(int(f.model.ChoiceStart[s])+picks>>s&1, int(f.model.ChoiceStart[s+1])-1)] = true
		}
		checker := New(f.model.Restrict(func(c int) bool { return kept[c] }), Options{})
		points = append(points, [2]float64{must(checker.Check(f.Context(), f.compile(queries[0]))).Number, must(checker.Check(f.Context(), f.compile(queries[1]))).Number})
	}
	return points
}

// bestMixture is the greatest first value of a mixture of two points whose second reaches the bound, each times its sign.
func bestMixture(points [][2]float64, signs [2]float64, bound float64) float64 {
	best := math.Inf(-1)
	for _, a := range points {
		for _, b := range points {
			if signs[1]*a[1] < signs[1]*bound {
				continue
			}
			share := 0.0
			if signs[1]*b[1] < signs[1]*bound {
				share = (a[1] - bound) / (a[1] - b[1])
			}
			best = max(best, signs[0]*(a[0]+share*(b[0]-a[0])))
		}
	}
	return signs[0] * best
}

func TestRandomMultiQueriesAgreeWithMixturesOfAllPolicies(t *testing.T) {
	feasible, curved := 0, 0
	for seed := range uint64(120) {
		random := rand.New(rand.NewPCG(seed, 5))
		f := load(t, leakingProcess(random, 4), "")
		forms := []string{`P%s [ F s=4 ]`, `R{"a"}%s [ C ]`, `R{"b"}%s [ F s>3 ]`, `P%s [ F G s=5 ]`}
		random.Shuffle(len(forms), func(i, j int) { forms[i], forms[j] = forms[j], forms[i] })
		var queries [2]string
		var signs [2]float64
		for i := range queries {
			pick := random.IntN(2)
			queries[i], signs[i] = fmt.Sprintf(forms[i], []string{"min=?", "max=?"}[pick]), float64(2*pick-1)
		}
		points := allPolicies(f, queries)
		front := must(f.check(Options{}, fmt.Sprintf("multi(%s, %s)", queries[0], queries[1]))).Front.Corners
		if len(front) > 2 {
			curved++
		}
		for range 4 {
			bound := math.Abs(points[random.IntN(len(points))][1]*(0.8+0.3*random.Float64()) - 0.001)
			if forms[1][0] == 'P' {
				bound = min(bound, 0.999)
			}
			relation := map[float64]string{-1: "<=", 1: ">="}[signs[1]]
			text := fmt.Sprintf("multi(%s, "+forms[1]+")", queries[0], fmt.Sprint(relation, bound))
			got, want, onFront := must(f.check(Options{}, text)), bestMixture(points, signs, bound), bestMixture(front, signs, bound)
			if math.IsInf(want, 0) && got.Kind == KindInfeasible && onFront == want {
				continue
			}
			if feasible++; got.Kind != KindNumber || math.Abs(got.Number-want) > 1e-6*want+1e-9 || math.Abs(onFront-want) > 1e-3*want+1e-9 {
				t.Fatalf("seed %d: %s is %v, and %g on the front %v; want %g", seed, text, got, onFront, front, want)
			}
		}
	}
	if feasible < 200 || feasible > 460 || curved < 20 {
		t.Errorf("%d of 480 bounds are feasible, and %d fronts are curved", feasible, curved)
	}
}

func TestMultiWithOneObjectiveIsItsOptimum(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 7))
		f := load(t, sparseProcess(random, 6, 3), "")
		formula := randomTree(random, 3, 6, true)
		for _, query := range []string{fmt.Sprintf("Pmax=? [ %v ]", formula), fmt.Sprintf("Pmin=? [ %v ]", formula), `R{"c"}min=? [ C ]`, `R{"r"}max=? [ C ]`, `R{"c"}max=? [ C<=7 ]`, `R{"c"}min=? [ F (s=1 & X s>1) ]`, `R{"r"}max=? [ X X true ]`} {
			got, want := must(f.check(Options{}, "multi("+query+")")), must(f.check(Options{}, query))
			if got.Kind != want.Kind || math.Abs(got.Number-want.Number) > 2e-6*want.Number {
				t.Fatalf("seed %d: multi(%s) is %v, want %v", seed, query, got, want)
			}
		}
	}
}

func TestMultiProvesNothingAboutRestrictions(t *testing.T) {
	f := load(t, errand, "")
	if j := must(New(f.model, Options{}).Foresee(t.Context(), f.compile(`multi(P>=0.1 [ F s=3 ], P>=0.1 [ F s=1 ])`))); j.Status != Undecided {
		t.Errorf("got %+v", j)
	}
	part := f.model.Restrict(func(c int) bool { return f.model.Action(c) != "fast" })
	if got := must(New(part, Options{}).Check(t.Context(), f.compile(`multi(P>=0.1 [ F s=3 ], P>=0.1 [ F s=1 ])`))); got.Bool {
		t.Error("a restriction without the fast road can still fail on it")
	}
}
