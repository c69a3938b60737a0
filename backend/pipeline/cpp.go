package pipeline

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/cppsource"
	"surety/backend/hypothesis"
	"surety/backend/internal/cpp"
	"surety/backend/mutation"
	"surety/backend/process"
	"surety/backend/progress"
	"surety/backend/target"
	"surety/backend/words"
)

// analysedCPP is the tested C++: total if it answers every input, and else a program.
type analysedCPP struct {
	program  *cppsource.Program
	total    *cpp.Supervisor
	problems []cppsource.Problem
	err      error
}

// analyseCPP reads the source once, for the hypotheses and the mutants.
func (r *run) analyseCPP(ctx context.Context) *analysedCPP {
	if r.cpp != nil {
		return r.cpp
	}
	progress.Report(ctx, "Reading the C++", 0, 0)
	clang, missing := target.FindTool(ctx, "clang++")
	source, err := CPPSource(r.controller, r.code)
	if r.cpp = (&analysedCPP{err: errors.Join(missing, err)}); r.cpp.err != nil {
		return r.cpp
	}
	if r.result.Analyser = &clang.Tool; r.controller.Total {
		r.cpp.total, r.cpp.problems, r.cpp.err = readTotalCPP(ctx, clang.Command, r.controller, r.code, r.machine.Symbolic)
	} else {
		r.cpp.program, r.cpp.problems, r.cpp.err = cppsource.Read(ctx, clang.Command, source)
	}
	return r.cpp
}

// CPPSource pairs a supervisor's texts, by their names under code/, with the
// names through which its harness reaches it.
func CPPSource(controller *artefact.Controller, code map[string]string) (cppsource.Source, error) {
	source := cppsource.Source{Header: code[codegen.CPPHeader], Body: code[codegen.CPPSource]}
	inputs, outputs, flags, err := codegen.Ports(codegen.CPP, controller)
	for i, field := range inputs {
		source.Inputs = append(source.Inputs, cppsource.Field{Variable: controller.Inputs[i], Field: field})
	}
	for i, field := range outputs {
		source.Outputs = append(source.Outputs, cppsource.Field{Variable: controller.Outputs[i], Field: field, Flag: flags[i]})
	}
	return source, err
}

func (r *run) auditHypotheses(ctx context.Context) artefact.Audit {
	read := r.analyseCPP(ctx)
	if read.err != nil {
		return hypothesis.Undecided(words.Sentence(read.err.Error()))
	}
	if r.controller.Total {
		return hypothesis.CheckTotal(ctx, read.total, read.problems)
	}
	return hypothesis.Check(ctx, read.program, read.problems, r.machine.Symbolic, r.suite.MaxStates)
}

func (r *run) mutateCPP(ctx context.Context) (*MutationSummary, error) {
	report, err := r.runMutants(ctx, r.suite.Stream())
	if err != nil {
		return notMutated(err), nil
	}
	if !slices.Contains(r.result.EditedCode, codegen.CPPSource) {
		traceMutants(report.Mutants, r.trace[codegen.CPP])
	}
	summary := &MutationSummary{
		Verdict: report.Verdict, Summary: report.Summary, Total: len(report.Mutants),
		Killed: report.Killed, KilledByBoundary: report.KilledByBoundary, Equivalent: report.Equivalent, Survived: report.Survived,
	}
	inSchema := report.InReportSchema(path.Join(CodeFolder, codegen.CPPSource), r.code[codegen.CPPSource])
	return summary, errors.Join(r.out.writeJSON(MutationFile(cppTarget), report), r.out.writeJSON(MutationSchemaFile, inSchema))
}

func (r *run) runMutants(ctx context.Context, tests artefact.Tests) (*mutation.Report, error) {
	read := r.analyseCPP(ctx)
	if read.err != nil {
		return nil, read.err
	} else if len(read.problems) > 0 {
		return nil, fmt.Errorf("the source cannot be mutated: %s", read.problems[0])
	}
	if read.total != nil {
		return mutation.RunTotal(ctx, mutation.TotalJob{Code: read.total, Tests: tests, Build: r.buildTotalMutants})
	}
	return mutation.Run(ctx, mutation.Job{
		Program: read.program, Reference: r.machine.Symbolic, Tests: tests, MaxStates: r.suite.MaxStates, Build: r.buildMutants,
	})
}

func (r *run) buildMutants(ctx context.Context, source string) (process.Command, error) {
	return r.buildWith(ctx, maps.Clone(r.code), source)
}

// buildWith puts the source into the code and builds that.
func (r *run) buildWith(ctx context.Context, code map[string]string, source string) (process.Command, error) {
	code[codegen.CPPSource] = source
	built, err := target.Build(ctx, cppTarget, code, target.Options{})
	if err != nil {
		return process.Command{}, err
	}
	if built.Cached {
		r.tell(Event{Log: "The mutants' build comes from the cache."})
	}
	return process.Command{Args: built.Command, Dir: built.Dir}, nil
}

func traceMutants(mutants []mutation.Mutant, edges map[string]codegen.Span) {
	byLine := map[int]string{}
	for edge, span := range edges {
		for line := span.First; line <= span.Last; line++ {
			byLine[line] = edge
		}
	}
	for i, mutant := range mutants {
		mutants[i].Edge = byLine[mutant.Start.Line]
	}
}
