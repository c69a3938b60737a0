// Package trace reads and writes recordings of a supervisor's inputs and outputs
// as CSV, one row at a time. It reads what loggers and spreadsheets write.
package trace

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/diag"
)

// OutputsOf adds fault to a supervisor's controlled variables, unless it is among them.
func OutputsOf(controlled []artefact.Variable) []artefact.Variable {
	if slices.ContainsFunc(controlled, func(v artefact.Variable) bool { return v.Name == artefact.FaultOutputName }) {
		return controlled
	}
	return append(slices.Clone(controlled), artefact.Variable{Name: artefact.FaultOutputName, Max: 1})
}

// Row is one step or scan of a trace.
type Row struct {
	// Number is the row's line in the file, from 1.
	Number int
	// Inputs holds every input. A value may lie outside its range.
	Inputs artefact.Valuation
	// Recorded holds the recorded outputs whose cells are not empty.
	Recorded artefact.Valuation
}

// Reader reads a trace in constant memory.
type Reader struct {
	// Recorded lists the outputs that have a column, and Ignored the headings of all other columns.
	Recorded []artefact.Variable
	Ignored  []string

	name   string
	header header
	text   *text
	csv    *csv.Reader
	rows   int
}

// NewReader finds the header, which must name every input. Name is the file's, for errors.
func NewReader(source io.Reader, name string, inputs, outputs []artefact.Variable) (*Reader, error) {
	r := &Reader{name: name, text: newText(source)}
	lines := bufio.NewReader(r.text)
	var err error
	if r.header, err = findHeader(lines, name, inputs, outputs); err != nil {
		return nil, err
	}
	for _, c := range r.header.outputs {
		r.Recorded = append(r.Recorded, c.Variable)
	}
	r.Ignored, r.csv = r.header.ignored, newCSV(lines, r.header.separator)
	r.csv.ReuseRecord = true
	return r, nil
}

// Read returns the next row, or io.EOF. A trace without any row is an error.
func (r *Reader) Read() (Row, error) {
	for {
		r.text.sinceRow = 0
		cells, err := r.csv.Read()
		if err != nil {
			return Row{}, r.explain(err)
		}
		line, _ := r.csv.FieldPos(0)
		if cells = tidy(cells, r.header.separator); !r.holdsNoData(cells) {
			r.rows++
			return r.parse(cells, r.header.line+line)
		}
	}
}

func (r *Reader) explain(err error) error {
	syntax, isSyntax := errors.AsType[*csv.ParseError](err)
	switch {
	case isSyntax:
		return diag.Errorf(diag.At(r.name, r.header.line+syntax.StartLine), "row %d has a quotation mark that is out of place or never closed", r.header.line+syntax.StartLine).
			WithHint(`enclose the whole cell in quotation marks, and double those inside it`)
	case !errors.Is(err, io.EOF):
		return diag.Errorf(diag.At(r.name, 0), "cannot read beyond the first %d rows: %v", r.rows, err)
	case r.rows == 0:
		return diag.Errorf(diag.At(r.name, r.header.line), "the trace has no row after its header").WithHint("add a row for each step or scan")
	}
	return io.EOF
}

// holdsNoData knows blank rows, rules, comments, a repeated header, and units under the header.
func (r *Reader) holdsNoData(cells []string) bool {
	switch {
	case !slices.ContainsFunc(cells, func(cell string) bool { return strings.Trim(cell, "-=_*") != "" }):
		// For a supervisor without inputs, a row of empty cells is a step.
		return len(r.header.inputs) > 0 || len(cells) < 2
	case strings.HasPrefix(cells[0], "#") && !r.startsWithValue(cells), slices.Equal(cells, r.header.cells):
		return true
	case r.rows > 0:
		return false
	}
	units := 0
	for _, c := range r.header.inputs {
		if cell := cellAt(cells, c.index); c.isUnit(cell) {
			units++
		} else if cell != "" {
			return false
		}
	}
	return units > 0
}

// startsWithValue tells a comment from a row whose first cell is "#12" or a spreadsheet's "#N/A".
func (r *Reader) startsWithValue(cells []string) bool {
	return len(cells) == len(r.header.cells) && (len(cells) > 1 || !strings.Contains(cells[0], " "))
}

