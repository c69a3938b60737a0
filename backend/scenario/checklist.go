package scenario

import (
	"fmt"
	"strings"

	"surety/backend/textfile"
)

// Calls words the calls that a line spans.
func (l Line) Calls() string {
	if l.First == l.Last {
		return fmt.Sprint(l.First)
	}
	return fmt.Sprintf("%d to %d", l.First, l.Last)
}

// Checklist is a spreadsheet for commissioning: a row for each line, with empty columns for what was observed.
func Checklist(scenarios []Scenario) []byte {
	records := [][]string{{"scenario", "title", "requirements", "calls", "the world does", "the supervisor sees", "it must answer", "edges", "observed", "passed", "checked by"}}
	for _, s := range scenarios {
		for _, line := range s.Story {
			records = append(records, []string{
				s.ID, s.Title, strings.Join(s.Requirements, ", "), line.Calls(), line.World, line.Sees, line.Answer(), strings.Join(line.Edges, ", "), "", "", "",
			})
		}
	}
	return textfile.Spreadsheet(records)
}
