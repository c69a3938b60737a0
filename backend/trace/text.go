package trace

import (
	"bufio"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"
)

// maxRowBytes is far above any row. It keeps a quotation mark that is never
// closed, or a file that is no text, from being read into memory.
const maxRowBytes = 4 << 20

var errLongRow = errors.New("a row is longer than 4 MiB; is this a CSV file, and is every quotation mark closed?")

// text is a file without byte order mark, in which every line ends with LF alone.
type text struct {
	source   io.Reader
	afterCR  bool
	sinceRow int
}

func newText(source io.Reader) *text {
	buffered := bufio.NewReader(source)
	decoder := encoding.Nop.NewDecoder()
	// UTF-16 without a mark shows in the zero half of its first character.
	switch start, _ := buffered.Peek(2); {
	case len(start) < 2:
	case start[1] == 0:
		decoder = utf.UTF16(utf.LittleEndian, utf.IgnoreBOM).NewDecoder()
	case start[0] == 0:
		decoder = utf.UTF16(utf.BigEndian, utf.IgnoreBOM).NewDecoder()
	}
	return &text{source: transform.NewReader(buffered, utf.BOMOverride(decoder))}
}

func (t *text) Read(buffer []byte) (int, error) {
	if t.sinceRow > maxRowBytes {
		return 0, errLongRow
	}
	size, err := t.source.Read(buffer)
	kept := 0
	for _, b := range buffer[:size] {
		skipped := b == '\n' && t.afterCR
		if t.afterCR = b == '\r'; t.afterCR {
			b = '\n'
		}
		if !skipped {
			buffer[kept] = b
			kept++
		}
	}
	t.sinceRow += kept
	return kept, err
}

// blanks as a separator means any run of them.
const blanks = ' '

func newCSV(source io.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(source)
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	return reader
}

// tidy trims the cells, and gives each character its usual form.
func tidy(cells []string, separator rune) []string {
	for i, cell := range cells {
		if strings.ContainsFunc(cell, func(r rune) bool { return r > unicode.MaxASCII }) {
			if !utf8.ValidString(cell) {
				cell, _ = charmap.Windows1252.NewDecoder().String(cell) // every byte has a character there
			}
			cell = lookalikes.Replace(norm.NFKC.String(cell))
		}
		cells[i] = strings.TrimSpace(cell)
	}
	if separator == blanks {
		return slices.DeleteFunc(cells, func(cell string) bool { return cell == "" })
	}
	return cells
}

var lookalikes = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u200b", "", "\ufeff", "")
