package sfsm

import (
	"cmp"
	"context"
	"slices"

	"surety/backend/artefact"
)

// MaxScans bounds the scans of all tests together, at about 200 MB of suite.
const MaxScans = 2_000_000

// ScanTests are sequences of scans from a reset.
type ScanTests struct {
	// Inputs lists each input once, and Tests holds indices in it.
	Inputs []artefact.Valuation
	Tests  [][]int
	// Edges counts the edges that the tests take.
	Edges int
	// Unfinished lists the variables that still counted on when a test had its greatest length.
	Unfinished []string
	// Dropped counts the longest tests, which are left out to keep within MaxScans.
	Dropped int
	// Stopped says that the search met its work limit, so that scans may reach further edges.
	Stopped bool
}

// ScanTests searches for scans that take every edge that they can, meet each
// comparison at its boundary, and run each counter to its limit. No test is a prefix of another.
func (m *Machine) ScanTests(ctx context.Context) (tests ScanTests, err error) {
	err = m.WithSets(ctx, func(s *Sets) error {
		search := newScanSearch(s)
		search.explore()
		tests = search.tests()
		return nil
	})
	return tests, tooIntricate(m.where, err)
}

// tests spells out the ways to the nodes that met a goal.
func (s *scanSearch) tests() ScanTests {
	found := ScanTests{Stopped: s.work > maxScanWork}
	for _, at := range s.machine.variables {
		if s.cutShort[at] {
			found.Unfinished = append(found.Unfinished, s.inputs[at].Name)
		}
	}
	known, taken, spelt := map[string]int{}, map[int]bool{}, map[*scanNode][]repetition{}
	for _, last := range s.useful {
		var way []*scanNode
		for node := last; node.parent != nil; node = node.parent {
			way = append(way, node)
		}
		var test []int
		for _, node := range slices.Backward(way) {
			if spelt[node] == nil {
				spelt[node] = s.interrupted(node)
			}
			for _, part := range spelt[node] {
				input := part.input[:len(s.machine.Reference.Inputs)]
				index, seen := known[input.key()]
				if !seen {
					index, found.Inputs = len(found.Inputs), append(found.Inputs, s.valuation(input))
					known[input.key()] = index
				}
				test = append(test, slices.Repeat([]int{index}, part.times)...)
			}
		}
		// One more scan shows what the last one has stored.
		found.Tests = append(found.Tests, append(test, test[len(test)-1]))
	}
	slices.SortFunc(found.Tests, slices.Compare)
	var kept [][]int
	for i, test := range found.Tests {
		if next := found.Tests[min(i+1, len(found.Tests)-1)]; i == len(found.Tests)-1 || len(next) < len(test) || !slices.Equal(next[:len(test)], test) {
			kept = append(kept, test)
		}
	}
	slices.SortStableFunc(kept, func(a, b []int) int { return cmp.Compare(len(a), len(b)) })
	scans := 0
	for i, test := range kept {
		if scans += len(test); scans > MaxScans {
			kept, found.Dropped = kept[:i], len(kept)-i
			break
		}
		s.heed()
		runner := s.machine.NewRunner()
		for _, input := range test {
			runner.scan(s.machine.pointOf(found.Inputs[input]), func(_, edge int, _ point) {
				if edge != NoEdge && !s.machine.Reference.Transitions[edge].Otherwise {
					taken[edge] = true
				}
			})
		}
	}
	found.Tests, found.Edges = kept, len(taken)
	return found
}

type repetition struct {
	input point
	times int
}

// interrupted returns the scans from a node's parent to the node. A long run of
// a counter is first broken off by an input that sets the counter back, so that
// one which is not cleared runs out too early.
func (s *scanSearch) interrupted(node *scanNode) []repetition {
	const begun = 2
	times := node.scans - node.parent.scans
	if times < maxEnumerated {
		return []repetition{{node.input, times}}
	}
	started := &scanNode{runner: node.parent.runner.Clone(), input: node.input}
	for range begun {
		started.runner.scan(node.input, ignoreSteps)
	}
	stored := len(s.machine.Reference.Inputs)
	for _, input := range s.candidates(started) {
		runner := started.runner.Clone()
		runner.scan(input, ignoreSteps)
		setBack := false
		for at := stored; at < len(s.inputs); at++ {
			setBack = setBack || s.keepsDirection(at, runner.values, runner.values, started.runner.values) &&
				s.keepsDirection(at, runner.values, started.runner.values, node.runner.values)
		}
		for again := 1; setBack && runner.state == node.runner.state && again <= times+maxEnumerated; again++ {
			if runner.scan(node.input, ignoreSteps); slices.Equal(runner.values[stored:], node.runner.values[stored:]) && runner.state == node.runner.state {
				return []repetition{{node.input, begun}, {input, 1}, {node.input, again}}
			}
		}
		s.heed()
	}
	return []repetition{{node.input, times}}
}

func ignoreSteps(int, int, point) {}
