package suite

import (
	"cmp"
	"math"
	"slices"
)

const (
	// maxSampled is how many of the prefixes the search looks at.
	maxSampled = 4
	// patience is how many inputs in a row the search adds without finding a
	// better word, beyond the length that separates the nearest other state.
	patience = 6
)

// attempt is a word that the search pursues.
type attempt struct {
	word     word
	prefixes []cursor
	// others are the nodes that have answered as the prefixes do so far. The lost ones have
	// also reached the same state, so only another word can separate them.
	others []cursor
	lost   int
	// paid counts the symbols to add after the nodes that the word has separated.
	paid float64
}

// prospect rates an attempt extended by one input.
type prospect struct {
	from  *attempt
	input int
	// bound is the least that the extension can cost in the end, guess what it
	// likely will, and final what it costs to stop here.
	bound, guess, final float64
	fingerprint         uint64
}

// beam is one search for a word.
type beam struct {
	*separator
	// share is how many prefixes each sampled one stands for, and crowd their number.
	share, crowd float64
	// anotherTest is the cost of one more word after every prefix.
	anotherTest float64
}

// search finds a word that separates the prefixes from at least one of the others. It
// weighs the word's cost against the cost of separating the rest later.
func (s *separator) search(prefixes, others []int32) word {
	start, b := s.begin(prefixes, others)
	state := start.prefixes[0].state
	nearest := slices.MinFunc(start.others, func(x, y cursor) int {
		return cmp.Compare(s.distance(state, x.state), s.distance(state, y.state))
	})
	best, bestCost := s.shortest(state, nearest.state), math.Inf(1)
	seen := map[uint64]float64{}
	var prospects []prospect
	for attempts, left := []*attempt{start}, len(best)+patience; len(attempts) > 0 && left > 0; left-- {
		prospects = prospects[:0]
		for _, a := range attempts {
			for input := range s.inputs {
				p := b.extend(a, input, nil)
				if p.final < bestCost {
					best, bestCost, left = append(slices.Clone(a.word), input), p.final, patience
				}
				if p.bound < bestCost {
					prospects = append(prospects, p)
				}
			}
		}
		slices.SortStableFunc(prospects, func(x, y prospect) int { return cmp.Compare(x.guess, y.guess) })
		attempts = nil
		for _, p := range prospects {
			if guess, known := seen[p.fingerprint]; p.bound >= bestCost || known && guess <= p.guess {
				continue
			}
			seen[p.fingerprint] = p.guess
			longer := &attempt{word: append(slices.Clone(p.from.word), p.input)}
			b.extend(p.from, p.input, longer)
			if attempts = append(attempts, longer); len(attempts) == s.width {
				break
			}
		}
	}
	return best
}

func (s *separator) begin(prefixes, others []int32) (*attempt, *beam) {
	sampled := min(len(prefixes), maxSampled)
	b := &beam{separator: s, crowd: float64(len(prefixes)), share: float64(len(prefixes)) / float64(sampled)}
	start := &attempt{others: make([]cursor, len(others))}
	for i := range sampled {
		prefix := prefixes[(2*i+1)*len(prefixes)/(2*sampled)]
		start.prefixes = append(start.prefixes, cursor{node: prefix, state: s.draft.state(prefix)})
		b.anotherTest += b.share * float64(s.draft.depth(prefix)+2)
	}
	for i, other := range others {
		start.others[i] = cursor{node: other, state: s.draft.state(other)}
	}
	return start, b
}

// extend rates the attempt followed by the input, and stores it in into, if set.
func (b *beam) extend(a *attempt, input int, into *attempt) prospect {
	const mix = 0x9e3779b97f4a7c15
	own := b.step(a.prefixes[0].state, input)
	spent, further, paid, lost := 0.0, 0.0, a.paid, a.lost
	for _, prefix := range a.prefixes {
		prefix = b.advance(prefix, input)
		spent += b.share * float64(prefix.cost)
		if prefix.node == absent {
			further += b.share
		}
		if into != nil {
			into.prefixes = append(into.prefixes, prefix)
		}
	}
	var separated, open int
	var owed, farthest int32
	fingerprint := uint64(own.next + 1)
	for _, other := range a.others {
		switch move := b.step(other.state, input); {
		case move.output != own.output:
			separated++
			paid += b.othersWeight * float64(b.advance(other, input).cost)
		case move.next == own.next:
			lost++
		default:
			other = b.advance(other, input)
			open, owed, farthest = open+1, owed+other.cost, max(farthest, b.distance(own.next, other.state))
			fingerprint = fingerprint*mix + uint64(other.state+1)
			if into != nil {
				into.others = append(into.others, other)
			}
		}
	}
	b.work += len(a.others) + len(a.prefixes)
	if into != nil {
		into.paid, into.lost = paid, lost
	}
	spent += paid
	if b.credit != nil {
		spent -= b.credit[own.next]
	}
	p := prospect{from: a, input: input, fingerprint: fingerprint, bound: math.Inf(1), final: math.Inf(1)}
	if separated > 0 {
		p.final = spent + b.leftOver(lost+open)
	}
	if open > 0 {
		spent += b.leftOver(lost)
		p.bound = spent + further
		p.guess = spent + b.othersWeight*float64(owed) + b.crowd*float64(farthest) + (b.leftOver(lost+open)-b.leftOver(lost))/2
	}
	return p
}

// leftOver guesses what it will cost to separate that many nodes by further words.
func (b *beam) leftOver(others int) float64 {
	if others == 0 {
		return 0
	}
	return b.anotherTest + b.caution*(b.anotherTest*(math.Sqrt(float64(others))-1)/4+float64(others))
}
