package audit

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
)

const (
	logFormat = "surety-log/1"
	// maxLogLine holds the longest answer that a harness takes, quoted.
	maxLogLine = 8 << 20
	// maxQuotedLine keeps a finding readable.
	maxQuotedLine = 200
)

// The marks that begin the lines of a log.
const (
	markTest    = "test"
	markRequest = ">"
	markAnswer  = "<"
	markEnd     = "end"
)

const finished = "finished"

// endings say what each way for a run to end shows of the implementation.
var endings = map[string]artefact.Verdict{
	finished: artefact.Pass,

	"nonsense": artefact.Fail, "crash": artefact.Fail, "flood": artefact.Fail,
	"missing_answers": artefact.Fail, "extra_answers": artefact.Fail, "bad_exit": artefact.Fail,

	"hang": artefact.Inconclusive, "not_started": artefact.Inconclusive,
	"cancelled": artefact.Inconclusive, "empty_suite": artefact.Inconclusive,
}

// logReader looks at one line of a raw log at a time.
type logReader struct {
	lines *bufio.Scanner
	// number, mark and text are of the current line, if there is one.
	number     int
	exhausted  bool
	mark, text string
}

func newLogReader(log io.Reader) *logReader {
	r := &logReader{lines: bufio.NewScanner(log)}
	r.lines.Buffer(nil, maxLogLine)
	r.advance()
	return r
}

func (r *logReader) advance() {
	r.number++
	r.exhausted = r.exhausted || !r.lines.Scan()
	r.mark, r.text, _ = strings.Cut(r.lines.Text(), " ")
	if r.exhausted {
		r.mark = ""
	}
	if mark, quoted := strings.CutSuffix(r.mark, "!"); quoted {
		if text, err := strconv.Unquote(r.text); err == nil {
			r.mark, r.text = mark, text
		}
	}
}

// take moves past the current line if it is the one named.
func (r *logReader) take(mark, text string) bool {
	if r.exhausted || r.mark != mark || r.text != text {
		return false
	}
	r.advance()
	return true
}

// unexpected describes the current line, which is not the one that is due.
func (r *logReader) unexpected(due string) string {
	switch {
	case errors.Is(r.lines.Err(), bufio.ErrTooLong):
		return fmt.Sprintf("Line %d of the log is longer than any that a harness writes.", r.number)
	case r.exhausted:
		return fmt.Sprintf("The log breaks off at line %d, where %s is due.", r.number, due)
	}
	return fmt.Sprintf("Line %d of the log is %.*q, where %s is due.", r.number, maxQuotedLine, r.lines.Text(), due)
}

func (r *logReader) readError() error {
	if err := r.lines.Err(); err != nil && !errors.Is(err, bufio.ErrTooLong) {
		return fmt.Errorf("cannot read the log: %w", err)
	}
	return nil
}

// sameCommand reports whether an answer spells the command, in any order.
func sameCommand(answer, command string) bool {
	have, want := strings.Fields(answer), strings.Fields(command)
	for i, field := range have {
		name, digits, _ := strings.Cut(field, "=")
		if value, err := strconv.ParseInt(digits, 10, 64); err == nil {
			have[i] = name + "=" + strconv.FormatInt(value, 10)
		}
	}
	slices.Sort(have)
	slices.Sort(want)
	return slices.Equal(have, want)
}
