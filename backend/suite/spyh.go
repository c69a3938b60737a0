package suite

import (
	"context"
	"math/rand/v2"
	"slices"
)

const (
	// attemptWork bounds the steps that one attempt spends on searching anew for
	// words. Past it, the words found earlier for a state are used again.
	attemptWork = 20_000_000
	// spyhWidth is the width of the search within that bound.
	spyhWidth = 4
	// Attempts with other settings follow until either of these is reached.
	maxAttempts  = 24
	attemptsWork = 20_000_000
)

// spyhBuilder verifies one transition after another. Once a transition is known
// to converge with its target's word, checks can be chained through it, which
// saves the way from the initial state.
type spyhBuilder struct {
	separator
	*folded
	product *product
	// order is the order in which states get their turn.
	order []int32
	// known are words that tell a state from all others, whose separating
	// prefixes already follow the other states' classes.
	known [][]word
	// harmonised separates the cover by the harmonised identifiers, not by search.
	harmonised bool
	// allowance is the work up to which the builder may search.
	allowance int
}

func buildSPYH(ctx context.Context, p *product) (*trie, error) {
	random := rand.New(rand.NewPCG(1, 1))
	var best *trie
	for attempt, work := 0, 0; attempt < maxAttempts && work < attemptsWork; attempt++ {
		b := newSPYHBuilder(p, attempt, random)
		if err := b.build(ctx); err != nil {
			return nil, err
		}
		if best == nil || b.trie.symbols < best.symbols {
			best = b.trie
		}
		work += b.work + 10*len(b.trie.nodes)
	}
	return best, nil
}

func newSPYHBuilder(p *product, attempt int, random *rand.Rand) *spyhBuilder {
	f := newFolded(p.spec)
	b := &spyhBuilder{separator: newSeparator(p, f), folded: f, product: p, known: make([][]word, p.spec.states)}
	b.othersWeight, b.limit = 0.3, b.limit+attemptWork
	// With few inputs, words after the cover outweigh those after transitions,
	// so it pays to share them. Later attempts try the other way too.
	b.harmonised = (p.spec.states > 2*p.spec.inputs) == (attempt%4 == 0 || attempt%4 == 3)
	b.freeStart = p.spec.states <= 10*p.spec.inputs
	worth := 0.5
	if attempt > 1 {
		worth, b.othersWeight, b.caution = random.Float64(), 0.1+0.6*random.Float64(), 1.5*random.Float64()
	}
	for state, depth := range p.spec.depth {
		b.credit = append(b.credit, worth*float64(depth))
		b.order = append(b.order, int32(state))
	}
	if attempt%2 == 1 {
		slices.Reverse(b.order)
	}
	return b
}

func (b *spyhBuilder) build(ctx context.Context) error {
	total := len(b.spec.table) - (b.spec.states - 1)
	for state := range int32(b.spec.states) {
		if err := ctx.Err(); err != nil {
			return err
		}
		b.allow(int(state), total)
		b.separateCover(state)
	}
	firstOpen := make([]int, b.spec.states)
	for done := range total {
		if err := checkpoint(ctx, "verifying transitions", done, total); err != nil {
			return err
		}
		b.allow(b.spec.states+done, total)
		transition := b.nextTransition(firstOpen)
		source, input := int32(transition/b.spec.inputs), transition%b.spec.inputs
		b.add(source, word{input})
		if err := b.converge(ctx, b.child(source, input), b.spec.table[transition].next, nil, b.product.extra); err != nil {
			return err
		}
		b.verify(transition)
	}
	return nil
}

// separateCover tells a state's class from those of the states before it.
func (b *spyhBuilder) separateCover(state int32) {
	if b.harmonised || !b.product.searchable {
		for _, w := range b.product.last[state] {
			b.add(state, w)
		}
		return
	}
	b.separate([]int32{state}, b.notYetApart(state, statesBelow(state, absent)), nil)
}

// allow spreads the work evenly over the states and then the open transitions.
func (b *spyhBuilder) allow(done, transitions int) {
	b.allowance = int(attemptWork * float64(done+1) / float64(b.spec.states+transitions))
	if b.width = 1; b.work <= b.allowance {
		b.width = spyhWidth
	}
}

// statesBelow lists the cover's classes below end, but for one.
func statesBelow(end, except int32) []int32 {
	states := make([]int32, 0, end)
	for state := range end {
		if state != except {
			states = append(states, state)
		}
	}
	return states
}

// nextTransition prefers the transition on which the latest test hangs, since
// that test can go on once it is verified, and then a state in which a test ends.
func (b *spyhBuilder) nextTransition(firstOpen []int) int {
	for at := b.latest; !b.inCover(at); at = b.classes[at].parent {
		if c := b.classes[at]; b.inCover(c.parent) {
			return int(c.parent)*b.spec.inputs + int(c.input)
		}
	}
	state := b.latest
	if b.open[state] == 0 || b.end(state) == absent {
		b.order = slices.DeleteFunc(b.order, func(s int32) bool { return b.open[s] == 0 })
		state = b.order[max(0, slices.IndexFunc(b.order, func(s int32) bool { return b.end(s) != absent }))]
	}
	for b.inCover(b.child(state, firstOpen[state])) {
		firstOpen[state]++
	}
	return int(state)*b.spec.inputs + firstOpen[state]
}

// converge shows that two classes of one state converge. If they did not, a
// shortest word that separates them in the implementation would pass through
// more states than the bound allows, provided that along every word of the
// given length both are told from the cover and from the classes on the path.
func (b *spyhBuilder) converge(ctx context.Context, x, y int32, path []int32, length int) error {
	if length > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		longer := append(slices.Clip(path), x, y)
		for input := range b.spec.inputs {
			b.add(x, word{input})
			b.add(y, word{input})
			if err := b.converge(ctx, b.child(x, input), b.child(y, input), longer, length-1); err != nil {
				return err
			}
		}
	}
	for _, at := range [...]int32{x, y} {
		b.identify(at)
	}
	for _, earlier := range path {
		if b.inCover(earlier) || b.state(earlier) == b.state(x) {
			continue
		}
		b.identify(earlier)
		others := slices.DeleteFunc([]int32{x, y}, b.inCover)
		b.separate([]int32{earlier}, b.notYetApart(earlier, others), nil)
	}
	return nil
}

// identify tells a class from the cover's classes of all other states.
func (b *spyhBuilder) identify(at int32) {
	if b.classes[at].identified {
		return
	}
	b.classes[at].identified = true
	state := b.state(at)
	searching := b.work <= b.allowance
	if !searching && b.known[state] != nil {
		for _, w := range b.known[state] {
			b.add(at, w)
		}
		return
	}
	others := statesBelow(int32(b.spec.states), state)
	if !searching {
		b.known[state] = b.separate([]int32{at}, others, b.product.start(int(state)))
		return
	}
	others = b.notYetApart(at, others)
	if words := b.separate([]int32{at}, others, nil); len(others) == b.spec.states-1 {
		b.known[state] = words
	}
}
