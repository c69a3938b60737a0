package verify

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"reflect"
	"slices"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/evidence/bag"
	"surety/backend/harness"
	"surety/backend/mutation"
	"surety/backend/pipeline"
	"surety/backend/target"
	"surety/backend/words"
)

const cppTarget = string(codegen.CPP)

func (v *verifier) subjects() []string { return v.evidence().Subjects() }

func (v *verifier) checkLogs(ctx context.Context, c *check) error {
	r := v.result
	if len(r.Targets) == 0 {
		return nil
	}
	if r.Suite == nil || v.machine == nil {
		return errors.New("the pack has test results but no suite")
	}
	names := slices.Sorted(maps.Keys(r.Targets))
	c.same("The targets that have results", names, slices.Sorted(slices.Values(v.subjects())))
	var outcomes []string
	for _, name := range names {
		if err := errors.Join(v.checkLog(ctx, c, name), v.checkRecords(c, name)); err != nil {
			c.wrong("%s: %v.", name, err)
		}
		suite, _ := r.SuiteOf(v.run, name)
		outcomes = append(outcomes, fmt.Sprintf("%s %s (%d of %d tests passed)", name, r.Targets[name].Verdict, r.Targets[name].Passed, suite.Tests))
	}
	c.Summary = "Replayed against the reference, the logs bear out: " + words.List(outcomes) + "."
	return nil
}

func (v *verifier) checkLog(ctx context.Context, c *check, name string) error {
	stated := v.result.Targets[name]
	total := harness.Result{Method: stated.Method, Boundary: stated.Boundary}.Total()
	c.same("The totals of "+name, harness.Counts{Passed: stated.Passed, Failed: stated.Failed, NotRun: stated.NotRun}, total)
	command := ""
	for _, own := range v.project.Implementations {
		if own.Name == name {
			command = own.Command
		}
	}
	c.same("The command of "+name, stated.Command, command)
	if stated.Verdict == artefact.Pass {
		c.compare(v.wordingDiffers(), "The outcome on "+name, stated.Message, harness.PassMessage(total.Passed))
	}
	if !v.has(pipeline.LogFile(name)) {
		if stated.Verdict != artefact.Inconclusive || total.Passed != 0 || total.Failed != 0 {
			c.wrong("%s is missing, so nothing shows the verdict %s on %s.", pipeline.LogFile(name), stated.Verdict, name)
		}
		return nil
	}
	replayed, err := pipeline.AuditLog(ctx, v.run, v.machine, name, stated)
	if err != nil {
		return err
	}
	v.audit(c, replayed.Audit)
	if stated.Verdict == artefact.Pass && replayed.Shown.Verdict != artefact.Pass {
		c.wrong("%s does not show that %s passed.", pipeline.LogFile(name), name)
	}
	return nil
}

// checkRecords compares the other files that state a target's results.
func (v *verifier) checkRecords(c *check, name string) error {
	stated := v.result.Targets[name]
	record, err := pipeline.ReadJSON[harness.Result](v.run, pipeline.VerdictsFile(name))
	if err != nil {
		return err
	}
	c.same("The results in "+pipeline.VerdictsFile(name),
		[]any{record.Verdict, record.Outcome, record.Message, record.Method, record.Boundary}, []any{stated.Verdict, stated.Outcome, stated.Message, stated.Method, stated.Boundary})
	sum, err := bag.SumOf(func(w io.Writer) error {
		_, tests := v.result.SuiteOf(v.run, name)
		return harness.WriteJUnit(w, v.result.JUnitSuite(name, tests, record))
	})
	if stored, _ := bag.SumFile(v.run, pipeline.JUnitFile(name)); err == nil && stored != sum {
		c.note(v.runDiffers(), "%s differs from the JUnit XML of these results.", pipeline.JUnitFile(name))
	}
	return err
}

