package textfile

import (
	"bytes"
	"encoding/csv"
	"regexp"
)

// formulaStart finds what a spreadsheet would run: at the start of a cell, or
// behind a character that it may take for the end of one.
var formulaStart = regexp.MustCompile(`(^|[;\t\r\n])([\s"]*[=+\-@＝＋－＠])`)

// Spreadsheet writes records as CSV, with an apostrophe before any text that could be taken for a formula.
func Spreadsheet(records [][]string) []byte {
	// Without the byte-order mark, Excel garbles all but ASCII.
	text := bytes.NewBufferString("\ufeff")
	w := csv.NewWriter(text)
	for _, record := range records {
		cells := make([]string, len(record))
		for i, cell := range record {
			cells[i] = formulaStart.ReplaceAllString(cell, "$1'$2")
		}
		_ = w.Write(cells) // A buffer takes every write.
	}
	w.Flush()
	return text.Bytes()
}
