package pipeline

import (
	"io"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/harness"
)

// writeJUnit runs after the last stage, as a JUnit file must not be green where
// a later check has withdrawn the tests' pass.
func (r *run) writeJUnit() error {
	_, err := sideBySide(r.result.targetNames(), func(name string) (struct{}, error) {
		ran, err := ReadJSON[harness.Result](r.out.fs(), VerdictsFile(name))
		if err != nil {
			return struct{}{}, err
		}
		return struct{}{}, r.out.write(JUnitFile(name), func(w io.Writer) error {
			return harness.WriteJUnit(w, r.result.JUnitSuite(name, r.bedOf(name).suite.Stream(), ran))
		})
	})
	return err
}

// JUnitSuite describes a target's run of the tests as the result's edition does.
func (r *Result) JUnitSuite(name string, tests artefact.Tests, ran harness.Result) harness.JUnitSuite {
	return harness.JUnitSuite{Name: name, Tests: tests, Result: ran, Problems: r.JUnitProblems(name), StepsOnly: r.Surety.Edition == firstEdition}
}

// JUnitProblems returns what, beside its own tests, keeps a target or an
// implementation from passing.
func (r *Result) JUnitProblems(name string) (problems []harness.JUnitProblem) {
	if r.Surety.Edition == firstEdition {
		return nil
	}
	problems = auditProblems(slices.DeleteFunc(slices.Clone(r.Audits), func(a artefact.Audit) bool {
		return strings.HasPrefix(a.ID, LogAuditPrefix) && a.ID != LogAuditPrefix+name || a.ID == HypothesisAudit && name != cppTarget
	}))
	if mutants := r.Mutation[name]; mutants != nil && mutants.Verdict != artefact.Pass {
		problems = append(problems, harness.JUnitProblem{Name: "mutation", Verdict: mutants.Verdict, Message: mutants.Summary})
	}
	if problems != nil || r.Targets[name].Verdict != artefact.Pass {
		return problems
	}
	for _, stage := range r.Stages {
		if stage.State != Passed && stage.State != Skipped && !r.fellShortElsewhere(stage, name) {
			verdict := map[bool]artefact.Verdict{true: artefact.Fail, false: artefact.Inconclusive}[stage.State == Failed]
			problems = append(problems, harness.JUnitProblem{Name: "stage " + string(stage.ID), Verdict: verdict, Message: strings.TrimSpace(stage.Title + " did not pass. " + stage.Summary)})
		}
	}
	return problems
}

// fellShortElsewhere says that a stage did all its work for this target, and
// missed its pass only on another.
func (r *Result) fellShortElsewhere(stage StageResult, name string) bool {
	switch stage.ID {
	case StageTests:
		return true
	case StageAudits:
		return stage.Summary == r.AuditTally()
	case StageMutation:
		return r.Mutation[name] != nil || r.Targets[name].Command != ""
	}
	return false
}

func auditProblems(audits []artefact.Audit) (problems []harness.JUnitProblem) {
	for _, done := range audits {
		if done.Verdict != artefact.Pass {
			problems = append(problems, harness.JUnitProblem{Name: "audit " + done.ID, Verdict: done.Verdict, Message: done.Summary})
		}
	}
	return problems
}

// JUnitProblems returns the audits that withdraw the pass of the trial's tests.
func (t *Trial) JUnitProblems() []harness.JUnitProblem { return auditProblems(t.Audits) }
