package selftest

import (
	"context"
	"fmt"
	"strings"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/harness"
	"surety/backend/pipeline"
	"surety/backend/process"
	"surety/backend/target"
)

// edit replaces the first place in the C++ source that holds a text.
type edit struct{ old, new string }

func (b *bench) codeTrials() []trial {
	const start = "Command command{};"
	return []trial{
		{Harness, "the generated C++", false, b.test(edit{})},
		{Harness, "C++ that enters a wrong state", true, b.test(edit{"state_ = stored::s1;", "state_ = stored::s0;"})},
		{HypothesisAudit, "the generated C++", false, b.analyse(edit{})},
		{HypothesisAudit, "C++ with a hidden counter", true, b.analyse(edit{start, start + " static int calls = 0; if (++calls == 1000) { return command; }"})},
		{HypothesisAudit, "C++ whose condition cuts an input class", true, b.analyse(edit{start, start + " if (in.gap == 2) { return command; }"})},
		{Mutation, "the whole suite", false, b.mutate(b.tests)},
		{Mutation, "a suite thinned to one test", true, b.mutate(b.tests[:1])},
	}
}

func (b *bench) code(e edit) (map[string]string, error) {
	code, err := codegen.Generate(codegen.CPP, b.table, codegen.Options{})
	if err != nil {
		return nil, err
	}
	if !strings.Contains(code.Files[codegen.CPPSource], e.old) {
		return nil, fmt.Errorf("the generated C++ has no %q to change", e.old)
	}
	code.Files[codegen.CPPSource] = strings.Replace(code.Files[codegen.CPPSource], e.old, e.new, 1)
	return code.Files, nil
}

func build(ctx context.Context, code map[string]string) (process.Command, error) {
	built, err := target.Build(ctx, string(codegen.CPP), code, target.Options{})
	if err != nil {
		return process.Command{}, err
	}
	return process.Command{Args: built.Command, Dir: built.Dir}, nil
}

func (b *bench) test(e edit) check {
	return func(ctx context.Context) (artefact.Verdict, error) {
		code, err := b.code(e)
		if err != nil {
			return "", err
		}
		command, err := build(ctx, code)
		if err != nil {
			return "", err
		}
		ran, err := harness.Run(ctx, harness.Config{Command: command}, b.suite.Stream())
		return ran.Verdict, err
	}
}

func (b *bench) analyse(e edit) check {
	return func(ctx context.Context) (artefact.Verdict, error) {
		code, err := b.code(e)
		if err != nil {
			return "", err
		}
		done, err := pipeline.NewCPPChecks(b.table, b.machine, b.suite, code).Audit(ctx)
		return done.Verdict, err
	}
}

func (b *bench) mutate(tests []artefact.Test) check {
	return func(ctx context.Context) (artefact.Verdict, error) {
		code, err := b.code(edit{})
		if err != nil {
			return "", err
		}
		report, err := pipeline.NewCPPChecks(b.table, b.machine, b.suite, code).Mutate(ctx, artefact.TestsOf(tests))
		if err != nil {
			return "", err
		}
		return report.Verdict, nil
	}
}
