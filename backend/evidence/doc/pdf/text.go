package pdf

import (
	"strings"

	"surety/backend/evidence/doc"
)

// monoScale makes the wide letters of code look as large as the text around them.
const monoScale = 0.9

// piece is a part of a span that stands on one line.
type piece struct {
	doc.Span
	size, width float64
}

type line struct {
	pieces []piece
	width  float64
}

func (l *line) add(p piece) {
	l.width += p.width
	if last := len(l.pieces) - 1; last >= 0 && p.Figure == "" {
		before := &l.pieces[last]
		if before.Figure == "" && before.Face == p.Face && before.Tone == p.Tone && before.Link == p.Link {
			before.Text, before.width = before.Text+p.Text, before.width+p.width
			return
		}
	}
	l.pieces = append(l.pieces, p)
}

// word is what stands between two spaces, in one or more styles.
type word struct {
	line
	// space comes before the word, unless that starts a line.
	space   piece
	newLine bool
}

func (s *setter) piece(span doc.Span, text string, size float64) piece {
	if span.Face == doc.Mono {
		size *= monoScale
	}
	span.Text = text
	return piece{span, size, span.Face.Width(text, size)}
}

// showable also notes that a character had to be replaced.
func (s *setter) showable(span doc.Span) string {
	return doc.Visible(span.Text, func(r rune) bool {
		s.replaced = s.replaced || !span.Face.Has(r)
		return span.Face.Has(r)
	})
}

func (s *setter) words(text doc.Text, size float64) []word {
	words := []word{{}}
	for _, span := range text {
		rest := s.showable(span)
		for rest != "" {
			current, end := &words[len(words)-1], strings.IndexAny(rest, " \n")
			if end < 0 || span.Figure != "" {
				end = len(rest)
			}
			switch {
			case end > 0:
				current.add(s.piece(span, rest[:end], size))
			case rest[0] == '\n':
				words = append(words, word{newLine: true})
			case current.pieces != nil:
				words = append(words, word{space: s.piece(span, " ", size)})
			}
			rest = rest[max(end, 1):]
		}
	}
	return words
}

// wrap breaks text into lines, and a word only if no line could hold it.
func (s *setter) wrap(text doc.Text, size, width float64) []line {
	const slack = 0.01
	lines := []line{{}}
	for _, w := range s.words(text, size) {
		current := &lines[len(lines)-1]
		if w.newLine || current.pieces != nil && w.pieces != nil && current.width+w.space.width+w.width > width+slack {
			lines = append(lines, line{})
		} else if current.pieces != nil && w.pieces != nil {
			current.add(w.space)
		}
		for _, p := range w.pieces {
			for p.Text != "" {
				current = &lines[len(lines)-1]
				head, tail := p.cut(width+slack-current.width, current.pieces == nil)
				if current.add(head); tail.Text != "" {
					lines = append(lines, line{})
				}
				p = tail
			}
		}
	}
	return lines
}

// cut splits off what fits the room, after a punctuation mark if it can. The
// head of a line takes one character at least.
func (p piece) cut(room float64, startsLine bool) (head, tail piece) {
	if p.width <= room || p.Figure != "" {
		return p, piece{}
	}
	end, natural, used := 0, 0, 0.0
	for i, r := range p.Text {
		if used += p.Face.Width(string(r), p.size); used > room && (i > 0 || !startsLine) {
			break
		}
		if end = i + len(string(r)); strings.ContainsRune("/_-,:;=›", r) {
			natural = end
		}
	}
	if natural > end/3 {
		end = natural
	}
	head, tail = p, p
	head.Text, tail.Text = p.Text[:end], p.Text[end:]
	head.width = p.Face.Width(head.Text, p.size)
	tail.width -= head.width
	return head, tail
}

// measure returns the widths of a text's longest word and longest unbroken line.
func (s *setter) measure(text doc.Text, size float64) (longestWord, longestLine float64) {
	used := 0.0
	for _, w := range s.words(text, size) {
		if w.newLine {
			used = 0
		}
		used += w.space.width + w.width
		longestWord, longestLine = max(longestWord, w.width), max(longestLine, used)
	}
	return longestWord, longestLine
}
