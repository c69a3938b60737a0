package evidence_test

import (
	"fmt"
	"strings"
	"testing"

	"surety/backend/evidence"
	"surety/backend/pipeline"
	"surety/backend/project"
)

func TestTheReportOfALargeReferenceSumsUpEveryEdge(t *testing.T) {
	const count = 400
	var states, edges []string
	for i := range count {
		action := map[bool]string{true: "wrap", false: "advance"}[i == count-1]
		states = append(states, fmt.Sprintf(`{"id": "q%d"}`, i))
		edges = append(edges, fmt.Sprintf(`{"from": "q%d", "to": "q%d", "action": %q, "guard": "a=1", "output": {"b": 1}}`, i, (i+1)%count, action))
	}
	files := project.Files{project.FileName: "name = 'Ring'\nmachine = 'ring.json'", "ring.json": `{"format": "surety-reference/1", "initial": "q0",
		"inputs": [{"name": "a", "min": 0, "max": 1}], "outputs": [{"name": "b", "min": 0, "max": 1}],
		"states": [` + strings.Join(states, ",") + `], "transitions": [` + strings.Join(edges, ",") + "]}"}
	ran := run(t, must(project.FromFiles(files)), pipeline.Options{Until: pipeline.StageReference})
	page := string(must(evidence.Preview(t.Context(), evidence.Input{Run: ran})))
	expectAll(t, "the report", page, "Edges by action", "wrap", ">399<", "first 40 of 400 rows", "Fewest tests")
	if rows := strings.Count(page, "<tr"); rows > count/2 {
		t.Errorf("it has %d rows", rows)
	}
}
