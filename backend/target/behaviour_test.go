package target

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/testkit/tables"
)

// converse sends requests to a program and returns its answers.
func converse(t *testing.T, built *Built, requests string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), built.Command[0], built.Command[1:]...)
	command.Dir, command.Stdin = built.Dir, strings.NewReader(requests)
	answers, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, answers)
	}
	return string(answers)
}

func TestHarnessesTakeAnyOrderAndRefuseBadRequests(t *testing.T) {
	bad := []string{
		"", "jump", "step", "step zone=1 barrier=0 mode=0", "step barrier=0 mode=0 speed=0 zone=3",
		"step barrier=0 mode=0 speed=-21 zone=1", "step barrier=0 mode=0 speed=0 zone=1 zone=1", "step mode=0 mode=0 speed=0 zone=1",
		"step barrier=0 mode=0 speed=0 zone=near", "step barrier=0 mode=0 speed=0 zone=", "step barrier=0 mode=0 speed=0 zone=4294967297",
	}
	requests := "reset\r\nstep  zone=1 speed=-20 mode=0 barrier=0\r\n" + strings.Join(bad, "\n") + "\nstep barrier=0 mode=0 speed=25 zone=2"
	refusal := "error: expected reset, or step with every input once and within its range\n"
	want := "ok\nhorn=1\n" + strings.Repeat(refusal, len(bad)) + "mode=2\n"
	forTargets(t, Names, func(t *testing.T, name string) {
		if got := converse(t, mustBuild(t, name, generated(t, name, tables.Cell(), "")), requests); got != want {
			t.Errorf("got\n%s", got)
		}
	})
}

func TestAnIllegalStateCodeLeadsToTheInitialState(t *testing.T) {
	c := tables.Cell()
	c.Otherwise = artefact.Valuation{"mode": 2}
	// Each of these makes the reset load the unused code 3.
	resets := map[codegen.Language][3]string{
		codegen.CPP:     {codegen.CPPSource, "state_ = State::s0", "state_ = State(3)"},
		codegen.CSharp:  {codegen.CSharpSource, "  state = State.s0", "  state = (State)3"},
		codegen.Verilog: {codegen.VerilogSource, "state <= ST_S0", "state <= 2'd3"},
		codegen.VHDL:    {codegen.VHDLSource, "state <= ST_S0", `state <= "11"`},
	}
	const step = "step barrier=1 mode=0 speed=0 zone=0\n"
	forTargets(t, Names, func(t *testing.T, name string) {
		reset := resets[kinds[name].language]
		built := mustBuild(t, name, alter(t, generated(t, name, c, "at"), reset[0], reset[1], reset[2]))
		if got := converse(t, built, "reset\n"+step+step); got != "ok\nmode=2 at=0\nhorn=1 at=1\n" {
			t.Errorf("got %q", got)
		}
	})
}

func TestBrokenHardwareFails(t *testing.T) {
	c := tables.Cell()
	for _, broken := range []struct{ what, target, old, replacement string }{
		{"X on a value", "icarus", "out_horn <= 1'd1", "out_horn <= 1'bx"},
		{"X on a value that is not valid", "icarus", "out_mode <= 2'd0", "out_mode <= 2'b0x"},
		{"Z on a flag", "icarus", "out_mode_valid <= 1'b0", "out_mode_valid <= 1'bz"},
		{"Z on the state", "icarus", "risk_state = state", "risk_state = 2'bzz"},
		{"no reset", "icarus", "if (rst)", "if (1'b0)"},
		{"no strobe", "icarus", "if (step)", "if (1'b1)"},
		{"no strobe", "verilator", "if (step)", "if (1'b1)"},
		{"X on a value", "ghdl", "out_horn <= '1'", "out_horn <= 'X'"},
		{"Z on a value that is not valid", "ghdl", "(others => '0')", "(others => 'Z')"},
		{"a weak flag", "ghdl", "out_mode_valid <= '0'", "out_mode_valid <= 'L'"},
		{"an undriven state", "ghdl", "risk_state <= state;", ""},
		{"no strobe", "ghdl", "step = '1'", "true"},
	} {
		files := alter(t, generated(t, broken.target, c, ""), kinds[broken.target].files[0], broken.old, broken.replacement)
		if result := runSuite(t, mustBuild(t, broken.target, files), tables.Suite(c, "", 3)); result.Verdict != artefact.Fail {
			t.Errorf("%s in %s: %s", broken.what, broken.target, result.Message)
		}
	}
}

func TestNetlistReportsItsCells(t *testing.T) {
	cells := mustBuild(t, "netlist", generated(t, "netlist", tables.Cell(), "")).Resources
	// Two bits of state, two of mode, the horn and two flags; a latch would fail the build.
	if cells.FlipFlops != 7 || cells.LUTs < 7 || cells.LUTs > 60 {
		t.Errorf("%+v", cells)
	}
}

func TestThousandsOfScatteredRows(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	c := &artefact.Controller{
		Inputs:  []artefact.Variable{{Name: "distance", Max: 65535}, {Name: "speed", Min: -32768, Max: 32767}},
		Outputs: []artefact.Variable{{Name: "stop", Max: 1}},
		States:  []artefact.RiskState{{ID: "s0"}},
		Rules:   []artefact.Rule{{ID: "e1", From: "s0", To: "s0", Output: artefact.Valuation{"stop": 1}}},
	}
	for i := range int64(2000) {
		c.Rules[0].Inputs = append(c.Rules[0].Inputs, []int64{i * 31, random.Int64N(65536) - 32768})
	}
	forTargets(t, []string{"cpp", "csharp", "icarus", "ghdl"}, func(t *testing.T, name string) { agreesWithTable(t, name, c, "") })
}

func TestThousandsOfRulesInOneState(t *testing.T) {
	level := artefact.Variable{Name: "level", Max: 1999}
	c := &artefact.Controller{Inputs: []artefact.Variable{level}, Outputs: []artefact.Variable{level}, States: []artefact.RiskState{{ID: "s0"}}}
	for value := range level.Max {
		c.Rules = append(c.Rules, artefact.Rule{
			ID: fmt.Sprint("e", value+1), From: "s0", To: "s0", Output: artefact.Valuation{"level": value + 1}, Inputs: [][]int64{{value}},
		})
	}
	forTargets(t, []string{"cpp", "csharp", "icarus", "ghdl"}, func(t *testing.T, name string) {
		built := mustBuild(t, name, generated(t, name, c, ""))
		if got := converse(t, built, "step level=0\nstep level=1998\nstep level=1999\n"); got != "level=1\nlevel=1999\n-\n" {
			t.Errorf("got %q", got)
		}
	})
}
