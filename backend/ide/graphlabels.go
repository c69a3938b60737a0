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
	suffixes, uses := make([]string, len(group)), map[string]int{}
	if len(group) <= mostSiblings {
		var all []traits
		for _, edge := range group {
			all = append(all, d.traitsOf(edge))
		}
		for i := range group {
			suffixes[i] = strings.Join(distinguishing(all[i], slices.Delete(slices.Clone(all), i, i+1)), ", ")
		}
	}
	for _, suffix := range suffixes {
		uses[suffix]++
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

// traits could name an edge. What it does says more than when it does so.
type traits struct{ deeds, details []string }

func (d *drawnMachine) traitsOf(edge *GraphEdge) (t traits) {
	for _, reading := range edge.Command {
		t.deeds = append(t.deeds, reading.Name+"="+reading.Value)
	}
	for _, phase := range d.changedPhases(edge.From, edge.To) {
		t.deeds = append(t.deeds, phase.Factor+"→"+phase.Name)
	}
	for _, phase := range d.phasesOf(edge.To) {
		if slices.Contains(d.phasesOf(edge.From), phase) {
			t.deeds = append(t.deeds, "still "+phase.Name)
		}
	}
	for _, reading := range edge.Updates {
		t.details = append(t.details, reading.Name+"'="+reading.Value)
	}
	for _, term := range conjuncts(edge.Guard) {
		t.details = append(t.details, "if "+term)
	}
	return t
}

// distinguishing picks, one at a time, the trait that the fewest of the remaining others share.
func distinguishing(own traits, others []traits) (picked []string) {
	for _, candidates := range [][]string{own.deeds, own.details} {
		for len(picked) < mostTraits {
			best, sharing := "", others
			for _, trait := range candidates {
				with := slices.DeleteFunc(slices.Clone(others), func(other traits) bool {
					return !slices.Contains(other.deeds, trait) && !slices.Contains(other.details, trait)
				})
				if len(with) < len(sharing) && len([]rune(trait)) <= longestTrait {
					best, sharing = trait, with
				}
			}
			if best == "" {
				break
			}
			picked, others = append(picked, best), sharing
		}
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
