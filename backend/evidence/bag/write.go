// Package bag writes and reads BagIt bags (RFC 8493) as zip archives, with
// SHA-256 manifests that sha256sum can check.
package bag

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"maps"
	"path"
	"slices"
	"strings"
	"time"
)

// The tag files, and the folder of the payload.
const (
	Declaration = "bagit.txt"
	Info        = "bag-info.txt"
	Manifest    = "manifest-sha256.txt"
	TagManifest = "tagmanifest-sha256.txt"
	// Signature is over TagManifest, and so is the one file that no manifest lists.
	Signature = TagManifest + ".sig"
	Payload   = "data"
)

const declaration = "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"

// epoch is the earliest time that a zip can hold. No clock reaches an archive.
var epoch = time.Date(1980, 1, 1, 12, 0, 0, 0, time.UTC)

// Writer streams a bag into a zip archive.
type Writer struct {
	archive *zip.Writer
	sums    map[string]string
	octets  int64
}

// NewWriter starts a bag.
func NewWriter(w io.Writer) *Writer {
	return &Writer{archive: zip.NewWriter(w), sums: map[string]string{}}
}

// Add puts a file into the payload.
func (w *Writer) Add(name string, content io.Reader) error {
	if problem := nameProblem(name); problem != "" {
		return fmt.Errorf("the name %q %s", name, problem)
	}
	name = path.Join(Payload, name)
	if w.sums[name] != "" {
		return fmt.Errorf("%s is added twice", name)
	}
	sum, size, err := w.put(name, content)
	w.sums[name], w.octets = sum, w.octets+size
	if err == nil && (w.octets > MaxSize || len(w.sums) > MaxFiles) {
		return fmt.Errorf("a pack may hold %d files and %d GiB at most", MaxFiles, MaxSize>>30)
	}
	return err
}

func (w *Writer) put(name string, content io.Reader) (sum string, size int64, err error) {
	header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: epoch}
	header.SetMode(0o644)
	entry, err := w.archive.CreateHeader(header)
	if err != nil {
		return "", 0, err
	}
	sum, err = SumOf(func(hash io.Writer) (err error) {
		size, err = io.Copy(io.MultiWriter(entry, hash), content)
		return err
	})
	return sum, size, err
}

// Close writes the tag files. Sign, unless nil, signs the tag manifest.
func (w *Writer) Close(agent string, sign func(tagManifest []byte) ([]byte, error)) error {
	tags := map[string]string{}
	for _, file := range [][2]string{
		{Declaration, declaration},
		{Info, fmt.Sprintf("Bag-Software-Agent: %s\nPayload-Oxum: %d.%d\n", agent, w.octets, len(w.sums))},
		{Manifest, manifestOf(w.sums)},
	} {
		sum, _, err := w.put(file[0], strings.NewReader(file[1]))
		if tags[file[0]] = sum; err != nil {
			return err
		}
	}
	tagManifest := []byte(manifestOf(tags))
	if _, _, err := w.put(TagManifest, bytes.NewReader(tagManifest)); err != nil {
		return err
	}
	if sign != nil {
		signature, err := sign(tagManifest)
		if err != nil {
			return err
		}
		if _, _, err := w.put(Signature, bytes.NewReader(signature)); err != nil {
			return err
		}
	}
	return w.archive.Close()
}

func manifestOf(sums map[string]string) string {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(sums)) {
		fmt.Fprintf(&text, "%s  %s\n", sums[name], name)
	}
	return text.String()
}
