package harness

import (
	"fmt"

	"surety/backend/artefact"
)

// MaxFailures bounds the failures that a result describes in full. One fault
// can fail every test, and nobody reads more than the first few.
const MaxFailures = 100

// Outcome says how a run ended, or how a test failed.
type Outcome string

// The outcomes.
const (
	// Agreed is the only outcome that passes.
	Agreed Outcome = "agreed"

	// These fail.
	WrongAnswer    Outcome = "wrong_answer"
	Nonsense       Outcome = "nonsense"
	Crash          Outcome = "crash"
	Flood          Outcome = "flood"
	MissingAnswers Outcome = "missing_answers"
	ExtraAnswers   Outcome = "extra_answers"
	BadExit        Outcome = "bad_exit"
	// BrokenInterface is for generated code that passes its suite, but not the checks of its interface.
	BrokenInterface Outcome = "broken_interface"

	// These are inconclusive, unless a test had already failed.
	Hang       Outcome = "hang"
	NotStarted Outcome = "not_started"
	Cancelled  Outcome = "cancelled"
	EmptySuite Outcome = "empty_suite"
)

func (o Outcome) verdict() artefact.Verdict {
	switch o {
	case Agreed:
		return artefact.Pass
	case WrongAnswer, Nonsense, Crash, Flood, MissingAnswers, ExtraAnswers, BadExit, BrokenInterface:
		return artefact.Fail
	}
	return artefact.Inconclusive
}

// Status is the verdict on one test.
type Status string

// The statuses. A test that was cut short without a failure was not run.
const (
	Passed Status = "passed"
	Failed Status = "failed"
	NotRun Status = "not_run"
)

// Counts are numbers of tests.
type Counts struct {
	Passed int `json:"passed"`
	Failed int `json:"failed"`
	NotRun int `json:"not_run"`
}

func (c Counts) sum() int { return c.Passed + c.Failed + c.NotRun }

// Failure is the first step at which a test failed.
type Failure struct {
	Test string `json:"test"`
	Kind string `json:"kind,omitempty"`
	// Step counts from 1; 0 is the reset.
	Step    int     `json:"step"`
	Outcome Outcome `json:"outcome"`
	// Inputs and the expected Outputs go up to and including Step.
	Inputs   []artefact.Symbol `json:"inputs"`
	Outputs  []artefact.Symbol `json:"outputs"`
	Expected string            `json:"expected"`
	// Observed is the answer, cut if it is long and quoted if it is not plain
	// text. It is empty if there was none.
	Observed string `json:"observed"`
}

func (f Failure) place() string {
	if f.Step == 0 {
		return fmt.Sprintf("the reset before test %s", f.Test)
	}
	return fmt.Sprintf("step %d of test %s", f.Step, f.Test)
}

// String says where the test failed and how.
func (f Failure) String() string {
	if f.Observed == "" {
		return fmt.Sprintf("at %s: expected %s, but no answer came", f.place(), f.Expected)
	}
	return fmt.Sprintf("at %s: expected %s, observed %s", f.place(), f.Expected, f.Observed)
}

// FailedTest names a test that failed.
type FailedTest struct {
	// Index is the test's place in the suite, from 0.
	Index int    `json:"index"`
	ID    string `json:"id"`
	Step  int    `json:"step"`
}

// TestResult is the verdict on one test.
type TestResult struct {
	Index   int      `json:"index"`
	ID      string   `json:"id"`
	Kind    string   `json:"kind,omitempty"`
	Status  Status   `json:"status"`
	Failure *Failure `json:"failure,omitempty"`
}

// Result is the verdict on an implementation. The tests that ran are always the
// first ones of the suite.
type Result struct {
	Verdict artefact.Verdict `json:"verdict"`
	Outcome Outcome          `json:"outcome"`
	// Message explains the outcome to people.
	Message  string `json:"message"`
	Method   Counts `json:"method"`
	Boundary Counts `json:"boundary"`
	// Steps counts the inputs that were answered.
	Steps int64 `json:"steps"`
	// Failures are the first MaxFailures.
	Failures []Failure `json:"failures,omitempty"`
	// Shortest is the failure with the fewest steps, of all failures. One that
	// shows an answer goes before one that does not.
	Shortest    *Failure     `json:"shortest,omitempty"`
	FailedTests []FailedTest `json:"failed_tests,omitempty"`
	// Stderr is the end of the program's standard error.
	Stderr string `json:"stderr,omitempty"`
}

// Total counts the method's and the boundary tests together.
func (r Result) Total() Counts {
	return Counts{
		Passed: r.Method.Passed + r.Boundary.Passed,
		Failed: r.Method.Failed + r.Boundary.Failed,
		NotRun: r.Method.NotRun + r.Boundary.NotRun,
	}
}

func (r *Result) add(test TestResult) {
	counts := &r.Method
	if test.Kind == artefact.BoundaryKind {
		counts = &r.Boundary
	}
	switch test.Status {
	case Passed:
		counts.Passed++
	case NotRun:
		counts.NotRun++
	case Failed:
		counts.Failed++
		failure := test.Failure
		r.FailedTests = append(r.FailedTests, FailedTest{Index: test.Index, ID: test.ID, Step: failure.Step})
		if len(r.Failures) < MaxFailures {
			r.Failures = append(r.Failures, *failure)
		}
		if r.Shortest == nil || failure.Observed != "" && failure.Step < r.Shortest.Step {
			r.Shortest = failure
		}
	}
}

// conclude sets the verdict, given how the conversation ended.
func (r *Result) conclude(end ending) {
	total := r.Total()
	r.Outcome, r.Message = end.outcome, end.message
	switch {
	case end.outcome == Agreed && total.Failed > 0:
		r.Outcome = WrongAnswer
		r.Message = fmt.Sprintf("wrong answers in %d of %d tests, first %v", total.Failed, total.sum(), r.Failures[0])
	case end.outcome == Agreed:
		r.Message = PassMessage(total.Passed)
	case total.Failed > 0 && r.Failures[0].Outcome == WrongAnswer:
		r.Message += fmt.Sprintf("; before that it answered wrongly %v", r.Failures[0])
	}
	r.Verdict = r.Outcome.verdict()
	if total.Failed > 0 {
		r.Verdict = artefact.Fail
	}
}

// PassMessage is the Message of a run that passed.
func PassMessage(tests int) string { return fmt.Sprintf("all %d tests passed", tests) }
