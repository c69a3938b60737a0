package pipeline

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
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
	// writer is the stage that is running, if one is. Earlier holds the files before it.
	writer  *Stage
	earlier map[string]bool
}

// writeError ends a run: without its files there is no evidence.
type writeError struct{ error }

func (e writeError) Unwrap() error { return e.error }

// openFolder locks the folder and clears an earlier run from it.
func openFolder(dir string) (_ *folder, release func(), err error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, nil, err
	}
	if release, err = lockFolder(dir); err != nil {
		return nil, nil, err
	}
	if err := clearLocked(dir); err != nil {
		release()
		return nil, nil, err
	}
	return &folder{dir: dir, written: map[string]bool{}}, release, nil
}

// handTo limits writing to the files that the stage declares. Nil lifts the limit.
func (f *folder) handTo(stage *Stage) { f.writer, f.earlier = stage, maps.Clone(f.written) }

func (f *folder) checkOwner(name string) error {
	switch stage := f.writer; {
	case stage == nil, stage.rewrites && f.earlier[name]:
		return nil
	case f.earlier[name]:
		return fmt.Errorf("the stage %s may not rewrite %s, which an earlier stage wrote", stage.ID, name)
	case !stage.Writes(name):
		return fmt.Errorf("the stage %s does not declare %s", stage.ID, name)
	}
	return nil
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
// those in the folders to keep. While another run has the folder, the error is
// ErrFolderInUse.
func Clear(dir string, keep ...string) error {
	if _, err := os.Stat(filepath.Join(dir, lockFile)); err != nil && FilesOfRun(dir) == nil {
		return nil
	}
	release, err := lockFolder(dir)
	if err != nil {
		return err
	}
	defer release()
	return clearLocked(dir, keep...)
}

func clearLocked(dir string, keep ...string) error {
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
	if err := f.checkOwner(name); err != nil {
		return writeError{err}
	}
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
