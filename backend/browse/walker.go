package browse

import (
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/plan"
	"surety/backend/sfsm"
)

// walker follows inputs through a machine, and words them.
type walker struct {
	*plan.Machine
	graph   *artefact.Reference
	edgeIDs []string
}

func newWalker(m *plan.Machine) *walker {
	graph := m.AsGraph()
	return &walker{m, graph, plan.EdgeIDs(graph.Transitions)}
}

// move is one step through the graph. Its edge is empty where no guard admits the input.
type move struct{ from, to, edge, action string }

func (w *walker) walk(inputs []artefact.Symbol) []move {
	moves, state := make([]move, len(inputs)), w.Initial()
	for i, input := range inputs {
		edge, next := w.Follow(state, input)
		moves[i] = move{from: w.graph.States[state].ID, to: w.graph.States[next].ID}
		if edge != sfsm.NoEdge && !w.graph.Transitions[edge].Otherwise {
			moves[i].edge, moves[i].action = w.edgeIDs[edge], w.graph.Transitions[edge].Action
		}
		state = next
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
	return w.settings(symbol.String(), w.graph.Inputs)
}

func (w *walker) output(text string) []Setting { return w.settings(text, w.graph.Outputs) }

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
	return Request{Input: w.settings(input, w.graph.Inputs)}
}
