package suite

import (
	"cmp"
	"math"
	"slices"
)

const (
	// maxSampled is how many subjects stand for all in the search.
	maxSampled = 4
	// patience is how many inputs in a row the search adds without finding a
	// better word, beyond those that the nearest rival needs.
	patience = 6
)

// attempt is a word that the search pursues.
type attempt struct {
	word     word
	subjects []cursor
	// rivals have answered like the subjects so far; lost ones have also met
	// their state, so only another word can separate them.
	rivals []cursor
	lost   int
	// paid is the cost after the rivals that are separated.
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
	// share is how many subjects each sampled one stands for, and crowd their number.
	share, crowd float64
	// anotherTest is the cost of one more word after every subject.
	anotherTest float64
}

// search finds a word that separates the subjects from at least one rival. It
// weighs the word's cost against that of the rivals which it leaves over.
func (s *separator) search(subjects, rivals []int32) word {
	start, b := s.begin(subjects, rivals)
	state := start.subjects[0].state
	nearest := slices.MinFunc(start.rivals, func(x, y cursor) int {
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

func (s *separator) begin(subjects, rivals []int32) (*attempt, *beam) {
	sampled := min(len(subjects), maxSampled)
	b := &beam{separator: s, crowd: float64(len(subjects)), share: float64(len(subjects)) / float64(sampled)}
	start := &attempt{rivals: make([]cursor, len(rivals))}
	for i := range sampled {
		subject := subjects[(2*i+1)*len(subjects)/(2*sampled)]
		start.subjects = append(start.subjects, cursor{node: subject, state: s.draft.state(subject)})
		b.anotherTest += b.share * float64(s.draft.depth(subject)+2)
	}
	for i, rival := range rivals {
		start.rivals[i] = cursor{node: rival, state: s.draft.state(rival)}
	}
	return start, b
}

// extend rates the attempt followed by the input, and stores it in into, if set.
func (b *beam) extend(a *attempt, input int, into *attempt) prospect {
	const mix = 0x9e3779b97f4a7c15
	own := b.step(a.subjects[0].state, input)
	spent, further, paid, lost := 0.0, 0.0, a.paid, a.lost
	for _, subject := range a.subjects {
		subject = b.advance(subject, input)
		spent += b.share * float64(subject.cost)
		if subject.node == absent {
			further += b.share
		}
		if into != nil {
			into.subjects = append(into.subjects, subject)
		}
	}
	var separated, open int
	var owed, farthest int32
	fingerprint := uint64(own.next + 1)
	for _, rival := range a.rivals {
		switch move := b.step(rival.state, input); {
		case move.output != own.output:
			separated++
			paid += b.rivalWeight * float64(b.advance(rival, input).cost)
		case move.next == own.next:
			lost++
		default:
			rival = b.advance(rival, input)
			open, owed, farthest = open+1, owed+rival.cost, max(farthest, b.distance(own.next, rival.state))
			fingerprint = fingerprint*mix + uint64(rival.state+1)
			if into != nil {
				into.rivals = append(into.rivals, rival)
			}
		}
	}
	b.work += len(a.rivals) + len(a.subjects)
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
		p.guess = spent + b.rivalWeight*float64(owed) + b.crowd*float64(farthest) + (b.leftOver(lost+open)-b.leftOver(lost))/2
	}
	return p
}

// leftOver guesses what it will cost to separate rivals by further words.
func (b *beam) leftOver(rivals int) float64 {
	if rivals == 0 {
		return 0
	}
	return b.anotherTest + b.caution*(b.anotherTest*(math.Sqrt(float64(rivals))-1)/4+float64(rivals))
}
