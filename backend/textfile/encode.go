package textfile

import (
	"bytes"
	"strings"
)

// EncodeLike undoes Decode: it gives text the encoding, the byte order mark and
// the line ends of an earlier file. Text that this encoding cannot hold, and any
// text without an earlier file, becomes UTF-8.
func EncodeLike(text string, earlier []byte) []byte {
	if same, err := Decode("", earlier); err != nil {
		return []byte(text)
	} else if same == text {
		return earlier
	}
	charset, raw := detect(earlier), earlier
	if charset != nil {
		raw, _ = charset.NewDecoder().Bytes(earlier) // Decode has just done so.
	}
	styled := strings.ReplaceAll(text, "\n", usualLineEnd(raw))
	if bytes.HasPrefix(raw, []byte("\ufeff")) {
		styled = "\ufeff" + styled
	}
	if charset != nil {
		// The bytes must also be recognised as this encoding when they are read.
		encoded, err := charset.NewEncoder().Bytes([]byte(styled))
		if back, _ := Decode("", encoded); err == nil && back == text {
			return encoded
		}
	}
	return []byte(styled)
}

func usualLineEnd(text []byte) string {
	both := bytes.Count(text, []byte("\r\n"))
	feeds, returns := bytes.Count(text, []byte("\n"))-both, bytes.Count(text, []byte("\r"))-both
	switch {
	case both > feeds:
		return "\r\n"
	case returns > feeds:
		return "\r"
	}
	return "\n"
}
