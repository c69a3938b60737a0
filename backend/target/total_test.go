package target

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/testkit/tables"
)

func walks(name string, c *artefact.Controller, stateOutput string, count int) []artefact.Test {
	holds := func(v artefact.Variable) (int64, int64) { return codegen.Holds(kinds[name].language, v) }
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
			count = 2
		}
		for seed := range max(count, seeds) {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				shape := shapes[seed%len(shapes)]
				shape.Narrow = name == "netlist" || seed/len(shapes)%2 == 1
				c := tables.RandomTotal(rand.New(rand.NewPCG(uint64(seed), 1)), shape)
				agreesOnWalks(t, name, c, []string{"at", ""}[seed/2%2], 30)
			})
		}
	})
}
