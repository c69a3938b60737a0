package harness

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"surety/backend/artefact"
)

// JUnitSuite is one implementation's run of a suite.
type JUnitSuite struct {
	Name   string
	Tests  artefact.Tests
	Result Result
	// Problems become cases of their own, so that the file is not green.
	Problems []JUnitProblem
	// StepsOnly leaves the message out of a failure's body, as edition 1 of the pack did.
	StepsOnly bool
}

// JUnitProblem is a check beside the tests, such as an audit, that did not pass.
type JUnitProblem struct {
	Name    string
	Verdict artefact.Verdict
	Message string
}

// junitCounts are the attributes of a testsuite element.
type junitCounts struct{ tests, failures, errors, skipped int }

func (c junitCounts) String() string {
	return fmt.Sprintf(`tests="%d" failures="%d" errors="%d" skipped="%d"`, c.tests, c.failures, c.errors, c.skipped)
}

// runProblem names the element for what is wrong with the run as a whole, if
// anything is. Without it a hang or a bad exit would look green.
func (s JUnitSuite) runProblem() string {
	switch {
	case s.Result.Outcome == Agreed, s.Result.Outcome == WrongAnswer:
		return ""
	case s.Result.Outcome.verdict() == artefact.Fail:
		return "failure"
	}
	return "error"
}

func (s JUnitSuite) addTo(counts *junitCounts) {
	total := s.Result.Total()
	counts.tests += total.sum()
	counts.failures += total.Failed
	counts.skipped += total.NotRun
	switch s.runProblem() {
	case "failure":
		counts.tests++
		counts.failures++
	case "error":
		counts.tests++
		counts.errors++
	}
	for _, problem := range s.Problems {
		if counts.tests++; problem.Verdict == artefact.Fail {
			counts.failures++
		} else {
			counts.errors++
		}
	}
}

// WriteJUnit writes JUnit XML, streaming each suite once more. Tests that did
// not run are skipped. It holds no times, so equal runs give equal bytes.
func WriteJUnit(w io.Writer, suites ...JUnitSuite) error {
	out := bufio.NewWriter(w)
	var counts junitCounts
	for _, suite := range suites {
		suite.addTo(&counts)
	}
	fmt.Fprintf(out, "%s<testsuites name=\"surety\" %v>\n", xml.Header, counts)
	for _, suite := range suites {
		if err := suite.write(out); err != nil {
			return err
		}
	}
	fmt.Fprintln(out, "</testsuites>")
	return out.Flush()
}

func (s JUnitSuite) write(out io.Writer) error {
	var counts junitCounts
	s.addTo(&counts)
	fmt.Fprintf(out, "  <testsuite name=\"%s\" %v>\n", escape(s.Name), counts)
	total := s.Result.Total()
	index, failures := 0, 0
	for test, err := range s.Tests {
		if err != nil {
			return err
		}
		if index == total.sum() {
			break // a run that never began, or was cancelled, has not counted them all
		}
		class, body := "method", ""
		if test.Kind == artefact.BoundaryKind {
			class = artefact.BoundaryKind
		}
		switch {
		case failures < len(s.Result.FailedTests) && s.Result.FailedTests[failures].Index == index:
			body = s.failureElement(failures)
			failures++
		case index >= total.Passed+total.Failed:
			body = `<skipped message="not run"/>`
		}
		writeCase(out, s.Name+"."+class, test.ID, body)
		index++
	}
	if index < total.sum() || failures != total.Failed {
		return fmt.Errorf("the result for %s is not that of this suite", s.Name)
	}
	if element := s.runProblem(); element != "" {
		writeCase(out, s.Name, "run", fmt.Sprintf(`<%s type="%s" message="%s"/>`, element, escape(string(s.Result.Outcome)), escape(s.Result.Message)))
	}
	for _, problem := range s.Problems {
		element := map[bool]string{true: "failure", false: "error"}[problem.Verdict == artefact.Fail]
		writeCase(out, s.Name, problem.Name, fmt.Sprintf(`<%s message="%s"/>`, element, escape(problem.Message)))
	}
	if s.Result.Stderr != "" {
		fmt.Fprintf(out, "    <system-err>%s</system-err>\n", escape(s.Result.Stderr))
	}
	fmt.Fprintln(out, "  </testsuite>")
	return nil
}

func (s JUnitSuite) failureElement(n int) string {
	if n >= len(s.Result.Failures) {
		return fmt.Sprintf(`<failure message="failed at step %d"/>`, s.Result.FailedTests[n].Step)
	}
	failure := s.Result.Failures[n]
	var steps strings.Builder
	if !s.StepsOnly {
		// GitLab shows the body instead of the message.
		fmt.Fprintln(&steps, escape(failure.String()))
	}
	for i, input := range failure.Inputs {
		fmt.Fprintf(&steps, "%d. %s\n", i+1, escape(input.String()+" / "+failure.Outputs[i].String()))
	}
	return fmt.Sprintf(`<failure type="%s" message="%s">%s</failure>`, escape(string(failure.Outcome)), escape(failure.String()), steps.String())
}

func writeCase(out io.Writer, class, name, body string) {
	fmt.Fprintf(out, `    <testcase classname="%s" name="%s"`, escape(class), escape(name))
	if body == "" {
		fmt.Fprintln(out, "/>")
		return
	}
	fmt.Fprintf(out, ">%s</testcase>\n", body)
}

func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a builder takes every write
	return escaped.String()
}
