package graph

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
)

// Past these counts of bundled edges, dot's careful layout takes many seconds,
// and then dot itself does.
const (
	maxCarefulEdges = 90
	maxLayeredEdges = 300
)

// maxActionsShown keeps the label of a thick bundle short.
const maxActionsShown = 3

// bundle is the parallel edges between two states.
type bundle struct {
	from, to int
	actions  []string
	// reached says that the closed loop takes one of the edges.
	reached bool
}

// ReferenceDOT draws a reference: a box for each risk state with the factors
// that have left their initial phase, and one arrow for parallel edges.
func ReferenceDOT(reference *artefact.Reference) string {
	if slices.ContainsFunc(reference.Transitions, func(edge artefact.Transition) bool { return edge.Beyond }) {
		return captionedDOT(reference, "What is dashed is beyond the model.")
	}
	return captionedDOT(reference, "")
}

// PictureDOT is ReferenceDOT, but leaves out what lies beyond the model where
// that would crowd the picture.
func PictureDOT(reference *artefact.Reference) string {
	within := WithinModel(reference)
	if len(reference.Transitions) <= maxCarefulEdges || len(within.Transitions) == len(reference.Transitions) {
		return ReferenceDOT(reference)
	}
	return captionedDOT(within, "What lies beyond the model is left out.")
}

// WithinModel keeps the states and edges that the closed loop meets.
func WithinModel(reference *artefact.Reference) *artefact.Reference {
	within, beyond := *reference, map[string]bool{}
	within.States = slices.DeleteFunc(slices.Clone(reference.States), func(state artefact.RiskState) bool {
		beyond[state.ID] = state.Beyond && state.ID != reference.Initial
		return beyond[state.ID]
	})
	within.Transitions = slices.DeleteFunc(slices.Clone(reference.Transitions), func(edge artefact.Transition) bool {
		return edge.Beyond || beyond[edge.From] || beyond[edge.To]
	})
	return &within
}

func captionedDOT(reference *artefact.Reference, caption string) string {
	index := map[string]int{}
	for i, state := range reference.States {
		index[state.ID] = i
	}
	bundles := bundleEdges(reference, index)
	var dot strings.Builder
	dot.WriteString("digraph reference {\n")
	dot.WriteString("  graph [pad=0.2, nodesep=0.35, ranksep=0.45" + effort(len(bundles)) + "];\n")
	dot.WriteString(`  node [shape=box, style="rounded,filled", fontname=Helvetica, fontsize=11, margin="0.14,0.07", color="#9a6700", fillcolor="#fff6dd"];` + "\n")
	dot.WriteString(`  edge [fontname=Helvetica, fontsize=10, color="#57606a", fontcolor="#24292f", arrowsize=0.7];` + "\n")
	initial := index[reference.Initial]
	for i, state := range reference.States {
		style := ""
		if i == initial {
			style = `, color="#1a7f37", fillcolor="#e6f6ea", peripheries=2`
		} else if state.Beyond {
			style = `, style="rounded,dashed"`
		}
		label := stateLabel(reference, state, reference.States[initial])
		fmt.Fprintf(&dot, "  n%d [label=%s%s];\n", i, Quote(label), style)
	}
	for _, b := range bundles {
		label := " "
		if len(bundles) <= maxLayeredEdges {
			label += strings.Join(shorten(b.actions), "\n ")
		}
		fmt.Fprintf(&dot, "  n%d -> n%d [label=%s%s];\n", b.from, b.to, Quote(label), map[bool]string{false: ", style=dashed"}[b.reached])
	}
	if caption != "" {
		fmt.Fprintf(&dot, "  graph [fontname=Helvetica, fontsize=10, label=%s];\n", Quote(caption))
	}
	dot.WriteString("}\n")
	return dot.String()
}

func effort(edges int) string {
	switch {
	case edges > maxLayeredEdges:
		return ", layout=neato, overlap=scale, splines=false"
	case edges > maxCarefulEdges:
		return ", nslimit=1, nslimit1=1, mclimit=0.1, splines=line"
	}
	return ""
}

func bundleEdges(reference *artefact.Reference, index map[string]int) []*bundle {
	var bundles []*bundle
	byEnds := map[[2]int]*bundle{}
	for _, edge := range reference.Transitions {
		if edge.Otherwise {
			continue
		}
		ends := [2]int{index[edge.From], index[edge.To]}
		b := byEnds[ends]
		if b == nil {
			b = &bundle{from: ends[0], to: ends[1]}
			byEnds[ends] = b
			bundles = append(bundles, b)
		}
		b.reached = b.reached || !edge.Beyond
		if !slices.Contains(b.actions, edge.Action) {
			b.actions = append(b.actions, edge.Action)
		}
	}
	return bundles
}

func shorten(actions []string) []string {
	if len(actions) <= maxActionsShown {
		return actions
	}
	kept := slices.Clone(actions[:maxActionsShown-1])
	return append(kept, fmt.Sprintf("and %d more", len(actions)-len(kept)))
}

func stateLabel(reference *artefact.Reference, state, initial artefact.RiskState) string {
	lines := []string{state.ID}
	for _, factor := range reference.Factors {
		phase, known := state.Phases[factor.Name]
		if known && (state.ID == initial.ID || phase != initial.Phases[factor.Name]) {
			lines = append(lines, factor.Name+": "+factor.Show(phase))
		}
	}
	return strings.Join(lines, "\n")
}
