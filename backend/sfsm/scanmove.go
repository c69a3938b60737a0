package sfsm

import "slices"

// nearest returns a member that keeps the previous input's values where it can,
// or else the initial ones, so that a test reads as a story.
func (s *scanSearch) nearest(members inputSet, previous point) point {
	p := s.extreme(s.domain, false)
	if previous == nil || !s.inRange(previous) {
		previous = s.machine.pointOf(s.machine.Reference.Start)
	}
	for level, at := range s.places {
		low, high := s.Branches(members, int32(level))
		if members = low; low == none || high != none && (previous[at.input]-s.inputs[at.input].Min)>>at.bit&1 == 1 {
			members = high
			p[at.input] += 1 << at.bit
		}
	}
	return p
}

// move makes a scan, and repeats it while it only moves counters within stretches that are new to the search.
func (s *scanSearch) move(from *scanNode, input point) *scanNode {
	node := &scanNode{runner: from.runner.Clone(), parent: from, input: input, scans: from.scans}
	start, metGoal := s.combination(from.runner), false
	var running []stretch
	for {
		previous, steps := node.runner.Clone(), 0
		node.runner.scan(input, func(state, _ int, values point) { metGoal, steps = s.meet(state, values) || metGoal, steps+1 })
		metGoal = s.meetsScanGoal(previous, node.runner, input, steps) || metGoal
		before := previous.values
		node.scans++
		if s.work++; s.work%4096 == 0 {
			s.heed()
		}
		if metGoal || s.combination(node.runner) != start {
			break
		}
		if running == nil {
			running = s.stretchesToRun(node.runner, before)
		}
		if !slices.ContainsFunc(running, func(run stretch) bool {
			return s.keepsDirection(run.variable, from.runner.values, before, node.runner.values)
		}) {
			break
		}
		if node.scans >= s.maxScans-1 {
			s.cutShort[running[0].variable] = true
			break
		}
	}
	if node.useful = metGoal; metGoal {
		s.useful = append(s.useful, node)
	}
	for at := len(s.machine.Reference.Inputs); at < len(s.inputs); at++ {
		if node.runner.values[at] > s.highest[at].runner.values[at] {
			s.highest[at] = node
		}
	}
	return node
}

// keepsDirection reports whether a variable has moved further from where it started.
func (s *scanSearch) keepsDirection(at int, start, before, after point) bool {
	return start[at] <= before[at] && before[at] < after[at] || start[at] >= before[at] && before[at] > after[at]
}

func (s *scanSearch) stretchesToRun(r *Runner, before point) (running []stretch) {
	for at := len(s.machine.Reference.Inputs); at < len(s.inputs); at++ {
		if here := s.stretchOf(r, at); r.values[at] != before[at] && s.runs[here] < maxRunsThrough {
			s.runs[here]++
			running = append(running, here)
		}
	}
	return running
}

// meet closes the goals that a step meets, and reports whether there were any.
func (s *scanSearch) meet(state int, values point) (met bool) {
	s.open[state] = slices.DeleteFunc(s.open[state], func(g goal) bool {
		if !s.met[g.about] && s.contains(g.members, values) {
			s.met[g.about], met = true, true
		}
		return s.met[g.about]
	})
	return met
}
