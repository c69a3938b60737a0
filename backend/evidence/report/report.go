// Package report words the evidence of a run as one document, and renders the
// files that present it. They depend on the pack's other files alone, so a
// checker can make them again.
package report

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"surety/backend/evidence/contents"
	"surety/backend/evidence/doc"
	"surety/backend/evidence/doc/html"
	"surety/backend/evidence/doc/pdf"
	"surety/backend/evidence/trace"
	"surety/backend/pipeline"
	"surety/backend/review"
	"surety/backend/runfiles"
)

// maxRows keeps a report readable. A longer table names the file that has it all.
const maxRows = 300

// Files returns the reports, the trace matrix and the argument, by their names in a pack.
func Files(ctx context.Context, c *contents.Contents) (map[string][]byte, error) {
	b, err := build(ctx, c)
	if err != nil {
		return nil, err
	}
	typeset, err := pdf.Render(&b.document)
	return map[string][]byte{
		contents.ReportHTML: html.Render(&b.document), contents.ReportPDF: typeset,
		contents.TraceMatrix: b.matrixCSV(), contents.Argument: html.SVG(b.drawArgument()),
	}, err
}

// HTML returns the report alone.
func HTML(ctx context.Context, c *contents.Contents) ([]byte, error) {
	b, err := build(ctx, c)
	if err != nil {
		return nil, err
	}
	return html.Render(&b.document), nil
}

// ReviewHTML returns a review alone, under names and values that say what was
// reviewed. It shows no result of the run, which may be forged.
func ReviewHTML(title string, about [][2]string, status *review.Status) []byte {
	b := newBuilder(&contents.Contents{Result: &pipeline.Result{Project: title}, Review: status}, "Review of an evidence pack")
	b.document.Subtitle, b.document.Footer = "It holds for the pack named below, and for no other.", b.document.Kind
	b.voucher = "this page is not signed, so nothing vouches for them"
	var facts []fact
	for _, pair := range about {
		facts = append(facts, fact{pair[0], pair[1]})
	}
	b.facts(facts...)
	b.reviews()
	return html.Render(&b.document)
}

// builder adds blocks to a document.
type builder struct {
	*contents.Contents
	document             doc.Document
	figures              map[string]string
	matrix               []trace.Row
	section, subsections int
	// voucher says what stands behind the names in a review.
	voucher string
	// err is the first error in reading the run.
	err error
}

func newBuilder(c *contents.Contents, kind string) *builder {
	b := &builder{Contents: c, figures: Figures(c), voucher: "only the pack's signature vouches for them"}
	b.document = doc.Document{
		Kind: kind, Title: shorten(c.Result.Project, 120), Status: b.verdict(verdictFigure),
		Footer: fmt.Sprintf("%s · run %.16s", kind, c.Configuration.Digests[pipeline.ResultFile]),
	}
	if number := c.Result.Document.Number; number != "" {
		b.document.Footer += " · " + shorten(strings.TrimSpace(number+" "+c.Result.Document.Revision), 40)
	}
	if len(c.Configuration.Outdated) > 0 {
		b.document.Status = join(toned(doc.Unsure, "OUT OF DATE"))
	}
	return b
}

func build(ctx context.Context, c *contents.Contents) (_ *builder, err error) {
	b := newBuilder(c, "Evidence report")
	if b.matrix, err = trace.Matrix(ctx, c); err != nil {
		return nil, err
	}
	b.firstPage()
	b.add(doc.Contents{})
	b.howToCheck()
	b.scope()
	if b.synthesised() {
		b.policy()
		b.constraints()
		b.rules()
		b.functions(ctx)
		b.whatIf()
	}
	b.reference(ctx)
	b.everyInput()
	b.hypotheses()
	b.targets()
	b.systemTests()
	b.audits()
	b.mutants()
	b.reviews()
	b.traceMatrix()
	b.argument()
	b.qualification()
	b.configuration()
	return b, b.err
}

// worded chooses between a text of the first wording and today's. Every change
// to a released wording goes through it or through FirstWording, so that the
// reports of an old pack can still be made anew and compared.
func (b *builder) worded(first, now string) string {
	if b.FirstWording() {
		return first
	}
	return now
}

func (b *builder) matrixCSV() []byte {
	if b.FirstWording() {
		return trace.CSV(b.matrix)
	}
	return trace.MarkedCSV(b.matrix)
}

// synthesised is false for a project that starts from a machine.
func (b *builder) synthesised() bool {
	stage := b.Result.Stage(pipeline.StagePolicies)
	return stage == nil || stage.State != pipeline.Skipped
}

func (b *builder) mutantsOf(name string) runfiles.Mutants {
	mutants, err := b.Files().Mutants(name)
	b.err = errors.Join(b.err, err)
	return mutants
}

func (b *builder) add(block doc.Block) { b.document.Blocks = append(b.document.Blocks, block) }

func (b *builder) heading(id, title string) {
	b.section, b.subsections = b.section+1, 0
	b.add(doc.Heading{Level: 1, Number: strconv.Itoa(b.section), Text: title, ID: id})
}

func (b *builder) subheading(title string) {
	b.subsections++
	number := fmt.Sprintf("%d.%d", b.section, b.subsections)
	b.add(doc.Heading{Level: 2, Number: number, Text: title, ID: "section-" + number})
}

// say adds a paragraph of the parts, as join takes them.
func (b *builder) say(parts ...any) { b.add(doc.Paragraph{Text: join(parts...)}) }

func (b *builder) note(parts ...any) { b.add(doc.Paragraph{Text: join(parts...), Small: true}) }

func (b *builder) bullets(items []string) {
	var list doc.List
	for _, item := range items {
		list.Items = append(list.Items, join(item))
	}
	b.add(list)
}

type fact struct {
	name  string
	value any
}

func (b *builder) facts(facts ...fact) {
	table := doc.Table{Columns: make([]doc.Column, 2)}
	for _, f := range facts {
		table.Rows = append(table.Rows, row(muted(f.name), f.value))
	}
	b.add(table)
}

// table adds rows under titles; a title that starts with # is that of numbers.
func (b *builder) table(rows [][]doc.Text, titles ...string) {
	table := doc.Table{Rows: rows}
	for _, title := range titles {
		column := doc.Column{Title: title}
		if title[0] == '#' {
			column = doc.Column{Title: title[1:], Numeric: true}
		}
		table.Columns = append(table.Columns, column)
	}
	if len(rows) > 0 {
		b.add(table)
	}
}

// longTable is a table that the named file has in full.
func (b *builder) longTable(whole string, rows [][]doc.Text, titles ...string) {
	if b.table(rows[:min(len(rows), maxRows)], titles...); len(rows) > maxRows {
		b.note("These are the first ", maxRows, " of ", len(rows), " rows. All are in ", b.file(whole), ".")
	}
}
