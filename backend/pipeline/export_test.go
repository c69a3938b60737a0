package pipeline

import (
	"context"
	"slices"
	"testing"

	"surety/backend/project"
)

// Census is a stage that only the tests have.
const Census StageID = "census"

// AddCensus appends a stage that writes the named file to the current table, for one test.
func AddCensus(t *testing.T, file string) {
	kept, extended := current, *current
	extended.Stages = append(slices.Clone(kept.Stages), Stage{
		StageInfo: StageInfo{Census, "Census", "Counts the risk states."},
		After:     []StageID{StageReference},
		Files:     []string{"census.json"},
		reads:     func(p *project.Project, _ Options) []any { return []any{p.Description} },
		work: func(r *run, _ context.Context) (outcome, error) {
			r.concern("few-states", "There are only %d states.", len(r.controller.States))
			return passed("Counted."), r.out.writeJSON(file, len(r.controller.States))
		},
	})
	current = &extended
	t.Cleanup(func() { current = kept })
}

// Gate returns the small project of the tests.
func Gate(t *testing.T) *project.Project { return load(t, gate) }
