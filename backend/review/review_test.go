package review

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"surety/backend/pipeline"
	"surety/backend/store"
)

const (
	header = `{"format": "surety-reference/1", "inputs": [{"name": "x", "min": 0, "max": 3}], "outputs": [{"name": "y", "min": 0, "max": 2}],
		"factors": [{"name": "F", "min": 0, "max": 2}], "otherwise": {}, "initial": "s0",`
	original = header + `"states": [{"id": "s0", "phases": {"F": 0}}, {"id": "s1", "phases": {"F": 1}}, {"id": "s2", "phases": {"F": 2}}], "transitions": [
		{"id": "e1", "from": "s0", "to": "s1", "action": "slow", "guard": "x=1", "output": {"y": 1}},
		{"id": "e2", "from": "s0", "to": "s2", "action": "stop", "guard": "x=2", "output": {"y": 2}},
		{"id": "e3", "from": "s1", "to": "s0", "action": "go", "guard": "x=0", "output": {"y": 0}}]}`
	renumbered = header + `"states": [{"id": "s0", "phases": {"F": 0}}, {"id": "s1", "phases": {"F": 2}}, {"id": "s2", "phases": {"F": 1}}], "transitions": [
		{"id": "e1", "from": "s2", "to": "s0", "action": "go", "guard": "x=0", "output": {"y": 0}},
		{"id": "e2", "from": "s0", "to": "s1", "action": "stop", "guard": "x=2", "output": {"y": 2}},
		{"id": "e3", "from": "s0", "to": "s2", "action": "slow", "guard": "x=1", "output": {"y": 1}}]}`
)

func snapshot(t *testing.T, reference string) *Snapshot {
	t.Helper()
	result, _ := json.Marshal(pipeline.Result{
		Files: []string{pipeline.ReferenceFile, pipeline.SuiteFile}, Suite: &pipeline.SuiteSummary{},
		Stages: []pipeline.StageResult{{ID: pipeline.StageReference, State: pipeline.Passed}, {ID: pipeline.StageTests, State: pipeline.NotRun}},
	})
	s, err := Take(t.Context(), fstest.MapFS{
		pipeline.ResultFile: {Data: result}, pipeline.ReferenceFile: {Data: []byte(reference)},
		pipeline.SuiteFile: {Data: []byte(`{"id": "t1", "inputs": [{"x": 1}], "outputs": [{"y": 1}]}`)},
	})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

type reviewer struct {
	*testing.T
	workspace *store.Store
	project   int64
}

func newReviewer(t *testing.T) reviewer {
	workspace, err := store.Open(filepath.Join(t.TempDir(), "workspace.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { workspace.Close() })
	project, err := workspace.CreateProject("p", nil, "")
	if err != nil {
		t.Fatal(err)
	}
	return reviewer{t, workspace, project.ID}
}

func about(event Type, kind Kind, id string) Event {
	return Event{Type: event, Author: "A", Role: "Assessor", Text: "text", Decision: Approved, Item: Item{Subject: Subject{Kind: kind, ID: id}}}
}

func (r reviewer) say(run *Snapshot, events ...Event) {
	r.Helper()
	for _, event := range events {
		if _, err := Append(r.workspace, r.project, run, event); err != nil {
			r.Fatal(err)
		}
	}
}

func (r reviewer) status(run *Snapshot, outdated ...pipeline.StageID) *Status {
	r.Helper()
	events, err := Load(r.workspace, r.project)
	if err != nil {
		r.Fatal(err)
	}
	status, err := Fold(events, run, outdated)
	if err != nil {
		r.Fatal(err)
	}
	return status
}

func TestMarksFollowContent(t *testing.T) {
	r, first := newReviewer(t), snapshot(t, original)
	r.say(first, about(Mark, KindEdge, "e1"), about(Mark, KindEdge, "e2"), about(Mark, KindEdge, "e3"), about(Unmark, KindEdge, "e2"), about(Comment, KindState, "s1"), about(Comment, KindTest, "t1"))
	second := snapshot(t, renumbered)
	status := r.status(second)
	if status.EdgesLeft != 1 || status.Edges[1].Reviewed || status.Comments[0].Now.ID != "s2" || status.Comments[0].Standing != Current || status.Comments[1].Standing != Current {
		t.Errorf("after renumbering: %+v", status)
	}
	if difference := Compare(first, second); len(difference.States)+len(difference.Edges) > 0 {
		t.Errorf("renumbering makes a difference: %+v", difference)
	}
	for before, after := range map[string]string{`"x=1"`: `"x=1 | x=3"`, `{"y": 1}`: `{"y": 2}`, `"to": "s1"`: `"to": "s2"`} {
		changed := snapshot(t, strings.Replace(original, before, after, 1))
		if edge := r.status(changed).Edges[0]; edge.Reviewed || edge.Mark.Standing != Outdated {
			t.Errorf("with %s the edge is %+v", after, edge)
		}
		if d := Compare(first, changed); len(d.Edges) != 1 || d.Edges[0].Type != Changed || len(d.States) != 1 || d.States[0].After.ID != "s0" {
			t.Errorf("with %s the difference is %+v", after, d)
		}
	}
	moved := snapshot(t, strings.Replace(original, `"from": "s1"`, `"from": "s2"`, 1))
	var types []string
	for _, change := range Compare(first, moved).Edges {
		types = append(types, change.Type)
	}
	if status := r.status(moved); !slices.Equal(types, []string{Added, Removed}) || len(status.RemovedEdges) != 1 || status.EdgesLeft != 2 {
		t.Errorf("after moving an edge: %v, %+v", types, status)
	}
}

func TestSignOffsGoOutOfDate(t *testing.T) {
	r, first := newReviewer(t), snapshot(t, original)
	r.say(first, about(SignOff, KindStage, "reference"), about(SignOff, KindStage, "reference"))
	for want, status := range map[Standing][]*Status{
		Current:  {r.status(snapshot(t, original))},
		Outdated: {r.status(first, pipeline.StageReference), r.status(snapshot(t, strings.Replace(original, "x=1", "x=3", 1)))},
		Gone:     {r.status(nil)},
	} {
		for _, s := range status {
			if len(s.SignOffs) != 1 || s.SignOffs[0].Standing != want || len(s.History) != 2 {
				t.Errorf("want %s, got %+v", want, s.SignOffs)
			}
		}
	}
}

func TestFindingReopensWhenItsSubjectChangesAgain(t *testing.T) {
	r, first, mended := newReviewer(t), snapshot(t, original), snapshot(t, strings.Replace(original, "x=1", "x=3", 1))
	r.say(first, about(Raise, KindEdge, "e1"))
	if r.status(mended).OpenFindings != 1 {
		t.Error("a change closed the finding")
	}
	r.say(mended, Event{Type: Resolve, Author: "A", Finding: 1})
	if r.status(mended).OpenFindings != 0 || r.status(first).OpenFindings != 1 {
		t.Error("the resolution must hold for the mended edge alone")
	}
}

func TestBadEventsAreRefused(t *testing.T) {
	r, run := newReviewer(t), snapshot(t, original)
	nameless, undecided := about(Comment, KindEdge, "e1"), about(SignOff, KindStage, "reference")
	nameless.Author, undecided.Decision = " ", ""
	for _, event := range []Event{
		nameless, undecided, about("delete", KindEdge, "e1"), about(Mark, KindState, "s0"), about(Comment, KindEdge, "e9"),
		about(SignOff, KindStage, "tests"), about(Resolve, KindEdge, "e1"),
	} {
		if _, err := Append(r.workspace, r.project, run, event); err == nil {
			t.Errorf("accepted %+v", event)
		}
	}
}
