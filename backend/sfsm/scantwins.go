package sfsm

import "slices"

const (
	// maxTwinSearches is how often one miscount is followed beyond a single scan, and maxTwins how far each time.
	maxTwinSearches = 8
	maxTwins        = 32
)

// miscount is a stored variable that has a value, and acts as if it had one more or one less.
type miscount struct {
	variable  int
	value, by int64
}

// twins are a node, and a supervisor that has had the same scans but miscounted once.
type twins struct {
	node  *scanNode
	other *Runner
}

// exposeMiscounts looks for scans from a node whose outputs show a miscount. The other goals
// are content with another risk state, which somebody's own implementation does not show.
func (s *scanSearch) exposeMiscounts(from *scanNode, inputs []point) {
	for at := len(s.machine.Reference.Inputs); at < len(s.inputs); at++ {
		value := from.runner.values[at]
		if _, isLandmark := slices.BinarySearch(s.landmarks[at], value); !isLandmark || len(s.inputs[at].Names) > 1 {
			continue
		}
		for _, by := range []int64{-1, 1} {
			slip, other := miscount{at, value, by}, from.runner.Clone()
			if other.values[at] += by; s.inRange(other.values) && !s.exposed[slip] {
				s.exposed[slip] = s.expose(slip, twins{from, other}, inputs)
			}
		}
	}
}

// expose searches breadth first, for as long as the twins are in different risk states.
func (s *scanSearch) expose(slip miscount, first twins, inputs []point) bool {
	queue, seen := []twins{first}, map[[2]int]bool{}
	for i := 0; i < min(len(queue), maxTwins) && queue[i].node.scans < s.maxScans-1; i++ {
		if i == 1 {
			if s.twinSearches[slip]++; s.twinSearches[slip] > maxTwinSearches {
				return false
			}
		}
		if i > 0 {
			inputs = append(s.candidates(queue[i].node), s.candidates(&scanNode{runner: queue[i].other, input: queue[i].node.input})...)
		}
		for _, input := range inputs {
			next := twins{&scanNode{runner: queue[i].node.runner.Clone(), parent: queue[i].node, input: input, scans: queue[i].node.scans + 1}, queue[i].other.Clone()}
			next.node.runner.scan(input, ignoreSteps)
			next.other.scan(input, ignoreSteps)
			if s.work += 2; !s.outputsTellApart(next) {
				if states := [2]int{next.node.runner.state, next.other.state}; states[0] != states[1] && !seen[states] {
					seen[states], queue = true, append(queue, next)
				}
				continue
			}
			s.useful = append(s.useful, next.node)
			return true
		}
	}
	return false
}

func (s *scanSearch) outputsTellApart(t twins) bool {
	a, b := t.node.runner, t.other
	return (a.state == s.machine.fault) != (b.state == s.machine.fault) || !holdAlike(a, b)
}
