// Package wholefile writes files so that a name never holds a part of one.
package wholefile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// Write gives the file its name only once it is complete. A file that it
// replaces keeps its permissions. A device or a pipe is written to as it is.
func Write(path string, content func(io.Writer) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return folderError(path, err)
	}
	path = followLinks(path)
	old, absent := os.Lstat(path)
	unfinished := filepath.Join(filepath.Dir(path), ".surety-"+rand.Text()+".part")
	if absent == nil && !old.Mode().IsRegular() {
		unfinished = path
	}
	file, err := os.Create(unfinished)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	if unfinished == path {
		return errors.Join(content(file), file.Close())
	}
	if absent == nil {
		_ = file.Chmod(old.Mode().Perm()) // Some file systems have no permissions.
	}
	// Without Sync a power cut could leave the name on an empty file.
	if err = errors.Join(content(file), file.Sync(), file.Close()); err == nil {
		err = os.Rename(unfinished, path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(unfinished))
	}
	return nil
}

// folderError says in plain words why the folder of a file could not be made.
func folderError(path string, err error) error {
	var failure *fs.PathError
	if !errors.As(err, &failure) {
		return err
	}
	if errors.Is(err, syscall.ENOTDIR) {
		return fmt.Errorf("cannot write %s, as %s is a file and not a folder", path, failure.Path)
	}
	return fmt.Errorf("cannot write %s, as the folder %s cannot be made: %w", path, failure.Path, failure.Err)
}

// followLinks leaves names such as /dev/stdout alone: the file behind one is
// open already, and would no longer be written to if it were replaced.
func followLinks(path string) string {
	target, err := filepath.EvalSymlinks(path)
	if err != nil || strings.HasPrefix(path, "/dev/") || strings.HasPrefix(path, "/proc/") {
		return path
	}
	return target
}

// WriteBytes is Write for content that is at hand.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
