package suite

import (
	"context"
	"math/rand/v2"
	"slices"

	"surety/backend/progress"
)

const (
	// polishWork bounds the steps spent on making a complete suite smaller, in
	// each of two phases. It amounts to some tenths of a second.
	polishWork = 10_000_000
	// Within that, polishing may take trialWork steps, and workPerSymbol more
	// for each symbol that it has saved.
	trialWork     = 100_000
	workPerSymbol = 1000
	// maxRounds bounds the rounds of polishing, and worthwhile is the share of
	// the symbols that a round must save for another to follow.
	maxRounds  = 12
	worthwhile = 0.002
)

// obligation is a part of the H condition: test prefixes that reach one state, and
// must be told apart from the prefixes that reach the others. Those are the
// state cover, and the prefixes' own descendants in the traversal.
type obligation struct {
	prefixes []int32
	// inner marks a prefix that has children in the traversal. The words after
	// its descendants often tell it apart at no cost.
	inner bool
	words []word
	// holds lists the nodes that must stay in the suite for the obligation to be met.
	holds []int32
}

// hBuilder builds a suite that meets the H condition. It meets each obligation
// greedily, then redoes one at a time against the rest of the suite, and keeps
// the result unless the suite has grown.
type hBuilder struct {
	separator
	trie   *trie
	random *rand.Rand
	// cover is the node of each state's word.
	cover []int32
}

func buildH(ctx context.Context, p *product) (*trie, error) {
	t := newTrie(p.spec.machine)
	h := &hBuilder{separator: newSeparator(p, t), trie: t, random: rand.New(rand.NewPCG(1, 1))}
	inner, last := h.traverse(p.spec, p.extra)
	var obligations []*obligation
	for state, prefixes := range last {
		if len(prefixes) > 0 {
			obligations = append(obligations, &obligation{prefixes: prefixes, words: p.start(state)})
		}
	}
	if err := h.establish(ctx, obligations); err != nil {
		return nil, err
	}
	shared := len(obligations)
	for _, at := range slices.Backward(inner) {
		obligations = append(obligations, &obligation{prefixes: []int32{at}, inner: true})
	}
	if err := h.polish(ctx, obligations[:shared]); err != nil {
		return nil, err
	}
	if err := h.establish(ctx, obligations[shared:]); err != nil {
		return nil, err
	}
	return t, h.polish(ctx, obligations)
}

// traverse lays out V·X. It returns the nodes that have children there, and
// the others by state.
func (h *hBuilder) traverse(spec *specification, extra int) (inner []int32, last [][]int32) {
	h.cover = make([]int32, spec.states)
	var level []int32
	for state := range int32(spec.states) {
		first := h.trie.complete(h.cover[state], extra+1)
		for input := range spec.inputs {
			if spec.inCover(state, input) {
				h.cover[spec.step(state, input).next] = first + int32(input)
			} else {
				level = append(level, first+int32(input))
			}
		}
	}
	inner = slices.Clone(h.cover)
	for length := extra; length > 0; length-- {
		inner = append(inner, level...)
		next := make([]int32, 0, len(level)*spec.inputs)
		for _, at := range level {
			first := h.trie.complete(at, length)
			for input := range int32(spec.inputs) {
				next = append(next, first+input)
			}
		}
		level = next
	}
	last = make([][]int32, spec.states)
	for _, at := range level {
		last[h.trie.state(at)] = append(last[h.trie.state(at)], at)
	}
	return inner, last
}

// others lists the nodes that an obligation's prefixes must be told apart from, except
// those that the traversal tells apart already.
func (h *hBuilder) others(d *obligation) []int32 {
	at := d.prefixes[0]
	prefix := h.trie.nodes[at]
	var others []int32
	consider := func(other int32) {
		n := &h.trie.nodes[other]
		if n.state != prefix.state && (!d.inner || h.distance(n.state, prefix.state) > min(n.complete, prefix.complete)) {
			others = append(others, other)
		}
	}
	var descend func(at int32)
	descend = func(at int32) {
		if n := h.trie.nodes[at]; n.complete > 0 {
			for child := n.firstChild; child < n.firstChild+int32(h.inputs); child++ {
				consider(child)
				descend(child)
			}
		}
	}
	cover := h.cover
	if cover[prefix.state] == at {
		// Each pair within the cover is the obligation of its later state.
		cover = cover[:prefix.state]
	} else {
		descend(at)
	}
	for _, other := range cover {
		consider(other)
	}
	h.work += len(cover)
	return others
}

// fulfil meets an obligation with the given words and more, and returns it as met.
func (h *hBuilder) fulfil(d obligation, given []word) obligation {
	others := h.others(&d)
	h.trie.journal = h.trie.journal[:0]
	if d.inner {
		others = h.notYetApart(d.prefixes[0], others)
	}
	d.words = h.separate(d.prefixes, others, given)
	d.holds = slices.Clone(h.trie.journal)
	return d
}

func (h *hBuilder) establish(ctx context.Context, obligations []*obligation) error {
	for i, d := range obligations {
		if err := checkpoint(ctx, "separating states", i, len(obligations)); err != nil {
			return err
		}
		*d = h.fulfil(*d, d.words)
	}
	return nil
}

func (h *hBuilder) polish(ctx context.Context, obligations []*obligation) error {
	start, symbols := h.work, h.trie.symbols
	h.limit += polishWork
	for round := range maxRounds {
		before := h.trie.symbols
		for i, d := range obligations {
			if err := checkpoint(ctx, "shortening the suite", i, len(obligations)); err != nil || h.work-start > min(polishWork, trialWork+workPerSymbol*(symbols-h.trie.symbols)) {
				return err
			}
			h.redo(d, round)
		}
		if float64(before-h.trie.symbols) <= worthwhile*float64(before) {
			break
		}
	}
	return nil
}

func (h *hBuilder) redo(d *obligation, round int) {
	before := h.trie.symbols
	h.each(d.holds, h.trie.release)
	if h.trie.symbols == before && d.inner && round > 0 || len(d.holds) == 0 {
		h.each(d.holds, h.trie.hold)
		return
	}
	h.width, h.caution, h.othersWeight = 2+2*round, 2*h.random.Float64(), 0.3+0.7*h.random.Float64()
	var kept []word
	if round%2 == 1 && len(d.words) > 1 {
		dropped := h.random.IntN(len(d.words))
		kept = slices.Concat(d.words[dropped+1:], d.words[:dropped])
	}
	redone := h.fulfil(*d, kept)
	if h.trie.symbols <= before {
		*d = redone
		return
	}
	h.each(redone.holds, h.trie.release)
	h.each(d.holds, h.trie.hold)
}

func (h *hBuilder) each(nodes []int32, do func(int32)) {
	h.work += len(nodes)
	for _, at := range nodes {
		do(at)
	}
}

// checkpoint reports progress now and then, and notices a cancelled context.
func checkpoint(ctx context.Context, activity string, done, total int) error {
	if done%256 == 0 {
		progress.Report(ctx, activity, int64(done), int64(total))
	}
	return ctx.Err()
}
