package store

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"time"

	codes "modernc.org/sqlite/lib"
)

// applicationID, "Srty", marks a SQLite file as a workspace.
const applicationID = 0x53727479

var (
	errForeign = errors.New("it is some other kind of file, and was left as it is")
	errNewer   = errors.New("a newer version of Surety wrote it, and it was left as it is")
)

// FromVersion1 is a setting that is true of a project of version 1 until the IDE
// has moved its name and options from the workspace into its project file.
const FromVersion1 = "from version 1"

// migrations[n] takes a workspace from version n to n+1. Only ever append.
var migrations = []string{`
CREATE TABLE blob (
	digest TEXT PRIMARY KEY,
	size   INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE TABLE chunk (
	blob     TEXT NOT NULL REFERENCES blob ON DELETE CASCADE,
	position INTEGER NOT NULL,
	gzip     BLOB NOT NULL,
	PRIMARY KEY (blob, position)
) STRICT;
CREATE TABLE project (
	id       INTEGER PRIMARY KEY AUTOINCREMENT,
	name     TEXT NOT NULL,
	origin   TEXT UNIQUE,
	head     INTEGER NOT NULL DEFAULT 0,
	imported INTEGER NOT NULL DEFAULT 0,
	used     TEXT NOT NULL
) STRICT;
CREATE TABLE revision (
	id      INTEGER PRIMARY KEY AUTOINCREMENT,
	project INTEGER NOT NULL REFERENCES project ON DELETE CASCADE,
	number  INTEGER NOT NULL,
	parent  INTEGER NOT NULL,
	note    TEXT NOT NULL,
	created TEXT NOT NULL,
	UNIQUE (project, number)
) STRICT;
CREATE TABLE revision_file (
	revision INTEGER NOT NULL REFERENCES revision ON DELETE CASCADE,
	name     TEXT NOT NULL,
	blob     TEXT NOT NULL REFERENCES blob,
	PRIMARY KEY (revision, name)
) STRICT, WITHOUT ROWID;
CREATE INDEX revision_file_blob ON revision_file (blob);
CREATE TABLE setting (
	project INTEGER NOT NULL REFERENCES project ON DELETE CASCADE,
	key     TEXT NOT NULL,
	value   TEXT NOT NULL,
	PRIMARY KEY (project, key)
) STRICT;
CREATE TABLE run (
	id       INTEGER PRIMARY KEY AUTOINCREMENT,
	project  INTEGER NOT NULL REFERENCES project ON DELETE CASCADE,
	revision INTEGER NOT NULL REFERENCES revision ON DELETE CASCADE,
	source   TEXT NOT NULL,
	options  TEXT NOT NULL,
	status   TEXT NOT NULL,
	result   TEXT NOT NULL DEFAULT 'null',
	lock     TEXT NOT NULL,
	started  TEXT NOT NULL,
	ended    TEXT NOT NULL DEFAULT ''
) STRICT;
CREATE INDEX run_project ON run (project);
CREATE INDEX run_revision ON run (revision);
CREATE INDEX run_running ON run (id) WHERE status = 'running';
CREATE TABLE artefact (
	run  INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
	name TEXT NOT NULL,
	blob TEXT NOT NULL REFERENCES blob,
	PRIMARY KEY (run, name)
) STRICT, WITHOUT ROWID;
CREATE INDEX artefact_blob ON artefact (blob);
CREATE TABLE review_event (
	id      INTEGER PRIMARY KEY AUTOINCREMENT,
	project INTEGER NOT NULL REFERENCES project ON DELETE CASCADE,
	event   TEXT NOT NULL,
	created TEXT NOT NULL
) STRICT;
CREATE INDEX review_event_project ON review_event (project);
CREATE TRIGGER review_event_is_not_changed BEFORE UPDATE ON review_event
BEGIN SELECT RAISE(ABORT, 'the review log is append-only'); END;
CREATE TRIGGER review_event_is_not_deleted BEFORE DELETE ON review_event
WHEN EXISTS (SELECT 1 FROM project WHERE id = OLD.project)
BEGIN SELECT RAISE(ABORT, 'the review log is append-only'); END;
`, `
INSERT INTO setting SELECT id, '` + FromVersion1 + `', 'true' FROM project;
`}

// inspect refuses a file that this version must not write to.
func inspect(path string) error {
	info, err := os.Stat(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	if err == nil && info.Size() == 1 {
		// SQLite would take a file of one byte for an empty database.
		return errForeign
	}
	// On closing, a writable connection would fold a left-over log into the
	// file; where there is no log, a read-only one would leave one behind.
	mode := "mode=rw"
	if _, err := os.Stat(path + "-wal"); err == nil {
		mode = "mode=ro"
	}
	db := connect(path, mode)
	defer db.Close()
	_, err = schemaVersion(db)
	return err
}

// schemaVersion is 0 for an empty database.
func schemaVersion(q querier) (int, error) {
	var application, version, objects int
	err := q.QueryRow(`SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&application, &version, &objects)
	switch {
	case err != nil:
		return 0, err
	case application == 0 && version == 0 && objects == 0:
		return 0, nil
	case application != applicationID || version < 1:
		return 0, errForeign
	case version > len(migrations):
		return 0, errNewer
	}
	return version, nil
}

func (s *Store) prepare() error {
	if err := s.useWriteAheadLog(); err != nil {
		return err
	}
	if version, err := schemaVersion(s.writer); err != nil || version == len(migrations) {
		return err
	}
	return s.write(func(tx *sql.Tx) error {
		// Another process may have been quicker.
		version, err := schemaVersion(tx)
		if err != nil {
			return err
		}
		for _, migration := range migrations[version:] {
			if _, err := tx.Exec(migration); err != nil {
				return err
			}
		}
		_, err = tx.Exec(fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d", applicationID, len(migrations)))
		return err
	})
}

// useWriteAheadLog retries by itself: SQLite does not wait for this lock.
func (s *Store) useWriteAheadLog() error {
	deadline := time.Now().Add(busyTimeout)
	for {
		_, err := s.writer.Exec("PRAGMA journal_mode = WAL")
		if !hasCode(err, codes.SQLITE_BUSY) || time.Now().After(deadline) {
			return err
		}
		time.Sleep(10 * time.Millisecond)
	}
}
