// Package trace links each risk factor to its requirements, the model's
// commands, the reference's edges, the lines of code and the tests, and says
// where that chain has a gap.
package trace

import (
	"context"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/evidence/contents"
	"surety/backend/pctl"
	"surety/backend/pipeline"
	"surety/backend/runfiles"
)

// maxTestsNamed keeps a cell within what a spreadsheet can hold.
const maxTestsNamed = 2000

// Row is an edge, or a factor or requirement that leads to none.
type Row struct {
	Factors, Requirements []string
	// Modes are those of the risk model that the commands come from, as FACTOR.MODE.
	Modes []string
	// Commands and Code are places in files.
	Commands, Code []string
	Edge           string
	// Beyond says that the closed loop never takes the edge.
	Beyond bool
	// Tests are the first of the TestCount tests that take the edge.
	Tests     []string
	TestCount int
	// Verdict is that of the edge's tests on all targets, or of the requirement.
	Verdict artefact.Verdict
	Gaps    []string
}

// Matrix returns the rows, by factor.
func Matrix(ctx context.Context, c *contents.Contents) ([]Row, error) {
	link := c.Files().Index
	if c.FirstWording() {
		link = c.Files().IndexAsFirstReleased
	}
	index, err := link(ctx)
	if err != nil {
		return nil, err
	}
	coverage, err := c.Files().Coverage(ctx, maxTestsNamed)
	if err != nil {
		return nil, err
	}
	var rows []Row
	handled, handledBeyond := map[string]bool{}, map[string]bool{}
	for _, edge := range index.Edges {
		rows = append(rows, edgeRow(index, edge, coverage.Edges[edge.At], c.FirstWording()))
		for _, factor := range edge.Factors {
			handled[factor], handledBeyond[factor] = handled[factor] || !edge.Beyond, true
		}
	}
	for _, factor := range index.Reference.Factors {
		gap := "no edge handles this factor"
		if handledBeyond[factor.Name] {
			gap += " within the model"
		}
		if !handled[factor.Name] {
			rows = append(rows, Row{Factors: []string{factor.Name}, Requirements: index.RequirementsOn(factor.Name), Gaps: []string{gap}})
		}
	}
	slices.SortStableFunc(rows, func(a, b Row) int { return slices.Compare(a.Factors, b.Factors) })
	for _, requirement := range index.Requirements {
		if requirement.Edges == nil {
			rows = append(rows, requirementRow(c.Result, requirement))
		}
	}
	return rows, nil
}

func requirementRow(result *pipeline.Result, requirement runfiles.Requirement) Row {
	row := Row{Factors: requirement.Factors, Requirements: []string{requirement.ID}, Verdict: artefact.Inconclusive}
	switch {
	case result.Policy == nil:
		row.Gaps = []string{"no policy was checked against it"}
		return row
	case requirement.Rule:
		row.Verdict, row.Gaps = "", []string{"no edge sets a variable that it reads"}
		return row
	}
	if check := result.Policy.Constraints[requirement.ID]; check.Holds {
		row.Verdict = artefact.Pass
	} else if check.Status == pctl.Broken {
		row.Verdict = artefact.Fail
	}
	if row.Gaps = []string{"no edge handles its factors"}; requirement.Factors == nil {
		row.Gaps = []string{"names no factor; checked on the whole closed loop"}
	}
	return row
}

func edgeRow(index *runfiles.Index, edge runfiles.Edge, tests runfiles.Tally, byFactorsAlone bool) Row {
	row := Row{
		Factors: edge.Factors, Requirements: edge.Requirements, Edge: edge.ID, Beyond: edge.Beyond,
		Tests: tests.Named, TestCount: tests.Tests, Verdict: tests.Verdict,
	}
	for _, origin := range edge.Origins {
		row.Commands = append(row.Commands, fmt.Sprintf("%s:%d", origin.File, origin.Line))
		if mode := origin.Factor + "." + origin.Mode; origin.Mode != "" && !slices.Contains(row.Modes, mode) {
			row.Modes = append(row.Modes, mode)
		}
	}
	for _, span := range edge.Code {
		row.Code = append(row.Code, fmt.Sprintf("%s:%d-%d", span.File, span.First, span.Last))
	}
	gap := func(applies bool, text string) {
		if applies {
			row.Gaps = append(row.Gaps, text)
		}
	}
	// The fault state's edges come from the project file, not from the model.
	gap(row.Factors == nil && row.Requirements == nil && edge.Kind == "", "no factor")
	gap(row.Commands == nil && edge.Kind == "", "no model command")
	gap(row.Code == nil, "no code lines")
	gap(row.Tests == nil, "no test")
	for _, factor := range row.Factors {
		// A requirement may reach the edge through a variable, without naming the factor.
		gap(index.RequirementsOn(factor) == nil && (row.Requirements == nil || byFactorsAlone), "no requirement names "+factor)
	}
	return row
}
