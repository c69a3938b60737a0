// Package store is the SQLite workspace: projects with their revisions and
// settings, runs with their artefacts, and the review log. Only this package
// knows SQL. Several processes may use one workspace at once, and whatever a
// method has acknowledged survives a crash.
package store

import (
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/adrg/xdg"
	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"surety/backend/diag"
)

// PathVariable is the environment variable that names the workspace.
const PathVariable = "SURETY_WORKSPACE"

// busyTimeout is how long a write waits for those of other processes, which
// take well under a second each on a machine that is not overloaded.
const busyTimeout = time.Minute

// ErrNotFound is wrapped by the error for a project, revision, run or artefact
// that the workspace does not hold.
var ErrNotFound = errors.New("is not in the workspace")

// Store is an open workspace. It is safe for concurrent use.
type Store struct {
	path string
	// One connection writes, so that writers of this process queue in order.
	reader, writer *sql.DB
}

// Path returns the workspace to use: the one named by the flag, else by
// PathVariable, else the one in the user's data folder.
func Path(flag string) string {
	if flag != "" {
		return flag
	}
	if path := os.Getenv(PathVariable); path != "" {
		return path
	}
	return filepath.Join(xdg.DataHome, "surety", "workspace.db")
}

// Open opens the workspace at path, creating or upgrading it as needed. Any
// other file, and a workspace of a newer version, is refused untouched.
func Open(path string) (*Store, error) {
	resolved, err := resolve(path)
	if err != nil {
		return nil, unusable(path, err)
	}
	if err := inspect(resolved); err != nil {
		return nil, unusable(path, err)
	}
	s := &Store{
		path:   resolved,
		reader: connect(resolved, "_pragma=query_only(1)"),
		writer: connect(resolved, "_txlock=immediate&_pragma=foreign_keys(1)&_pragma=synchronous(FULL)"),
	}
	s.writer.SetMaxOpenConns(1)
	if err := s.prepare(); err != nil {
		s.Close()
		return nil, unusable(path, err)
	}
	return s, nil
}

// Close closes the workspace.
func (s *Store) Close() error { return errors.Join(s.reader.Close(), s.writer.Close()) }

// File returns the path of the workspace.
func (s *Store) File() string { return s.path }

// resolve makes the folder and gives the one name under which every process
// knows the file.
func resolve(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return "", err
	}
	info, err := os.Stat(path)
	if err != nil {
		return path, nil
	}
	if !info.Mode().IsRegular() {
		return "", errors.New("it is not a plain file")
	}
	return filepath.EvalSymlinks(path)
}

func connect(path, options string) *sql.DB {
	address := url.URL{
		Scheme:   "file",
		Path:     "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: fmt.Sprintf("_pragma=busy_timeout(%d)&%s", busyTimeout.Milliseconds(), options),
	}
	// Open fails only for an unknown driver; the first query connects.
	db, _ := sql.Open("sqlite", address.String())
	return db
}

func unusable(path string, err error) error {
	hint := "name another file with --workspace or " + PathVariable
	if errors.Is(err, errNewer) {
		hint = "upgrade Surety, or " + hint
	}
	if hasCode(err, codes.SQLITE_NOTADB) {
		err = errForeign
	} else if cannotWrite(err) {
		hint = "is the disk full? Make room, or " + hint
	}
	return diag.Errorf(diag.At(path, 0), "cannot be used as the workspace: %v", err).WithHint("%s", hint)
}

func hasCode(err error, primary int) bool {
	var failure *sqlite.Error
	return errors.As(err, &failure) && failure.Code()&0xff == primary
}

func cannotWrite(err error) bool {
	return hasCode(err, codes.SQLITE_FULL) || hasCode(err, codes.SQLITE_IOERR)
}

// write runs change as one durable transaction.
func (s *Store) write(change func(*sql.Tx) error) error {
	err := transact(s.writer, change)
	if cannotWrite(err) {
		return fmt.Errorf("cannot write to the workspace %s, so this change is not saved; is the disk full? (%w)", s.path, err)
	}
	return err
}

func transact(db *sql.DB, work func(*sql.Tx) error) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // After a commit it does nothing.
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// querier is a database or a transaction.
type querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
	QueryRow(query string, args ...any) *sql.Row
}

// list reads rows into values whose columns the function points to.
func list[T any](q querier, columns func(*T) []any, query string, args ...any) ([]T, error) {
	rows, err := q.Query(query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	values := []T{}
	for rows.Next() {
		var value T
		if err := rows.Scan(columns(&value)...); err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, rows.Err()
}

// one reads the row with an id; kind names it in the error.
func one[T any](q querier, kind string, columns func(*T) []any, query string, id int64) (T, error) {
	var value T
	err := q.QueryRow(query, id).Scan(columns(&value)...)
	if errors.Is(err, sql.ErrNoRows) {
		err = fmt.Errorf("%s %d %w", kind, id, ErrNotFound)
	}
	return value, err
}

// now is a time as the workspace keeps it: RFC 3339 in UTC, which sorts as text.
func now() string { return time.Now().UTC().Format("2006-01-02T15:04:05.000Z") }
