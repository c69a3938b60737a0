package audit

import (
	"cmp"
	"slices"
)

// A suite does not say which state cover it was built on, so we search for one.
// The search can only lose a proof: each cover that it finds is checked anew.
//
// maxSearchSteps, about a second, is spent on second guesses in each search.
const maxSearchSteps = 1 << 25

// coverForH looks for a cover with which the tests meet the H condition, and
// leaves it in use. Only nodes that every word of extra+1 inputs continues can
// serve, and those that begin the most tests are the likeliest.
func (k *knowledge) coverForH(tests []int32) bool {
	candidates := make([][]node, len(k.machine.states))
	height := make([]int32, len(k.parent))
	for n := node(len(height) - 1); n >= root; n-- {
		if branches := k.branches[n]; len(branches) == len(k.machine.inputs) {
			lowest := slices.MinFunc(branches, func(a, b branch) int { return cmp.Compare(height[a.to], height[b.to]) })
			height[n] = height[lowest.to] + 1
		}
		if state := k.state[n]; int(height[n]) > k.extra && (state != 0 || n == root) {
			candidates[state] = append(candidates[state], n)
		}
	}
	cover := make([]node, len(candidates))
	for state, nodes := range candidates {
		if len(nodes) == 0 {
			return false
		}
		slices.SortFunc(nodes, func(a, b node) int { return cmp.Or(cmp.Compare(tests[b], tests[a]), cmp.Compare(a, b)) })
		cover[state] = nodes[0]
	}
	if k.useCover(cover) && k.meetsH() {
		return true
	}
	slices.SortStableFunc(candidates, func(a, b []node) int { return len(a) - len(b) })
	s := hSearch{knowledge: k, candidates: candidates, limit: maxProofSteps}
	if !s.extend(nil, nil) {
		return false
	}
	for _, n := range s.found {
		cover[k.state[n]] = n
	}
	return k.useCover(cover) && k.meetsH()
}

// hSearch tries every combination of candidates, by backtracking.
type hSearch struct {
	*knowledge
	candidates [][]node
	found      []node
	limit      int64
}

// extend chooses the next node. Reached are the chosen ones and their words.
func (s *hSearch) extend(chosen, reached []node) bool {
	if len(chosen) == len(s.candidates) {
		s.found = chosen
		return true
	}
	for _, n := range s.candidates[len(chosen)] {
		if s.steps > s.limit || s.err != nil {
			return false
		}
		if s.confusedWith(n, reached) != noNode {
			continue
		}
		if more, fits := s.reach(n, s.extra+1, append(chosen, n), reached); fits && s.extend(append(chosen, n), more) {
			return true
		}
	}
	s.limit = min(s.limit, s.steps+maxSearchSteps)
	return false
}

// reach adds the node and its words to reached, if each is apart from the nodes
// before it.
func (s *hSearch) reach(n node, depth int, before, reached []node) ([]node, bool) {
	if s.confusedWith(n, before) != noNode {
		return nil, false
	}
	reached, fits := append(reached, n), true
	for i := 0; fits && depth > 0 && i < len(s.branches[n]); i++ {
		reached, fits = s.reach(s.branches[n][i].to, depth-1, append(before, n), reached)
	}
	return reached, fits
}
