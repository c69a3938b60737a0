package trace

import (
	"strconv"
	"strings"

	"surety/backend/textfile"
)

// CSV returns the matrix for a spreadsheet, with an apostrophe before any text
// that could be taken for a formula.
func CSV(rows []Row) []byte { return write(rows, false) }

// MarkedCSV is CSV with a last column that marks the edges beyond the model.
func MarkedCSV(rows []Row) []byte { return write(rows, true) }

func write(rows []Row, marked bool) []byte {
	records := [][]string{{"factor", "requirement", "mode", "model command", "edge", "code lines", "test count", "tests", "verdict", "gaps"}}
	if marked {
		records[0] = append(records[0], "beyond the model")
	}
	for _, row := range rows {
		tests := strings.Join(row.Tests, " ")
		if row.TestCount > len(row.Tests) {
			tests += " ..."
		}
		record := []string{
			strings.Join(row.Factors, ", "), strings.Join(row.Requirements, ", "), strings.Join(row.Modes, ", "), strings.Join(row.Commands, ", "), row.Edge,
			strings.Join(row.Code, ", "), strconv.Itoa(row.TestCount), tests, string(row.Verdict), strings.Join(row.Gaps, ", "),
		}
		if marked {
			record = append(record, map[bool]string{true: "yes"}[row.Beyond])
		}
		records = append(records, record)
	}
	return textfile.Spreadsheet(records)
}
