package pdf

import (
	"bytes"
	"compress/zlib"
	"testing"

	"surety/backend/evidence/doc"
)

func rendered(t *testing.T, text string) []byte {
	file, err := Render(&doc.Document{Title: "Title", Blocks: []doc.Block{doc.Paragraph{Text: doc.Text{{Text: text}}}}})
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// storeFirstStream writes it again without compression, with hidden bytes behind it.
func storeFirstStream(file []byte, hidden string) []byte {
	streams, _ := inflate(file)
	before, after, _ := bytes.Cut(file, []byte("\nstream\n"))
	out := bytes.NewBufferString(string(before) + "\nstream\n")
	w, _ := zlib.NewWriterLevel(out, zlib.NoCompression)
	_, _ = w.Write(streams[0])
	w.Close()
	return append(append(out.Bytes(), hidden...), after[bytes.Index(after, []byte("\nendstream")):]...)
}

func TestFilesAreTheSameUpToCompressionAlone(t *testing.T) {
	file := rendered(t, "on")
	if !bytes.Equal(file, rendered(t, "on")) || !Same(file, storeFirstStream(file, "")) {
		t.Error("equal documents differ")
	}
	if Same(file, rendered(t, "no")) || Same(file, storeFirstStream(file, "3 0 obj")) {
		t.Error("different files are the same")
	}
}
