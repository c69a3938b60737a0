package fsm

import (
	"encoding/csv"
	"math"
	"regexp"
	"slices"
	"strings"
)

const (
	separators = ";,\t"
	// maxRows is what a spreadsheet holds.
	maxRows = 1 << 20
)

// date matches 2/1/2026, 02.01.2026, 2026-01-02, 02-Jan and 02. Jan.
var date = regexp.MustCompile(`^(\d\d?[/.-]\d\d?[/.-](\d\d|\d{4})|\d{4}[/-]\d\d?[/-]\d\d?|\d\d?(-|\. )\pL{3,4}\.?)$`)

var quotedCell = regexp.MustCompile(`\A"(?:[^"]|"")*"`)

// row is a line of a table, with its cells trimmed and no empty ones at the end.
type row struct {
	line  int
	cells []string
}

func readTable(b *builder, text string) error {
	if err := checkTableSize(b, text); err != nil {
		return err
	}
	rows := likeliestTable(text, b.edition1)
	if len(rows) == 0 {
		return b.errorf(1, "the table has no header row").
			WithHint("start with an empty cell and the inputs, parted by semicolons, commas or tabs")
	}
	header, body := rows[0], withoutNotes(b, rows[1:])
	if column := columnOfStates(body); column > 0 {
		return b.errorf(header.line, "the states seem to be in column %d", column+1).WithHint("move them to the first column")
	}
	for _, input := range header.cells[1:] {
		if b.inputs.has(input) {
			return b.errorf(header.line, "the input %q heads two columns", input).WithHint("rename or remove one")
		}
		if input != "" {
			if err := b.checkSymbol(header.line, "input", input); err != nil {
				return err
			}
			b.inputs.add(input)
		}
	}
	for _, r := range body {
		switch state := r.cells[0]; {
		case state == "":
			return b.errorf(r.line, "this row names no state").WithHint("put the state's name in the first column")
		case b.states.has(state):
			first := body[b.states.index[state]]
			return b.errorf(r.line, "the state %q already has a row, on line %d", state, first.line).WithHint("merge the two rows")
		default:
			b.states.add(state)
		}
	}
	if holdsTransitions(header, &b.states) {
		return b.errorf(header.line, "this row holds transitions where the header should name the inputs").
			WithHint("add a row above it with an empty cell and then the inputs")
	}
	for _, r := range body {
		if err := addRow(b, header, body, r); err != nil {
			return err
		}
	}
	return nil
}

// checkTableSize comes before splitting, as a cell takes far more memory than its text.
func checkTableSize(b *builder, text string) error {
	if strings.Count(text, "\n") > maxRows {
		return b.errorf(maxRows+1, "the table has more than the limit of %d rows", maxRows).WithHint("remove empty rows, or split the machine")
	}
	for _, separator := range separators {
		if strings.Count(text, string(separator)) > maxTransitions {
			return b.tooLarge(0)
		}
	}
	return nil
}

// columnOfStates is 0 unless the first column holds only transitions, and
// another one the target of the first.
func columnOfStates(body []row) int {
	if len(body) == 0 || slices.ContainsFunc(body, func(r row) bool { return !strings.Contains(r.cells[0], "/") }) {
		return 0
	}
	target, _ := splitCell(body[0].cells[0])
	for _, r := range body {
		if column := slices.Index(r.cells, target); column > 0 {
			return column
		}
	}
	return 0
}

func holdsRemarks(body []row, column int, states *alphabet) bool {
	return !slices.ContainsFunc(body, func(r row) bool {
		return column < len(r.cells) && (strings.Contains(r.cells[column], "/") || states.has(r.cells[column]))
	})
}

// holdsTransitions spots a state's row standing where the header was left out.
func holdsTransitions(r row, states *alphabet) bool {
	for _, cell := range r.cells[1:] {
		if target, _ := splitCell(cell); cell != "" && (target == cell || target != r.cells[0] && !states.has(target)) {
			return false
		}
	}
	return true
}

func addRow(b *builder, header row, body []row, r row) error {
	for column, cell := range r.cells {
		if column == 0 || cell == "" {
			continue
		}
		if column >= len(header.cells) || header.cells[column] == "" {
			return b.errorf(r.line, "the cell %.60q in column %d has no input above it on line %d", cell, column+1, header.line).
				WithHint("name the input in the header, or quote a name that holds the separator")
		}
		target, output := splitCell(cell)
		if date.MatchString(cell) && !b.states.has(cell) {
			return b.errorf(r.line, "the cell %q looks like a date, which a spreadsheet makes of a transition such as 2/1", cell).
				WithHint("format the cells as text and type them again; if this is meant, put blanks round the first slash")
		}
		if !b.states.has(target) {
			if holdsRemarks(body, column, &b.states) {
				return b.errorf(r.line, "no cell in the column of %q leads to a state", header.cells[column]).
					WithHint("each column is an input with cells such as target/output; remove a column of remarks")
			}
			return b.errorf(r.line, "the target %.60q in the column of %q has no row", target, header.cells[column]).
				WithHint("write a cell as target/output, and give each state a row").Suggesting(target, b.states.names)
		}
		if err := b.addEdge(r.line, r.cells[0], header.cells[column], output, target); err != nil {
			return err
		}
		if another := secondTarget(output, &b.states); another != "" && !b.edition1 {
			return b.errorf(r.line, "the cell %.60q seems to hold two transitions, to %q and to %q", cell, target, another).
				WithHint("a machine has one transition for each state and input; if this is one output, give it a name without the slash")
		}
	}
	return nil
}

