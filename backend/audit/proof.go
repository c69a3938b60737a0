package audit

import (
	"iter"
	"slices"

	"surety/backend/progress"
)

// gap is a part of the H condition that the tests do not meet.
type gap struct {
	// word continues the cover's node of the state from.
	from int32
	word []int32
	// other is what the end of the word is not apart from: a node of the cover
	// or, if prefix is not 0, the end of that many inputs of the word. It is
	// noNode if no test holds the word.
	other  node
	prefix int
}

// gaps checks the H condition for the current cover V, as it is defined: with X
// the words of up to extra+1 inputs, the tests hold V·X, and all that reaches
// different states is apart: within V, between V·X and V, and along each word of
// V·X. A word that passes through V is left to the node that it passes through.
//
// No gaps prove completeness (Dorofeeva, El-Fakih and Yevtushenko, 2005). Take a
// shortest word that shows a fault from a node of V. It is longer than extra+1,
// so V and that many of its prefixes are more nodes than the implementation has
// states. Two of them meet, and are not apart, so they meet in the machine too,
// and the word can be shortened. Merged classes only add true facts to this.
func (k *knowledge) gaps() iter.Seq[gap] {
	return func(yield func(gap) bool) {
		for state, n := range k.cover {
			progress.Report(k.ctx, "auditing the suite", int64(state), int64(len(k.cover)))
			n = k.find(n)
			if other := k.confusedWithCover(n); other != noNode && !yield(gap{from: int32(state), other: other}) {
				return
			}
			if !k.gapsAfter(int32(state), n, nil, nil, yield) {
				return
			}
		}
	}
}

func (k *knowledge) gapsAfter(from int32, n node, word []int32, path []node, yield func(gap) bool) bool {
	for input := range int32(len(k.machine.inputs)) {
		word, next := append(word, input), k.after(n, input)
		found := func(other node, prefix int) bool { return yield(gap{from, slices.Clone(word), other, prefix}) }
		if next == noNode || !k.spend() {
			if !found(noNode, 0) || k.err != nil {
				return false
			}
			continue
		}
		if k.inCover(next) {
			continue
		}
		if other := k.confusedWithCover(next); other != noNode && !found(other, 0) {
			return false
		}
		if other := k.confusedWith(next, path); other != noNode && !found(other, 1+slices.Index(path, other)) {
			return false
		}
		if len(word) <= k.extra && !k.gapsAfter(from, next, word, append(path, next), yield) {
			return false
		}
	}
	return true
}

func (k *knowledge) meetsH() bool {
	for range k.gaps() {
		return false
	}
	return k.coverApart && k.err == nil
}

// converge reports whether two classes of one state must lead to the same state
// of the implementation. They must if both go on with every word of up to extra
// inputs and, along each such word, all that reaches different states is apart,
// also from the cover (Simão, Petrenko and Yevtushenko, 2012).
//
// For if not, a shortest word that tells them apart is longer than extra. Its
// first extra+1 prefixes lead to pairs of different states, each pair needing a
// word of another length to be told apart. So r pairs in one state of the machine
// hold r+1 states of the implementation, r of them outside the cover. That makes
// extra+1 states too many.
func (k *knowledge) converge(a, b node, depth int, path []node) bool {
	if a == noNode || b == noNode || !k.spend() {
		return false
	}
	if a == b {
		return true
	}
	for _, n := range [...]node{a, b} {
		if k.confusedWithCover(n) != noNode || k.confusedWith(n, path) != noNode {
			return false
		}
	}
	if depth == 0 {
		return true
	}
	path = append(path, a, b)
	for input := range int32(len(k.machine.inputs)) {
		if !k.converge(k.after(a, input), k.after(b, input), depth-1, path) {
			return false
		}
	}
	return true
}

// absorb merges a node into the cover if it converges with its state's node.
func (k *knowledge) absorb(n node) bool {
	if n == noNode || k.inCover(n) {
		return false
	}
	home := k.find(k.cover[k.state[n]])
	if !k.converge(n, home, k.extra, nil) {
		return false
	}
	k.merge(home, n)
	return true
}

// saturate merges all that it can into a cover whose nodes are apart. Each merge
// may set more classes apart, so it goes on until a round brings none. It gives
// the number of transitions that still lead out of the cover.
func (k *knowledge) saturate() int {
	for {
		merged, open := false, 0
		for _, n := range k.cover {
			for input := range int32(len(k.machine.inputs)) {
				next := k.after(k.find(n), input)
				if k.absorb(next) {
					merged = true
				} else if next == noNode || !k.inCover(next) {
					open++
				}
			}
		}
		progress.Report(k.ctx, "auditing the suite", int64(len(k.machine.next)-open), int64(len(k.machine.next)))
		if open > 0 && !merged {
			for n := range node(len(k.leader)) {
				merged = k.leader[n] == n && k.absorb(n) || merged
			}
		}
		if open == 0 || !merged {
			return open
		}
	}
}
