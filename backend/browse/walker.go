package browse

import (
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/plan"
)

// walker follows inputs through a machine, and words them.
type walker struct {
	*plan.Machine
	graph   *artefact.Reference
	edgeIDs []string
	// requested and answered are the variables of the line protocol, in the order in which they are shown.
	requested, answered []artefact.Variable
}

func newWalker(m *plan.Machine) *walker {
	graph := m.AsGraph()
	w := &walker{m, graph, plan.EdgeIDs(graph.Transitions), graph.Inputs, graph.Outputs}
	if m.Cyclic() {
		w.requested = slices.Concat(m.Symbolic.Operands(), []artefact.Variable{{Name: artefact.ProbeName}})
		w.answered = slices.Concat(graph.Outputs, graph.Memory, []artefact.Variable{{Name: artefact.EndsScanName}})
	}
	return w
}

// move is one step or scan through the graph. It has no edge where no guard admits the input.
type move struct {
	from, to string
	edges    []string
	// edge is the last of the edges, and action its name.
	edge, action string
}

func (w *walker) walk(inputs []artefact.Symbol) []move {
	moves, follower := make([]move, len(inputs)), NewFollower(w.Machine)
	for i, input := range inputs {
		made, m := follower.Answer(input), &moves[i]
		m.from, m.to = w.graph.States[made.From].ID, w.graph.States[made.To].ID
		for _, transition := range made.Transitions {
			m.edge, m.action = w.edgeIDs[transition], w.graph.Transitions[transition].Action
			m.edges = append(m.edges, m.edge)
		}
	}
	return moves
}

// Setting is a variable with the name of its value. A plain machine's input or
// output, and an answer that makes no sense, are one setting without a name.
type Setting struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

func (w *walker) input(symbol artefact.Symbol) []Setting {
	return w.settings(symbol.String(), w.requested)
}

func (w *walker) output(text string) []Setting { return w.settings(text, w.answered) }

// settings words a text of the line protocol, in the order of the variables.
func (w *walker) settings(text string, variables []artefact.Variable) []Setting {
	asItIs := []Setting{{Value: text}}
	if w.Reference == nil || strings.TrimSpace(text) == "" {
		return asItIs
	}
	settings := []Setting{}
	if text == "-" {
		return settings
	}
	position := func(name string) int {
		return slices.IndexFunc(variables, func(v artefact.Variable) bool { return v.Name == name })
	}
	for pair := range strings.FieldsSeq(text) {
		name, value, found := strings.Cut(pair, "=")
		if !found {
			return asItIs
		}
		if number, err := strconv.ParseInt(value, 10, 64); err == nil && position(name) >= 0 {
			value = w.show(variables[position(name)], number)
		}
		settings = append(settings, Setting{name, value})
	}
	slices.SortStableFunc(settings, func(a, b Setting) int { return position(a.Name) - position(b.Name) })
	return settings
}

func (w *walker) show(variable artefact.Variable, value int64) string {
	if variable.Name == w.graph.StateOutput && value >= 0 && value < int64(len(w.graph.States)) {
		return w.graph.States[value].ID
	}
	return variable.Show(value)
}

func (w *walker) request(line string) Request {
	input, isStep := strings.CutPrefix(line, "step ")
	if !isStep {
		return Request{Reset: true}
	}
	return Request{Input: w.settings(input, w.requested)}
}
