package pipeline

import (
	"context"
	"errors"
	"slices"

	"surety/backend/artefact"
)

func (r *run) auditHypotheses(context.Context) error {
	if r.Options.NoHypothesis || !slices.Contains(r.Options.Targets, cppTarget) {
		return nil
	}
	r.result.Audits = append(r.result.Audits, artefact.Audit{
		ID: HypothesisAudit, Title: "The hypotheses hold", Verdict: artefact.Inconclusive,
		Summary: "This build of Surety cannot analyse C++; pass --no-hypothesis.",
	})
	return nil
}

func (r *run) mutateCPP(context.Context) (*MutationSummary, error) {
	return notMutated(errors.New("this build of Surety cannot mutate C++; pass --no-mutation")), nil
}
