package target

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"surety/backend/codegen"
	"surety/backend/process"
)

// wavesFile is where a traced build writes its waveform, in its working folder.
const wavesFile = "waves.vcd"

// planVerilator calls the compiler itself and not through Verilator's
// makefiles, which refuse blanks in paths and compile the run-time library
// anew for each model. That library takes most of the time, and is cached.
func planVerilator(ctx context.Context, o order) (plan, error) {
	verilator, compiler := o.tools[0], o.tools[1]
	include, err := verilatorIncludes(ctx, verilator)
	if err != nil {
		return plan{}, err
	}
	flags := []string{"-std=c++17", "-O0", "-pthread", "-isystem", include, "-isystem", filepath.Join(include, "vltstd")}
	verilate := []string{"--cc", "-Wall", "-Wno-fatal", "--x-assign", "unique", "--x-initial", "unique", "--Mdir", "model", codegen.VerilogSource}
	compile := []string{"-Imodel", "-include", unityFile, "-o", executable("harness"), codegen.VerilatorHarness}
	var libraries []*plan
	link := func(name, source string) {
		libraries = append(libraries, &plan{
			target: "Verilator's run-time library", tools: o.tools,
			files: map[string]string{name + ".cpp": source},
			steps: []step{run(compiler, slices.Concat(flags, []string{"-c", name + ".cpp"})...)},
		})
		compile = append(compile, fmt.Sprintf("%s/%d/%s.o", neededFolder, len(libraries), name))
	}
	link("library", verilatorLibrary)
	if o.traced {
		verilate = append(verilate, "--trace", "--no-trace-params", "--timescale", "1ns/1ns")
		compile = append(compile, "-DVM_TRACE=1")
		link("tracing", "#include <verilated_vcd_c.cpp>\n")
	}
	var steps []step
	for _, m := range codegen.VerilatedModules(o.files[codegen.VerilatorHarness]) {
		steps = append(steps, run(verilator, slices.Concat(verilate, []string{"--top-module", m.Module, "--prefix", m.Class})...))
	}
	steps = append(steps, step{tool: compiler, arguments: slices.Concat(flags, compile), sources: "model/*.cpp"})
	return plan{needs: libraries, scratch: []string{"model"}, command: runsHarness, steps: steps}, nil
}

const verilatorLibrary = `#include <verilated.cpp>
#if __has_include(<verilated_threads.cpp>)
#include <verilated_threads.cpp>
#endif
`

func verilatorIncludes(ctx context.Context, verilator Found) (string, error) {
	outcome, err := process.Run(ctx, process.Command{Args: verilator.with("--getenv", "VERILATOR_ROOT"), Env: toolEnvironment},
		process.Limits{Time: versionTimeLimit})
	if ctx.Err() != nil {
		return "", context.Cause(ctx)
	}
	include := filepath.Join(strings.TrimSpace(outcome.Output), "include")
	if err == nil {
		_, err = os.Stat(filepath.Join(include, "verilated.cpp"))
	}
	if err != nil {
		return "", &MissingToolError{Tool: "Verilator's run-time library", Problem: "is not in " + include, Install: installCommand("verilator")}
	}
	return include, nil
}

func planIcarus(_ context.Context, o order) (plan, error) {
	return simulation(o.tools[0], o.tools[1], o.traced, codegen.VerilogSource), nil
}

func simulation(iverilog, vvp Found, traced bool, design ...string) plan {
	arguments := []string{"-g2005", "-s", "harness", "-o", "harness.vvp", codegen.VerilogHarness}
	return plan{
		steps: []step{run(iverilog, append(arguments, design...)...)},
		command: func(dir string) []string {
			command := vvp.with("-n", filepath.Join(dir, "harness.vvp"))
			if traced {
				command = append(command, "+vcd")
			}
			return command
		},
	}
}

const netlistFile = "netlist.v"

// planNetlist simulates only what Yosys wrote, on Yosys's models of the cells.
// Comparisons with constants take fewer cells without carry chains, and
// single-bit nets simulate faster.
func planNetlist(_ context.Context, o order) (plan, error) {
	top, keepsParts := codegen.TopModule(o.files[codegen.VerilogHarness])
	if keepsParts {
		// Probes must reach the very gates that a scan goes through.
		top += " -noflatten"
	}
	script := fmt.Sprintf("read_verilog %s; synth_ice40 -nobram -nocarry -top %s; check -assert; "+
		"splitnets; write_verilog -noattr %s; write_file cells/ice40.v +/ice40/cells_sim.v", codegen.VerilogSource, top, netlistFile)
	simulate := simulation(o.tools[1], o.tools[2], o.traced, "cells/options.v", netlistFile, "cells/ice40.v")
	simulate.files = map[string]string{"cells/options.v": "`define NO_ICE40_DEFAULT_ASSIGNMENTS\n"}
	simulate.steps = slices.Insert(simulate.steps, 0, run(o.tools[0], "-q", "-p", script))
	simulate.scratch = []string{"cells"}
	return simulate, nil
}

var cellInstance = regexp.MustCompile(`(?m)^\s*SB_(LUT4|DFF)`)

func countCells(netlist string) (*Resources, error) {
	text, err := os.ReadFile(netlist)
	if err != nil {
		return nil, cacheError(err)
	}
	counts := map[string]int{}
	for _, cell := range cellInstance.FindAllSubmatch(text, -1) {
		counts[string(cell[1])]++
	}
	return &Resources{LUTs: counts["LUT4"], FlipFlops: counts["DFF"]}, nil
}

// planGHDL suits all of GHDL's back ends. With mcode, -e only checks and -r
// compiles the sources again, so it must run beside them.
func planGHDL(_ context.Context, o order) (plan, error) {
	ghdl := o.tools[0]
	command := ghdl.with("-r", "--std=08", "harness", "--ieee-asserts=disable")
	if o.traced {
		command = append(command, "--vcd="+wavesFile, "--vcd-nodate")
	}
	return plan{
		steps: []step{
			run(ghdl, "-a", "--std=08", codegen.VHDLSource, codegen.VHDLHarness),
			run(ghdl, "-e", "--std=08", "harness"),
		},
		command: func(string) []string { return command },
	}, nil
}
