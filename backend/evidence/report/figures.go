package report

import (
	"fmt"
	"strings"

	"surety/backend/evidence/contents"
	"surety/backend/pctl"
)

const verdictFigure = "verdict"

// Figures returns, by name, the results that a report must show and how it
// spells them. Later versions check the reports of this pack format by these,
// so neither names nor spellings may change, though all the wording may.
func Figures(c *contents.Contents) map[string]string {
	r := c.Result
	figures := map[string]string{}
	set := func(value any, path ...string) { figures[strings.Join(path, "/")] = fmt.Sprint(value) }
	set(strings.ToUpper(string(r.Verdict)), verdictFigure)
	set(c.Review.OpenFindings, "open_findings")
	set(len(r.Assumptions), "assumptions")
	if r.Concerns != nil {
		set(len(r.Concerns), "concerns")
	}
	if n := len(c.Configuration.Outdated); n > 0 {
		set(n, "outdated_stages")
	}
	if n := len(r.EditedCode); n > 0 {
		set(n, "edited_files")
	}
	for _, stage := range r.Stages {
		set(strings.ReplaceAll(string(stage.State), "_", " "), "stage", string(stage.ID))
	}
	if chosen := r.Policy; chosen != nil {
		set(chosen.Digest, "policy")
		for _, objective := range r.Objectives {
			set(chosen.Objectives[objective.Name], "objective", objective.Name)
		}
		for _, constraint := range r.Constraints {
			check := chosen.Constraints[constraint.ID]
			status := map[bool]string{true: "holds", false: "broken"}[check.Holds]
			if check.Status == pctl.Undecided {
				status = "undecided"
			}
			if set(status, "constraint", constraint.ID, "status"); check.Value != nil {
				set(check.Value, "constraint", constraint.ID, "value")
			}
		}
	}
	for id, rule := range r.Rules {
		set(map[bool]string{true: "holds", false: "broken"}[rule.Holds], "rule", id, "status")
		if rule.ResponseScans > 0 {
			set(rule.ResponseScans, "rule", id, "response_scans")
		}
	}
	if cycle := r.Cycle; cycle != nil && cycle.Endless == nil {
		set(cycle.MaxSteps, "cycle/max_steps")
	}
	if reference := r.Reference; reference != nil && c.Machine != nil {
		set(reference.States, "reference/states")
		set(reference.Edges, "reference/edges")
		set(reference.Classes, "reference/classes")
	}
	if suite := r.Suite; suite != nil {
		set(suite.MaxStates, "suite/max_states")
		set(suite.Tests, "suite/tests")
		set(suite.Symbols, "suite/symbols")
		set(map[bool]string{true: "proved", false: "not proved"}[suite.Complete], "suite/complete")
	}
	for name, target := range r.Targets {
		set(target.Verdict, "target", name, "verdict")
		set(target.Passed, "target", name, "passed")
		set(target.Failed, "target", name, "failed")
		set(target.NotRun, "target", name, "not_run")
	}
	for _, audit := range r.Audits {
		set(audit.Verdict, "audit", audit.ID)
	}
	for name, mutants := range r.Mutation {
		set(mutants.Verdict, "mutation", name, "verdict")
		set(mutants.Total, "mutation", name, "total")
		set(mutants.Killed, "mutation", name, "killed")
		set(mutants.Equivalent, "mutation", name, "equivalent")
		set(mutants.Survived, "mutation", name, "survived")
	}
	return figures
}