// checkMutation counts the mutants again. To run them takes a compiler.
func (v *verifier) checkMutation(ctx context.Context, c *check) error {
	var counts []string
	for _, name := range slices.Sorted(maps.Keys(v.result.Mutation)) {
		stated := *v.result.Mutation[name]
		found, killers := pipeline.MutationSummary{Verdict: artefact.Inconclusive}, map[string]bool{}
		var err error
		switch {
		case !v.has(pipeline.MutationFile(name)):
		case name == cppTarget:
			found, err = v.countMutants(c, killers)
		default:
			found, err = v.countFaults(name, killers)
		}
		if err := errors.Join(err, v.checkKillers(ctx, c, name, killers)); err != nil {
			return err
		}
		if found.Survived > 0 && found.Verdict == artefact.Pass {
			found.Verdict = artefact.Fail
		}
		if !v.has(pipeline.MutationFile(name)) {
			found.Summary = stated.Summary
		}
		c.same("The mutants of "+name, stated, found)
		counts = append(counts, fmt.Sprintf("%s (%d killed, %d equivalent, %d survived)", name, found.Killed, found.Equivalent, found.Survived))
	}
	if counts != nil {
		c.Summary = "Counted, not run: the listed mutants add up, and their killing tests are in the suite: " + words.List(counts) + "."
	}
	return nil
}

// countMutants also notes each killing test.
func (v *verifier) countMutants(c *check, killers map[string]bool) (found pipeline.MutationSummary, err error) {
	listing, file := pipeline.MutationFile(cppTarget), path.Join(pipeline.CodeFolder, codegen.CPPSource)
	report, err := pipeline.ReadJSON[mutation.Report](v.run, listing)
	if err != nil {
		return found, err
	}
	found.Verdict, found.Summary, found.Total = report.Verdict, report.Summary, len(report.Mutants)
	for _, mutant := range report.Mutants {
		switch mutant.Outcome {
		case mutation.Killed:
			if found.Killed, killers[mutant.KilledBy] = found.Killed+1, true; mutant.Boundary {
				found.KilledByBoundary++
			}
		case mutation.Equivalent:
			found.Equivalent++
		default:
			found.Survived++
		}
	}
	c.same("The totals in "+listing, []int{report.Killed, report.Equivalent, report.Survived}, []int{found.Killed, found.Equivalent, found.Survived})
	summarised, sampledAbove := mutation.Summarise(report.Mutants, report.Possible), mutation.MaxMutants
	if v.machine.Symbolic.Total() {
		summarised, sampledAbove = report.Resummarised(), mutation.MaxTotalMutants
		c.same("The verdict in "+listing, report.Verdict, summarised.Verdict)
	}
	if found.Total+report.Untestable < report.Possible && report.Possible <= sampledAbove {
		c.wrong("%s lists %d of its %d mutants.", listing, found.Total, report.Possible)
	}
	if found.Total == 0 && v.result.Reference.Edges > 0 {
		c.wrong("%s lists no mutant, though the code has branches.", listing)
	}
	c.compare(v.wordingDiffers(), "The summary in "+listing, report.Summary, summarised.Summary)
	source, err := fs.ReadFile(v.run, file)
	inSchema, failure := pipeline.ReadJSON[any](v.run, pipeline.MutationSchemaFile)
	var expected any
	if err := errors.Join(err, failure, json.Unmarshal([]byte(spell(report.InReportSchema(file, string(source)))), &expected)); err != nil {
		return found, err
	}
	if !reflect.DeepEqual(inSchema, expected) {
		c.note(v.runDiffers(), "%s differs from the mutants in %s, or from the code.", pipeline.MutationSchemaFile, listing)
	}
	return found, nil
}

func (v *verifier) countFaults(name string, killers map[string]bool) (found pipeline.MutationSummary, err error) {
	report, err := pipeline.ReadJSON[target.FaultReport](v.run, pipeline.MutationFile(name))
	found.Verdict, found.Summary, found.Total = report.Verdict, report.Summary, len(report.Faults)
	for _, fault := range report.Faults {
		if fault.CaughtBy == "" {
			found.Survived++
		} else {
			found.Killed, killers[fault.CaughtBy] = found.Killed+1, true
		}
	}
	return found, err
}

func (v *verifier) checkKillers(ctx context.Context, c *check, name string, killers map[string]bool) error {
	if len(killers) == 0 {
		return nil
	}
	for test, err := range artefact.UntilDone(ctx, pipeline.ReadSuite(v.run)) {
		if err != nil {
			return err
		}
		delete(killers, test.ID)
	}
	for _, id := range slices.Sorted(maps.Keys(killers)) {
		c.wrong("A mutant of %s is said to be killed by %q, which is no test of the suite.", name, id)
	}
	return nil
}
