package ide

import (
	"encoding/json"
	"html"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/browse"
	"surety/backend/graph"
	"surety/backend/pipeline"
	"surety/backend/policy"
	"surety/backend/review"
	"surety/backend/runfiles"
)

func TestGraphTracesAnEdgeFromTheModelToTheTests(t *testing.T) {
	s := newService(t)
	run := RunRequest{runUntil(t, s, fromTemplate(t, s), pipeline.StageSuite).Run.ID}
	drawn := must(s.Graph(t.Context(), run))
	stop := drawn.Edges[0]
	if stop.Action != "stop" || stop.Guard != "hand" || showReadings(stop.Command) != "press=stopped" || !slices.Equal(stop.Factors, []string{"crush"}) {
		t.Fatalf("the first edge is %+v", stop)
	}
	links := must(s.EdgeLinks(t.Context(), EdgeLinksRequest{run.Run, stop.ID}))
	if command := links.Commands[0]; command.File != "world.prism" || !strings.HasPrefix(command.Text, "[stop] hand") || !strings.HasSuffix(command.Text, ";") {
		t.Errorf("its command is %+v", command)
	}
	code := strings.Split(must(s.RunText(t.Context(), FileRequest{run.Run, "code/" + links.Code[0].File})).Text, "\n")
	if lines := strings.Join(code[links.Code[0].First-1:links.Code[0].Last], "\n"); !strings.Contains(lines, "stop") {
		t.Errorf("its code is %s", lines)
	}

	through := map[string]int{}
	for test, err := range pipeline.ReadSuite(s.store.RunFiles(run.Run)) {
		taken := map[string]bool{}
		for i, step := range must(s.Trace(t.Context(), TraceRequest{Run: run.Run, Test: must(test, err).ID})).Steps {
			if want := namedValues(drawn.Outputs, test.Outputs[i].Values); !slices.Equal(step.Command, want) {
				t.Errorf("%s, step %d: the trace sends %v, the suite expects %v", test.ID, i+1, step.Command, want)
			}
			taken[step.Edge] = true
		}
		for edge := range taken {
			through[edge]++
		}
	}
	coverage := must(s.GraphCoverage(t.Context(), run))
	for _, edge := range drawn.Edges {
		if got := coverage.Edges[edge.ID].Tests; got != through[edge.ID] || got == 0 {
			t.Errorf("%s is counted in %d tests, and traced in %d", edge.ID, got, through[edge.ID])
		}
	}
	for _, bad := range []TraceRequest{{Test: "t0"}, {Counterexample: "cpp"}, {Inputs: []artefact.Symbol{artefact.Valued(artefact.Valuation{"press": 0})}}} {
		bad.Run = run.Run
		if _, err := s.Trace(t.Context(), bad); err == nil {
			t.Errorf("%+v was traced", bad)
		}
	}
}

func TestClosedLoopFollowsTheGraph(t *testing.T) {
	s := newService(t)
	run := runUntil(t, s, fromTemplate(t, s), pipeline.StageReference).Run
	states, answers := run.Result.ClosedLoop.States, 0
	for state := range states {
		here := must(s.WalkLoop(t.Context(), LoopRequest{run.ID, state}))
		for _, move := range here.Moves {
			want, total := here.RiskState, 0.0
			if move.Step != nil {
				want, answers = move.Step.To, answers+1
			}
			for _, outcome := range move.Outcomes {
				total += outcome.Probability
				if got := must(s.WalkLoop(t.Context(), LoopRequest{run.ID, outcome.State})).RiskState; got != want || got == "" {
					t.Errorf("%s leads from %s to %q in the world, and to %s on the graph", move.Action, here.RiskState, got, want)
				}
			}
			if math.Abs(total-1) > 1e-9 {
				t.Errorf("the outcomes of %s add up to %v", move.Action, total)
			}
		}
	}
	if _, err := s.WalkLoop(t.Context(), LoopRequest{run.ID, states}); err == nil || answers == 0 {
		t.Errorf("the supervisor had %d steps, and a state past the last gave %v", answers, err)
	}

	chosen := must(s.FrontPolicy(t.Context(), FrontPolicyRequest{run.ID, "p1"})).Graph
	other := must(s.FrontPolicy(t.Context(), FrontPolicyRequest{run.ID, "p2"})).Graph
	if !reflect.DeepEqual(chosen.Edges, must(s.Graph(t.Context(), RunRequest{run.ID})).Edges) || other.Edges[0].Action != "brake" {
		t.Errorf("the policies' edges are %+v and %+v", chosen.Edges, other.Edges)
	}
}

// A user's reference, where one edge has the id that another would be given.
func gateReference() *artefact.Reference {
	return &artefact.Reference{
		Format: artefact.ReferenceFormat, Initial: "shut", States: []artefact.RiskState{{ID: "shut"}, {ID: "open"}},
		Inputs: []artefact.Variable{{Name: "key", Max: 1}}, Outputs: []artefact.Variable{{Name: "bolt", Max: 1}},
		Transitions: []artefact.Transition{
			{From: "shut", To: "open", Guard: "key=1", Output: artefact.Valuation{"bolt": 0}},
			{ID: "e1", From: "open", To: "shut", Guard: "key=0", Output: artefact.Valuation{"bolt": 1}},
		},
	}
}

