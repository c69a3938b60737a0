package pipeline

import (
	"context"
	"encoding/csv"
	"io"
	"io/fs"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/hypothesis"
	"surety/backend/plan"
	"surety/backend/policy"
	"surety/backend/progress"
)

// The ids of the audits. Each target's log has LogAuditPrefix and its name.
const (
	ReferenceAudit  = "reference"
	SuiteAudit      = "suite"
	HypothesisAudit = hypothesis.ID
	LogAuditPrefix  = "logs/"
)

// runAudits reads the files that the run wrote, as an assessor would.
func (r *run) runAudits(ctx context.Context) (outcome, error) {
	for _, check := range []func(context.Context) error{r.auditReference, r.auditSuite, r.auditLogs, r.auditHypotheses} {
		if err := check(ctx); err != nil {
			return outcome{}, err
		}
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

func (r *run) auditReference(ctx context.Context) error {
	if r.loop == nil {
		return nil
	}
	progress.Report(ctx, "Running the reference inside the world", 0, 0)
	world := ClosedLoop(r.loop)
	done, err := audit.Reference(ctx, r.machine.Reference, world)
	if err != nil {
		return err
	}
	r.result.Audits = append(r.result.Audits, done)
	marks, err := audit.MarkTests(ctx, r.machine.Reference, world, r.suite.Stream())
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

// Audited is the machine as the audits take it.
func Audited(m *plan.Machine) audit.Machine {
	return audit.Machine{Mealy: m.Mealy, Reference: m.Reference}
}

func (r *run) auditSuite(ctx context.Context) error {
	options := audit.SuiteOptions{MaxStates: r.suite.MaxStates, Classes: r.machine.Classes()}
	done, err := audit.Suite(ctx, Audited(r.machine), ReadSuite(r.out.fs()), options)
	if err != nil {
		return err
	}
	r.result.Audits, r.result.Suite.Complete = append(r.result.Audits, done), done.Verdict == artefact.Pass
	return nil
}

// AuditLog replays a target's raw log against the machine, the run's suite and
// what the run claims for that target.
func AuditLog(ctx context.Context, run fs.FS, m *plan.Machine, name string, claimed *TargetResult) (audit.LogAudit, error) {
	log, err := run.Open(LogFile(name))
	if err != nil {
		return audit.LogAudit{}, err
	}
	defer log.Close()
	claim := audit.Claim{Verdict: claimed.Verdict, Method: audit.Counts(claimed.Method), Boundary: audit.Counts(claimed.Boundary)}
	return audit.Log(ctx, name, Audited(m), ReadSuite(run), log, claim)
}

func (r *run) auditLogs(ctx context.Context) error {
	logged := slices.DeleteFunc(r.subjects(), func(name string) bool { return !r.out.written[LogFile(name)] })
	replays, err := sideBySide(logged, func(name string) (audit.LogAudit, error) {
		return AuditLog(ctx, r.out.fs(), r.machine, name, r.result.Targets[name])
	})
	if err != nil {
		return err
	}
	for _, replay := range replays {
		r.result.Audits = append(r.result.Audits, replay.Audit)
	}
	return nil
}
