package store

import (
	"database/sql"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

// Revision is one saved state of a project's files.
type Revision struct {
	ID      int64 `json:"id"`
	Project int64 `json:"project"`
	// Number counts the project's revisions from 1.
	Number int64 `json:"number"`
	// Parent is the revision that this one changed, or 0.
	Parent  int64  `json:"parent"`
	Note    string `json:"note"`
	Created string `json:"created"`
}

const selectRevision = "SELECT id, project, number, parent, note, created FROM revision "

func (r *Revision) columns() []any {
	return []any{&r.ID, &r.Project, &r.Number, &r.Parent, &r.Note, &r.Created}
}

// Revisions lists a project's revisions, the newest first.
func (s *Store) Revisions(project int64) ([]Revision, error) {
	return list(s.reader, (*Revision).columns, selectRevision+"WHERE project = ? ORDER BY number DESC", project)
}

// Revision returns one revision.
func (s *Store) Revision(id int64) (Revision, error) { return findRevision(s.reader, id) }

func findRevision(q querier, id int64) (Revision, error) {
	return one(q, "revision", (*Revision).columns, selectRevision+"WHERE id = ?", id)
}

// Files returns the texts of a revision by name.
func (s *Store) Files(revision int64) (map[string]string, error) {
	files, err := filesOf(s.reader, revision)
	if err != nil {
		return nil, err
	}
	if _, err := s.Revision(revision); err != nil {
		return nil, err
	}
	texts := make(map[string]string, len(files))
	for _, file := range files {
		data, err := s.readAll(file)
		if err != nil {
			return nil, err
		}
		texts[file.Name] = string(data)
	}
	return texts, nil
}

// Edit changes some of a project's files.
type Edit struct {
	// Base is the revision that the author was looking at.
	Base   int64             `json:"base"`
	Write  map[string]string `json:"write"`
	Remove []string          `json:"remove,omitempty"`
	Note   string            `json:"note"`
}

// ConflictError says that somebody else has changed these files since the
// edit's base. Nothing was saved.
type ConflictError struct{ Files []string }

func (e *ConflictError) Error() string {
	return strings.Join(e.Files, ", ") + " was changed elsewhere in the meantime"
}

// Save applies an edit to the project's head and returns the new head. What
// others changed in other files since the base is kept; a different change to
// the same file gives a *ConflictError.
func (s *Store) Save(project int64, edit Edit) (revision Revision, err error) {
	err = s.inProject(project, func(tx *sql.Tx, project *Project) error {
		if err := checkOwner(tx, project.ID, edit.Base); err != nil {
			return err
		}
		wanted, err := insertTexts(tx, edit.Write)
		if err != nil {
			return err
		}
		for _, name := range edit.Remove {
			wanted[name] = ""
		}
		base, err := digestsOf(tx, edit.Base)
		if err != nil {
			return err
		}
		head, err := digestsOf(tx, project.Head)
		if err != nil {
			return err
		}
		merged, err := merge(base, head, wanted)
		if err != nil {
			return err
		}
		if !maps.Equal(merged, head) {
			if project.Head, err = insertRevision(tx, project.ID, project.Head, merged, edit.Note); err != nil {
				return err
			}
		}
		if revision, err = findRevision(tx, project.Head); err != nil {
			return err
		}
		return updateProject(tx, project)
	})
	return revision, err
}

func checkOwner(q querier, project, revision int64) error {
	found, err := findRevision(q, revision)
	if err == nil && found.Project != project {
		return fmt.Errorf("revision %d of project %d %w", revision, project, ErrNotFound)
	}
	return err
}

// merge works on digests by name; "" stands for no file.
func merge(base, head, wanted map[string]string) (map[string]string, error) {
	merged := maps.Clone(head)
	var conflicts []string
	for name, digest := range wanted {
		switch {
		case head[name] != base[name] && head[name] != digest:
			conflicts = append(conflicts, name)
		case digest == "":
			delete(merged, name)
		default:
			merged[name] = digest
		}
	}
	if conflicts != nil {
		slices.Sort(conflicts)
		return nil, &ConflictError{Files: conflicts}
	}
	return merged, nil
}

func insertTexts(tx *sql.Tx, texts map[string]string) (digests map[string]string, err error) {
	digests = make(map[string]string, len(texts))
	for name, text := range texts {
		packed := newPacker()
		if _, err := io.WriteString(packed, text); err != nil {
			return nil, err
		}
		if digests[name], err = packed.insert(tx); err != nil {
			return nil, err
		}
	}
	return digests, nil
}

func insertRevision(tx *sql.Tx, project, parent int64, digests map[string]string, note string) (id int64, err error) {
	err = tx.QueryRow(`INSERT INTO revision (project, number, parent, note, created)
		SELECT ?1, coalesce(max(number), 0) + 1, ?2, ?3, ?4 FROM revision WHERE project = ?1 RETURNING id`,
		project, parent, note, now()).Scan(&id)
	if err != nil {
		return 0, err
	}
	for name, digest := range digests {
		if _, err := tx.Exec("INSERT INTO revision_file VALUES (?, ?, ?)", id, name, digest); err != nil {
			return 0, err
		}
	}
	return id, nil
}

func filesOf(q querier, revision int64) ([]File, error) {
	return list(q, (*File).columns, "SELECT name, digest, size FROM revision_file JOIN blob ON blob = digest WHERE revision = ?", revision)
}

func digestsOf(q querier, revision int64) (map[string]string, error) {
	files, err := filesOf(q, revision)
	digests := make(map[string]string, len(files))
	for _, file := range files {
		digests[file.Name] = file.Digest
	}
	return digests, err
}
