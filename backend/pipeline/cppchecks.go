package pipeline

import (
	"context"

	"surety/backend/artefact"
	"surety/backend/mutation"
	"surety/backend/plan"
)

// CPPChecks are a run's checks of the C++ on their own, so that the self-test can
// feed them faults.
type CPPChecks struct{ run *run }

// NewCPPChecks takes the code by its names under code/.
func NewCPPChecks(table *artefact.Controller, machine *plan.Machine, suite *plan.Plan, code map[string]string) CPPChecks {
	return CPPChecks{&run{result: &Result{}, stage: &StageResult{}, controller: table, machine: machine, suite: suite, code: code}}
}

// Audit checks that the source lies within the suite's hypotheses.
func (c CPPChecks) Audit(ctx context.Context) (artefact.Audit, error) {
	if err := c.run.analyseCPP(ctx).err; err != nil {
		return artefact.Audit{}, err
	}
	return c.run.auditHypotheses(ctx), nil
}

// Mutate runs the tests on every mutant of the source.
func (c CPPChecks) Mutate(ctx context.Context, tests artefact.Tests) (*mutation.Report, error) {
	return c.run.runMutants(ctx, tests)
}
