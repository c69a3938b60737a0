package store

import (
	"database/sql"
	"encoding/json"
)

// ReviewEvent is one entry of a project's review log.
type ReviewEvent struct {
	ID      int64           `json:"id"`
	Event   json.RawMessage `json:"event"`
	Created string          `json:"created"`
}

// AppendReview adds an event, as JSON, to the project's review log. Entries
// are never changed, and go only with their project.
func (s *Store) AppendReview(project int64, event any) (ReviewEvent, error) {
	text, err := json.Marshal(event)
	if err != nil {
		return ReviewEvent{}, err
	}
	entry := ReviewEvent{Event: text, Created: now()}
	err = s.inProject(project, func(tx *sql.Tx, _ *Project) error {
		return tx.QueryRow("INSERT INTO review_event (project, event, created) VALUES (?, ?, ?) RETURNING id",
			project, string(text), entry.Created).Scan(&entry.ID)
	})
	return entry, err
}

// Reviews returns the project's review log, the oldest entry first.
func (s *Store) Reviews(project int64) ([]ReviewEvent, error) {
	columns := func(e *ReviewEvent) []any { return []any{&e.ID, (*[]byte)(&e.Event), &e.Created} }
	return list(s.reader, columns, "SELECT id, event, created FROM review_event WHERE project = ? ORDER BY id", project)
}
