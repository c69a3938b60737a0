package pdf

import (
	"regexp"
	"strings"

	"surety/backend/evidence/doc"
)

// figureStart opens the marked content around a figure.
const figureStart = "/SuretyFigure <</Name ("

var (
	figureContent = regexp.MustCompile(regexp.QuoteMeta(figureStart) + `([^)]*)\)>> BDC\n[^(]*\(((?:[^\\)]|\\.)*)\) Tj`)
	// Text is written as UTF-16, and that of a figure is ASCII.
	toASCII = strings.NewReplacer("\x00", "", `\`, "")
)

// Figures reads back the figures that the pages of a rendered PDF draw.
func Figures(file []byte) (figures []doc.Figure) {
	streams, _ := inflate(file)
	for _, content := range streams {
		for _, match := range figureContent.FindAllSubmatch(content, -1) {
			figures = append(figures, doc.Figure{Name: doc.FigureName(string(match[1])), Text: toASCII.Replace(string(match[2]))})
		}
	}
	return figures
}
