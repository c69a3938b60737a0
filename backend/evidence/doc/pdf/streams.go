package pdf

import (
	"bytes"
	"compress/zlib"
	"io"
	"regexp"
	"slices"
)

// maxContent bounds the unpacked streams of a PDF; a report has a few MiB.
const maxContent = 256 << 20

// inflate returns a file's compressed streams, and all the bytes around them.
func inflate(file []byte) (streams [][]byte, around []byte) {
	const opening = "\nstream\n"
	budget := int64(maxContent)
	for {
		before, after, found := bytes.Cut(file, []byte(opening))
		if around = append(around, before...); !found {
			return streams, around
		}
		around, file = append(around, opening...), after
		rest := bytes.NewReader(after)
		if inflater, err := zlib.NewReader(rest); err == nil {
			// What a damaged stream lacks shows in the comparison.
			content, _ := io.ReadAll(io.LimitReader(inflater, budget))
			streams, budget, file = append(streams, content), budget-int64(len(content)), after[len(after)-rest.Len():]
		}
	}
}

// positions are the numbers that depend on how well the streams are compressed.
var positions = regexp.MustCompile(`/Length \d+|\n\d{10} 00000 n |\nstartxref\n\d+`)

// Same reports whether two rendered files differ in their compression at most,
// which changes between releases of Go.
func Same(a, b []byte) bool {
	streamsOfA, aroundA := inflate(a)
	streamsOfB, aroundB := inflate(b)
	mark := []byte("#")
	return slices.EqualFunc(streamsOfA, streamsOfB, bytes.Equal) && bytes.Equal(positions.ReplaceAll(aroundA, mark), positions.ReplaceAll(aroundB, mark))
}
