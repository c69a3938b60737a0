package audit

import (
	"context"
	"errors"
	"slices"
	"testing"

	"surety/backend/artefact"
	"surety/backend/diag"
)

func certainly(assignments map[string]string) []Outcome {
	return []Outcome{{Possible: "true", Assignments: assignments}}
}

// gate closes below 1500 mm and opens from 2000 mm. At 4000 mm its model reads
// the hidden variable wind, so that input is uncovered.
func gate() (*artefact.Reference, *ClosedLoop) {
	type to = map[string]string
	inputs, outputs, factors := []artefact.Variable{{Name: "dist", Max: 4000}}, []artefact.Variable{{Name: "shut", Max: 2}}, []artefact.Variable{{Name: "near", Max: 1}}
	reference := &artefact.Reference{
		Format: artefact.ReferenceFormat2, Inputs: inputs, Factors: factors, Initial: "s0", Otherwise: values{"fault": 0},
		Outputs: append(slices.Clone(outputs), artefact.Variable{Name: "fault", Max: 1}), Start: values{"dist": 3000, "shut": 0},
		States:    []artefact.RiskState{{ID: "s0", Phases: values{"near": 0}}, {ID: "s1", Phases: values{"near": 1}}, {ID: "fault", Phases: values{"near": 0}, Beyond: true}},
		Fault:     &artefact.Fault{State: "fault", Command: values{"shut": 2}},
		Uncovered: []artefact.Uncovered{{State: "s1", Guard: "dist=4000"}},
		Transitions: []artefact.Transition{
			{From: "s0", To: "s1", Guard: "dist<1500", Output: values{"shut": 1, "fault": 0}},
			{From: "s1", To: "s0", Guard: "dist>=2000 & dist<4000", Output: values{"shut": 0, "fault": 0}},
			{From: "s1", To: "fault", Guard: "dist=4000", Output: values{"shut": 2, "fault": 1}, Beyond: true, Kind: artefact.UncoveredEdge},
			{From: "fault", To: "fault", Guard: "dist>=1000 & dist<=3500", Output: values{"shut": 2, "fault": 1}, Beyond: true, Kind: artefact.LatchEdge},
			{From: "fault", To: "s0", Guard: "dist>3500", Output: values{"shut": 0, "fault": 0}, Beyond: true, Kind: artefact.RecoverEdge},
			{From: "fault", To: "s1", Guard: "dist<1000", Output: values{"shut": 1, "fault": 0}, Beyond: true, Kind: artefact.RecoverEdge},
		},
	}
	model := &Model{
		Monitored: inputs, Controlled: outputs, Factors: factors, FaultCommand: values{"shut": 2}, Recover: "dist>3500 | dist<1000",
		Commands: []Command{
			{"[slam]", true, "turn=0 & near=0 & dist<1200", certainly(to{"shut": "2", "near": "1", "turn": "1"})},
			{"[watch]", true, "turn=0 & near=0", certainly(to{"turn": "1"})},
			{"[close]", true, "turn=0 & near=0 & dist<1500", certainly(to{"shut": "1", "near": "1", "turn": "1"})},
			{"[open]", true, "turn=0 & near=1 & dist>=2000 & (dist<4000 | wind=0)", certainly(to{"shut": "0", "near": "0", "turn": "1"})},
			{"[wait]", true, "turn=0 & near=1 & (dist<2000 | dist=4000 & wind=1)", certainly(to{"shut": "shut", "turn": "1"})},
		},
		Moves: [][][]int{{{0, 1, 2, 3, 4}}},
	}
	step := func(controller bool, successors ...int) []Choice {
		return []Choice{{Action: "step", Controller: controller, Successors: successors}}
	}
	return reference, &ClosedLoop{
		Variables: []string{"turn", "dist", "wind", "near", "shut"}, Initial: []int{0}, Model: model,
		Values:  [][]int64{{0, 3000, 0, 0, 0}, {1, 3000, 0, 0, 0}, {0, 1000, 1, 0, 0}, {1, 1000, 1, 1, 1}, {0, 3000, 0, 1, 1}},
		Choices: [][]Choice{step(true, 1), step(false, 0, 2), step(true, 3), step(false, 4), step(true, 1)},
	}
}

