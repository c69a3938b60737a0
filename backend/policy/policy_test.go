package policy

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/project"
)

const gateProject = `world = "w.prism"
[interface]
monitored = ["near"]
controlled = ["gate"]
factors = ["phase"]
controller_actions = ["do_*"]
`

const gateWorld = `mdp
const int open = 0; const int shut = 1;
module m
  near : bool; turn : [0..1]; gate : [open..shut]; phase : [0..2]; wind : [0..3];
  [walk] turn=1 -> 0.5 : (near'=true) & (turn'=0) + 0.5 : (near'=false) & (turn'=0);
  [do_shut] turn=0 & near & phase=0 -> (gate'=shut) & (phase'=1) & (turn'=1);
  [do_open] turn=0 & !near & phase=1 -> (gate'=open) & (phase'=0) & (turn'=1);
  [do_idle] turn=0 & (near <=> phase=1) -> (turn'=1);
endmodule
`

func adding(commands string) string {
	return strings.Replace(gateWorld, "endmodule", commands+"\nendmodule", 1)
}

func prepareFiles(files project.Files) (*Problem, error) {
	p, err := project.FromFiles(files)
	if err != nil {
		return nil, err
	}
	return Prepare(p, nil)
}

func prepare(t testing.TB, toml, world string) *Problem {
	t.Helper()
	problem, err := prepareFiles(project.Files{project.FileName: toml, "w.prism": world})
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func searched(t testing.TB, problem *Problem) *Front {
	t.Helper()
	front, err := problem.Search(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return front
}

func evaluated(t testing.TB, problem *Problem, policy Policy) *Loop {
	t.Helper()
	loop, err := problem.Evaluate(t.Context(), policy)
	if err != nil {
		t.Fatal(err)
	}
	return loop
}

func best(t testing.TB, problem *Problem) *Loop {
	t.Helper()
	front := searched(t, problem)
	if len(front.Policies) == 0 {
		t.Fatal(front.Explain())
	}
	return evaluated(t, problem, front.Policies[0])
}

func onlyRejection(t testing.TB, front *Front, verdict artefact.Verdict, reason Reason) Rejection {
	t.Helper()
	if front.Verdict() != verdict || len(front.Rejected) != 1 || front.Rejected[0].Reason != reason {
		t.Fatalf("want %s because of %s, got %+v", verdict, reason, front)
	}
	return front.Rejected[0]
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*math.Max(math.Abs(a), math.Abs(b)) }

func showRules(c *artefact.Controller) (rules []string) {
	for _, r := range c.Rules {
		rules = append(rules, fmt.Sprint(r.ID, " ", r.From, " ", r.Inputs, " ", r.Action, " ", r.Output.Show(c.Outputs), " ", r.To, " line ", r.Origins[0].Line))
	}
	return rules
}

func TestTableHoldsOnlyWhatAStepChanges(t *testing.T) {
	loop := best(t, prepare(t, gateProject, strings.Replace(gateWorld, "phase=1) -> ", "phase=1) -> (gate'=gate) & ", 1)))
	want := []string{"e1 s0 [[1]] do_shut gate=shut s1 line 6", "e2 s1 [[0]] do_open gate=open s0 line 7"}
	if got := showRules(loop.Controller); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if loop.Controller.Foreseen != 4 || loop.Unforeseen != "0" || !slices.Equal(loop.Scheduling, []string{"turn"}) {
		t.Errorf("foreseen %d, unforeseen %s, scheduling %v", loop.Controller.Foreseen, loop.Unforeseen, loop.Scheduling)
	}
}

func TestFailSafeCommandGivesIdlingRulesOfItsOwn(t *testing.T) {
	loop := best(t, prepare(t, gateProject+"[otherwise]\ngate = 'closed'\n[names.gate]\n1 = 'closed'", gateWorld))
	want := []string{"e1 s0 [[0]] do_idle - s0 line 8", "e2 s0 [[1]] do_shut gate=closed s1 line 6", "e3 s1 [[1]] do_idle - s1 line 8", "e4 s1 [[0]] do_open gate=open s0 line 7"}
	if got := showRules(loop.Controller); !slices.Equal(got, want) || loop.Controller.Otherwise.String() != "gate=1" {
		t.Errorf("got %q, otherwise %v", got, loop.Controller.Otherwise)
	}
}

func TestGuardOnAHiddenVariableIsAStatedAssumption(t *testing.T) {
	windy := strings.NewReplacer("[do_shut] turn=0", "[do_shut] wind=0 & turn=0", "[walk]", "[gust] turn=1 -> (wind'=1);\n[walk]").Replace(gateWorld)
	for world, want := range map[string]bool{gateWorld: false, windy: true} {
		assumptions := best(t, prepare(t, gateProject, world)).Assumptions
		if slices.ContainsFunc(assumptions, func(a Assumption) bool { return a.ID == "silent_turns" }) != want {
			t.Errorf("%s\n%v", world, assumptions)
		}
	}
}

func TestMistakesAreLocated(t *testing.T) {
	swap := func(from, to string) string { return strings.Replace(gateProject, from, to, 1) }
	constraint := func(property string) string {
		return gateProject + "[[constraint]]\nid = 'C'\nproperty = '" + property + "'"
	}
	for _, c := range []struct{ toml, world, want string }{
		{swap(`"near"`, `"naer"`), gateWorld, `surety.toml:3:14: unknown variable "naer"`},
		{swap("do_*", "go_*"), gateWorld, `surety.toml:6:23: no action of w.prism matches "go_*"`},
		{gateProject + "controller_modules = ['n']", gateWorld, `surety.toml:7:23: w.prism has no module "n"`},
		{gateProject + "[constants]\nq = 1", gateWorld, "surety.toml:8:5: the model has no constant q"},
		{gateProject + "[constants]\nopen = 1", gateWorld, "constant open already has a value, at w.prism:2"},
		{gateProject + "[design]\nk = [1, 1.5]", gateWorld + "const int k;", "surety.toml:8:9: k must be a whole number"},
		{gateProject, gateWorld + "const int k;", "w.prism:10:11: constant k has no value"},
		{gateProject + "[otherwise]\nnear = 1", gateWorld, "surety.toml:8:8: the fail-safe command sets near, which is not controlled"},
		{gateProject + "[otherwise]\ngate = 2", gateWorld, "gate cannot be 2"},
		{gateProject + "[otherwise]\ngate = 'shot'", gateWorld, `did you mean "shut"?`},
		{constraint("P<1 [ F naer ]"), gateWorld, "surety.toml:9:21: "},
		{constraint("P=? [ F near ]"), gateWorld, "surety.toml:9:13: constraint C is a quantity"},
		{gateProject + "[[objective]]\nname = 'o'\nminimise = 'P<1 [ F near ]'", gateWorld, "objective o is a condition"},
		{gateProject, adding("[do_toss] turn=0 & near -> 0.5 : (gate'=shut) + 0.5 : true;"), "w.prism:9:1: this controller step sets gate at random"},
		{gateProject, gateWorld + "init phase<2 endinit", "factor phase has several initial values"},
	} {
		problem, err := prepareFiles(project.Files{project.FileName: c.toml, "w.prism": c.world})
		if err == nil {
			_, err = problem.Search(t.Context())
		}
		if len(diag.From(err)) != 1 || !strings.Contains(err.Error(), c.want) {
			t.Errorf("want one error with %q, got: %v", c.want, err)
		}
	}
}

func TestBrokenAnalysesStopNothing(t *testing.T) {
	problem, err := prepareFiles(project.Files{
		project.FileName: "properties = 'p'\n" + gateProject + "[[constraint]]\nid = 'C'\nproperty = 'P>=1 [ F \"closed\" ]'",
		"w.prism":        gateWorld,
		"p":              "label \"closed\" = gate=shut;\nP=? [ F ( ];\nP=? [ F nothing ];\nP=? [ F<=3 \"closed\" ];",
	})
	if err != nil {
		t.Fatal(err)
	}
	loop := best(t, problem)
	if a := loop.Analyses; len(a) != 3 || a[0].Error == "" || a[1].Error == "" || a[2].Value.Number != 0.5 || loop.Verdict() != artefact.Pass {
		t.Errorf("%+v", a)
	}
}

func TestConflictNamesTheSmallestRemedy(t *testing.T) {
	blind := strings.Replace(gateProject, `["near"]`, `["turn"]`, 1)
	// wind copies near, so it would do, but it has more values.
	world := strings.NewReplacer("(near'=true)", "(near'=true) & (wind'=3)", "(near'=false)", "(near'=false) & (wind'=0)").Replace(gateWorld)
	c := onlyRejection(t, searched(t, prepare(t, blind, world)), artefact.Fail, HasConflict).Conflict
	want := []Remedy{{[]string{"near"}, true}, {[]string{"wind"}, true}}
	if !reflect.DeepEqual(c.Remedies, want) || len(c.States) != 2 || c.Observations != 2 || len(c.States[1].Path) != 3 {
		t.Errorf("%+v", c)
	}
}

func TestConflictOfThreeStatesNeedsAllThree(t *testing.T) {
	world := `mdp module m near : bool; gate : [0..3]; phase : [0..1]; h : [0..3];
		[] h=0 -> 1/3 : (h'=1) + 1/3 : (h'=2) + 1/3 : (h'=3);
		[do_1] phase=0 & h>0 & h!=1 -> (gate'=1) & (phase'=1);
		[do_2] phase=0 & h>0 & h!=2 -> (gate'=2) & (phase'=1);
		[do_3] phase=0 & h>0 & h!=3 -> (gate'=3) & (phase'=1); endmodule`
	if c := onlyRejection(t, searched(t, prepare(t, gateProject, world)), artefact.Fail, HasConflict).Conflict; len(c.States) != 3 {
		t.Errorf("%+v", c)
	}
}

func TestEnvironmentMayChangeAFactorOnlyAtTheEnd(t *testing.T) {
	front := searched(t, prepare(t, gateProject, adding("[crash] turn=1 & near -> (phase'=2);")))
	if c := onlyRejection(t, front, artefact.Fail, HasConflict).Conflict; c.Kind != FactorConflict || c.Origins[0].Line != 9 || len(c.States[1].Path) != len(c.States[0].Path)+2 {
		t.Errorf("%+v", c)
	}
	final := strings.Replace(adding("[crash] turn=1 & near -> (phase'=2);"), "[walk] turn=1", "[walk] turn=1 & phase<2", 1)
	if c := best(t, prepare(t, gateProject, final)).Controller; len(c.States) != 2 {
		t.Errorf("the supervisor never enters phase 2, but has the states %v", c.States)
	}
}

// ladder has 2^rungs policies: on each rung the controller takes a prize or not.
func ladder(rungs int, commands string) string {
	return fmt.Sprintf(`mdp module m near : [0..%[1]d]; gate : bool; phase : bool; turn : bool; h : [0..2];
		[do_take] !turn & near<%[1]d -> (gate'=true) & (turn'=true);
		[do_pass] !turn & near<%[1]d -> (turn'=true);
		[climb] turn -> (near'=near+1) & (gate'=false) & (turn'=false);
		%[2]s endmodule
		rewards "prize" [do_take] true : 1+mod(near,3); endrewards
		rewards "passes" [do_pass] true : 1; endrewards`, rungs, commands)
}

func TestBoundsProveAHugeSpace(t *testing.T) {
	front := searched(t, prepare(t, gateProject+"[[objective]]\nname = 'passes'\nmaximise = 'R{\"passes\"}=? [ C<=100 ]'", ladder(30, "")))
	if !front.Proved || len(front.Policies) != 1 || front.Policies[0].Objectives["passes"] != 30 {
		t.Errorf("%+v", front)
	}
}

func TestConflictBehindManyChoicesIsProved(t *testing.T) {
	// The conflict lies on a branch that no choice on the ladder leads to or avoids.
	world := ladder(30, "[] near=0 & !turn -> (near'=30); [] near=30 & h=0 -> 0.5:(h'=1) + 0.5:(h'=2); [do_a] h=1 -> true; [do_b] h=2 -> (phase'=true);")
	onlyRejection(t, searched(t, prepare(t, gateProject, world)), artefact.Fail, HasConflict)
}

func TestGivingUpIsNeverCalledInfeasible(t *testing.T) {
	toml := gateProject + "[[constraint]]\nid = 'C'\nproperty = 'R{\"prize\"}<=0 [ C<=100 ]'\n"
	front := searched(t, prepare(t, toml+"[search]\nbudget = 3", ladder(30, "")))
	if r := onlyRejection(t, front, artefact.Inconclusive, GaveUp); r.Proved || !strings.Contains(front.Explain(), "there may be one") {
		t.Error(front.Explain())
	}
	if front := searched(t, prepare(t, toml, ladder(30, ""))); front.Verdict() != artefact.Pass {
		t.Error(front.Explain())
	}
}

func TestBrokenConstraintComesWithMarginAndPath(t *testing.T) {
	front := searched(t, prepare(t, gateProject+"[[constraint]]\nid = 'C'\nproperty = 'P<0.2 [ F<=3 gate=shut ]'", gateWorld))
	v := onlyRejection(t, front, artefact.Fail, BreaksConstraint).Violations[0]
	if !near(float64(v.Margin), -0.3) || v.Path == nil || v.Path.Probability != 0.5 || !strings.Contains(front.Explain(), "[do_shut]") {
		t.Errorf("%+v\n%s", v, front.Explain())
	}
}

const twoPrizes = "[[objective]]\nname = 'prize'\nmaximise = 'R{\"prize\"}=? [ C<=100 ]'\n[[objective]]\nname = 'passes'\nmaximise = 'R{\"passes\"}=? [ C<=100 ]'\n"

func TestBudgetedSearchGivesTheSameBytesOnAnyNumberOfCores(t *testing.T) {
	problem := prepare(t, gateProject+twoPrizes+"[design]\nk = [1, 2]\n[search]\nbudget = 600", ladder(20, "")+" const int k;")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var texts []string
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		front := searched(t, problem)
		if front.Proved || front.Method != Evolutionary || front.Evaluations > 610 || len(front.Policies) < 10 {
			t.Errorf("proved %v by %s search: %d policies in %d evaluations", front.Proved, front.Method, len(front.Policies), front.Evaluations)
		}
		text, err := json.Marshal(front)
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, string(text))
	}
	if texts[0] != texts[1] {
		t.Error("the fronts differ")
	}
}

