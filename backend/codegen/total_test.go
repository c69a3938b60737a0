package codegen

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/testkit/tables"
)

func TestTheCodeOfTotalTablesIsCleanUnderStrictTools(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	awkward := tables.Shape{Inputs: len(tables.AwkwardNames) / 2, Outputs: len(tables.AwkwardNames)/2 - 2, States: 1, Narrow: true}
	for _, c := range []*artefact.Controller{
		tables.TotalCell(true), tables.Door(300), tables.RandomTotal(random, awkward),
		tables.RandomTotal(random, tables.Shape{States: 1}), tables.RandomTotal(random, tables.Shape{Inputs: 3, Outputs: 2, States: 3, Cyclic: true}),
	} {
		checkWithStrictTools(t, c)
	}
}

func TestALongTimerTakesNoMoreCodeThanAShortOne(t *testing.T) {
	for _, language := range Languages {
		short, long := mustGenerate(t, language, tables.Door(3), Options{}), mustGenerate(t, language, tables.Door(300), Options{})
		for file := range short.Files {
			if a, b := strings.Count(short.Files[file], "\n"), strings.Count(long.Files[file], "\n"); a != b {
				t.Errorf("%s has %d lines for 3 scans, and %d for 300", file, a, b)
			}
		}
	}
}

func TestGuardsReadAsTheyWereWritten(t *testing.T) {
	for language, want := range map[Language]string{
		CPP:     "in.zone == Zone::close && in.speed >= 25 /* = safeSpeed */",
		CSharp:  "input.zone == Zone.close && input.speed >= 25 /* = safeSpeed */",
		Verilog: "in_zone == C_ZONE_CLOSE && in_speed >= C_SPEED_SAFESPEED",
		VHDL:    "in_zone = C_ZONE_CLOSE and in_speed >= C_SPEED_SAFESPEED",
	} {
		c := tables.TotalCell(true)
		code := mustGenerate(t, language, c, Options{})
		span := code.Rules["e2"]
		lines := strings.Split(code.Files[span.File], "\n")
		if branch := strings.Join(lines[span.First-1:span.Last], "\n"); !strings.Contains(branch, want) || !strings.Contains(branch, "Edge e2: stop") {
			t.Errorf("the branch of e2 is\n%s", branch)
		}
		for file, text := range code.Files {
			if !IsHarness(file) && !strings.Contains(text[:200], c.Policy) {
				t.Errorf("%s does not name its policy", file)
			}
		}
	}
}

// What a program may rely on is that of edition 1: types, names, ports and their order.
func TestAProgramForEdition1WorksWithATotalTable(t *testing.T) {
	for _, c := range []*artefact.Controller{tables.Cell(), tables.TotalCell(false), tables.TotalCell(true)} {
		w := newWorkshop(t, c, CPP, CSharp, Verilog)
		w.write("user.cpp", `#include <cstdio>
#include "cpp/supervisor.hpp"
using namespace supervisor;
int main() {
  Supervisor safety;
  const Inputs in{Zone::near_, false, Mode::normal, std::int8_t{3}};
  const Command command = safety.step(in);
  const bool moved = safety.state() == State::s1 && safety.phases().HS == HSPhase::active && phases_of(State::s2).HS == HSPhase::mitigated;
  std::printf("%d %d %d %d", int(sizeof safety), command.horn && command.horn_valid, command.mode_valid, moved);
}`)
		w.write("User.cs", `using Supervision;
class User { static void Main() {
  var safety = new Supervisor();
  Command command = safety.Step(new Inputs { zone = Zone.near, speed = 3 });
  System.Console.Write(" {0} {1} {2} ", command.horn_valid, safety.State, Supervisor.PhasesOf(safety.State).HS == safety.Phases.HS);
} }`)
		w.write("user.v", `module user;
  reg clk = 0, rst = 1; wire [1:0] mode, state; wire mode_valid, horn, horn_valid;
  supervisor safety (.clk(clk), .rst(rst), .step(1'b1), .in_zone(2'd1), .in_barrier(1'b0), .in_mode(2'd0), .in_speed(8'sd3),
      .out_mode(mode), .out_mode_valid(mode_valid), .out_horn(horn), .out_horn_valid(horn_valid), .risk_state(state));
  initial begin #1 clk = 1; #1 clk = 0; rst = 0; #1 clk = 1; #1 $write("%d%d%d", horn_valid, mode_valid, state); end
endmodule`)
		w.run("g++", "-std=c++11", "-o", "user", "user.cpp", CPPSource)
		w.run("mcs", "User.cs", CSharpSource)
		w.run("iverilog", "-o", "user.vvp", "user.v", VerilogSource)
		if got := w.run(filepath.Join(w.dir, "user")) + w.run("mono", "User.exe") + w.run("vvp", "user.vvp"); got != "1 1 0 1 True s1 True 101" {
			t.Errorf("got %q", got)
		}
	}
}

