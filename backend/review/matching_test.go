package review

import (
	"encoding/json"
	"strings"
	"testing"
	"testing/fstest"

	"surety/backend/artefact"
	"surety/backend/pipeline"
)

// plain has two states and two inputs; each table has a row for each state.
func plain(t *testing.T, next, output [][]int) *Snapshot {
	t.Helper()
	result, _ := json.Marshal(pipeline.Result{Format: pipeline.ResultFormat, Files: []string{pipeline.MealyFile}})
	machine, _ := json.Marshal(artefact.Mealy{States: []string{"shut", "open"}, Inputs: []string{"push", "pull"}, Outputs: []string{"quiet", "ring"}, Next: next, Output: output})
	s, err := Take(t.Context(), fstest.MapFS{pipeline.ResultFile: {Data: result}, pipeline.MealyFile: {Data: machine}})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAFindingOnAPlainMachineStaysWithItsStateAndInput(t *testing.T) {
	r, first := newReviewer(t), plain(t, [][]int{{0, 0}, {0, 1}}, [][]int{{0, 0}, {0, 0}})
	if edge := first.Edges[1].Edge; edge.Guard != "pull" || edge.Command != "quiet" {
		t.Errorf("the edge is %+v", edge)
	}
	r.say(first, about(Raise, KindEdge, "e2"), about(Raise, KindEdge, "e3"), Event{Type: Resolve, Author: "A", Finding: 2})
	status := r.status(plain(t, [][]int{{0, 1}, {1, 1}}, [][]int{{0, 1}, {1, 0}}))
	for i, want := range []string{"e2", "e3"} {
		if finding := status.Findings[i]; !finding.Open || finding.Standing != Outdated || finding.Now.ID != want {
			t.Errorf("the finding on %s is %+v", want, finding)
		}
	}
}

func TestAFindingWhoseSubjectCannotBeFoundOpensAgain(t *testing.T) {
	r, first := newReviewer(t), snapshot(t, original)
	r.say(first, about(Raise, KindEdge, "e1"), Event{Type: Resolve, Author: "A", Finding: 1})
	// Only the target is the same, which any edge may share.
	other := snapshot(t, strings.Replace(original, `"action": "slow", "guard": "x=1"`, `"action": "horn", "guard": "x=3"`, 1))
	if finding := r.status(other).Findings[0]; !finding.Open || finding.Now != nil {
		t.Errorf("the finding is %+v", finding)
	}
	if r.say(other, Event{Type: Resolve, Author: "A", Finding: 1}); r.status(other).OpenFindings != 0 {
		t.Error("it cannot be resolved again")
	}
}

func TestAMarkLapsesWhenAnUpdateOrTheReachOfItsEdgeChanges(t *testing.T) {
	const counting = `{"format": "surety-reference/2", "inputs": [{"name": "x", "min": 0, "max": 1}],
		"outputs": [{"name": "y", "min": 0, "max": 1}, {"name": "fault", "min": 0, "max": 1}], "memory": [{"name": "n", "min": 0, "max": 9}],
		"start": {"x": 0, "y": 0, "n": 0}, "cycle": {"ms": 10, "max_steps": 1}, "otherwise": {"fault": 0}, "initial": "s0", "states": [{"id": "s0"}], "transitions": [
		{"id": "e1", "from": "s0", "to": "s0", "action": "count", "guard": "x=1", "output": {"y": 1, "fault": 0}, "updates": {"n": "min(n+1, 9)"}, "ends_scan": true}]}`
	r, first := newReviewer(t), snapshot(t, counting)
	if edge := first.Edges[0].Edge; edge.Updates != "n := min(n+1, 9)" || edge.Command != "y=1" {
		t.Errorf("the edge is %+v", edge)
	}
	r.say(first, about(Mark, KindEdge, "e1"))
	for before, after := range map[string]string{"n+1, 9": "n+1, 8", `"max": 9`: `"max": 12`, `"ends_scan": true`: `"ends_scan": true, "beyond": true`} {
		if edge := r.status(snapshot(t, strings.Replace(counting, before, after, 1))).Edges[0]; edge.Reviewed || edge.Mark == nil {
			t.Errorf("with %s the edge is %+v", after, edge)
		}
	}
}
