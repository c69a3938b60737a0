package pipeline

import (
	"context"
	"encoding/csv"
	"io"
	"strings"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/pipeline/internal/plainloop"
	"surety/backend/policy"
)

func (r *run) evidence() *Evidence {
	return &Evidence{Files: r.out.fs(), Result: r.result, Project: r.Project, Machine: r.machine, World: r.world, Loop: r.loop}
}

// runAudits reads the files that the run wrote, as an assessor would.
func (r *run) runAudits(ctx context.Context) (outcome, error) {
	evidence := r.evidence()
	for _, kind := range r.table.Audits {
		done, err := sideBySide(kind.Due(evidence), func(id string) (artefact.Audit, error) {
			if kind.Check == nil {
				return kind.withTool(r, ctx), nil
			}
			return kind.Check(ctx, evidence, id)
		})
		if err != nil {
			return outcome{}, err
		}
		r.result.Audits = append(r.result.Audits, done...)
		r.result.Suite.Complete = r.result.holds(SuiteAudit)
	}
	if err := r.markTests(ctx, evidence); err != nil {
		return outcome{}, err
	}
	var verdicts []artefact.Verdict
	var reasons []string
	for _, done := range r.result.Audits {
		verdicts = append(verdicts, done.Verdict)
		r.log("%s: %s. %s", done.Title, done.Verdict, done.Summary)
		if done.Verdict != artefact.Pass {
			reasons = append(reasons, strings.Join(append([]string{"Audit " + done.ID + ": " + done.Summary}, done.Findings...), "\n  "))
		}
	}
	return judged(artefact.Worst(verdicts...), r.result.AuditTally(), reasons...), nil
}

// ClosedLoop gives the audits a closed loop as plain data, for a reference that
// knows only the inputs seen there.
func ClosedLoop(loop *policy.Loop) *audit.ClosedLoop { return plainloop.Seen(loop) }

// ClosedLoop gives the audits the run's closed loop, with the model's commands if
// the reference answers every input.
func (e *Evidence) ClosedLoop() (_ *audit.ClosedLoop, err error) {
	switch {
	case e.plainLoop != nil:
	case e.Machine.Symbolic.Total():
		e.plainLoop, err = plainloop.Total(e.World.Project, e.Result.Options.Constants, e.Loop)
	default:
		e.plainLoop = ClosedLoop(e.Loop)
	}
	return e.plainLoop, err
}

// markTests writes which tests are possible in the world.
func (r *run) markTests(ctx context.Context, evidence *Evidence) error {
	if r.loop == nil {
		return nil
	}
	marks, err := evidence.MarkTests(ctx)
	if err != nil {
		return err
	}
	possible := 0
	r.result.Suite.PossibleInWorld = &possible
	if r.table.Edition > firstEdition {
		r.result.Suite.ScenarioTests = &possible
	}
	return r.out.write(MarksFile, func(w io.Writer) error {
		rows := [][]string{{"test", "world"}}
		for test, err := range r.suite.Stream() {
			if err != nil {
				return err
			}
			mark := robustnessMark
			if marks[len(rows)-1] {
				mark, possible = possibleMark, possible+1
			}
			rows = append(rows, []string{test.ID, mark})
		}
		return csv.NewWriter(w).WriteAll(rows)
	})
}
