package pctl

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// tree is a path formula for the oracles, which share nothing with the checker.
type tree struct {
	op          string
	left, right *tree
	states      []int // of an atom
	from, to    int   // to is -1 without a bound
}

func randomTree(random *rand.Rand, depth, states int, bounds bool) *tree {
	if depth == 0 || random.IntN(8) == 0 {
		return &tree{op: "atom", states: random.Perm(states)[:1+random.IntN(states-1)]}
	}
	ops := strings.Fields("! & | => <=> X F F G G U U W R")
	f := &tree{op: ops[random.IntN(len(ops))], right: randomTree(random, depth-1, states, bounds), to: -1}
	if !strings.Contains("!XFG", f.op) {
		f.left = randomTree(random, depth-1, states, bounds)
	}
	if bounds && strings.Contains("FGUWR", f.op) && random.IntN(4) == 0 {
		f.from = random.IntN(2) * random.IntN(3)
		f.to = max(f.from+random.IntN(4)-1, -1)
		if f.to < f.from {
			f.to = -1
		}
	}
	return f
}

func (f *tree) String() string {
	if f.op == "atom" {
		var parts []string
		for _, s := range f.states {
			parts = append(parts, fmt.Sprint("s=", s))
		}
		return "(" + strings.Join(parts, "|") + ")"
	}
	op := f.op
	if f.to >= 0 {
		op += fmt.Sprintf("[%d,%d]", f.from, f.to)
	} else if f.from > 0 {
		op += fmt.Sprint(">=", f.from)
	}
	if f.left == nil {
		return fmt.Sprintf("(%s %v)", op, f.right)
	}
	return fmt.Sprintf("(%v %s %v)", f.left, op, f.right)
}

// logic gives the operators from which the others are defined, on numbered sets of positions or states.
type logic interface {
	atom(states []int) int
	pointwise(a, b int, f func(a, b bool) bool) int
	next(a int) int
	until(a, b int) int
}

func (f *tree) in(l logic) int {
	if f.op == "atom" {
		return l.atom(f.states)
	}
	not := func(a int) int { return l.pointwise(a, a, func(a, _ bool) bool { return !a }) }
	and := func(a, b int) int { return l.pointwise(a, b, func(a, b bool) bool { return a && b }) }
	or := func(a, b int) int { return not(and(not(a), not(b))) }
	until := func(a, b int) int {
		result := b
		if f.to < 0 {
			result = l.until(a, b)
		}
		for range f.to - f.from {
			result = or(b, and(a, l.next(result)))
		}
		for range f.from {
			result = and(a, l.next(result))
		}
		return result
	}
	b := f.right.in(l)
	a := or(b, not(b))
	if f.left != nil {
		a = f.left.in(l)
	}
	switch f.op {
	case "!":
		return not(b)
	case "&":
		return and(a, b)
	case "|":
		return or(a, b)
	case "=>":
		return or(not(a), b)
	case "<=>":
		return l.pointwise(a, b, func(a, b bool) bool { return a == b })
	case "X":
		return l.next(b)
	case "G":
		return not(until(a, not(b)))
	case "R":
		return not(until(not(a), not(b)))
	case "W":
		return not(until(and(a, not(b)), and(not(a), not(b))))
	}
	return until(a, b)
}

// labelledChain finds probabilities after Courcoubetis and Yannakakis, with no automaton:
// it splits each state by whether a temporal operator will hold there.
type labelledChain struct {
	nodes []*chainNode
	sets  int
}

type chainNode struct {
	value   int     // of the variable s
	initial float64 // the probability of starting here
	holds   []bool
	next    map[int]float64
}

func (c *labelledChain) label(holds func(*chainNode) bool) int {
	for _, n := range c.nodes {
		n.holds = append(n.holds, holds(n))
	}
	c.sets++
	return c.sets - 1
}

func (c *labelledChain) atom(states []int) int {
	return c.label(func(n *chainNode) bool { return slices.Contains(states, n.value) })
}

func (c *labelledChain) pointwise(a, b int, f func(a, b bool) bool) int {
	return c.label(func(n *chainNode) bool { return f(n.holds[a], n.holds[b]) })
}

func (c *labelledChain) next(a int) int {
	return c.split(func(_, to *chainNode, _ bool) bool { return to.holds[a] })
}

func (c *labelledChain) until(a, b int) int {
	return c.split(func(from, _ *chainNode, later bool) bool { return from.holds[b] || from.holds[a] && later })
}

// split adds the least set that follows from one step and from whether it holds after that step.
func (c *labelledChain) split(follows func(from, to *chainNode, later bool) bool) int {
	const negligible = 1e-11
	chance := make([]float64, len(c.nodes))
	share := func(node int, holds bool) float64 {
		if holds {
			return chance[node]
		}
		return 1 - chance[node]
	}
	for change := 1.0; change > 1e-15; {
		change = 0
		for i, n := range c.nodes {
			sum := 0.0
			for t, p := range n.next {
				for _, later := range []bool{false, true} {
					if follows(n, c.nodes[t], later) {
						sum += p * share(t, later)
					}
				}
			}
			change, chance[i] = math.Max(change, sum-chance[i]), sum
		}
	}
	var finer []*chainNode
	number := map[[2]any]int{}
	for i, n := range c.nodes {
		for _, holds := range []bool{false, true} {
			if share(i, holds) > negligible {
				number[[2]any{i, holds}] = len(finer)
				finer = append(finer, &chainNode{n.value, n.initial * share(i, holds), append(slices.Clone(n.holds), holds), map[int]float64{}})
			}
		}
	}
	for key, from := range number {
		i, total := key[0].(int), 0.0
		for t, p := range c.nodes[i].next {
			for _, later := range []bool{false, true} {
				if to, exists := number[[2]any{t, later}]; exists && follows(c.nodes[i], c.nodes[t], later) == key[1] {
					finer[from].next[to] = p * share(t, later)
					total += p * share(t, later)
				}
			}
		}
		for to := range finer[from].next {
			finer[from].next[to] /= total
		}
	}
	c.nodes = finer
	c.sets++
	return c.sets - 1
}

func (c *labelledChain) probability(f *tree) (sum float64) {
	set := f.in(c)
	for _, n := range c.nodes {
		if n.holds[set] {
			sum += n.initial
		}
	}
	return sum
}

// onLasso decides a formula on the run whose last value is followed by that at index loop.
func (f *tree) onLasso(values []int, loop int) bool {
	c := &labelledChain{}
	for i, value := range values {
		c.nodes = append(c.nodes, &chainNode{value: value, next: map[int]float64{i + 1: 1}})
	}
	c.nodes[0].initial, c.nodes[len(values)-1].next = 1, map[int]float64{loop: 1}
	return c.probability(f) == 1
}
