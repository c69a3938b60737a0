package report

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/evidence/doc"
	"surety/backend/pipeline"
	"surety/backend/words"
)

// maxFormula keeps one guard from filling a page. The reference has it whole.
const maxFormula = 400

var beyondMark = doc.Span{Text: "beyond the model", Tone: doc.Unsure}

// beyond counts the states and edges that the closed loop never meets.
func (b *builder) beyond() (states, edges int) {
	for _, state := range b.Machine.AsGraph().States {
		if state.Beyond {
			states++
		}
	}
	for _, status := range b.Review.Edges {
		if status.Edge.Beyond {
			edges++
		}
	}
	return states, edges
}

// everyInput tells what the supervisor does where the world model never takes it.
func (b *builder) everyInput() {
	if b.Machine == nil || b.Machine.Reference == nil {
		return
	}
	reference := b.Machine.Reference
	states, edges := b.beyond()
	if states+edges+len(reference.Uncovered) == 0 && reference.Fault == nil {
		return
	}
	b.heading("inputs", "Inputs beyond the model")
	added := words.Count(edges, "edge")
	if states > 0 {
		added = words.Count(states, "state") + " and " + added
	}
	b.say("Real sensors give inputs that the world model never shows. The supervisor answers them as the model's commands do. That adds ",
		strong(added), ", which are marked as ", beyondMark,
		". They are tested like the others, but no probability or constraint speaks of them: only rules and a review can show that they are right.")
	b.faultState(reference)
	b.uncovered(reference)
}

func (b *builder) faultState(reference *artefact.Reference) {
	b.subheading("The fault state")
	fault := reference.Fault
	if fault == nil {
		b.say("The supervisor has none. On an uncovered input or one outside its range it keeps its state and ", sends(reference, reference.Otherwise), ".")
		return
	}
	ends := join("Only a reset.")
	if fault.Recover != "" {
		ends = join("A reset, or ", code(fault.Recover), " with all inputs in range. It then starts again from its initial state and values, and answers that same input.")
	}
	b.facts(
		fact{"It is entered by", "An uncovered input, an input outside its range or an illegal state code, in the same step."},
		fact{"While it lasts", "The supervisor " + sends(reference, fault.Command) + ", and its output fault is 1."},
		fact{"It is ended by", ends})
}

// sends words a command without the outputs that only show the state.
func sends(reference *artefact.Reference, command artefact.Valuation) string {
	shown := artefact.Valuation{}
	for name, value := range command {
		if name != artefact.FaultOutputName || reference.Fault == nil && reference.Cycle == nil {
			shown[name] = value
		}
	}
	switch {
	case len(shown) > 0:
		return "sends " + shown.Show(reference.Outputs)
	case reference.Cycle != nil:
		return "holds its outputs"
	}
	return "sends no command"
}

// uncovered gives one row to the states that have the same gap for the same reason.
func (b *builder) uncovered(reference *artefact.Reference) {
	const maxStatesNamed = 12
	b.subheading("Uncovered inputs")
	if len(reference.Uncovered) == 0 {
		b.say("There are none: in every state, the model's commands settle the answer to every input in range.")
		return
	}
	type gap struct{ inputs, why string }
	var gaps []gap
	states, places := map[gap][]string{}, map[gap][]string{}
	for _, uncovered := range reference.Uncovered {
		g := gap{uncovered.Text, uncovered.Why}
		if states[g] == nil {
			gaps = append(gaps, g)
		}
		states[g] = append(states[g], uncovered.State)
		for _, origin := range uncovered.Origins {
			if place := fmt.Sprintf("%s:%d", origin.File, origin.Line); !slices.Contains(places[g], place) {
				places[g] = append(places[g], place)
			}
		}
	}
	var rows [][]doc.Text
	for _, g := range gaps {
		rows = append(rows, row(some(states[g], maxStatesNamed, len(states[g]), ", "), shorten(g.inputs, maxFormula), join(g.why, below(muted(strings.Join(places[g], ", "))))))
	}
	b.say("The model's commands do not settle the answer to these inputs.")
	b.longTable(pipeline.ReferenceFile, rows, "States", "Inputs", "Why")
}
