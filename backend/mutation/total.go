package mutation

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/internal/cpp"
	"surety/backend/process"
	"surety/backend/progress"
	"surety/backend/words"
)

// NextMutant declares the function that switches to the next mutant. The harness
// of a TotalJob must call it before each reset that a request asks for.
const NextMutant = "void surety_next_mutant();"

// TotalJob is a supervisor that answers every input and passes its suite.
type TotalJob struct {
	Code  *cpp.Supervisor
	Tests artefact.Tests
	// Build is as in a Job. The harness must judge a step by its answer alone.
	Build func(ctx context.Context, source string) (process.Command, error)
}

// RunTotal makes the mutants and decides each. An error leaves them undecided.
func RunTotal(ctx context.Context, job TotalJob) (*Report, error) {
	mutants, possible, err := generateTotal(ctx, job.Code)
	if err != nil {
		return nil, err
	}
	tried := len(mutants)
	mutants, err = predict(ctx, job, mutants)
	if err != nil {
		return nil, err
	}
	progress.Report(ctx, fmt.Sprintf("Compiling %d mutants", len(mutants)), 0, 0)
	command, err := job.Build(ctx, weave(job.Code, mutants))
	if err != nil {
		return nil, fmt.Errorf("the mutants cannot be compiled: %w", err)
	}
	decided, err := bench{command: command, tests: job.Tests}.settle(ctx, mutants)
	if err != nil {
		return nil, err
	}
	return summariseTotal(decided, possible, tried), nil
}

// candidate is a mutant with what analysis expects of it.
type candidate struct {
	Mutant
	edit cpp.Change
	// afterTests says that the mutant lies in reset, and so fails only after another test.
	afterTests bool
	// It should fail the test with that index after so many steps, unless those are 0.
	test, steps int
}

// settle runs every mutant that is not equivalent in the real harness.
func (b bench) settle(ctx context.Context, candidates []candidate) ([]Mutant, error) {
	if err := b.checkOriginal(ctx); err != nil {
		return nil, err
	}
	mutants := make([]Mutant, len(candidates))
	var expected []kill
	for i, c := range candidates {
		if mutants[i] = c.Mutant; c.steps > 0 {
			expected = append(expected, kill{mutant: i, test: c.test, steps: c.steps})
		}
	}
	if err := b.confirm(ctx, expected, mutants); err != nil {
		return nil, err
	}
	survivors := 0
	for i := range mutants {
		mutant := &mutants[i]
		if mutant.Outcome != "" {
			continue
		}
		// The run has failed by now, and each further survivor would cost the whole suite.
		if survivors >= maxConfirmedSurvivors && !candidates[i].afterTests {
			mutant.Outcome = Survived
			continue
		}
		progress.Report(ctx, "Running the whole suite on a mutant", int64(i), int64(len(mutants)))
		if err := b.runAll(ctx, i, mutant); err != nil {
			return nil, err
		}
		if mutant.Outcome == Killed {
			mutant.Witness, mutant.InsideHypotheses = nil, false
		} else {
			survivors++
		}
	}
	return mutants, nil
}

const maxConfirmedSurvivors = 20

// Resummarised gives the report of RunTotal that its own mutants and counts make.
func (r *Report) Resummarised() *Report {
	return summariseTotal(r.Mutants, r.Possible, len(r.Mutants)+r.Untestable)
}

func summariseTotal(mutants []Mutant, possible, tried int) *Report {
	report := Summarise(mutants, len(mutants))
	report.Possible, report.Untestable = possible, tried-len(mutants)
	var notes string
	if report.Untestable > 0 {
		notes = fmt.Sprintf(" Left out: %s that no test can show, as with an illegal state code or a value that tests do not send.", words.Count(report.Untestable, "change"))
	}
	if possible > tried {
		notes += fmt.Sprintf(" All these are an even sample of %d.", possible)
	}
	first, survivor, _ := strings.Cut(report.Summary, "\n")
	report.Summary = strings.TrimSpace(first + notes + "\n" + survivor)
	if !slices.ContainsFunc(mutants, func(m Mutant) bool { return m.Outcome != Equivalent }) {
		report.Verdict = artefact.Inconclusive
		report.Summary = "No mutant behaves otherwise than the code, so mutation shows nothing about the tests."
	}
	return report
}
