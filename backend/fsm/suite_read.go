package fsm

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/diag"
)

// ReadSuite streams what WriteSuite writes; a test's id is "t" and its line. The
// format has no quoting, so the machine's names decide where a symbol ends. With
// a nil machine, symbols are valuations as the line protocol spells them.
func ReadSuite(name string, open func() (io.ReadCloser, error), m *artefact.Mealy) artefact.Tests {
	return func(yield func(artefact.Test, error) bool) {
		file, err := open()
		if err != nil {
			yield(artefact.Test{}, err)
			return
		}
		defer file.Close()
		reader, lines, line := newStepReader(m), bufio.NewScanner(file), 0
		lines.Buffer(nil, artefact.MaxTestLine)
		for lines.Scan() {
			line++
			text := strings.TrimSpace(lines.Text())
			if text == "" {
				continue
			}
			test, err := reader.test(text)
			if test.ID = "t" + strconv.Itoa(line); err != nil {
				err = diag.Errorf(diag.At(name, line), "this is not a test: %v", err).WithHint("write one test a line, as (input/output).(input/output)")
			}
			if !yield(test, err) || err != nil {
				return
			}
		}
		if err := lines.Err(); err != nil {
			yield(artefact.Test{}, artefact.UnreadableTest(diag.At(name, line+1), err))
		}
	}
}

type stepReader struct {
	// inputs is nil for a symbolic machine.
	inputs  map[string]bool
	longest int
}

func newStepReader(m *artefact.Mealy) (r stepReader) {
	if m != nil {
		r.inputs = map[string]bool{}
		for _, input := range m.Inputs {
			r.inputs[input], r.longest = true, max(r.longest, len(input))
		}
	}
	return r
}

func (r stepReader) test(text string) (test artefact.Test, err error) {
	text, opened := strings.CutPrefix(text, "(")
	text, closed := strings.CutSuffix(text, ")")
	if !opened || !closed {
		return test, errors.New("it must begin with ( and end with )")
	}
	for step := range strings.SplitSeq(text, ").(") {
		slash := strings.IndexByte(step, '/')
		if slash < 0 {
			return test, fmt.Errorf("the step (%.80s) has no slash", step)
		}
		for at := slash; at < len(step) && at <= r.longest; at++ {
			if step[at] == '/' && r.inputs[step[:at]] {
				slash = at
			}
		}
		input, isInput := r.symbol(step[:slash])
		output, isOutput := r.symbol(step[slash+1:])
		if !isInput || !isOutput {
			return test, fmt.Errorf("the step (%.80s) must give each variable once, as name=number, or - for none", step)
		}
		test.Inputs, test.Outputs = append(test.Inputs, input), append(test.Outputs, output)
	}
	return test, nil
}

func (r stepReader) symbol(text string) (symbol artefact.Symbol, ok bool) {
	if r.inputs != nil {
		return artefact.Symbol{Name: text}, true
	}
	if symbol = artefact.Valued(nil); text == "-" {
		return symbol, true
	}
	for field := range strings.FieldsSeq(text) {
		name, digits, _ := strings.Cut(field, "=")
		value, err := strconv.ParseInt(digits, 10, 64)
		if _, repeated := symbol.Values[name]; err != nil || repeated {
			return symbol, false
		}
		symbol.Values[name] = value
	}
	return symbol, len(symbol.Values) > 0
}
