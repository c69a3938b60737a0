package review

import (
	"slices"

	"surety/backend/pipeline"
)

// Standing says whether an event still speaks of what the run holds.
type Standing string

// The standings.
const (
	Current  Standing = "current"
	Outdated Standing = "outdated"
	Gone     Standing = "gone"
)

// Entry is an event as it stands against one run.
type Entry struct {
	Event
	Standing Standing `json:"standing"`
	// Now is the subject in that run, perhaps under another id.
	Now *Item `json:"now,omitempty"`
}

// Finding is a problem that somebody raised.
type Finding struct {
	Entry
	Resolution *Entry `json:"resolution,omitempty"`
	// Open is also true if the subject has changed or gone since the finding was resolved.
	Open bool `json:"open"`
}

// EdgeStatus says whether an edge of the run has been reviewed.
type EdgeStatus struct {
	Item
	// Mark may be that of an earlier form of the edge.
	Mark     *Entry `json:"mark,omitempty"`
	Reviewed bool   `json:"reviewed"`
}

// Status is a log as it stands against one run.
type Status struct {
	History      []Entry      `json:"history"`
	Comments     []Entry      `json:"comments"`
	Findings     []Finding    `json:"findings"`
	OpenFindings int          `json:"open_findings"`
	Edges        []EdgeStatus `json:"edges"`
	EdgesLeft    int          `json:"edges_left"`
	// RemovedEdges are the marks of edges that the run no longer has.
	RemovedEdges []Entry `json:"removed_edges"`
	// SignOffs holds each person's latest for each stage. Only a Current one is valid.
	SignOffs []Entry `json:"sign_offs"`
}

// Fold reads a log against a run. Outdated names the stages whose inputs have
// changed since the run; what was said of these is out of date too.
func Fold(events []Event, run *Snapshot, outdated []pipeline.StageID) (*Status, error) {
	return byMeaning.fold(events, run, outdated)
}

// FoldAsFirstReleased is Fold as release 0.1.0 did it, which the reports in its packs show.
func FoldAsFirstReleased(events []Event, run *Snapshot, outdated []pipeline.StageID) (*Status, error) {
	return byAnyLikeness.fold(events, run, outdated)
}

// VoidApprovals is for a pack that does not verify. What was rejected stays so.
func (s *Status) VoidApprovals() {
	for _, entries := range [][]Entry{s.SignOffs, s.History} {
		for i, entry := range entries {
			if entry.Type == SignOff && entry.Decision != Rejected && entry.Standing == Current {
				entries[i].Standing = Outdated
			}
		}
	}
}

func (m matching) fold(events []Event, run *Snapshot, outdated []pipeline.StageID) (*Status, error) {
	subjects := make([]Item, len(events))
	for i, event := range events {
		subjects[i] = event.Item
	}
	now, err := run.follow(subjects, m)
	if err != nil {
		return nil, err
	}
	status := &Status{}
	var marks []Entry
	for i, event := range events {
		entry := Entry{Event: event, Standing: Current, Now: now[i]}
		switch {
		case entry.Now == nil:
			entry.Standing = Gone
		case entry.Now.Digest != event.Item.Digest, event.Item.Kind == KindStage && slices.Contains(outdated, pipeline.StageID(event.Item.ID)):
			entry.Standing = Outdated
		}
		status.History = append(status.History, entry)
		if event.Type == Mark || event.Type == Unmark {
			marks = append(marks, entry)
		} else {
			status.add(entry)
		}
	}
	for i := range status.Findings {
		finding := &status.Findings[i]
		// A subject that cannot be found again may have changed beyond recognition.
		if resolution := finding.Resolution; m == byMeaning && resolution != nil && resolution.Standing == Gone && resolution.Item.Digest != "" {
			finding.Open = run.HasReference() && slices.Contains([]Kind{KindState, KindEdge, KindConstraint}, resolution.Item.Kind)
		}
		if finding.Open {
			status.OpenFindings++
		}
	}
	if run.HasReference() {
		status.markEdges(marks, run.Edges, m)
	}
	return status, nil
}

func (s *Status) add(entry Entry) {
	switch entry.Type {
	case Comment:
		s.Comments = append(s.Comments, entry)
	case Raise:
		s.Findings = append(s.Findings, Finding{Entry: entry, Open: true})
	case Resolve:
		if i := slices.IndexFunc(s.Findings, func(f Finding) bool { return f.Number == entry.Finding }); i >= 0 {
			s.Findings[i].Resolution, s.Findings[i].Open = &entry, entry.Standing == Outdated
		}
	case SignOff:
		s.SignOffs = append(slices.DeleteFunc(s.SignOffs, func(earlier Entry) bool {
			return earlier.Item.ID == entry.Item.ID && earlier.Author == entry.Author
		}), entry)
	}
}

func (s *Status) markEdges(events []Entry, edges []Item, m matching) {
	latest := map[string]Entry{}
	for _, entry := range events {
		latest[entry.Item.Digest] = entry
	}
	// The newest comes first, to be taken for the predecessor of a changed edge.
	var marked []Item
	for _, entry := range slices.Backward(events) {
		if entry.Type == Mark && latest[entry.Item.Digest].Number == entry.Number {
			marked = append(marked, entry.Item)
		}
	}
	predecessors, removed := m.pair(marked, edges)
	for i, edge := range edges {
		status := EdgeStatus{Item: edge}
		if earlier := predecessors[&edges[i]]; earlier != nil {
			mark := latest[earlier.Digest]
			if mark.Now, mark.Standing = &edges[i], Outdated; earlier.Digest == edge.Digest {
				mark.Standing, status.Reviewed = Current, true
			}
			status.Mark = &mark
		}
		if s.Edges = append(s.Edges, status); !status.Reviewed {
			s.EdgesLeft++
		}
	}
	index := m.index(edges)
	for _, item := range slices.Backward(removed) {
		// An earlier form of an edge that was marked again has not been removed.
		if now := index.successor(*item, nil); now == nil || item.Edge == nil || now.Edge.Action != item.Edge.Action {
			mark := latest[item.Digest]
			mark.Now, mark.Standing = nil, Gone
			s.RemovedEdges = append(s.RemovedEdges, mark)
		}
	}
}
