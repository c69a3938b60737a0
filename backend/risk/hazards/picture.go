package hazards

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/graph"
)

const (
	// maxDrawnSteps keeps a picture legible, and its layout within seconds.
	maxDrawnSteps = 150
	// Past maxLabelledSteps an arrow has only its colour; the states at its ends say the rest.
	maxLabelledSteps = 40
)

// Drawn is how many states a picture shows: as many of those nearest to the
// initial one as have few enough steps among them.
func (s *Structure) Drawn() int {
	completedBy := make([]int, len(s.States))
	for _, step := range s.Steps {
		completedBy[max(step.From, step.To)]++
	}
	steps := 0
	for state, count := range completedBy {
		if steps += count; steps > maxDrawnSteps {
			return state
		}
	}
	return len(s.States)
}

var arrowStyles = map[Kind]string{
	Endangerment: `color="#bc4c00", fontcolor="#953800"`,
	Mitigation:   `color="#1a7f37", fontcolor="#116329"`,
	Resumption:   `color="#0969da", fontcolor="#0550ae", style=dashed`,
	Escalation:   `color="#cf222e", fontcolor="#a40e26", style=dotted, penwidth=1.6`,
}

// DOT draws the first Drawn states, under a title that says what is left out.
func (s *Structure) DOT() string {
	title := []string{"Risk states of " + s.Activity, "orange: occurs; green: is mitigated; dashed blue: resumes; dotted red: mishap"}
	if drawn := s.Drawn(); drawn < len(s.States) {
		title = append(title, fmt.Sprintf("Only the %d of %d states nearest to the start are drawn.", drawn, len(s.States)))
	}
	for _, limit := range s.Limits {
		title = append(title, "Limited by "+limit)
	}
	return s.dot(strings.Join(title, "\n") + "\n ")
}

// UntitledDOT is DOT for a page that says the same in its own words. The
// classes of the boxes and arrows let it give them its own colours.
func (s *Structure) UntitledDOT() string { return s.dot("") }

func (s *Structure) dot(title string) string {
	drawn := s.Drawn()
	steps := slices.DeleteFunc(slices.Clone(s.Steps), func(step Step) bool { return max(step.From, step.To) >= drawn })
	var dot strings.Builder
	fmt.Fprintf(&dot, "digraph hazards {\n  graph [pad=0.2, nodesep=0.3, ranksep=0.7, nslimit=4, fontname=Helvetica, fontsize=12, labelloc=t, label=%s];\n", graph.Quote(title))
	dot.WriteString(`  node [shape=box, style="rounded,filled", fontname=Helvetica, fontsize=11, margin="0.14,0.07"];` + "\n")
	dot.WriteString("  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7];\n")
	for i := range drawn {
		label, style := s.PhasesOf(i), s.boxStyle(i)
		if label == nil {
			label = []string{"all inactive"}
		}
		if i == 0 {
			style += ", peripheries=2"
		}
		fmt.Fprintf(&dot, "  n%d [label=%s, %s];\n", i, graph.Quote(strings.Join(label, "\n")), style)
	}
	depth := map[int]int{0: 0}
	for _, step := range steps {
		style := arrowStyles[step.Kind] + ", class=" + string(step.Kind) + ", tooltip=" + graph.Quote(step.Describe())
		if len(steps) <= maxLabelledSteps {
			style += ", label=" + graph.Quote(" "+step.Describe())
		}
		// A row holds the states at one distance from the start. An arrow that leads up is laid out as one that leads down.
		if _, isFound := depth[step.To]; !isFound {
			depth[step.To] = depth[step.From] + 1
		}
		upper, lower := step.From, step.To
		if depth[lower] < depth[upper] {
			upper, lower, style = lower, upper, style+", dir=back"
		}
		fmt.Fprintf(&dot, "  n%d -> n%d [%s, minlen=%d];\n", upper, lower, style, depth[lower]-depth[upper])
	}
	dot.WriteString("}\n")
	return dot.String()
}

func (s *Structure) boxStyle(state int) string {
	switch {
	case s.States[state].Mishap:
		return `class=mishap, color="#cf222e", fillcolor="#ffebe9"`
	case s.hasActive(state):
		return `class=active, color="#9a6700", fillcolor="#fff6dd"`
	}
	return `class=calm, color="#1a7f37", fillcolor="#e6f6ea"`
}
