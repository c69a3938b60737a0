package suite

import "slices"

const (
	// maxChain is the length beyond which no further checks are chained to a
	// test. Longer tests would save under one percent and be hard to read.
	maxChain = 250
	// maxTransferSearch bounds the transitions looked at to find a test that
	// ends near a state.
	maxTransferSearch = 256
)

// folded is a suite in which words that are known to converge share a class.
// The first classes are those of the state cover, one for each state, joined by
// the verified transitions. Below each open transition hangs a tree of classes.
type folded struct {
	spec *specification
	trie *trie
	// cover is the trie's node for each state's word.
	cover   []int32
	classes []class
	// below is the class that each transition leads to, indexed as the table is.
	below []int32
	// open counts each state's transitions that are not verified.
	open []int
	// incoming lists verified transitions into each state from other states.
	incoming [][]int
	// latest is the class in which the latest addition ends.
	latest int32
	// freeStart counts the first input after the cover as free, since every
	// transition must be run anyway. Charging for it draws the states to the
	// same few inputs, which pays where states far outnumber inputs.
	freeStart bool
}

type class struct {
	parent, firstChild, sibling int32
	input, state                int32
	// identified is set once the class is apart from all other states' classes.
	identified bool
	// ends are nodes of the trie at which a test ended when last seen.
	ends []int32
}

func newFolded(spec *specification) *folded {
	f := &folded{
		spec: spec, trie: newTrie(spec.machine), cover: make([]int32, spec.states),
		below:    slices.Repeat([]int32{absent}, len(spec.table)),
		open:     slices.Repeat([]int{spec.inputs}, spec.states),
		incoming: make([][]int, spec.states),
	}
	for state, entry := range spec.entry {
		if state > 0 {
			f.cover[state] = f.trie.descend(f.cover[entry/spec.inputs], word{entry % spec.inputs})
			f.trie.hold(f.cover[state])
			f.verify(entry)
		}
		f.trie.spread(f.cover[state])
		f.classes = append(f.classes, class{state: int32(state), identified: true, ends: []int32{f.cover[state]}})
	}
	return f
}

func (f *folded) inCover(at int32) bool { return at != absent && int(at) < f.spec.states }

func (f *folded) state(at int32) int32 { return f.classes[at].state }

func (f *folded) depth(at int32) int32 {
	if f.inCover(at) {
		return int32(f.spec.depth[at])
	}
	return f.depth(f.classes[at].parent) + 1
}

func (f *folded) branch(at int32, from int) (int, int32) {
	if f.inCover(at) {
		row := f.below[int(at)*f.spec.inputs:][:f.spec.inputs]
		for input := from; input < len(row); input++ {
			if row[input] != absent {
				return input, row[input]
			}
		}
		return f.spec.inputs, absent
	}
	for child := f.classes[at].firstChild; child != absent; child = f.classes[child].sibling {
		if input := int(f.classes[child].input); input >= from {
			return input, child
		}
	}
	return f.spec.inputs, absent
}

func (f *folded) child(at int32, input int) int32 {
	if f.inCover(at) {
		return f.below[int(at)*f.spec.inputs+input]
	}
	if found, child := f.branch(at, input); found == input {
		return child
	}
	return absent
}

// entryCost takes no account of tests that end in the cover: another check
// would use them otherwise.
func (f *folded) entryCost(at int32) int32 {
	if f.freeStart && f.inCover(at) {
		return -1
	}
	cost := int32(0)
	for ; !f.inCover(at); at, cost = f.classes[at].parent, cost+1 {
		if f.end(at) != absent {
			return cost
		}
	}
	return cost + f.depth(at)
}

// end is a node of the class at which a test ends and may go on, or absent.
func (f *folded) end(at int32) int32 {
	c := &f.classes[at]
	for ; len(c.ends) > 0; c.ends = c.ends[:len(c.ends)-1] {
		end := c.ends[len(c.ends)-1]
		if n := &f.trie.nodes[end]; n.liveChildren == 0 && int(n.depth) < f.spec.depth[c.state]+maxChain {
			return end
		}
	}
	return absent
}

func (f *folded) add(at int32, w word) {
	for ; len(w) > 0 && f.child(at, w[0]) != absent; w = w[1:] {
		at = f.child(at, w[0])
	}
	if len(w) == 0 {
		return
	}
	end := f.trie.descend(f.enter(at), w)
	f.trie.hold(end)
	for _, input := range w {
		child := int32(len(f.classes))
		f.classes = append(f.classes, class{firstChild: absent, input: int32(input), state: f.spec.step(f.state(at), input).next})
		f.link(at, child)
		at = child
	}
	f.classes[at].ends, f.latest = []int32{end}, at
}

// enter returns the node of the class that is cheapest to go on from.
func (f *folded) enter(at int32) int32 {
	if end := f.end(at); end != absent {
		return end
	}
	if f.inCover(at) {
		return f.transfer(at)
	}
	return f.trie.descend(f.enter(f.classes[at].parent), word{int(f.classes[at].input)})
}

// transfer reaches a state from the end of some test by verified transitions,
// if that is shorter than starting afresh and the test is of no better use.
func (f *folded) transfer(state int32) int32 {
	type stop struct{ state, input, toward, distance int }
	depth := f.spec.depth[state]
	queue := []stop{{state: int(state)}}
	for i := 0; i < len(queue); i++ {
		at := queue[i]
		end := f.end(int32(at.state))
		if end != absent && (f.open[at.state] == 0 || f.spec.depth[at.state]+at.distance == depth) {
			for ; at.distance > 0; at = queue[at.toward] {
				end = f.trie.descend(end, word{at.input})
			}
			return end
		}
		for _, transition := range f.incoming[at.state] {
			if at.distance+1 >= depth || len(queue) == maxTransferSearch {
				break
			}
			source := transition / f.spec.inputs
			if !slices.ContainsFunc(queue, func(s stop) bool { return s.state == source }) {
				queue = append(queue, stop{source, transition % f.spec.inputs, i, at.distance + 1})
			}
		}
	}
	return f.cover[state]
}

func (f *folded) link(parent, child int32) {
	c := &f.classes[child]
	c.parent = parent
	if f.inCover(parent) {
		f.below[int(parent)*f.spec.inputs+int(c.input)] = child
		return
	}
	link := &f.classes[parent].firstChild
	for *link != absent && f.classes[*link].input < c.input {
		link = &f.classes[*link].sibling
	}
	c.sibling, *link = *link, child
}

// verify records that a transition converges with its target's word.
func (f *folded) verify(transition int) {
	source, target := transition/f.spec.inputs, f.spec.table[transition].next
	hanging := f.below[transition]
	f.below[transition] = target
	f.open[source]--
	if in := f.incoming[target]; source != int(target) && (len(in) == 0 || in[len(in)-1]/f.spec.inputs != source) {
		f.incoming[target] = append(in, transition)
	}
	if hanging != absent {
		f.merge(hanging, target)
	}
}

// merge folds a tree that hangs nowhere any more into a class.
func (f *folded) merge(tree, into int32) {
	gone, kept := f.classes[tree], &f.classes[into]
	kept.ends, kept.identified = append(kept.ends, gone.ends...), kept.identified || gone.identified
	if f.classes[tree].ends = nil; f.latest == tree {
		f.latest = into
	}
	for child := gone.firstChild; child != absent; {
		next := f.classes[child].sibling
		if twin := f.child(into, int(f.classes[child].input)); twin != absent {
			f.merge(child, twin)
		} else {
			f.link(into, child)
		}
		child = next
	}
}
