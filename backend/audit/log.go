package audit

import (
	"context"
	"fmt"
	"io"
	"strings"

	"surety/backend/artefact"
	"surety/backend/progress"
)

// Counts are numbers of tests.
type Counts struct {
	Passed int `json:"passed"`
	Failed int `json:"failed"`
	NotRun int `json:"not_run"`
}

// Claim is a statement on a run of a suite.
type Claim struct {
	Verdict  artefact.Verdict `json:"verdict"`
	Method   Counts           `json:"method"`
	Boundary Counts           `json:"boundary"`
}

// LogAudit judges the log and the claim, not the implementation. It passes if
// both are true, also where they show that the implementation fails. It is
// inconclusive for a true log of a run that was cut short without a failure.
type LogAudit struct {
	artefact.Audit
	// Shown is what the log itself shows of the implementation.
	Shown Claim `json:"shown"`
}

// Log replays a harness's raw log against the suite and the machine, and holds
// the harness's claim against it. The name is that of the implementation.
func Log(ctx context.Context, name string, machine Machine, tests artefact.Tests, log io.Reader, claim Claim) (LogAudit, error) {
	a := &logAudit{report: report{id: "logs/" + name, title: "The log of " + name + " is true"}, log: newLogReader(log)}
	a.shown.Verdict = artefact.Inconclusive
	if err := a.run(ctx, machine, tests); err != nil {
		result, err := a.interrupted(err)
		return LogAudit{Audit: result, Shown: a.shown}, err
	}
	if a.count > 0 {
		a.shown.Verdict = artefact.Worst(a.shown.Verdict, artefact.Inconclusive)
		return LogAudit{a.conclude(artefact.Fail, "The log is not that of a run of the whole suite with the machine's outputs."), a.shown}, nil
	}
	return LogAudit{a.judge(claim), a.shown}, nil
}

type logAudit struct {
	report
	model *model
	log   *logReader
	shown Claim
	steps int
	// firstFailure describes the first answer that is not the machine's.
	firstFailure string
	// firstCut names the first test that the log does not hold in full.
	firstCut string
	// lost is set once the log has left the suite's course.
	lost   bool
	ending string
}

func (a *logAudit) lose(due string, args ...any) {
	if !a.lost {
		a.add("%s", a.log.unexpected(fmt.Sprintf(due, args...)))
	}
	a.lost = true
}

func (a *logAudit) run(ctx context.Context, machine Machine, tests artefact.Tests) (err error) {
	if a.model, err = newModel(machine); err != nil {
		return err
	}
	if !a.log.take(logFormat, "") {
		a.lose("%q", logFormat)
	}
	count := 0
	for test, err := range artefact.UntilDone(ctx, tests) {
		if err != nil {
			return err
		}
		if count%batch == 0 {
			progress.Report(ctx, "auditing the log", int64(count), 0)
		}
		count++
		exchanges, err := a.model.replay(test, &a.findings)
		if err != nil {
			return err
		}
		counts := &a.shown.Method
		if test.Kind == artefact.BoundaryKind {
			counts = &a.shown.Boundary
		}
		switch failed, whole := a.follow(test.ID, exchanges); {
		case failed:
			counts.Failed++
		case whole:
			counts.Passed++
		default:
			counts.NotRun++
		}
	}
	a.readEnd()
	return a.log.readError()
}

// follow reads the log of one test.
func (a *logAudit) follow(id string, exchanges []exchange) (failed, whole bool) {
	defer func() {
		if !whole && a.firstCut == "" {
			a.firstCut = "test " + id
		}
	}()
	if a.lost || a.log.mark == markEnd {
		return false, false
	}
	if !a.log.take(markTest, id) {
		a.lose("test %s", id)
		return false, false
	}
	for step := 0; step <= len(exchanges); step++ {
		request, want := "reset", "ok"
		if step > 0 {
			request, want = "step "+exchanges[step-1].input.text, exchanges[step-1].output
		}
		asked := a.log.take(markRequest, request)
		if a.log.mark == markEnd {
			// A request without an answer fails if the program is to blame.
			return failed || asked && endings[a.log.text] == artefact.Fail, false
		}
		if !asked {
			a.lose("the request %q of test %s", request, id)
			return failed, false
		}
		if a.log.mark != markAnswer {
			a.lose("the answer to %q in test %s", request, id)
			return failed, false
		}
		answer := strings.TrimSuffix(a.log.text, "\r")
		if answer != want && (step == 0 || a.model.symbolic == nil || !sameCommand(answer, want)) {
			if failed = true; a.firstFailure == "" {
				a.firstFailure = fmt.Sprintf("Line %d of the log: in test %s the answer to %q is %.*q, where the machine's is %q.",
					a.log.number, id, request, maxQuotedLine, answer, want)
			}
		}
		a.steps += min(step, 1)
		a.log.advance()
	}
	return failed, true
}

// readEnd reads how the run ended, and draws the verdict that the log shows.
func (a *logAudit) readEnd() {
	surplus := a.log.mark == markAnswer
	if surplus {
		a.log.advance()
	}
	a.ending = a.log.text
	verdict, known := endings[a.ending]
	switch {
	case !known || !a.log.take(markEnd, a.ending):
		verdict = artefact.Inconclusive
		a.lose("its end")
	case !a.log.exhausted || a.log.lines.Err() != nil:
		a.lose("nothing more")
	case a.ending == finished && a.firstCut != "":
		a.add("The log says that the run finished, but %s did not run in full.", a.firstCut)
	case surplus && verdict != artefact.Fail:
		a.add("The log holds an answer without a request, but says that the run ended as %q.", a.ending)
	}
	if a.shown.Method.Failed+a.shown.Boundary.Failed > 0 {
		verdict = artefact.Fail
	} else if a.steps == 0 || a.firstCut != "" {
		verdict = artefact.Worst(verdict, artefact.Inconclusive)
	}
	a.shown.Verdict = verdict
}

func (a *logAudit) judge(claim Claim) artefact.Audit {
	if claim.Verdict != a.shown.Verdict {
		a.add("The claimed verdict is %q, but the log shows %q.", claim.Verdict, a.shown.Verdict)
	}
	a.compareCounts("the method's tests", claim.Method, a.shown.Method)
	a.compareCounts("the boundary tests", claim.Boundary, a.shown.Boundary)
	passed := a.shown.Method.Passed + a.shown.Boundary.Passed
	switch {
	case a.count > 0:
		if a.firstFailure != "" {
			a.add("%s", a.firstFailure)
		}
		return a.conclude(artefact.Fail, "What the harness claims is not what its log shows.")
	case a.shown.Verdict == artefact.Pass:
		return a.conclude(artefact.Pass, "Every test ran in full and in order, with the machine's outputs: %s, %s.", plural(passed, "test"), plural(a.steps, "step"))
	case a.shown.Verdict == artefact.Fail:
		return a.conclude(artefact.Pass, "The log bears out the claim that the implementation fails.")
	}
	return a.conclude(artefact.Inconclusive, "The log bears out the claim, but the run ended as %q after %s.", a.ending, plural(passed, "test"))
}

func (a *logAudit) compareCounts(what string, claimed, shown Counts) {
	if claimed != shown {
		a.add("Of %s, %d are claimed to have passed, %d failed and %d not run, but the log shows %d, %d and %d.",
			what, claimed.Passed, claimed.Failed, claimed.NotRun, shown.Passed, shown.Failed, shown.NotRun)
	}
}