// secondTarget finds the state in what was taken for an output, such as "on, s2/off".
func secondTarget(output string, states *alphabet) string {
	for _, piece := range splitOutsideBrackets(output, listSeparators)[1:] {
		if target, _ := splitCell(piece); target != piece && states.has(target) {
			return target
		}
	}
	return ""
}

func splitCell(cell string) (target, output string) {
	target, output, _ = strings.Cut(cell, "/")
	return strings.TrimSpace(target), strings.TrimSpace(output)
}

// likeliestTable splits by the separator under which most cells lead to a
// state. Counting separators would be misled by names such as ACK(V,V,0).
func likeliestTable(text string, edition1 bool) []row {
	var best []row
	var bestScore []int
	for _, separator := range separators {
		tidy := text
		if !edition1 {
			tidy = withoutPadding(text, byte(separator))
		}
		rows := withoutTitle(withoutMargin(splitRows(tidy, separator)))
		if len(rows) == 0 {
			continue
		}
		score := []int{countTransitions(rows[1:]), len(rows[0].cells)}
		if slices.Compare(score, bestScore) > 0 {
			best, bestScore = rows, score
		}
	}
	return best
}

func countTransitions(body []row) int {
	var states alphabet
	for _, r := range body {
		states.add(r.cells[0])
	}
	transitions := 0
	for _, r := range body {
		for _, cell := range r.cells[1:] {
			if target, _ := splitCell(cell); target != "" && states.has(target) {
				transitions++
			}
		}
	}
	return transitions
}

// withoutPadding removes the blanks before and after each quoted cell. CSV has
// none there, but fsmlib-cpp writes them, and so do people who align columns.
func withoutPadding(text string, separator byte) string {
	blanks := strings.ReplaceAll(" \t", string(separator), "")
	ends := string(separator) + "\n"
	var tidy strings.Builder
	for text != "" {
		cell := strings.TrimLeft(text, blanks)
		if quoted := quotedCell.FindString(cell); quoted != "" {
			if rest := strings.TrimLeft(cell[len(quoted):], blanks); rest == "" || strings.IndexByte(ends, rest[0]) >= 0 {
				tidy.WriteString(quoted)
				text = rest
			}
		}
		end := strings.IndexAny(text, ends) + 1
		if end == 0 {
			end = len(text)
		}
		tidy.WriteString(text[:end])
		text = text[end:]
	}
	return tidy.String()
}

func splitRows(text string, separator rune) []row {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t'
	var rows []row
	for {
		// With lazy quotes and free row lengths, only the end of the text is an error.
		cells, err := reader.Read()
		if err != nil {
			return rows
		}
		width := 0
		for i, cell := range cells {
			if cells[i] = strings.TrimSpace(strings.Trim(strings.TrimSpace(cell), `"`)); cells[i] != "" {
				width = i + 1
			}
		}
		if width > 0 {
			line, _ := reader.FieldPos(0)
			rows = append(rows, row{line, cells[:width]})
		}
	}
}

// withoutTitle drops the rows above the header. A title that holds the
// separator is told from a header by the row below, which then heads the table.
func withoutTitle(rows []row) []row {
	header := len(rows)
	for i, r := range rows {
		if len(r.cells) == 1 {
			continue
		}
		if header < len(rows) {
			above := rows[header].cells
			heads := r.cells[0] == "" || len(r.cells) > len(above)
			if above[0] == "" || !heads || strings.Contains(strings.Join(r.cells[1:], ""), "/") {
				break
			}
		}
		header = i
	}
	return rows[header:]
}

// withoutMargin drops empty columns to the left of everything.
func withoutMargin(rows []row) []row {
	if len(rows) < 2 {
		return rows
	}
	margin := math.MaxInt
	for _, r := range rows {
		margin = min(margin, slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" }))
	}
	for i := range rows {
		rows[i].cells = rows[i].cells[margin:]
	}
	return rows
}

// withoutNotes drops lone cells below the table that no transition leads to. As
// states they would raise the bound, and the size of the suite with it.
func withoutNotes(b *builder, body []row) []row {
	var targets alphabet
	for _, r := range body {
		for _, cell := range r.cells[1:] {
			target, _ := splitCell(cell)
			targets.add(target)
		}
	}
	end := len(body)
	for end > 1 && len(body[end-1].cells) == 1 && !targets.has(body[end-1].cells[0]) {
		end--
	}
	if end < len(body) {
		b.warn("remove the note; a state needs a transition to or from it",
			"from line %d on (%.40q), the rows are taken as a note and not as states", body[end].line, body[end].cells[0])
	}
	return body[:end]
}