// timer sounds a horn once a button has been held for 300 scans.
func timer() (*artefact.Reference, *ClosedLoop) {
	inputs, outputs, memory := []artefact.Variable{{Name: "held", Max: 2}}, []artefact.Variable{{Name: "horn", Max: 1}}, []artefact.Variable{{Name: "T", Max: 300}}
	reference := &artefact.Reference{
		Format: artefact.ReferenceFormat2, Inputs: inputs, Memory: memory, Initial: "s0", Otherwise: values{"fault": 0}, Cycle: &artefact.Cycle{MaxSteps: 2},
		Outputs: append(slices.Clone(outputs), artefact.Variable{Name: "fault", Max: 1}), Start: values{"held": 0, "horn": 0, "T": 0},
		States: []artefact.RiskState{{ID: "s0"}},
		Transitions: []artefact.Transition{
			{From: "s0", To: "s0", Guard: "T<300 | horn=1", Output: values{"fault": 0}, Updates: map[string]string{"T": "held>0 ? min(T+1, 300) : 0"}, EndsScan: true},
			{From: "s0", To: "s0", Guard: "T=300 & horn=0", Output: values{"horn": 1, "fault": 0}, Beyond: true},
		},
	}
	model := &Model{
		Monitored: inputs, Controlled: outputs, Memory: memory, Cyclic: true, Moves: [][][]int{{{0, 1}}},
		Commands: []Command{
			{"[sound]", true, "turn=0 & T=300 & horn=0", certainly(map[string]string{"horn": "1"})},
			{"[count]", true, "turn=0", certainly(map[string]string{"T": "held=0 ? 0 : T<300 ? T+1 : T", "turn": "1"})},
		},
	}
	return reference, &ClosedLoop{
		Variables: []string{"turn", "held", "horn", "T"}, Initial: []int{0}, Model: model,
		Values: [][]int64{{0, 0, 0, 0}, {1, 0, 0, 0}, {0, 1, 0, 0}, {1, 1, 0, 1}, {0, 0, 0, 1}},
		Choices: [][]Choice{
			{{Controller: true, Successors: []int{1}}}, {{Successors: []int{0, 2}}}, {{Controller: true, Successors: []int{3}}},
			{{Successors: []int{4}}}, {{Controller: true, Successors: []int{1}}},
		},
	}
}

type seededFault struct {
	name, finding string
	change        func(*artefact.Reference, *ClosedLoop)
}

func auditFaults(t *testing.T, subject func() (*artefact.Reference, *ClosedLoop), faults []seededFault) {
	t.Helper()
	for _, fault := range append(faults, seededFault{"as it is", "", func(*artefact.Reference, *ClosedLoop) {}}) {
		r, loop := subject()
		fault.change(r, loop)
		got, err := Reference(t.Context(), r, loop)
		switch {
		case err != nil:
			t.Error(fault.name, err)
		case fault.finding == "":
			expect(t, fault.name, got, artefact.Pass, "every other input")
		default:
			expect(t, fault.name, got, artefact.Fail, fault.finding)
		}
	}
}

func TestFaultsInATotalReferenceAreFound(t *testing.T) {
	type reference = artefact.Reference
	guard := func(edge int, text string) func(*reference, *ClosedLoop) {
		return func(r *reference, _ *ClosedLoop) { r.Transitions[edge].Guard = text }
	}
	auditFaults(t, gate, []seededFault{
		{"only the seen input", `the input dist=0 has the answer "shut=1" with the factors near=1, by [close], but no edge admits it`, guard(0, "dist=1000")},
		{"off by one", "dist=1500", guard(0, "dist<=1500")},
		{"one value left out", "dist=777", guard(0, "dist<1500 & dist!=777")},
		{"worded with a constant", "", func(r *reference, l *ClosedLoop) {
			r.Transitions[0].Text, l.Model.Constants = "LIMIT>dist", values{"LIMIT": 1500}
		}},
		{"worded wrongly", `The text "dist<=1500"`, func(r *reference, _ *ClosedLoop) { r.Transitions[0].Text = "dist<=1500" }},
		{"overlap", "and by an earlier edge", guard(2, "dist>=3999")},
		{"an empty edge", "No input takes", guard(4, "dist>4000")},
		{"another preference", "by [slam]", func(_ *reference, l *ClosedLoop) { l.Model.Commands[0].Guard = "turn=0 & near=0 & dist<900" }},
		{"a value out of range is no answer", "by [watch]", func(_ *reference, l *ClosedLoop) {
			l.Model.Commands[0].Guard, l.Model.Commands[2].Outcomes[0].Assignments["shut"] = "false", "dist=5 ? 3 : 1"
		}},
		{"nor is a random one", "dist=5", func(_ *reference, l *ClosedLoop) {
			l.Model.Commands[2].Outcomes = append(l.Model.Commands[2].Outcomes, Outcome{Possible: "dist=5"})
		}},
		{"uncovered input answered", "in the fault state, by an uncovered input", func(r *reference, _ *ClosedLoop) {
			r.Transitions[1].Guard, r.Transitions = "dist>=2000", slices.Delete(r.Transitions, 2, 3)
		}},
		{"uncovered input not listed", "not listed", func(r *reference, _ *ClosedLoop) { r.Uncovered = nil }},
		{"too much listed", "dist=3999 is listed as uncovered", func(r *reference, _ *ClosedLoop) { r.Uncovered[0].Guard = "dist>3998" }},
		{"no step, though it is the supervisor's turn", "dist=1999", func(_ *reference, l *ClosedLoop) { l.Model.Commands[4].Guard += " & dist!=1999" }},
		{"guards are to be seen", "by an uncovered input", func(_ *reference, l *ClosedLoop) { l.Model.SeenOnly = true }},
		{"edge not marked", "never takes edge 3", func(r *reference, _ *ClosedLoop) { r.Transitions[2].Beyond = false }},
		{"edge wrongly marked", "takes edge 1", func(r *reference, _ *ClosedLoop) { r.Transitions[0].Beyond = true }},
		{"state not marked", "never reaches state fault", func(r *reference, _ *ClosedLoop) { r.States[2].Beyond = false }},
		{"state wrongly marked", "State s1 is marked", func(r *reference, _ *ClosedLoop) { r.States[1].Beyond = true }},
		{"latch sends too little", "by the latch", func(r *reference, _ *ClosedLoop) { r.Transitions[3].Output["shut"] = 1 }},
		{"latch with a gap", "by the latch", guard(3, "dist>1000 & dist<=3500")},
		{"recovery that nobody asked for", "by the latch", func(_ *reference, l *ClosedLoop) { l.Model.Recover = "" }},
		{"recovery without the initial values", "by recovery", func(r *reference, _ *ClosedLoop) { delete(r.Transitions[4].Output, "shut") }},
		{"recovery that ignores the input", "by recovery", func(r *reference, _ *ClosedLoop) { r.Transitions[5].To = "s0" }},
		{"fault not shown", "the output fault", func(r *reference, _ *ClosedLoop) { r.Transitions[2].Output["fault"] = 0 }},
		{"wrong kind", "The kind of", func(r *reference, _ *ClosedLoop) { r.Transitions[2].Kind = "" }},
		{"another fault command", "fault command", func(r *reference, _ *ClosedLoop) { r.Fault.Command["shut"] = 0 }},
		{"no fault state", "disagree", func(_ *reference, l *ClosedLoop) { l.Model.FaultCommand = nil }},
		{"narrowed range", "inputs, with their ranges", func(r *reference, _ *ClosedLoop) { r.Inputs = []artefact.Variable{{Name: "dist", Max: 3999}} }},
		{"wrong start", "starts from", func(r *reference, _ *ClosedLoop) { r.Start["shut"] = 1 }},
		{"a stray output", "not the supervisor's", func(r *reference, _ *ClosedLoop) { r.Transitions[3].Output["horn"] = 1 }},
		{"a stray state", "No edges lead to state s9", func(r *reference, _ *ClosedLoop) {
			r.States = append(r.States, artefact.RiskState{ID: "s9", Phases: values{"near": 1}, Beyond: true})
		}},
	})
}

