package trace

import (
	"bufio"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/words"
)

// maxTitleLines is how far down the header may be.
const maxTitleLines = 100

var separators = []rune{',', ';', '\t', '|', blanks}

// header is a line read as the headings of columns.
type header struct {
	line            int
	separator       rune
	cells           []string
	inputs, outputs []column
	// missing names the inputs without a column, and repeated a variable with too many.
	missing, ignored []string
	repeated         string
}

func (h header) found() int { return len(h.inputs) + len(h.outputs) }

// findHeader takes the first line that names every input.
func findHeader(lines *bufio.Reader, name string, inputs, outputs []artefact.Variable) (header, error) {
	var best header
	for number := 1; number <= maxTitleLines; number++ {
		line, err := lines.ReadString('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return header{}, diag.Errorf(diag.At(name, 0), "cannot read the trace: %v", err)
		}
		if strings.HasPrefix(line, "PK\x03\x04") {
			return header{}, diag.Errorf(diag.At(name, 0), "this is a workbook or an archive, not text").WithHint("save the sheet as CSV")
		}
		h := readHeader(line, inputs, outputs)
		h.line = number
		switch {
		case h.cells != nil && h.missing == nil && h.repeated != "":
			return header{}, diag.Errorf(diag.At(name, number), "more than one column is headed %s", h.repeated).WithHint("remove or rename all but one")
		case h.cells != nil && h.missing == nil:
			return h, nil
		case h.cells != nil && (best.cells == nil || h.found() > best.found()):
			best = h
		}
		if err != nil {
			break
		}
	}
	return header{}, best.lacks(name, inputs)
}

func (h header) lacks(file string, inputs []artefact.Variable) error {
	var names []string
	for _, v := range inputs {
		names = append(names, v.Name)
	}
	switch {
	case h.cells == nil:
		return diag.Errorf(diag.At(file, 0), "the trace is empty").WithHint("start it with the header %s", strings.Join(names, ","))
	case h.found() == 0:
		return diag.Errorf(diag.At(file, h.line), "the trace has no header that names the monitored variables").
			WithHint("start it with the header %s", strings.Join(names, ","))
	}
	problem := diag.Errorf(diag.At(file, h.line), "the header has no column for %s", words.List(h.missing))
	if closest := diag.Closest(h.missing[0], h.ignored); closest != "" {
		return problem.WithHint("should %q be %s?", closest, h.missing[0])
	}
	return problem.WithHint("it must name every monitored variable: %s", words.List(names))
}

// readHeader splits the line by the separator that finds the most variables.
func readHeader(line string, inputs, outputs []artefact.Variable) (best header) {
	if strings.TrimSpace(line) == "" {
		return best
	}
	for _, separator := range separators {
		reader := newCSV(strings.NewReader(line), separator)
		reader.LazyQuotes = true
		cells, err := reader.Read()
		if err != nil {
			continue
		}
		cells = tidy(cells, separator)
		if separator == blanks && (strings.ContainsAny(line, ",;\t|") || len(inputs) < 2) {
			// A sentence above the header may well name the inputs.
			continue
		}
		if h := match(cells, inputs, outputs); best.cells == nil || h.found() > best.found() {
			h.separator = separator
			best = h
		}
	}
	return best
}

var unitInHeading = regexp.MustCompile(`\s*(\(.*\)|\[.*\])$`)

// loosely drops what people vary in a heading: capitals, blanks and a unit in brackets.
func loosely(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, unitInHeading.ReplaceAllString(heading, ""))
}

// match gives the variables their columns: first by their exact names or those of
// their ports, then loosely. Of two columns for a variable that is both input and
// output, the first is the input.
func match(cells []string, inputs, outputs []artefact.Variable) header {
	h := header{cells: cells}
	variables := slices.Concat(inputs, outputs)
	columns, taken := make([]int, len(variables)), make([]bool, len(cells))
	for _, spelling := range []func(string) string{func(s string) string { return s }, loosely} {
		names := func(i int, cell string) bool {
			port := map[bool]string{true: "in_", false: "out_"}[i < len(inputs)] + variables[i].Name
			return cell != "" && (spelling(cell) == spelling(variables[i].Name) || spelling(cell) == spelling(port))
		}
		var matched []int
		for i := range variables {
			for at, cell := range cells {
				if columns[i] == 0 && !taken[at] && names(i, cell) {
					columns[i], taken[at], matched = at+1, true, append(matched, i)
				}
			}
		}
		for at, cell := range cells {
			if i := slices.IndexFunc(matched, func(i int) bool { return names(i, cell) }); i >= 0 && !taken[at] {
				h.repeated = variables[matched[i]].Name
			}
		}
	}
	for i, v := range variables {
		switch {
		case columns[i] == 0 && i < len(inputs):
			h.missing = append(h.missing, v.Name)
		case i < len(inputs):
			h.inputs = append(h.inputs, newColumn(v, columns[i]-1))
		case columns[i] > 0:
			h.outputs = append(h.outputs, newColumn(v, columns[i]-1))
		}
	}
	for at, cell := range cells {
		if !taken[at] && cell != "" {
			h.ignored = append(h.ignored, cell)
		}
	}
	return h
}
