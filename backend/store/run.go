package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// RunStatus says whether a run came to its end. Its verdict is in its result.
type RunStatus string

// The statuses of a run.
const (
	Running   RunStatus = "running"
	Finished  RunStatus = "finished"
	Cancelled RunStatus = "cancelled"
	// Interrupted is the status of a run whose process died.
	Interrupted RunStatus = "interrupted"
)

// Source says who started a run.
type Source string

// The sources of runs.
const (
	CommandLine Source = "command line"
	IDE         Source = "IDE"
)

// Run is one run of the pipeline on one revision.
type Run struct {
	ID       int64           `json:"id"`
	Project  int64           `json:"project"`
	Revision int64           `json:"revision"`
	Source   Source          `json:"source"`
	Status   RunStatus       `json:"status"`
	Options  json.RawMessage `json:"options"`
	// Result is null until the run has ended with one.
	Result  json.RawMessage `json:"result"`
	Started string          `json:"started"`
	Ended   string          `json:"ended"`
}

const selectRun = "SELECT id, project, revision, source, status, options, result, started, ended FROM run "

func (r *Run) columns() []any {
	return []any{&r.ID, &r.Project, &r.Revision, &r.Source, &r.Status, (*[]byte)(&r.Options), (*[]byte)(&r.Result), &r.Started, &r.Ended}
}

// Runs lists a project's latest runs, the newest first. A negative limit lists all.
func (s *Store) Runs(project int64, limit int) ([]Run, error) {
	dead, err := s.deadRuns()
	if err != nil {
		return nil, err
	}
	runs, err := list(s.reader, (*Run).columns, selectRun+"WHERE project = ? ORDER BY id DESC LIMIT ?", project, limit)
	for i := range runs {
		runs[i].settle(dead)
	}
	return runs, err
}

// Run returns one run.
func (s *Store) Run(id int64) (Run, error) {
	dead, err := s.deadRuns()
	if err != nil {
		return Run{}, err
	}
	run, err := one(s.reader, "run", (*Run).columns, selectRun+"WHERE id = ?", id)
	run.settle(dead)
	return run, err
}

func (r *Run) settle(dead map[int64]bool) {
	if r.Status == Running && dead[r.ID] {
		r.Status = Interrupted
	}
}

// deadRuns finds the runs whose lock nobody holds. The system frees a lock when
// its process dies, which a process id could not tell. A run that ends in order
// writes its status before it lets go, so read the status after this.
func (s *Store) deadRuns() (map[int64]bool, error) {
	type claim struct {
		run  int64
		lock string
	}
	claims, err := list(s.reader, func(c *claim) []any { return []any{&c.run, &c.lock} }, "SELECT id, lock FROM run WHERE status = 'running'")
	dead := map[int64]bool{}
	for _, c := range claims {
		path := filepath.Join(filepath.Dir(s.path), filepath.Base(c.lock))
		probe := flock.New(path, flock.SetFlag(os.O_RDONLY))
		free, err := probe.TryRLock()
		probe.Close()
		if free || errors.Is(err, os.ErrNotExist) {
			dead[c.run] = true
		}
		if free && isLockName(c.lock) {
			os.Remove(path)
		}
	}
	return dead, err
}

const lockPattern = ".surety-run-*.lock"

func isLockName(name string) bool {
	matches, _ := filepath.Match(lockPattern, name)
	return matches
}

// Recorder records a run while it goes on. It is safe for concurrent use.
type Recorder struct {
	ID    int64
	store *Store
	lock  *flock.Flock
}

// StartRun records that this process starts a run, with options as JSON. The
// caller must call Finish.
func (s *Store) StartRun(revision Revision, source Source, options any) (*Recorder, error) {
	text, err := json.Marshal(options)
	if err != nil {
		return nil, err
	}
	file, err := os.CreateTemp(filepath.Dir(s.path), lockPattern)
	if err != nil {
		return nil, fmt.Errorf("cannot write beside the workspace: %w", err)
	}
	file.Close()
	r := &Recorder{store: s, lock: flock.New(file.Name())}
	if err = r.lock.Lock(); err == nil {
		err = s.inProject(revision.Project, func(tx *sql.Tx, project *Project) error {
			if err := updateProject(tx, project); err != nil {
				return err
			}
			return tx.QueryRow(`INSERT INTO run (project, revision, source, options, status, lock, started)
				VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING id`,
				project.ID, revision.ID, source, string(text), Running, filepath.Base(file.Name()), now()).Scan(&r.ID)
		})
	}
	if err != nil {
		r.release()
		return nil, err
	}
	return r, nil
}

func (r *Recorder) release() {
	r.lock.Close()
	os.Remove(r.lock.Path())
}

// Put stores what write writes as an artefact of the run, whole or not at all.
// Only its compressed form is held in memory.
func (r *Recorder) Put(name string, write func(io.Writer) error) error {
	packed := newPacker()
	if err := write(packed); err != nil {
		return err
	}
	return r.store.write(func(tx *sql.Tx) error {
		digest, err := packed.insert(tx)
		if err != nil {
			return err
		}
		_, err = tx.Exec("INSERT OR REPLACE INTO artefact VALUES (?, ?, ?)", r.ID, name, digest)
		return err
	})
}

// Finish ends the run as Finished or Cancelled, with its result as JSON. If
// that cannot be written, the run shows as interrupted. Only the first call counts.
func (r *Recorder) Finish(status RunStatus, result any) error {
	defer r.release()
	text, err := json.Marshal(result)
	if err != nil {
		return err
	}
	return r.store.write(func(tx *sql.Tx) error {
		_, err := tx.Exec("UPDATE run SET status = ?, result = ?, ended = ? WHERE id = ? AND status = 'running'", status, string(text), now(), r.ID)
		return err
	})
}

const selectArtefact = "SELECT name, digest, size FROM artefact JOIN blob ON blob = digest WHERE run = ? "

// Artefacts lists the files of a run by name.
func (s *Store) Artefacts(run int64) ([]File, error) {
	return list(s.reader, (*File).columns, selectArtefact+"ORDER BY name", run)
}

// OpenArtefact reads a file of a run, from any offset, a piece at a time.
func (s *Store) OpenArtefact(run int64, name string) (*io.SectionReader, error) {
	var file File
	err := s.reader.QueryRow(selectArtefact+"AND name = ?", run, name).Scan(file.columns()...)
	if errors.Is(err, sql.ErrNoRows) {
		err = fmt.Errorf("%s of run %d %w", name, run, ErrNotFound)
	}
	if err != nil {
		return nil, err
	}
	return s.open(file), nil
}
