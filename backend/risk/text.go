package risk

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/diag"
)

// line is a line of generated text and where it comes from.
type line struct {
	text   string
	origin diag.Span
	// copied says that the columns are those of the origin's line.
	copied bool
	link   *Link
}

func linef(origin diag.Span, format string, args ...any) line {
	return line{text: fmt.Sprintf(format, args...), origin: origin}
}

// heading is an empty line and a comment. Users' text cannot break out of it.
func heading(format string, args ...any) []line {
	return []line{{}, {text: "// " + strings.Join(strings.Fields(fmt.Sprintf(format, args...)), " ")}}
}

func copiedLines(file, text string) []line {
	var lines []line
	for number, content := range strings.Split(strings.TrimSuffix(text, "\n"), "\n") {
		lines = append(lines, line{text: content, origin: diag.At(file, number+1), copied: true})
	}
	return lines
}

// Text is a generated file that knows where its lines come from.
type Text struct {
	Name     string
	lines    []line
	embedded []embedding
}

func (t *Text) String() string {
	var text strings.Builder
	for _, l := range t.lines {
		text.WriteString(l.text + "\n")
	}
	return text.String()
}

func (t *Text) links() []Link {
	var links []Link
	for i, l := range t.lines {
		if l.link != nil {
			link := *l.link
			link.Line = i + 1
			links = append(links, link)
		}
	}
	return links
}

// Source returns the place in the user's files that a span of the text comes
// from. Any other span is returned as it is.
func (t *Text) Source(span diag.Span) diag.Span {
	if span.File != t.Name || span.Start.Line < 1 || len(t.lines) == 0 {
		return span
	}
	first := t.lines[min(span.Start.Line, len(t.lines))-1]
	if first.origin.File == "" {
		return span
	}
	if !first.copied {
		return t.sourceInLine(first, span)
	}
	source := diag.Span{File: first.origin.File, Start: diag.Pos{Line: first.origin.Start.Line, Column: span.Start.Column}}
	source.End = source.Start
	if end := span.End.Line; end >= span.Start.Line && end <= len(t.lines) && t.lines[end-1].copied {
		source.End = diag.Pos{Line: t.lines[end-1].origin.Start.Line, Column: span.End.Column}
	}
	return source
}

// sourceInLine looks for the user's expression, and the name in it, under the span.
func (t *Text) sourceInLine(l line, span diag.Span) diag.Span {
	// Generated code is ASCII, so columns are offsets.
	start, end := span.Start.Column-1, span.End.Column-1
	if span.End.Line != span.Start.Line || start < 0 || end < start || end > len(l.text) {
		return l.origin
	}
	source, found := l.origin, false
	for _, e := range t.embedded {
		if len(e.text) < end-start {
			continue
		}
		around := l.text[max(0, end-len(e.text)):min(len(l.text), start+len(e.text))]
		isNear := e.span.File == l.origin.File && e.span.Start.Line >= l.origin.Start.Line && e.span.End.Line <= l.origin.End.Line
		if !strings.Contains(around, e.text) || found && !isNear {
			continue
		}
		source, found = e.span, true
		if name, named := e.names[l.text[start:end]]; named {
			source = name
		}
	}
	return source
}

func relocate(problems diag.List, source func(diag.Span) diag.Span) diag.List {
	moved := slices.Clone(problems)
	for i := range moved {
		moved[i].Span = source(moved[i].Span)
	}
	return moved
}
