package target

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/testkit/tables"
)

func walks(name string, c *artefact.Controller, stateOutput string, count int) []artefact.Test {
	return walksWithin(c, stateOutput, count, func(v artefact.Variable) (int64, int64) { return codegen.Holds(kinds[name].language, v) })
}

func walksWithin(c *artefact.Controller, stateOutput string, count int, holds func(artefact.Variable) (int64, int64)) []artefact.Test {
	return tables.Walks(rand.New(rand.NewPCG(7, 7)), c, stateOutput, count, 12, holds)
}

func agreesOnWalks(t *testing.T, name string, c *artefact.Controller, stateOutput string, count int) {
	t.Helper()
	built := mustBuild(t, name, generated(t, name, c, stateOutput))
	if strings.Contains(strings.ToLower(built.Log), "warning") {
		t.Errorf("the build warns:\n%.2000s", built.Log)
	}
	if result := runSuite(t, built, walks(name, c, stateOutput, count)); result.Verdict != artefact.Pass {
		t.Errorf("%s\n%s", result.Message, result.Stderr)
	}
}

// Set SURETY_SEEDS to try more tables than those of each shape here.
func TestRandomTotalTablesAgreeWithADirectReading(t *testing.T) {
	seeds, _ := strconv.Atoi(os.Getenv("SURETY_SEEDS"))
	shapes := []tables.Shape{
		{Inputs: 3, Outputs: 2, States: 3, Fault: true, Cyclic: true}, {Inputs: 4, Outputs: 3, States: 4},
		{Inputs: 2, Outputs: 2, States: 2, Cyclic: true}, {Inputs: 3, Outputs: 2, States: 2, Fault: true},
		{States: 1}, {States: 1, Cyclic: true},
	}
	forTargets(t, Names, func(t *testing.T, name string) {
		count := len(shapes)
		if name == "verilator" || name == "netlist" {
			// Their builds take seconds, and Icarus reads the same Verilog.
			count = 1
		}
		for seed := range max(count, seeds) {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				shape := shapes[seed%len(shapes)]
				shape.Narrow = name == "netlist" || seed/len(shapes)%2 == 1
				if name == "netlist" {
					shape.Outputs, shape.States = 1, 1+seed%2
				}
				c := tables.RandomTotal(rand.New(rand.NewPCG(uint64(seed), 1)), shape)
				agreesOnWalks(t, name, c, []string{"at", ""}[seed/2%2], 30)
			})
		}
	})
}

func TestALargeTableSharesItsGuardsAndAgrees(t *testing.T) {
	c := tables.RandomTotal(rand.New(rand.NewPCG(5, 5)), tables.Shape{Inputs: 2, Outputs: 2, States: 3, Fault: true})
	// The first state is copied until the table is large, and leads into the copies.
	first := slices.DeleteFunc(slices.Clone(c.Rules), func(rule artefact.Rule) bool { return rule.From != "s0" })
	for from := "s0"; len(c.Rules) <= 1000; {
		state := artefact.RiskState{ID: fmt.Sprint("s", len(c.States)), Phases: c.States[0].Phases}
		c.Rules[slices.IndexFunc(c.Rules, func(rule artefact.Rule) bool { return rule.From == from })].To = state.ID
		for _, rule := range first {
			rule.ID, rule.From = fmt.Sprint("e", len(c.Rules)+1), state.ID
			c.Rules = append(c.Rules, rule)
		}
		c.States, from = append(c.States, state), state.ID
	}
	forTargets(t, []string{"cpp", "csharp"}, func(t *testing.T, name string) {
		if source := generated(t, name, c, "")[kinds[name].files[len(kinds[name].files)-2]]; !strings.Contains(source, "when_1(") || strings.Contains(source, "when_20(") {
			t.Error("the guards are not shared")
		}
		agreesOnWalks(t, name, c, "at", 60)
	})
}

func TestHarnessesOfTotalTablesTakeAnyOrderAndRefuseBadRequests(t *testing.T) {
	bad := []string{
		"", "jump", "step", "step open=0 button=1", "step button=2 dist=0 open=0", "step button=0 dist=4294967297 open=0", "step button=0 dist=x open=0",
		"step button=0 button=0 open=0", "step T=0 button=0 open=0", "step T=0 button=0 dist=0 open=0", "step T=0 button=0 dist=0 drive=0 open=0 single_step=0",
	}
	requests := "reset\r\nstep  open=0 dist=7 button=1\r\n" + strings.Join(bad, "\n") + "\nwatch\nstep single_step=1 T=1 open=0 drive=2 dist=0 button=1"
	want := "ok\ndrive=1 fault=0\n" + strings.Repeat("error: expected reset, or step with every input once and within its type\n", len(bad)) +
		"ok\ndrive=2 T=0 ends_scan=0 fault=0 (state)=1\n"
	forTargets(t, []string{"cpp", "csharp", "verilator", "icarus", "ghdl"}, func(t *testing.T, name string) {
		if got := converse(t, mustBuild(t, name, generated(t, name, tables.Door(2), "")), requests); got != want {
			t.Errorf("got\n%s", got)
		}
	})
}

