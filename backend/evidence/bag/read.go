package bag

import (
	"archive/zip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// The limits on an archive. The zip reader stops at an entry's declared size,
// so these bound the work too.
const (
	// MaxFiles is a hundred times as many as a run on all targets has.
	MaxFiles = 10_000
	// MaxSize bounds all unpacked files together. The largest suites and their
	// logs on six targets take a few GiB.
	MaxSize = 16 << 30
	// MaxWholeFile bounds a file that is read into memory. Only suites and logs,
	// which are streamed, come near it.
	MaxWholeFile = 256 << 20
	// maxRatio bounds how much an archive may grow beyond smallArchive when it is
	// unpacked. Logs reach about 100; a file of one repeated byte, 1000.
	maxRatio     = 500
	smallArchive = 64 << 20
)

// Bag is an archive that is safe to read. Nothing is ever unpacked to disk.
// Its files are those of the bag, without any folder around it.
type Bag struct{ files map[string]*zip.File }

// Open refuses an archive that is unsafe or no bag. It checks no checksum.
func Open(r io.ReaderAt, size int64) (*Bag, error) {
	archive, err := zip.NewReader(r, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errors.New("it is not a zip archive, or only a part of one")
	}
	if len(archive.File) > 2*MaxFiles {
		return nil, fmt.Errorf("it has %d entries, and a pack has %d files at most", len(archive.File), MaxFiles)
	}
	files := map[string]*zip.File{}
	var unpacked uint64
	for _, file := range archive.File {
		name := strings.TrimPrefix(file.Name, "./")
		isFolder := name == "" || strings.HasSuffix(name, "/")
		if problem := nameProblem(strings.TrimSuffix(name, "/")); problem != "" && name != "" {
			return nil, fmt.Errorf("the name %q %s", file.Name, problem)
		}
		unpacked += min(file.UncompressedSize64, MaxSize+1)
		switch {
		case file.Mode().Type()&^fs.ModeDir != 0:
			return nil, fmt.Errorf("%q is a link or a device, and a pack holds only plain files", name)
		case hasSecondName(file):
			return nil, fmt.Errorf("%q has a second name, under which other programs would unpack it", name)
		case unpacked > MaxSize, unpacked > smallArchive && unpacked/maxRatio > uint64(size):
			return nil, fmt.Errorf("its size is absurd: with %q, its %d bytes would unpack to %d or more", name, size, unpacked)
		case files[name] != nil:
			return nil, fmt.Errorf("it holds %q twice", name)
		case !isFolder:
			files[name] = file
		}
	}
	return locate(files)
}

func nameProblem(name string) string {
	switch {
	case strings.ContainsFunc(name, unicode.IsControl):
		return "holds a control character"
	case !fs.ValidPath(name) || name == "." || strings.ContainsAny(name, `\:`):
		return "could lead out of the folder that it is unpacked in"
	}
	return ""
}

// hasSecondName looks for Info-ZIP's Unicode path, which unzip prefers to the name.
func hasSecondName(file *zip.File) bool {
	const unicodePath, beforeName = 0x7075, 5
	for extra := file.Extra; len(extra) >= 4; {
		end := min(len(extra), 4+int(binary.LittleEndian.Uint16(extra[2:])))
		if binary.LittleEndian.Uint16(extra) == unicodePath && string(extra[min(end, 4+beforeName):end]) != file.Name {
			return true
		}
		extra = extra[end:]
	}
	return false
}

// locate finds the bag at the top of the archive or in its one top folder.
func locate(files map[string]*zip.File) (*Bag, error) {
	names := slices.Sorted(maps.Keys(files))
	isTagFile := func(name string) bool { return name == Declaration || name == Manifest || name == TagManifest }
	if slices.ContainsFunc(names, isTagFile) {
		return &Bag{files}, nil
	}
	for _, name := range names {
		top, rest, _ := strings.Cut(name, "/")
		if !isTagFile(rest) {
			continue
		}
		inner := map[string]*zip.File{}
		for name, file := range files {
			if rest, inside := strings.CutPrefix(name, top+"/"); inside {
				inner[rest] = file
			} else {
				inner["../"+name] = file
			}
		}
		return &Bag{inner}, nil
	}
	return nil, fmt.Errorf("it has no %s", Declaration)
}

// Open implements fs.FS, for files alone.
func (b *Bag) Open(name string) (fs.File, error) {
	entry := b.files[name]
	if entry == nil || !fs.ValidPath(name) {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	content, err := entry.Open()
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return openFile{content, entry.FileInfo()}, nil
}

// ReadFile implements fs.ReadFileFS, and refuses what would not fit in memory.
func (b *Bag) ReadFile(name string) ([]byte, error) {
	file, err := b.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if b.files[name].UncompressedSize64 > MaxWholeFile {
		return nil, fmt.Errorf("%s is larger than the %d MiB that such a file may have", name, MaxWholeFile>>20)
	}
	return io.ReadAll(file)
}

// PayloadNames lists the files in the payload folder, without that folder.
func (b *Bag) PayloadNames() (names []string) {
	for _, name := range slices.Sorted(maps.Keys(b.files)) {
		if rest, inside := strings.CutPrefix(name, Payload+"/"); inside {
			names = append(names, rest)
		}
	}
	return names
}

type openFile struct {
	io.ReadCloser
	info fs.FileInfo
}

func (f openFile) Stat() (fs.FileInfo, error) { return f.info, nil }
