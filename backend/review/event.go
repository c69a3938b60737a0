// Package review keeps what people say about a run: comments, findings, edges
// marked as reviewed and sign-offs. The log is append-only. Each event is bound
// to the digest of what was reviewed, so a later change shows it as out of date.
package review

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"surety/backend/diag"
	"surety/backend/store"
)

// Type says what an event does.
type Type string

// The types. Mark and Unmark are for edges, SignOff is for stages.
const (
	Comment Type = "comment"
	Raise   Type = "raise"
	Resolve Type = "resolve"
	Mark    Type = "mark"
	Unmark  Type = "unmark"
	SignOff Type = "sign_off"
)

// Decision is that of a sign-off.
type Decision string

// The decisions.
const (
	Approved            Decision = "approved"
	ApprovedWithRemarks Decision = "approved_with_remarks"
	Rejected            Decision = "rejected"
)

// A comment may fill several pages of a report, and a name one line.
const (
	maxText = 20_000
	maxName = 200
)

// Event is one entry of the log.
type Event struct {
	// Number is the place in the log, from 1.
	Number   int      `json:"number"`
	Time     string   `json:"time"`
	Type     Type     `json:"type"`
	Author   string   `json:"author"`
	Role     string   `json:"role,omitempty"`
	Text     string   `json:"text,omitempty"`
	Decision Decision `json:"decision,omitempty"`
	// Finding is the Number of the event that raised what a Resolve resolves.
	Finding int `json:"finding,omitempty"`
	// Item is the subject as the author saw it.
	Item Item `json:"item"`
}

// Load returns a project's log, the oldest event first.
func Load(workspace *store.Store, project int64) ([]Event, error) {
	stored, err := workspace.Reviews(project)
	if err != nil {
		return nil, err
	}
	events := make([]Event, len(stored))
	for i, entry := range stored {
		if err := json.Unmarshal(entry.Event, &events[i]); err != nil {
			return nil, fmt.Errorf("review event %d: %w", i+1, err)
		}
		events[i].Number = i + 1
	}
	return events, nil
}

// Append checks an event, binds it to its subject as the run has it, and adds
// it to the project's log. Of the event's Item only the Subject need be set.
func Append(workspace *store.Store, project int64, run *Snapshot, event Event) (Event, error) {
	event.Author, event.Role, event.Text = strings.TrimSpace(event.Author), strings.TrimSpace(event.Role), strings.TrimSpace(event.Text)
	if problem := event.problem(); problem != "" {
		return Event{}, diag.Errorf(diag.Span{}, "%s", problem)
	}
	log, err := Load(workspace, project)
	if err != nil {
		return Event{}, err
	}
	if event.Type == Resolve {
		event.Item, err = subjectOfFinding(log, event.Finding, run)
	} else {
		event.Item, err = run.Find(event.Item.Subject)
	}
	if err != nil {
		return Event{}, err
	}
	event.Number, event.Time = 0, time.Now().UTC().Format(time.RFC3339)
	added, err := workspace.AppendReview(project, event)
	if err != nil {
		return Event{}, err
	}
	// Somebody else may have appended meanwhile.
	stored, err := workspace.Reviews(project)
	event.Number = 1 + slices.IndexFunc(stored, func(entry store.ReviewEvent) bool { return entry.ID == added.ID })
	return event, err
}

func (e Event) problem() string {
	kind := e.Item.Kind
	switch {
	case !slices.Contains([]Type{Comment, Raise, Resolve, Mark, Unmark, SignOff}, e.Type):
		return fmt.Sprintf("%q is no type of review event", e.Type)
	case e.Author == "":
		return "give your name: every entry of a review has an author"
	case max(utf8.RuneCountInString(e.Author), utf8.RuneCountInString(e.Role)) > maxName:
		return fmt.Sprintf("a name or role may have %d characters at most", maxName)
	case utf8.RuneCountInString(e.Text) > maxText:
		return fmt.Sprintf("a text may have %d characters at most", maxText)
	case (e.Type == Comment || e.Type == Raise) && e.Text == "":
		return "write a text"
	case (e.Type == Mark || e.Type == Unmark) && kind != KindEdge:
		return "only edges are marked as reviewed"
	case e.Type == SignOff && kind != KindStage:
		return "only stages are signed off"
	case e.Type == SignOff && e.Role == "":
		return "give your role: a sign-off has a name, a role and a decision"
	case e.Type == SignOff && !slices.Contains([]Decision{Approved, ApprovedWithRemarks, Rejected}, e.Decision):
		return "choose a decision: approved, approved with remarks or rejected"
	}
	return ""
}

// subjectOfFinding follows a finding's subject into the run. If it is gone, the
// item has no digest.
func subjectOfFinding(log []Event, number int, run *Snapshot) (Item, error) {
	if number < 1 || number > len(log) || log[number-1].Type != Raise {
		return Item{}, diag.Errorf(diag.Span{}, "there is no finding %d", number)
	}
	raised := log[number-1].Item
	found, err := run.follow([]Item{raised}, byMeaning)
	if err != nil {
		return Item{}, err
	}
	if found[0] != nil {
		return *found[0], nil
	}
	raised.Digest = ""
	return raised, nil
}
