package mutation

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"surety/backend/artefact"
	"surety/backend/harness"
	"surety/backend/process"
)

// bench runs the compiled mutants through the real harness.
type bench struct {
	command process.Command
	tests   artefact.Tests
}

// kill expects the mutant with that index to fail a test after so many steps.
type kill struct{ mutant, test, steps int }

// run gives each test the next mutant of the schedule, and the last one to all
// that are left.
func (b bench) run(ctx context.Context, schedule []int, tests artefact.Tests, onTest func(harness.TestResult)) (harness.Result, error) {
	file, err := os.CreateTemp("", "surety-mutants-")
	if err != nil {
		return harness.Result{}, err
	}
	defer os.Remove(file.Name())
	var text []byte
	for _, number := range schedule {
		text = fmt.Appendln(text, number)
	}
	_, err = file.Write(text)
	if err := errors.Join(err, file.Close()); err != nil {
		return harness.Result{}, err
	}
	command := b.command
	command.Env = append(slices.Clip(command.Env), scheduleVariable+"="+file.Name())
	return harness.Run(ctx, harness.Config{Command: command, OnTest: onTest, Activity: "Running mutants"}, tests)
}

// checkOriginal guards against a program that fails whatever mutant it holds.
func (b bench) checkOriginal(ctx context.Context) error {
	result, err := b.run(ctx, []int{0}, b.tests, nil)
	if err == nil && result.Verdict != artefact.Pass {
		return fmt.Errorf("the program that holds the mutants does not pass even without any: %s", result.Message)
	}
	return err
}

// confirm runs the expected kills in one process, and marks those that happen.
func (b bench) confirm(ctx context.Context, expected []kill, mutants []Mutant) error {
	needed := map[int]artefact.Test{}
	for _, k := range expected {
		needed[k.test] = artefact.Test{}
	}
	index := 0
	for test, err := range b.tests {
		if err != nil {
			return err
		}
		if _, isNeeded := needed[index]; isNeeded {
			needed[index] = test
		}
		index++
	}
	schedule, batch := make([]int, len(expected)), make([]artefact.Test, len(expected))
	for i, k := range expected {
		test := needed[k.test]
		schedule[i], batch[i] = k.mutant+1, artefact.Test{ID: mutants[k.mutant].ID, Inputs: test.Inputs[:k.steps], Outputs: test.Outputs[:k.steps]}
	}
	_, err := b.run(ctx, schedule, artefact.TestsOf(batch), func(result harness.TestResult) {
		k := expected[result.Index]
		if result.Status == harness.Failed && result.Failure.Outcome == harness.WrongAnswer && result.Failure.Step == k.steps {
			mutants[k.mutant].killedBy(needed[k.test].ID, needed[k.test].Kind)
		}
	})
	return errors.Join(err, ctx.Err())
}

// runAll runs the whole suite on one mutant, up to its first failure.
func (b bench) runAll(ctx context.Context, index int, mutant *Mutant) error {
	running, stop := context.WithCancel(ctx)
	defer stop()
	result, err := b.run(running, []int{index + 1}, b.tests, func(test harness.TestResult) {
		if test.Status == harness.Failed && mutant.Outcome != Killed {
			mutant.killedBy(test.ID, test.Kind)
			stop()
		}
	})
	switch {
	case err != nil || mutant.Outcome == Killed:
		return err
	case result.Verdict != artefact.Pass:
		return errors.Join(ctx.Err(), fmt.Errorf("mutant %s is undecided: %s", mutant.ID, result.Message))
	}
	mutant.Outcome = Survived
	return nil
}

func (m *Mutant) killedBy(test, kind string) {
	m.Outcome, m.KilledBy, m.Boundary = Killed, test, kind == artefact.BoundaryKind
}
