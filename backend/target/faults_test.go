package target

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/testkit/tables"
)

func seed(t *testing.T, name string, c *artefact.Controller, stateOutput string, tests []artefact.Test) *FaultReport {
	t.Helper()
	report, err := SeedFaults(t.Context(), name, c, codegen.Options{StateOutput: stateOutput}, artefact.TestsOf(tests), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestEveryHarnessCatchesSeededFaults(t *testing.T) {
	c := tables.Cell()
	forTargets(t, slices.DeleteFunc(slices.Clone(Names), func(name string) bool { return !SeedsFaults(name) }), func(t *testing.T, name string) {
		report := seed(t, name, c, "", tables.Suite(c, "", 2))
		if report.Verdict != artefact.Pass || report.Caught != 12 || report.Possible != 12 {
			t.Fatalf("%+v", report)
		}
		files := generated(t, name, c, "")
		for id, want := range map[string]string{"e2/wrong_output": "stopped", "e2/wrong_target": "s2;", "e2/dropped_edge": "close"} {
			fault := report.Faults[slices.IndexFunc(report.Faults, func(f SeededFault) bool { return f.ID == id })]
			if line := strings.Split(files[fault.File], "\n")[fault.Line-1]; !strings.Contains(strings.ToLower(line), want) {
				t.Errorf("%s is placed at %q", id, line)
			}
		}
	})
}

func TestFaultsInAwkwardControllersAreCaught(t *testing.T) {
	c := tables.Random(rand.New(rand.NewPCG(3, 3)), len(tables.AwkwardNames), 3, 3)
	forTargets(t, []string{"csharp", "icarus", "ghdl"}, func(t *testing.T, name string) {
		if report := seed(t, name, c, "shown", tables.Suite(c, "shown", 1)); report.Verdict != artefact.Pass || report.Caught != 3*len(c.Rules) {
			t.Errorf("%+v", report)
		}
	})
}

func TestAWeakSuiteFailsTheCheck(t *testing.T) {
	c := tables.Cell()
	short := slices.DeleteFunc(tables.Suite(c, "", 2), func(test artefact.Test) bool { return len(test.Inputs) > 1 })
	report := seed(t, "icarus", c, "", short)
	if report.Verdict != artefact.Fail || report.Caught != 2 || !strings.Contains(report.Summary, "none noticed that e1 moves to") {
		t.Errorf("%+v", report)
	}
	if report := seed(t, "icarus", c, "", nil); report.Verdict != artefact.Fail || report.Caught != 0 {
		t.Errorf("without tests: %+v", report)
	}
}

func TestTestsThatAlwaysFailCatchNothing(t *testing.T) {
	c := tables.Cell()
	report := seed(t, "icarus", c, "", tables.Suite(c, "never_sent", 2))
	if report.Verdict != artefact.Inconclusive || report.Caught != 0 {
		t.Errorf("%+v", report)
	}
}

func TestAHarnessThatIgnoresTheDeviceIsExposed(t *testing.T) {
	c := tables.Cell()
	s, err := newSeeding(t.Context(), "icarus", c, codegen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	code, err := codegen.GenerateSeeded(codegen.Verilog, c, codegen.Options{}, s.faults)
	if err != nil {
		t.Fatal(err)
	}
	files := alter(t, code.Files, codegen.VerilogHarness, "in_seeded_fault = value_in_seeded_fault", "in_seeded_fault = 0")
	report, err := s.check(t.Context(), mustBuild(t, "icarus", files), artefact.TestsOf(tables.Suite(c, "", 1)))
	if err != nil || report.Verdict != artefact.Fail || report.Caught != 0 {
		t.Errorf("%+v, %v", report, err)
	}
}

// tinyController has one flag for an input, so states are often equivalent.
func tinyController(random *rand.Rand) *artefact.Controller {
	ids := []string{"s0", "s1", "s2"}
	c := &artefact.Controller{Inputs: []artefact.Variable{{Name: "i", Max: 1}}, Outputs: []artefact.Variable{{Name: "o"}}}
	commands := []artefact.Valuation{{}, {}, {"o": 0}}
	c.Otherwise = commands[random.IntN(3)]
	for _, id := range ids {
		c.States = append(c.States, artefact.RiskState{ID: id})
		for input := range int64(2) {
			if random.IntN(4) > 0 {
				c.Rules = append(c.Rules, artefact.Rule{
					ID: id + string(rune('a'+input)), From: id, To: ids[random.IntN(3)], Output: commands[random.IntN(3)], Inputs: [][]int64{{input}},
				})
			}
		}
	}
	return c
}

func TestExactlyTheObservableFaultsAreSeeded(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	// Five inputs tell apart any two machines of three states that differ.
	words := tables.AllRows(slices.Repeat([]artefact.Variable{{Max: 1}}, 5))
	hidden := 0
	for range 200 {
		c := tinyController(random)
		table := newTable(c, "")
		seeded := table.observableFaults()
		observable := func(fault codegen.Fault) bool {
			return slices.ContainsFunc(words, func(word []int64) bool {
				test, _ := tables.Run(c, "", slices.Collect(slices.Chunk(word, 1)))
				return table.reveals(test, fault)
			})
		}
		for _, fault := range seeded {
			if !observable(fault) {
				t.Fatalf("%+v cannot be seen in %+v", fault, c)
			}
		}
		for _, rule := range c.Rules {
			candidates := []codegen.Fault{{Kind: codegen.DroppedEdge, Edge: rule.ID}}
			for _, state := range c.States {
				candidates = append(candidates, codegen.Fault{Kind: codegen.WrongTarget, Edge: rule.ID, To: state.ID})
			}
			for _, fault := range candidates {
				if slices.ContainsFunc(seeded, func(f codegen.Fault) bool { return f.Kind == fault.Kind && f.Edge == fault.Edge }) {
					continue
				}
				if hidden++; observable(fault) {
					t.Fatalf("%+v was left out of %+v", fault, c)
				}
			}
		}
	}
	if hidden == 0 {
		t.Error("no controller had a fault that cannot be seen")
	}
}

func TestSampleIsBoundedForEachKind(t *testing.T) {
	for _, count := range []int{1, 19, 20, 21, 47, 1000} {
		faults := slices.Repeat([]codegen.Fault{{Kind: codegen.WrongOutput}, {Kind: codegen.DroppedEdge}}, count)
		if got := len(sample(faults, 20)); got != 2*min(count, 20) {
			t.Errorf("%d of %d were kept", got, len(faults))
		}
	}
}
