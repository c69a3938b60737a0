package pipeline

import (
	"context"
	"encoding/json"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/cppsource"
	"surety/backend/harness"
	"surety/backend/hypothesis"
	"surety/backend/mutation"
	"surety/backend/plan"
	"surety/backend/process"
	"surety/backend/sfsm"
	"surety/backend/target"
)

// gateCode is the gate's C++ with what analysing it needs.
type gateCode struct {
	controller *artefact.Controller
	machine    *plan.Machine
	files      map[string]string
}

// newGateCode is the code of edition 1, which knows only the inputs that the closed loop shows.
func newGateCode(t *testing.T) gateCode {
	dir := t.TempDir()
	_, err := edition1.Run(t.Context(), Job{Project: load(t, gate), Options: Options{Until: StageReference}, Dir: dir})
	must(t, err)
	controller, err := ReadJSON[*artefact.Controller](os.DirFS(dir), ControllerFile)
	must(t, err)
	machine, err := plan.FromReference(t.Context(), sfsm.FromController(controller))
	must(t, err)
	code, err := codegen.Generate(codegen.CPP, controller, codegen.Options{})
	must(t, err)
	return gateCode{controller, machine, code.Files}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (g gateCode) with(t *testing.T, file, old, new string) gateCode {
	g.files = maps.Clone(g.files)
	g.files[file] = replaced(t, g.files[file], old, new)
	return g
}

func (g gateCode) read(t *testing.T) (*cppsource.Program, []cppsource.Problem) {
	clang, err := target.FindTool(t.Context(), "clang++")
	must(t, err)
	source, err := CPPSource(g.controller, g.files)
	must(t, err)
	program, problems, err := cppsource.Read(t.Context(), clang.Command, source)
	must(t, err)
	return program, problems
}

func (g gateCode) build(ctx context.Context, source string) (process.Command, error) {
	return (&run{code: g.files, stage: &StageResult{}}).buildMutants(ctx, source)
}

func (g gateCode) mutate(t *testing.T, tests artefact.Tests) (*mutation.Report, error) {
	program, _ := g.read(t)
	return mutation.Run(t.Context(), mutation.Job{Program: program, Reference: g.machine.Symbolic, Tests: tests, MaxStates: 3, Build: g.build})
}

func (g gateCode) suite(t *testing.T, options plan.Options) artefact.Tests {
	suite, err := plan.New(t.Context(), g.machine, options)
	must(t, err)
	return suite.Stream()
}

func TestTheHypothesisCheckFindsEachKindOfFault(t *testing.T) {
	const source, header = codegen.CPPSource, codegen.CPPHeader
	original := newGateCode(t)
	for name, c := range map[string]struct {
		file, old, new string
		verdict        artefact.Verdict
		finding        string
	}{
		"rewritten alike":    {source, "in.distance == 25 &&", "!(25 != in.distance) && state_ != State::s1 &&", artefact.Pass, ""},
		"altered comparison": {source, "in.distance == 10 && in.drive == Drive::slow", "in.drive == Drive::slow &&\n in.distance <= 10", artefact.Fail, "supervisor.cpp:35: in.distance <= 10"},
		"altered constant":   {source, "== 31", "== 32", artefact.Fail, "supervisor.cpp:27: in.distance == 32"},
		"hidden member":      {header, " private:", " private:\n  mutable int calls_ = 0;", artefact.Fail, "the member calls_"},
		"global":             {source, "namespace supervisor {", "int calls;\nnamespace supervisor {", artefact.Fail, "supervisor.cpp:6: the variable calls"},
		"static in a helper": {header, "  switch (state) {", "  static const State first = state;\n  switch (first) {", artefact.Fail, "the static variable first"},
		"an added branch":    {source, "state_ = State::s2;", "state_ = State::s2; if (in.drive == Drive::slow) return command;", artefact.Fail, "supervisor.cpp:37: in.drive == Drive::slow"},
		"an undeclared code": {source, "State::s0;\n        return", "static_cast<State>(9);\n        return", artefact.Fail, "reaches 4 states"},
		"an idle reset":      {source, "  state_ = State::s0;\n}", "}", artefact.Fail, "a reset in State::s1"},
		"the preprocessor":   {source, "  switch", "/**/ #ifndef __clang__\n  return command;\n#endif\n  switch", artefact.Inconclusive, "supervisor.cpp:14: this use of the preprocessor"},
		"a macro":            {source, "== 31", "== __GNUC__", artefact.Inconclusive, "supervisor.cpp:27: a macro"},
		"arithmetic":         {source, "in.distance == 31", "in.distance % 32 == 31", artefact.Inconclusive, "supervisor.cpp:27: this expression"},
		"a wrapping cast":    {source, "in.distance == 31", "in.distance + 0u > -1", artefact.Inconclusive, "a conversion that can change the value"},
		"an input copied":    {source, "command.drive = Drive::full;", "command.drive = in.drive;", artefact.Inconclusive, "supervisor.cpp:28: a value that is no constant"},
		"a loop":             {source, "  switch", "  while (in.distance == 7) {}\n  switch", artefact.Inconclusive, "supervisor.cpp:14: this statement"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			program, problems := original.with(t, c.file, c.old, c.new).read(t)
			audit := hypothesis.Check(t.Context(), program, problems, original.machine.Symbolic, 3)
			if audit.Verdict != c.verdict {
				t.Errorf("%+v", audit)
			}
			mustContain(t, audit.Findings, c.finding)
		})
	}
}

