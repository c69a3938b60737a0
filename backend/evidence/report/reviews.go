package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"surety/backend/evidence/doc"
	"surety/backend/review"
)

// subjectOf names an entry's subject by its id in this run, if it is still there.
func subjectOf(entry review.Entry) string {
	item := entry.Item
	if entry.Now != nil {
		item = *entry.Now
	}
	return strings.TrimSpace(fmt.Sprintf("%s %s %s", item.Target, item.Kind, item.ID))
}

func (b *builder) subjectCell(entry review.Entry) doc.Text {
	label := ""
	if !b.FirstWording() {
		label = shorten(cmp.Or(entry.Now, &entry.Item).Label, 120)
	}
	remark := map[review.Standing]string{review.Outdated: "changed since", review.Gone: "no longer in the run"}[entry.Standing]
	return join(subjectOf(entry), below(muted(label)), below(doc.Span{Text: remark, Tone: doc.Unsure}))
}

func authorOf(event review.Event) doc.Text {
	day, _, _ := strings.Cut(event.Time, "T")
	return join(event.Author, below(muted(event.Role)), below(muted(day)))
}

func (b *builder) reviews() {
	status := b.Review
	b.heading("reviews", "Reviews")
	if len(status.History) == 0 {
		b.say("Nobody has reviewed this run: there is no comment, finding, reviewed edge or sign-off.")
		return
	}
	b.say("Each entry is bound to the digest of what its author saw, and is out of date once that has changed. Names and times are as they were entered; ", b.voucher, ".")
	reviewers := map[string]bool{}
	for _, edge := range status.Edges {
		if edge.Reviewed {
			reviewers[edge.Mark.Author] = true
		}
	}
	b.facts(
		fact{"Edges reviewed", fmt.Sprintf("%d of %d; %d left", len(status.Edges)-status.EdgesLeft, len(status.Edges), status.EdgesLeft)},
		fact{"Reviewed by", strings.Join(slices.Sorted(maps.Keys(reviewers)), ", ")},
		fact{"Open findings", join(b.figure("open_findings"), " of ", len(status.Findings))},
		fact{"Entries in the log", len(status.History)})
	b.signOffs()
	b.findings()
	var rows [][]doc.Text
	for _, comment := range status.Comments {
		rows = append(rows, row(b.subjectCell(comment), authorOf(comment.Event), comment.Text))
	}
	if rows != nil {
		b.subheading("Comments")
		b.table(rows, "Subject", "Author", "Comment")
	}
}

func (b *builder) signOffs() {
	var rows [][]doc.Text
	for _, signOff := range b.Review.SignOffs {
		word := strings.ReplaceAll(string(signOff.Decision), "_", " ")
		decision := join(toned(doc.Good, word))
		if signOff.Standing != review.Current {
			decision = join(toned(doc.Unsure, "out of date, not valid"), below(muted("was: "+word)))
		} else if signOff.Decision == review.Rejected {
			decision = join(toned(doc.Bad, word))
		}
		rows = append(rows, row(signOff.Item.ID, authorOf(signOff.Event), decision, code(fmt.Sprintf("%.12s", signOff.Item.Digest)), signOff.Text))
	}
	if rows != nil {
		b.subheading("Sign-offs")
		b.table(rows, "Stage", "Signed off by", "Decision", "Digest", "Remarks")
	}
}

func (b *builder) findings() {
	var rows [][]doc.Text
	for _, finding := range b.Review.Findings {
		state, text := toned(doc.Bad, "open"), join(finding.Text)
		if !finding.Open {
			state = toned(doc.Good, "resolved")
		}
		if resolution := finding.Resolution; resolution != nil {
			by := "Resolved by " + resolution.Author
			if finding.Open && resolution.Standing == review.Gone {
				by += ", but its subject cannot be found in this run"
			} else if finding.Open {
				by += ", but its subject has changed since"
			}
			text = join(text, "\n", muted(by+". "), resolution.Text)
		}
		rows = append(rows, row(strong(fmt.Sprintf("F%d", finding.Number)), state, b.subjectCell(finding.Entry), authorOf(finding.Event), text))
	}
	if rows != nil {
		b.subheading("Findings")
		b.table(rows, "No.", "State", "Subject", "Raised by", "Finding")
	}
}
