package audit

import (
	"context"
	"slices"
)

// maxProofSteps takes some minutes. A million symbols on a thousand states need
// a hundredth of it.
const maxProofSteps = 1 << 35

const errProofLength = limitError("the proof takes more steps than the audit allows itself")

// knowledge is what holds of every implementation within the bound that passes
// the tests. We may take it to be minimal. Prefixes that are known to lead it to
// the same state are merged into one class, which has the continuations of all
// of them. Prefixes that are apart lead it to different states.
//
// It keeps its first error, after which nothing is apart.
type knowledge struct {
	*tree
	ctx context.Context
	// extra is the bound less the states of the minimal machine.
	extra int
	// leader links each node towards the one that stands for its class. Only a
	// leader's branches are kept up to date.
	leader []node
	// looped marks the classes from which a merged class can be reached. From
	// all others only a finite tree hangs.
	looped []bool

	// cover has one node for each state, and the root for the initial one.
	cover []node
	// cleared counts, for each class, the first states from whose nodes in the
	// cover it is known to be apart.
	cleared []int32
	// coverApart is set once the cover's nodes are known to be pairwise apart.
	coverApart bool

	pending [][2]node
	visited map[[2]node]bool
	steps   int64
	err     error
}

// newKnowledge takes the tree's branches over; the rest of it stays as it is.
func newKnowledge(ctx context.Context, t *tree, extra int) *knowledge {
	size := len(t.parent)
	k := &knowledge{tree: t, ctx: ctx, extra: extra, leader: make([]node, size), looped: make([]bool, size), cleared: make([]int32, size)}
	for n := range k.leader {
		k.leader[n] = node(n)
	}
	return k
}

func (k *knowledge) find(n node) node {
	for k.leader[n] != n {
		k.leader[n] = k.leader[k.leader[n]]
		n = k.leader[n]
	}
	return n
}

// after is the class that a leader's input leads to, or noNode.
func (k *knowledge) after(n node, input int32) node {
	at, found := search(k.branches[n], input)
	if !found {
		return noNode
	}
	return k.find(k.branches[n][at].to)
}

func (k *knowledge) inCover(n node) bool { return k.find(k.cover[k.state[n]]) == n }

// spend counts a step and reports whether the work may go on.
func (k *knowledge) spend() bool {
	if k.steps++; k.steps%(batch*batch) == 0 && k.err == nil {
		if k.err = k.ctx.Err(); k.steps > maxProofSteps {
			k.err = errProofLength
		}
	}
	return k.err == nil
}

// apart reports whether some word continues both leaders in the tests and gets
// different outputs.
func (k *knowledge) apart(a, b node) bool {
	k.pending, k.visited = append(k.pending[:0], [2]node{a, b}), nil
	for i := 0; i < len(k.pending) && k.spend(); i++ {
		a, b := k.pending[i][0], k.pending[i][1]
		if k.state[a] == k.state[b] {
			continue
		}
		if k.looped[a] && k.looped[b] {
			if k.coverApart && k.inCover(a) && k.inCover(b) {
				return true
			}
			if k.revisits(k.pending[i]) {
				continue
			}
		}
		if len(k.branches[a]) > len(k.branches[b]) {
			a, b = b, a
		}
		for _, ours := range k.branches[a] {
			at, shared := search(k.branches[b], ours.input)
			if !shared {
				continue
			}
			if k.machine.output[k.machine.at(k.state[a], ours.input)] != k.machine.output[k.machine.at(k.state[b], ours.input)] {
				return true
			}
			k.pending = append(k.pending, [2]node{k.find(ours.to), k.find(k.branches[b][at].to)})
		}
	}
	return false
}

func (k *knowledge) revisits(pair [2]node) bool {
	if k.visited == nil {
		k.visited = map[[2]node]bool{}
	}
	seen := k.visited[pair]
	k.visited[pair] = true
	return seen
}

// confusedWith finds a node of another state among the given ones that is not
// apart from the leader n, or noNode.
func (k *knowledge) confusedWith(n node, others []node) node {
	for _, other := range others {
		if other != noNode && k.state[other] != k.state[n] && !k.apart(n, k.find(other)) {
			return other
		}
	}
	return noNode
}

// confusedWithCover is confusedWith for the cover, and never repeats its work.
func (k *knowledge) confusedWithCover(n node) node {
	other := k.confusedWith(n, k.cover[k.cleared[n]:])
	if k.cleared[n] = int32(len(k.cover)); other != noNode {
		k.cleared[n] = k.state[other]
	}
	return other
}

// useCover makes the nodes the cover, and reports whether they are pairwise
// apart. Nothing about how they were chosen is trusted.
func (k *knowledge) useCover(cover []node) bool {
	k.cover, k.coverApart = cover, false
	clear(k.cleared)
	for state, n := range cover {
		if int(k.state[n]) != state || k.confusedWith(k.find(n), cover[:state]) != noNode {
			return false
		}
	}
	for _, n := range cover {
		k.cleared[k.find(n)] = int32(len(cover))
	}
	k.coverApart = len(cover) == len(k.machine.states) && k.find(cover[0]) == k.find(root)
	return k.coverApart
}

// merge records that two prefixes lead to the same state, and so do all their
// common continuations.
func (k *knowledge) merge(kept, joining node) {
	for _, n := range []node{kept, joining} {
		for ; n != noNode && !k.looped[k.find(n)]; n = k.parent[n] {
			k.looped[k.find(n)] = true
		}
	}
	for pairs := [][2]node{{kept, joining}}; len(pairs) > 0; pairs = pairs[1:] {
		a, b := k.find(pairs[0][0]), k.find(pairs[0][1])
		if a == b {
			continue
		}
		k.leader[b], k.looped[a], k.cleared[a] = a, k.looped[a] || k.looped[b], max(k.cleared[a], k.cleared[b])
		for _, moved := range k.branches[b] {
			if at, shared := search(k.branches[a], moved.input); shared {
				pairs = append(pairs, [2]node{k.branches[a][at].to, moved.to})
			} else {
				k.branches[a] = slices.Insert(k.branches[a], at, moved)
			}
		}
		k.branches[b] = nil
	}
}
