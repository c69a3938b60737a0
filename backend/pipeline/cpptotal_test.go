package pipeline

import (
	"context"
	"math/rand/v2"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/harness"
	"surety/backend/mutation"
	"surety/backend/plan"
	"surety/backend/process"
	"surety/backend/sfsm"
	"surety/backend/target"
	"surety/backend/testkit/tables"
)

// totalCode is the C++ of a total table, with the machine that its tests expect.
func totalCode(t *testing.T, c *artefact.Controller) gateCode {
	machine, err := plan.FromReference(t.Context(), sfsm.FromController(c))
	must(t, err)
	choice, err := plan.Choose(t.Context(), machine, plan.Options{}, true, false)
	must(t, err)
	code, err := codegen.Generate(codegen.CPP, c, codegen.Options{StateOutput: choice.Machine.Reference.StateOutput})
	must(t, err)
	return gateCode{c, choice.Machine, code.Files}
}

func (g gateCode) totalJob(t *testing.T, options plan.Options) mutation.TotalJob {
	clang, err := target.FindTool(t.Context(), "clang++")
	must(t, err)
	code, problems, err := readTotalCPP(t.Context(), clang.Command, g.controller, g.files, g.machine.Symbolic)
	if err != nil || problems != nil {
		t.Fatal(err, problems)
	}
	return mutation.TotalJob{Code: code, Tests: g.suite(t, options), Build: (&run{code: g.files, stage: &StageResult{}}).buildTotalMutants}
}

// One mutant of each kind and outcome is written out as the report shows it, compiled
// alone, and tried on the suite and on random scans, which needs no analysis at all.
func TestMutantsOfACyclicSupervisorCompiledAloneEndAsReported(t *testing.T) {
	code := totalCode(t, tables.Door(5))
	job := code.totalJob(t, plan.Options{})
	report, err := mutation.RunTotal(t.Context(), job)
	if must(t, err); report.Verdict != artefact.Pass {
		t.Fatal(report.Summary)
	}
	tests := tables.Walks(rand.New(rand.NewPCG(1, 2)), code.controller, code.machine.Reference.StateOutput, 100, 30, sfsm.PortRange)
	for test, err := range job.Tests {
		must(t, err)
		tests = append(tests, test)
	}
	tried := map[string]bool{}
	for _, mutant := range report.Mutants {
		if kind := string(mutant.Operator) + " " + string(mutant.Outcome); !tried[kind] {
			tried[kind] = true
			command, err := code.build(t.Context(), applied(code.files[codegen.CPPSource], mutant))
			must(t, err)
			result, err := harness.Run(t.Context(), harness.Config{Command: command}, artefact.TestsOf(tests))
			if must(t, err); (result.Verdict == artefact.Pass) != (mutant.Outcome == mutation.Equivalent) {
				t.Errorf("%+v, but alone: %s", mutant, result.Message)
			}
		}
	}
	if !tried["update killed"] || !tried["arithmetic killed"] || !tried["relational equivalent"] {
		t.Errorf("only these kinds occur: %v", tried)
	}
}

func TestMutationOfATotalTableCanFail(t *testing.T) {
	code := totalCode(t, tables.TotalCell(true))
	if report, err := mutation.RunTotal(t.Context(), code.totalJob(t, plan.Options{NoBoundary: true})); err != nil || report.Verdict != artefact.Fail ||
		!strings.Contains(report.Summary, "These requests tell it apart:\n  step ") {
		t.Errorf("without boundary tests: %+v, %v", report, err)
	}
	job := code.totalJob(t, plan.Options{})
	job.Build = func(ctx context.Context, _ string) (process.Command, error) {
		return code.build(ctx, code.files[codegen.CPPSource])
	}
	if report, err := mutation.RunTotal(t.Context(), job); err != nil || report.Killed != 0 || report.Verdict != artefact.Fail {
		t.Errorf("with the mutants left out of the build: %v", err)
	}
}

func TestNoMutantIsNoEvidence(t *testing.T) {
	idle := tables.TotalCell(false)
	idle.Rules, idle.States, idle.Otherwise = nil, idle.States[:1], nil
	if report, err := mutation.RunTotal(t.Context(), totalCode(t, idle).totalJob(t, plan.Options{})); err != nil || report.Verdict != artefact.Inconclusive {
		t.Errorf("%+v, %v", report, err)
	}
}
