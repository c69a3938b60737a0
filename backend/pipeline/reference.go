package pipeline

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"surety/backend/artefact"
	"surety/backend/graph"
	"surety/backend/plan"
	"surety/backend/project"
	"surety/backend/sfsm"
	"surety/backend/words"
)

// abstractReference also decides whether the tests observe the state, as the
// reference and the harnesses must then have it as an output.
func (r *run) abstractReference(ctx context.Context) (outcome, error) {
	ended, err := r.deriveMachine(ctx)
	if err != nil || ended.state != Passed {
		return ended, err
	}
	if err := r.draw(ctx); err != nil {
		return outcome{}, err
	}
	if why := r.emptyEvidence(); why != "" {
		ended = outcome{state: Inconclusive, summary: why, reasons: []string{strings.TrimSpace(why + "\n" + r.silentTurns())}, whole: true}
	} else {
		r.chooseSuite(ctx)
	}
	return ended, r.writeMachine()
}

func (r *run) deriveMachine(ctx context.Context) (_ outcome, err error) {
	if r.problem != nil {
		if err := r.closeLoop(ctx); err != nil {
			return outcome{}, err
		}
		if verdict := r.loop.Verdict(); verdict != artefact.Pass {
			return judged(verdict, fmt.Sprintf("Checked anew, policy %s is not shown to meet its constraints.", r.loop.Policy.ID)), nil
		}
		if r.machine, err = plan.FromReference(ctx, sfsm.FromController(r.controller)); err != nil {
			return outcome{}, err
		}
	}
	summary := SummariseReference(r.machine)
	if r.result.Reference = summary; r.loop != nil {
		summary.Unforeseen, summary.ChecksRanges = r.loop.Unforeseen, r.controller.Total
		summary.Total = r.controller.Total && r.Project.Supervisor.Guards != project.GuardsSeen
	}
	if r.machine.Reference == nil {
		return passed("%s and %s.", words.Count(summary.States, "state"), words.Count(summary.Classes, "input")), nil
	}
	ended := passed("%s, %s and %s.", words.Count(summary.States, "risk state"), words.Count(summary.Edges, "edge"), words.Count(summary.Classes, "input class"))
	if summary.EdgesBeyond > 0 {
		ended.summary += fmt.Sprintf(" Beyond the model: %s.", summary.beyond())
	}
	return ended, nil
}

// SummariseReference counts a machine that does not show its state.
func SummariseReference(m *plan.Machine) *ReferenceSummary {
	// The count is 0 only if the guards are too intricate, which the suite's stage then reports.
	distinct, _ := m.DistinctStates(context.Background())
	graph := m.AsGraph()
	summary := &ReferenceSummary{
		States: m.States(), MinimalStates: distinct, Classes: len(m.Inputs()), Edges: len(graph.Transitions),
		Fault: graph.Fault != nil, Cyclic: m.Cyclic(),
	}
	for _, state := range graph.States {
		if state.Beyond {
			summary.StatesBeyond++
		}
	}
	for _, edge := range graph.Transitions {
		if edge.Beyond {
			summary.EdgesBeyond++
		}
	}
	return summary
}

func (s *ReferenceSummary) beyond() string {
	if s.StatesBeyond == 0 {
		return words.Count(s.EdgesBeyond, "edge")
	}
	return words.Count(s.StatesBeyond, "state") + " and " + words.Count(s.EdgesBeyond, "edge")
}

func (r *run) writeMachine() error {
	if r.machine.Reference == nil {
		return r.out.writeJSON(MealyFile, r.machine.Mealy)
	}
	return errors.Join(r.out.writeJSON(ReferenceFile, r.machine.Reference), r.out.writeJSON(ClassesFile, r.machine.Classes()))
}

// maxPicturedStates also keeps the layout from taking many seconds.
const maxPicturedStates = 300

// draw does without the picture if need be: no verdict rests on it.
func (r *run) draw(ctx context.Context) error {
	reference := r.machine.AsGraph()
	if err := r.out.writeText(DOTFile, graph.ReferenceDOT(reference)); err != nil {
		return err
	}
	if states := len(graph.WithinModel(reference).States); states > maxPicturedStates && r.table.Edition != firstEdition {
		r.log("%s was not drawn: a picture of %d states cannot be read.", SVGFile, states)
		return nil
	}
	svg, err := graph.SVG(ctx, graph.PictureDOT(reference))
	if err != nil {
		r.log("%s was not drawn: %v.", SVGFile, err)
		return nil
	}
	return r.out.writeText(SVGFile, string(svg))
}