func TestHugeDesignSpaceIsSampled(t *testing.T) {
	toml := gateProject + "[design]\na = {from = 0, to = 999}\nb = {from = 0, to = 999}\n[search]\nbudget = 600\n" +
		"[[objective]]\nname = 'miss'\nminimise = 'max(a-700, 700-a) + max(b-200, 200-b)'"
	front := searched(t, prepare(t, toml, gateWorld+"const int a; const int b;"))
	if front.Proved || front.Designs != "1000000" || front.Searched != 600 || front.Policies[0].Objectives["miss"] > 10 {
		t.Errorf("proved %v, %d of %s designs, best %v", front.Proved, front.Searched, front.Designs, front.Policies[0].Objectives)
	}
}

func TestEqualDesignsAreEquivalentsAndInfinitySurvivesJSON(t *testing.T) {
	toml := gateProject + "[design]\nk = [true, false]\n[[objective]]\nname = 'wait'\nmaximise = 'R=? [ F phase=2 ]'"
	front := searched(t, prepare(t, toml, gateWorld+"const bool k; rewards true : 1; endrewards"))
	var again *Front
	if text, err := json.Marshal(front); err != nil || json.Unmarshal(text, &again) != nil || !reflect.DeepEqual(front, again) {
		t.Fatalf("%v: %+v became %+v", err, front, again)
	}
	if other, err := again.Find("p1.2"); err != nil || other.Constants() != "k=false" || !math.IsInf(float64(other.Objectives["wait"]), 1) {
		t.Errorf("%+v, %v", other, err)
	}
}

func TestStoredPolicyIsMeasuredAnewOrRefused(t *testing.T) {
	problem := prepare(t, gateProject+twoPrizes, ladder(3, ""))
	stored := searched(t, problem).Policies[0]
	stored.Objectives["prize"] = 1000
	if got := evaluated(t, problem, stored).Policy.Objectives["prize"]; got != 6 {
		t.Errorf("the prize is %v", got)
	}
	if _, err := prepare(t, gateProject+twoPrizes, ladder(4, "")).Evaluate(t.Context(), stored); diag.From(err) == nil {
		t.Errorf("a policy that leaves a choice open: %v", err)
	}
	stored.Decisions[0].Output = artefact.Valuation{}
	if _, err := problem.Evaluate(t.Context(), stored); diag.From(err) == nil {
		t.Errorf("a policy that differs from its digest: %v", err)
	}
}

func TestCancelledSearchGivesNoFront(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if front, err := prepare(t, gateProject, gateWorld).Search(ctx); front != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("%v, %v", front, err)
	}
}
