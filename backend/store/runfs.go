package store

import (
	"errors"
	"io"
	"io/fs"
	"path"
	"time"
)

// RunFiles gives the artefacts of a run as a file system. It opens files, which
// are also an io.ReaderAt and an io.Seeker, and lists no folders.
func (s *Store) RunFiles(run int64) fs.FS { return runFiles{s, run} }

type runFiles struct {
	store *Store
	run   int64
}

func (r runFiles) Open(name string) (fs.File, error) {
	content, err := r.store.OpenArtefact(r.run, name)
	if errors.Is(err, ErrNotFound) {
		err = fs.ErrNotExist
	}
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return runFile{content, path.Base(name)}, nil
}

// runFile is its own fs.FileInfo.
type runFile struct {
	*io.SectionReader
	name string
}

func (f runFile) Stat() (fs.FileInfo, error) { return f, nil }
func (f runFile) Close() error               { return nil }
func (f runFile) Name() string               { return f.name }
func (f runFile) Mode() fs.FileMode          { return 0o444 }
func (f runFile) ModTime() time.Time         { return time.Time{} }
func (f runFile) IsDir() bool                { return false }
func (f runFile) Sys() any                   { return nil }
