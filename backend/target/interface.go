package target

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/harness"
	"surety/backend/process"
)

const (
	// statesWithAllRanges is how many states get every input outside its range. The others get one each.
	statesWithAllRanges = 8
	// testsSearched bounds the search for ways to the states, in a suite that observes them anyway.
	testsSearched = 2000
)

// CheckInterface checks two promises of a total table's code that its suite may
// leave out: that the risk state is shown rightly, and the answer to values outside
// their ranges. It takes the result of the suite, and returns it with what it found.
func CheckInterface(ctx context.Context, built *Built, controller *artefact.Controller, code codegen.Options,
	suite artefact.Tests, ran harness.Result) (harness.Result, error) {
	if !controller.Total || ran.Verdict != artefact.Pass {
		return ran, nil
	}
	checks := &interfaceChecks{
		table: newTotalTable(controller, codegen.StateName(code)), language: kinds[built.Target].language,
		everyEdge: code.StateOutput == "", covered: map[string]bool{},
	}
	config := harness.Config{
		Command: process.Command{Args: built.Command, Dir: built.Dir}, Reset: codegen.WatchRequest,
		Activity: "checking the interface of " + built.Target,
	}
	checked, err := harness.Run(ctx, config, checks.tests(ctx, suite))
	if err != nil || checked.Verdict == artefact.Pass {
		return ran, err
	}
	ran.Verdict, ran.Outcome = checked.Verdict, checked.Outcome
	ran.Message = "the tests pass, but not the checks of the risk state and of values outside their ranges: " + checked.Message
	if checked.Verdict == artefact.Fail {
		ran.Outcome = harness.BrokenInterface
	}
	if failure := checked.Shortest; failure != nil {
		ran.Message += fmt.Sprintf("; the shortest has the inputs %v", failure.Inputs)
	}
	return ran, nil
}

type interfaceChecks struct {
	table     *totalTable
	language  codegen.Language
	everyEdge bool
	// covered holds the ids of the rules and states that earlier checks have visited.
	covered map[string]bool
	states  int
}

func (c *interfaceChecks) tests(ctx context.Context, suite artefact.Tests) artefact.Tests {
	return func(yield func(artefact.Test, error) bool) {
		send := func(id string, sequences ...[]artefact.Valuation) bool {
			for _, requests := range sequences {
				if !yield(c.table.Start(c.table.stateOutput).Test(id, requests), nil) {
					return false
				}
			}
			return true
		}
		start := []artefact.Valuation{c.startInputs()}
		if !send("start", append(c.rangeChecks(nil, c.table.States[0].ID), start)...) {
			return
		}
		searched := 0
		for test, err := range suite {
			if err = cmp.Or(err, ctx.Err()); err != nil {
				yield(artefact.Test{}, err)
				return
			}
			if searched++; !c.everyEdge && searched > testsSearched || !send(test.ID+"+", c.checksAlong(test)...) {
				return
			}
		}
	}
}

func (c *interfaceChecks) startInputs() artefact.Valuation {
	inputs := artefact.Valuation{}
	for _, v := range c.table.Inputs {
		inputs[v.Name] = min(max(c.table.Controller.Start[v.Name], v.Min), v.Max)
	}
	return inputs
}

// checksAlong gives the test itself if it takes a new rule, and range checks in each new state that it reaches.
func (c *interfaceChecks) checksAlong(test artefact.Test) (sequences [][]artefact.Valuation) {
	var requests []artefact.Valuation
	run, isNew := c.table.Start(""), false
	run.OnStep = func(state int, rule *artefact.Rule) {
		id := fmt.Sprint("idle ", state)
		if rule != nil {
			id = rule.ID
		}
		isNew, c.covered[id] = isNew || !c.covered[id], true
	}
	for _, input := range test.Inputs {
		if _, probes := input.Values[artefact.ProbeName]; probes {
			return nil
		}
		run.Answer(input.Values)
		requests = append(requests, input.Values)
		sequences = append(sequences, c.rangeChecks(requests, c.table.States[run.State].ID)...)
	}
	if isNew && c.everyEdge {
		sequences = append(sequences, requests)
	}
	return sequences
}

// rangeChecks follow the way to a state, the first time that it is reached, with
// a value outside its range, and then with an ordinary input.
func (c *interfaceChecks) rangeChecks(way []artefact.Valuation, state string) (sequences [][]artefact.Valuation) {
	if c.covered[state] {
		return nil
	}
	c.covered[state] = true
	c.states++
	start := c.startInputs()
	for _, v := range c.table.Inputs {
		for _, value := range outside(c.language, v) {
			wrong := maps.Clone(start)
			wrong[v.Name] = value
			sequences = append(sequences, append(slices.Clone(way), wrong, start))
		}
	}
	if c.states > statesWithAllRanges && len(sequences) > 0 {
		return sequences[c.states%len(sequences):][:1]
	}
	return sequences
}

// outside lists the nearest and the farthest values outside the range that the language's type holds.
func outside(language codegen.Language, v artefact.Variable) []int64 {
	low, high := codegen.Holds(language, v)
	values := slices.Compact([]int64{low, v.Min - 1, v.Max + 1, high})
	return slices.DeleteFunc(values, func(value int64) bool { return value < low || value > high || v.Min <= value && value <= v.Max })
}
