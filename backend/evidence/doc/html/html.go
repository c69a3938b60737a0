// Package html renders a document as one self-contained page, which runs no
// script and loads nothing.
package html

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"html"
	"regexp"
	"strings"
	"unicode/utf8"

	"surety/backend/evidence/doc"
)

//go:embed report.css
var style string

type page struct {
	bytes.Buffer
	document *doc.Document
}

func escape(text string) string {
	return html.EscapeString(doc.Visible(text, func(rune) bool { return true }))
}

// printf takes its format for markup, escapes every string, and rounds every length.
func (p *page) printf(format string, args ...any) {
	for i, arg := range args {
		switch value := arg.(type) {
		case string:
			args[i] = escape(value)
		case float64:
			args[i] = doc.Snap(value, 10)
		}
	}
	fmt.Fprintf(p, format, args...)
}

// Render returns the page.
func Render(d *doc.Document) []byte {
	p := &page{document: d}
	p.printf(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>%s: %s</title>
<style>
`, d.Kind, d.Title)
	for _, tone := range []doc.Tone{doc.Muted, doc.Accent, doc.Good, doc.Bad, doc.Unsure} {
		p.printf(".%v { color: %v; --tone: %v; --tint: %v }\n", tone, tone.Colour(), tone.Colour(), tone.Tint())
	}
	p.printf(":root { --ink: %v; --muted: %v; --accent: %v; --shade: %v; --hairline: %v }\n", doc.Ink.Colour(), doc.Muted.Colour(), doc.Accent.Colour(), doc.Muted.Tint(), doc.Hairline)
	p.WriteString(style)
	p.printf("</style>\n</head>\n<body>\n<main>\n<header><p class=\"kind\">%s</p><h1>%s</h1><p class=\"muted\">%s</p></header>\n", d.Kind, d.Title, d.Subtitle)
	for _, block := range d.Blocks {
		p.block(block)
		p.WriteByte('\n')
	}
	p.printf("<footer>%s</footer>\n</main>\n</body>\n</html>\n", d.Footer)
	return p.Bytes()
}

var smallClass = map[bool]string{true: "small"}

func (p *page) block(block doc.Block) {
	switch b := block.(type) {
	case doc.Heading:
		p.heading(b)
	case doc.Paragraph:
		p.element("p", smallClass[b.Small], b.Text)
	case doc.List:
		p.printf(`<ul class="%s">`, smallClass[b.Small])
		for i, item := range b.Items {
			label := "•"
			if b.Labels != nil {
				label = b.Labels[i]
			}
			p.printf("\n"+`<li><span class="label">%s</span>`, label)
			p.element("span", "", item)
			p.printf("</li>")
		}
		p.printf("</ul>")
	case doc.Table:
		p.table(b)
	case doc.Verbatim:
		p.printf(`<pre>%s</pre>`, b.Text)
	case doc.Banner:
		p.printf(`<section class="banner %v">`, b.Tone)
		p.element("p", "title", b.Title)
		for _, text := range b.Body {
			p.element("p", "", text)
		}
		p.printf("</section>")
	case doc.Contents:
		p.printf(`<nav aria-label="Contents"><h2>Contents</h2><div>`)
		for _, heading := range p.document.Listed() {
			p.printf("\n"+`<a class="level%d" href="#%s"><span class="number">%s</span> %s</a>`, heading.Level, heading.ID, heading.Number, heading.Text)
		}
		p.printf("</div></nav>")
	case doc.Drawing:
		p.printf("<figure>")
		p.svg(b)
		p.printf("<figcaption>%s</figcaption></figure>", b.Caption)
	}
}

func (p *page) heading(h doc.Heading) {
	if h.Number == "" {
		p.printf(`<h2 class="plain">%s</h2>`, h.Text)
		return
	}
	p.printf(`<h%d id="%s"><span class="number">%s</span> %s</h%d>`, h.Level+1, h.ID, h.Number, h.Text, h.Level+1)
}

func (p *page) table(t doc.Table) {
	alignment := map[bool]string{true: "numeric"}
	p.printf(`<div class="table"><table class="%s">`, map[bool]string{false: "facts"}[t.HasHeader()])
	if t.HasHeader() {
		p.printf("<thead><tr>")
		for _, column := range t.Columns {
			p.element("th", alignment[column.Numeric], doc.Text{{Text: column.Title}})
		}
		p.printf("</tr></thead>")
	}
	for _, row := range t.Rows {
		p.printf("\n<tr>")
		for i, cell := range row {
			p.element("td", cmp.Or(alignment[t.Columns[i].Numeric], classOfCell(cell)), cell)
		}
		p.printf("</tr>")
	}
	p.printf("</table></div>")
}

// classOfCell keeps a browser from breaking an id or a range of lines at its dash.
func classOfCell(cell doc.Text) string {
	const shortLine = 24
	var text strings.Builder
	for _, span := range cell {
		text.WriteString(span.Text)
	}
	for line := range strings.SplitSeq(text.String(), "\n") {
		if utf8.RuneCountInString(line) > shortLine || strings.Count(line, " ") > 1 {
			return ""
		}
	}
	return "short"
}

func (p *page) element(tag, class string, text doc.Text) {
	p.open(tag, class)
	p.WriteByte('>')
	for _, span := range text {
		p.span(span)
	}
	p.printf("</%s>", tag)
}

func (p *page) open(tag, class string) {
	if p.printf("<%s", tag); class != "" {
		p.printf(` class="%s"`, class)
	}
}

func (p *page) span(span doc.Span) {
	if span.Link != "" {
		p.printf(`<a href="%s">`, doc.URL(span.Link))
		defer p.printf("</a>")
	}
	if span.Face == doc.Regular && span.Tone == doc.Ink && span.Figure == "" {
		p.printf("%s", span.Text)
		return
	}
	tag := [...]string{doc.Regular: "span", doc.Bold: "strong", doc.Mono: "code"}[span.Face]
	if p.open(tag, string(span.Tone)); span.Figure != "" {
		p.printf(` data-figure="%s"`, doc.FigureTag(span.Figure))
	}
	p.printf(">%s</%s>", span.Text, tag)
}

var figureMarkup = regexp.MustCompile(` data-figure="([^"]*)">([^<]*)<`)

// Figures reads back the figures that a rendered page shows.
func Figures(page []byte) (figures []doc.Figure) {
	for _, match := range figureMarkup.FindAllSubmatch(page, -1) {
		figures = append(figures, doc.Figure{Name: doc.FigureName(string(match[1])), Text: html.UnescapeString(string(match[2]))})
	}
	return figures
}
