package cli

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"surety/backend/experiment"
	"surety/backend/pctl"
	"surety/backend/prism"
)

// sweepReport is what check prints when constants have ranges.
type sweepReport struct {
	Swept  []string     `json:"swept"`
	Points []sweepPoint `json:"points"`

	properties []*prism.Property
}

type sweepPoint struct {
	Constants map[string]float64 `json:"constants"`
	// Error says why the model cannot be built with these constants.
	Error string `json:"error,omitempty"`
	checkReport

	values []string
}

func sweepModel(ctx context.Context, host *Host, input *checkInput, flags checkFlags) error {
	ctx, erase := showProgress(ctx, host.Stderr)
	result, err := experiment.Run(ctx, experiment.Request{
		Model: input.model, Definitions: input.definitions, Properties: input.properties, Constants: input.constants, MaxStates: flags.maxStates,
	})
	erase()
	if err != nil {
		return err
	}
	report := newSweepReport(result, input.properties)
	switch {
	case flags.asJSON:
		err = printJSON(host.Stdout, report)
	case flags.asCSV:
		err = csv.NewWriter(host.Stdout).WriteAll(report.rows(csvTitle, csvCell))
	default:
		err = report.printTable(host.Stdout)
	}
	if err != nil {
		return err
	}
	if !flags.asJSON {
		report.printProblems(host.Stderr)
	}
	return report.exit()
}

func newSweepReport(result *experiment.Result, properties []*prism.Property) *sweepReport {
	report := &sweepReport{Swept: []string{}, properties: properties}
	for _, axis := range result.Axes {
		report.Swept = append(report.Swept, axis.Name)
	}
	for _, point := range result.Points {
		row := sweepPoint{Constants: map[string]float64{}, values: point.Values}
		row.checkReport = checkReport{States: point.States, Choices: point.Choices, Transitions: point.Transitions, Results: []checkResult{}, Warnings: point.Warnings}
		for i, name := range report.Swept {
			row.Constants[name], _ = strconv.ParseFloat(point.Values[i], 64) // a range holds numbers only
		}
		if point.Err != nil {
			row.Error = point.Err.Error()
		}
		for i, answer := range point.Answers {
			cell := checkResult{Property: properties[i].Text, Name: properties[i].Name}
			if answer.Err != nil {
				cell.refuse(answer.Err)
			} else {
				cell.answer(answer.Value)
			}
			row.Results = append(row.Results, cell)
		}
		report.Points = append(report.Points, row)
	}
	return report
}

// rows gives a header, and a row a point: its constants, its number of states and its values.
func (r *sweepReport) rows(title func(index int, property *prism.Property) string, value func(checkResult) string) [][]string {
	header := append(slices.Clone(r.Swept), "states")
	for i, property := range r.properties {
		header = append(header, title(i, property))
	}
	rows := [][]string{header}
	for _, point := range r.Points {
		row := slices.Clone(point.values)
		if point.Error == "" {
			row = append(row, strconv.Itoa(point.States))
		}
		for _, result := range point.Results {
			switch {
			case result.Undecided:
				row = append(row, string(pctl.KindUndecided))
			case result.Error != "":
				row = append(row, "refused")
			default:
				row = append(row, value(result))
			}
		}
		rows = append(rows, append(row, slices.Repeat([]string{"refused"}, len(header)-len(row))...))
	}
	return rows
}

func csvTitle(_ int, property *prism.Property) string {
	title := property.Name
	if title == "" {
		title = strings.Join(strings.Fields(property.Text), " ")
	}
	if strings.IndexAny(title, "=+-@") == 0 {
		return "'" + title // else a spreadsheet would take it for a formula
	}
	return title
}

// csvCell has all the digits of a number, for a program to read.
func csvCell(result checkResult) string {
	if number, isNumber := result.Value.(float64); isNumber {
		return strconv.FormatFloat(number, 'g', -1, 64)
	}
	return result.text
}

func (r *sweepReport) printTable(w io.Writer) error {
	title := func(index int, property *prism.Property) string {
		if property.Name != "" {
			return strconv.Quote(property.Name)
		}
		return fmt.Sprintf("#%d", index+1)
	}
	for i, property := range r.properties {
		fmt.Fprintf(w, "%s: %s\n", title(i, property), property.Text)
	}
	if len(r.properties) > 0 {
		fmt.Fprintln(w)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range r.rows(title, func(result checkResult) string { return strings.Join(strings.Fields(result.text), " ") }) {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	return table.Flush()
}

// printProblems explains the cells without a value. A reason that repeats is given once.
func (r *sweepReport) printProblems(w io.Writer) {
	told := map[string]bool{"": true}
	for _, point := range r.Points {
		var at []string
		for i, name := range r.Swept {
			at = append(at, name+"="+point.values[i])
		}
		tell := func(what, problem string) {
			if told[problem] {
				return
			}
			told[problem] = true
			if at != nil {
				what += ", first at " + strings.Join(at, ", ")
			}
			fmt.Fprintf(w, "%s:\n%s\n", what, indented(problem))
		}
		tell("The model", point.Error)
		for _, warning := range point.Warnings {
			tell("The model", warning.Error())
		}
		for _, result := range point.Results {
			tell(result.Property, result.Error)
		}
	}
}

func (r *sweepReport) exit() error {
	var all checkReport
	unbuilt := 0
	for _, point := range r.Points {
		all.Results = append(all.Results, point.Results...)
		if point.Error != "" {
			unbuilt++
		}
	}
	if unbuilt > 0 {
		return exitWith(ExitBadInput, fmt.Errorf("refused: the model for %d of %d combinations", unbuilt, len(r.Points)))
	}
	return all.exit()
}