// twoDoors writes the code of two supervisors, whose drives stop after one scan and after two, into the folders a and b.
func twoDoors(t *testing.T, a, b string) workshop {
	w := newWorkshop(t, nil)
	for i, folder := range []string{"a", "b"} {
		c := tables.Door(int64(i + 1))
		c.Identifier = []string{a, b}[i]
		for _, language := range Languages {
			for name, text := range mustGenerate(t, language, c, Options{}).Files {
				w.write(filepath.Join(folder, name), text)
			}
		}
		w.write(folder+".cpp", fmt.Sprintf(`#include "%s/cpp/supervisor.hpp"
int scans_of_%[1]s() {
  %s::Supervisor door;
  door.scan({false, true, 0});
  int scans = 0;
  while (door.scan({true, false, 0}).drive != %[2]s::Drive::off) ++scans;
  return scans;
}`, folder, c.Identifier))
	}
	w.write("main.cpp", "#include <cstdio>\nint scans_of_a(); int scans_of_b();\nint main() { std::printf(\"%d %d\", scans_of_a(), scans_of_b()); }")
	return w
}

func TestTwoSupervisorsWorkSideBySide(t *testing.T) {
	w := twoDoors(t, "left", "right")
	w.write("both.cpp", "#include \"a.cpp\"\n#include \"b.cpp\"\n")
	w.run("g++", "-o", "both", "main.cpp", "both.cpp", "a/"+CPPSource, "b/"+CPPSource)
	w.write("both.v", `module both;
  reg clk = 0, rst = 1, open = 0; wire [1:0] a, b; wire done; integer scans_a = 0, scans_b = 0;
  left l (.clk(clk), .rst(rst), .scan(1'b1), .in_open(open), .in_button(!open), .in_dist(12'd0), .out_drive(a), .done(done));
  right r (.clk(clk), .rst(rst), .scan(1'b1), .in_open(open), .in_button(!open), .in_dist(12'd0), .out_drive(b));
  initial begin
    repeat (40) begin
      #1 clk = 1; #1 clk = 0; rst = 0;
      if (done && open) begin scans_a = scans_a + (a != 0); scans_b = scans_b + (b != 0); end
      if (done) open = 1;
    end
    $write("%0d %0d", scans_a, scans_b);
  end
endmodule`)
	w.run("iverilog", "-o", "both.vvp", "both.v", "a/"+VerilogSource, "b/"+VerilogSource)
	if cpp, verilog := w.run(filepath.Join(w.dir, "both")), w.run("vvp", "both.vvp"); cpp != "1 2" || verilog != "1 2" {
		t.Errorf("the drives ran for %q scans in C++, and %q in Verilog", cpp, verilog)
	}
	w.run("mcs", "-target:library", "a/"+CSharpSource, "b/"+CSharpSource)
	w.run("ghdl", "-a", "-Werror", "a/"+VHDLSource, "b/"+VHDLSource)
}

func TestTwoSupervisorsOfOneNameNeverRunEachOthersCode(t *testing.T) {
	w := twoDoors(t, "door", "door")
	for _, name := range []string{"a", "b"} {
		w.run("g++", "-c", "-fPIC", "-o", name+".o", name+"/"+CPPSource)
		w.run("ar", "rcs", name+".a", name+".o")
		w.run("g++", "-shared", "-o", name+".so", name+".o")
	}
	link := exec.CommandContext(t.Context(), "g++", "main.cpp", "a.cpp", "b.cpp", "a.a", "b.a")
	link.Dir = w.dir
	if output, err := link.CombinedOutput(); err == nil || !strings.Contains(string(output), "two_supervisors_have_this_name") {
		t.Errorf("static libraries link: %s", output)
	}
	w.run("g++", "-o", "shared", "main.cpp", "a.cpp", "b.cpp", "./a.so", "./b.so")
	if got := w.run(filepath.Join(w.dir, "shared")); got != "1 2" {
		t.Errorf("from shared libraries, the drives ran for %q scans", got)
	}
}

