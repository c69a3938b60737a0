package sfsm

import (
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/progress"
)

const (
	// maxScanWork bounds the search, in steps. A symbolic step counts as symbolicCost concrete ones.
	maxScanWork  = 20_000_000
	symbolicCost = 100
	// The first thoroughNodes nodes are kept for any new combination of variables, later ones only for a new value of one.
	thoroughNodes = 400
	// maxRunsThrough is how often a counter is tried on one stretch of its values in one state.
	maxRunsThrough = 8
	// maxIdleClimbs is how many nodes may fail to raise a counter before it is taken to be at its limit.
	maxIdleClimbs = 64
	// bytesPerValue is what a value and its punctuation take in a test's line at most, beside its name.
	bytesPerValue = 16
)

// scanNode is where some scans lead.
type scanNode struct {
	runner *Runner
	parent *scanNode
	// input is repeated from the parent until there are that many scans since the reset.
	input point
	scans int
	// useful says that a test leads to the node.
	useful bool
}

// stretch is a range of one variable's values in one state, within which no goal tells them apart.
type stretch struct{ state, variable, index int }

// scanSearch explores what scans reach, breadth first. It takes a stretch of a
// counter's values in one move, so that a timer of 300 costs what one of 3 does.
type scanSearch struct {
	*space
	sets    *Sets
	machine *Machine
	// open lists each state's goals. One is dropped once it is met.
	open [][]goal
	// met holds the goals' subjects. A goal that reads a variable may need a long
	// test, so it is met in any one state.
	met map[string]bool
	// landmarks holds, for each operand, the sorted values that are stretches of their own.
	landmarks [][]int64
	// highest holds, for each operand, the node with its greatest value so far.
	highest []*scanNode

	// These hold what meetsScanGoal and leaveRanges have done.
	mostSteps   int
	loaded      map[int]bool
	limits      map[[2]int64]bool
	outsideSent map[int]int
	corrupted   *Runner
	// These hold what exposeMiscounts has done.
	exposed      map[miscount]bool
	twinSearches map[miscount]int

	queue, useful []*scanNode
	combinations  map[string]bool
	stretches     map[stretch]bool
	runs          map[stretch]int
	cutShort      map[int]bool
	maxScans      int
	work          int
}

func newScanSearch(sets *Sets) *scanSearch {
	m := sets.machine
	s := &scanSearch{
		space: &sets.space, sets: sets, machine: m, met: map[string]bool{}, landmarks: make([][]int64, len(m.space.inputs)),
		combinations: map[string]bool{}, stretches: map[stretch]bool{}, runs: map[stretch]int{}, cutShort: map[int]bool{},
		loaded: map[int]bool{}, limits: map[[2]int64]bool{}, outsideSent: map[int]int{}, corrupted: m.afterCorruption(),
		exposed: map[miscount]bool{}, twinSearches: map[miscount]int{},
	}
	bytesPerScan := len(artefact.StateOutputName) + bytesPerValue
	for _, v := range slices.Concat(m.Reference.Inputs, m.Reference.Outputs) {
		bytesPerScan += len(v.Name) + bytesPerValue
	}
	// Some room is left for the scans that interrupt a run.
	s.maxScans = artefact.MaxTestLine / bytesPerScan * 9 / 10
	finder, marked := sets.newGoalFinder(), map[inputSet]bool{}
	for state := range m.leaving {
		s.open = append(s.open, s.goalsOf(finder, state))
		for _, g := range s.open[state] {
			if !marked[g.members] {
				marked[g.members] = true
				s.markLandmarks(g.members)
			}
		}
	}
	return s
}

func (s *scanSearch) goalsOf(finder *goalFinder, state int) (goals []goal) {
	m := s.machine
	s.heed()
	for _, index := range m.leaving[state] {
		goals = append(goals, m.edgeGoal(index))
		for _, u := range m.edges[index].updates {
			for i, b := range u.branches {
				goals = append(goals, goal{members: s.And(m.edges[index].guard, b.members), about: fmt.Sprint(m.Reference.Transitions[index].Updates[u.target.Name], " for ", u.target.Name, " way ", i)})
			}
		}
	}
	goals = append(goals, goal{members: m.uncovered[state], about: fmt.Sprint("rest of ", state)})
	if finder.thrifty {
		return goals
	}
	for _, g := range finder.of(state) {
		if g.about == "" {
			continue
		}
		if !slices.ContainsFunc(g.reads, s.isStored) {
			g.about = fmt.Sprint(g.about, " in ", state)
		}
		goals = append(goals, g)
	}
	return goals
}

func (s *scanSearch) isStored(operand int) bool { return operand >= len(s.machine.Reference.Inputs) }

func (s *scanSearch) markLandmarks(members inputSet) {
	if members == none {
		return
	}
	for _, at := range s.machine.variables {
		least, greatest := s.ends(members, s.numbers[at].numerator)
		for _, value := range []int64{s.extreme(least, false)[at], s.extreme(greatest, false)[at]} {
			if place, known := slices.BinarySearch(s.landmarks[at], value); !known {
				s.landmarks[at] = slices.Insert(s.landmarks[at], place, value)
			}
		}
	}
}

