package crosscheck

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"surety/backend/policy"
	"surety/backend/project"
	"surety/backend/risk"
	"surety/backend/testkit"
)

func exportOf(t *testing.T, p *project.Project, constants map[string]string) *Export {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	if p.Risk != "" {
		expansion, err := risk.Expand(p)
		check(err)
		p = expansion.Project
	}
	problem, err := policy.Prepare(p, constants)
	check(err)
	front, err := problem.Search(t.Context())
	check(err)
	loop, err := problem.Evaluate(t.Context(), front.Policies[0])
	check(err)
	export, err := New(t.Context(), loop, p)
	check(err)
	return export
}

// valve has a choice of the environment, a deadlock, and a loop that is rarely left.
func valve(t *testing.T) *Export {
	t.Helper()
	p, err := project.FromFiles(project.Files{
		project.FileName: `name = "valve"
world = "valve.prism"
properties = "valve.props"
constants = { T = 20, limit = 0.75 }
interface = { monitored = ["hot"], controlled = ["open"], factors = ["Hp"], controller_actions = ["vent"] }
constraint = [
  { id = "SR-1", text = "a", property = 'P<=limit [ F "deadlock" & burst ]' },
  { id = "SR 1", text = "b", property = '"ends">=0.25' },
  { id = "mixed", text = "c", property = 'P=? [ F "bad" ] <= Pmax=? [ F "bad" ]' },
  { id = "best", text = "e", property = 'Pmax>=0.9 [ F step=4 ]' },
  { id = "long", text = "d", property = 'R{"time"}>=1000 [ F "deadlock" ]' },
]
objective = [{ name = "wear", minimise = 'R{"wear"}=? [ C<=T ] + R{"time"}=? [ C<=T ]' }]`,
		"valve.props": `const int T; const double limit; const int unused;
formula broken = burst & step>0;
label "bad" = broken; label "worse" = "bad" & open; label "spare" = step=1; label "unusable" = step=unused;
"ends": Pmin=? [ F "deadlock" & !"bad" ];`,
		"valve.prism": `mdp
const double rare = 1e-4;
formula burst = step=3;
label "stuck" = false;
module m
  step : [0..4]; hot : bool; open : bool; Hp : [0..1];
  [heat] step=0 -> rare:(step'=1)&(hot'=true) + 1-rare:true;
  [vent] step=1 & hot -> (open'=true)&(Hp'=1)&(step'=2);
  [hold] step=2 -> 0.5:(step'=3) + 0.5:(step'=4);
  [ease] step=2 -> (step'=4);
endmodule
rewards "time" true : 1; endrewards
rewards "wear" [heat] true : 2; [hold] true : 5; endrewards`,
	})
	if err != nil {
		t.Fatal(err)
	}
	return exportOf(t, p, nil)
}

func TestPropertiesStandWithoutTheModelsText(t *testing.T) {
	e := valve(t)
	for name, wanted := range map[string][]string{
		"closed-loop.props": {
			"// limit = 0.75\n", `label "bad" = ((step=3) & step>0);`, `label "worse" = (((step=3) & step>0)) & open;`, `"ends": Pmin=? [ F "stuck_" & !"bad" ];`,
			`"constraint_SR_1": P<=0.75 [ F "stuck_" & (step=3) ];`, `"constraint_best": Pmax=? [ F step=4 ]>=0.9;`, `"constraint_SR_1_": "ends">=0.25;`, `"value_long": R{"time"}min=? [ F "stuck_" ];`,
		},
		"closed-loop-uniform.props": {`"objective_wear": R{"wear"}=? [ C<=20 ]`},
		"closed-loop.lab":           {`2="stuck" 3="stuck_"`, ": 1 3\n"},
		"closed-loop2.trew":         {"# Reward structure \"wear\"\n"},
		"closed-loop-2.trew":        {"5 6 4\n"},
		ReadmeFile:                  {"prism -importmodel closed-loop.all", "Not exported: the constraint mixed."},
	} {
		for _, want := range wanted {
			if text := string(e.Files[name]); !strings.Contains(text, want) || strings.Contains(text, "unusable") {
				t.Errorf("%s lacks %s:\n%s", name, want, text)
			}
		}
	}
}

func TestOnlyTheSameResultConfirms(t *testing.T) {
	yes := true
	constraint, value := Query{Name: "c", Holds: &yes}, Query{Name: "c", Value: 0.5}
	for _, c := range []struct {
		query  Query
		output string
		want   Standing
	}{
		{constraint, "\nModel checking: \"c\": P\n\nResult: true\n", Confirmed},
		{constraint, "\nModel checking: \"c\": P\n\nResult: false (property not satisfied)\n", Contradicted},
		{Query{Name: "c", Holds: &yes, IsClose: true}, "\nModel checking: \"c\": P\n\nResult: false\n", Differs},
		{constraint, "\nModel checking: \"c\": P\nError: no\nModel checking: \"d\": P\nResult: true\n", Unanswered},
		{constraint, "\nModel checking: \"cc\": P\nResult: true\n", Unanswered},
		{constraint, "Result: true\n", Unanswered},
		{value, "\nModel checking: \"c\": P\nResult: 0.50000001 (+/- 1E-9)\n", Confirmed},
		{value, "\nModel checking: \"c\": P\nResult: 0.501\n", Differs},
		{value, "\nModel checking: \"c\": P\nResult: Infinity\n", Differs},
	} {
		if got := c.query.compare(c.output); got.Standing != c.want {
			t.Errorf("%q: got %+v, want the standing %d", c.output, got, c.want)
		}
	}
}

func ask(t *testing.T, e *Export, program string) []Answer {
	t.Helper()
	opinion, err := e.Ask(t.Context(), program, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return opinion.Answers
}

// TestAgainstPRISM needs SURETY_PRISM to name PRISM's program.
func TestAgainstPRISM(t *testing.T) {
	program, err := Find(os.Getenv("SURETY_PRISM"))
	if err != nil {
		t.Skip("skipped: SURETY_PRISM does not name PRISM")
	}
	confirms := func(t *testing.T, e *Export) {
		t.Helper()
		answers := ask(t, e, program)
		for _, answer := range answers {
			if t.Log(answer.Text); answer.Standing != Confirmed {
				t.Fail()
			}
		}
		if len(answers) < 3 {
			t.Errorf("PRISM was asked only %v", answers)
		}
	}
	t.Run("valve", func(t *testing.T) {
		e := valve(t)
		confirms(t, e)
		e.Files["closed-loop.tra"] = bytes.Replace(bytes.Replace(e.Files["closed-loop.tra"], []byte(" 0.5 hold"), []byte(" 0.9 hold"), 1), []byte(" 0.5 hold"), []byte(" 0.1 hold"), 1)
		if !slices.ContainsFunc(ask(t, e, program), func(a Answer) bool { return a.Standing == Contradicted }) {
			t.Error("a closed loop that breaks SR-1 is confirmed")
		}
	})
	for _, source := range []string{"example:workcell", "example:shuttle", "example:press", "hrc2"} {
		t.Run(source, func(t *testing.T) {
			if source == "hrc2" {
				source = testkit.SharedCase(t, source)
			}
			p, err := project.Load(source)
			if err != nil {
				t.Fatal(err)
			}
			e := exportOf(t, p, nil)
			if confirms(t, e); len(e.LeftOut) > 0 {
				t.Errorf("left out: %v", e.LeftOut)
			}
		})
	}
}
