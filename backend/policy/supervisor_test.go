package policy

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/project"
	"surety/backend/sfsm"
)

const rangeProject = `world = "w.prism"
[interface]
monitored = ["gap", "door"]
controlled = ["motor"]
factors = ["zone"]
controller_modules = ["guard"]
`

const rangeWorld = `mdp
const int on = 0; const int off = 1; const int LIMIT = 700;
global turn : [0..1];
module person
  gap : [0..9000] init 2000; door : bool; hidden : bool;
  [] turn=1 -> 0.5 : (gap'=max(gap-2,0)) & (hidden'=!hidden) & (turn'=0) + 0.5 : (gap'=min(gap+2,2000)) & (turn'=0);
endmodule
module guard
  motor : [on..off]; zone : [0..1];
  [stop] turn=0 & zone=0 & (gap<LIMIT | door) -> (motor'=off) & (zone'=1) & (turn'=1);
  [go]   turn=0 & zone=0 & gap>=LIMIT & !door -> (turn'=1);
  [hold] turn=0 & zone=1 & gap<900 -> (motor'=off) & (turn'=1);
  [free] turn=0 & zone=1 & gap>=900 & !door -> (motor'=on) & (zone'=0) & (turn'=1);
endmodule
`

func supervised(t *testing.T, toml, world string) *Supervisor {
	t.Helper()
	problem := prepare(t, toml, world)
	front := searched(t, problem)
	if len(front.Policies) == 0 {
		t.Fatal(front.Explain())
	}
	s, err := evaluated(t, problem, front.Policies[0]).Supervisor(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func edgesOf(s *Supervisor) (lines []string) {
	reference := sfsm.FromController(s.Table)
	for _, edge := range reference.Transitions {
		lines = append(lines, fmt.Sprintf("%s>%s [%s] %s / %s", edge.From, edge.To, edge.Action, edge.Text, edge.Output.Show(reference.Outputs)))
	}
	return lines
}

func concernsIn(s *Supervisor) (texts string) {
	for _, concern := range s.Concerns {
		texts += concern.ID + ": " + concern.Text + "\n"
	}
	return texts
}

// The world shows a thousand values of gap, and [hold] changes nothing in any of them.
func TestGuardsReadAsTheyWereWritten(t *testing.T) {
	s := supervised(t, rangeProject+"[fault]\ncommand = { motor = 'off' }\nrecover = '!door & gap>=5000'\n", rangeWorld)
	want := []string{
		"s0>s1 [stop] gap<LIMIT | door / motor=off fault=false",
		"s1>s0 [free] gap>=900 & !door / motor=on fault=false",
		"s1>s1 [hold] gap<900 / motor=off fault=false",
		"s1>fault [uncovered] gap>=900 & door / motor=off fault=true",
		"fault>fault [latch] door | gap<5000 / motor=off fault=true",
		"fault>s0 [recover] !door & gap>=5000 / motor=on fault=false",
	}
	if got := edgesOf(s); !slices.Equal(got, want) || len(s.Concerns) > 0 {
		t.Errorf("the edges are:\n%s\n%s", strings.Join(got, "\n"), concernsIn(s))
	}
}

func TestUncoveredInputsNameTheCommandAndTheVariableToBlame(t *testing.T) {
	s := supervised(t, rangeProject, strings.Replace(rangeWorld, "endmodule\nmodule guard\n  motor : [on..off]; zone : [0..1];", `endmodule
module guard
  motor : [on..off]; zone : [0..1];
  [trust] turn=0 & zone=1 & gap>=900 & door & gap<8000 & hidden -> (motor'=on) & (turn'=1);
  [doubt] turn=0 & zone=1 & gap>=900 & door & gap<8000 & !hidden -> (turn'=1);
  [wrong] turn=0 & zone=1 & door & gap>8500 -> (zone'=zone+1) & (turn'=1);`, 1))
	var got []string
	for _, u := range s.Table.Uncovered {
		got = append(got, u.State+" "+u.Text+": "+u.Why)
	}
	want := []string{
		"s1 door & gap>8500: The enabled [wrong] would put a variable out of its range, or set it at random.",
		"s1 gap>=900 & door & gap<8000: The answer of [trust] and [doubt] depends on hidden, which the supervisor cannot see.",
		"s1 door & gap<=8500 & gap>=8000: No command of the controller is enabled.",
	}
	if !slices.Equal(got, want) || !strings.HasPrefix(concernsIn(s), "uncovered: ") {
		t.Errorf("uncovered:\n%s\n%s", strings.Join(got, "\n"), concernsIn(s))
	}
}

func TestSeenGuardsAnswerOnlyWhatTheLoopShows(t *testing.T) {
	s := supervised(t, rangeProject+"[supervisor]\nguards = 'seen'\n", rangeWorld)
	want := []string{"s0>s1 [stop] gap=698 & !door / motor=off", "s1>s0 [free] gap=900 & !door / motor=on"}
	if got := edgesOf(s); !slices.Equal(got, want) || !strings.HasPrefix(concernsIn(s), "guards-seen: ") {
		t.Errorf("the edges are:\n%s\n%s", strings.Join(got, "\n"), concernsIn(s))
	}
}

func TestAnOutputWithManyValuesIsComputed(t *testing.T) {
	world := strings.NewReplacer("motor : [on..off]", "motor : [0..900]", "!door -> (turn'=1)", "!door -> (motor'=floor(gap/10)) & (turn'=1)").Replace(rangeWorld)
	s := supervised(t, strings.Replace(rangeProject, `"door"]`, `"door", "motor"]`, 1), world)
	at := slices.IndexFunc(s.Table.Rules, func(rule artefact.Rule) bool { return rule.Action == "go" })
	if len(s.Table.Rules) > 4 || s.Table.Rules[at].Updates["motor"].InNumbers() != "floor(gap/10)" {
		t.Errorf("the edges are:\n%s", strings.Join(edgesOf(s), "\n"))
	}
}

func TestWhatAReaderMustKnowIsAConcern(t *testing.T) {
	const cyclic, rule = "[supervisor]\ncycle_ms = 5\n[fault]\ncommand = { motor = 1 }\n", "[[rule]]\nid = 'R'\nwhen = '%s'\nthen = '%s'\nwithin = %d\n"
	for _, c := range []struct{ toml, world, want string }{
		{"[fault]\ncommand = { motor = 1 }\nrecover = 'gap>9000'\n", rangeWorld, "never-recovers: "},
		{"", strings.Replace(rangeWorld, "zone=1 & gap<900", "zone=1 & gap<900 & gap>600", 1), "standstill: "},
		{cyclic + fmt.Sprintf(rule, "zone=0 & motor=off & !fault", "door", 1), rangeWorld, "vacuous-rule: Rule R shows nothing: its condition zone=0 & motor=off & !fault can never hold."},
		{cyclic + fmt.Sprintf(rule, "door & !was(door)", "motor=on", 2), rangeWorld, "can never hold in 2 scans in a row"},
		{cyclic + fmt.Sprintf(rule, "gap<10", "gap<20", 1), rangeWorld, "gap<20 follows from gap<10 whatever the supervisor does"},
	} {
		if got := concernsIn(supervised(t, rangeProject+c.toml, c.world)); !strings.Contains(got, c.want) {
			t.Errorf("want %q, but the concerns are:\n%s", c.want, got)
		}
	}
}

func TestMistakesInRulesAndTheFaultStateAreLocated(t *testing.T) {
	const cyclic, rule = "[supervisor]\ncycle_ms = 5\n", "[supervisor]\ncycle_ms = 5\n[[rule]]\nid = 'R'\nthen = 'true'\nwhen = "
	for _, c := range []struct{ toml, old, new, want string }{
		{toml: rule + "'hidden'", want: "surety.toml:12:9: the rule reads hidden, which the supervisor cannot see"},
		{toml: rule + "'gap+1'", want: "surety.toml:12:9: this is a number, not a condition"},
		{toml: rule + "'was(gap+1)>0'", want: "surety.toml:12:9: was takes one input"},
		{toml: rule + "'dor'", want: "surety.toml:12:9: unknown name 'dor'"},
		{toml: rule + "'gap<'", want: "surety.toml:12:12: expected an expression"},
		{toml: "[fault]\ncommand = { motor = 1 }\nrecover = 'zone=0'", want: "surety.toml:9:12: recover reads zone, which is no input"},
		{toml: "[fault]\ncommand = { gap = 1 }", want: "the fault command sets gap, which is not controlled"},
		{toml: "[fault]\ncommand = { motor = 'of' }", want: `"of" is not a value of motor`},
		{toml: cyclic + "guards = 'seen'", want: "a cyclic supervisor keeps its guards as they are written"},
		{toml: "memory = ['hidden']\n" + cyclic, want: "w.prism:6:44: the environment sets hidden, but only the controller may write its memory"},
		{toml: "memory = ['fault']\n" + cyclic, old: "zone : [0..1];", new: "zone : [0..1]; fault : bool;", want: "the supervisor has a signal of its own named fault"},
	} {
		_, err := prepareFiles(project.Files{project.FileName: rangeProject + c.toml + "\n", "w.prism": strings.Replace(rangeWorld, c.old, c.new, 1)})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("want %q, but got: %v", c.want, err)
		}
	}
}

// Only an input out of range leads to the fault state here, and leaving it takes a step of its own.
func TestTheLongestScanCountsRecoveringFromAnInputOutOfRange(t *testing.T) {
	world := strings.Replace(rangeWorld, "zone=1 & gap<900", "zone=1 & (gap<900 | door)", 1)
	s := supervised(t, rangeProject+"[supervisor]\ncycle_ms = 5\n[fault]\ncommand = { motor = 1 }\nrecover = '!door'\n[[rule]]\nid = 'R'\nwhen = 'door'\nthen = 'motor=off'\n", world)
	if len(s.Table.Uncovered) > 0 || s.Table.Cycle.MaxSteps != 2 {
		t.Errorf("a scan takes %d steps; uncovered: %v", s.Table.Cycle.MaxSteps, s.Table.Uncovered)
	}
}
