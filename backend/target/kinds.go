package target

import (
	"context"
	"strings"

	"surety/backend/codegen"
	"surety/backend/diag"
)

// kind is what one target needs and does.
type kind struct {
	name, about string
	language    codegen.Language
	files       []string
	// tools are all needed; of each entry's alternatives the first found is taken.
	tools [][]string
	plan  func(ctx context.Context, order order) (plan, error)
}

// order is what a plan is made for.
type order struct {
	tools []Found
	files map[string]string
	// traced asks for a build that records a waveform.
	traced bool
}

// declared is the one list of targets. The project file, the command line and
// the IDE all take theirs from it.
var declared = []kind{
	{"cpp", "C++ in a native harness", codegen.CPP, []string{codegen.CPPHeader, codegen.CPPSource, codegen.CPPHarness},
		[][]string{{"c++"}}, planCPP},
	{"csharp", "C# for .NET or Unity", codegen.CSharp, []string{codegen.CSharpSource, codegen.CSharpHarness},
		[][]string{{"mcs", "dotnet"}, {"mono", "dotnet"}}, planCSharp},
	{"verilator", "Verilog in Verilator", codegen.Verilog, []string{codegen.VerilogSource, codegen.VerilatorHarness},
		[][]string{{"verilator"}, {"c++"}}, planVerilator},
	{"icarus", "Verilog in Icarus", codegen.Verilog, []string{codegen.VerilogSource, codegen.VerilogHarness},
		[][]string{{"iverilog"}, {"vvp"}}, planIcarus},
	{"ghdl", "VHDL in GHDL", codegen.VHDL, []string{codegen.VHDLSource, codegen.VHDLHarness},
		[][]string{{"ghdl"}}, planGHDL},
	{"netlist", "Gates of an iCE40 FPGA", codegen.Verilog, []string{codegen.VerilogSource, codegen.VerilogHarness},
		[][]string{{"yosys"}, {"iverilog"}, {"vvp"}}, planNetlist},
}

// Names lists the targets.
var Names = func() (names []string) {
	for _, k := range declared {
		names = append(names, k.name)
	}
	return names
}()

var kinds = func() map[string]kind {
	byName := map[string]kind{}
	for _, k := range declared {
		byName[k.name] = k
	}
	return byName
}()

// About describes a target in a few words.
func About(name string) string { return kinds[name].about }

func kindOf(name string) (kind, error) {
	if found, known := kinds[name]; known {
		return found, nil
	}
	problem := diag.Errorf(diag.Span{}, "there is no target %q", name)
	choices := strings.Join(Names, ", ")
	if closest := diag.Closest(name, Names); closest != "" {
		return kind{}, problem.WithHint("did you mean %s? The targets are %s", closest, choices)
	}
	return kind{}, problem.WithHint("the targets are %s", choices)
}

// Language returns the language whose code the target builds.
func Language(name string) (codegen.Language, error) {
	found, err := kindOf(name)
	return found.language, err
}
