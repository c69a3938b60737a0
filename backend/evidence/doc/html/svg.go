package html

import "surety/backend/evidence/doc"

// pixelsPerPoint shows a drawing's labels about as large as the page's small text.
const pixelsPerPoint = 1.7

// SVG returns a drawing as a file of its own.
func SVG(drawing doc.Drawing) []byte {
	p := &page{}
	p.svg(drawing)
	p.WriteByte('\n')
	return p.Bytes()
}

func (p *page) svg(d doc.Drawing) {
	p.printf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %.1f %.1f" width="%.0f" font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round"><title>%s</title>`,
		d.Width, d.Height, d.Width*pixelsPerPoint, d.Caption)
	for _, path := range d.Paths {
		p.printf("\n"+`<path d="M%.1f %.1f`, path.Start.X, path.Start.Y)
		for _, segment := range path.Segments {
			p.WriteString(map[int]string{1: "L", 3: "C"}[len(segment)])
			for _, point := range segment {
				p.printf(" %.1f %.1f", point.X, point.Y)
			}
		}
		fill := "none"
		if path.Fill != nil {
			fill = path.Fill.String()
			p.WriteByte('Z')
		}
		p.printf(`" fill="%s" stroke="%v" stroke-width="%g"/>`, fill, path.Stroke, path.Width)
	}
	for _, label := range d.Labels {
		p.label(label)
	}
	p.printf("</svg>")
}

func (p *page) label(label doc.Label) {
	p.WriteByte('\n')
	if label.Link != "" {
		p.printf(`<a href="%s">`, doc.URL(label.Link))
		defer p.printf("</a>")
	}
	anchor := map[doc.Anchor]string{doc.Start: "start", doc.Middle: "middle", doc.End: "end"}[label.Anchor]
	p.printf(`<text x="%.1f" y="%.1f" font-size="%g" text-anchor="%s" fill="%v"`, label.At.X, label.At.Y, label.Size, anchor, label.Tone.Colour())
	p.WriteString([...]string{doc.Bold: ` font-weight="bold"`, doc.Mono: ` font-family="monospace"`}[label.Face])
	p.printf(">%s</text>", label.Text)
}