func cellAt(cells []string, index int) string {
	if index < len(cells) {
		return cells[index]
	}
	return ""
}

func (r *Reader) parse(cells []string, line int) (Row, error) {
	row := Row{Number: line, Inputs: make(artefact.Valuation, len(r.header.inputs))}
	for i := len(r.header.cells); i < len(cells); i++ {
		if cells[i] != "" {
			return Row{}, diag.Errorf(r.span(line, i), "row %d has %d cells, but the header has %d", line, len(cells), len(r.header.cells)).
				WithHint("write numbers without separators, and give every column a heading")
		}
	}
	for _, c := range r.header.inputs {
		value, problem := c.read(cellAt(cells, c.index))
		if problem != nil {
			return Row{}, r.badCell(line, c, problem.what).WithHint("%s", problem.hint)
		}
		row.Inputs[c.Name] = value
	}
	if len(r.header.outputs) > 0 {
		row.Recorded = artefact.Valuation{}
	}
	for _, c := range r.header.outputs {
		cell := cellAt(cells, c.index)
		if cell == "" || cell == "-" {
			continue
		}
		value, problem := c.read(cell)
		if problem != nil {
			return Row{}, r.badCell(line, c, problem.what).WithHint("%s", problem.hint)
		}
		row.Recorded[c.Name] = value
	}
	return row, nil
}

func (r *Reader) span(line, index int) diag.Span {
	at := diag.Pos{Line: line, Column: index + 1}
	return diag.Span{File: r.name, Start: at, End: at}
}

func (r *Reader) badCell(line int, c column, what string) diag.Diagnostic {
	return diag.Errorf(r.span(line, c.index), "row %d, column %d (%s): %s", line, c.index+1, c.Name, what)
}

// BadInput is an error about the cell of an input, such as a value that a target cannot take.
func (r *Reader) BadInput(row Row, input, what string) diag.Diagnostic {
	at := slices.IndexFunc(r.header.inputs, func(c column) bool { return c.Name == input })
	return r.badCell(row.Number, r.header.inputs[at], what)
}

// Difference is a recorded output that is not the supervisor's.
type Difference struct {
	Row    int
	Output string
	// Recorded and Actual are values by name, or "no command".
	Recorded, Actual string
}

func (d Difference) String() string {
	return fmt.Sprintf("row %d: %s was recorded as %s, but the supervisor gives %s", d.Row, d.Output, d.Recorded, d.Actual)
}

// Compare sets a row's recorded outputs against the actual ones. An empty cell is no command.
func (r *Reader) Compare(row Row, actual artefact.Valuation) (differences []Difference) {
	for _, v := range r.Recorded {
		if recorded, given := show(v, row.Recorded), show(v, actual); recorded != given {
			differences = append(differences, Difference{row.Number, v.Name, recorded, given})
		}
	}
	return differences
}

func show(v artefact.Variable, values artefact.Valuation) string {
	value, commanded := values[v.Name]
	switch name := v.Names[value]; {
	case !commanded:
		return "no command"
	case name != "":
		return fmt.Sprintf("%d (%s)", value, name)
	}
	return strconv.FormatInt(value, 10)
}

// Writer writes a trace in numbers. Its header comes with the first row.
type Writer struct {
	out     *bufio.Writer
	columns []artefact.Variable
	started bool
}

// NewWriter makes a writer with a column for each variable. Call Flush at the end.
func NewWriter(w io.Writer, columns []artefact.Variable) *Writer {
	return &Writer{out: bufio.NewWriter(w), columns: columns}
}

// Write adds a row, with an empty cell for each variable that has no value.
func (w *Writer) Write(values artefact.Valuation) error {
	// Names of variables and numbers need no quotation marks.
	line := w.out.AvailableBuffer()
	if !w.started {
		names := make([]string, len(w.columns))
		for i, v := range w.columns {
			names[i] = v.Name
		}
		line, w.started = append(append(line, strings.Join(names, ",")...), '\n'), true
	}
	for i, v := range w.columns {
		if i > 0 {
			line = append(line, ',')
		}
		if value, given := values[v.Name]; given {
			line = strconv.AppendInt(line, value, 10)
		}
	}
	_, err := w.out.Write(append(line, '\n'))
	return err
}

// Flush writes what is still buffered.
func (w *Writer) Flush() error { return w.out.Flush() }
