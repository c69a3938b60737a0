package report

import (
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/evidence/contents"
	"surety/backend/evidence/doc"
	"surety/backend/evidence/trace"
	"surety/backend/pipeline"
	"surety/backend/review"
	"surety/backend/words"
)

// sampleRows is how many states and edges of a large reference are listed. The
// tables by command then speak for all of them.
const sampleRows = 40

// large says that the edges would not fit into a table.
func (b *builder) large() bool { return len(b.Review.Edges) > maxRows && !b.FirstWording() }

// referenceTable is a table of states or edges, of which a large reference shows only a sample.
func (b *builder) referenceTable(rows [][]doc.Text, titles ...string) {
	if !b.large() || len(rows) <= sampleRows {
		b.longTable(pipeline.ReferenceFile, rows, titles...)
		return
	}
	b.table(rows[:sampleRows], titles...)
	b.note("This sample is the first ", sampleRows, " of ", len(rows), " rows. All are in ", b.file(pipeline.ReferenceFile), ".")
}

// groupBy keeps the order in which the keys first occur.
func groupBy[T any](items []T, key func(T) string) (groups [][]T) {
	index := map[string]int{}
	for _, item := range items {
		at, known := index[key(item)]
		if !known {
			at, index[key(item)], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], item)
	}
	return groups
}

func (b *builder) edgesByAction() {
	const maxCommandsNamed = 3
	var rows [][]doc.Text
	for _, edges := range groupBy(b.Review.Edges, func(status review.EdgeStatus) string { return status.Edge.Action }) {
		var commands []string
		beyond, reviewed := 0, 0
		for _, status := range edges {
			if command := status.Edge.Command; command != "-" && !slices.Contains(commands, command) {
				commands = append(commands, command)
			}
			if status.Edge.Beyond {
				beyond++
			}
			if status.Reviewed {
				reviewed++
			}
		}
		rows = append(rows, row(edges[0].Edge.Action, some(commands, maxCommandsNamed, len(commands), "\n"), len(edges), beyond, reviewed))
	}
	b.subheading("Edges by action")
	b.longTable(pipeline.ReferenceFile, rows, "Action", "Commands", "#Edges", "#Beyond the model", "#Reviewed")
}

// matrixByCommand gives one row to the edges that have the same factors, requirements, commands and gaps.
func (b *builder) matrixByCommand() {
	var rows [][]doc.Text
	for _, group := range groupBy(b.matrix, func(r trace.Row) string {
		return strings.Join(slices.Concat(r.Factors, []string{"|"}, r.Requirements, r.Commands, r.Gaps), "\n")
	}) {
		first, edges, fewestTests := group[0], any(""), any("")
		verdict := first.Verdict
		if first.Edge != "" {
			fewest := first.TestCount
			for _, r := range group[1:] {
				fewest, verdict = min(fewest, r.TestCount), artefact.Worst(verdict, r.Verdict)
			}
			edges, fewestTests = len(group), fewest
		}
		rows = append(rows, row(strings.Join(first.Factors, ", "), strings.Join(first.Requirements, ", "), commandsOf(first), edges, fewestTests, judged(verdict), gapsOf(first)))
	}
	b.note("The reference has ", words.Count(len(b.Review.Edges), "edge"), ", so this table gathers those of each model command, with the worst of their verdicts.")
	b.longTable(contents.TraceMatrix, rows, "Factor", "Requirement", "Model command", "#Edges", "#Fewest tests", "Verdict", "Gap")
}
