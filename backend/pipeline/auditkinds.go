package pipeline

import (
	"context"
	"io/fs"
	"slices"

	"surety/backend/artefact"
	"surety/backend/audit"
	"surety/backend/hypothesis"
	"surety/backend/plan"
	"surety/backend/policy"
	"surety/backend/progress"
	"surety/backend/project"
	"surety/backend/sfsm"
)

// The ids of the audits. Each target's log has LogAuditPrefix and its name.
const (
	ReferenceAudit  = "reference"
	SuiteAudit      = "suite"
	HypothesisAudit = hypothesis.ID
	LogAuditPrefix  = "logs/"
)

// Evidence is what the audits read: a run under way, or one in a pack.
type Evidence struct {
	Files   fs.FS
	Result  *Result
	Project *project.Project
	Machine *plan.Machine
	// World and Loop are nil for a project that starts from a machine.
	World *World
	Loop  *policy.Loop

	// plainLoop keeps the result of ClosedLoop.
	plainLoop *audit.ClosedLoop
}

// Subjects names the generated targets, then the project's own implementations.
func (e *Evidence) Subjects() []string {
	names := slices.Clone(e.Result.Options.Targets)
	for _, own := range e.Project.Implementations {
		names = append(names, own.Name)
	}
	return names
}

// AuditKind declares an audit, or one audit for each of several subjects.
type AuditKind struct {
	// Due returns the ids of the audits that the run must have. It reads only the
	// result and the project.
	Due func(*Evidence) []string
	// Check does the audit with that id. The run and the verifier both call it.
	Check func(ctx context.Context, e *Evidence, id string) (artefact.Audit, error)

	// withTool takes the place of Check in an audit that needs a compiler.
	withTool func(*run, context.Context) artefact.Audit
}

func dueIf(applies bool, id string) []string {
	if applies {
		return []string{id}
	}
	return nil
}

var referenceAudit = AuditKind{
	Due: func(e *Evidence) []string { return dueIf(e.Project.Machine == "", ReferenceAudit) },
	Check: func(ctx context.Context, e *Evidence, _ string) (artefact.Audit, error) {
		progress.Report(ctx, "Running the reference inside the world", 0, 0)
		loop, err := e.ClosedLoop()
		if err != nil {
			return artefact.Audit{}, err
		}
		return audit.Reference(ctx, e.Machine.Reference, loop)
	},
}

var suiteAudit = AuditKind{
	Due: func(e *Evidence) []string {
		return append([]string{SuiteAudit}, dueIf(e.Result.ScanSuite != nil && e.Result.ScanSuite.Unfolded, ScanSuiteAudit)...)
	},
	Check: func(ctx context.Context, e *Evidence, id string) (artefact.Audit, error) {
		if id == ScanSuiteAudit {
			return e.auditScans(ctx, id, ScanSuiteFile)
		} else if e.Machine.Cyclic() && e.Machine.Reference.StateOutput == "" {
			return e.auditScans(ctx, id, SuiteFile)
		}
		options := audit.SuiteOptions{MaxStates: e.Result.Suite.MaxStates, Classes: e.Machine.Classes()}
		return audit.Suite(ctx, Audited(e.Machine), ReadSuite(e.Files), options)
	},
}

var logAudits = AuditKind{
	Due: func(e *Evidence) (ids []string) {
		for _, name := range e.Subjects() {
			ids = append(ids, dueIf(slices.Contains(e.Result.Files, LogFile(name)), LogAuditPrefix+name)...)
		}
		return ids
	},
	Check: func(ctx context.Context, e *Evidence, id string) (artefact.Audit, error) {
		name := id[len(LogAuditPrefix):]
		replayed, err := AuditLog(ctx, e.Files, e.Machine, name, e.Result.Targets[name])
		return replayed.Audit, err
	},
}

var hypothesisAudit = AuditKind{
	Due: func(e *Evidence) []string {
		options := e.Result.Options
		return dueIf(!options.NoHypothesis && slices.Contains(options.Targets, cppTarget), HypothesisAudit)
	},
	withTool: (*run).auditHypotheses,
}

// Audited is the machine as the audits take it.
func Audited(m *plan.Machine) audit.Machine {
	return audit.Machine{Mealy: m.Mealy, Reference: m.Reference}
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
	if isOwn := claimed.Command != ""; !isOwn || !m.Cyclic() || m.Reference.StateOutput == "" {
		return audit.Log(ctx, name, Audited(m), ReadSuite(run), log, claim)
	}
	return audit.Log(ctx, name, audit.Machine{Reference: sfsm.HidingState(m.Reference)}, readSuiteFile(run, ScanSuiteFile), log, claim)
}

// MarkTests tells for each test, in order, whether it is possible in the world.
func (e *Evidence) MarkTests(ctx context.Context) ([]bool, error) {
	loop, err := e.ClosedLoop()
	if err != nil {
		return nil, err
	}
	return audit.MarkTests(ctx, e.Machine.Reference, loop, ReadSuite(e.Files))
}
