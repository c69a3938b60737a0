package ide

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/browse"
)

// dockReference is a cyclic supervisor that stops for a person, warns while they stay, and times the stop.
func dockReference() *artefact.Reference {
	names := func(list ...string) map[int64]string {
		named := map[int64]string{}
		for value, name := range list {
			named[int64(value)] = name
		}
		return named
	}
	edge := func(id, from, to, action, guard string, output artefact.Valuation, timer string) artefact.Transition {
		transition := artefact.Transition{ID: id, From: from, To: to, Action: action, Guard: guard, Output: artefact.Valuation{"fault": 0}, EndsScan: true}
		if maps.Copy(transition.Output, output); timer != "" {
			transition.Updates = map[string]string{"T": timer}
		}
		return transition
	}
	latch := edge("e6", "fault", "fault", "fault", "true", artefact.Valuation{"drive": 0, "fault": 1}, "")
	latch.Kind, latch.Beyond = artefact.LatchEdge, true
	return &artefact.Reference{
		Format: artefact.ReferenceFormat2, Initial: "s0", Otherwise: artefact.Valuation{"fault": 0},
		Inputs:  []artefact.Variable{{Name: "zone", Max: 2, Names: names("far", "near", "close")}, {Name: "door", Max: 1, Names: names("false", "true")}},
		Outputs: []artefact.Variable{{Name: "drive", Max: 1, Names: names("off", "on")}, {Name: "lamp", Max: 1}, {Name: "fault", Max: 1, Names: names("false", "true")}},
		Memory:  []artefact.Variable{{Name: "T", Max: 300}},
		Factors: []artefact.Variable{{Name: "HP", Max: 1, Names: names("inactive", "active")}, {Name: "Q", Max: 1, Names: names("inactive", "active")}},
		Start:   artefact.Valuation{"zone": 0, "door": 0, "drive": 1, "lamp": 0, "T": 0},
		Cycle:   &artefact.Cycle{Milliseconds: 100, MaxSteps: 1},
		Fault:   &artefact.Fault{State: "fault", Command: artefact.Valuation{"drive": 0}},
		States: []artefact.RiskState{
			{ID: "s0", Phases: artefact.Valuation{"HP": 0, "Q": 0}}, {ID: "s1", Phases: artefact.Valuation{"HP": 1, "Q": 0}},
			{ID: "fault", Phases: artefact.Valuation{"HP": 0, "Q": 0}, Beyond: true},
		},
		Transitions: []artefact.Transition{
			edge("e1", "s0", "s1", "stop", "zone!=0", artefact.Valuation{"drive": 0}, ""),
			edge("e2", "s1", "s1", "warn", "zone=2 & T<300", artefact.Valuation{"lamp": 1}, "T+1"),
			edge("e3", "s1", "s1", "warn", "zone=1", artefact.Valuation{"lamp": 0}, "0"),
			edge("e4", "s1", "s0", "resume", "zone=0 & door=0", artefact.Valuation{"drive": 1}, "0"),
			edge("e5", "s1", "s1", "warn", "zone=0 & door=1", artefact.Valuation{"lamp": 0}, "0"),
			latch,
		},
	}
}

func TestSearchFindsEdgesByWhatTheyMean(t *testing.T) {
	drawn := must(drawReference(t.Context(), dockReference()))
	meanings := map[string]string{"HP": "an operator is in the dock"}
	for query, want := range map[string]string{
		"near":                  "e1 e3 e6",
		"zone = close":          "e1 e2 e6",
		"zone>=near T=300":      "e1 e3 e6",
		"zone=far zone=near":    "",
		"zone=far & !door":      "e4 e6",
		"door zone=0 hp=active": "e5",
		"HP=active":             "s1 e2 e3 e4 e5",
		"HP'=active":            "e1",
		"drive'=off":            "e1 e6",
		"T'=300":                "e2",
		"operator":              "s1 e1 e2 e3 e4 e5",
		"warn close":            "e2",
		"beyond":                "fault e6",
		"e4":                    "e4",
		"zone=nowhere":          "zone has no value nowhere",
		"speed<3":               "the supervisor has no variable speed",
		"zone=(":                "zone=( is not a whole condition",
		`"a"=1`:                 `the supervisor has no variable a`,
	} {
		found := must(drawn.search(t.Context(), query, meanings))
		if got := strings.TrimSpace(strings.Join(slices.Concat(found.States, found.Edges, []string{found.Problem}), " ")); got != want {
			t.Errorf("%s finds %q, want %q", query, got, want)
		}
	}
}

