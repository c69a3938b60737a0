package crosscheck

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"surety/backend/diag"
	"surety/backend/process"
)

const (
	// tolerance allows for PRISM's iterations, whose error has no guaranteed bound.
	tolerance = 1e-4
	// maxOutput is far above what PRISM prints for a few properties.
	maxOutput = 16 << 20
)

func isNear(a, b float64) bool {
	return a == b || !math.IsInf(a-b, 0) && math.Abs(a-b) <= tolerance*max(math.Abs(a), math.Abs(b))
}

// Standing is how PRISM's result compares with Surety's.
type Standing int

// The standings. Only a constraint that is clear of its threshold can be Contradicted.
const (
	// Unanswered is first, so that nothing is confirmed by default.
	Unanswered Standing = iota
	Confirmed
	Differs
	Contradicted
)

// Answer is what PRISM says to one query.
type Answer struct {
	Query
	Standing Standing
	// Text is a sentence with both results.
	Text string
}

// Opinion is what PRISM says to all queries.
type Opinion struct {
	Version string
	Answers []Answer
}

// Find returns the absolute path of PRISM's launcher. The path may be that, a
// name on the PATH, or the folder in which PRISM is installed.
func Find(path string) (string, error) {
	for _, candidate := range []string{path, filepath.Join(path, "bin", "prism"), filepath.Join(path, "prism")} {
		if found, err := exec.LookPath(candidate); err == nil && path != "" {
			return filepath.Abs(found)
		}
	}
	return "", diag.Errorf(diag.Span{File: path}, "PRISM is not here").WithHint("name its program, such as /opt/prism/bin/prism")
}

// Ask writes the files into an empty folder and runs the program on them.
func (e *Export) Ask(ctx context.Context, program, folder string) (*Opinion, error) {
	for name, text := range e.Files {
		if err := os.WriteFile(filepath.Join(folder, name), text, 0o644); err != nil {
			return nil, err
		}
	}
	opinion := &Opinion{}
	for _, run := range e.Runs {
		outcome, err := process.Run(ctx, process.Command{Args: append([]string{program}, run.Args...), Dir: folder}, process.Limits{Output: maxOutput})
		if err != nil {
			return nil, err
		}
		if version := versionLine.FindStringSubmatch(outcome.Output); version != nil {
			opinion.Version = version[1]
		}
		for _, query := range run.Queries {
			opinion.Answers = append(opinion.Answers, query.compare(outcome.Output))
		}
	}
	return opinion, nil
}

var (
	versionLine = regexp.MustCompile(`(?m)^Version: (\S+)`)
	resultLine  = regexp.MustCompile(`(?m)^Result[^:\n]*: (\S+)`)
	errorLine   = regexp.MustCompile(`(?m)^(Error|Exception|java\.lang\.).*`)
)

// compare finds the query's result in PRISM's output.
func (q Query) compare(output string) Answer {
	const heading = "\nModel checking: "
	_, section, wasChecked := strings.Cut(output, heading+strconv.Quote(q.Name)+":")
	section, _, _ = strings.Cut(section, heading)
	result := resultLine.FindStringSubmatch(section)
	if result == nil {
		if !wasChecked {
			section = output
		}
		return Answer{Query: q, Text: strings.TrimSpace(fmt.Sprintf("PRISM gave no result for %s. %.300s", q.Subject, errorLine.FindString(section)))}
	}
	theirs := result[1]
	answer := Answer{Query: q, Standing: Differs, Text: fmt.Sprintf("For %s, PRISM gives %.40s and Surety %s.", q.Subject, theirs, q.ours())}
	value, err := strconv.ParseFloat(theirs, 64)
	switch {
	case q.Holds == nil && err == nil && isNear(value, q.Value), q.Holds != nil && theirs == q.ours():
		answer.Standing = Confirmed
	case q.Holds != nil && q.IsClose:
		answer.Text += " Its value is so near the threshold that PRISM's rounding may decide it."
	case q.Holds != nil && theirs == strconv.FormatBool(!*q.Holds):
		answer.Standing = Contradicted
	}
	return answer
}
