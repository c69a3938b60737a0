package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"maps"
)

// Project is a named history of files.
type Project struct {
	ID   int64  `json:"id"`
	Name string `json:"name"`
	// Origin is the folder, file or example that Import took it from, if any.
	Origin string `json:"origin"`
	// Head is the current revision.
	Head int64 `json:"head"`
	// Imported is the revision that Import last found at the origin.
	Imported int64 `json:"imported"`
	// Used is when it was last opened, edited or run.
	Used string `json:"used"`
}

const selectProject = "SELECT id, name, coalesce(origin, ''), head, imported, used FROM project "

func (p *Project) columns() []any {
	return []any{&p.ID, &p.Name, &p.Origin, &p.Head, &p.Imported, &p.Used}
}

// Projects lists the projects, the one last used first.
func (s *Store) Projects() ([]Project, error) {
	return list(s.reader, (*Project).columns, selectProject+"ORDER BY used DESC, id DESC")
}

// Project returns one project.
func (s *Store) Project(id int64) (Project, error) { return findProject(s.reader, id) }

func findProject(q querier, id int64) (Project, error) {
	return one(q, "project", (*Project).columns, selectProject+"WHERE id = ?", id)
}

// CreateProject makes a project whose first revision holds files.
func (s *Store) CreateProject(name string, files map[string]string, note string) (project Project, err error) {
	err = s.write(func(tx *sql.Tx) error {
		digests, err := insertTexts(tx, files)
		if err != nil {
			return err
		}
		project = Project{Name: name}
		if err := tx.QueryRow("INSERT INTO project (name, used) VALUES (?, '') RETURNING id", name).Scan(&project.ID); err != nil {
			return err
		}
		if project.Head, err = insertRevision(tx, project.ID, 0, digests, note); err != nil {
			return err
		}
		return updateProject(tx, &project)
	})
	return project, err
}

// Import records files as they now are at origin, an absolute path or the name
// of an example, and returns the revision that holds them. Each origin has one
// project. The revision becomes its head unless that would hide edits.
func (s *Store) Import(origin, name string, files map[string]string) (revision Revision, err error) {
	err = s.write(func(tx *sql.Tx) error {
		digests, err := insertTexts(tx, files)
		if err != nil {
			return err
		}
		var project Project
		err = tx.QueryRow(selectProject+"WHERE origin = ?", origin).Scan(project.columns()...)
		if errors.Is(err, sql.ErrNoRows) {
			project.Name = name
			err = tx.QueryRow("INSERT INTO project (name, origin, used) VALUES (?, ?, '') RETURNING id", name, origin).Scan(&project.ID)
		}
		if err != nil {
			return err
		}
		if err := importRevision(tx, &project, digests, "Read from "+origin); err != nil {
			return err
		}
		if revision, err = findRevision(tx, project.Imported); err != nil {
			return err
		}
		return updateProject(tx, &project)
	})
	return revision, err
}

func importRevision(tx *sql.Tx, project *Project, digests map[string]string, note string) error {
	head, headError := digestsOf(tx, project.Head)
	imported, importedError := digestsOf(tx, project.Imported)
	if err := errors.Join(headError, importedError); err != nil {
		return err
	}
	switch {
	case project.Head != 0 && maps.Equal(digests, head):
		project.Imported = project.Head
	case project.Imported == 0 || !maps.Equal(digests, imported):
		id, err := insertRevision(tx, project.ID, project.Imported, digests, note)
		if err != nil {
			return err
		}
		if project.Imported = id; maps.Equal(head, imported) {
			project.Head = id
		}
	}
	return nil
}

func updateProject(tx *sql.Tx, project *Project) error {
	project.Used = now()
	_, err := tx.Exec("UPDATE project SET name = ?, head = ?, imported = ?, used = ? WHERE id = ?",
		project.Name, project.Head, project.Imported, project.Used, project.ID)
	return err
}

// inProject runs change as one transaction, if the project still exists.
func (s *Store) inProject(id int64, change func(*sql.Tx, *Project) error) error {
	return s.write(func(tx *sql.Tx) error {
		project, err := findProject(tx, id)
		if err != nil {
			return err
		}
		return change(tx, &project)
	})
}

// RenameProject gives a project another name.
func (s *Store) RenameProject(id int64, name string) error {
	return s.inProject(id, func(tx *sql.Tx, project *Project) error {
		project.Name = name
		return updateProject(tx, project)
	})
}

// TouchProject moves a project to the top of the list.
func (s *Store) TouchProject(id int64) error { return s.inProject(id, updateProject) }

// DeleteProject removes a project with its revisions, runs and reviews.
func (s *Store) DeleteProject(id int64) error {
	return s.inProject(id, func(tx *sql.Tx, _ *Project) error {
		if _, err := tx.Exec("DELETE FROM project WHERE id = ?", id); err != nil {
			return err
		}
		return dropUnusedBlobs(tx)
	})
}

// Setting reads a project's setting into value, and leaves value alone if
// there is none.
func (s *Store) Setting(project int64, key string, value any) error {
	var text string
	err := s.reader.QueryRow("SELECT value FROM setting WHERE project = ? AND key = ?", project, key).Scan(&text)
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}
	return json.Unmarshal([]byte(text), value)
}

// SetSetting keeps value, as JSON, as a setting of the project.
func (s *Store) SetSetting(project int64, key string, value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return s.inProject(project, func(tx *sql.Tx, _ *Project) error {
		_, err := tx.Exec("INSERT OR REPLACE INTO setting VALUES (?, ?, ?)", project, key, string(text))
		return err
	})
}

// Activity differs from an earlier one if another process has since written to
// the workspace, or died during a run.
type Activity struct {
	version int64
	dead    int
}

// Activity is cheap enough to ask for every second.
func (s *Store) Activity() (activity Activity, err error) {
	dead, err := s.deadRuns()
	if err != nil {
		return activity, err
	}
	activity.dead = len(dead)
	err = s.writer.QueryRow("PRAGMA data_version").Scan(&activity.version)
	return activity, err
}
