package pdf

import (
	"strconv"
	"strings"

	"surety/backend/evidence/doc"
)

// An A4 page, in points.
const (
	pageWidth, pageHeight = 595.28, 841.89
	left, right           = 56.0, pageWidth - 56
	top, bottom           = 68.0, pageHeight - 60
	textWidth             = right - left
)

// Type sizes, the distance of lines as a multiple of these, and that of blocks.
const (
	bodySize, smallSize, tableSize = 9.5, 8.5, 7.8
	leading                        = 1.38
	blockGap                       = 7.0
)

// page is a list of things to draw, which is known before any is drawn: the
// contents and the footers need the numbers of later pages.
type page struct {
	marks []func(*canvas)
	// section is the first that starts on the page, or else the one that goes on.
	section    string
	hasOwnHead bool
}

// place is where a heading stands.
type place struct {
	page int
	y    float64
}

// setter breaks a document into lines and pages.
type setter struct {
	document *doc.Document
	pages    []*page
	y        float64
	section  string
	places   map[string]place
	// replaced says that the fonts lack a character of the text.
	replaced bool
}

func (s *setter) newPage() {
	s.pages, s.y = append(s.pages, &page{section: s.section}), top
}

func (s *setter) draw(mark func(*canvas)) {
	current := s.pages[len(s.pages)-1]
	current.marks = append(current.marks, mark)
}

// need starts a page unless this one has the room, or is empty.
func (s *setter) need(height float64) {
	if s.y+height > bottom && s.y > top {
		s.newPage()
	}
}

func (s *setter) skip(height float64) {
	if s.y > top {
		s.y += height
	}
}

func (s *setter) rule(colour doc.Colour, width float64) {
	y := s.y
	s.draw(func(c *canvas) { c.fill(colour, left, y-width/2, textWidth, width) })
}

// put draws a line whose top is at y.
func (s *setter) put(l line, x, y, size float64) {
	s.draw(func(c *canvas) { c.line(l, x, y+size*(leading/2+0.35)) })
}

// flow sets lines down the page, and leaves none alone at its foot or head.
func (s *setter) flow(lines []line, x, size float64) {
	for i, l := range lines {
		if i == 0 || i == len(lines)-2 {
			s.need(openingOf(len(lines)-i) * size * leading)
		}
		s.need(size * leading)
		s.put(l, x, s.y, size)
		s.y += size * leading
	}
}

// openingOf is how many of so many lines must stand together.
func openingOf(lines int) float64 {
	if lines > 3 {
		return 2
	}
	return float64(lines)
}

func sizeOf(small bool) float64 {
	if small {
		return smallSize
	}
	return bodySize
}

func (s *setter) title() {
	d := s.document
	s.y = top - 16
	s.flow(s.wrap(doc.Text{{Text: d.Kind, Face: doc.Bold, Tone: doc.Accent}}, 10.5, textWidth), left, 10.5)
	s.flow(s.wrap(doc.Text{{Text: d.Title, Face: doc.Bold}}, 21, textWidth), left, 21)
	s.flow(s.wrap(doc.Text{{Text: d.Subtitle, Tone: doc.Muted}}, bodySize, textWidth), left, bodySize)
	s.skip(12)
}

// set sets the first block. It sees those after it, to keep with them.
func (s *setter) set(blocks []doc.Block) {
	switch b := blocks[0].(type) {
	case doc.Heading:
		// The first section starts a page, after the front matter.
		if b.Number != "" && s.section == "" {
			s.need(pageHeight)
		}
		s.need(s.opening(blocks))
		s.heading(b)
		return
	case doc.Paragraph:
		s.need(s.opening(blocks))
		s.flow(s.wrap(b.Text, sizeOf(b.Small), textWidth), left, sizeOf(b.Small))
	case doc.List:
		s.list(b)
	case doc.Table:
		s.table(b)
	case doc.Verbatim:
		s.verbatim(b)
	case doc.Banner:
		s.banner(b)
	case doc.Contents:
		s.contents()
	case doc.Drawing:
		s.drawing(b)
	}
	s.skip(blockGap)
}

// opening is the room that the first block needs so as not to be stranded. A
// heading keeps with what follows, and so does a paragraph that leads to a
// table, a list or a drawing.
func (s *setter) opening(blocks []doc.Block) float64 {
	if len(blocks) == 0 {
		return 0
	}
	const someLines = 48
	switch b := blocks[0].(type) {
	case doc.Heading:
		return 46/float64(b.Level) + 8 + max(s.opening(blocks[1:]), someLines/2)
	case doc.Paragraph:
		size := sizeOf(b.Small)
		lines := len(s.wrap(b.Text, size, textWidth))
		if len(blocks) > 1 && lines <= 6 {
			switch blocks[1].(type) {
			case doc.Table, doc.List, doc.Verbatim, doc.Drawing:
				return float64(lines)*size*leading + blockGap + s.opening(blocks[1:])
			}
		}
		return openingOf(lines) * size * leading
	case doc.Drawing:
		_, _, height := s.fit(b)
		return height
	case doc.Table:
		return s.layOut(b).opening()
	}
	return someLines
}