func TestAProgramMayDeclareTheTypesOfANamelessSupervisorAhead(t *testing.T) {
	c := tables.TotalCell(true)
	c.Identifier = ""
	w := newWorkshop(t, c, CPP)
	w.write("ahead.cpp", "namespace supervisor { class Supervisor; struct Inputs; }\n#include \"cpp/supervisor.hpp\"\nsupervisor::Supervisor safety;\n")
	w.run("g++", "-fsyntax-only", "ahead.cpp", CPPSource)
}

func TestANameThatALanguageHasTakenIsRefused(t *testing.T) {
	for name, why := range map[string]string{
		"class": "in C++", "pause": "in C++", "event": "in C#", "cell": "in Verilog", "Entity": "in VHDL", "work": "in VHDL",
		"Harness": "test harness", "a__b": "underscores", "_a": "starts with a letter",
	} {
		if err := CheckName(name); err == nil || !strings.Contains(err.Error(), why) || !strings.Contains(err.Error(), "[supervisor]") {
			t.Errorf("%s: %v", name, err)
		}
	}
	// These mean something in the templates, and yet serve.
	for _, name := range []string{"device", "code", "state", "stored", "identity", "Mode", "ports", "bench", "start"} {
		c := tables.Door(2)
		c.Identifier = name
		w := newWorkshop(t, c, Languages...)
		w.run("g++", "-std=c++17", "-fsyntax-only", CPPSource, CPPHarness)
		w.run("iverilog", "-o", "harness.vvp", VerilogSource, VerilogHarness)
		w.run("ghdl", "-a", "--std=08", VHDLSource, VHDLHarness)
	}
}

func TestNoMacroHidesANameThatStartsWithACapital(t *testing.T) {
	c := tables.Door(2)
	c.Outputs[0].Names = map[int64]string{0: "DISABLED", 1: "Crawl", 2: "B115200"}
	w := newWorkshop(t, c, CPP)
	const uses = `#include "cpp/supervisor.hpp"
static_assert(int(door_guard::Drive::DISABLED_) == 0 && int(door_guard::Drive::Crawl_) == 1 && int(door_guard::Drive::B115200_) == 2, "");
`
	w.write("board.cpp", uses+`static_assert(DISABLED == 7 && Crawl == 8 && T == 9, "the macros are back");`)
	w.write("plain.cpp", uses+`static_assert(door_guard::Drive::DISABLED == door_guard::Drive::DISABLED_, "");`)
	w.run("g++", "-fsyntax-only", "-Werror", "-Wall", "-DDISABLED=7", "-DCrawl=8", "-DB115200=0010002", "-DT=9", "-DIL=(", "board.cpp", CPPSource)
	w.run("g++", "-fsyntax-only", "-Werror", "-Wall", "plain.cpp")
}

// Each bit of each state's register is flipped in the simulator, and a step follows.
func TestNoFlippedBitOfTheStateGivesAnotherStateInHardware(t *testing.T) {
	c := tables.TotalCell(true)
	w := newWorkshop(t, c, Verilog, VHDL)
	// GHDL's netlist lets the same bench reach the register of the VHDL.
	netlist := w.run("ghdl", "--synth", "--std=93", "--out=verilog", VHDLSource, "-e", "supervisor")
	register := regexp.MustCompile(`(?m)^\s*(?:assign )?state (?:<)?= (\w+);`).FindStringSubmatch(netlist)
	if register == nil {
		t.Fatalf("no register in\n%s", netlist)
	}
	w.write("vhdl.v", netlist)
	for design, register := range map[string]string{VerilogSource: "state", "vhdl.v": register[1]} {
		var flips strings.Builder
		for state := range c.States {
			for bit := range 3 {
				fmt.Fprintf(&flips, "    device.%s = %d; #1 clk = 1; #1 clk = 0; $write(\"%%d%%d%%d%%d \", fault, state, valid, mode);\n", register, HardwareCode(state, len(c.States))^1<<bit)
			}
		}
		w.write("upsets.v", `module upsets;
  reg clk = 0; wire [1:0] mode, state; wire valid, fault;
  supervisor device (.clk(clk), .rst(1'b0), .step(1'b1), .in_zone(2'd0), .in_barrier(1'b0), .in_mode(2'd0), .in_speed(8'sd0),
      .out_mode(mode), .out_mode_valid(valid), .risk_state(state), .fault(fault));
  initial begin #1;
`+flips.String()+"  end\nendmodule\n")
		w.run("iverilog", "-o", "upsets.vvp", "upsets.v", design)
		if got := w.run("vvp", "upsets.vvp"); got != strings.Repeat("1312 ", 3*len(c.States)) {
			t.Errorf("%s gives fault, state, flag and mode as %s", design, got)
		}
	}
	cells := w.run("yosys", "-p", "read_verilog "+VerilogSource+"; synth_ice40 -top supervisor; select -count w:state %ci1 t:SB_DFF* %i")
	if !strings.Contains(cells, "\n3 objects") {
		t.Errorf("synthesis does not keep three flip-flops: %s", cells[max(0, len(cells)-400):])
	}
}

