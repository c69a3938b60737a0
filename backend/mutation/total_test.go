package mutation

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/diag"
	"surety/backend/hypothesis"
	"surety/backend/internal/cpp"
	"surety/backend/plan"
	"surety/backend/prism"
	"surety/backend/sfsm"
	"surety/backend/testkit/tables"
)

var seeds = flag.Uint64("seeds", 12, "how many random tables to mutate")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// jobFor has no Build: these tests ask only what analysis predicts.
func jobFor(t *testing.T, c *artefact.Controller, options plan.Options) TotalJob {
	t.Helper()
	machine := must(plan.FromReference(t.Context(), sfsm.FromController(c)))
	machine = must(plan.Choose(t.Context(), machine, options, true, false)).Machine
	files, names := must(codegen.Generate(codegen.CPP, c, codegen.Options{})).Files, must(codegen.NamesIn(codegen.CPP, c))
	code, problems, err := cpp.Read(t.Context(), cpp.Source{
		Header: files[codegen.CPPHeader], Body: files[codegen.CPPSource], Namespace: names.Unit,
		Inputs: names.Inputs, Outputs: names.Outputs, Flags: names.Flags, Memory: names.Memory,
	}, machine.Symbolic)
	if audit := hypothesis.CheckTotal(t.Context(), must(code, err), problems); audit.Verdict != artefact.Pass {
		t.Fatalf("%+v", audit)
	}
	return TotalJob{Code: code, Tests: must(plan.New(t.Context(), machine, options)).Stream()}
}

func survivorsOf(t *testing.T, job TotalJob) (survivors []candidate) {
	t.Helper()
	mutants, _, err := generateTotal(t.Context(), job.Code)
	for _, mutant := range must(predict(t.Context(), job, must(mutants, err))) {
		if mutant.Witness != nil {
			survivors = append(survivors, mutant)
		}
	}
	return survivors
}

// latch makes a fault state answer every input, as those of real tables do.
func latch(c *artefact.Controller) {
	if c.Fault == nil {
		return
	}
	answered := artefact.Apply(artefact.OpOr)
	for _, rule := range c.Rules {
		if rule.From == c.Fault.State {
			answered.Args = append(answered.Args, rule.Guard)
		}
	}
	c.Rules = append(c.Rules, artefact.Rule{
		ID: "latch", From: c.Fault.State, To: c.Fault.State, Guard: artefact.Apply(artefact.OpNot, answered), Output: c.Fault.Command, EndsScan: c.Cycle != nil,
	})
}

// withoutKeywords renames the variables that no world model could have.
func withoutKeywords(c *artefact.Controller) (renamed *artefact.Controller) {
	text := must(json.Marshal(c))
	for _, v := range slices.Concat(c.Inputs, c.Outputs, c.Memory) {
		if _, err := prism.ParseExpr(v.Name+"=1", diag.Span{}); err != nil {
			text = regexp.MustCompile(`([ "])`+v.Name+`([ ")])`).ReplaceAll(text, []byte("${1}the_"+v.Name+"$2"))
			text = bytes.ReplaceAll(text, []byte(" "+v.Name+")"), []byte(" the_"+v.Name+")"))
		}
	}
	renamed = new(artefact.Controller)
	return must(renamed, json.Unmarshal(text, renamed))
}

func TestNoMutantOfARandomTableShouldSurvive(t *testing.T) {
	for seed := range *seeds {
		c := tables.RandomTotal(rand.New(rand.NewPCG(seed, 7)), tables.Shape{Inputs: 3, Outputs: 2, States: 3, Narrow: true, Fault: seed&1 == 1, Cyclic: seed&2 == 2})
		latch(c)
		c = withoutKeywords(c)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			job := jobFor(t, c, plan.Options{})
			for _, mutant := range survivorsOf(t, job) {
				t.Errorf("%s\n%s", mutant.explainSurvival(), mutant.edit.Stmt.At.Text())
			}
		})
	}
}

func TestWithoutBoundaryTestsMutantsSurviveWithWitnesses(t *testing.T) {
	for _, c := range []*artefact.Controller{tables.TotalCell(true), tables.Door(30)} {
		if survivors := survivorsOf(t, jobFor(t, c, plan.Options{NoBoundary: true})); len(survivors) == 0 {
			t.Errorf("%s: the classes alone kill every mutant", c.Name)
		}
		for _, mutant := range survivorsOf(t, jobFor(t, c, plan.Options{})) {
			t.Errorf("%s: %s", c.Name, mutant.explainSurvival())
		}
	}
}
