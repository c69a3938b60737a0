// Package mutation puts small faults into a C++ supervisor, one at a time, to
// show that the suite and its harness would notice them.
//
// All mutants are compiled into one program. Analysis of the source tells which
// test should kill each; it counts as killed only when that test has failed in
// the real harness, and as equivalent only when analysis proves it so.
package mutation

import (
	"context"
	"errors"
	"fmt"

	"surety/backend/artefact"
	"surety/backend/cppsource"
	"surety/backend/hypothesis"
	"surety/backend/process"
	"surety/backend/progress"
	"surety/backend/sfsm"
	"surety/backend/words"
)

// MaxMutants bounds one run, at about a minute of compiling. A larger program
// gets an even sample of its mutants, and the report says so.
const MaxMutants = 20_000

// Job is a supervisor that passes its suite.
type Job struct {
	Program   *cppsource.Program
	Reference *sfsm.Machine
	Tests     artefact.Tests
	// MaxStates is the bound that the suite is complete for.
	MaxStates int
	// Build compiles a text in place of the supervisor's source file, with the
	// header and the harness that the tests used.
	Build func(ctx context.Context, source string) (process.Command, error)
}

// Outcome is how a mutant ended.
type Outcome string

// The outcomes.
const (
	Killed     Outcome = "killed"
	Equivalent Outcome = "equivalent"
	Survived   Outcome = "survived"
)

// Position is a place in the source; lines and columns count from 1.
type Position struct {
	Line   int `json:"line"`
	Column int `json:"column"`
}

// Mutant is one fault and what became of it.
type Mutant struct {
	// ID depends on the fault and the branch that holds it, not on its line.
	ID       string   `json:"id"`
	Operator Operator `json:"operator"`
	// Replacement stands in place of the text from Start up to End.
	Start       Position `json:"start"`
	End         Position `json:"end"`
	Original    string   `json:"original"`
	Replacement string   `json:"replacement"`
	// Edge is the reference's edge whose code holds the fault, if the caller knows it.
	Edge    string  `json:"edge,omitempty"`
	Outcome Outcome `json:"outcome"`
	// KilledBy is the first test that fails. Boundary says that this is a
	// boundary test, so that the complete suite alone misses the fault.
	KilledBy string `json:"killed_by,omitempty"`
	Boundary bool   `json:"boundary,omitempty"`
	// Witness holds requests of the line protocol that tell a survivor from the original.
	Witness []string `json:"witness,omitempty"`
	// InsideHypotheses says of a survivor that a complete suite must kill it.
	InsideHypotheses bool `json:"inside_hypotheses,omitempty"`

	change cppsource.Change
}

// Report is the result of a run.
type Report struct {
	Verdict          artefact.Verdict `json:"verdict"`
	Summary          string           `json:"summary"`
	Killed           int              `json:"killed"`
	KilledByBoundary int              `json:"killed_by_boundary"`
	Equivalent       int              `json:"equivalent"`
	Survived         int              `json:"survived"`
	// Untestable counts the changes that are left out because no test could show them.
	Untestable int `json:"untestable,omitempty"`
	// Possible exceeds the number of Mutants if they are a sample.
	Possible int      `json:"possible"`
	Mutants  []Mutant `json:"mutants"`
}

// Run makes the mutants and decides each. An error leaves them undecided.
func Run(ctx context.Context, job Job) (*Report, error) {
	mutants, possible, err := generate(job.Program)
	if err != nil {
		return nil, err
	}
	progress.Report(ctx, fmt.Sprintf("Compiling %d mutants", len(mutants)), 0, 0)
	command, err := job.Build(ctx, instrument(job.Program, mutants))
	if err != nil {
		return nil, fmt.Errorf("the mutants cannot be compiled: %w", err)
	}
	bench := bench{command: command, tests: job.Tests}
	if err := bench.checkOriginal(ctx); err != nil {
		return nil, err
	}
	if err := job.Reference.WithSets(ctx, func(sets *sfsm.Sets) error { return decide(ctx, job, sets, bench, mutants) }); err != nil {
		return nil, err
	}
	return Summarise(mutants, possible), nil
}

func decide(ctx context.Context, job Job, sets *sfsm.Sets, bench bench, mutants []Mutant) error {
	original := cppsource.NewSemantics(job.Program, sets)
	judge := judge{original: original, seesState: job.Reference.Reference.StateOutput != ""}
	suite, err := judge.index(job.Tests)
	if err != nil {
		return err
	}
	var expected []kill
	for i := range mutants {
		if i%256 == 0 {
			progress.Report(ctx, "Finding the test that kills each mutant", int64(i), int64(len(mutants)))
		}
		mutated := original.With(mutants[i].change)
		if test, steps := suite.firstFailing(mutated); steps > 0 {
			expected = append(expected, kill{mutant: i, test: test, steps: steps})
		}
		if err := errors.Join(ctx.Err(), original.Err, mutated.Err); err != nil {
			return err
		}
	}
	if err := bench.confirm(ctx, expected, mutants); err != nil {
		return err
	}
	for i := range mutants {
		mutant := &mutants[i]
		if mutant.Outcome == Killed {
			continue
		}
		progress.Report(ctx, "Deciding the other mutants", int64(i), int64(len(mutants)))
		mutated := original.With(mutant.change)
		witness := judge.tellApart(mutated)
		if err := errors.Join(original.Err, mutated.Err); err != nil {
			return err
		}
		if witness == nil {
			mutant.Outcome = Equivalent
		} else if err := bench.runAll(ctx, i, mutant); err != nil {
			return err
		} else if mutant.Outcome == Survived {
			mutant.Witness, mutant.InsideHypotheses = witness, len(hypothesis.Examine(mutated, job.MaxStates).Violations) == 0
		}
	}
	return nil
}

// Summarise makes the report on mutants that are decided.
func Summarise(mutants []Mutant, possible int) *Report {
	report := &Report{Verdict: artefact.Pass, Possible: possible, Mutants: mutants}
	var survivor *Mutant
	for i, mutant := range mutants {
		switch mutant.Outcome {
		case Killed:
			if report.Killed++; mutant.Boundary {
				report.KilledByBoundary++
			}
		case Equivalent:
			report.Equivalent++
		default:
			if report.Survived++; survivor == nil {
				survivor = &mutants[i]
			}
		}
	}
	report.Summary = fmt.Sprintf("Of %s, the complete suite kills %d and the boundary tests %d more; %d are proved equivalent and %d survive.",
		words.Count(len(mutants), "mutant"), report.Killed-report.KilledByBoundary, report.KilledByBoundary, report.Equivalent, report.Survived)
	if possible > len(mutants) {
		report.Summary += fmt.Sprintf(" They are an even sample of %d.", possible)
	}
	if survivor != nil {
		report.Verdict = artefact.Fail
		report.Summary += "\n" + survivor.explainSurvival()
	}
	return report
}

func (m *Mutant) explainSurvival() string {
	where := "It lies outside the hypotheses, and no boundary test meets it."
	if m.InsideHypotheses {
		where = "It lies inside the hypotheses, so the suite or its harness is at fault."
	}
	text := fmt.Sprintf("%s survives, with %q in place of %q at %s:%d. %s These requests tell it apart:",
		m.ID, m.Replacement, m.Original, cppsource.SourceName, m.Start.Line, where)
	for _, request := range m.Witness {
		text += "\n  " + request
	}
	return text
}
