package selftest

import (
	"context"
	"errors"
	"strings"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/cppsource"
	"surety/backend/harness"
	"surety/backend/hypothesis"
	"surety/backend/mutation"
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
		{Harness, "C++ that enters a wrong state", true, b.test(edit{"state_ = State::s1;", "state_ = State::s0;"})},
		{HypothesisAudit, "the generated C++", false, b.analyse(edit{})},
		{HypothesisAudit, "C++ with a hidden counter", true, b.analyse(edit{start, start + " static int calls = 0; if (++calls == 1000) { return command; }"})},
		{HypothesisAudit, "C++ whose condition cuts an input class", true, b.analyse(edit{start, start + " if (in.gap == 2) { return command; }"})},
		{Mutation, "the whole suite", false, b.mutate(b.tests)},
		{Mutation, "a suite thinned to one test", true, b.mutate(b.tests[:1])},
	}
}

func (b *bench) code(e edit) (map[string]string, error) {
	code, err := codegen.Generate(codegen.CPP, b.loop.Controller, codegen.Options{})
	if err != nil {
		return nil, err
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

// read returns the edited code, and what clang makes of it.
func (b *bench) read(ctx context.Context, e edit) (map[string]string, *cppsource.Program, []cppsource.Problem, error) {
	clang, missing := target.FindTool(ctx, "clang++")
	code, err := b.code(e)
	if err := errors.Join(missing, err); err != nil {
		return nil, nil, nil, err
	}
	source, err := pipeline.CPPSource(b.loop.Controller, code)
	if err != nil {
		return nil, nil, nil, err
	}
	program, problems, err := cppsource.Read(ctx, clang.Command, source)
	return code, program, problems, err
}

func (b *bench) analyse(e edit) check {
	return func(ctx context.Context) (artefact.Verdict, error) {
		_, program, problems, err := b.read(ctx, e)
		if err != nil {
			return "", err
		}
		return hypothesis.Check(ctx, program, problems, b.machine.Symbolic, b.suite.MaxStates).Verdict, nil
	}
}

func (b *bench) mutate(tests []artefact.Test) check {
	return func(ctx context.Context) (artefact.Verdict, error) {
		code, program, _, err := b.read(ctx, edit{})
		if err != nil || program == nil {
			return artefact.Inconclusive, err
		}
		report, err := mutation.Run(ctx, mutation.Job{
			Program: program, Reference: b.machine.Symbolic, Tests: artefact.TestsOf(tests), MaxStates: b.suite.MaxStates,
			Build: func(ctx context.Context, source string) (process.Command, error) {
				code[codegen.CPPSource] = source
				return build(ctx, code)
			},
		})
		if err != nil {
			return "", err
		}
		return report.Verdict, nil
	}
}
