package pipeline

import (
	"context"
	"io"
	"os"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/harness"
	"surety/backend/plan"
)

// Trial is the result of testing one program outside any project.
type Trial struct {
	Verdict        artefact.Verdict        `json:"verdict"`
	Suite          plan.Summary            `json:"suite"`
	Run            harness.Result          `json:"run"`
	Counterexample *harness.Counterexample `json:"counterexample,omitempty"`
	Audits         []artefact.Audit        `json:"audits,omitempty"`
}

// Try runs a suite on a program. A failure is shrunk; a pass counts only once
// the audits have proved the suite complete and the log true.
func Try(ctx context.Context, m *plan.Machine, suite *plan.Plan, config harness.Config) (*Trial, error) {
	log, err := os.CreateTemp("", "surety-*.log")
	if err != nil {
		return nil, err
	}
	defer os.Remove(log.Name())
	defer log.Close()
	if config.Log == nil {
		config.Log = io.Discard
	}
	config.Log, config.Activity, config.Total = io.MultiWriter(log, config.Log), "Testing", int64(suite.Tests)
	trial := &Trial{Suite: suite.Summary}
	if trial.Run, err = harness.Run(ctx, config, suite.Stream()); err != nil {
		return nil, err
	}
	if trial.Verdict = trial.Run.Verdict; trial.Verdict != artefact.Pass {
		trial.Counterexample = shrink(ctx, config, m, suite, trial.Run)
		return trial, nil
	}
	complete, err := auditClaim(ctx, suite, suite.Stream())
	if err != nil {
		return nil, err
	}
	if _, err := log.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	claim := audit.Claim{Verdict: trial.Verdict, Method: audit.Counts(trial.Run.Method), Boundary: audit.Counts(trial.Run.Boundary)}
	replay, err := audit.Log(ctx, "implementation", Audited(m), suite.Stream(), log, claim)
	if err != nil {
		return nil, err
	}
	trial.Audits = []artefact.Audit{complete, replay.Audit}
	trial.Verdict = artefact.Worst(trial.Verdict, complete.Verdict, replay.Verdict)
	return trial, nil
}

// auditClaim audits what a plan claims. A suite that is known not to be complete is inconclusive.
func auditClaim(ctx context.Context, suite *plan.Plan, tests artefact.Tests) (artefact.Audit, error) {
	m, tests := suite.Claimed(tests)
	if m == nil {
		return artefact.Audit{ID: SuiteAudit, Title: "The suite is complete", Verdict: artefact.Inconclusive, Summary: suite.Incomplete}, nil
	}
	return audit.Suite(ctx, Audited(m), tests, audit.SuiteOptions{MaxStates: suite.MaxStates, Classes: m.Classes()})
}

// shrink gives nil unless the run failed. The verdict stands even if shrinking
// is cancelled or goes wrong.
func shrink(ctx context.Context, config harness.Config, m *plan.Machine, suite *plan.Plan, ran harness.Result) *harness.Counterexample {
	if ran.Verdict != artefact.Fail {
		return nil
	}
	if !m.ByState() {
		failing, _ := harness.Shrink(ctx, config, suite.Stream(), m, ran)
		return failing
	}
	failing, _ := harness.Shrink(ctx, config, suite.Stream(), m.NewOracle(), ran)
	if failing != nil && failing.ProvedShortest && len(failing.Inputs) > 1 {
		// The oracle lists no inputs, so only parts of the failing tests were tried.
		failing.ProvedShortest, failing.Note = false, "This is the shortest failing sequence that was found; not all shorter ones were tried."
	}
	return failing
}
