package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"surety/backend/artefact"
	"surety/backend/harness"
	"surety/backend/plan"
	"surety/backend/process"
	"surety/backend/project"
	"surety/backend/target"
	"surety/backend/words"
)

const cppTarget = "cpp"

const (
	// testTimeLimit ends one target's run. The harness notices a hang far sooner.
	testTimeLimit = 2 * time.Hour
	// testEventInterval keeps a million verdicts from flooding the watcher.
	testEventInterval = 100 * time.Millisecond
)

// sideBySide does the work for each name, on all cores, and keeps the order.
func sideBySide[T any](names []string, work func(name string) (T, error)) ([]T, error) {
	results := make([]T, len(names))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, name := range names {
		group.Go(func() (err error) {
			results[i], err = work(name)
			return err
		})
	}
	return results, group.Wait()
}

func (r *run) runTests(ctx context.Context) (outcome, error) {
	names := r.evidence().Subjects()
	if len(names) == 0 {
		return judged(artefact.Inconclusive, "There is nothing to test: add an [[implementation]] to "+project.FileName+"."), nil
	}
	results, err := sideBySide(names, func(name string) (*TargetResult, error) { return r.test(ctx, name) })
	if err != nil {
		return outcome{}, err
	}
	r.result.Targets = map[string]*TargetResult{}
	var verdicts []artefact.Verdict
	var reasons []string
	byVerdict := map[artefact.Verdict][]string{}
	for i, result := range results {
		r.result.Targets[names[i]], verdicts = result, append(verdicts, result.Verdict)
		r.log("%s: %s", names[i], result.Message)
		byVerdict[result.Verdict] = append(byVerdict[result.Verdict], names[i])
		if result.Verdict != artefact.Pass {
			reasons = append(reasons, strings.TrimSpace(names[i]+": "+result.Message+"\n"+DescribeCounterexample(r.bedOf(names[i]).machine, result.Counterexample)))
		}
	}
	if len(reasons) == 0 {
		return passed("%s", r.result.TestTally(names)), nil
	}
	return judged(artefact.Worst(verdicts...), describeTargets(byVerdict), reasons...), nil
}

// describeTargets says where the suite fails, is inconclusive and passes.
func describeTargets(byVerdict map[artefact.Verdict][]string) string {
	var parts []string
	add := func(verdict artefact.Verdict, does string) {
		if names := byVerdict[verdict]; names != nil {
			parts = append(parts, fmt.Sprintf("%s on %s", does, words.List(names)))
		}
	}
	add(artefact.Fail, "fails")
	add(artefact.Inconclusive, "is inconclusive")
	add(artefact.Pass, "passes")
	return "The suite " + strings.Join(parts, "; it ") + "."
}

func (r *run) test(ctx context.Context, name string) (*TargetResult, error) {
	result, bed := &TargetResult{}, r.bedOf(name)
	command, built, refusal, err := r.commandOf(ctx, name, result)
	if err != nil {
		return nil, err
	}
	ran := NotStarted(bed.suite.Summary, refusal)
	if refusal == "" {
		config := harness.Config{Command: command, Time: testTimeLimit, Activity: "Testing " + name, Total: int64(bed.suite.Tests), OnTest: r.counter(name)}
		err := r.out.write(LogFile(name), func(log io.Writer) (err error) {
			config.Log = log
			ran, err = harness.Run(ctx, config, bed.suite.Stream())
			return err
		})
		if err != nil {
			return nil, err
		}
		result.Counterexample = shrink(ctx, config, bed.machine, bed.suite, ran)
	}
	if built != nil {
		if ran, err = target.CheckInterface(ctx, built, r.controller, r.codeOptions, bed.suite.Stream(), ran); err != nil {
			return nil, err
		}
	}
	total := ran.Total()
	result.Verdict, result.Outcome, result.Message = ran.Verdict, ran.Outcome, ran.Message
	result.Method, result.Boundary = ran.Method, ran.Boundary
	result.Passed, result.Failed, result.NotRun = total.Passed, total.Failed, total.NotRun
	r.tell(Event{Test: &TestEvent{Target: name, Passed: total.Passed, Failed: total.Failed, Total: bed.suite.Tests}})
	return result, r.out.writeJSON(VerdictsFile(name), ran)
}

// NotStarted is the result of a suite that could not be run, and why.
func NotStarted(suite plan.Summary, why string) harness.Result {
	return harness.Result{
		Verdict: artefact.Inconclusive, Outcome: harness.NotStarted, Message: why,
		Method: harness.Counts{NotRun: suite.MethodTests}, Boundary: harness.Counts{NotRun: suite.BoundaryTests},
	}
}

// commandOf builds a target or looks up an implementation. The refusal, if not
// empty, says why there is nothing to run.
func (r *run) commandOf(ctx context.Context, name string, result *TargetResult) (command process.Command, built *target.Built, refusal string, err error) {
	for _, own := range r.Project.Implementations {
		if own.Name != name {
			continue
		}
		if result.Command = own.Command; !r.Options.RunCommands {
			refusal = fmt.Sprintf("Not run, as you have not agreed to its command %q. Agree in the IDE, or pass --run-commands.", own.Command)
		}
		if r.Project.Path != "" {
			command.Dir = filepath.Dir(r.Project.Path)
		}
		command.Shell = own.Command
		return command, nil, refusal, nil
	}
	built, err = target.Build(ctx, name, r.code, target.Options{})
	var rejected *target.BuildError
	switch {
	case errors.As(err, &rejected):
		return command, nil, words.Sentence(err.Error()), r.out.writeText(BuildLogFile(name), rejected.Log)
	case err != nil:
		return command, nil, words.Sentence(err.Error()), nil
	case built.Cached:
		r.tell(Event{Log: name + ": the build comes from the cache."})
	}
	result.Tools, result.Resources = built.Tools, built.Resources
	return process.Command{Args: built.Command, Dir: built.Dir}, built, "", r.out.writeText(BuildLogFile(name), built.Log)
}

func (r *run) counter(name string) func(harness.TestResult) {
	tally := TestEvent{Target: name, Total: r.bedOf(name).suite.Tests}
	var told time.Time
	return func(test harness.TestResult) {
		switch test.Status {
		case harness.Passed:
			tally.Passed++
		case harness.Failed:
			tally.Failed++
		}
		// The first failure does not wait, as the next verdict may be long in coming.
		if firstFailure := test.Status == harness.Failed && tally.Failed == 1; firstFailure || time.Since(told) >= testEventInterval {
			told = time.Now()
			r.tell(Event{Test: new(tally)})
		}
	}
}
