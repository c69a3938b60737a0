package pipeline

import (
	"context"
	"encoding/csv"
	"io"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/policy"
)

func (r *run) evidence() *Evidence {
	return &Evidence{Files: r.out.fs(), Result: r.result, Project: r.Project, Machine: r.machine, Loop: r.loop}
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
	if err := r.markTests(ctx); err != nil {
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

// ClosedLoop gives the audits a closed loop as plain data.
func ClosedLoop(loop *policy.Loop) *audit.ClosedLoop {
	closed := loop.Closed
	plain := &audit.ClosedLoop{Values: make([][]int64, closed.NumStates()), Choices: make([][]audit.Choice, closed.NumStates())}
	var shown []int
	controller := loop.Controller
	seen := slices.Concat(controller.Inputs, controller.Outputs, controller.Factors)
	for i, variable := range closed.Source.Variables {
		if slices.ContainsFunc(seen, func(v artefact.Variable) bool { return v.Name == variable.Name }) {
			shown, plain.Variables = append(shown, i), append(plain.Variables, variable.Name)
		}
	}
	for _, state := range closed.Initial {
		plain.Initial = append(plain.Initial, int(state))
	}
	for state := range closed.NumStates() {
		plain.Values[state] = make([]int64, len(shown))
		for i, variable := range shown {
			plain.Values[state][i] = int64(closed.Value(state, variable))
		}
		for c := int(closed.ChoiceStart[state]); c < int(closed.ChoiceStart[state+1]); c++ {
			choice := audit.Choice{Action: closed.Action(c), Controller: loop.IsControllerStep(c)}
			for _, successor := range closed.Target[closed.EntryStart[c]:closed.EntryStart[c+1]] {
				choice.Successors = append(choice.Successors, int(successor))
			}
			plain.Choices[state] = append(plain.Choices[state], choice)
		}
	}
	return plain
}

// markTests writes which tests are possible in the world.
func (r *run) markTests(ctx context.Context) error {
	if r.loop == nil {
		return nil
	}
	marks, err := r.evidence().MarkTests(ctx)
	if err != nil {
		return err
	}
	possible := 0
	r.result.Suite.PossibleInWorld = &possible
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
