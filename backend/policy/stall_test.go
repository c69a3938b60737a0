package policy

import (
	"slices"
	"strings"
	"testing"
)

const gateRisk = gateProject + `[[objective]]
name = "wind"
minimise = 'P=? [ F<=20 near & turn=1 ]'
`

func stallOf(front *Front) *Rejection {
	if at := slices.IndexFunc(front.Rejected, func(r Rejection) bool { return r.Reason == StopsTime }); at >= 0 {
		return &front.Rejected[at]
	}
	return nil
}

func TestAPolicyThatStopsTimeIsRejectedWithItsLoop(t *testing.T) {
	for name, c := range map[string]struct{ commands, loop string }{
		"one step":           {"[do_wait] turn=0 & near & phase=0 -> true;", "[do_wait] (no change)"},
		"two steps":          {"[do_on] turn=0 & near & phase=0 -> (phase'=2);\n[do_off] turn=0 & phase=2 -> (phase'=0);", "[do_on] phase=2; [do_off] phase=0"},
		"after a dead end":   {"[do_on] turn=0 & near & phase=0 -> (phase'=2);\n[do_wait] turn=0 & phase=2 -> true;", "[do_wait] (no change)"},
		"a turn to itself":   {"[do_spin] turn=0 & near & phase=0 -> (phase'=2);\n[do_spin] turn=0 & phase=2 -> (wind'=1-wind);", "[do_spin] wind=1; [do_spin] wind=0"},
		"beside a bystander": {"[do_wait] turn=0 & near & phase=0 -> true;\n[tick] true -> true;", "[do_wait] (no change)"},
	} {
		t.Run(name, func(t *testing.T) {
			problem := prepare(t, gateRisk, adding(c.commands))
			front := searched(t, problem)
			rejection := stallOf(front)
			if len(front.Policies) != 1 || front.Policies[0].Objectives["wind"] < 0.9 || !front.Proved {
				t.Errorf("the front is %+v", front.Policies)
			}
			if rejection == nil || rejection.Proved || strings.Join(rejection.Stall.Loop, "; ") != c.loop {
				t.Fatalf("rejected: %+v", rejection)
			}
			if earlier := searched(t, problem.InEdition1()); earlier.Policies[0].Objectives["wind"] != 0 || stallOf(earlier) != nil {
				t.Errorf("edition 1 gives %+v", earlier)
			}
		})
	}
}

func TestADesignThatCanOnlyStopTimeHasNoPolicy(t *testing.T) {
	for name, world := range map[string]string{
		"one command forgets": strings.Replace(gateWorld, "(near <=> phase=1) -> (turn'=1)", "(near <=> phase=1) -> true", 1),
		"all forget":          strings.NewReplacer(" & (turn'=1)", "", "-> (turn'=1)", "-> true").Replace(gateWorld),
	} {
		front := searched(t, prepare(t, gateProject, world))
		if rejection := stallOf(front); len(front.Policies) > 0 || !front.Proved || rejection == nil || !rejection.Proved || len(front.Rejected) != 1 {
			t.Errorf("%s: %+v", name, front)
		}
		if text := front.Explain(); !strings.Contains(text, "in this loop:\n    [do_idle] (no change)\n  See [do_idle] at w.prism:8") {
			t.Errorf("%s: %s", name, text)
		}
	}
}

func TestAWorldThatHasEndedOrGoesOnStopsNoTime(t *testing.T) {
	ending := strings.Replace(gateWorld, "[walk] turn=1", "[end] turn=1 & wind=0 -> (wind'=1) & (turn'=0);\n[walk] wind=0 & turn=1", 1)
	for name, world := range map[string]string{
		"the controller idles at the end": strings.NewReplacer("turn=0 &", "turn=0 & wind=0 &", "endmodule", "[do_rest] wind=1 -> true;\nendmodule").Replace(ending),
		"the end is a value of the turn": strings.NewReplacer("turn : [0..1]", "turn : [0..2]",
			"endmodule", "[end] turn=1 -> (turn'=2) & (near'=(phase=1));\n[do_rest] turn=2 -> true;\nendmodule").Replace(gateWorld),
		"a retry ends by chance": strings.Replace(gateWorld, "phase=1) -> (turn'=1)", "phase=1) -> 0.5 : (turn'=1) + 0.5 : true", 1),
		"nobody takes turns":     strings.NewReplacer("[walk] turn=1", "[walk] true", " & (turn'=1)", "", "-> (turn'=1)", "-> true").Replace(gateWorld),
	} {
		if front := searched(t, prepare(t, gateProject, world)); len(front.Policies) != 1 || len(front.Rejected) > 0 {
			t.Errorf("%s: %s%+v", name, front.Explain(), front.Rejected)
		}
	}
}
