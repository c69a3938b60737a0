package target

import (
	"regexp"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/harness"
	"surety/backend/testkit/tables"
)

// edit is a fault in a supervisor's source: pairs of a pattern and what replaces all its matches.
type edit struct {
	what string
	// message is part of what the failure must say.
	message string
	pairs   []string
}

func (e edit) applyTo(t *testing.T, files map[string]string) map[string]string {
	t.Helper()
	for i := 0; i < len(e.pairs); i += 2 {
		pattern, matched := regexp.MustCompile(e.pairs[i]), false
		for name, text := range files {
			if !codegen.IsHarness(name) && pattern.MatchString(text) {
				files[name], matched = pattern.ReplaceAllString(text, e.pairs[i+1]), true
			}
		}
		if !matched {
			t.Fatalf("nothing matches %s", pattern)
		}
	}
	return files
}

// verdictOn runs tests in range that do not observe the state, and then the checks of the interface.
func verdictOn(t *testing.T, name string, c *artefact.Controller, e edit) harness.Result {
	t.Helper()
	built := mustBuild(t, name, e.applyTo(t, generated(t, name, c, "")))
	tests := walksWithin(c, "", 40, func(v artefact.Variable) (int64, int64) { return v.Min, v.Max })
	result, err := CheckInterface(t.Context(), built, c, codegen.Options{}, artefact.TestsOf(tests), runSuite(t, built, tests))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func allFail(t *testing.T, name string, c *artefact.Controller, edits ...edit) {
	// Verilator and Yosys take seconds for a build, and pass on other tables.
	if name != "verilator" && name != "netlist" {
		if result := verdictOn(t, name, c, edit{}); result.Verdict != artefact.Pass {
			t.Errorf("%s fails without a fault: %s", name, result.Message)
		}
	}
	for _, e := range edits {
		t.Run(name+"/"+e.what, func(t *testing.T) {
			if result := verdictOn(t, name, c, e); result.Verdict != artefact.Fail || !strings.Contains(result.Message, e.message) {
				t.Errorf("%s: %s", result.Verdict, result.Message)
			}
		})
	}
}

const (
	idle, afterReset, betweenEdges = "a cycle without a step", "after a reset", "between two rising"
	consecutive, illegalCode       = "consecutive cycles", "an illegal state code"
	stateOrRange                   = "the risk state and of values outside"
)

var verilogPortFaults = []edit{
	{"full speed in every idle cycle", idle, []string{`end else if \(step\) begin`, "end else if (!step) out_mode_valid <= 1'b1;\n else begin"}},
	{"a command during reset", afterReset, []string{`if \(rst\) begin`, "$0 out_mode_valid <= 1'b1;"}},
	{"a flag held too long", idle, []string{`(?m)^    out_horn_valid <= 1'b0;`, "if (step || rst) out_horn_valid <= 1'b0;"}},
	{"the second of two steps dropped", consecutive, []string{`  always @`, "reg was = 0; always @(posedge clk) was <= step && !rst;\n$0", `else if \(step\)`, "else if (step && !was)"}},
	{"a stuck risk_state", stateOrRange, []string{`assign risk_state = number`, "assign risk_state = fault ? number : 2'd0"}},

	{"a value held too long", idle, []string{`(?m)^    out_horn <= 1'd0;`, "if (step || rst) out_horn <= 1'd0;"}},
	{"a value without its flag", "while its flag is low", []string{`(?m)^    out_horn <= 1'd0;`, "out_horn <= step && !rst && legal;"}},
	{"a step that commands in spite of a reset", afterReset, []string{`if \(rst\) begin\s+state <= ST_S0;\s+end else if`, "if", `(?m)^  end\n\nendmodule`, "if (rst) state <= ST_S0;\n$0"}},
	{"an asynchronous reset", betweenEdges, []string{`posedge clk`, "posedge clk or posedge rst"}},
	{"the falling edge", "", []string{`posedge clk`, "negedge clk"}},
	{"no strobe", idle, []string{`else if \(step\)`, "else"}},
	{"a fault flag that follows the inputs", betweenEdges, []string{`assign fault = `, "$0 in_barrier && step && !rst || "}},
	{"a command after a long rest", idle, []string{`(?m)^    out_horn_valid <= 1'b0;`, "out_horn_valid <= &rested && !step && !rst;", `  always @`, "reg [7:0] rested = 0; always @(posedge clk) rested <= step || rst ? 0 : rested + 1;\n$0"}},
	{"no check of the state's code", illegalCode, []string{`if \(legal && `, "if ("}},
	{"no check of a range", stateOrRange, []string{`in_zone <= C_ZONE_CLOSE`, "1'b1"}},
	{"two states' numbers swapped", stateOrRange, []string{`assign risk_state = number`, "assign risk_state = {number[0], number[1]}"}},
	{"another digest", "digest", []string{`= "0123`, `= "1123`}},
}

func TestFaultsAtThePortsFail(t *testing.T) {
	c := tables.TotalCell(true)
	allFail(t, "icarus", c, append(verilogPortFaults, edit{"Z on a value", "X or Z", []string{`(?m)^    out_mode <= 2'd0`, "out_mode <= 2'b0z"}})...)
	allFail(t, "verilator", c, verilogPortFaults[:5]...)
	allFail(t, "netlist", c, verilogPortFaults[3])
	allFail(t, "ghdl", c,
		edit{"full speed in every idle cycle", idle, []string{`elsif step = '1' and`, "elsif step = '0' then out_mode_valid <= '1';\n$0"}},
		edit{"a command during reset", afterReset, []string{`if rst = '1' then`, "$0 out_mode_valid <= '1';"}},
		edit{"a flag held too long", idle, []string{`(?m)^      out_horn_valid <= '0';`, "if step = '1' or rst = '1' then $0 end if;"}},
		edit{"the second of two steps dropped", consecutive, []string{
			`signal state, shown`, "signal was : std_logic := '0';\n$0", `step = '1'`, "$0 and was = '0'", `if rising_edge\(clk\) then`, "$0 was <= step and not rst;",
		}},
		edit{"a stuck risk_state", stateOrRange, []string{`risk_state <= shown\(1 downto 0\)`, `risk_state <= "11" when shown = ST_FAULT else "00"`}},
		edit{"an asynchronous reset", betweenEdges, []string{`shown <= state when`, "shown <= ST_S0 when rst = '1' else state when"}},
		edit{"a weak flag", "X or Z", []string{`out_mode_valid <= '0'`, "out_mode_valid <= 'L'"}},
		edit{"no check of the state's code", illegalCode, []string{`and is_legal\(state\) and`, "and"}},
		edit{"no check of a range", stateOrRange, []string{`in_zone <= C_ZONE_CLOSE`, "true"}},
		edit{"another digest", "digest", []string{`:= "0123`, `:= "1123`}},
	)
}

func TestFaultsAtThePortsOfAScanFail(t *testing.T) {
	const moved, hurried = "no scan had ended", "scans without a pause"
	faults := []edit{
		{"inputs read again during the scan", hurried, []string{`\.in_dist\(read_dist\)`, ".in_dist(in_dist)"}},
		{"outputs that last one clock", moved, []string{`    done <= 1'b0;`, "$0 out_drive <= 2'd0;"}},
		{"outputs that show each step", moved, []string{`now_drive <= next_drive;`, "$0 out_drive <= next_drive;"}},
		{"done held", moved, []string{`    done <= 1'b0;`, "if (rst || scan) done <= 1'b0;"}},
		{"no done", "done is low", []string{`done <= 1'b1`, "done <= 1'b0"}},
		{"a scan that survives a reset", "", []string{`(?m)^      phase <= 2'd0;\n      running`, "if (phase === 2'bxx) phase <= 2'd0; running"}},
		{"a strobe that restarts a scan", hurried, []string{`phase != 2'd0`, "$0 && !(scan && phase == 2'd2 && state == ST_S1)"}},
		{"outputs kept through a reset", afterReset, []string{`(?m)^      out_drive <= C_DRIVE_OFF;`, "if (out_drive === 2'bxx) $0"}},
		{"memory that is not stored", "wrong answers", []string{`now_T <= next_T;`, ""}},
	}
	allFail(t, "icarus", tables.Door(2), faults...)
	allFail(t, "verilator", tables.Door(2), faults[:2]...)
	allFail(t, "ghdl", tables.Door(2),
		edit{"inputs read again during the scan", hurried, []string{`in_dist => read_dist`, "in_dist => in_dist"}},
		edit{"outputs that last one clock", moved, []string{`      done <= '0';`, "$0 out_drive <= C_DRIVE_OFF;"}},
		edit{"no done", "done is low", []string{`done <= '1'`, "done <= '0'"}},
	)
}

func TestFaultsInTheSoftwareInterfaceFail(t *testing.T) {
	swapped := []string{`\bslow\b`, "other", `\bstopped\b`, "slow", `\bother\b`, "stopped"}
	allFail(t, "cpp", tables.TotalCell(true),
		edit{"stopped with the number of slow", "Mode::stopped is not 2", []string{`stopped = 2`, "stopped = 1"}},
		edit{"two values swapped throughout", "Mode::slow is not 1", swapped},
		edit{"two states swapped throughout", "State has the wrong number", []string{`\bs1\b`, "other", `\bs2\b`, "s1", `\bother\b`, "s2"}},
		edit{"a wrong phases()", "phases() does not", []string{`phases_of\(state\(\)\)`, "phases_of(State::s0)"}},
		edit{"a wrong phases_of", "phases_of gives", []string{`Phases\{HSPhase::mitigated\}`, "Phases{HSPhase::active}"}},
		edit{"an illegal state at full speed", illegalCode, []string{`  Command command\{\};`, "$0 if (!is_legal(state_)) { command.mode_valid = command.fault = true; state_ = stored::fault; return command; }"}},
		edit{"a stuck state()", stateOrRange, []string{`static_cast<State>\(number\(state_\) / 3\)`, "(state_ == stored::fault ? State::fault : State::s0)"}},
		edit{"a wrong fault()", "fault() does not", []string{`return state\(\) == State::fault`, "return false"}},
		edit{"a wrong first state", "a new supervisor", []string{`stored state_ = stored::s0`, "stored state_ = stored::s1"}},
		edit{"no check of a range", stateOrRange, []string{`in.speed >= -20`, "true"}},
		edit{"another digest", "digest", []string{`return "0123`, `return "1123`}},
	)
	allFail(t, "cpp", tables.TotalCell(false),
		edit{"an illegal state that stays", illegalCode, []string{`if \(!is_legal\(state_\)\) \{`, "if (false) {"}},
		edit{"no check of a range", stateOrRange, []string{`in.zone <= Zone::close`, "true"}},
	)
	allFail(t, "cpp", tables.Door(2),
		edit{"a wrong outputs()", "outputs() does not", []string{`Outputs\{variables_.drive`, "Outputs{Drive::off"}},
		edit{"memory kept through a reset", "initial", []string{`(?m)^  variables_.T = 0;`, ""}},
		edit{"no check of the variables", "a variable outside", []string{`!in_range\(variables_\)`, "false"}},
		edit{"a wrong cycle", "cycle_ms", []string{`cycle_ms = 100`, "cycle_ms = 10"}},
	)
	allFail(t, "csharp", tables.TotalCell(true),
		edit{"stopped with the number of slow", "Mode.stopped is not 2", []string{`stopped = 2`, "stopped = 1"}},
		edit{"two values swapped throughout", "Mode.slow is not 1", swapped},
		edit{"a wrong Phases", "Phases does not", []string{`PhasesOf\(State\);`, "PhasesOf(State.s0);"}},
		edit{"an illegal state without a command", illegalCode, []string{`!isLegal\(state\) \|\| `, ""}},
		edit{"a stuck State", stateOrRange, []string{`isLegal\(state\) \? state`, "isLegal(state) && state != State.fault ? State.s0"}},
	)
}
