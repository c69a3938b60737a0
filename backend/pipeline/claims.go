package pipeline

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/policy"
	"surety/backend/words"
)

// Conclude derives the verdict, its summary and the claims from the rest of the
// result. Only a run in which every stage passed or was skipped passes.
func (r *Result) Conclude() {
	var verdicts []artefact.Verdict
	for _, stage := range r.Stages {
		switch {
		case stage.State == Passed:
			verdicts = append(verdicts, artefact.Pass)
		case stage.State == Failed && !r.Diagnostics.HasErrors():
			verdicts = append(verdicts, artefact.Fail)
		case stage.State != Skipped:
			verdicts = append(verdicts, artefact.Inconclusive)
		}
	}
	r.Verdict = artefact.Worst(verdicts...)
	r.Summary = r.summary()
	r.Shown, r.NotShown = []string{}, []string{}
	r.claimPolicy()
	r.claimRules()
	r.claimTargets()
	r.claimMutation()
	r.claimSystem()
	r.NotShown = append(r.NotShown,
		"That the model is true to the real world: its probabilities and behaviours are assumed.",
		r.timingNotShown(),
		"Integration with the real sensors, actuators and platform.")
	r.assumeHypotheses()
	r.concludeConcerns()
}

func (r *Result) summary() string {
	if r.Verdict == artefact.Pass {
		names := words.List(r.targetNames())
		if r.Policy == nil {
			return fmt.Sprintf("A complete suite finds no difference between the machine and %s.", names)
		}
		if met := r.requirementsMet(); met != "" {
			return fmt.Sprintf("Policy %s %s, and a complete suite finds no difference between it and the code on %s.", r.Policy.ID, met, names)
		}
		return fmt.Sprintf("A complete suite finds no difference between policy %s and the code on %s. The project requires nothing of that policy.", r.Policy.ID, names)
	}
	for _, state := range []State{Failed, Inconclusive} {
		for _, stage := range r.Stages {
			if stage.State == state {
				return stage.Title + ": " + stage.Summary
			}
		}
	}
	return "Not every stage has run."
}

// requirementsMet is empty for a project that requires nothing.
func (r *Result) requirementsMet() string {
	var met []string
	if len(r.Constraints) > 0 || r.isFirstEdition() {
		met = append(met, "meets its constraints")
	}
	if len(r.Rules) > 0 {
		met = append(met, "keeps its rules")
	}
	return words.List(met)
}

func (r *Result) timingNotShown() string {
	if r.Cycle == nil {
		return "Timing: how fast the supervisor answers, and how often it is called."
	}
	return fmt.Sprintf("Timing: that the platform completes one scan every %v ms. Response times count scans, without the delays of sensors and actuators.", r.Cycle.Milliseconds)
}

func (r *Result) isFirstEdition() bool { return r.Surety.Edition == firstEdition }

func (r *Result) targetNames() []string {
	return slices.Sorted(maps.Keys(r.Targets))
}

func (r *Result) holds(audit string) bool { return r.Audit(audit).Verdict == artefact.Pass }

func (r *Result) claim(established bool, shown, notShown string) {
	if established {
		r.Shown = append(r.Shown, shown)
	} else {
		r.NotShown = append(r.NotShown, notShown)
	}
}

func (r *Result) claimPolicy() {
	if stage := r.Stage(StagePolicies); stage != nil && stage.State == Skipped {
		r.NotShown = append(r.NotShown, "That the machine itself is safe: it was given, not synthesised.")
		return
	}
	if r.Policy == nil {
		r.NotShown = append(r.NotShown, "That any policy meets the constraints.")
		return
	}
	if len(r.Constraints) == 0 && len(r.Rules) > 0 {
		r.NotShown = append(r.NotShown, "That the policy is safe in the world model: the project states rules, but no constraint.")
	} else if len(r.Constraints) == 0 {
		r.NotShown = append(r.NotShown, "That the policy is safe in any sense: the project states no constraint.")
	}
	for _, constraint := range r.Constraints {
		what := constraint.Text
		if what == "" {
			what = constraint.Property
		}
		r.claim(r.Policy.Constraints[constraint.ID].Holds,
			fmt.Sprintf("%s holds in the world model under policy %s: %s", constraint.ID, r.Policy.ID, what),
			fmt.Sprintf("That %s holds: %s", constraint.ID, what))
	}
	for _, assumption := range r.Assumptions {
		if assumption.ID == policy.SilentTurns {
			r.NotShown = append(r.NotShown, "That the constraints hold if the supervisor is called in every cycle. "+assumption.Text)
		}
	}
	if r.Search != nil && !r.Search.Proved {
		r.NotShown = append(r.NotShown, "That no better policy exists: the front is the best that the search found.")
	}
	r.claimReference()
}