func FuzzSearch(f *testing.F) {
	drawn := must(drawReference(f.Context(), dockReference()))
	for _, query := range []string{"near", "zone>=1 & !door", "T'=min(T+1,3)", "P=? [ F zone=1 ]", "-door", "1/0=zone", "zone=1=>door"} {
		f.Add(query)
	}
	f.Fuzz(func(t *testing.T, query string) {
		if _, err := drawn.search(t.Context(), query, nil); err != nil {
			t.Errorf("%q: %v", query, err)
		}
	})
}

func TestEdgesOfOneActionHaveTellingLabelsAndTheirHazard(t *testing.T) {
	var got []string
	for _, edge := range must(drawReference(t.Context(), dockReference())).graph.Edges {
		got = append(got, fmt.Sprint(edge.Label, edge.Factors))
	}
	want := []string{"stop[HP]", "warn: lamp=1[HP]", "warn: lamp=0, if zone=near[HP]", "resume[HP]", "warn: lamp=0, if zone=far[HP]", "fault[]"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func dockTracer(t *testing.T, around int) *tracer {
	drawn := must(drawReference(t.Context(), dockReference()))
	return &tracer{drawn: drawn, follower: browse.NewFollower(drawn.machine), merges: true, around: around}
}

func inZone(zone int64, times int) Hold {
	return Hold{Input: artefact.Valued(artefact.Valuation{"zone": zone, "door": 0}), Times: times}
}

func TestScansThatOnlyCountShareARow(t *testing.T) {
	walk := dockTracer(t, 0)
	if err := walk.follow(t.Context(), []Hold{inZone(2, 1000), inZone(3, 1), inZone(0, 2)}); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, row := range walk.trace.Steps {
		got = append(got, fmt.Sprintf("%d×%d %v→%s T=%d%+d %s %v", row.First, row.Times, row.Edges, row.To, row.Values["T"], row.Slopes["T"], showReadings(row.Command), row.OutOfRange))
	}
	want := []string{
		"1×1 [e1]→s1 T=0+0 drive=off lamp=0 []",
		"2×300 [e2]→s1 T=1+1 drive=off lamp=1 []",
		"302×699 []→s1 T=300+0 drive=off lamp=1 []",
		"1001×1 []→fault T=300+0 drive=off lamp=1 fault=true [zone]",
		"1002×2 [e6]→fault T=300+0 drive=off lamp=1 fault=true []",
	}
	if !slices.Equal(got, want) || walk.trace.Total != 1003 {
		t.Errorf("%d scans:\n%s", walk.trace.Total, strings.Join(got, "\n"))
	}
	if err := dockTracer(t, 0).follow(t.Context(), []Hold{inZone(0, 1<<62)}); err == nil {
		t.Error("a walk without end was followed")
	}
}

func TestALongTraceIsGivenAroundTheStepAskedFor(t *testing.T) {
	holds := slices.Repeat([]Hold{inZone(1, 1), inZone(0, 1)}, 2*traceRows)
	for _, around := range []int{1, traceRows, 3 * traceRows, len(holds)} {
		walk := dockTracer(t, around)
		if err := walk.follow(t.Context(), holds); err != nil {
			t.Fatal(err)
		}
		rows := walk.trace.Steps
		first, last := rows[0].First, rows[len(rows)-1].First
		if first > around || last < around || last-first+1 != len(rows) || len(rows) > traceRows || walk.trace.Total != len(holds) {
			t.Errorf("around %d: %d rows from %d to %d, of %d", around, len(rows), first, last, walk.trace.Total)
		}
	}
}

func TestAnUncoveredInputIsToldFromIdling(t *testing.T) {
	walk := dockTracer(t, 0)
	walk.drawn.machine.Reference.Uncovered = []artefact.Uncovered{{State: "s1", Guard: "zone=2 & T=300", Why: "No command is enabled."}}
	walk.uncovered = must(findUncovered(t.Context(), walk.drawn.machine.Symbolic))
	if err := walk.follow(t.Context(), []Hold{inZone(0, 1), inZone(2, 305)}); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, row := range walk.trace.Steps {
		got = append(got, fmt.Sprint(row.First, row.Edges, row.Uncovered))
	}
	if want := []string{"1 []", "2 [e1]", "3 [e2]", "303 []No command is enabled."}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
