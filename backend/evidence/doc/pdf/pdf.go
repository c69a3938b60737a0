// Package pdf typesets a document on A4 pages, with its fonts embedded. Equal
// documents give equal bytes.
package pdf

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"

	"surety/backend/evidence/doc"
)

const replacementNote = "Characters that this PDF's fonts lack appear as code points, such as ‹U+6F22›. The HTML version shows them."

// dates are those that the library insists on writing.
var dates = regexp.MustCompile(`/(Creation|Mod)Date \(D:19800101000000\)`)

// Render returns the PDF.
func Render(d *doc.Document) ([]byte, error) {
	s := &setter{document: d, places: map[string]place{}}
	s.newPage()
	s.title()
	for i := range d.Blocks {
		s.set(d.Blocks[i:])
	}
	c := newCanvas(d, s.places)
	for i, p := range s.pages {
		c.file.AddPage()
		c.face, c.size = 0, 0
		for _, mark := range p.marks {
			mark(c)
		}
		s.furnish(c, i+1, p)
	}
	var out bytes.Buffer
	if err := c.file.Output(&out); err != nil {
		return nil, fmt.Errorf("typesetting the PDF: %w", err)
	}
	// Spaces keep every offset in the file true.
	return dates.ReplaceAllFunc(out.Bytes(), func(date []byte) []byte { return bytes.Repeat([]byte{' '}, len(date)) }), nil
}

// furnish adds the running head and the footer.
func (s *setter) furnish(c *canvas, number int, p *page) {
	const size, head, foot = 7.5, 42, pageHeight - 34
	// A text that is too long is cut to its first line.
	put := func(text doc.Text, anchor doc.Anchor, y, width float64) {
		lines := s.wrap(text, size, width)
		if len(lines) > 1 {
			lines[0].add(s.piece(doc.Span{Tone: doc.Muted}, " …", size))
		}
		c.line(lines[0], left+(textWidth-lines[0].width)*float64(anchor), y)
	}
	muted := func(text string) doc.Text { return doc.Text{{Text: text, Tone: doc.Muted}} }
	if number > 1 {
		put(muted(s.document.Title), doc.Start, head, textWidth*0.55)
		put(muted(p.section), doc.End, head, textWidth*0.4)
		c.fill(doc.Hairline, left, head+6, textWidth, 0.4)
	}
	put(muted(s.document.Footer), doc.Start, foot, textWidth*0.6)
	put(append(append(doc.Text{}, s.document.Status...), muted(fmt.Sprintf(" · Page %d of %d", number, len(s.pages)))...), doc.End, foot, textWidth)
	if s.replaced {
		put(muted(replacementNote), doc.Start, foot+10, textWidth)
	}
}

// canvas draws on the current page.
type canvas struct {
	file  *fpdf.Fpdf
	links map[string]int
	face  doc.Face
	size  float64
}

func family(face doc.Face) string { return "go" + strconv.Itoa(int(face)) }

func newCanvas(d *doc.Document, places map[string]place) *canvas {
	file := fpdf.New("P", "pt", "A4", "")
	file.SetAutoPageBreak(false, 0)
	file.SetCatalogSort(true)
	never := time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)
	file.SetCreationDate(never)
	file.SetModificationDate(never)
	file.SetTitle(doc.Visible(d.Kind+": "+d.Title, doc.Regular.Has), true)
	file.SetCreator("Surety", false)
	file.SetLang("en")
	for face, font := range doc.Faces {
		// The library writes into the bytes that it is given.
		file.AddUTF8FontFromBytes(family(doc.Face(face)), "", bytes.Clone(font))
	}
	c := &canvas{file: file, links: map[string]int{}}
	for _, heading := range d.Listed() {
		c.links["#"+heading.ID] = file.AddLink()
		file.SetLink(c.links["#"+heading.ID], snap(places[heading.ID].y-10), places[heading.ID].page)
	}
	return c
}

func snap(length float64) float64 { return doc.Snap(length, 100) }

func rgb(colour doc.Colour) (r, g, b int) {
	return int(colour >> 16), int(colour >> 8 & 0xff), int(colour & 0xff)
}

func (c *canvas) fill(colour doc.Colour, x, y, width, height float64) {
	c.file.SetFillColor(rgb(colour))
	c.file.Rect(snap(x), snap(y), snap(width), snap(height), "F")
}

func (c *canvas) line(l line, x, baseline float64) {
	for _, p := range l.pieces {
		if p.Face != c.face || p.size != c.size {
			c.face, c.size = p.Face, p.size
			c.file.SetFont(family(p.Face), "", snap(p.size))
		}
		c.file.SetTextColor(rgb(p.Tone.Colour()))
		if p.Figure != "" {
			c.file.RawWriteStr(figureStart + doc.FigureTag(p.Figure) + ")>> BDC")
		}
		c.file.Text(snap(x), snap(baseline), p.Text)
		if p.Figure != "" {
			c.file.RawWriteStr("EMC")
		}
		left, top, width, height := snap(x), snap(baseline-p.size), snap(p.width), snap(p.size*1.25)
		if link, inner := c.links[p.Link]; inner {
			c.file.Link(left, top, width, height, link)
		} else if p.Link != "" && !strings.HasPrefix(p.Link, "#") {
			c.file.LinkString(left, top, width, height, doc.URL(p.Link))
		}
		x += p.width
	}
}

func (c *canvas) bookmark(h doc.Heading, y float64) {
	c.file.Bookmark(h.Number+" "+doc.Visible(h.Text, doc.Regular.Has), h.Level-1, snap(y-10))
}

func (c *canvas) paths(paths []doc.Path, origin doc.Point, scale float64) {
	at := func(p doc.Point) (x, y float64) { return snap(origin.X + p.X*scale), snap(origin.Y + p.Y*scale) }
	c.file.SetLineJoinStyle("round")
	for _, path := range paths {
		c.file.SetDrawColor(rgb(path.Stroke))
		c.file.SetLineWidth(snap(path.Width * scale))
		style := "D"
		if path.Fill != nil {
			style = "FD"
			c.file.SetFillColor(rgb(*path.Fill))
		}
		c.file.MoveTo(at(path.Start))
		for _, segment := range path.Segments {
			if x, y := at(segment[len(segment)-1]); len(segment) == 1 {
				c.file.LineTo(x, y)
			} else {
				x0, y0 := at(segment[0])
				x1, y1 := at(segment[1])
				c.file.CurveBezierCubicTo(x0, y0, x1, y1, x, y)
			}
		}
		if path.Fill != nil {
			c.file.ClosePath()
		}
		c.file.DrawPath(style)
	}
}
