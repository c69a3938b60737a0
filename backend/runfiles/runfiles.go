// Package runfiles reads a finished run, from a folder, the workspace or a pack,
// and links its requirements, edges, code and tests. The IDE, the review and the
// report all read through it, so they cannot disagree.
package runfiles

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"sync"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/harness"
	"surety/backend/mutation"
	"surety/backend/pipeline"
	"surety/backend/plan"
	"surety/backend/policy"
	"surety/backend/project"
	"surety/backend/scenario"
	"surety/backend/target"
)

// Run is a finished run. A file that its result does not list reads as the zero
// value, as its stage did not get that far. It is safe for concurrent use.
type Run struct {
	Files  fs.FS
	Result *pipeline.Result

	mutex   sync.Mutex
	machine *plan.Machine
}

// Open reads result.json, and refuses one that others could trip over.
func Open(files fs.FS) (*Run, error) {
	result, err := pipeline.ReadJSON[pipeline.Result](files, pipeline.ResultFile)
	switch {
	case err != nil:
		return nil, err
	case result.Format != pipeline.ResultFormat:
		return nil, fmt.Errorf("%s has the format %q, not %q", pipeline.ResultFile, result.Format, pipeline.ResultFormat)
	case slices.Contains(slices.Collect(maps.Values(result.Targets)), nil), slices.Contains(slices.Collect(maps.Values(result.Mutation)), nil):
		return nil, errors.New(pipeline.ResultFile + " names a target without a result")
	}
	return New(files, &result), nil
}

// New is Open for a result that has been read already.
func New(files fs.FS, result *pipeline.Result) *Run { return &Run{Files: files, Result: result} }

// Has reports whether the run wrote the file.
func (r *Run) Has(name string) bool { return slices.Contains(r.Result.Files, name) }

func read[T any](r *Run, name string) (value T, err error) {
	if !r.Has(name) {
		return value, nil
	}
	return pipeline.ReadJSON[T](r.Files, name)
}

// Project returns the project as it was run.
func (r *Run) Project() (*project.Project, error) {
	sources, err := pipeline.ReadSources(r.Files)
	if err != nil {
		return nil, err
	}
	return project.FromFiles(sources)
}

// World returns the world model as the run's edition generated it.
func (r *Run) World() (*pipeline.World, error) {
	p, err := r.Project()
	if err != nil {
		return nil, err
	}
	return r.Result.Table().Expand(p)
}

// Front returns what the search found.
func (r *Run) Front() (policy.Front, error) { return read[policy.Front](r, pipeline.PoliciesFile) }

// Scenarios returns the stories of the system tests.
func (r *Run) Scenarios() (scenario.Set, error) { return read[scenario.Set](r, pipeline.ScenariosFile) }

// Machine returns what the run tested against, or nil if it did not get that far.
func (r *Run) Machine(ctx context.Context) (_ *plan.Machine, err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.machine == nil {
		r.machine, err = pipeline.ReadMachine(ctx, r.Files, r.Result)
	}
	return r.machine, err
}

// CodeTrace tells which lines implement each edge. It leaves out the files that
// were edited by hand, as their lines may have moved.
func (r *Run) CodeTrace() (pipeline.CodeTrace, error) {
	trace, err := read[pipeline.CodeTrace](r, pipeline.CodeTraceFile)
	for _, edges := range trace {
		maps.DeleteFunc(edges, func(_ string, span codegen.Span) bool { return slices.Contains(r.Result.EditedCode, span.File) })
	}
	return trace, err
}

// Suite streams the tests.
func (r *Run) Suite(ctx context.Context) artefact.Tests {
	return artefact.UntilDone(ctx, pipeline.ReadSuite(r.Files))
}

// Targets names the targets and implementations that have a result.
func (r *Run) Targets() []string { return slices.Sorted(maps.Keys(r.Result.Targets)) }

// Verdicts returns how the suite ran on a target.
func (r *Run) Verdicts(name string) (harness.Result, error) {
	return pipeline.ReadJSON[harness.Result](r.Files, pipeline.VerdictsFile(name))
}

// Mutants holds the mutants of the C++ source, or the faults seeded in another target.
type Mutants struct {
	Mutants []mutation.Mutant
	Faults  []target.SeededFault
}

// Mutants returns what was put into a target's code.
func (r *Run) Mutants(name string) (Mutants, error) {
	return read[Mutants](r, pipeline.MutationFile(name))
}

// Mutated names the targets that have a result of mutation testing.
func (r *Run) Mutated() []string { return slices.Sorted(maps.Keys(r.Result.Mutation)) }