func TestSeededFaultsOfACyclicTableIncludeCountersAndComparisons(t *testing.T) {
	c := tables.Door(3)
	forTargets(t, []string{"csharp", "icarus", "ghdl"}, func(t *testing.T, name string) {
		report := seed(t, name, c, "at", walks(name, c, "at", 200))
		if report.Verdict != artefact.Pass || report.Caught != report.Possible {
			t.Fatal(report.Summary)
		}
		files := generated(t, name, c, "at")
		for id, want := range map[string][2]string{
			"e2/off_by_one": {"e2 has T+2 for T+1", "least"}, "e2/off_by_one/2": {"e2 has T<2 for T<LIMIT", "T <"},
			"e2/not_cleared": {"e2 does not clear T", "least"}, "e3/wrong_comparison": {"e3 has T>LIMIT for T>=LIMIT", "T >="},
		} {
			fault := report.Faults[slices.IndexFunc(report.Faults, func(f SeededFault) bool { return f.ID == id })]
			if line := strings.Split(files[fault.File], "\n")[fault.Line-1]; fault.Description != want[0] || !strings.Contains(line, want[1]) {
				t.Errorf("%s is %q, at %q", id, fault.Description, line)
			}
		}
	})
	short := slices.DeleteFunc(walks("icarus", c, "at", 200), isProbes)
	for i, test := range short {
		short[i].Inputs, short[i].Outputs = test.Inputs[:1], test.Outputs[:1]
	}
	if report := seed(t, "icarus", c, "at", short); report.Verdict != artefact.Fail {
		t.Errorf("single scans pass: %s", report.Summary)
	}
}

// Three steps reach every state of these tables, and try every input there.
func TestExactlyTheObservableFaultsOfATotalTableAreChosen(t *testing.T) {
	for seed := range uint64(12) {
		c := tables.RandomTotal(rand.New(rand.NewPCG(seed, 9)), tables.Shape{Inputs: 1, Outputs: 1, States: 2, Fault: seed%2 == 0, Narrow: true})
		table, input := newTotalTable(c, "at"), c.Inputs[0]
		low, high := codegen.Holds(codegen.Verilog, input)
		var tests []artefact.Test
		for _, row := range tables.AllRows(slices.Repeat([]artefact.Variable{{Min: max(low, input.Min-1), Max: min(high, input.Max+1)}}, 3)) {
			tests = append(tests, table.Start("at").Test("", []artefact.Valuation{{input.Name: row[0]}, {input.Name: row[1]}, {input.Name: row[2]}}))
		}
		err := withDifferences(t.Context(), table.Table, true, func(d *differences) {
			for i := range c.Rules {
				for _, fault := range slices.Concat(table.mistakes(&c.Rules[i], i)...) {
					chosen := d.reached[d.Numbers[c.Rules[i].From]] && d.shows(&c.Rules[i], fault.Rule)
					if revealed := slices.ContainsFunc(tests, func(test artefact.Test) bool { return table.reveals(test, fault) }); chosen != revealed {
						t.Errorf("seed %d: %s: chosen %v, revealed %v", seed, describe(fault, c), chosen, revealed)
					}
				}
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestAMoveToAnEquivalentStateOfATotalTableIsNotSeeded(t *testing.T) {
	c := tables.TotalCell(false)
	c.States, c.Rules = c.States[:2], c.Rules[:2]
	c.Rules[1] = artefact.Rule{ID: "e2", From: "s1", To: "s0", Guard: tables.Parse("(not (and (= zone 0) (= barrier 0)))"), Output: c.Rules[0].Output}
	for stateOutput, want := range map[string]bool{"": false, "at": true} {
		faults, err := newTotalTable(c, stateOutput).observableFaults(t.Context(), faultsPerKind)
		if got := slices.ContainsFunc(faults, func(f codegen.Fault) bool { return f.Kind == codegen.WrongTarget }); err != nil || got != want {
			t.Errorf("with the state output %q: %v, %v", stateOutput, got, err)
		}
	}
}

// Yosys 0.23 synthesises an order comparison of a narrow number with a negative constant wrongly.
func TestNegativeConstantsOfATotalTableSurviveSynthesis(t *testing.T) {
	c := &artefact.Controller{
		Total: true, Inputs: []artefact.Variable{{Name: "a", Min: -6, Max: 7}, {Name: "b", Min: -3, Max: -1}},
		States: []artefact.RiskState{{ID: "s0"}}, Rules: []artefact.Rule{{ID: "e1", From: "s0", To: "s0", Guard: tables.Parse("(and )"), Updates: map[string]*artefact.Expr{}}},
	}
	for i, update := range []string{"(if (< a -3) 1 0)", "(if (>= -2 b) 1 0)", "(if (> (+ b 1) -1) 1 0)", "(min a -2)", "(max b -2)", "(div a 4)", "(mod a 3)"} {
		c.Outputs = append(c.Outputs, artefact.Variable{Name: fmt.Sprint("y", i), Min: -8, Max: 7})
		c.Rules[0].Updates[fmt.Sprint("y", i)] = tables.Parse(update)
	}
	var requests []artefact.Valuation
	for _, row := range tables.AllRows([]artefact.Variable{{Min: -8, Max: 7}, {Min: -4, Max: 3}}) {
		requests = append(requests, artefact.Valuation{"a": row[0], "b": row[1]})
	}
	test := newTotalTable(c, "").Start("").Test("all", requests)
	if result := runSuite(t, mustBuild(t, "netlist", generated(t, "netlist", c, "")), []artefact.Test{test}); result.Verdict != artefact.Pass {
		t.Error(result.Message)
	}
}
