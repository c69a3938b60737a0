package textfile

import (
	"strings"
	"testing"
	"unicode/utf8"

	"surety/backend/diag"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	for name, data := range map[string]string{
		"utf-8":           "aé\nb",
		"mark":            "\xef\xbb\xbfaé\nb",
		"crlf":            "aé\r\nb",
		"ctrl+z":          "aé\nb\x1a",
		"cr":              "aé\rb",
		"windows-1252":    "a\xe9\r\nb",
		"utf-16le":        "\xff\xfea\x00\xe9\x00\r\x00\n\x00b\x00",
		"utf-16be":        "\xfe\xff\x00a\x00\xe9\x00\n\x00b",
		"utf-16, no mark": "a\x00\xe9\x00\n\x00b\x00",
	} {
		if got, err := Decode(name, []byte(data)); err != nil || got != "aé\nb" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestBinaryAndMissingFilesAreExplained(t *testing.T) {
	if _, err := Decode("f", []byte("one\ntwo\x00three")); err == nil || !strings.HasPrefix(err.Error(), "f:2: this is not a text file") {
		t.Errorf("binary file: %v", err)
	}
	if _, err := Decode("f.xlsx", []byte("PK\x03\x04\x14\x00")); err == nil || !strings.Contains(err.Error(), "as CSV") {
		t.Errorf("workbook: %v", err)
	}
	if _, err := Read("absent.prism"); err == nil || !strings.Contains(err.Error(), "no such file") {
		t.Errorf("missing file: %v", err)
	}
}

func TestOtherCodePagesAreNotGuessed(t *testing.T) {
	for data, want := range map[string]string{
		"a\n\xcf\xf0\xe8\xe2\xe5\xf2": "f:2: the file is neither Unicode nor Windows-1252",
		"a\n\x83A\x83X\x83M":          "f:2: the file is neither Unicode nor Windows-1252",
		"a\n\x90l":                    "f:2: the file is neither Unicode nor Windows-1252",
		"café crème\nna\xefve":        "f:2: the file is UTF-8, but the byte 0xEF",
	} {
		if _, err := Decode("f", []byte(data)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: %v", data, err)
		}
	}
	if got, err := Decode("f", []byte("\x84gro\xdf\x93 \xb7\xb7\xb7\xb7\xb7\xb7")); err != nil || got != "„groß“ ······" {
		t.Errorf("got %q, %v", got, err)
	}
}

// FuzzDecode wants a diagnostic, or clean text that a second decoding leaves as it is.
func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"aé\r\nb", "a\xe9", "\xff\xfea\x00\xe9\x00", "\x00a\x00\n", "\xff\xfe\x00\x00a\x00\x00\x00", "\x83A\x83X"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode("f", data)
		if err != nil {
			if diag.From(err) == nil {
				t.Fatalf("not a diagnostic: %v", err)
			}
			return
		}
		if again, err := Decode("f", []byte(text)); err != nil || again != text || !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
			t.Errorf("%q, and then %q, %v", text, again, err)
		}
	})
}