// Each sampled mutant is written out as the report shows it, compiled alone and
// tried on every input in every state, which needs no analysis at all.
func TestMutantsCompiledAloneEndAsReported(t *testing.T) {
	code := newGateCode(t)
	report, err := code.mutate(t, code.suite(t, plan.Options{}))
	must(t, err)
	exhaustive := exhaustiveTests(code.machine)
	tried := map[[2]string]bool{}
	for _, mutant := range report.Mutants {
		kind := [2]string{string(mutant.Operator), string(mutant.Outcome)}
		if tried[kind] && (mutant.Outcome == mutation.Killed || mutant.Operator != mutation.Relational) {
			continue
		}
		tried[kind] = true
		command, err := code.build(t.Context(), applied(code.files[codegen.CPPSource], mutant))
		must(t, err)
		result, err := harness.Run(t.Context(), harness.Config{Command: command}, artefact.TestsOf(exhaustive))
		must(t, err)
		if (result.Verdict == artefact.Pass) != (mutant.Outcome == mutation.Equivalent) {
			t.Errorf("%+v, but alone: %s", mutant, result.Message)
		}
	}
	if len(tried) < 9 {
		t.Errorf("only these kinds occur: %v", tried)
	}
}

func applied(source string, mutant mutation.Mutant) string {
	lines := strings.SplitAfter(source, "\n")
	offset := func(at mutation.Position) int { return len(strings.Join(lines[:at.Line-1], "")) + at.Column - 1 }
	return source[:offset(mutant.Start)] + mutant.Replacement + source[offset(mutant.End):]
}

// exhaustiveTests sends every input in every state, then each class's input.
func exhaustiveTests(m *plan.Machine) (tests []artefact.Test) {
	input := func(distance, drive int64) artefact.Symbol {
		return artefact.Valued(artefact.Valuation{"distance": distance, "drive": drive})
	}
	way := []artefact.Symbol{input(25, 2), input(10, 1)}
	for state := range 3 {
		for value := range int64(41 * 3) {
			for _, last := range m.Inputs() {
				test, at := artefact.Test{ID: "t", Inputs: append(slices.Clone(way[:state]), input(value/3, value%3), last)}, m.Initial()
				for _, symbol := range test.Inputs {
					at, symbol = m.Step(at, symbol)
					test.Outputs = append(test.Outputs, symbol)
				}
				tests = append(tests, test)
			}
		}
	}
	return tests
}

func TestWeakSuitesLeaveSurvivorsWithWitnesses(t *testing.T) {
	code := newGateCode(t)
	var all []artefact.Test
	for test, err := range code.suite(t, plan.Options{NoBoundary: true}) {
		must(t, err)
		all = append(all, test)
	}
	for wantInside, tests := range map[bool][]artefact.Test{false: all, true: all[:len(all)/2]} {
		report, err := code.mutate(t, artefact.TestsOf(tests))
		must(t, err)
		inside := slices.ContainsFunc(report.Mutants, func(m mutation.Mutant) bool { return m.InsideHypotheses })
		if report.Verdict != artefact.Fail || report.Survived == 0 || inside != wantInside {
			t.Errorf("with %d tests, survivors inside the hypotheses: %t; %s", len(tests), inside, report.Summary)
		}
		for _, mutant := range report.Mutants {
			if (mutant.Outcome == mutation.Survived) != (len(mutant.Witness) > 0) {
				t.Errorf("%+v", mutant)
			}
		}
	}
}

func TestAHarnessThatNeverStepsTheCodeKillsNothing(t *testing.T) {
	code := newGateCode(t)
	original := code.files[codegen.CPPSource]
	program, _ := code.read(t)
	job := mutation.Job{Program: program, Reference: code.machine.Symbolic, Tests: code.suite(t, plan.Options{}), MaxStates: 3}
	job.Build = func(ctx context.Context, _ string) (process.Command, error) { return code.build(ctx, original) }
	if report, err := mutation.Run(t.Context(), job); err != nil || report.Killed != 0 || report.Verdict != artefact.Fail {
		t.Errorf("with the mutants left out of the build: %+v, %v", report, err)
	}
	job.Build = code.with(t, codegen.CPPHarness, "device.reset();", "").build
	if _, err := mutation.Run(t.Context(), job); err == nil {
		t.Error("a harness that fails on everything was taken to kill mutants")
	}
}

func TestMutantIdsOutliveEditsElsewhere(t *testing.T) {
	code := newGateCode(t)
	ids := func(code gateCode) (ids []string) {
		report, err := code.mutate(t, code.suite(t, plan.Options{}))
		must(t, err)
		for _, mutant := range report.Mutants {
			ids = append(ids, mutant.ID)
		}
		var schema struct {
			Files map[string]struct{ Mutants []struct{ ID, Status string } }
		}
		text, err := json.Marshal(report.InReportSchema("s.cpp", ""))
		must(t, err)
		must(t, json.Unmarshal(text, &schema))
		if listed := schema.Files["s.cpp"].Mutants; len(listed) != len(ids) || listed[0].Status != "Killed" {
			t.Errorf("the schema lists %v", listed)
		}
		return slices.Sorted(slices.Values(ids))
	}
	before, after := ids(code), ids(code.with(t, codegen.CPPSource, "namespace supervisor {", "// Moved down.\n\nnamespace supervisor {"))
	if !slices.Equal(before, after) || len(slices.Compact(after)) != len(before) {
		t.Errorf("ids %v became %v", before, after)
	}
}
