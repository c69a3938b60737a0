package artefact

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"reflect"
	"strings"

	"surety/backend/diag"
)

// MaxTestLine bounds one line of a suite, and so the memory of its reader.
const MaxTestLine = 16 << 20

// Symbol is an input or an output: a name for a plain Mealy machine, values
// for a symbolic one. Values is nil exactly for a name.
type Symbol struct {
	Name   string
	Values Valuation
}

// Valued makes the symbol of a valuation, which may be empty.
func Valued(values Valuation) Symbol {
	if values == nil {
		values = Valuation{}
	}
	return Symbol{Values: values}
}

// String is the symbol as the line protocol spells it.
func (s Symbol) String() string {
	if s.Values == nil {
		return s.Name
	}
	return s.Values.String()
}

// MarshalJSON writes a string or an object.
func (s Symbol) MarshalJSON() ([]byte, error) {
	if s.Values == nil {
		return json.Marshal(s.Name)
	}
	return json.Marshal(s.Values)
}

// UnmarshalJSON reads a string or an object.
func (s *Symbol) UnmarshalJSON(data []byte) error {
	*s = Symbol{}
	switch {
	case bytes.HasPrefix(data, []byte(`"`)):
		return json.Unmarshal(data, &s.Name)
	case bytes.HasPrefix(data, []byte("{")):
		return json.Unmarshal(data, &s.Values)
	}
	return errors.New("an input or output must be a name or an object of values")
}

// BoundaryKind marks a test that probes the edges of guards. Such tests follow
// those of the method and lie outside the completeness argument.
const BoundaryKind = "boundary"

// Test is one line of suite.jsonl.
type Test struct {
	ID      string   `json:"id"`
	Kind    string   `json:"kind,omitempty"`
	Inputs  []Symbol `json:"inputs"`
	Outputs []Symbol `json:"outputs"`
}

// Tests is a suite as a stream. It can be ranged over more than once and ends
// after an error. Symbols may be shared between tests: do not change them.
type Tests = iter.Seq2[Test, error]

// TestsOf streams a list of tests.
func TestsOf(list []Test) Tests {
	return func(yield func(Test, error) bool) {
		for _, test := range list {
			if !yield(test, nil) {
				return
			}
		}
	}
}

// UntilDone ends the stream with the context's error once that is done.
func UntilDone(ctx context.Context, tests Tests) Tests {
	return func(yield func(Test, error) bool) {
		for test, err := range tests {
			if err == nil {
				err = ctx.Err()
			}
			if !yield(test, err) || err != nil {
				return
			}
		}
	}
}

// WriteSuite writes suite.jsonl.
func WriteSuite(w io.Writer, tests Tests) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	spelt := spellings{}
	var line []byte
	for test, err := range tests {
		if err != nil {
			return err
		}
		line = append(append(line[:0], `{"id":`...), spell(test.ID)...)
		if test.Kind != "" {
			line = append(append(line, `,"kind":`...), spell(test.Kind)...)
		}
		line = spelt.appendList(append(line, `,"inputs":`...), test.Inputs)
		line = spelt.appendList(append(line, `,"outputs":`...), test.Outputs)
		line = append(line, "}\n"...)
		if _, err := buffered.Write(line); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// spellings encodes each shared symbol once. Values are told apart by address.
type spellings map[spellingKey][]byte

type spellingKey struct {
	name   string
	values any
}

func (s spellings) appendList(line []byte, symbols []Symbol) []byte {
	line = append(line, '[')
	for i, symbol := range symbols {
		if i > 0 {
			line = append(line, ',')
		}
		key := spellingKey{symbol.Name, reflect.ValueOf(symbol.Values).UnsafePointer()}
		text, known := s[key]
		if !known {
			if text = spell(symbol); len(s) < maxCachedSymbols {
				s[key] = text
			}
		}
		line = append(line, text...)
	}
	return append(line, ']')
}

func spell[T string | Symbol](value T) []byte {
	text, _ := json.Marshal(value) // Strings and integers always encode.
	return text
}

// ReadSuite streams suite.jsonl, opening it anew for each pass. The name is
// for error messages.
func ReadSuite(name string, open func() (io.ReadCloser, error)) Tests {
	return func(yield func(Test, error) bool) {
		file, err := open()
		if err != nil {
			yield(Test{}, err)
			return
		}
		defer file.Close()
		lines := bufio.NewScanner(file)
		lines.Buffer(nil, MaxTestLine)
		lines.Split(lineSplitter())
		symbols := symbolCache{}
		line := 0
		for lines.Scan() {
			line++
			text := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff")))
			if len(text) == 0 {
				continue
			}
			test, err := symbols.decodeTest(text)
			if err != nil {
				yield(Test{}, notATest(name, line, string(text), err))
				return
			}
			if !yield(test, nil) {
				return
			}
		}
		if err := lines.Err(); err != nil {
			yield(Test{}, UnreadableTest(diag.At(name, line+1), err))
		}
	}
}

// UnreadableTest explains the error of a scanner of a suite's lines.
func UnreadableTest(line diag.Span, err error) error {
	if errors.Is(err, bufio.ErrTooLong) {
		return diag.Errorf(line, "the line is longer than the limit of %d MiB", MaxTestLine>>20).WithHint("write one test a line")
	}
	return diag.Errorf(line, "cannot be read: %v", err)
}

func notATest(name string, line int, text string, err error) error {
	const form = `write one test a line, as {"id": "t1", "inputs": [...], "outputs": [...]}`
	if strings.HasPrefix(text, "[") || text == "{" {
		return diag.Errorf(diag.At(name, line), "this is not a test, but the start of a list or of indented JSON").WithHint(form)
	}
	problem := diag.ExplainJSON(name, line, text, err)
	return problem.WithHint("%s", cmp.Or(problem.Hint, form))
}

// lineSplitter is bufio.ScanLines, but searches a long line only once however many reads it takes.
func lineSplitter() bufio.SplitFunc {
	searched := 0
	return func(data []byte, atEOF bool) (int, []byte, error) {
		if !atEOF && bytes.IndexByte(data[searched:], '\n') < 0 {
			searched = len(data)
			return 0, nil, nil
		}
		searched = 0
		return bufio.ScanLines(data, atEOF)
	}
}

// symbolCache decodes each spelling once: a suite repeats few symbols often.
type symbolCache map[string]Symbol

const maxCachedSymbols = 1 << 16

func (c symbolCache) decodeTest(line []byte) (Test, error) {
	var raw struct {
		ID, Kind        string
		Inputs, Outputs []json.RawMessage
	}
	if err := json.Unmarshal(line, &raw); err != nil {
		return Test{}, err
	}
	if raw.Inputs == nil || raw.Outputs == nil {
		return Test{}, errors.New("this is not a test: inputs or outputs are missing")
	}
	inputs, inputError := c.decodeAll(raw.Inputs)
	outputs, outputError := c.decodeAll(raw.Outputs)
	return Test{ID: raw.ID, Kind: raw.Kind, Inputs: inputs, Outputs: outputs}, errors.Join(inputError, outputError)
}

func (c symbolCache) decodeAll(raw []json.RawMessage) ([]Symbol, error) {
	symbols := make([]Symbol, len(raw))
	for i, text := range raw {
		symbol, known := c[string(text)]
		if !known {
			if err := symbol.UnmarshalJSON(text); err != nil {
				return nil, err
			}
			if len(c) < maxCachedSymbols {
				c[string(text)] = symbol
			}
		}
		symbols[i] = symbol
	}
	return symbols, nil
}
