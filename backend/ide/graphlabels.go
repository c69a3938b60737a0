package ide

import (
	"cmp"
	"slices"
	"strings"
)

const (
	// longestTrait and mostTraits keep a label short enough for the drawing.
	longestTrait = 22
	mostTraits   = 2
	// mostSiblings bounds the comparison of each edge with each; more are told apart by their ids.
	mostSiblings = 64
)

// labelEdges gives the edges that one action makes in one state labels that differ.
func (d *drawnMachine) labelEdges() {
	siblings := map[[2]string][]*GraphEdge{}
	for i := range d.graph.Edges {
		edge := &d.graph.Edges[i]
		edge.Label = cmp.Or(edge.Action, edge.ID)
		key := [2]string{edge.From, edge.Label}
		siblings[key] = append(siblings[key], edge)
	}
	for _, group := range siblings {
		if len(group) > 1 {
			d.tellApart(group)
		}
	}
}

func (d *drawnMachine) tellApart(group []*GraphEdge) {
	traits, uses := make([][]string, len(group)), map[string]int{}
	if len(group) <= mostSiblings {
		for i, edge := range group {
			traits[i] = d.traitsOf(edge)
		}
	}
	suffixes := make([]string, len(group))
	for i := range group {
		suffixes[i] = strings.Join(distinguishing(traits[i], slices.Delete(slices.Clone(traits), i, i+1)), ", ")
		uses[suffixes[i]]++
	}
	for i, edge := range group {
		if suffixes[i] != "" {
			edge.Label += ": " + suffixes[i]
		}
		if uses[suffixes[i]] > 1 {
			edge.Label += " (" + edge.ID + ")"
		}
	}
}

// traitsOf lists what could name an edge, the most telling first.
func (d *drawnMachine) traitsOf(edge *GraphEdge) (traits []string) {
	for _, reading := range slices.Concat(edge.Command, edge.Updates) {
		traits = append(traits, reading.Name+"="+reading.Value)
	}
	for _, phase := range d.changedPhases(edge.From, edge.To) {
		traits = append(traits, phase.Factor+"→"+phase.Name)
	}
	for _, phase := range d.phasesOf(edge.To) {
		if slices.Contains(d.phasesOf(edge.From), phase) {
			traits = append(traits, "still "+phase.Name)
		}
	}
	for _, term := range conjuncts(edge.Guard) {
		traits = append(traits, "if "+term)
	}
	return slices.DeleteFunc(traits, func(trait string) bool { return len([]rune(trait)) > longestTrait })
}

// distinguishing picks, one at a time, the trait that the fewest of the remaining others share.
func distinguishing(own []string, others [][]string) (picked []string) {
	for len(picked) < mostTraits {
		best, sharing := "", others
		for _, trait := range own {
			if with := slices.DeleteFunc(slices.Clone(others), func(other []string) bool { return !slices.Contains(other, trait) }); len(with) < len(sharing) {
				best, sharing = trait, with
			}
		}
		if best == "" {
			break
		}
		picked, others = append(picked, best), sharing
	}
	return picked
}

// conjuncts splits a guard at each & outside brackets. A disjunction is one term.
func conjuncts(guard string) (terms []string) {
	depth, start := 0, 0
	for at, character := range guard {
		switch {
		case character == '(':
			depth++
		case character == ')':
			depth--
		case depth == 0 && (character == '|' || character == '?'):
			return []string{guard}
		case depth == 0 && character == '&':
			terms, start = append(terms, strings.TrimSpace(guard[start:at])), at+1
		}
	}
	return append(terms, strings.TrimSpace(guard[start:]))
}
