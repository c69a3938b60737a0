package sfsm

import (
	"fmt"
	"slices"
)

// maxOutsideBases bounds the inputs from which a scan test leaves the ranges.
const maxOutsideBases = 8

// meetsScanGoal reports whether a scan is the first to show a part of what a scan adds to its steps:
// the longest loop, the reading of a monitored output, or a stored value at the end of its range.
func (s *scanSearch) meetsScanGoal(before, after *Runner, input point, steps int) (met bool) {
	m := s.machine
	if steps > s.mostSteps {
		s.mostSteps, met = steps, true
	}
	for _, at := range m.variables {
		if !s.isStored(at) && !s.loaded[at] && input[at] != before.values[at] && s.inRange(input) {
			stale, unread := before.Clone(), slices.Clone(input)
			unread[at] = before.values[at]
			stale.scan(unread, ignoreSteps)
			s.loaded[at] = !showAlike(stale, after)
			met = met || s.loaded[at]
		}
		limit := [2]int64{int64(at), before.values[at]}
		if v := s.inputs[at]; (limit[1] == v.Min || limit[1] == v.Max) && !s.limits[limit] && !showAlike(s.corrupted, after) {
			s.limits[limit], met = true, true
		}
	}
	return met
}

// showAlike reports whether two runners would give the same answer to a scan that left them so.
func showAlike(a, b *Runner) bool { return a.state == b.state && holdAlike(a, b) }

// holdAlike compares the held outputs.
func holdAlike(a, b *Runner) bool {
	m := a.machine
	return !slices.ContainsFunc(m.variables[:len(m.variables)-len(m.Reference.Memory)], func(at int) bool { return a.values[at] != b.values[at] })
}

// afterCorruption is where a scan leaves a supervisor that finds a stored value outside its range.
func (m *Machine) afterCorruption() *Runner {
	r := m.NewRunner()
	r.Set(m.onIllegalState())
	return r
}

// leaveRanges sends one value outside a range from every state. It also sends each such
// value from inputs on which the nearest value in range would get another answer.
func (s *scanSearch) leaveRanges(from *scanNode, bases []point) (reached []*scanNode) {
	send := func(input, then point) {
		faulted := s.move(from, input)
		// An input in range follows, to show that the fault lasts or ends.
		after := s.move(faulted, then)
		faulted.useful, after.useful = true, true
		reached, s.useful = append(reached, faulted, after), append(s.useful, after)
	}
	for i, base := range bases[:min(len(bases), maxOutsideBases)] {
		outside := s.machine.outsidePoints(base, false)
		if subject := fmt.Sprint("outside in ", from.runner.state); i == 0 && len(outside) > 0 && !s.met[subject] {
			s.met[subject] = true
			send(outside[from.runner.state%len(outside)], base)
		}
		for kind, input := range outside {
			if s.outsideSent[kind] >= timesOutside {
				continue
			}
			faulted, spared := from.runner.Clone(), from.runner.Clone()
			faulted.scan(input, ignoreSteps)
			if spared.scan(s.clamped(input), ignoreSteps); !showAlike(faulted, spared) {
				s.outsideSent[kind]++
				send(input, base)
			}
		}
	}
	return reached
}

// timesOutside is how often scans send each value outside a range. A guard may refuse it by chance.
const timesOutside = 2

func (s *space) clamped(p point) point {
	p = slices.Clone(p)
	for i, v := range s.inputs {
		p[i] = min(max(p[i], v.Min), v.Max)
	}
	return p
}
