// Package textfile turns files as people save them into UTF-8 text with LF
// line ends. Every reader of users' files goes through it.
package textfile

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"surety/backend/diag"
)

// MaxSize bounds a source file. Generated world models reach a few megabytes.
const MaxSize = 64 << 20

// Read reads and decodes the file at path.
func Read(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", Unreadable(path, err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, MaxSize+1))
	if err != nil {
		return "", Unreadable(path, err)
	}
	return Decode(path, data)
}

// Opener gives the text at path as often as it is asked. That of a pipe is read
// only once. A file past MaxSize streams, as UTF-8 or as its mark says.
func Opener(path string) func() (io.ReadCloser, error) {
	whole := sync.OnceValues(func() (string, error) { return Read(path) })
	return func() (io.ReadCloser, error) {
		if info, err := os.Stat(path); err != nil || info.Size() <= MaxSize {
			text, err := whole()
			return io.NopCloser(strings.NewReader(text)), err
		}
		file, err := os.Open(path)
		if err != nil {
			return nil, Unreadable(path, err)
		}
		return struct {
			io.Reader
			io.Closer
		}{transform.NewReader(file, unicode.BOMOverride(transform.Nop)), file}, nil
	}
}

// Unreadable explains why the file at path could not be read.
func Unreadable(path string, err error) diag.Diagnostic {
	if errors.Is(err, fs.ErrNotExist) {
		return diag.Errorf(diag.At(path, 0), "there is no such file").WithHint("check the name and the folder")
	}
	if info, statError := os.Stat(path); statError == nil && info.IsDir() && !errors.Is(err, fs.ErrPermission) {
		return diag.Errorf(diag.At(path, 0), "this is a folder, not a file").WithHint("name a file in it")
	}
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		err = pathError.Err
	}
	return diag.Errorf(diag.At(path, 0), "cannot be read: %v", err).WithHint("name a file that you may read")
}

// Decode reads UTF-8, UTF-16, UTF-32 and Windows-1252. The name is for error messages.
func Decode(name string, data []byte) (string, error) {
	if len(data) > MaxSize {
		return "", diag.Errorf(diag.At(name, 0), "the file is larger than the limit of %d MiB", MaxSize>>20).
			WithHint("check that this is the file you meant")
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) && bytes.IndexByte(data, 0) >= 0 {
		return "", diag.Errorf(diag.At(name, 0), "this is not a text file, but a workbook, a document or a zip").
			WithHint("save a table as CSV, and anything else as plain text")
	}
	if detected := detect(data); detected != nil {
		if detected == charmap.Windows1252 {
			if err := checkWestern(name, data); err != nil {
				return "", err
			}
		}
		decoded, err := detected.NewDecoder().Bytes(data)
		if err != nil {
			return "", diag.Errorf(diag.At(name, 0), "cannot decode the file: %v", err).WithHint("save it as UTF-8")
		}
		data = decoded
	}
	// Windows' copy ends the files that it joins with Ctrl+Z.
	text := strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a")
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", diag.Errorf(diag.At(name, 1+strings.Count(text[:at], "\n")), "this is not a text file: it holds a NUL byte").
			WithHint("save it as plain text in UTF-8")
	}
	return text, nil
}

// detect returns nil for UTF-8.
func detect(data []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe, 0, 0}):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), mostlyZero(data, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), mostlyZero(data, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case !utf8.Valid(data):
		return charmap.Windows1252
	}
	return nil
}

// mostlyZero spots UTF-16 without a mark: ASCII leaves every other byte zero.
func mostlyZero(data []byte, offset int) bool {
	if len(data)%2 != 0 {
		return false
	}
	sample := data[:min(len(data), 4096)]
	zeros := 0
	for i := offset; i < len(sample); i += 2 {
		if sample[i] == 0 {
			zeros++
		}
	}
	return zeros*4 > len(sample)
}

// longestWesternRun is how many letters beyond ASCII stand in a row at most in
// the languages of Windows-1252, as in Icelandic "þýð" or Finnish "ääö".
const longestWesternRun = 4

// unassigned are the bytes that Windows-1252 does not use.
var unassigned = []byte{0x81, 0x8d, 0x8f, 0x90, 0x9d}

// startsKana spots two kana of Shift JIS, whose second bytes may be ASCII.
func startsKana(data []byte) bool {
	return len(data) > 2 && data[0] == 0x83 && data[2] == 0x83 || len(data) > 2 && data[0] == 0x82 && data[1] > 0x9e && data[2] == 0x82
}

// checkWestern refuses bytes that are not UTF-8 and would be garbled as
// Windows-1252 too: damaged UTF-8, and the code pages of other scripts.
func checkWestern(name string, data []byte) error {
	lineAt := func(offset int) diag.Span { return diag.At(name, 1+bytes.Count(data[:offset], []byte("\n"))) }
	firstInvalid, valid, invalid := -1, 0, 0
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size == 1 {
			if invalid++; firstInvalid < 0 {
				firstInvalid = at
			}
		} else if size > 1 {
			valid++
		}
		at += size
	}
	// In Windows-1252 a few pairs, such as ß before a closing quote, are UTF-8 by chance.
	if valid > invalid || valid == invalid && bytes.ContainsAny(data, "\ufeffäöüéèàç") {
		return diag.Errorf(lineAt(firstInvalid), "the file is UTF-8, but the byte 0x%02X here is not", data[firstInvalid]).
			WithHint("retype that character and save the file as UTF-8")
	}
	run := 0
	for at, b := range data {
		// A row of one sign, such as a rule in a comment, is no word.
		if b < 0xa1 {
			run = 0
		} else if at == 0 || b != data[at-1] {
			run++
		}
		if run > longestWesternRun || bytes.IndexByte(unassigned, b) >= 0 || startsKana(data[at:]) {
			return diag.Errorf(lineAt(at), "the file is neither Unicode nor Windows-1252; it may be in a Cyrillic, Greek or East Asian code page").
				WithHint("save it as UTF-8")
		}
	}
	return nil
}
