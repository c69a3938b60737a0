package pipeline

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"surety/backend/project"
	"surety/backend/wholefile"
)

// folder is where a run writes. It is safe for concurrent use.
type folder struct {
	dir     string
	mutex   sync.Mutex
	written map[string]bool
}

// writeError ends a run: without its files there is no evidence.
type writeError struct{ error }

func (e writeError) Unwrap() error { return e.error }

func openFolder(dir string) (*folder, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	return &folder{dir: dir, written: map[string]bool{}}, Clear(dir)
}

// FilesOfRun lists what a run has written to the folder, its verdict first. It
// is nil if the folder holds no run.
func FilesOfRun(dir string) []string {
	earlier, _ := ReadJSON[struct {
		Format string
		Files  []string
	}](os.DirFS(dir), ResultFile)
	if earlier.Format != ResultFormat {
		return nil
	}
	return append([]string{ResultFile}, earlier.Files...)
}

// Clear removes what an earlier run wrote to the folder, its verdict first, so
// that nothing stale can be taken for a result. Other files stay, and so do
// those in the folders to keep.
func Clear(dir string, keep ...string) error {
	earlier := FilesOfRun(dir)
	if earlier == nil {
		return nil
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	if err := root.Remove(ResultFile); err != nil {
		return err
	}
	for _, name := range earlier[1:] {
		if top, _, _ := strings.Cut(name, "/"); slices.Contains(keep, top) {
			continue
		}
		// Folders go with their last file. What cannot go is overwritten or unlisted.
		for name != "." && root.Remove(name) == nil {
			name = path.Dir(name)
		}
	}
	return nil
}

func (f *folder) fs() fs.FS { return os.DirFS(f.dir) }

func (f *folder) names() []string { return slices.Sorted(maps.Keys(f.written)) }

func (f *folder) write(name string, content func(io.Writer) error) error {
	place := filepath.Join(f.dir, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(place), 0o755); err != nil {
		return writeError{err}
	}
	file, err := os.Create(place)
	if err != nil {
		return writeError{err}
	}
	f.mutex.Lock()
	f.written[name] = true
	f.mutex.Unlock()
	buffered := bufio.NewWriterSize(file, 1<<16)
	err = content(buffered)
	if failure := errors.Join(buffered.Flush(), file.Close()); failure != nil {
		return writeError{failure}
	}
	return err
}

func (f *folder) writeText(name, text string) error {
	return f.write(name, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func asJSON(value any) func(io.Writer) error {
	return func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", " ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(value)
	}
}

func (f *folder) writeJSON(name string, value any) error { return f.write(name, asJSON(value)) }

func (f *folder) writeResult(result *Result) error {
	return wholefile.Write(filepath.Join(f.dir, ResultFile), asJSON(result))
}

func (f *folder) writeSources(files project.Files) error {
	index := map[string]string{}
	for name, text := range files {
		index[name] = path.Join(SourcesFolder, safePath(name))
		if err := f.writeText(index[name], text); err != nil {
			return err
		}
	}
	return f.writeJSON(SourceIndexFile, index)
}
