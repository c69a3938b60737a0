package suite

import "slices"

// absent stands for no node.
const absent = int32(-1)

// trie holds a suite under construction. A node belongs to the suite while it
// is held or has a child that belongs, so work can be undone and tried anew.
type trie struct {
	*machine
	nodes []node
	// symbols is the total length of the maximal tests.
	symbols int
	// journal lists the holds that add has taken.
	journal []int32
}

type node struct {
	parent, firstChild, sibling int32
	input, state, depth         int32
	holds, liveChildren         int32
	// complete is the length up to which all words follow this node for good.
	complete int32
	// spread is set if there is a child for every input, all side by side.
	spread bool
}

func (n *node) live() bool { return n.holds > 0 || n.liveChildren > 0 }

func newTrie(m *machine) *trie {
	return &trie{machine: m, nodes: []node{{parent: absent, firstChild: absent, sibling: absent, holds: 1}}}
}

func (t *trie) state(at int32) int32 { return t.nodes[at].state }

func (t *trie) depth(at int32) int32 { return t.nodes[at].depth }

func (t *trie) child(at int32, input int) int32 {
	if found, child := t.branch(at, input); found == input {
		return child
	}
	return absent
}

func (t *trie) branch(at int32, from int) (int, int32) {
	n := &t.nodes[at]
	if n.complete > 0 && from < t.inputs {
		return from, n.firstChild + int32(from)
	}
	if n.complete == 0 && n.liveChildren > 0 {
		for child := n.firstChild; child != absent; child = t.nodes[child].sibling {
			if c := &t.nodes[child]; int(c.input) >= from && c.live() {
				return int(c.input), child
			}
		}
	}
	return t.inputs, absent
}

func (t *trie) entryCost(at int32) int32 {
	if t.nodes[at].liveChildren == 0 {
		return 0
	}
	return t.nodes[at].depth
}

func (t *trie) add(at int32, w word) {
	if len(w) <= int(t.nodes[at].complete) {
		return
	}
	at = t.descend(at, w)
	t.hold(at)
	t.journal = append(t.journal, at)
}

// descend follows w, and makes the nodes that are missing without holding them.
func (t *trie) descend(at int32, w word) int32 {
	for _, input := range w {
		before, child := absent, t.nodes[at].firstChild
		if t.nodes[at].spread {
			child += int32(input)
		}
		for child != absent && int(t.nodes[child].input) < input {
			before, child = child, t.nodes[child].sibling
		}
		if child == absent || int(t.nodes[child].input) != input {
			child = t.insert(at, before, input)
		}
		at = child
	}
	return at
}

// insert makes a child of parent that follows the sibling before, if any.
func (t *trie) insert(parent, before int32, input int) int32 {
	child, p := int32(len(t.nodes)), t.nodes[parent]
	if len(t.nodes) == cap(t.nodes) {
		// Doubling copies far less than append's growth by a quarter.
		t.nodes = slices.Grow(t.nodes, len(t.nodes))
	}
	t.nodes = append(t.nodes, node{
		parent: parent, firstChild: absent,
		input: int32(input), state: t.step(p.state, input).next, depth: p.depth + 1,
	})
	link := &t.nodes[parent].firstChild
	if before != absent {
		link = &t.nodes[before].sibling
	}
	t.nodes[child].sibling, *link = *link, child
	return child
}

// spread gives a childless node all its children, without holding them.
func (t *trie) spread(at int32) (firstChild int32) {
	child := absent
	for input := range t.inputs {
		child = t.insert(at, child, input)
	}
	t.nodes[at].spread = true
	return t.nodes[at].firstChild
}

// complete gives a childless node all its children, for good. The caller
// promises that all words of the given length will follow.
func (t *trie) complete(at int32, length int) (firstChild int32) {
	firstChild = t.spread(at)
	for input := range int32(t.inputs) {
		t.hold(firstChild + input)
	}
	t.nodes[at].complete = int32(length)
	return firstChild
}

func (t *trie) hold(at int32) {
	n := &t.nodes[at]
	wasLive := n.live()
	if n.holds++; wasLive {
		return
	}
	t.symbols += int(n.depth)
	for !wasLive {
		n = &t.nodes[n.parent]
		if wasLive = n.live(); wasLive && n.liveChildren == 0 {
			t.symbols -= int(n.depth)
		}
		n.liveChildren++
	}
}

func (t *trie) release(at int32) {
	n := &t.nodes[at]
	if n.holds--; n.live() {
		return
	}
	t.symbols -= int(n.depth)
	for !n.live() {
		n = &t.nodes[n.parent]
		n.liveChildren--
	}
	if n.liveChildren == 0 {
		t.symbols += int(n.depth)
	}
}

func (t *trie) tests(yield func([]int) bool) {
	var path word
	var walk func(at int32) bool
	walk = func(at int32) bool {
		if t.nodes[at].liveChildren == 0 {
			return yield(slices.Clone(path))
		}
		for child := t.nodes[at].firstChild; child != absent; child = t.nodes[child].sibling {
			if n := &t.nodes[child]; n.live() {
				if path = append(path[:n.depth-1], int(n.input)); !walk(child) {
					return false
				}
			}
		}
		return true
	}
	walk(0)
}
