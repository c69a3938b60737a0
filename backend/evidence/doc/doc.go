// Package doc is the model of a report: text, tables and vector drawings,
// without a page or a markup language. Its sub-packages render it as HTML and
// as PDF, so both always say the same. All its strings are plain text.
package doc

import (
	"fmt"
	"net/url"
	"strings"
	"unicode"
)

// Document is a report.
type Document struct {
	// Kind is what sort of document it is, Title what it is about.
	Kind, Title, Subtitle string
	// Status stands in the running head, and Footer at the foot of each page.
	Status Text
	Footer string
	Blocks []Block
}

// Block is one of the types below.
type Block interface{ isBlock() }

type (
	// Heading is of level 1 or 2. One with a Number is listed in the contents.
	Heading struct {
		Level            int
		Number, Text, ID string
	}
	// Paragraph is running text.
	Paragraph struct {
		Text  Text
		Small bool
	}
	// List has a marker before each item: its Labels, or else a bullet.
	List struct {
		Items  []Text
		Labels []string
		Small  bool
	}
	// Table has no header row if no column has a title.
	Table struct {
		Columns []Column
		Rows    [][]Text
	}
	// Verbatim keeps its lines and spaces.
	Verbatim struct{ Text string }
	// Banner is a verdict that nobody can miss.
	Banner struct {
		Tone  Tone
		Title Text
		Body  []Text
	}
	// Contents starts a new page and lists the numbered headings.
	Contents struct{}
)

func (Heading) isBlock()   {}
func (Paragraph) isBlock() {}
func (List) isBlock()      {}
func (Table) isBlock()     {}
func (Verbatim) isBlock()  {}
func (Banner) isBlock()    {}
func (Contents) isBlock()  {}
func (Drawing) isBlock()   {}

// Column is a column of a table.
type Column struct {
	Title   string
	Numeric bool
}

// HasHeader reports whether any column has a title.
func (t Table) HasHeader() bool {
	for _, column := range t.Columns {
		if column.Title != "" {
			return true
		}
	}
	return false
}

// Listed returns the headings that belong in the contents.
func (d *Document) Listed() (headings []Heading) {
	for _, block := range d.Blocks {
		if heading, ok := block.(Heading); ok && heading.Number != "" {
			headings = append(headings, heading)
		}
	}
	return headings
}

// Tone is the meaning of a colour.
type Tone string

// The tones.
const (
	Ink    Tone = ""
	Muted  Tone = "muted"
	Accent Tone = "accent"
	Good   Tone = "good"
	Bad    Tone = "bad"
	Unsure Tone = "unsure"
)

// Colour is 0xRRGGBB.
type Colour uint32

func (c Colour) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// The colours that are no tone.
const (
	White    Colour = 0xffffff
	Hairline Colour = 0xd0d5dd
)

// Colour is dark enough for text.
func (t Tone) Colour() Colour {
	return map[Tone]Colour{Ink: 0x1b2130, Muted: 0x586174, Accent: 0x1f4e9c, Good: 0x17692f, Bad: 0xb3261e, Unsure: 0x8a5700}[t]
}

// Tint is light enough to stand behind text.
func (t Tone) Tint() Colour {
	return map[Tone]Colour{Ink: White, Muted: 0xf3f5f8, Accent: 0xeaf0fa, Good: 0xe9f6ec, Bad: 0xfcecea, Unsure: 0xfff5dc}[t]
}

// Text is a run of spans. A newline in it breaks the line.
type Text []Span

// Span is text in one style.
type Span struct {
	Text string
	Face Face
	Tone Tone
	// Link is a file beside the document, or "#" and the ID of a heading.
	Link string
	// Figure names a result. A checker can read such spans back from the
	// rendered document, whatever the words around them. Their text is ASCII.
	Figure string
}

// Figure is a named result as a rendered document shows it.
type Figure struct{ Name, Text string }

// FigureTag spells a figure's name with characters that are safe in any markup.
func FigureTag(name string) string { return url.QueryEscape(name) }

// FigureName undoes FigureTag.
func FigureName(tag string) string {
	if name, err := url.QueryUnescape(tag); err == nil {
		return name
	}
	return tag
}

// URL makes a relative URL of a Span's Link.
func URL(link string) string {
	if strings.HasPrefix(link, "#") {
		return link
	}
	return "./" + (&url.URL{Path: link}).EscapedPath()
}

// Visible replaces what would hide or reorder text, and each character that
// canShow refuses, by its code point.
func Visible(text string, canShow func(rune) bool) string {
	var shown strings.Builder
	for _, r := range strings.ReplaceAll(text, "\r\n", "\n") {
		switch {
		case r == '\n':
			shown.WriteRune(r)
		case r == '\t':
			shown.WriteByte(' ')
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Noncharacter_Code_Point) || !canShow(r):
			fmt.Fprintf(&shown, "‹%U›", r)
		default:
			shown.WriteRune(r)
		}
	}
	return shown.String()
}
