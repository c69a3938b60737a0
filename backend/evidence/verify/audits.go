package verify

import (
	"context"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/words"
)

// redoAudit does one of the edition's audits on the pack's files.
func (v *verifier) redoAudit(ctx context.Context, id string) (artefact.Audit, error) {
	for _, kind := range v.table.Audits {
		if kind.Check != nil && slices.Contains(kind.Due(v.evidence()), id) {
			return kind.Check(ctx, v.evidence(), id)
		}
	}
	return artefact.Audit{}, fmt.Errorf("this run has no audit %s", id)
}

// checkOtherAudits redoes the stated audits that no check of their own has covered.
func (v *verifier) checkOtherAudits(ctx context.Context, c *check) error {
	if v.integrity() == artefact.Fail {
		return nil
	}
	var redone []string
	for _, kind := range v.table.Audits {
		for _, id := range kind.Due(v.evidence()) {
			if kind.Check == nil || v.audited[id] || v.result.Audit(id).Verdict == "" {
				continue
			}
			found, err := kind.Check(ctx, v.evidence(), id)
			if err != nil {
				return fmt.Errorf("the audit %s cannot be redone: %w", id, err)
			}
			v.audit(c, found)
			redone = append(redone, id)
		}
	}
	if redone != nil {
		c.Summary = "Redone, with the stated results: " + words.List(redone) + "."
	}
	return nil
}
