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
	// Within that, polishing must earn its steps: it gets trialWork to begin
	// with, and workPerSymbol for each symbol that it saves.
	trialWork     = 100_000
	workPerSymbol = 1000
	// maxRounds bounds the rounds of polishing, and worthwhile is the share of
	// the symbols that a round must save for another to follow.
	maxRounds  = 12
	worthwhile = 0.002
)

// duty is a part of the H condition: subjects of one state, to be told from the
// state cover and from their own descendants in the traversal.
type duty struct {
	subjects []int32
	// lone marks the duty of a node with children in the traversal. Its
	// descendants' words often separate it at no cost.
	lone  bool
	words []word
	// holds are the nodes on which the duty's separations rest.
	holds []int32
}

// hBuilder builds a suite that meets the H condition. It meets each duty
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
	var duties []*duty
	for state, subjects := range last {
		if len(subjects) > 0 {
			duties = append(duties, &duty{subjects: subjects, words: p.start(state)})
		}
	}
	if err := h.establish(ctx, duties); err != nil {
		return nil, err
	}
	shared := len(duties)
	for _, at := range slices.Backward(inner) {
		duties = append(duties, &duty{subjects: []int32{at}, lone: true})
	}
	if err := h.polish(ctx, duties[:shared]); err != nil {
		return nil, err
	}
	if err := h.establish(ctx, duties[shared:]); err != nil {
		return nil, err
	}
	return t, h.polish(ctx, duties)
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

// rivals lists what a duty's subjects must be told from, except for nodes that
// the traversal itself tells from them.
func (h *hBuilder) rivals(d *duty) []int32 {
	at := d.subjects[0]
	subject := h.trie.nodes[at]
	var rivals []int32
	consider := func(rival int32) {
		n := &h.trie.nodes[rival]
		if n.state != subject.state && (!d.lone || h.distance(n.state, subject.state) > min(n.complete, subject.complete)) {
			rivals = append(rivals, rival)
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
	if cover[subject.state] == at {
		// Each pair within the cover is the duty of its later state.
		cover = cover[:subject.state]
	} else {
		descend(at)
	}
	for _, rival := range cover {
		consider(rival)
	}
	h.work += len(cover)
	return rivals
}

// fulfil meets a duty with the given words and more, and returns it as met.
func (h *hBuilder) fulfil(d duty, given []word) duty {
	rivals := h.rivals(&d)
	h.trie.journal = h.trie.journal[:0]
	if d.lone {
		rivals = h.notYetApart(d.subjects[0], rivals)
	}
	d.words = h.separate(d.subjects, rivals, given)
	d.holds = slices.Clone(h.trie.journal)
	return d
}

func (h *hBuilder) establish(ctx context.Context, duties []*duty) error {
	for i, d := range duties {
		if err := checkpoint(ctx, "separating states", i, len(duties)); err != nil {
			return err
		}
		*d = h.fulfil(*d, d.words)
	}
	return nil
}

func (h *hBuilder) polish(ctx context.Context, duties []*duty) error {
	start, symbols := h.work, h.trie.symbols
	h.limit += polishWork
	for round := range maxRounds {
		before := h.trie.symbols
		for i, d := range duties {
			if err := checkpoint(ctx, "shortening the suite", i, len(duties)); err != nil || h.work-start > min(polishWork, trialWork+workPerSymbol*(symbols-h.trie.symbols)) {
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

func (h *hBuilder) redo(d *duty, round int) {
	before := h.trie.symbols
	h.each(d.holds, h.trie.release)
	if h.trie.symbols == before && d.lone && round > 0 || len(d.holds) == 0 {
		h.each(d.holds, h.trie.hold)
		return
	}
	h.width, h.caution, h.rivalWeight = 2+2*round, 2*h.random.Float64(), 0.3+0.7*h.random.Float64()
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