func TestNoFlippedBitOfTheStateGivesAnotherStateInCPP(t *testing.T) {
	w := newWorkshop(t, tables.TotalCell(true), CPP)
	w.write("upsets.cpp", `#include <cstdio>
#include "cpp/supervisor.hpp"
using namespace supervisor;
int main() {
  const Inputs way[] = {{Zone::near_, false, Mode::normal, 0}, {Zone::near_, false, Mode::normal, 0}, {Zone::close, false, Mode::normal, 99}, {}};
  Supervisor safety;
  for (const Inputs& in : way) {
    std::printf("%d:", int(safety.state()));
    for (unsigned bit = 0; bit < 8 * sizeof safety; ++bit) {
      Supervisor upset = safety;
      reinterpret_cast<unsigned char*>(&upset)[bit / 8] ^= 1u << bit % 8;
      const Command command = upset.step(Inputs{});
      std::printf("%d", command.fault && command.mode_valid && command.mode == Mode::stopped && upset.state() == State::fault);
    }
    safety.step(in);
  }
}`)
	w.run("g++", "-O2", "-flto", "-o", "upsets", "upsets.cpp", CPPSource)
	if got := w.run(filepath.Join(w.dir, "upsets")); got != "0:111111111:111111112:111111113:11111111" {
		t.Errorf("got %s", got)
	}
}

func TestABrokenTotalTableIsRefused(t *testing.T) {
	for want, damage := range map[string]func(*artefact.Controller){
		"has no guard":        func(c *artefact.Controller) { c.Rules[0].Guard = nil },
		"reads welded":        func(c *artefact.Controller) { c.Rules[0].Guard = tables.Parse("(= welded 1)") },
		"update of dist":      func(c *artefact.Controller) { c.Rules[0].Updates["dist"] = tables.Parse("1") },
		"the initial values":  func(c *artefact.Controller) { c.Start["T"] = 9 },
		"the fault command":   func(c *artefact.Controller) { c.Fault.Command = artefact.Valuation{"drive": 3} },
		"called fault":        func(c *artefact.Controller) { c.Memory[0].Name = "fault" },
		"at least one step":   func(c *artefact.Controller) { c.Cycle.MaxSteps = 0 },
		"no digest of a poli": func(c *artefact.Controller) { c.Policy = `"; int x = "` },
	} {
		c := tables.Door(2)
		damage(c)
		if _, err := Generate(CPP, c, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestNamesInOtherScriptsStayRecognisable(t *testing.T) {
	c := tables.Door(2)
	c.Outputs[0].Names = map[int64]string{0: "стоп", 1: "mäßig", 2: "全速"}
	w := newWorkshop(t, c, Languages...)
	for language, wanted := range map[Language][]string{
		CPP: {`stop = 0,  // "стоп"`, "Drive::massig : Drive::Quan_Su"}, CSharp: {`Quan_Su = 2,  // "全速"`, "Drive.massig"},
		Verilog: {`C_DRIVE_STOP = 2'd0;  // "стоп"`, "C_DRIVE_QUAN_SU"}, VHDL: {"C_DRIVE_STOP", "C_DRIVE_MASSIG"},
	} {
		code := mustGenerate(t, language, c, Options{})
		for _, want := range wanted {
			if !strings.Contains(code.Files[CPPHeader]+code.Files[code.Rules["e1"].File], want) {
				t.Errorf("%s lacks %s", language, want)
			}
		}
	}
	w.write("user.cpp", `#include "cpp/supervisor.hpp"
using door_guard::Drive;
static_assert(Drive::v == Drive::stop && Drive::ma_ig == Drive::massig && Drive::v_2 == Drive::Quan_Su, "the spellings of edition 1");`)
	w.run("g++", "-fsyntax-only", "-Werror", "-Wall", "user.cpp", CPPSource)
	w.run("mcs", "-warnaserror", "-target:library", CSharpSource)
	w.run("iverilog", "-o", "harness.vvp", VerilogSource)
	w.run("ghdl", "-a", "--std=93", VHDLSource)
}
