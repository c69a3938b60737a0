package bag

import (
	"bytes"
	"slices"
	"strings"
	"testing"
)

// FuzzArchive wants no archive to count as intact unless it gives the payload that was written.
func FuzzArchive(f *testing.F) {
	const name, text = "logs/a.txt", "reset\nok\n"
	var seed bytes.Buffer
	w := NewWriter(&seed)
	if err := w.Add(name, strings.NewReader(text)); err != nil {
		f.Fatal(err)
	}
	if err := w.Close("Surety", nil); err != nil {
		f.Fatal(err)
	}
	f.Add(seed.Bytes())
	f.Fuzz(func(t *testing.T, archive []byte) {
		b, err := Open(bytes.NewReader(archive), int64(len(archive)))
		if err != nil {
			return
		}
		if problems, err := b.Check(t.Context()); err != nil || len(problems) > 0 {
			return
		}
		if got, err := b.ReadFile(Payload + "/" + name); err != nil || string(got) != text || !slices.Equal(b.PayloadNames(), []string{name}) {
			t.Errorf("an intact bag holds %q with %q: %v", b.PayloadNames(), got, err)
		}
	})
}
