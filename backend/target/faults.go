package target

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/harness"
	"surety/backend/process"
)

// Each fault makes the one build larger. These many of each kind keep the check
// to seconds; synthesis is the slowest.
const (
	faultsPerKind        = 100
	netlistFaultsPerKind = 20
)

// SeededFault is one deliberate mistake and what became of it.
type SeededFault struct {
	// ID is the edge and the kind, such as "e3/wrong_target". Further ones of a kind are numbered.
	ID          string            `json:"id"`
	Kind        codegen.FaultKind `json:"kind"`
	Edge        string            `json:"edge"`
	Description string            `json:"description"`
	// File and Line are the place in the generated code without faults.
	File string `json:"file"`
	Line int    `json:"line"`
	// CaughtBy is a test that passed without the fault and failed with it. It is
	// empty if there was none.
	CaughtBy string `json:"caught_by,omitempty"`
}

// FaultReport says whether a target's harness notices faults.
type FaultReport struct {
	Target  string           `json:"target"`
	Verdict artefact.Verdict `json:"verdict"`
	Summary string           `json:"summary"`
	// Possible counts the observable faults, of which Faults may be a sample.
	Possible int `json:"possible"`
	Caught   int `json:"caught"`
	// Cached says that nothing was built anew.
	Cached bool          `json:"cached"`
	Faults []SeededFault `json:"faults"`
}

// SeedsFaults says whether SeedFaults serves the target. C++ is mutated instead.
func SeedsFaults(name string) bool {
	kind, known := kinds[name]
	return known && kind.language != codegen.CPP
}

// SeedFaults puts wrong outputs, wrong targets and dropped edges into the
// generated code, and for a total table also wrong comparisons and counters. It
// checks that the tests catch each through the target's harness.
// Its errors are those of Build and of reading the tests.
func SeedFaults(ctx context.Context, name string, controller *artefact.Controller, code codegen.Options,
	tests artefact.Tests, options Options) (*FaultReport, error) {
	s, err := newSeeding(ctx, name, controller, code)
	if err != nil {
		return nil, err
	}
	seeded, err := codegen.GenerateSeeded(kinds[name].language, controller, code, s.faults)
	if err != nil {
		return nil, err
	}
	if len(s.faults) == 0 {
		s.report.Verdict, s.report.Cached = artefact.Pass, true
		s.report.Summary = "no fault was seeded: the supervisor has no edge in which one could be seen"
		return s.report, nil
	}
	built, err := Build(ctx, name, seeded.Files, options)
	if err != nil {
		return nil, err
	}
	return s.check(ctx, built, tests)
}

// faultOracle knows from a table which tests reveal a fault.
type faultOracle interface {
	// visits returns the ids of what a test passes through, and needs the one without which it cannot reveal the fault.
	visits(test artefact.Test) map[string]bool
	needs(fault codegen.Fault) string
	reveals(test artefact.Test, fault codegen.Fault) bool
}

type seeding struct {
	table    faultOracle
	selector string
	// edges is the number of edges in which faults were sought, or 0 if that is all.
	edges  int
	faults []codegen.Fault
	report *FaultReport
}

func newSeeding(ctx context.Context, name string, controller *artefact.Controller, options codegen.Options) (*seeding, error) {
	language, err := Language(name)
	if err != nil {
		return nil, err
	}
	plain, err := codegen.Generate(language, controller, options)
	if err != nil {
		return nil, err
	}
	perKind := faultsPerKind
	if name == "netlist" {
		perKind = netlistFaultsPerKind
	}
	s := &seeding{selector: codegen.FaultSelector(controller)}
	var possible []codegen.Fault
	if controller.Total {
		table := newTotalTable(controller, options.StateOutput)
		if possible, err = table.observableFaults(ctx, edgesPerFault*perKind); err != nil {
			return nil, fmt.Errorf("cannot choose the faults to seed: %w", err)
		}
		s.table = table
		if len(controller.Rules) > edgesPerFault*perKind {
			s.edges = edgesPerFault * perKind
		}
	} else {
		table := newTable(controller, options.StateOutput)
		s.table, possible = table, table.observableFaults()
	}
	s.faults = sample(possible, perKind)
	s.report = &FaultReport{Target: name, Possible: len(possible), Faults: []SeededFault{}}
	uses := map[string]int{}
	for _, fault := range s.faults {
		file, line := plain.Locate(fault)
		id := fault.Edge + "/" + string(fault.Kind)
		if uses[id]++; uses[id] > 1 {
			id += "/" + strconv.Itoa(uses[id])
		}
		s.report.Faults = append(s.report.Faults, SeededFault{
			ID: id, Kind: fault.Kind, Edge: fault.Edge,
			Description: describe(fault, controller), File: file, Line: line,
		})
	}
	return s, nil
}

// sample keeps at most perKind faults of each kind, evenly spread.
func sample(faults []codegen.Fault, perKind int) []codegen.Fault {
	total, seen := map[codegen.FaultKind]int{}, map[codegen.FaultKind]int{}
	for _, fault := range faults {
		total[fault.Kind]++
	}
	var kept []codegen.Fault
	for _, fault := range faults {
		if seen[fault.Kind]*perKind%total[fault.Kind] < perKind {
			kept = append(kept, fault)
		}
		seen[fault.Kind]++
	}
	return kept
}

