package target

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/harness"
	"surety/backend/process"
	"surety/backend/testkit/tables"
)

// TestMain gives the tests an empty cache, under a name that upsets make.
func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "surety-test-")
	if err == nil {
		err = os.Setenv("SURETY_CACHE", filepath.Join(dir, "Zoë's [café] $cache"))
	}
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	m.Run()
}

func generated(t *testing.T, name string, c *artefact.Controller, stateOutput string) map[string]string {
	t.Helper()
	code, err := codegen.Generate(kinds[name].language, c, codegen.Options{StateOutput: stateOutput})
	if err != nil {
		t.Fatal(err)
	}
	return code.Files
}

func mustBuild(t *testing.T, name string, files map[string]string) *Built {
	t.Helper()
	built, err := Build(t.Context(), name, files, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return built
}

func runSuite(t *testing.T, built *Built, tests []artefact.Test) harness.Result {
	t.Helper()
	config := harness.Config{Command: process.Command{Args: built.Command, Dir: built.Dir}}
	result, err := harness.Run(t.Context(), config, artefact.TestsOf(tests))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// alter replaces the first occurrence of a text in one file.
func alter(t *testing.T, files map[string]string, file, old, replacement string) map[string]string {
	t.Helper()
	if !strings.Contains(files[file], old) {
		t.Fatalf("%s lacks %q", file, old)
	}
	files[file] = strings.Replace(files[file], old, replacement, 1)
	return files
}

func forTargets(t *testing.T, names []string, test func(t *testing.T, name string)) {
	for _, name := range names {
		t.Run(name, func(t *testing.T) { test(t, name) })
	}
}

func agreesWithTable(t *testing.T, name string, c *artefact.Controller, stateOutput string) {
	t.Helper()
	built := mustBuild(t, name, generated(t, name, c, stateOutput))
	for line := range strings.Lines(built.Log) {
		if !strings.HasPrefix(line, "$ ") {
			t.Errorf("the tools had something to say:\n%s", built.Log)
			break
		}
	}
	if result := runSuite(t, built, tables.Suite(c, stateOutput, 3)); result.Verdict != artefact.Pass {
		t.Errorf("%s\n%+v\n%s", result.Message, result.Shortest, result.Stderr)
	}
}

// Yosys 0.23 synthesises an order comparison of a narrow input with a negative constant wrongly.
func TestNarrowSignedInputsSurviveSynthesis(t *testing.T) {
	c := &artefact.Controller{
		Inputs:  []artefact.Variable{{Name: "a", Min: -8, Max: 7}, {Name: "b", Min: -3, Max: 2}},
		Outputs: []artefact.Variable{{Name: "y", Max: 3}}, States: []artefact.RiskState{{ID: "s0"}},
		Rules: make([]artefact.Rule, 4),
	}
	rows := tables.AllRows(c.Inputs)
	for _, row := range rows {
		i := min(max(row[0]+3, 0), 1) + 2*min(max(row[1]+2, 0), 1)
		c.Rules[i] = artefact.Rule{ID: fmt.Sprint("e", i+1), From: "s0", To: "s0", Output: artefact.Valuation{"y": i}, Inputs: append(c.Rules[i].Inputs, row)}
	}
	test, _ := tables.Run(c, "", rows)
	forTargets(t, []string{"icarus", "netlist"}, func(t *testing.T, name string) {
		if result := runSuite(t, mustBuild(t, name, generated(t, name, c, "")), []artefact.Test{test}); result.Verdict != artefact.Pass {
			t.Error(result.Message)
		}
	})
}

func TestEveryTargetFollowsTheTable(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	mute := tables.Random(random, 2, 0, 1)
	mute.Rules = nil
	cases := []struct {
		name, stateOutput string
		controller        *artefact.Controller
	}{
		{"cell", "", tables.Cell()},
		{"every awkward name", "shown", tables.Random(random, len(tables.AwkwardNames), len(tables.AwkwardNames), 2)},
		{"no inputs", "", tables.Random(random, 0, 3, 4)},
		{"no rules or outputs", "", mute},
		{"random", "shown", tables.Random(random, 4, 4, 5)},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			forTargets(t, Names, func(t *testing.T, name string) { agreesWithTable(t, name, c.controller, c.stateOutput) })
		})
	}
}

func TestCSharpRunsOnDotnetWithoutMono(t *testing.T) {
	dotnet, err := exec.LookPath("dotnet")
	if err != nil {
		t.Skip("dotnet is not installed")
	}
	bin := t.TempDir()
	if err := os.Symlink(dotnet, filepath.Join(bin, "dotnet")); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", bin)
	awkward := tables.Random(rand.New(rand.NewPCG(5, 5)), len(tables.AwkwardNames), len(tables.AwkwardNames), 2)
	agreesWithTable(t, "csharp", awkward, "shown")
}

func TestRandomControllersOnTheQuickTargets(t *testing.T) {
	for seed := range uint64(5) {
		random := rand.New(rand.NewPCG(seed, 0))
		c := tables.Random(random, 1+random.IntN(5), random.IntN(5), 1+random.IntN(5))
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			forTargets(t, []string{"cpp", "csharp", "icarus", "ghdl"}, func(t *testing.T, name string) { agreesWithTable(t, name, c, "shown") })
		})
	}
}

func TestAlteredCodeFails(t *testing.T) {
	c := tables.Cell()
	for _, change := range [][2]string{{"Mode::stopped", "Mode::slow"}, {"state_ = State::s2", "state_ = State::s1"}} {
		files := alter(t, generated(t, "cpp", c, ""), codegen.CPPSource, change[0], change[1])
		if result := runSuite(t, mustBuild(t, "cpp", files), tables.Suite(c, "", 3)); result.Outcome != harness.WrongAnswer {
			t.Errorf("%v: %s", change, result.Message)
		}
	}
}

func TestRefusedCodeNamesItsLine(t *testing.T) {
	forTargets(t, Names, func(t *testing.T, name string) {
		files := generated(t, name, tables.Cell(), "")
		source := kinds[name].files[0]
		files[source] = "\n\n) nonsense (\n" + files[source]
		_, err := Build(t.Context(), name, files, Options{})
		var refused *BuildError
		if !errors.As(err, &refused) || !strings.Contains(strings.ReplaceAll(refused.Log, "(", ":"), source+":3") || strings.Contains(refused.Log, "café") {
			t.Errorf("got %v", err)
		}
	})
}
