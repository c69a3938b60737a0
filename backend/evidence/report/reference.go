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
	facts := []fact{
		{"States", join(b.figure("reference/states"), ", of which ", summary.MinimalStates, " behave differently")},
		{"Edges", b.figure("reference/edges")}, {"Input classes", b.figure("reference/classes")},
	}
	if b.Machine.Symbolic != nil {
		command := maps.Clone(reference.Otherwise)
		otherwise := "It keeps its state and sends no command."
		if len(command) > 0 {
			otherwise = "It keeps its state and sends " + command.Show(reference.Outputs) + "."
		}
		facts = append(facts, fact{"On any other input", otherwise})
	}
	b.facts(facts...)
	b.variables(reference)
	b.subheading("The graph")
	b.graph(ctx, reference)
	b.states(reference)
	b.edges()
}

func (b *builder) variables(reference *artefact.Reference) {
	roles := map[string][]string{}
	var variables []artefact.Variable
	for i, group := range [][]artefact.Variable{reference.Inputs, reference.Outputs, reference.Factors} {
		for _, variable := range group {
			if roles[variable.Name] == nil && variable.Name != reference.StateOutput {
				variables = append(variables, variable)
			}
			roles[variable.Name] = append(roles[variable.Name], [...]string{"monitored", "controlled", "factor"}[i])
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
	initial, titles := reference.States[b.Machine.Initial()], []string{"State", "Phases"}
	wide := len(reference.Factors) <= maxFactorColumns
	if wide {
		titles = titles[:1]
		for _, factor := range reference.Factors {
			titles = append(titles, factor.Name)
		}
	}
	var rows [][]doc.Text
	for _, state := range reference.States {
		cells := []any{strong(state.ID)}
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
			cells = []any{cells[0], state.Phases.Show(reference.Factors)}
		}
		rows = append(rows, row(cells...))
	}
	b.subheading("Risk states")
	b.longTable(pipeline.ReferenceFile, rows, titles...)
}

func (b *builder) edges() {
	var rows [][]doc.Text
	for _, status := range b.Review.Edges {
		edge := status.Edge
		reviewed := muted("no")
		if status.Reviewed {
			reviewed = toned(doc.Good, "yes")
		} else if status.Mark != nil {
			reviewed = toned(doc.Unsure, "changed")
		}
		cells := []any{strong(edge.ID), edge.From + "\u00a0→\u00a0" + edge.To, edge.Action, reviewed}
		if b.Machine.Symbolic != nil {
			command := strings.ReplaceAll(edge.Command, " ", "\n")
			cells = slices.Insert(cells, 3, any(edge.Guard), any(strings.TrimPrefix(command, "-")))
		}
		rows = append(rows, row(cells...))
	}
	b.subheading("Edges")
	switch {
	case rows == nil:
		b.say("The reference has no edge.")
	case b.Machine.Symbolic == nil:
		b.longTable(pipeline.MealyFile, rows, "Edge", "States", "Input / output", "Reviewed")
	default:
		b.longTable(pipeline.ReferenceFile, rows, "Edge", "States", "Action", "Guard", "Command", "Reviewed")
	}
}