func describe(fault codegen.Fault, controller *artefact.Controller) string {
	switch {
	case fault.Description != "":
		return fault.Description
	case fault.Kind == codegen.WrongOutput:
		return fmt.Sprintf("%s commands %s", fault.Edge, fault.Output.Show(controller.Outputs))
	case fault.Kind == codegen.WrongTarget:
		return fmt.Sprintf("%s moves to %s", fault.Edge, fault.To)
	}
	return fault.Edge + " is never taken"
}

// check first gives each fault the one test that should catch it. Those that
// remain get every test that takes their edge.
func (s *seeding) check(ctx context.Context, built *Built, tests artefact.Tests) (*FaultReport, error) {
	report := s.report
	report.Cached = built.Cached
	for _, thorough := range []bool{false, true} {
		if report.Caught == len(s.faults) {
			break
		}
		trouble, err := s.run(ctx, built, s.trials(ctx, tests, thorough))
		if err != nil {
			return nil, err
		}
		if trouble != "" {
			report.Verdict, report.Summary = artefact.Inconclusive, "the seeded faults could not be judged: "+trouble
			return report, nil
		}
	}
	report.Verdict = artefact.Pass
	report.Summary = fmt.Sprintf("the tests caught %d of %d seeded faults", report.Caught, len(s.faults))
	if len(s.faults) < report.Possible {
		report.Summary += fmt.Sprintf(", an even sample of %d", report.Possible)
	}
	if s.edges > 0 {
		report.Summary += fmt.Sprintf(" in an even sample of %d edges", s.edges)
	}
	if missed := slices.IndexFunc(report.Faults, func(f SeededFault) bool { return f.CaughtBy == "" }); missed >= 0 {
		fault := report.Faults[missed]
		report.Verdict = artefact.Fail
		report.Summary += fmt.Sprintf("; none noticed that %s (%s:%d)", fault.Description, fault.File, fault.Line)
	}
	return report, nil
}

// trials yields each chosen test twice: without faults, then with one.
func (s *seeding) trials(ctx context.Context, tests artefact.Tests, thorough bool) artefact.Tests {
	var open []int
	for i, fault := range s.report.Faults {
		if fault.CaughtBy == "" {
			open = append(open, i)
		}
	}
	return func(yield func(artefact.Test, error) bool) {
		waiting := slices.Clone(open)
		for test, err := range tests {
			if err = cmp.Or(err, ctx.Err()); err != nil {
				yield(artefact.Test{}, err)
				return
			}
			visited := s.table.visits(test)
			var chosen []int
			for _, i := range waiting {
				if visited[s.table.needs(s.faults[i])] && (thorough || s.table.reveals(test, s.faults[i])) {
					chosen = append(chosen, i)
				}
			}
			for _, i := range chosen {
				if !yield(s.withFault(test, 0), nil) || !yield(s.withFault(test, i+1), nil) {
					return
				}
			}
			if !thorough {
				waiting = slices.DeleteFunc(waiting, func(i int) bool { return slices.Contains(chosen, i) })
			}
			if len(waiting) == 0 {
				return
			}
		}
	}
}

// withFault switches on the fault of this number, and puts that in the test's id.
func (s *seeding) withFault(test artefact.Test, number int) artefact.Test {
	test.ID, test.Inputs = fmt.Sprintf("%d:%s", number, test.ID), slices.Clone(test.Inputs)
	for i, input := range test.Inputs {
		values := artefact.Valuation{s.selector: int64(number)}
		maps.Copy(values, input.Values)
		test.Inputs[i] = artefact.Valued(values)
	}
	return test
}

// run notes the faults that the trials catch, or says why they prove nothing.
func (s *seeding) run(ctx context.Context, built *Built, trials artefact.Tests) (trouble string, err error) {
	controlPassed := false
	judge := func(result harness.TestResult) {
		prefix, test, _ := strings.Cut(result.ID, ":")
		number, _ := strconv.Atoi(prefix)
		switch {
		case number == 0:
			controlPassed = result.Status == harness.Passed
			if result.Status == harness.Failed && trouble == "" {
				trouble = fmt.Sprintf("test %s fails even without a fault", test)
			}
		case controlPassed && result.Status == harness.Failed && result.Failure.Outcome == harness.WrongAnswer:
			if fault := &s.report.Faults[number-1]; fault.CaughtBy == "" {
				fault.CaughtBy = cmp.Or(test, "(unnamed)")
				s.report.Caught++
			}
		}
	}
	result, err := harness.Run(ctx, harness.Config{
		Command:  process.Command{Args: built.Command, Dir: built.Dir},
		Activity: "trying seeded faults on " + built.Target, OnTest: judge,
	}, trials)
	switch result.Outcome {
	case harness.Agreed, harness.WrongAnswer, harness.EmptySuite:
		return trouble, err
	}
	return result.Message, err
}
