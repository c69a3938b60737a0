package selftest

import (
	"context"
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/pipeline"
	"surety/backend/plan"
	"surety/backend/policy"
	"surety/backend/project"
	"surety/backend/sfsm"
)

var (
	//go:embed surety.toml
	projectFile string
	//go:embed press.prism
	world string
)

// bench holds the sound artefacts of a small press, for the faults to start from.
type bench struct {
	loop    *policy.Loop
	table   *artefact.Controller
	machine *plan.Machine
	suite   *plan.Plan
	tests   []artefact.Test
}

func press(bound string) (*project.Project, error) {
	return project.FromFiles(project.Files{project.FileName: strings.Replace(projectFile, "<=0.2", "<="+bound, 1), "press.prism": world})
}

func prepare(bound string) (*policy.Problem, error) {
	p, err := press(bound)
	if err != nil {
		return nil, err
	}
	return policy.Prepare(p, nil)
}

func bestLoop(ctx context.Context, problem *policy.Problem) (*policy.Loop, error) {
	front, err := problem.Search(ctx)
	if err != nil {
		return nil, err
	}
	chosen, err := front.Find("")
	if err != nil {
		return nil, err
	}
	return problem.Evaluate(ctx, chosen)
}

func newBench(ctx context.Context) (*bench, error) {
	problem, err := prepare("0.2")
	if err != nil {
		return nil, err
	}
	b := &bench{}
	if b.loop, err = bestLoop(ctx, problem); err != nil {
		return nil, err
	}
	if b.table, err = b.loop.Total(ctx); err != nil {
		return nil, err
	}
	if b.machine, err = plan.FromReference(ctx, sfsm.FromController(b.table)); err != nil {
		return nil, err
	}
	if b.suite, err = plan.New(ctx, b.machine, plan.Options{}); err != nil {
		return nil, err
	}
	for test, err := range b.suite.Stream() {
		if err != nil {
			return nil, err
		}
		b.tests = append(b.tests, test)
	}
	return b, nil
}

type check = func(context.Context) (artefact.Verdict, error)

func (b *bench) modelTrials() []trial {
	wrongOutput := slices.Clone(b.tests)
	wrongOutput[0].Outputs = slices.Repeat([]artefact.Symbol{artefact.Valued(artefact.Valuation{"ram": 1})}, len(b.tests[0].Inputs))
	log := logOf(b.tests)
	return []trial{
		{ModelChecker, "a bound of 0.126 on a probability of exactly 1/8", false, b.checkBound("0.126")},
		{ModelChecker, "a bound of 0.124 on the same", true, b.checkBound("0.124")},
		{ReferenceAudit, "the policy's own reference", false, b.auditReference(func(*artefact.Transition) {})},
		{ReferenceAudit, "an edge with a wrong command", true, b.auditReference(func(e *artefact.Transition) { e.Output = artefact.Valuation{"ram": 1} })},
		{ReferenceAudit, "an edge with a wrong target", true, b.auditReference(func(e *artefact.Transition) { e.To = e.From })},
		{ReferenceAudit, "an edge with a wider guard", true, b.auditReference(func(e *artefact.Transition) { e.Guard = "gap<=2" })},
		{ReferenceAudit, "a guard that is wrong only beyond the model", true, b.auditReference(func(e *artefact.Transition) { e.Guard = "gap=1" })},
		{SuiteAudit, "the whole suite", false, b.auditSuite(b.tests)},
		{SuiteAudit, "a suite thinned to one test", true, b.auditSuite(b.tests[:1])},
		{SuiteAudit, "a test that expects a wrong output", true, b.auditSuite(wrongOutput)},
		{LogAudit, "a true log", false, b.auditLog(log)},
		{LogAudit, "a wrong answer, claimed as a pass", true, b.auditLog(strings.Replace(log, "< ram=0", "< ram=1", 1))},
		{LogAudit, "a log without its first test", true, b.auditLog(logOf(b.tests[1:]))},
	}
}

func (b *bench) checkBound(bound string) check {
	return func(ctx context.Context) (artefact.Verdict, error) {
		problem, err := prepare(bound)
		if err != nil {
			return "", err
		}
		loop, err := problem.Evaluate(ctx, b.loop.Policy)
		if err != nil {
			return "", err
		}
		return loop.Verdict(), nil
	}
}

// auditReference changes the edge that stops the press.
func (b *bench) auditReference(change func(*artefact.Transition)) check {
	return func(ctx context.Context) (artefact.Verdict, error) {
		reference := sfsm.FromController(b.table)
		change(&reference.Transitions[0])
		p, err := press("0.2")
		if err != nil {
			return "", err
		}
		evidence := pipeline.Evidence{Result: &pipeline.Result{}, Machine: b.machine, World: &pipeline.World{Project: p}, Loop: b.loop}
		loop, err := evidence.ClosedLoop()
		if err != nil {
			return "", err
		}
		done, err := audit.Reference(ctx, reference, loop)
		return done.Verdict, err
	}
}

func (b *bench) auditSuite(tests []artefact.Test) check {
	return func(ctx context.Context) (artefact.Verdict, error) {
		done, err := audit.Suite(ctx, pipeline.Audited(b.machine), artefact.TestsOf(tests), audit.SuiteOptions{})
		return done.Verdict, err
	}
}

func (b *bench) auditLog(log string) check {
	claim := audit.Claim{Verdict: artefact.Pass, Method: audit.Counts{Passed: b.suite.MethodTests}, Boundary: audit.Counts{Passed: b.suite.BoundaryTests}}
	return func(ctx context.Context) (artefact.Verdict, error) {
		done, err := audit.Log(ctx, "self-test", pipeline.Audited(b.machine), artefact.TestsOf(b.tests), strings.NewReader(log), claim)
		return done.Verdict, err
	}
}

// logOf is the log of a faultless implementation. It needs no compiler.
func logOf(tests []artefact.Test) string {
	var log strings.Builder
	log.WriteString("surety-log/1\n")
	for _, test := range tests {
		fmt.Fprintf(&log, "test %s\n> reset\n< ok\n", test.ID)
		for i, input := range test.Inputs {
			fmt.Fprintf(&log, "> step %s\n< %s\n", input, test.Outputs[i])
		}
	}
	return log.String() + "end finished\n"
}
