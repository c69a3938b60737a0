package fsm

import (
	"html"
	"regexp"
	"slices"
	"strings"
)

const startNode = "__start"

var (
	htmlBreak = regexp.MustCompile(`(?i)<br\b[^>]*>`)
	htmlTag   = regexp.MustCompile(`<[^>]*>`)
)

func readDOT(b *builder, text string) error {
	graph, err := parseDOT(b.file, text)
	if err != nil {
		return err
	}
	markers := graph.startMarkers()
	names := graph.stateNames(markers)
	for node, name := range names {
		if !markers[node] {
			b.states.add(name)
		}
	}
	slash := graph.slash(markers)
	start := -1
	for _, e := range graph.edges {
		switch {
		case markers[e.to]:
			return b.errorf(e.line, "this edge leads to the start marker %q, which is not a state", graph.ids.names[e.to]).
				WithHint("let it lead to the initial state")
		case markers[e.from] && start >= 0 && start != e.to:
			return b.errorf(e.line, "there are two initial states, %q and %q", names[start], names[e.to]).WithHint("keep one start edge")
		case markers[e.from]:
			start = e.to
		default:
			if err := addLabelled(b, e, names, slash); err != nil {
				return err
			}
		}
	}
	if len(b.edges) == 0 {
		return nil
	}
	if start < 0 {
		start = graph.guessStart(b, markers, names)
	}
	b.initial = b.states.add(names[start])
	return nil
}

// startMarkers finds the nodes that only point at the initial state: those
// named __start0 or the like, and those drawn as nothing that have no edge
// coming in and no labelled edge going out.
func (g *dotGraph) startMarkers() []bool {
	inTransition := make([]bool, len(g.nodes))
	for _, e := range g.edges {
		inTransition[e.to] = true
		inTransition[e.from] = inTransition[e.from] || strings.TrimSpace(e.label.text) != ""
	}
	markers := make([]bool, len(g.nodes))
	for i, node := range g.nodes {
		hidden := strings.Contains(node.style, "invis") || slices.Contains([]string{"none", "point", "plain", "plaintext"}, node.shape)
		markers[i] = strings.HasPrefix(g.ids.names[i], startNode) || hidden && !inTransition[i]
	}
	return markers
}

// stateNames are the labels, as in the picture, unless two states share one.
func (g *dotGraph) stateNames(markers []bool) []string {
	names := slices.Clone(g.ids.names)
	var seen alphabet
	for i, node := range g.nodes {
		if markers[i] {
			continue
		}
		label := strings.Join(strings.Fields(node.label.text), " ")
		if node.label.kind == htmlToken {
			label = htmlText(htmlBreak.ReplaceAllString(label, " "))
		}
		if label != "" && label != `\N` {
			names[i] = label
		}
		if seen.has(names[i]) {
			return g.ids.names
		}
		seen.add(names[i])
	}
	return names
}

func (g *dotGraph) guessStart(b *builder, markers []bool, names []string) int {
	var red []int
	for i, node := range g.nodes {
		if node.color == "red" && !markers[i] {
			red = append(red, i)
		}
	}
	start, reason := slices.Index(markers, false), "the first state in the file"
	if len(red) == 1 {
		start, reason = red[0], "the only red state"
	}
	b.warn("mark the initial state with an edge from __start0", "there is no start marker: %q, %s, is taken as initial", names[start], reason)
	return start
}

// slash is what parts input from output in plain labels. A file that always
// puts blanks round it may use a bare slash within names.
func (g *dotGraph) slash(markers []bool) string {
	for _, e := range g.edges {
		if !markers[e.from] && e.label.kind != htmlToken && !strings.Contains(e.label.text, " / ") {
			return "/"
		}
	}
	return " / "
}

func htmlText(markup string) string {
	return strings.TrimSpace(html.UnescapeString(htmlTag.ReplaceAllString(markup, "")))
}

// addLabelled adds the transitions that an edge's label stands for.
func addLabelled(b *builder, e dotEdge, names []string, slash string) error {
	from, to := names[e.from], names[e.to]
	text := e.label.text
	if e.label.kind == htmlToken {
		if parts := htmlBreak.Split(text, -1); len(parts) == 2 {
			for input := range strings.SplitSeq(parts[0], "|") {
				if err := b.addEdge(e.line, from, htmlText(input), htmlText(parts[1]), to); err != nil {
					return err
				}
			}
			return nil
		}
		text, slash = htmlText(htmlBreak.ReplaceAllString(text, "\n")), "/"
	}
	for line := range strings.SplitSeq(strings.Trim(text, "\n"), "\n") {
		input, output, found := strings.Cut(line, slash)
		if !found {
			return b.errorf(e.line, "the label %.60q of the edge from %q to %q is not an input and an output", line, from, to).
				WithHint(`write label="input / output"; Moore machines and acceptors are not read`)
		}
		if err := b.addEdge(e.line, from, strings.TrimSpace(input), strings.TrimSpace(output), to); err != nil {
			return err
		}
	}
	return nil
}
