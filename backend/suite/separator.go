package suite

import "slices"

// draft is a suite under construction, as a graph of nodes joined by inputs.
type draft interface {
	// state is the specification's state at a node.
	state(at int32) int32
	// child is where the input leads, or absent.
	child(at int32, input int) int32
	// branch is the least input, no less than from, that the suite has at the
	// node, and where it leads. Without one, the node is absent.
	branch(at int32, from int) (input int, child int32)
	// depth is the length of a word that leads to the node.
	depth(at int32) int32
	// entryCost is how many symbols it takes to get to the node once more.
	entryCost(at int32) int32
	// add makes sure that w follows the node.
	add(at int32, w word)
}

// separator adds words to a draft that tell nodes apart, as cheaply as it can.
type separator struct {
	*separation
	draft draft
	// width is how many words of one length the search pursues.
	width int
	// othersWeight discounts the symbols added after the other states' nodes, since they may serve again.
	othersWeight float64
	// caution scales the estimated cost of the nodes that a word leaves unseparated.
	caution float64
	// credit, if set, holds for each state the symbols that are saved by ending a test there.
	credit []float64
	// work counts steps. Effort is bounded by it and not by the clock, so the
	// same machine always gets the same suite.
	work int
	// Once work is past limit, the fallback words of a state replace the search.
	limit    int
	fallback [][]word
}

func newSeparator(p *product, d draft) separator {
	return separator{
		separation: p.separation, draft: d, width: 1, othersWeight: 1, caution: 1,
		limit: p.searchLimit(), fallback: p.last,
	}
}

// witness is a word that already follows both nodes and separates them, or nil.
// It is appended to path. One of the nodes must have finitely many words.
func (s *separator) witness(a, b int32, path word) word {
	stateA, stateB := s.draft.state(a), s.draft.state(b)
	for _, deeper := range [...]bool{false, true} {
		for from := 0; ; {
			s.work++
			input, childA := s.draft.branch(a, from)
			if childA == absent {
				break
			}
			other, childB := s.draft.branch(b, input)
			if from = max(other, input+1); other != input {
				continue
			}
			x, y := s.step(stateA, input), s.step(stateB, input)
			if x.output != y.output {
				return append(path, input)
			}
			if deeper && x.next != y.next {
				if w := s.witness(childA, childB, append(path, input)); w != nil {
					return w
				}
			}
		}
	}
	return nil
}

// notYetApart keeps the nodes that the draft does not tell from the prefix.
// For the rest it adds the witness again, so that a draft can hold on to it.
func (s *separator) notYetApart(prefix int32, others []int32) []int32 {
	path := make(word, 0, 32)
	return slices.DeleteFunc(others, func(other int32) bool {
		w := s.witness(prefix, other, path)
		if w != nil {
			s.draft.add(prefix, w)
			s.draft.add(other, w)
		}
		return w != nil
	})
}

// separate tells the prefixes, which share a state, from the others, which are
// in other states. It uses the given words as far as they help, searches for
// more as needed, and returns those that now follow every prefix.
func (s *separator) separate(prefixes, others []int32, given []word) []word {
	state := s.draft.state(prefixes[0])
	var words []word
	for left := slices.Clone(others); len(left) > 0; {
		if len(given) == 0 && s.work > s.limit {
			given = s.fallback[state]
		}
		var w word
		if len(given) > 0 {
			w, given = given[0], given[1:]
		} else {
			w = s.search(prefixes, left)
		}
		needed := 0
		left = slices.DeleteFunc(left, func(other int32) bool {
			length := s.separatingLength(state, s.draft.state(other), w)
			needed = max(needed, length)
			return length > 0
		})
		if needed > 0 {
			words = append(words, w[:needed])
			for _, prefix := range prefixes {
				s.draft.add(prefix, w[:needed])
			}
		}
	}
	for _, other := range others {
		s.draft.add(other, s.cheapest(other, state, words))
	}
	s.work += (len(prefixes) + len(others)) * len(words)
	return words
}

// cheapest is the start of one of the words that tells the other node from the
// state and adds least to the draft.
func (s *separator) cheapest(other, state int32, words []word) word {
	var best word
	var bestCost int32
	start := cursor{node: other, state: s.draft.state(other)}
	for _, w := range words {
		w = w[:s.separatingLength(state, start.state, w)]
		if len(w) == 0 {
			continue
		}
		if len(words) == 1 {
			return w
		}
		end := start
		for _, input := range w {
			end = s.advance(end, input)
		}
		if best == nil || end.cost < bestCost || end.cost == bestCost && len(w) < len(best) {
			best, bestCost = w, end.cost
		}
	}
	return best
}

// cursor follows a word through the draft and beyond, and counts the symbols
// that adding the word would take.
type cursor struct {
	node, state, cost int32
}

func (s *separator) advance(c cursor, input int) cursor {
	c.state = s.step(c.state, input).next
	if c.node != absent {
		if child := s.draft.child(c.node, input); child != absent {
			c.node = child
			return c
		}
		c.node, c.cost = absent, c.cost+s.draft.entryCost(c.node)
	}
	c.cost++
	return c
}
