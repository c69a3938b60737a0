// Package trace links each risk factor to its requirements, the model's
// commands, the reference's edges, the lines of code and the tests, and says
// where that chain has a gap.
package trace

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/evidence/contents"
	"surety/backend/pctl"
	"surety/backend/pipeline"
	"surety/backend/plan"
	"surety/backend/project"
)

// Row is an edge, or a factor or requirement that leads to none.
type Row struct {
	Factors, Requirements []string
	// Modes are those of the risk model that the commands come from, as FACTOR.MODE.
	Modes []string
	// Commands and Code are places in files.
	Commands, Code []string
	Edge           string
	// Tests are the first of the TestCount tests that take the edge.
	Tests     []string
	TestCount int
	// Verdict is that of the edge's tests on all targets, or of the requirement.
	Verdict artefact.Verdict
	Gaps    []string
}

// Matrix returns the rows, by factor.
func Matrix(ctx context.Context, c *contents.Contents) ([]Row, error) {
	reference := &artefact.Reference{}
	if c.Machine != nil {
		reference = c.Machine.AsGraph()
	}
	rows, err := edgeRows(ctx, c, reference)
	if err != nil {
		return nil, err
	}
	requirements := map[string][]string{}
	var unlinked []Row
	known := definitionsOf(c)
	for _, constraint := range c.Result.Constraints {
		factors := known.factorsOf(constraint, reference.Factors)
		for _, factor := range factors {
			requirements[factor] = append(requirements[factor], constraint.ID)
		}
		if !slices.ContainsFunc(rows, func(row Row) bool { return overlap(row.Factors, factors) }) {
			unlinked = append(unlinked, requirementRow(c.Result, constraint, factors))
		}
	}
	for i := range rows {
		row := &rows[i]
		for _, factor := range row.Factors {
			if row.Requirements = append(row.Requirements, requirements[factor]...); requirements[factor] == nil {
				row.Gaps = append(row.Gaps, "no requirement names "+factor)
			}
		}
		row.Requirements = slices.Compact(slices.Sorted(slices.Values(row.Requirements)))
	}
	for _, factor := range reference.Factors {
		if !slices.ContainsFunc(rows, func(row Row) bool { return slices.Contains(row.Factors, factor.Name) }) {
			rows = append(rows, Row{Factors: []string{factor.Name}, Requirements: requirements[factor.Name], Gaps: []string{"no edge handles this factor"}})
		}
	}
	slices.SortStableFunc(rows, func(a, b Row) int { return slices.Compare(a.Factors, b.Factors) })
	return append(rows, unlinked...), nil
}

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(name string) bool { return slices.Contains(b, name) })
}

func requirementRow(result *pipeline.Result, constraint project.Constraint, factors []string) Row {
	row := Row{Factors: factors, Requirements: []string{constraint.ID}, Verdict: artefact.Inconclusive}
	if result.Policy == nil {
		row.Gaps = []string{"no policy was checked against it"}
		return row
	}
	if check := result.Policy.Constraints[constraint.ID]; check.Holds {
		row.Verdict = artefact.Pass
	} else if check.Status == pctl.Broken {
		row.Verdict = artefact.Fail
	}
	if row.Gaps = []string{"no edge handles its factors"}; factors == nil {
		row.Gaps = []string{"names no factor; checked on the whole closed loop"}
	}
	return row
}

func edgeRows(ctx context.Context, c *contents.Contents, reference *artefact.Reference) (rows []Row, err error) {
	var code pipeline.CodeTrace
	if c.Has(pipeline.CodeTraceFile) {
		if code, err = pipeline.ReadJSON[pipeline.CodeTrace](c.Run, pipeline.CodeTraceFile); err != nil {
			return nil, err
		}
	}
	covered, err := cover(ctx, c, len(reference.Transitions))
	if err != nil {
		return nil, err
	}
	phases := map[string]artefact.Valuation{}
	for _, state := range reference.States {
		phases[state.ID] = state.Phases
	}
	ids := plan.EdgeIDs(reference.Transitions)
	for i, edge := range reference.Transitions {
		if edge.Otherwise {
			continue
		}
		row := covered[i]
		row.Edge = ids[i]
		if row.Factors = differing(reference, phases[edge.From], phases[edge.To]); row.Factors == nil {
			row.Factors = differing(reference, phases[edge.From], phases[reference.Initial])
		}
		for _, origin := range edge.Origins {
			row.Commands = append(row.Commands, fmt.Sprintf("%s:%d", origin.File, origin.Line))
			if mode := origin.Factor + "." + origin.Mode; origin.Mode != "" && !slices.Contains(row.Modes, mode) {
				row.Modes = append(row.Modes, mode)
			}
		}
		for _, language := range slices.Sorted(maps.Keys(code)) {
			if span, found := code[language][edge.ID]; found && !slices.Contains(c.Result.EditedCode, span.File) {
				row.Code = append(row.Code, fmt.Sprintf("%s:%d-%d", span.File, span.First, span.Last))
			}
		}
		row.Gaps = row.missingLinks()
		rows = append(rows, row)
	}
	return rows, nil
}

// differing names the factors that have different phases in two states.
func differing(reference *artefact.Reference, a, b artefact.Valuation) (factors []string) {
	for _, factor := range reference.Factors {
		if a[factor.Name] != b[factor.Name] {
			factors = append(factors, factor.Name)
		}
	}
	return factors
}

func (r Row) missingLinks() (gaps []string) {
	for i, links := range [][]string{r.Factors, r.Commands, r.Code, r.Tests} {
		if links == nil {
			gaps = append(gaps, [...]string{"no factor", "no model command", "no code lines", "no test"}[i])
		}
	}
	return gaps
}
