// Package harness runs a test suite on any program that speaks the line
// protocol, records the conversation, and shrinks failures.
package harness

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"iter"
	"time"

	"surety/backend/artefact"
	"surety/backend/process"
	"surety/backend/progress"
)

// DefaultSilence leaves a virtual machine or a simulator time to start on a
// busy computer.
const DefaultSilence = 20 * time.Second

const (
	testsPerReport   = 256
	cancelledMessage = "the run was cancelled"
)

// Config says which program to test, and within which limits.
type Config struct {
	Command process.Command
	// Log, if set, receives the raw log.
	Log io.Writer
	// Silence is the longest wait for the next answer, DefaultSilence if 0.
	Silence time.Duration
	// Time bounds the whole run unless it is 0.
	Time time.Duration
	// Activity and Total, the number of tests, are for progress reports.
	Activity string
	Total    int64
	// OnTest, if set, is told of every test in order, also of those not run.
	OnTest func(TestResult)
	// Reset, if set, is sent in place of the request "reset". It does not suit a log.
	Reset string
}

// Run runs the suite in one process. Whatever the program does is in the result.
// An error means that the suite could not be read or the log not be written.
func Run(ctx context.Context, config Config, tests artefact.Tests) (Result, error) {
	pull, stop := iter.Pull2(tests)
	defer stop()
	r := &runner{ctx: ctx, config: config, pull: pull, speller: speller{}, log: newLog(config.Log)}
	end := r.run()
	if r.suiteError != nil {
		if ctx.Err() == nil {
			return Result{Verdict: artefact.Inconclusive}, r.suiteError
		}
		end = ending{Cancelled, cancelledMessage}
	}
	if err := r.log.close(end.outcome); err != nil {
		return Result{Verdict: artefact.Inconclusive}, fmt.Errorf("cannot write the log: %w", err)
	}
	r.result.conclude(end)
	return r.result, nil
}

type runner struct {
	ctx    context.Context
	config Config
	log    rawLog
	result Result
	judged int

	// These belong to the sender while it runs.
	pull       func() (artefact.Test, error, bool)
	speller    speller
	suiteError error
}

func (r *runner) nextScript() (script, bool) {
	if r.suiteError != nil {
		return script{}, false
	}
	test, err, more := r.pull()
	var next script
	if more && err == nil {
		next, err = r.speller.script(test)
	}
	r.suiteError = err
	return next, more && err == nil
}

func (r *runner) run() ending {
	first, more := r.nextScript()
	if !more {
		return ending{EmptySuite, "the suite holds no test, so nothing was checked"}
	}
	s, err := startSession(r.ctx, r.config, first, r.nextScript)
	if err != nil {
		r.record(first, NotRun, nil)
		r.skip(r.nextScript)
		return ending{NotStarted, err.Error()}
	}
	end := r.converse(s)
	s.close()
	r.skip(s.sender.take)
	r.result.Stderr = s.stderr.String()
	switch {
	case end.outcome == Agreed && r.ctx.Err() != nil:
		return ending{Cancelled, cancelledMessage}
	case end.outcome == Agreed && r.result.Steps == 0:
		return ending{EmptySuite, "the suite holds no input, so nothing was checked"}
	}
	return end
}

// countingTime is how long a cancelled run goes on counting the tests that it will not run.
const countingTime = 200 * time.Millisecond

func (r *runner) skip(next func() (script, bool)) {
	var cancelled time.Time
	for test, more := next(); more; test, more = next() {
		r.record(test, NotRun, nil)
		switch {
		case r.ctx.Err() == nil:
		case cancelled.IsZero():
			cancelled = time.Now()
		case time.Since(cancelled) > countingTime:
			return
		}
	}
}

func (r *runner) record(test script, status Status, failure *Failure) {
	if failure != nil {
		status = Failed
	}
	result := TestResult{Index: r.judged, ID: test.ID, Kind: test.Kind, Status: status, Failure: failure}
	r.result.add(result)
	if r.config.OnTest != nil {
		r.config.OnTest(result)
	}
	if r.judged%testsPerReport == 0 && status != NotRun {
		activity := r.config.Activity
		if activity == "" {
			activity = "running tests"
		}
		progress.Report(r.ctx, activity, int64(r.judged), r.config.Total)
	}
	r.judged++
}

func (r *runner) converse(s *session) ending {
	for test, more := s.nextTest(); more; test, more = s.nextTest() {
		if end := r.runTest(s, test); end.outcome != Agreed {
			return end
		}
	}
	if line, ok := s.readLine(); ok {
		r.log.answer(line)
		return s.orFlood(ending{ExtraAnswers, fmt.Sprintf(
			"the program wrote more lines than it got requests, first %s; send other messages to standard error", showLine(string(line)))})
	}
	exit := s.wait()
	if stopped := s.stopped.Load(); stopped != nil {
		return ending{stopped.outcome, stopped.message + "; it had answered every request, but must also exit when its input ends"}
	}
	if !exit.OK() {
		return ending{BadExit, fmt.Sprintf("the program answered every request but then ended with %v", exit)}
	}
	return ending{outcome: Agreed}
}

// runTest ends with Agreed if the conversation can go on, as it can after a
// wrong answer. After nonsense, answers no longer match requests.
func (r *runner) runTest(s *session, test script) ending {
	var failure *Failure
	fail := func(step int, outcome Outcome, observed string) {
		if failure == nil {
			failure = test.failure(step, outcome, observed)
		}
	}
	for step := 0; step <= len(test.requests); step++ {
		r.log.request(test, step)
		line, ok := s.readLine()
		if !ok {
			end := r.whyNoAnswer(s, Failure{Test: test.ID, Step: step}.place())
			if end.outcome.verdict() == artefact.Fail {
				fail(step, end.outcome, "")
			}
			r.record(test, NotRun, failure)
			return end
		}
		r.log.answer(line)
		if step > 0 {
			r.result.Steps++
		}
		switch test.judge(step, line) {
		case WrongAnswer:
			fail(step, WrongAnswer, showLine(string(line)))
		case Nonsense:
			nonsense := test.failure(step, Nonsense, showLine(string(line)))
			fail(step, Nonsense, nonsense.Observed)
			r.record(test, Failed, failure)
			if reason, reported := bytes.CutPrefix(line, []byte(errorAnswer)); reported {
				return s.orFlood(ending{Nonsense, fmt.Sprintf("the harness reports an error at %s: %s", nonsense.place(), showLine(string(reason)))})
			}
			return s.orFlood(ending{Nonsense, fmt.Sprintf("the program answered nonsense %v", nonsense)})
		}
	}
	r.record(test, Passed, failure)
	return ending{outcome: Agreed}
}

func (r *runner) whyNoAnswer(s *session, place string) ending {
	exit := s.wait()
	if stopped := s.stopped.Load(); stopped != nil {
		return ending{stopped.outcome, fmt.Sprintf("%s; its answers end before %s", stopped.message, place)}
	}
	switch {
	case s.lines.Load() == 0 && meansNotFound(exit):
		return ending{NotStarted, fmt.Sprintf("cannot start %q: not found or not executable (%v)", r.config.Command.String(), exit)}
	case exit.OK():
		return ending{MissingAnswers, "the program ended without an answer to " + place}
	}
	return ending{Crash, fmt.Sprintf("the program crashed (%v); its answers end before %s", exit, place)}
}

// meansNotFound knows how shells and loaders say that a program never ran.
func meansNotFound(exit process.Exit) bool {
	const notExecutable, notFound, notFoundOnWindows = 126, 127, 9009
	return exit.Status == notExecutable || exit.Status == notFound || exit.Status == notFoundOnWindows
}
