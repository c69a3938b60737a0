package pipeline

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"surety/backend/artefact"
	"surety/backend/plan"
	"surety/backend/words"
)

// The suite of a cyclic supervisor sets variables that only generated code lets a
// test set. The project's own implementations therefore get a second suite, of scans.
const (
	ScanSuiteFile  = "suite-scans.jsonl"
	ScanSuiteAudit = SuiteAudit + "/scans"
)

// testBed is a suite with the machine that gives its answers.
type testBed struct {
	machine *plan.Machine
	suite   *plan.Plan
}

func (r *run) bedOf(name string) testBed {
	if r.result.OnScansOnly(name) {
		return r.scans
	}
	return testBed{r.machine, r.suite}
}

func (r *run) generateScanSuite(ctx context.Context) (err error) {
	if r.loop == nil || !r.machine.Cyclic() || len(r.Project.Implementations) == 0 {
		return nil
	}
	if r.scans, err = planScans(ctx, r.machine, r.Options); err != nil {
		return err
	}
	r.result.ScanSuite = &r.scans.suite.Summary
	r.log("For the project's own implementations: %s", r.scans.suite.Summary)
	if r.scans.suite.Incomplete != "" {
		r.concern("incomplete-suite", "%s The project's own implementations can differ from the reference and still pass.", r.scans.suite.Incomplete)
	}
	return r.out.write(ScanSuiteFile, func(w io.Writer) error {
		return artefact.WriteSuite(w, artefact.UntilDone(ctx, r.scans.suite.Stream()))
	})
}

func planScans(ctx context.Context, m *plan.Machine, options Options) (bed testBed, err error) {
	if bed.machine, err = m.ForScans(ctx); err == nil {
		bed.suite, err = plan.New(ctx, bed.machine, plan.Options{Method: options.Method, Extra: *options.Extra})
	}
	return bed, err
}

// auditScans unfolds the variables anew, and audits the tests of a file against that machine.
func (e *Evidence) auditScans(ctx context.Context, id, file string) (artefact.Audit, error) {
	bed, err := planScans(ctx, e.Machine, e.Result.Options)
	if err != nil {
		return artefact.Audit{}, err
	}
	done, err := auditClaim(ctx, bed.suite, readSuiteFile(e.Files, file))
	if done.ID = id; id == ScanSuiteAudit {
		done.Title = "The suite of scans is complete"
	}
	return done, err
}

func readSuiteFile(run fs.FS, name string) artefact.Tests {
	return artefact.ReadSuite(name, func() (io.ReadCloser, error) { return run.Open(name) })
}

// OnScansOnly reports whether the subject with that name runs the ScanSuite in place of the Suite.
func (r *Result) OnScansOnly(name string) bool {
	return r.ScanSuite != nil && !slices.Contains(r.Options.Targets, name)
}

// SuiteOf returns the summary and the tests of the suite that a subject runs.
func (r *Result) SuiteOf(run fs.FS, name string) (plan.Summary, artefact.Tests) {
	if r.OnScansOnly(name) {
		return *r.ScanSuite, readSuiteFile(run, ScanSuiteFile)
	}
	return r.Suite.Summary, ReadSuite(run)
}

// splitBySuite keeps the order of the names.
func (r *Result) splitBySuite(names []string) (onSuite, onScans []string) {
	for _, name := range names {
		if r.OnScansOnly(name) {
			onScans = append(onScans, name)
		} else {
			onSuite = append(onSuite, name)
		}
	}
	return onSuite, onScans
}

// TestTally sums up a test stage that passed on these subjects.
func (r *Result) TestTally(subjects []string) string {
	onSuite, onScans := r.splitBySuite(subjects)
	if onScans == nil {
		return AllPass(r.Suite.Tests, onSuite)
	}
	scans := fmt.Sprintf("All %s of the suite of scans pass on %s.", words.Count(r.ScanSuite.Tests, "test"), words.List(onScans))
	if r.ScanSuite.Incomplete != "" {
		scans += " That suite is not complete."
	}
	return AllPass(r.Suite.Tests, onSuite) + " " + scans
}

// claimScans takes the implementations that passed the suite of scans.
func (r *Result) claimScans(passing []string) {
	if len(passing) == 0 {
		return
	}
	r.Shown = append(r.Shown, fmt.Sprintf("All %s of the suite of scans pass on %s, as an independent replay of the raw logs confirms.", words.Count(r.ScanSuite.Tests, "test"), words.List(passing)))
	r.claim(r.holds(ScanSuiteAudit),
		fmt.Sprintf("The suite of scans is complete, on inputs within their ranges, for implementations with at most %s, counting the values of their variables.", words.Count(r.ScanSuite.MaxStates, "state")),
		fmt.Sprintf("That %s behaves like the reference on scans that no test makes. %s", words.List(passing), r.ScanSuite.Incomplete))
}
