package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"

	"surety/backend/artefact"
	"surety/backend/harness"
	"surety/backend/process"
	"surety/backend/scenario"
	"surety/backend/target"
	"surety/backend/trace"
	"surety/backend/words"
)

// InLoopResult is how the compiled code did in the runs of the Simulation.
type InLoopResult struct {
	Target  string           `json:"target"`
	Verdict artefact.Verdict `json:"verdict"`
	// Agreed counts the runs in which every answer was the reference's.
	Agreed  int    `json:"agreed"`
	Message string `json:"message"`
	// Counterexample is the shortest start of a run that went wrong.
	Counterexample *harness.Failure `json:"counterexample,omitempty"`
}

// ScenarioTrace names the trace of the scenario with that id.
func ScenarioTrace(id string) string { return path.Join(ScenariosFolder, id+".csv") }

func (r *run) makeScenarios(ctx context.Context) (outcome, error) {
	if r.loop == nil {
		return skipped(startsFromMachine), nil
	}
	set, err := scenario.Make(ctx, r.loop, r.supervisor, r.result.Constraints)
	if err != nil {
		return outcome{}, err
	}
	r.scenarios, r.result.Scenarios = set.Scenarios, &set.Summary
	if err := r.writeScenarios(set); err != nil {
		return outcome{}, err
	}
	if set.Taken < set.Edges {
		r.concern("edges-without-scenario", "No scenario takes %d of the %s of the closed loop: the model reaches them only if the world moves within a scan, or from another initial state.",
			set.Edges-set.Taken, words.Count(set.Edges, "edge"))
	}
	if r.result.Simulation, err = scenario.Simulate(ctx, r.loop, r.controller, r.Project.Search.Seed); err != nil {
		return outcome{}, err
	}
	var reasons []string
	for _, f := range r.result.Simulation.Frequencies {
		if !f.Agrees {
			reasons = append(reasons, fmt.Sprintf("%s occurred in %d of %d simulated runs, which chance cannot explain if its probability is %.6g.", f.Event, f.Observed, scenario.Runs, f.Computed))
		}
	}
	if reasons != nil {
		return judged(artefact.Fail, "The simulated world disagrees with the computed probabilities.", reasons...), nil
	}
	return passed("%s of the world, taking %d of the closed loop's %s.", words.Count(set.Count, "scenario"), set.Taken, words.Count(set.Edges, "edge")), nil
}

func (r *run) writeScenarios(set *scenario.Set) error {
	err := errors.Join(r.out.writeJSON(ScenariosFile, set), r.out.writeText(ChecklistFile, string(scenario.Checklist(set.Scenarios))))
	for _, s := range set.Scenarios {
		err = errors.Join(err, r.out.write(ScenarioTrace(s.ID), func(w io.Writer) error { return r.writeTrace(w, s) }))
	}
	return err
}

// writeTrace records the reference's outputs too, so that replay compares them.
func (r *run) writeTrace(w io.Writer, s scenario.Scenario) error {
	const recorded = "out_"
	columns := slices.Clone(r.controller.Inputs)
	for _, output := range r.machine.Reference.Outputs {
		if output.Name != r.machine.Reference.StateOutput {
			columns = append(columns, artefact.Variable{Name: recorded + output.Name})
		}
	}
	rows := trace.NewWriter(w, columns)
	for i, output := range r.machine.Expect(s.Calls).Outputs {
		row := artefact.Valuation{}
		for name, value := range output.Values {
			row[recorded+name] = value
		}
		for name, value := range s.Calls[i] {
			row[name] = value
		}
		if err := rows.Write(row); err != nil {
			return err
		}
	}
	return rows.Flush()
}

func (r *run) scenarioCalls() (runs [][]artefact.Valuation) {
	for _, s := range r.scenarios {
		runs = append(runs, s.Calls)
	}
	return runs
}

// runInLoop feeds the code what the simulated world showed. As long as the code
// answers as the reference does, that is what the world would show the code, and its
// first other answer fails the stage. So no target has to answer line by line.
func (r *run) runInLoop(ctx context.Context) (outcome, error) {
	simulation := r.result.Simulation
	if simulation == nil {
		return skipped(startsFromMachine), nil
	}
	if simulation.Requests == 0 {
		return skipped("No simulated run calls the supervisor."), nil
	}
	name := target.Names[slices.IndexFunc(target.Names, func(name string) bool { return slices.Contains(r.Options.Targets, name) })]
	built, err := target.Build(ctx, name, r.code, target.Options{})
	if err != nil {
		r.result.InLoop = &InLoopResult{Target: name, Verdict: artefact.Inconclusive, Message: words.Sentence(err.Error())}
		return judged(artefact.Inconclusive, "The code could not be run on "+name+"."), nil
	}
	command := process.Command{Args: built.Command, Dir: built.Dir}
	runs := func(yield func(artefact.Test, error) bool) {
		for i, calls := range simulation.Calls {
			test := r.machine.Expect(calls)
			if test.ID = "run" + strconv.Itoa(i+1); !yield(test, nil) {
				return
			}
		}
	}
	ran, err := harness.Run(ctx, harness.Config{Command: command, Time: testTimeLimit, Activity: "Simulating with " + name, Total: int64(simulation.Runs)}, runs)
	if err != nil {
		return outcome{}, err
	}
	r.result.InLoop = &InLoopResult{Target: name, Verdict: ran.Verdict, Agreed: ran.Total().Passed, Message: ran.Message, Counterexample: ran.Shortest}
	return judged(ran.Verdict, r.result.InLoopTally()), nil
}

// InLoopTally is the summary of the stage.
func (r *Result) InLoopTally() string {
	return fmt.Sprintf("On %s, the code answers as the reference in %d of %d simulated runs of the world.", r.InLoop.Target, r.InLoop.Agreed, scenario.Runs)
}

// claimSystem says what the scenarios, the simulation and the changed worlds show.
func (r *Result) claimSystem() {
	if r.isFirstEdition() || r.Policy == nil {
		return
	}
	if r.InLoop != nil && r.InLoop.Verdict == artefact.Pass && r.Simulation != nil && len(r.Simulation.Frequencies) > 0 {
		r.Shown = append(r.Shown, fmt.Sprintf("In %d simulated runs of the world with the code on %s, events occur as often as was computed, within chance.", r.Simulation.Runs, r.InLoop.Target))
	} else {
		r.NotShown = append(r.NotShown, "That events occur as often as was computed when the code runs against the simulated world.")
	}
	if r.WhatIf == nil && len(r.Constraints) > 0 {
		r.NotShown = append(r.NotShown, "What becomes of the constraints if a sensor sticks or a probability is off.")
	}
}
