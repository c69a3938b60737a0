package report

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/evidence/contents"
	"surety/backend/evidence/doc"
)

// none fills a cell that has nothing to say.
var none = muted("–")

// join makes one text of spans, texts, and anything else as it prints.
func join(parts ...any) (text doc.Text) {
	for _, part := range parts {
		switch p := part.(type) {
		case doc.Text:
			text = append(text, p...)
		case doc.Span:
			text = append(text, p)
		default:
			text = append(text, doc.Span{Text: fmt.Sprint(p)})
		}
	}
	return text
}

func row(cells ...any) (texts []doc.Text) {
	for _, cell := range cells {
		if cell == any("") {
			cell = none
		}
		texts = append(texts, join(cell))
	}
	return texts
}

func strong(text string) doc.Span { return doc.Span{Text: text, Face: doc.Bold} }
func code(text string) doc.Span   { return doc.Span{Text: text, Face: doc.Mono} }
func muted(text string) doc.Span  { return doc.Span{Text: text, Tone: doc.Muted} }

func toned(tone doc.Tone, text string) doc.Span {
	return doc.Span{Text: text, Face: doc.Bold, Tone: tone}
}

// below is a second line of a cell, or nothing if the span is empty.
func below(span doc.Span) doc.Text {
	if span.Text == "" {
		return nil
	}
	return join("\n", span)
}

// toneOf colours a verdict, or the state of a stage or a constraint.
func toneOf(word string) doc.Tone {
	switch strings.ToLower(word) {
	case "pass", "passed", "holds", "proved":
		return doc.Good
	case "fail", "failed", "broken":
		return doc.Bad
	case "skipped":
		return doc.Muted
	}
	return doc.Unsure
}

func judged[Word ~string](word Word) doc.Span {
	if word == "" {
		return none
	}
	return toned(toneOf(string(word)), string(word))
}

// figure shows a result so that it can be read back.
func (b *builder) figure(path ...string) doc.Span {
	name := strings.Join(path, "/")
	return doc.Span{Text: b.figures[name], Figure: name}
}

// verdict is a figure that is coloured by its word.
func (b *builder) verdict(path ...string) doc.Text {
	span := b.figure(path...)
	span.Face, span.Tone = doc.Bold, toneOf(span.Text)
	return doc.Text{span}
}

// file links to a file of the pack, if that is there.
func (b *builder) file(name string) doc.Span {
	if !b.Has(name) && !slices.Contains(contents.Added, name) {
		return doc.Span{Text: name}
	}
	return doc.Span{Text: name, Tone: doc.Accent, Link: name}
}

func sectionLink(text, id string) doc.Span {
	return doc.Span{Text: text, Tone: doc.Accent, Link: "#" + id}
}

// shorten makes one line of at most so many characters.
func shorten(text string, length int) string {
	runes := []rune(strings.Join(strings.Fields(text), " "))
	if len(runes) <= length {
		return string(runes)
	}
	return string(runes[:length-1]) + "…"
}

// some lists the first items, and counts the others among a total.
func some(items []string, limit, total int, separator string) string {
	if total <= limit {
		return strings.Join(items, separator)
	}
	return fmt.Sprintf("%s%sand %d more", strings.Join(items[:limit], separator), separator, total-limit)
}
