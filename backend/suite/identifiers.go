package suite

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// maxPairsTried bounds the pairs of a block whose shortest separating words
// compete to split it. More find little that is better.
const maxPairsTried = 16

// maxDetour is how much longer than the shortest such a word may be.
const maxDetour = 8

// runner is a start state with the state that a word has led it to.
type runner struct {
	origin, state int32
	// group is equal for runners that have answered alike so far.
	group, output int32
}

func atStart(runners []runner) []runner {
	for i, r := range runners {
		runners[i] = runner{origin: r.origin, state: r.origin}
	}
	return runners
}

func allRunners(states int) []runner {
	runners := make([]runner, states)
	for state := range runners {
		runners[state].origin = int32(state)
	}
	return atStart(runners)
}

// run takes the runners through w, and returns them in blocks that answered
// alike, each sorted by the state reached.
func (m *machine) run(runners []runner, w word) [][]runner {
	for i := range runners {
		runners[i].group = 0
	}
	for at, input := range w {
		split := false
		for i, r := range runners {
			move := m.step(r.state, input)
			runners[i].state, runners[i].output = move.next, move.output
			split = split || i > 0 && r.group == runners[i-1].group && move.output != runners[i-1].output
		}
		if split || at == len(w)-1 {
			regroup(runners)
		}
	}
	var blocks [][]runner
	for start, end := 0, 1; end <= len(runners); end++ {
		if end == len(runners) || runners[end].group != runners[start].group {
			blocks, start = append(blocks, runners[start:end]), end
		}
	}
	return blocks
}

// regroup parts the runners of each group by their latest outputs.
func regroup(runners []runner) {
	slices.SortFunc(runners, func(a, b runner) int {
		return cmp.Or(cmp.Compare(a.group, b.group), cmp.Compare(a.output, b.output),
			cmp.Compare(a.state, b.state), cmp.Compare(a.origin, b.origin))
	})
	group, before := int32(0), runners[0]
	for i, r := range runners {
		if r.group != before.group || r.output != before.output {
			group++
		}
		runners[i].group, before = group, r
	}
}

// splitter chooses a word that splits a block whose runners are not all in one
// state. Runners that reach the same state need a further test to be told apart, so
// it first avoids that, and then leaves as few pairs together as it can.
func (s *separation) splitter(block []runner) word {
	var candidates []word
	for input := range s.inputs {
		output := s.step(block[0].state, input).output
		if slices.ContainsFunc(block, func(r runner) bool { return s.step(r.state, input).output != output }) {
			candidates = append(candidates, word{input})
		}
	}
	nearest := int32(math.MaxInt32 - maxDetour)
	for i := 1; i < len(block); i++ {
		if a, b := block[i-1].state, block[i].state; a != b {
			nearest = min(nearest, s.distance(a, b))
		}
	}
	for i, tried := 1, 0; i < len(block) && tried < maxPairsTried; i++ {
		if a, b := block[i-1].state, block[i].state; a != b && s.distance(a, b) > 1 && s.distance(a, b) <= nearest+maxDetour {
			candidates = append(candidates, s.shortest(a, b))
			tried++
		}
	}
	var best word
	var bestScore []int
	trial := make([]runner, len(block))
	for _, w := range candidates {
		if best != nil && bestScore[0] == 0 && len(w) > len(best) {
			continue
		}
		copy(trial, block)
		met, together := 0, 0
		for _, part := range s.run(trial, w) {
			together += len(part) * len(part)
			for i := 1; i < len(part); i++ {
				if part[i].state == part[i-1].state {
					met++
				}
			}
		}
		if score := []int{met, len(w), together}; best == nil || slices.Compare(score, bestScore) < 0 {
			best, bestScore = w, score
		}
	}
	return best
}

// harmonisedIdentifiers gives each state a few words, such that any two states
// share a prefix that separates them. It follows an adaptive experiment for as
// long as that can go on, and starts another for states that met on the way.
// On cancel the family is incomplete.
func harmonisedIdentifiers(ctx context.Context, s *separation) [][]word {
	family := make([][]word, s.states)
	var split func(block []runner, sofar word)
	split = func(block []runner, sofar word) {
		stuck := block[0].state == block[len(block)-1].state
		if len(sofar) > 0 && (stuck || len(sofar) > s.states) {
			for _, r := range block {
				family[r.origin] = append(family[r.origin], sofar)
			}
			block, sofar = atStart(block), nil
		}
		if len(block) == 1 || ctx.Err() != nil {
			return
		}
		w := s.splitter(block)
		sofar = slices.Concat(sofar, w)
		for _, part := range s.run(block, w) {
			split(part, sofar)
		}
	}
	split(allRunners(s.states), nil)
	return family
}

// characterisingSet returns words that together separate all states, and for
// each state those of them that it needs. On cancel they are incomplete.
func characterisingSet(ctx context.Context, s *separation) (all []word, needed [][]word) {
	needed = make([][]word, s.states)
	blocks := [][]runner{allRunners(s.states)}
	for len(blocks) > 0 && len(blocks[0]) > 1 && ctx.Err() == nil {
		w := s.shortest(s.hardestPair(blocks))
		all = append(all, w)
		var open [][]runner
		for _, block := range blocks {
			parts := s.run(block, w)
			for _, part := range parts {
				for _, r := range part {
					if len(parts) > 1 {
						needed[r.origin] = append(needed[r.origin], w)
					}
				}
				if len(part) > 1 {
					open = append(open, atStart(part))
				}
			}
		}
		blocks = open
	}
	thinning := float64(s.states) * float64(s.states) * s.meanDistance()
	for state, words := range needed {
		if thinning <= maxPairs && ctx.Err() == nil {
			words = s.sufficient(int32(state), words)
		}
		needed[state] = maximal(words)
	}
	return maximal(all), needed
}

// hardestPair finds the two states of one block that need the longest word.
// Such a word separates many easier pairs on its way.
func (s *separation) hardestPair(blocks [][]runner) (a, b int32) {
	var longest int32
	for _, block := range blocks {
		slices.SortFunc(block, func(x, y runner) int { return cmp.Compare(s.position[x.origin], s.position[y.origin]) })
		for i := 1; i < len(block); i++ {
			if length := s.distance(block[i-1].origin, block[i].origin); length > longest {
				a, b, longest = block[i-1].origin, block[i].origin, length
			}
		}
	}
	return a, b
}

// sufficient thins out words that tell a state from all others. The last word
// set the state apart, so going backwards often leaves just that one.
func (m *machine) sufficient(state int32, words []word) []word {
	var kept []word
	left := slices.Delete(allRunners(m.states), int(state), int(state)+1)
	for _, w := range slices.Backward(words) {
		before := len(left)
		left = slices.DeleteFunc(left, func(r runner) bool { return m.separatingLength(state, r.origin, w) > 0 })
		if len(left) < before {
			kept = append(kept, w)
		}
	}
	return kept
}

// maximal sorts the words in place and drops those that begin another.
func maximal(words []word) []word {
	slices.SortFunc(words, slices.Compare)
	kept := words[:0]
	for i, w := range words {
		if i+1 == len(words) || len(words[i+1]) < len(w) || !slices.Equal(words[i+1][:len(w)], w) {
			kept = append(kept, w)
		}
	}
	return kept
}
