package codegen

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/testkit/tables"
)

// workshop is a folder with generated code, in which tools are run.
type workshop struct {
	*testing.T
	dir string
}

func newWorkshop(t *testing.T, c *artefact.Controller, languages ...Language) workshop {
	w := workshop{t, t.TempDir()}
	for _, language := range languages {
		for name, text := range mustGenerate(t, language, c, Options{}).Files {
			w.write(name, text)
		}
	}
	return w
}

func (w workshop) write(name, text string) {
	path := filepath.Join(w.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		w.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		w.Fatal(err)
	}
}

func (w workshop) run(program string, arguments ...string) string {
	w.Helper()
	command := exec.CommandContext(w.Context(), program, arguments...)
	command.Dir = w.dir
	output, err := command.CombinedOutput()
	if err != nil {
		w.Errorf("%v: %v\n%.3000s", command, err, output)
	}
	return string(output)
}

func TestCodeIsCleanUnderStrictTools(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	all := len(tables.AwkwardNames)
	bare := &artefact.Controller{States: []artefact.RiskState{{ID: "s0"}}}
	for _, c := range []*artefact.Controller{tables.Cell(), bare, tables.Random(random, all, all, 3), tables.Random(random, 0, 2, 2), tables.Random(random, 3, 3, 16)} {
		checkWithStrictTools(t, c)
	}
}

func checkWithStrictTools(t *testing.T, c *artefact.Controller) {
	w := newWorkshop(t, c, Languages...)
	for _, compiler := range []string{"g++", "clang++"} {
		for _, standard := range []string{"-std=c++11", "-std=gnu++20"} {
			w.run(compiler, standard, "-fsyntax-only", "-ffreestanding", "-Werror", "-Wall", "-Wextra", "-Wpedantic", "-Wconversion",
				"-Wsign-conversion", "-Wshadow", "-Wold-style-cast", "-Wswitch-enum", CPPSource)
		}
	}
	w.run("clang++", "-std=c++17", "-fsyntax-only", "-Werror", "-Wall", "-Wextra", "-Wpedantic", "-Wconversion", CPPHarness)
	w.run("g++", "-c", CPPSource)
	if symbols := w.run("nm", "--undefined-only", "supervisor.o"); strings.TrimSpace(symbols) != "" {
		t.Errorf("the supervisor needs a library: %s", symbols)
	}
	w.run("mcs", "-langversion:3", "-warn:4", "-warnaserror", "-target:library", CSharpSource)
	w.run("verilator", "--lint-only", "-Wall", VerilogSource)
	w.run("yosys", "-q", "-p", "read_verilog "+VerilogSource+"; proc; check -assert; select -assert-none t:$*latch*")
	// GHDL's synthesis refuses latches.
	w.run("ghdl", "--synth", "--std=93", "-Werror", "--out=none", VHDLSource, "-e", cmp.Or(c.Identifier, "supervisor"))
}

func TestTheCLibrarysMacrosCanBeNames(t *testing.T) {
	const includes = "#include <cstdint>\n#include <cstdio>\n#include <cstdlib>\n#include <cerrno>\n#include <climits>\n" +
		"#include <cassert>\n#include <cstddef>\n#include <cstring>\n#include <cinttypes>\n#include <cfloat>\n"
	probe := newWorkshop(t, nil)
	probe.write("probe.cpp", includes)
	c := &artefact.Controller{States: []artefact.RiskState{{ID: "s0"}}}
	for _, macro := range regexp.MustCompile(`#define ([A-Za-z]\w*)`).FindAllStringSubmatch(probe.run("g++", "-dM", "-E", "probe.cpp"), -1) {
		c.Inputs = append(c.Inputs, artefact.Variable{Name: macro[1], Max: 1, Names: map[int64]string{1: macro[1]}})
	}
	if len(c.Inputs) < 100 {
		t.Fatalf("only %d macros were found", len(c.Inputs))
	}
	w := newWorkshop(t, c, CPP)
	w.write("user.cpp", includes+`#include "cpp/supervisor.cpp"`)
	w.run("g++", "-fsyntax-only", "-Werror", "-Wall", "user.cpp")
}

func TestSoftwareKnowsThePhasesOfEachState(t *testing.T) {
	c := tables.Cell()
	slices.Reverse(c.States)
	w := newWorkshop(t, c, CPP, CSharp)
	w.write("user.cpp", `#include <cstdio>
#include "cpp/supervisor.cpp"
using namespace supervisor;
int main() {
  std::printf("%d %d ", int(sizeof(Supervisor)), int(Supervisor().phases().HS));
  for (int s = 0; s < 4; ++s) std::printf("%d", int(phases_of(State(s)).HS));
}`)
	w.write("User.cs", `using Supervision;
class User { static void Main() {
  System.Console.Write("{0} ", new Supervisor().Phases.HS);
  for (int s = 0; s < 4; ++s) System.Console.Write((int)Supervisor.PhasesOf((State)s).HS);
} }`)
	w.run("g++", "-o", "user", "user.cpp")
	w.run("mcs", "User.cs", CSharpSource)
	if got := fmt.Sprint(w.run(filepath.Join(w.dir, "user")), ", ", w.run("mono", "User.exe")); got != "1 2 2102, mitigated 2102" {
		t.Errorf("got %s", got)
	}
}
