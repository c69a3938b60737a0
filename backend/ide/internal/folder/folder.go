// Package folder reads and writes a project's files where they lie on disk, and
// merges what changed there with what changed in the workspace.
package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"surety/backend/project"
	"surety/backend/textfile"
	"surety/backend/wholefile"
)

// These keep logs and unrelated collections of texts from counting as notes.
const (
	maxNotes    = 20
	maxNoteSize = 256 << 10
)

// Folder is a project on disk, given by the path of its project file.
type Folder string

func (f Folder) path(name string) string { return project.OnDisk(string(f), name) }

// Beside returns the readable files that belong to the project although no run
// uses them: those of the known names, and the notes beside the project file.
func (f Folder) Beside(used project.Files, known []string) project.Files {
	files := project.Files{}
	for _, name := range slices.Concat(known, f.notes()) {
		if _, isUsed := used[name]; isUsed || !isPlain(f.path(name)) {
			continue
		}
		if text, err := textfile.Read(f.path(name)); err == nil {
			files[name] = text
		}
	}
	return files
}

func isPlain(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// notes leaves out links, which could bring a private file into an export.
func (f Folder) notes() (names []string) {
	entries, _ := os.ReadDir(filepath.Dir(string(f))) // A folder that cannot be listed shows no notes.
	for _, entry := range entries {
		if !entry.Type().IsRegular() || !isNote(entry.Name()) || len(names) == maxNotes {
			continue
		}
		if info, err := entry.Info(); err == nil && info.Size() <= maxNoteSize {
			names = append(names, entry.Name())
		}
	}
	return names
}

func isNote(name string) bool {
	name = strings.ToLower(name)
	return !strings.HasPrefix(name, ".") && !strings.ContainsAny(name, `\:`) &&
		(name == "readme" || name == "notes" || slices.Contains([]string{".md", ".txt", ".rst", ".adoc"}, filepath.Ext(name)))
}

// Stamp changes when one of the named files does, or the list of a folder that
// holds one. It reads none of them.
func (f Folder) Stamp(names []string) string {
	var stamp strings.Builder
	for _, name := range names {
		for _, path := range []string{f.path(name), filepath.Dir(f.path(name))} {
			if info, err := os.Stat(path); err == nil {
				fmt.Fprint(&stamp, info.Size(), info.ModTime().UnixNano())
			}
			stamp.WriteByte('\n')
		}
	}
	return stamp.String()
}

// Encode gives a text the encoding and line ends that its file has here. A new
// file gets the line ends of the project file. The empty Folder gives UTF-8 and LF.
func (f Folder) Encode(name, text string) []byte {
	if earlier, found := f.bytes(name); found {
		return textfile.EncodeLike(text, earlier)
	}
	if settings, _ := f.bytes(project.FileName); strings.Contains(string(settings), "\r\n") {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	return []byte(text)
}

func (f Folder) bytes(name string) (data []byte, found bool) {
	if f == "" {
		return nil, false
	}
	if info, err := os.Stat(f.path(name)); err != nil || !info.Mode().IsRegular() || info.Size() > textfile.MaxSize {
		return nil, false
	}
	data, err := os.ReadFile(f.path(name))
	return data, err == nil
}

// Update takes the folder from the texts that it held to the wanted ones, and
// touches no other file. It writes nothing if one of those files is not as held.
func (f Folder) Update(held, wanted project.Files) error {
	changed := Differing(held, wanted)
	for _, name := range changed {
		if err := f.check(name, held); err != nil {
			return err
		}
	}
	// Removals come last, so that a failure cannot lose a file that is being renamed.
	var removed []string
	for _, name := range changed {
		if text, kept := wanted[name]; !kept {
			removed = append(removed, name)
		} else if err := wholefile.WriteBytes(f.path(name), f.Encode(name, text)); err != nil {
			return err
		}
	}
	for _, name := range removed {
		if err := os.Remove(f.path(name)); err != nil {
			return fmt.Errorf("cannot remove %s: %w", f.path(name), errors.Unwrap(err))
		}
	}
	return nil
}

func (f Folder) check(name string, held project.Files) error {
	want, known := held[name]
	if _, err := os.Lstat(f.path(name)); !known && errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	data, found := f.bytes(name)
	if text, err := textfile.Decode(name, data); !known || !found || err != nil || text != want {
		return fmt.Errorf("%s holds something that Surety has not read, so nothing was saved; look at it, then try again", f.path(name))
	}
	return nil
}

// Differing lists the files that only one side has, or whose texts differ.
func Differing(a, b project.Files) []string {
	return slices.DeleteFunc(Names(a, b), func(name string) bool { return versionIn(a, name) == versionIn(b, name) })
}

// Names lists the names that any of the sides has, in order.
func Names(sides ...project.Files) []string {
	var names []string
	for _, files := range sides {
		names = slices.AppendSeq(names, maps.Keys(files))
	}
	slices.Sort(names)
	return slices.Compact(names)
}
