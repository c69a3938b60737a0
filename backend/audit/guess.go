package audit

import (
	"container/heap"
	"math/rand/v2"
	"slices"
)

// These end the search for a cover on suites too small to use up maxSearchSteps.
const (
	maxInputOrders = 1000
	maxGuesses     = 100
)

// proveByConvergence tries covers until one closes the proof. What each of them
// lets us merge stays true for the next. If all fail, the one that came nearest
// is left in use.
func (k *knowledge) proveByConvergence(tests []int32) bool {
	g := &guesser{knowledge: k, tests: tests, blame: map[node]float64{}, random: rand.New(rand.NewPCG(1, 2))}
	var best []node
	fewest, tried := len(k.machine.next)+1, map[string]bool{}
	for cover := range g.covers {
		if best == nil {
			best = cover
		}
		if key := keyOf(cover); !tried[key] && k.useCover(cover) {
			tried[key] = true
			open := k.saturate()
			if k.meetsH() {
				return true
			}
			if open < fewest {
				best, fewest = cover, open
			}
			g.blameGaps()
		}
	}
	k.useCover(best)
	return false
}

// covers goes from the likeliest covers to the least likely.
func (g *guesser) covers(yield func([]node) bool) {
	for prefer := range preferences {
		if !yield(g.guess(prefer)) {
			return
		}
	}
	for n, limit := 0, g.steps+maxSearchSteps; n < maxInputOrders && g.steps < limit && g.err == nil; n++ {
		if cover := g.breadthFirst(g.random.Perm(len(g.machine.inputs))); cover != nil && !yield(cover) {
			return
		}
	}
	g.learning = true
	for n, limit := 0, g.steps+maxSearchSteps; n < maxGuesses && g.steps < limit && g.err == nil; n++ {
		if !yield(g.guess(preference(n) % preferences)) {
			return
		}
	}
}

// breadthFirst gives the cover of a tool that has the inputs in this order, or
// nil if the tests do not hold it.
func (g *guesser) breadthFirst(order []int) []node {
	cover := slices.Repeat([]node{noNode}, len(g.machine.states))
	cover[0] = g.find(root)
	for queue := []int32{0}; len(queue) > 0; queue = queue[1:] {
		for _, input := range order {
			state := g.machine.next[g.machine.at(queue[0], int32(input))]
			if g.spend(); cover[state] != noNode {
				continue
			}
			if cover[state] = g.after(cover[queue[0]], int32(input)); cover[state] == noNode {
				return nil
			}
			queue = append(queue, state)
		}
	}
	return cover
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
