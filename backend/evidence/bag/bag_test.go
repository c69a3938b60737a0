package bag

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"slices"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func smallBag() []byte {
	var out bytes.Buffer
	w := NewWriter(&out)
	must(0, w.Add("a/見 b.txt", strings.NewReader("text")))
	return must(&out, w.Close("test", nil)).Bytes()
}

// copyOf puts smallBag under a prefix, and adds entries that are only headers.
func copyOf(prefix string, added ...zip.FileHeader) []byte {
	var out bytes.Buffer
	archive, original := zip.NewWriter(&out), smallBag()
	for _, file := range must(zip.NewReader(bytes.NewReader(original), int64(len(original)))).File {
		file.Name = prefix + file.Name
		must(0, archive.Copy(file))
	}
	for _, header := range added {
		must(archive.CreateRaw(&header))
	}
	return must(&out, archive.Close()).Bytes()
}

func open(archive []byte) (*Bag, error) { return Open(bytes.NewReader(archive), int64(len(archive))) }

func TestUnsafeArchivesAreRefused(t *testing.T) {
	withMode := func(mode fs.FileMode) zip.FileHeader {
		header := zip.FileHeader{Name: "data/x"}
		header.SetMode(mode)
		return header
	}
	const leadsOut = "could lead out"
	for _, c := range []struct {
		entry zip.FileHeader
		why   string
	}{
		{zip.FileHeader{Name: "../x"}, leadsOut},
		{zip.FileHeader{Name: "data/../../x"}, leadsOut},
		{zip.FileHeader{Name: "data/../"}, leadsOut},
		{zip.FileHeader{Name: "/x"}, leadsOut},
		{zip.FileHeader{Name: `data\..\..\x`}, leadsOut},
		{zip.FileHeader{Name: "C:x"}, leadsOut},
		{zip.FileHeader{Name: "data/x\n"}, "control character"},
		{zip.FileHeader{Name: Manifest}, "twice"},
		{zip.FileHeader{Name: "./" + Manifest}, "twice"},
		{zip.FileHeader{Name: "data/x", Extra: []byte("up\x0b\x00\x01\x00\x00\x00\x00data/y")}, "second name"},
		{withMode(fs.ModeSymlink | 0o777), "link"},
		{withMode(fs.ModeNamedPipe), "link or a device"},
		{zip.FileHeader{Name: "data/x", UncompressedSize64: 1 << 30}, "absurd"},
		{zip.FileHeader{Name: "data/x", UncompressedSize64: 1<<64 - 1}, "absurd"},
	} {
		if _, err := open(copyOf("", c.entry)); err == nil || !strings.Contains(err.Error(), c.why) {
			t.Errorf("%q: got %v, want %q", c.entry.Name, err, c.why)
		}
	}
	for why, archive := range map[string][]byte{
		"entries":       copyOf("", slices.Repeat([]zip.FileHeader{{Name: "data/"}}, 2*MaxFiles)...),
		"not a zip":     smallBag()[:200],
		"has no bagit.": copyOf("two/deep/"),
	} {
		if _, err := open(archive); err == nil || !strings.Contains(err.Error(), why) {
			t.Errorf("got %v, want %q", err, why)
		}
	}
}

func TestAnEntryIsNotReadBeyondItsStatedSize(t *testing.T) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	must(must(archive.CreateRaw(&zip.FileHeader{Name: Declaration, CompressedSize64: 1 << 20, UncompressedSize64: 10})).Write(make([]byte, 1<<20)))
	if data, err := must(open(must(&out, archive.Close()).Bytes())).ReadFile(Declaration); err == nil || len(data) > 10 {
		t.Errorf("read %d bytes, %v", len(data), err)
	}
}

func TestABagMayLieInOneFolder(t *testing.T) {
	if problems := must(must(open(copyOf("pack/", zip.FileHeader{Name: "pack/"}))).Check(t.Context())); problems != nil {
		t.Error(problems)
	}
	if problems := must(must(open(copyOf("pack/", zip.FileHeader{Name: "beside"}))).Check(t.Context())); len(problems) != 1 || !strings.Contains(problems[0], "beside is added") {
		t.Error(problems)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(smallBag())
	f.Add(copyOf("pack/", zip.FileHeader{Name: "x", Extra: []byte("up\x06\x00\x01\x00\x00\x00\x00x")}))
	f.Fuzz(func(t *testing.T, archive []byte) {
		b, err := open(archive)
		if err != nil {
			return
		}
		whole := must(b.Check(t.Context())) == nil
		for _, name := range b.PayloadNames() {
			if _, err := SumFile(b, Payload+"/"+name); !fs.ValidPath(name) || whole && err != nil {
				t.Errorf("%q was let in: %v", name, err)
			}
		}
	})
}
