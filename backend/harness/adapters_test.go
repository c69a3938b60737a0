//go:build unix

package harness_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/harness"
	"surety/backend/plan"
	"surety/backend/process"
	"surety/backend/testkit"
)

func TestAdapterExamples(t *testing.T) {
	folder := filepath.Join(testkit.Root(t), "examples", "adapters")
	machine, err := plan.Load(t.Context(), filepath.Join(folder, "interlock.dot"))
	if err != nil || len(machine.Warnings) > 0 {
		t.Fatal(err, machine)
	}
	planned, err := plan.New(t.Context(), machine, plan.Options{Extra: 1})
	if err != nil {
		t.Fatal(err)
	}
	run := func(command ...string) (harness.Config, harness.Result) {
		config := harness.Config{Command: process.Command{Args: command}}
		result, err := harness.Run(t.Context(), config, planned.Stream())
		if err != nil {
			t.Fatal(err)
		}
		return config, result
	}

	program := filepath.Join(t.TempDir(), "interlock")
	compiler := process.Command{Args: []string{"c++", "-std=c++17", "-Wall", "-Wextra", "-Werror", "-o", program, "interlock.cpp"}, Dir: folder}
	if built, err := process.Run(t.Context(), compiler, process.Limits{}); err != nil || !built.OK() {
		t.Fatal(err, built.Output)
	}
	script := filepath.Join(folder, "interlock.py")
	for _, command := range [][]string{{program}, {"python3", script}} {
		if _, result := run(command...); result.Verdict != artefact.Pass || result.Method.Passed != planned.Tests {
			t.Errorf("%v: %+v", command, result)
		}
	}

	source, err := os.ReadFile(script)
	if err != nil {
		t.Fatal(err)
	}
	restartsWhenTripped := strings.Replace(string(source), "if not self.closed or self.tripped:", "if not self.closed:", 1)
	config, result := run("python3", testkit.WriteFile(t, "faulty.py", restartsWhenTripped))
	shortest, err := harness.Shrink(t.Context(), config, planned.Stream(), machine, result)
	if err != nil || result.Outcome != harness.WrongAnswer || fmt.Sprint(shortest.Inputs) != "[close start open close start]" || shortest.Observed != "lock" || !shortest.ProvedShortest {
		t.Errorf("%s shrinks to %+v, %v", result.Message, shortest, err)
	}
}