func TestFaultsInACyclicReferenceAreFound(t *testing.T) {
	type reference = artefact.Reference
	update := func(text string) func(*reference, *ClosedLoop) {
		return func(r *reference, _ *ClosedLoop) { r.Transitions[0].Updates["T"] = text }
	}
	auditFaults(t, timer, []seededFault{
		{"spelt otherwise", "", update("min(held, 1)*(T+1-floor(T/300))")},
		{"worded wrongly", "The text", func(r *reference, _ *ClosedLoop) {
			r.Transitions[0].UpdateTexts = map[string]string{"T": "held>0 ? T+1 : 0"}
		}},
		{"limit off by one", "T=299", update("held>0 ? min(T+1, 299) : 0")},
		{"not cleared when it has run out", "T=300", update("held>0 | T=300 ? min(T+1, 300) : 0")},
		{"not cleared on the closed loop", "the world's T becomes 0", update("held>0 ? min(T+1, 300) : T")},
		{"a value that the world never shows", "held=2", update("held=1 ? min(T+1, 300) : 0")},
		{"scan ends early", "within the scan, by [sound]", func(r *reference, _ *ClosedLoop) { r.Transitions[1].EndsScan = true }},
		{"scan goes on", "the reference goes on", func(r *reference, _ *ClosedLoop) { r.Transitions[0].EndsScan = false }},
		{"output not held", `"T=0 horn=1"`, func(r *reference, _ *ClosedLoop) { r.Transitions[0].Output["horn"] = 0 }},
		{"the environment changes memory", "that the reference holds", func(_ *reference, l *ClosedLoop) { l.Choices[3][0].Successors = []int{0} }},
	})
}

func TestATotalReferenceIsNeverPassedUnchecked(t *testing.T) {
	r, loop := gate()
	r.Transitions[0].Text = "dist<UNKNOWN"
	unread, _ := Reference(t.Context(), r, loop)
	expect(t, "an unknown name", unread, artefact.Pass, "of 1 formula was not checked")
	loop.Model.Commands[0].Guard = "dist<Infinity"
	got, err := Reference(t.Context(), r, loop)
	if expect(t, "infinity", got, artefact.Inconclusive, "cannot read the command [slam]"); err != nil {
		t.Error(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got, err := Reference(ctx, r, loop); !errors.Is(err, context.Canceled) || got.Verdict == artefact.Pass {
		t.Errorf("cancelled: %+v, %v", got, err)
	}
	loop.Model = nil
	if got, err := Reference(t.Context(), r, loop); diag.From(err) == nil || got.Verdict == artefact.Pass {
		t.Errorf("without the commands: %+v, %v", got, err)
	}
}
