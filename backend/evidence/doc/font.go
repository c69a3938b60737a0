package doc

import (
	"strings"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// Face is one of the fonts. They cover the Latin, Greek and Cyrillic scripts.
type Face int

// The faces.
const (
	Regular Face = iota
	Bold
	Mono
)

// Faces holds each face's TrueType font.
var Faces = [...][]byte{Regular: goregular.TTF, Bold: gobold.TTF, Mono: gomono.TTF}

// lastGlyph is past the scripts and symbols that the fonts have.
const lastGlyph = 0x2700

// advances holds the width of each character in ems, and 0 where a font has none.
var advances = sync.OnceValue(func() (widths [len(Faces)][]float64) {
	var buffer sfnt.Buffer
	for face, data := range Faces {
		widths[face] = make([]float64, lastGlyph)
		parsed, _ := sfnt.Parse(data) // The fonts are built in.
		em := fixed.Int26_6(parsed.UnitsPerEm())
		for r := range rune(lastGlyph) {
			if glyph, _ := parsed.GlyphIndex(&buffer, r); glyph != 0 {
				advance, _ := parsed.GlyphAdvance(&buffer, glyph, em, font.HintingNone)
				widths[face][r] = float64(advance) / float64(em)
			}
		}
	}
	return widths
})

// Has reports whether the font has the character.
func (f Face) Has(r rune) bool { return r < lastGlyph && advances()[f][r] > 0 }

// Width measures a line, with the code points that stand for missing characters.
func (f Face) Width(text string, size float64) float64 {
	ems := 0.0
	for _, r := range Visible(text, f.Has) {
		ems += advances()[f][r]
	}
	return ems * size
}

// Wrap breaks a text of short words into lines, for a drawing.
func (f Face) Wrap(text string, size, width float64) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && f.Width(lines[last]+" "+word, size) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