func (s *scanSearch) stretchOf(r *Runner, at int) stretch {
	if v := s.inputs[at]; v.Max-v.Min < maxEnumerated {
		return stretch{r.state, at, int(r.values[at] - v.Min)}
	}
	place, isLandmark := slices.BinarySearch(s.landmarks[at], r.values[at])
	return stretch{r.state, at, 2*place + int(flag(isLandmark))}
}

func (s *scanSearch) combination(r *Runner) string {
	key := point{int64(r.state)}
	for _, at := range s.machine.variables {
		key = append(key, int64(s.stretchOf(r, at).index))
	}
	return key.key()
}

func (s *scanSearch) explore() {
	root := &scanNode{runner: s.machine.NewRunner()}
	s.highest = slices.Repeat([]*scanNode{root}, len(s.inputs))
	s.enqueue(root)
	s.drain()
	for at := len(s.machine.Reference.Inputs); at < len(s.inputs); at++ {
		s.climb(at)
		if s.highest[at] != root {
			s.useful = append(s.useful, s.highest[at])
		}
	}
	if len(s.useful) == 0 {
		s.useful = append(s.useful, s.move(root, s.extreme(s.domain, false)))
	}
}

func (s *scanSearch) drain() {
	for ; len(s.queue) > 0 && s.work <= maxScanWork; s.queue = s.queue[1:] {
		progress.Report(s.Context(), "Searching for scan tests", int64(len(s.combinations)-len(s.queue)), 0)
		for _, next := range s.expand(s.queue[0]) {
			s.enqueue(next)
		}
	}
}

// climb raises a counter that no repeated input raises, such as one of button presses.
func (s *scanSearch) climb(at int) {
	seen, nearby := map[string]bool{}, []*scanNode{s.highest[at]}
	for idle := 0; idle < min(len(nearby), maxIdleClimbs) && s.highest[at].runner.values[at] < s.inputs[at].Max; idle++ {
		best := s.highest[at]
		if s.work > maxScanWork || best.scans >= s.maxScans-1 {
			s.cutShort[at] = true
			return
		}
		for _, next := range s.expand(nearby[idle]) {
			s.enqueue(next)
			key := append(point{int64(next.runner.state)}, next.runner.values[len(s.machine.Reference.Inputs):]...).key()
			if !seen[key] && next.runner.values[at] >= best.runner.values[at] {
				seen[key], nearby = true, append(nearby, next)
			}
		}
		if s.drain(); s.highest[at] != best {
			idle, nearby = -1, []*scanNode{s.highest[at]}
		}
	}
}

func (s *scanSearch) enqueue(node *scanNode) {
	key := s.combination(node.runner)
	if s.combinations[key] {
		return
	}
	novel := node.useful || len(s.combinations) < thoroughNodes || !s.stretches[stretch{node.runner.state, -1, 0}]
	s.stretches[stretch{node.runner.state, -1, 0}] = true
	for _, at := range s.machine.variables {
		here := s.stretchOf(node.runner, at)
		novel, s.stretches[here] = novel || !s.stretches[here], true
	}
	if novel {
		s.combinations[key], s.queue = true, append(s.queue, node)
	}
}

func (s *scanSearch) expand(from *scanNode) (reached []*scanNode) {
	if from.scans >= s.maxScans-1 {
		return nil
	}
	inputs := s.candidates(from)
	s.exposeMiscounts(from, inputs)
	for _, input := range inputs {
		reached = append(reached, s.move(from, input))
	}
	return append(reached, s.leaveRanges(from, inputs)...)
}

// candidates has an input for each open goal, for each way through a scan, and for each branch of an update on it.
func (s *scanSearch) candidates(from *scanNode) (tried []point) {
	m := s.machine
	try := func(members inputSet) {
		if members != none && !slices.ContainsFunc(tried, func(p point) bool { return s.contains(members, p) }) {
			tried = append(tried, s.nearest(members, from.input))
		}
	}
	s.sets.eachScan(from.runner, scanVisitor{
		step: func(path scanPath, sub *substitution) {
			s.work += symbolicCost + len(s.open[path.state])
			for _, g := range s.open[path.state] {
				if !s.met[g.about] {
					try(s.And(path.inputs, sub.set(g.members)))
				}
			}
			for _, index := range m.leaving[path.state] {
				taking := s.And(path.inputs, sub.set(m.edges[index].guard))
				for _, u := range m.edges[index].updates {
					for _, b := range u.branches {
						least, greatest := s.ends(s.And(taking, sub.set(b.members)), sub.vector(u.value))
						try(least)
						try(greatest)
					}
				}
			}
		},
		end: func(path scanPath) {
			try(path.inputs)
			for _, at := range m.variables {
				if !s.isStored(at) {
					least, greatest := s.ends(path.inputs, s.numbers[at].numerator)
					try(least)
					try(greatest)
				}
			}
		},
	})
	return tried
}
