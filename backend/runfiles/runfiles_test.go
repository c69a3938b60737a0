package runfiles

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/pipeline"
	"surety/backend/project"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestARequirementLeadsToItsEdgesCodeAndTests(t *testing.T) {
	files := must(project.Load("../evidence/selftest")).Files
	files[project.FileName] += `
[[constraint]]
id = "by-factor"
property = 'P<=0 [ F hand=2 ]'
[[constraint]]
id = "by-variable"
property = 'P<=0 [ F turn=0 & gap=0 & ram=1 ]'
`
	dir := t.TempDir()
	must(pipeline.Run(t.Context(), pipeline.Job{Project: must(project.FromFiles(files)), Options: pipeline.Options{Until: pipeline.StageTests}, Dir: dir}))
	run := must(Open(os.DirFS(dir)))
	index, coverage := must(run.Index(t.Context())), must(run.Coverage(t.Context(), 1))
	edges := map[string][]string{}
	for _, requirement := range index.Requirements {
		edges[requirement.ID] = requirement.Edges
	}
	if want := map[string][]string{"blind": nil, "by-factor": {"e1", "e2"}, "by-variable": {"e1", "e2"}}; !reflect.DeepEqual(edges, want) {
		t.Fatalf("the requirements have the edges %v", edges)
	}
	stop := index.Edges[0]
	span, tests := stop.Code[0], coverage.Edges[stop.At]
	lines := strings.Split(string(must(os.ReadFile(dir+"/code/"+span.File))), "\n")
	if code := strings.Join(lines[span.First-1:span.Last], "\n"); !strings.Contains(code, "::s1;") {
		t.Errorf("the lines of the edge that stops are\n%s", code)
	}
	if tests.Tests == 0 || len(tests.Named) != 1 || tests.Verdict != artefact.Pass || !slices.Equal(stop.Factors, []string{"hand"}) {
		t.Errorf("it has the factors %v and the tests %+v", stop.Factors, tests)
	}
}

func TestTheFactorsOfAnEdge(t *testing.T) {
	reference := &artefact.Reference{
		Initial: "calm", Factors: []artefact.Variable{{Name: "Ap"}, {Name: "Bp"}},
		States: []artefact.RiskState{{ID: "calm"}, {ID: "a", Phases: artefact.Valuation{"Ap": 1}}, {ID: "both", Phases: artefact.Valuation{"Ap": 1, "Bp": 1}}, {ID: "fault"}},
		Transitions: []artefact.Transition{
			{From: "a", To: "both", Action: "detect"},
			{From: "a", To: "a", Action: "warn"},
			{From: "both", To: "both", Action: "warn"},
			{From: "calm", To: "calm", Action: "poll", Origins: []artefact.Origin{{Factor: "B"}}},
			{From: "both", To: "fault", Kind: artefact.UncoveredEdge},
			{From: "fault", To: "a", Kind: artefact.RecoverEdge},
		},
	}
	if got, want := EdgeFactors(reference), [][]string{{"Bp"}, {"Ap"}, {"Ap"}, {"Bp"}, nil, {"Ap"}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
