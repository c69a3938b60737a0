package harness

import (
	"bytes"
	"maps"
	"reflect"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"surety/backend/artefact"
	"surety/backend/diag"
)

const (
	resetRequest = "reset"
	resetAnswer  = "ok"
	stepRequest  = "step "
	// errorAnswer starts a line in which a harness says what is wrong.
	errorAnswer = "error: "

	// maxShownAnswer keeps an absurd answer from filling a report.
	maxShownAnswer = 400
	// maxSpellings bounds the memory for a suite that shares no symbols.
	maxSpellings = 1 << 14
)

// speller spells each valuation once: suites share a few among many steps.
type speller map[unsafe.Pointer]string

func (s speller) spell(symbol artefact.Symbol) string {
	if symbol.Values == nil {
		return symbol.Name
	}
	key := reflect.ValueOf(symbol.Values).UnsafePointer()
	text, known := s[key]
	if !known {
		if len(s) == maxSpellings {
			clear(s)
		}
		text = symbol.String()
		s[key] = text
	}
	return text
}

// script is a test as the lines that are sent and expected.
type script struct {
	artefact.Test
	requests, answers []string
}

func (s speller) script(test artefact.Test) (script, error) {
	if len(test.Inputs) != len(test.Outputs) {
		return script{}, diag.Errorf(diag.Span{}, "test %q has %d inputs but %d outputs", test.ID, len(test.Inputs), len(test.Outputs)).
			WithHint("give one expected output for each input")
	}
	steps := len(test.Inputs)
	lines := make([]string, 2*steps)
	for i := range steps {
		lines[i], lines[steps+i] = s.spell(test.Inputs[i]), s.spell(test.Outputs[i])
	}
	for _, line := range lines {
		if strings.IndexByte(line, '\n') >= 0 || strings.IndexByte(line, '\r') >= 0 {
			return script{}, diag.Errorf(diag.Span{}, "test %q: the name %q holds a line break, which the line protocol cannot carry", test.ID, line).
				WithHint("rename that input or output")
		}
	}
	return script{Test: test, requests: lines[:steps], answers: lines[steps:]}, nil
}

// expected is the answer to a step, where step 0 is the reset.
func (s script) expected(step int) string {
	if step == 0 {
		return resetAnswer
	}
	return s.answers[step-1]
}

// judge gives Agreed, WrongAnswer or Nonsense.
func (s script) judge(step int, line []byte) Outcome {
	line = bytes.TrimSuffix(line, []byte("\r"))
	switch {
	case string(line) == s.expected(step):
		return Agreed
	case step == 0:
		return Nonsense
	}
	want := s.Outputs[step-1].Values
	if want == nil {
		if !isText(string(line)) {
			return Nonsense
		}
		return WrongAnswer
	}
	got, ok := ParseCommand(string(line))
	switch {
	case !ok:
		return Nonsense
	case maps.Equal(got, want):
		return Agreed
	}
	return WrongAnswer
}

func (s script) failure(step int, outcome Outcome, observed string) *Failure {
	return &Failure{
		Test: s.ID, Kind: s.Kind, Step: step, Outcome: outcome,
		Inputs:   append([]artefact.Symbol{}, s.Inputs[:step]...),
		Outputs:  append([]artefact.Symbol{}, s.Outputs[:step]...),
		Expected: showLine(s.expected(step)), Observed: observed,
	}
}

// ParseCommand reads an answer to a step: "-", or name=value pairs in any order.
func ParseCommand(line string) (artefact.Valuation, bool) {
	fields := strings.Fields(line)
	if len(fields) == 1 && fields[0] == "-" {
		return artefact.Valuation{}, true
	}
	command := make(artefact.Valuation, len(fields))
	for _, field := range fields {
		name, digits, _ := strings.Cut(field, "=")
		value, err := strconv.ParseInt(digits, 10, 64)
		if _, repeated := command[name]; err != nil || repeated || name == "" {
			return nil, false
		}
		command[name] = value
	}
	return command, len(command) > 0
}

func isText(line string) bool {
	return utf8.ValidString(line) && !strings.ContainsFunc(line, func(r rune) bool { return r != '\t' && unicode.IsControl(r) })
}

// showLine makes every difference between two lines visible. It is never empty.
func showLine(line string) string {
	line = strings.TrimSuffix(line, "\r")
	if len(line) > maxShownAnswer {
		return strconv.Quote(line[:maxShownAnswer]) + "..."
	}
	hidden := !isText(line) || strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsPrint(r) })
	if line == "" || hidden || strings.TrimSpace(line) != line {
		return strconv.Quote(line)
	}
	return line
}