func (r *Result) claimReference() {
	reference := cmp.Or(r.Reference, &ReferenceSummary{})
	agreement := "and each of its edges occurs there."
	if reference.Total {
		agreement = "and on all other inputs with the model's commands."
	} else if reference.Fault {
		agreement = "and enters the fault state on all other inputs."
	}
	r.claim(r.holds(ReferenceAudit), "The reference is that policy: it agrees with every controller step in the world model, "+agreement, "That the reference is the verified policy.")
	if reference.EdgesBeyond > 0 {
		r.NotShown = append(r.NotShown, fmt.Sprintf("That the constraints hold on inputs that the world model never shows: no probability speaks of the %s beyond it.", reference.beyond()))
	}
}

// claimRules claims nothing for a rule that would hold for any supervisor.
func (r *Result) claimRules() {
	if r.Cycle == nil {
		if stage := r.Stage(StageRules); stage != nil && stage.State != Skipped && r.Reference != nil && r.Reference.Cyclic {
			r.NotShown = append(r.NotShown, "That every scan ends, or that any rule holds.")
		}
		return
	}
	r.claim(r.Cycle.Endless == nil, fmt.Sprintf("Every scan ends within %s, whatever the inputs.", words.Count(r.Cycle.MaxSteps, "step")), "That every scan ends, or that any rule holds.")
	for _, id := range slices.Sorted(maps.Keys(r.Rules)) {
		rule := r.Rules[id]
		what := cmp.Or(rule.Text, "when "+rule.When+", then "+rule.Then)
		switch {
		case rule.Holds && rule.Vacuous:
			r.NotShown = append(r.NotShown, fmt.Sprintf("Anything by %s, which holds only because its condition is never met: %s", id, what))
		case rule.Holds && rule.Trivial:
			r.NotShown = append(r.NotShown, fmt.Sprintf("Anything by %s, which would hold for any supervisor: %s", id, what))
		default:
			r.claim(rule.Holds,
				fmt.Sprintf("%s holds for every sequence of inputs in range, within %s (%v ms): %s", id, words.Count(rule.ResponseScans, "scan"), rule.ResponseMS, what),
				fmt.Sprintf("That %s holds: %s", id, what))
		}
	}
}

func (r *Result) claimTargets() {
	if r.Suite == nil || len(r.Targets) == 0 {
		r.NotShown = append(r.NotShown, "That any code behaves like the reference: no test has run.")
		return
	}
	covered := "with at most " + words.Count(r.Suite.MaxStates, "state") + " that"
	if r.Suite.ByState {
		covered = "that shows its risk state and"
	}
	r.claim(r.Suite.Complete, "The suite is complete: under the assumptions, any implementation "+covered+" differs from the reference fails a test.", "That the suite is complete.")
	r.NotShown = append(r.NotShown, r.Audit(SuiteAudit).NotShown...)
	var passing, others []string
	for _, name := range r.targetNames() {
		if r.Targets[name].Verdict == artefact.Pass && r.holds(LogAuditPrefix+name) {
			passing = append(passing, name)
		} else {
			others = append(others, name)
		}
	}
	passing, onScans := r.splitBySuite(passing)
	if len(passing) > 0 {
		r.Shown = append(r.Shown, fmt.Sprintf("All %s pass on %s, as an independent replay of the raw logs confirms.", words.Count(r.Suite.Tests, "test"), words.List(passing)))
	}
	r.claimScans(onScans)
	if len(others) > 0 {
		r.NotShown = append(r.NotShown, fmt.Sprintf("That the code on %s behaves like the reference.", words.List(others)))
	}
	unanalysed := r.targetNames()
	if r.holds(HypothesisAudit) {
		r.Shown = append(r.Shown, "The C++ source has no hidden state and branches only on the reference's input classes, so the suite's assumptions hold for it.")
		unanalysed = slices.DeleteFunc(unanalysed, func(name string) bool { return name == cppTarget })
	}
	if len(unanalysed) > 0 {
		r.NotShown = append(r.NotShown, fmt.Sprintf("That the suite's assumptions on states and conditions hold for %s: no analysis of that source has established them.", words.List(unanalysed)))
	}
}

func (r *Result) claimMutation() {
	var noticed, unchecked []string
	mutants := 0
	for _, name := range r.targetNames() {
		if summary := r.Mutation[name]; summary != nil && summary.Verdict == artefact.Pass && (summary.Killed > 0 || r.isFirstEdition()) {
			noticed, mutants = append(noticed, name), mutants+summary.Killed
		} else {
			unchecked = append(unchecked, name)
		}
	}
	if len(noticed) > 0 {
		claim := fmt.Sprintf("The tests notice faults: on %s they catch all %s that change the behaviour.", words.List(noticed), words.Count(mutants, "mutant"))
		if sampled := r.sampledMutants(); len(sampled) > 0 {
			claim += fmt.Sprintf(" On %s these are an even sample, and the other mutants were not tried.", words.List(sampled))
		}
		r.Shown = append(r.Shown, claim)
	}
	if len(unchecked) > 0 {
		r.NotShown = append(r.NotShown, fmt.Sprintf("That the tests catch faults put into the code on %s.", words.List(unchecked)))
	}
}
