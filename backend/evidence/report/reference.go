package report

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/evidence/doc"
	"surety/backend/pipeline"
	"surety/backend/review"
	"surety/backend/words"
)

// maxValuesListed keeps the row of a wide variable short.
const maxValuesListed = 16

func (b *builder) referenceFile() string {
	if b.Has(pipeline.MealyFile) {
		return pipeline.MealyFile
	}
	return pipeline.ReferenceFile
}

func (b *builder) reference(ctx context.Context) {
	b.heading("reference", "The reference")
	summary := b.Result.Reference
	if b.Machine == nil || summary == nil {
		b.say("The run ended before there was a reference.")
		return
	}
	reference := b.Machine.AsGraph()
	b.say("The reference is the state machine that every implementation is compared with; see ", b.file(b.referenceFile()), ".")
	b.facts(b.referenceFacts(reference)...)
	b.variables(reference)
	b.subheading("The graph")
	b.graph(ctx, reference)
	b.states(reference)
	if b.large() && b.Machine.Symbolic != nil {
		b.edgesByAction()
	}
	b.edges()
}

func (b *builder) referenceFacts(reference *artefact.Reference) []fact {
	states, edges, classes := join(b.figure("reference/states")), join(b.figure("reference/edges")), join(b.figure("reference/classes"))
	beyondStates, beyondEdges := b.beyond()
	if beyondStates > 0 {
		states = join(states, ", with ", beyondStates, " ", sectionLink("beyond the model", "inputs"))
	} else if !b.Machine.ByState() {
		states = join(states, ", of which ", b.Result.Reference.MinimalStates, " behave differently")
	}
	if beyondEdges > 0 {
		edges = join(edges, ", with ", beyondEdges, " ", sectionLink("beyond the model", "inputs"))
	}
	if b.Machine.ByState() {
		classes = join(classes, "; each state has its own")
	}
	facts := []fact{{"States", states}, {"Edges", edges}, {"Input classes", classes}}
	if b.Machine.Symbolic != nil {
		facts = append(facts, fact{b.worded("On any other input", "Where no guard holds"), "It keeps its state and " + sends(reference, reference.Otherwise) + "."})
	}
	if cycle := reference.Cycle; cycle != nil && b.Result.Cycle == nil {
		facts = append(facts, fact{"Cycle", fmt.Sprintf("One scan every %v ms. A scan reads the inputs once, makes at most %s, and gives every output as a level.",
			cycle.Milliseconds, words.Count(cycle.MaxSteps, "step"))})
	}
	return facts
}

func (b *builder) variables(reference *artefact.Reference) {
	roles := map[string][]string{}
	var variables []artefact.Variable
	for i, group := range [][]artefact.Variable{reference.Inputs, reference.Outputs, reference.Memory, reference.Factors} {
		for _, variable := range group {
			if roles[variable.Name] == nil && variable.Name != reference.StateOutput {
				variables = append(variables, variable)
			}
			roles[variable.Name] = append(roles[variable.Name], [...]string{"monitored", "controlled", "memory", "factor"}[i])
		}
	}
	var rows [][]doc.Text
	for _, variable := range variables {
		var names []string
		for _, value := range slices.Sorted(maps.Keys(variable.Names)) {
			names = append(names, fmt.Sprintf("%d\u00a0%s", value, variable.Names[value]))
		}
		rows = append(rows, row(code(variable.Name), strings.Join(roles[variable.Name], ", "), fmt.Sprintf("%d…%d", variable.Min, variable.Max), some(names, maxValuesListed, len(names), ", ")))
	}
	if rows != nil {
		b.subheading("The interface")
		b.longTable(pipeline.ReferenceFile, rows, "Variable", "Role", "Range", "Values")
	}
}

// states gives each factor a column, as long as these fit.
func (b *builder) states(reference *artefact.Reference) {
	const maxFactorColumns = 7
	if len(reference.Factors) == 0 {
		return
	}
	initial, titles := reference.States[b.Machine.Initial()], []string{"State", b.worded("Phases", "Factors that have left their initial phase")}
	wide := len(reference.Factors) <= maxFactorColumns
	if wide {
		titles = titles[:1]
		for _, factor := range reference.Factors {
			titles = append(titles, factor.Name)
		}
	}
	var rows [][]doc.Text
	for _, state := range reference.States {
		if reference.Fault != nil && reference.Fault.State == state.ID {
			continue
		}
		cells := []any{join(strong(state.ID), markedIf(state.Beyond))}
		for _, factor := range reference.Factors {
			phase := doc.Span{Text: factor.Show(state.Phases[factor.Name])}
			if state.Phases[factor.Name] == initial.Phases[factor.Name] {
				phase.Tone = doc.Muted
			} else {
				phase.Face = doc.Bold
			}
			cells = append(cells, phase)
		}
		if !wide {
			left := maps.Clone(state.Phases)
			maps.DeleteFunc(left, func(name string, phase int64) bool { return phase == initial.Phases[name] })
			cells = []any{cells[0], b.worded(state.Phases.Show(reference.Factors), strings.TrimPrefix(left.Show(reference.Factors), "-"))}
		}
		rows = append(rows, row(cells...))
	}
	b.subheading("Risk states")
	b.referenceTable(rows, titles...)
}

func (b *builder) edges() {
	var rows [][]doc.Text
	// Formulas need the width of the page, so they go below the guard.
	computes := slices.ContainsFunc(b.Review.Edges, func(status review.EdgeStatus) bool { return status.Edge.Updates != "" })
	for _, status := range b.Review.Edges {
		edge := status.Edge
		reviewed := muted("no")
		if status.Reviewed {
			reviewed = toned(doc.Good, "yes")
		} else if status.Mark != nil {
			reviewed = toned(doc.Unsure, "changed")
		}
		cells := []any{strong(edge.ID), join(edge.From+"\u00a0→\u00a0"+edge.To, markedIf(edge.Beyond)), edge.Action, reviewed}
		if computes {
			cells = slices.Insert(cells, 3, any(join(muted("when "), shorten(edge.Guard, maxFormula), "\n", effectOf(edge))))
		} else if b.Machine.Symbolic != nil {
			cells = slices.Insert(cells, 3, any(b.worded(edge.Guard, shorten(edge.Guard, maxFormula))), effectOf(edge))
		}
		rows = append(rows, row(cells...))
	}
	b.subheading("Edges")
	switch {
	case rows == nil:
		b.say("The reference has no edge.")
	case b.Machine.Symbolic == nil:
		b.longTable(pipeline.MealyFile, rows, "Edge", "States", "Input / output", "Reviewed")
	case computes:
		b.referenceTable(rows, "Edge", "States", "Action", "Guard, command and updates", "Reviewed")
	default:
		b.referenceTable(rows, "Edge", "States", "Action", "Guard", "Command", "Reviewed")
	}
}

func markedIf(beyond bool) doc.Text {
	if !beyond {
		return nil
	}
	return below(doc.Span{Text: "beyond", Tone: doc.Unsure})
}

// effectOf lists what an edge sends and computes, a line each.
func effectOf(edge *review.Edge) any {
	command := strings.TrimPrefix(strings.ReplaceAll(edge.Command, " ", "\n"), "-")
	lines := strings.TrimSpace(command + "\n" + edge.Updates)
	switch {
	case !edge.EndsScan:
		return lines
	case lines == "":
		return muted("ends the scan")
	}
	return join(lines, below(muted("ends the scan")))
}
