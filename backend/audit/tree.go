package audit

import "slices"

// maxTreeNodes bounds the distinct prefixes of a suite, at about 3 GB.
const maxTreeNodes = 1 << 25

const errTreeSize = limitError("the suite has more than 33 million distinct prefixes, which the audit cannot hold")

// node is a prefix of a test. The root is the empty one, and a node comes after
// its parent.
type node = int32

const (
	root   node = 0
	noNode node = -1
)

type branch struct {
	input int32
	to    node
}

// tree holds the method's tests with all their prefixes.
type tree struct {
	machine *table
	parent  []node
	// input leads to the node, and state is the machine's state there.
	input, state []int32
	// branches are sorted by input.
	branches [][]branch
}

func newTree(machine *table) *tree {
	return &tree{machine: machine, parent: []node{noNode}, input: []int32{0}, state: []int32{0}, branches: [][]branch{nil}}
}

// search finds the place of an input among branches.
func search(branches []branch, input int32) (int, bool) {
	if int(input) < len(branches) && branches[input].input == input {
		return int(input), true
	}
	low, high := 0, min(len(branches), int(input))
	for low < high {
		if middle := (low + high) / 2; branches[middle].input < input {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low, low < len(branches) && branches[low].input == input
}

func (t *tree) extend(from node, input int32) node {
	at, found := search(t.branches[from], input)
	if found {
		return t.branches[from][at].to
	}
	added := node(len(t.parent))
	t.branches[from] = slices.Insert(t.branches[from], at, branch{input, added})
	t.parent, t.input = append(t.parent, from), append(t.input, input)
	t.state, t.branches = append(t.state, t.machine.next[t.machine.at(t.state[from], input)]), append(t.branches, nil)
	return added
}

func (t *tree) word(n node) []int32 {
	var word []int32
	for ; n != root; n = t.parent[n] {
		word = append(word, t.input[n])
	}
	slices.Reverse(word)
	return word
}

// testsBelow counts, for each node, the maximal tests that begin with it.
func (t *tree) testsBelow() []int32 {
	counts := make([]int32, len(t.parent))
	for n := len(counts) - 1; n > 0; n-- {
		counts[n] = max(counts[n], 1)
		counts[t.parent[n]] += counts[n]
	}
	return counts
}

// passedBy runs the tests on another machine, as far as it passes them. The
// second result is the work that took.
func (t *tree) passedBy(other *table) (bool, int) {
	states := make([]int32, 1, 1024)
	for n := 1; n < len(t.parent); n++ {
		at := other.at(states[t.parent[n]], t.input[n])
		if other.output[at] != t.machine.output[t.machine.at(t.state[t.parent[n]], t.input[n])] {
			return false, n
		}
		states = append(states, other.next[at])
	}
	return true, len(t.parent)
}