func (s *setter) heading(h doc.Heading) {
	size, indent := 10.5, 0.0
	if s.skip(6); h.Level == 1 {
		size = 14
		s.skip(12)
	}
	if h.Number != "" {
		indent = 28
		s.put(s.wrap(doc.Text{{Text: h.Number, Face: doc.Bold, Tone: doc.Accent}}, size, textWidth)[0], left, s.y, size)
		s.places[h.ID] = place{len(s.pages), s.y}
		y := s.y
		s.draw(func(c *canvas) { c.bookmark(h, y) })
	}
	s.flow(s.wrap(doc.Text{{Text: h.Text, Face: doc.Bold}}, size, textWidth-indent), left+indent, size)
	if s.y += 3; h.Level == 1 && h.Number != "" {
		s.rule(doc.Hairline, 0.6)
		s.y += blockGap
		s.section = h.Number + "  " + h.Text
		if current := s.pages[len(s.pages)-1]; !current.hasOwnHead {
			current.section, current.hasOwnHead = s.section, true
		}
	}
}

func (s *setter) list(list doc.List) {
	size, indent := sizeOf(list.Small), 12.0
	for _, label := range list.Labels {
		indent = max(indent, doc.Regular.Width(label, size)+8)
	}
	for i, item := range list.Items {
		label := "•"
		if list.Labels != nil {
			label = list.Labels[i]
		}
		lines := s.wrap(item, size, textWidth-indent)
		s.need(openingOf(len(lines)) * size * leading)
		s.put(s.wrap(doc.Text{{Text: label, Tone: doc.Muted}}, size, textWidth)[0], left, s.y, size)
		s.flow(lines, left+indent, size)
		s.y += 2
	}
}

func (s *setter) verbatim(v doc.Verbatim) {
	const pad, noBreakSpace = 6, "\u00a0"
	var lines []line
	for text := range strings.Lines(v.Text) {
		// Runs of spaces align the text, so all but the last of each must stay.
		text = strings.ReplaceAll(strings.TrimRight(text, "\n"), "  ", noBreakSpace+noBreakSpace)
		if rest, indented := strings.CutPrefix(text, " "); indented {
			text = noBreakSpace + rest
		}
		lines = append(lines, s.wrap(doc.Text{{Text: text, Face: doc.Mono}}, smallSize, textWidth-2*pad)...)
	}
	shade := func(height float64) {
		y := s.y
		s.draw(func(c *canvas) { c.fill(doc.Muted.Tint(), left, y, textWidth, height+0.3) })
	}
	s.need(float64(min(len(lines), 6))*smallSize*leading + 2*pad)
	shade(pad)
	s.y += pad
	for _, l := range lines {
		s.need(smallSize * leading)
		shade(smallSize * leading)
		s.flow([]line{l}, left+pad, smallSize)
	}
	shade(pad)
	s.y += pad
}

func (s *setter) banner(b doc.Banner) {
	const pad, inset, titleSize = 8, 16, 15
	title := s.wrap(b.Title, titleSize, textWidth-2*inset)
	var body []line
	for _, text := range b.Body {
		body = append(body, s.wrap(text, bodySize, textWidth-2*inset)...)
	}
	height := 2*pad + leading*(float64(len(title))*titleSize+float64(len(body))*bodySize)
	s.need(height)
	y := s.y
	s.draw(func(c *canvas) {
		c.fill(b.Tone.Tint(), left, y, textWidth, height)
		c.fill(b.Tone.Colour(), left, y, 4, height)
	})
	s.y += pad - 1
	s.flow(title, left+inset, titleSize)
	s.flow(body, left+inset, bodySize)
	s.y += pad + 1
}

func (s *setter) contents() {
	s.newPage()
	s.heading(doc.Heading{Level: 1, Text: "Contents"})
	for _, h := range s.document.Listed() {
		x, face := left+28, doc.Regular
		if h.Level == 1 {
			x, face = left, doc.Bold
			s.y += 2.5
		}
		s.need(bodySize * leading)
		entry := func(text string, tone doc.Tone) line {
			return s.wrap(doc.Text{{Text: text, Face: face, Tone: tone, Link: "#" + h.ID}}, bodySize, textWidth)[0]
		}
		title, y := entry(h.Text, doc.Ink), s.y
		s.put(entry(h.Number, doc.Accent), x, y, bodySize)
		s.put(title, x+28, y, bodySize)
		s.draw(func(c *canvas) {
			number, baseline := entry(strconv.Itoa(s.places[h.ID].page), doc.Ink), y+bodySize*(leading/2+0.35)
			c.line(number, right-number.width, baseline)
			for dot := right - 20; dot > x+34+title.width; dot -= 4 {
				c.fill(doc.Hairline, dot, baseline-0.8, 0.9, 0.9)
			}
		})
		s.y += bodySize * leading
	}
}

// fit shrinks a drawing until it has room on a page, with its caption and a heading.
func (s *setter) fit(d doc.Drawing) (scale float64, caption []line, height float64) {
	const roomForText = 130
	caption = s.wrap(doc.Text{{Text: d.Caption, Tone: doc.Muted}}, smallSize, textWidth)
	scale = min(1, textWidth/d.Width, (bottom-top-roomForText)/d.Height)
	return scale, caption, d.Height*scale + blockGap + float64(len(caption))*smallSize*leading + 1
}

func (s *setter) drawing(d doc.Drawing) {
	scale, caption, height := s.fit(d)
	s.need(height)
	origin := doc.Point{X: left + (textWidth-d.Width*scale)/2, Y: s.y}
	s.draw(func(c *canvas) { c.paths(d.Paths, origin, scale) })
	for _, label := range d.Labels {
		text := strings.ReplaceAll(s.showable(label.Span), "\n", " ")
		p := s.piece(label.Span, text, label.Size*scale)
		s.draw(func(c *canvas) {
			c.line(line{pieces: []piece{p}}, origin.X+label.At.X*scale-p.width*float64(label.Anchor), origin.Y+label.At.Y*scale)
		})
	}
	s.y += d.Height*scale + blockGap
	s.flow(caption, left, smallSize)
}
