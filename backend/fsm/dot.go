package fsm

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const startNode = "__start"

func readDOT(b *builder, text string) error {
	graph, err := parseDOT(b.file, text)
	if err != nil {
		return err
	}
	if !b.edition1 {
		graph.edges = graph.drawnEdges(b)
	}
	markers := graph.startMarkers()
	names := graph.stateNames(b, markers)
	for node, name := range names {
		if !markers[node] {
			b.states.add(name)
		}
	}
	labels := &labelReader{builder: b, names: names, slash: graph.slash(markers)}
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
			if err := labels.read(e); err != nil {
				return err
			}
		}
	}
	if err := labels.addEdges(); err != nil || len(b.edges) == 0 {
		return err
	}
	if start < 0 {
		start = graph.guessStart(b, markers, names)
	}
	b.initial = b.states.add(names[start])
	return nil
}

// drawnEdges are the edges as Graphviz draws them. It makes one of parallel
// edges in a strict graph, and of those with the same key; the last label stays.
func (g *dotGraph) drawnEdges(b *builder) (drawn []dotEdge) {
	type identity struct {
		from, to int
		key      string
	}
	first := map[identity]int{}
	var lost []string
	for _, e := range g.edges {
		if e.label.text == "" {
			e.label = e.xlabel
		}
		id := identity{e.from, e.to, e.key}
		if g.isStrict {
			id.key = ""
		}
		at, isRepeated := first[id]
		switch {
		case e.label.text == "" && strings.Contains(e.style, "invis") && !g.isHidden(e.from):
			// It only steers the layout.
		case !isRepeated || !g.isStrict && e.key == "":
			first[id], drawn = len(drawn), append(drawn, e)
		case e.isRelabelled:
			if old := drawn[at]; old.label.text != "" && old.label.text != e.label.text {
				lost = append(lost, fmt.Sprintf("%.60q on line %d", old.label.text, old.line))
			}
			drawn[at] = e
		}
	}
	if lost != nil {
		b.warn("to keep both, remove strict or the repeated key, or write them on two lines of one label",
			"Graphviz merges parallel edges here and keeps the last label, so these are no transitions: %s", some(lost, len(lost)))
	}
	return drawn
}

var startName = regexp.MustCompile(`(?i)^_*(start|init|initial|entry|reset)?_*\d*$`)

// isHidden reports whether a node is drawn as nothing, or as a dot.
func (g *dotGraph) isHidden(node int) bool {
	a := g.nodes[node]
	return strings.HasPrefix(g.ids.names[node], startNode) || strings.Contains(a.style, "invis") || slices.Contains([]string{"none", "point", "plain", "plaintext"}, a.shape)
}

// looksLikeMarker is for the other ways to draw an arrow from nowhere.
func (g *dotGraph) looksLikeMarker(node int) bool {
	a, id := g.nodes[node], g.ids.names[node]
	isBlank := a.label.kind != endToken && strings.TrimSpace(a.label.text) == ""
	isColourless := slices.Contains([]string{"white", "transparent", "none", "invis", "#fff", "#ffffff"}, strings.ToLower(a.color))
	return isBlank || isColourless || a.peripheries == "0" || a.penWidth == "0" || startName.MatchString(id) && strings.Trim(id, "0123456789") != "" || strings.TrimSpace(id) == ""
}

// startMarkers finds the nodes that only point at the initial state: those
// named __start0 or the like, and those that look like no state and take part
// in no transition.
func (g *dotGraph) startMarkers() []bool {
	inTransition, points := make([]bool, len(g.nodes)), make([]bool, len(g.nodes))
	for _, e := range g.edges {
		inTransition[e.to], points[e.from] = true, true
		inTransition[e.from] = inTransition[e.from] || e.mayBeTransition()
	}
	markers := make([]bool, len(g.nodes))
	for i, id := range g.ids.names {
		markers[i] = strings.HasPrefix(id, startNode) || !inTransition[i] && (g.isHidden(i) || points[i] && g.looksLikeMarker(i))
	}
	return markers
}

// mayBeTransition is false without a label, and for a caption such as "start".
func (e dotEdge) mayBeTransition() bool {
	label := strings.TrimSpace(e.label.text)
	return label != "" && (!startName.MatchString(label) || strings.Trim(label, "0123456789") == "")
}

// stateNames are the labels, as in the picture, unless two states share one.
func (g *dotGraph) stateNames(b *builder, markers []bool) []string {
	names := slices.Clone(g.ids.names)
	var seen alphabet
	for i, node := range g.nodes {
		if markers[i] {
			continue
		}
		label := strings.Join(strings.Fields(node.label.text), " ")
		if node.label.kind == htmlToken {
			label = htmlText(htmlBreak.ReplaceAllString(label, " "))
		} else {
			label = b.plainText(label)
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
	only := func(has func(attributes) bool) int {
		var found []int
		for i, node := range g.nodes {
			if has(node) && !markers[i] {
				found = append(found, i)
			}
		}
		if len(found) != 1 {
			return -1
		}
		return found[0]
	}
	start, reason := only(func(a attributes) bool { return a.color == "red" }), "the only red state"
	if start < 0 && !b.edition1 {
		// fsmlib-cpp marks the start so. In an acceptor it would mean something else.
		start, reason = only(func(a attributes) bool { return strings.HasPrefix(a.shape, "double") || a.peripheries == "2" }), "the only state with a double outline"
	}
	if start < 0 {
		start, reason = slices.Index(markers, false), "the first state in the file"
	}
	b.warn("mark the initial state with an edge from __start0", "there is no start marker: %q, %s, is taken as initial", names[start], reason)
	return start
}
