package policy

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/project"
	"surety/backend/testkit"
)

func load(t testing.TB, arg string) *project.Project {
	t.Helper()
	p, err := project.Load(arg)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// pinning holds the first design parameters, in order of name, at the values.
func pinning(t testing.TB, p *project.Project, values ...string) *Problem {
	t.Helper()
	pinned := map[string]string{}
	for i, value := range values {
		pinned[p.Design[i].Name] = value
	}
	problem, err := Prepare(p, pinned)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func unmonitor(p *project.Project, variable string) *project.Project {
	p.Interface.Monitored = slices.DeleteFunc(p.Interface.Monitored, func(name string) bool { return name == variable })
	return p
}

func TestWorkcellExample(t *testing.T) {
	problem := pinning(t, load(t, "example:workcell"))
	front := searched(t, problem)
	if !front.Proved || len(front.Policies) < 4 || !slices.ContainsFunc(front.Rejected, func(r Rejection) bool { return r.Reason == BreaksConstraint }) {
		t.Fatalf("%+v", front)
	}
	loop := evaluated(t, problem, front.Policies[0])
	if states := len(loop.Controller.States); states < 8 || states > 16 || loop.Verdict() != artefact.Pass {
		t.Errorf("%d risk states, %s", states, loop.Verdict())
	}
	for _, analysis := range loop.Analyses {
		if analysis.Value == nil {
			t.Errorf("%s: %s", analysis.Property, analysis.Error)
		}
	}
	if value, err := loop.Check(t.Context(), `P=? [ F "injury" ]`); err != nil || !near(value.Number, float64(loop.Policy.Objectives["risk"])) {
		t.Errorf("the console gives %v, %v", value, err)
	}
	files, err := loop.Export()
	if sizes := strconv.Itoa(loop.Size.States) + " " + strconv.Itoa(loop.Size.Choices) + " "; err != nil || !strings.Contains(string(files["closed-loop.tra"]), sizes) {
		t.Errorf("the export lacks the sizes %q: %v", sizes, err)
	}
	if blind := searched(t, pinning(t, unmonitor(load(t, "example:workcell"), "curtain"))); !strings.Contains(blind.Explain(), "add curtain to") {
		t.Error(blind.Explain())
	}
}

func TestHRC2Controller(t *testing.T) {
	loop := best(t, pinning(t, load(t, testkit.SharedCase(t, "hrc2")), "0", "0", "1", "0"))
	acts := 0
	for _, rule := range loop.Controller.Rules {
		acts += len(rule.Inputs)
	}
	got := []int{len(loop.Controller.States), loop.Size.States, loop.Controller.Foreseen, acts, len(loop.Controller.Rules)}
	if want := []int{11, 645, 107, 80, 15}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestHRC2DesignsAgreeWithPRISM(t *testing.T) {
	p := load(t, testkit.SharedCase(t, "hrc2"))
	table, err := os.ReadFile(testkit.SharedCase(t, "hrc2", "designs.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		row := strings.Split(line, "\t")
		problem := pinning(t, p, row[:4]...)
		if in, err := problem.build(t.Context(), problem.space.design(problem.space.first())); err != nil || strconv.Itoa(in.world.NumStates()) != row[4] {
			t.Fatalf("%v: %v", row, err)
		}
		if row[7] == "yes" {
			continue
		}
		policy := searched(t, problem).Policies[0]
		for i, got := range []Number{*policy.Constraints["SR-2"].Value, policy.Objectives["productivity"], policy.Objectives["nuisance"], policy.Objectives["risk"]} {
			if want, _ := strconv.ParseFloat(row[9+i], 64); !near(float64(got), want) {
				t.Errorf("%v: got %v for %v", row, got, want)
			}
		}
	}
}

func TestHRC2Front(t *testing.T) {
	front := searched(t, pinning(t, load(t, testkit.SharedCase(t, "hrc2"))))
	first, last := front.Policies[0].Objectives, front.Policies[len(front.Policies)-1].Objectives
	if first["productivity"] <= 2.39 || !near(float64(last["productivity"]), 1.147572096) || last["risk"] != 0 {
		t.Errorf("the front runs from %v to %v", first, last)
	}
	if !front.Proved || len(front.Policies) != 24 {
		t.Errorf("proved: %v, with %d policies after %d evaluations", front.Proved, len(front.Policies), front.Evaluations)
	}
	infeasible := 0
	for _, r := range front.Rejected {
		if r.Parameters["dpHSmit"] == 2.0 && r.Reason == BreaksConstraint && slices.ContainsFunc(r.Violations, func(v Violation) bool { return v.ID == "SR-2" && v.Path != nil }) {
			infeasible++
		}
	}
	if infeasible != 12 {
		t.Errorf("%d of the 12 designs with dpHSmit=2 are shown to break SR-2", infeasible)
	}
}

func TestHRC2ChoicesAreSettled(t *testing.T) {
	for _, design := range [][]string{{"2", "0", "1", "1"}, {"1", "1", "1", "1"}} {
		problem := pinning(t, load(t, testkit.SharedCase(t, "hrc2")), design...)
		front := searched(t, problem)
		if loop := evaluated(t, problem, front.Policies[0]); !front.Proved || loop.Verdict() != artefact.Pass || len(loop.Policy.Decisions) == 0 {
			t.Errorf("%v: %+v", design, loop.Policy)
		}
	}
}

func TestHRC2NeedsTheLightBarrier(t *testing.T) {
	front := searched(t, pinning(t, unmonitor(load(t, testkit.SharedCase(t, "hrc2")), "lgtBar"), "0", "0", "1", "0"))
	c := onlyRejection(t, front, artefact.Fail, HasConflict).Conflict
	if c.Observations != 10 || !c.Remedies[0].Sufficient || !slices.Equal(c.Remedies[0].Monitor, []string{"lgtBar"}) {
		t.Error(front.Explain())
	}
}

func BenchmarkHRC2Front(b *testing.B) {
	p := load(b, testkit.SharedCase(b, "hrc2"))
	for b.Loop() {
		searched(b, pinning(b, p))
	}
}
