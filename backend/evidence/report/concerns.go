package report

import (
	"fmt"
	"slices"

	"surety/backend/evidence/doc"
	"surety/backend/pipeline"
)

// These keep the first page one page.
const (
	maxFirstPageConcerns = 6
	// firstPageLines is the room for small print, in lines of lineLength characters.
	firstPageLines = 28
	// spareLines are those that the banner and the headings of the concerns take.
	spareLines = 5
	lineLength = 105
)

// leadingConcerns puts the first of each kind ahead, so that many of one kind hide no other.
func (b *builder) leadingConcerns() (numbers []int) {
	seen := map[string]bool{}
	var repeated []int
	for i, concern := range b.Result.Concerns {
		if seen[concern.ID] {
			repeated = append(repeated, i)
		} else {
			seen[concern.ID], numbers = true, append(numbers, i)
		}
	}
	numbers = append(numbers, repeated...)
	// Findings and assumptions may crowd out some, but never all.
	const fewest = 3
	room := max(b.linesLeft()-len(b.Result.Assumptions)-spareLines, fewest)
	numbers = numbers[:min(len(numbers), room, maxFirstPageConcerns)]
	slices.Sort(numbers)
	return numbers
}

func concernLabel(index int) string { return fmt.Sprintf("N%d", index+1) }

func (b *builder) concernsInBrief() {
	all := b.Result.Concerns
	if all == nil {
		return
	}
	b.add(doc.Heading{Level: 2, Text: "Concerns"})
	if len(all) == 0 {
		b.note("The run raised ", b.figure("concerns"), " concerns.")
		return
	}
	b.note("These do not fail the run, but they limit what its verdict means. ", sectionLink("Scope of the evidence", "scope"), " has them in full, ", b.figure("concerns"), " in all.")
	list := doc.List{Small: true}
	for _, i := range b.leadingConcerns() {
		list.Items, list.Labels = append(list.Items, join(shorten(all[i].Text, b.linesForConcern()*lineLength))), append(list.Labels, concernLabel(i))
	}
	if more := len(all) - len(list.Items); more > 0 {
		list.Items, list.Labels = append(list.Items, join(toned(doc.Unsure, fmt.Sprintf("And %d more.", more)))), append(list.Labels, "…")
	}
	b.add(list)
}

// linesLeft is the room beside the findings, which take two lines each.
func (b *builder) linesLeft() int {
	return firstPageLines - 2*min(len(b.Result.Reasons)+b.Review.OpenFindings, maxFirstPageFindings)
}

// linesForConcern leaves each assumption at least one line.
func (b *builder) linesForConcern() int {
	return min(max((b.linesLeft()-len(b.Result.Assumptions)-spareLines)/max(len(b.leadingConcerns()), 1), 1), 3)
}

// roomForAssumption shares among the assumptions the lines that the concerns and findings leave.
func (b *builder) roomForAssumption() int {
	if b.FirstWording() {
		return maxFirstPageText
	}
	lines := b.linesLeft() - min(len(b.Result.Concerns), 1)*spareLines
	for _, i := range b.leadingConcerns() {
		lines -= min(1+len(b.Result.Concerns[i].Text)/lineLength, b.linesForConcern())
	}
	return min(max(lines/len(b.Result.Assumptions), 1), 3) * lineLength
}

func (b *builder) concerns() {
	var rows [][]doc.Text
	for i, concern := range b.Result.Concerns {
		rows = append(rows, row(strong(concernLabel(i)), concern.Text, muted(concern.ID)))
	}
	if rows != nil {
		b.subheading("Concerns")
		b.longTable(pipeline.ResultFile, rows, "No.", "Concern", "Kind")
	}
}
