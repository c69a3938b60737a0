package runfiles

import (
	"context"
	"slices"

	"surety/backend/artefact"
	"surety/backend/browse"
	"surety/backend/plan"
)

// Coverage lays a run's suite over its reference.
type Coverage struct {
	// Tests counts the suite, and Failed the tests that failed on any target.
	Tests, Failed int
	// States and Edges follow the reference's states and transitions.
	States, Edges []Tally
}

// Tally counts the tests that pass through a state or an edge, and those that
// fail there. A failure counts for a state only if it is on no edge.
type Tally struct {
	Tests, Failed int
	// Named and Failures hold the first of them.
	Named    []string
	Failures []Failure
	// Verdict is that of an edge. It fails if a test failed on it, and passes only
	// if all its tests passed on every target. Without a test it is empty.
	Verdict artefact.Verdict

	// lastSeen and lastFailed keep a test from counting twice.
	lastSeen, lastFailed int
}

// Failure is a test that failed on a target.
type Failure struct {
	Test, Target string
	// Step counts from 1; 0 is the reset.
	Step int
}

// Failures says, by test, where it failed on each target.
func (r *Run) Failures() (map[string][]Failure, error) {
	failures := map[string][]Failure{}
	for _, name := range r.Targets() {
		if r.Result.Targets[name].Failed == 0 || r.Result.OnScansOnly(name) {
			continue
		}
		verdicts, err := r.Verdicts(name)
		if err != nil {
			return nil, err
		}
		for _, failed := range verdicts.FailedTests {
			failures[failed.ID] = append(failures[failed.ID], Failure{failed.ID, name, failed.Step})
		}
	}
	return failures, nil
}

func (r *Run) ranEverywhere() (ran int) {
	for i, name := range slices.DeleteFunc(r.Targets(), r.Result.OnScansOnly) {
		if target := r.Result.Targets[name]; i == 0 || target.Passed+target.Failed < ran {
			ran = target.Passed + target.Failed
		}
	}
	return ran
}

// Coverage walks every test through the reference. Each tally names at most so many tests.
func (r *Run) Coverage(ctx context.Context, named int) (*Coverage, error) {
	machine, err := r.Machine(ctx)
	if machine == nil || err != nil {
		return &Coverage{}, err
	}
	failures, err := r.Failures()
	if err != nil {
		return nil, err
	}
	tests := r.Suite(ctx)
	if r.Result.Suite == nil {
		tests = func(func(artefact.Test, error) bool) {}
	}
	return Cover(machine, tests, Outcomes{Failures: failures, Ran: r.ranEverywhere()}, named)
}

// Outcomes is what the targets made of a suite.
type Outcomes struct {
	Failures map[string][]Failure
	// Ran counts the tests, from the first, that ran on every target.
	Ran int
}

// Cover is Coverage for any machine and tests.
func Cover(machine *plan.Machine, tests artefact.Tests, outcomes Outcomes, named int) (*Coverage, error) {
	reference, follower := machine.AsGraph(), browse.NewFollower(machine)
	c := &Coverage{Failed: len(outcomes.Failures), States: make([]Tally, len(reference.States)), Edges: make([]Tally, len(reference.Transitions))}
	for test, err := range tests {
		if err != nil {
			return nil, err
		}
		c.Tests++
		visit := visit{number: c.Tests, test: test.ID, named: named, failures: outcomes.Failures[test.ID], ranEverywhere: c.Tests <= outcomes.Ran}
		visit.at(&c.States[machine.Initial()], 0, true)
		follower.Reset()
		for i, input := range test.Inputs {
			move := follower.Answer(input)
			for _, edge := range move.Transitions {
				visit.at(&c.Edges[edge], i+1, true)
			}
			visit.at(&c.States[move.To], i+1, len(move.Transitions) == 0)
		}
	}
	return c, nil
}

// visit is one test on its way through the reference.
type visit struct {
	number, named int
	test          string
	failures      []Failure
	ranEverywhere bool
}

// at counts the test for a place that it reaches in a step. Blamed says that a
// failure in that step is the place's.
func (v *visit) at(place *Tally, step int, blamed bool) {
	if place.lastSeen != v.number {
		if place.lastSeen, place.Tests = v.number, place.Tests+1; place.Tests <= v.named {
			place.Named = append(place.Named, v.test)
		}
	}
	verdict := artefact.Pass
	if !v.ranEverywhere || v.failures != nil {
		verdict = artefact.Inconclusive
	}
	if i := slices.IndexFunc(v.failures, func(f Failure) bool { return f.Step == step }); i >= 0 && blamed {
		if verdict = artefact.Fail; place.lastFailed != v.number {
			if place.lastFailed, place.Failed = v.number, place.Failed+1; place.Failed <= v.named {
				place.Failures = append(place.Failures, v.failures[i])
			}
		}
	}
	if place.Verdict != "" {
		verdict = artefact.Worst(place.Verdict, verdict)
	}
	place.Verdict = verdict
}
