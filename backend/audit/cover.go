package audit

import (
	"cmp"
	"container/heap"
	"math/rand/v2"
	"slices"
)

// A suite does not say which state cover it was built on, so we search for one.
// The search can only lose a proof: each cover that it finds is checked anew.
const (
	// maxSearchSteps, about a second, is spent on second guesses in each search.
	maxSearchSteps = 1 << 25
	// maxGuesses ends the search on suites that are too small to use those up.
	maxGuesses = 200
)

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

// proveByConvergence tries covers until one closes the proof. What each of them
// lets us merge stays true for the next. If all fail, the one that came nearest
// is left in use.
func (k *knowledge) proveByConvergence(tests []int32) bool {
	g := &guesser{knowledge: k, tests: tests, blame: map[node]float64{}, random: rand.New(rand.NewPCG(1, 2))}
	var best []node
	fewest, limit := len(k.machine.next)+1, int64(maxProofSteps)
	for guess := 0; guess < maxGuesses && k.steps < limit && k.err == nil; guess++ {
		cover := g.guess(preference(guess % int(preferences)))
		if best == nil {
			best = cover
		}
		if k.useCover(cover) {
			open := k.saturate()
			if k.meetsH() {
				return true
			}
			if open < fewest {
				best, fewest = cover, open
			}
			g.blameGaps()
		}
		if g.learning = guess >= int(preferences)-1; g.learning {
			limit = min(limit, k.steps+maxSearchSteps)
		}
	}
	k.useCover(best)
	return false
}

// preference is one way in which tools choose their cover.
type preference int

const (
	shortestByInputOrder preference = iota
	shortestBySuiteOrder
	mostTests
	shortestWithMostTests
	preferences
)

// guesser grows covers from the root, taking for each state the first node that
// is apart from those taken before.
type guesser struct {
	*knowledge
	tests []int32
	// blame puts off the nodes that stood in the way of earlier guesses, once
	// the plain preferences have all been tried.
	blame    map[node]float64
	learning bool
	random   *rand.Rand
}

type candidate struct {
	node  node
	depth int
	// rank orders candidates: first by how many nodes outside the cover lead to
	// them, then by the preference.
	rank [3]float64
}

func (g *guesser) rank(prefer preference, n node, detours float64, depth, order int) [3]float64 {
	rank := [3]float64{detours, float64(depth), float64(order)}
	switch prefer {
	case shortestBySuiteOrder:
		rank[2] = float64(n)
	case mostTests:
		rank[1] = -float64(g.tests[n])
	case shortestWithMostTests:
		rank[2] = -float64(g.tests[n])
	}
	if g.learning && g.random.Float64()*(2+g.blame[n]) > 2 {
		rank[0] += 0.5
	}
	return rank
}

// guess gives a node for every state. The tests must reach them all.
func (g *guesser) guess(prefer preference) []node {
	cover := slices.Repeat([]node{noNode}, len(g.machine.states))
	fallback := slices.Clone(cover)
	g.coverApart = false
	queue, queued := &candidates{{node: g.find(root)}}, make([]bool, len(g.parent))
	queued[g.find(root)] = true
	for missing, order := len(cover), 0; missing > 0 && queue.Len() > 0; {
		next := heap.Pop(queue).(candidate)
		state, detours := g.state[next.node], float64(int(next.rank[0])+1)
		g.spend()
		if cover[state] == noNode {
			if other := g.confusedWith(next.node, cover); other == noNode {
				cover[state], detours = next.node, 0
				missing--
			} else if fallback[state] == noNode {
				fallback[state] = next.node
			}
		}
		for _, branch := range g.branches[next.node] {
			if to := g.find(branch.to); !queued[to] {
				queued[to] = true
				order++
				heap.Push(queue, candidate{to, next.depth + 1, g.rank(prefer, to, detours, next.depth+1, order)})
			}
		}
	}
	for state, n := range fallback {
		if cover[state] == noNode {
			g.blame[g.confusedWith(n, cover)]++
			cover[state] = n
		}
	}
	return cover
}

// blameGaps blames each node of the cover by its share of the first gaps.
func (g *guesser) blameGaps() {
	gaps := g.firstGaps()
	for _, gap := range gaps {
		culprit := gap.other
		if culprit == noNode || gap.prefix > 0 {
			culprit = g.cover[gap.from]
		}
		g.blame[culprit] += 1 / float64(len(gaps))
	}
}

// candidates is a heap.
type candidates []candidate

func (c candidates) Len() int           { return len(c) }
func (c candidates) Less(i, j int) bool { return slices.Compare(c[i].rank[:], c[j].rank[:]) < 0 }
func (c candidates) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(x any)        { *c = append(*c, x.(candidate)) }

func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}
