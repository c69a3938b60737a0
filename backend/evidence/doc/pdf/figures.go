package pdf

import (
	"bytes"
	"compress/zlib"
	"io"
	"regexp"
	"strings"

	"surety/backend/evidence/doc"
)

// figureStart opens the marked content around a figure.
const figureStart = "/SuretyFigure <</Name ("

// maxContent bounds the unpacked streams of a PDF; a report has a few MiB.
const maxContent = 256 << 20

var (
	figureContent = regexp.MustCompile(regexp.QuoteMeta(figureStart) + `([^)]*)\)>> BDC\n[^(]*\(((?:[^\\)]|\\.)*)\) Tj`)
	// Text is written as UTF-16, and that of a figure is ASCII.
	toASCII = strings.NewReplacer("\x00", "", `\`, "")
)

// Figures reads back the figures that the pages of a rendered PDF draw.
func Figures(file []byte) (figures []doc.Figure) {
	budget := int64(maxContent)
	for _, stream := range bytes.Split(file, []byte("\nstream\n"))[1:] {
		inflater, err := zlib.NewReader(bytes.NewReader(stream))
		if err != nil {
			continue
		}
		// What a damaged stream lacks shows as missing figures.
		content, _ := io.ReadAll(io.LimitReader(inflater, budget))
		budget -= int64(len(content))
		for _, match := range figureContent.FindAllSubmatch(content, -1) {
			figures = append(figures, doc.Figure{Name: doc.FigureName(string(match[1])), Text: toASCII.Replace(string(match[2]))})
		}
	}
	return figures
}