func TestGraphHidesTheStateOutputAndItsEdges(t *testing.T) {
	bare := must(drawReference(t.Context(), gateReference()))
	observed := must(drawReference(t.Context(), bare.machine.Symbolic.ObservingState()))
	if edges := observed.graph.Edges; !reflect.DeepEqual(edges, bare.graph.Edges) || edges[0].ID != "e1'" || edges[1].ID != "e1" ||
		!slices.Equal(edges[1].Command, []policy.Reading{{Name: "bolt", Value: "1"}}) {
		t.Errorf("the edges are %+v", edges)
	}
	if step := observed.stepInWorld(0, artefact.Valuation{"key": 0}); step.Edge != "" || step.To != "shut" {
		t.Errorf("an input that no guard admits takes edge %s to state %s", step.Edge, step.To)
	}
}

func TestFailuresAreMarkedWhereTheyHappen(t *testing.T) {
	key := func(value int64) artefact.Symbol { return artefact.Valued(artefact.Valuation{"key": value}) }
	inputs := []artefact.Symbol{key(1), key(1), key(0)}
	tests := artefact.TestsOf([]artefact.Test{{ID: "t1", Inputs: inputs}, {ID: "t2", Inputs: inputs}, {ID: "t3", Inputs: inputs[:1]}})
	failures := map[string][]runfiles.Failure{
		"t1": {{Test: "t1", Target: "cpp", Step: 3}, {Test: "t1", Target: "ghdl", Step: 3}},
		"t2": {{Test: "t2", Target: "cpp", Step: 2}}, "t3": {{Test: "t3", Target: "cpp"}},
	}
	machine := must(drawReference(t.Context(), gateReference())).machine
	coverage := coverageByID(machine.Reference, must(runfiles.Cover(machine, tests, runfiles.Outcomes{Failures: failures}, sampledTests)))
	got := [][]GraphFailure{coverage.Edges["e1'"].Failures, coverage.Edges["e1"].Failures, coverage.States["open"].Failures, coverage.States["shut"].Failures}
	if want := [][]GraphFailure{nil, {{"t1", "cpp"}}, {{"t2", "cpp"}}, {{"t3", "cpp"}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("failures %v, want %v", got, want)
	}
}

func TestHashesTellTextsApart(t *testing.T) {
	hashes, seen := shortHashes{}, map[string]bool{}
	for length := range 1000 {
		text := strings.Repeat("x", length)
		hash := hashes.of(text)
		if seen[hash] || hashes.of(text) != hash {
			t.Fatalf("%s is given twice, or changes", hash)
		}
		seen[hash] = true
	}
}

func TestSlowLayoutIsGivenUpAndOthersAreKept(t *testing.T) {
	s, random, size := newService(t), rand.New(rand.NewPCG(1, 1)), graph.Size{Width: 60, Height: 20}
	sketch := graph.Sketch{Boxes: slices.Repeat([]graph.Size{size}, 500)}
	for range 3000 {
		sketch.Arrows = append(sketch.Arrows, graph.Arrow{From: random.IntN(500), To: random.IntN(500), Label: size})
	}
	if must(s.LayOutGraph(t.Context(), GraphLayoutRequest{Sketch: sketch})).Arrangement != nil {
		t.Error("a layout that takes minutes was awaited")
	}
	small := GraphLayoutRequest{Sketch: graph.Sketch{Boxes: sketch.Boxes[:2]}, Patient: true}
	if first := must(s.LayOutGraph(t.Context(), small)); first.Arrangement == nil || first != must(s.LayOutGraph(t.Context(), small)) {
		t.Error("the layout was not kept")
	}
}

func TestAnEdgeHasOneIDOnEveryPage(t *testing.T) {
	s, ctx := newService(t), t.Context()
	project := must(s.CreateProject(ctx, CreateRequest{"Gate", []Upload{{"gate.json", must(json.Marshal(gateReference()))}}})).ID
	run := runUntil(t, s, project, pipeline.StageSuite).Run.ID
	coverage := must(s.GraphCoverage(ctx, RunRequest{run}))
	matrix := must(s.PreviewReport(ctx, StatusRequest{Project: project})).Text
	_, matrix, _ = strings.Cut(matrix, `id="trace"`)
	for _, edge := range must(s.Graph(ctx, RunRequest{run})).Edges {
		if marked := must(s.AddToReview(ctx, entryOn(project, review.Mark, review.KindEdge, edge.ID))).Item.Edge; marked.From != edge.From {
			t.Errorf("marking %s from %s marks the edge from %s", edge.ID, edge.From, marked.From)
		}
		if listed := must(s.ListTests(ctx, TestListRequest{Run: run, Filter: browse.Filter{Edge: edge.ID}})).Count; listed != coverage.Edges[edge.ID].Tests {
			t.Errorf("%s has %d tests in the list and %d on the graph", edge.ID, listed, coverage.Edges[edge.ID].Tests)
		}
		if rows := strings.Count(matrix, ">"+html.EscapeString(edge.ID)+"</td>"); rows != 1 {
			t.Errorf("%s has %d rows in the trace matrix", edge.ID, rows)
		}
	}
}
