package hazards

import "slices"

// phase is a Phase in one byte.
type phase byte

const (
	inactive phase = iota
	active
	mitigated
	mishap
)

var phaseNames = []Phase{inactive: Inactive, active: Active, mitigated: Mitigated, mishap: Mishap}

// riskState has a phase for each factor.
type riskState []phase

// any reports whether one of the factors is in one of the phases.
func (s riskState) any(factors []int, phases ...phase) bool {
	return slices.ContainsFunc(factors, func(f int) bool { return slices.Contains(phases, s[f]) })
}

func (s riskState) all(factors []int, phases ...phase) bool {
	return !slices.ContainsFunc(factors, func(f int) bool { return !slices.Contains(phases, s[f]) })
}

func (s riskState) count(factors []int, in phase) (n int) {
	for _, f := range factors {
		if s[f] == in {
			n++
		}
	}
	return n
}

// rules give the steps that the factors and their dependencies allow. Each
// method returns the state after a factor's step, or nil if it has none.
type rules []*factor

// withCaused lists a factor and those that take a step together with it.
func (r rules) withCaused(s riskState, self int) []int {
	isPrevented := func(f int) bool { return f != self && s.any(r[f].listedBy["prevents"], active) }
	caused := r[self].caused
	// What is active already is handled with its cause, though it could not occur now.
	if slices.ContainsFunc(caused, func(f int) bool { return isPrevented(f) && s[f] != active }) {
		return slices.DeleteFunc(slices.Clone(caused), isPrevented)
	}
	return caused
}

// supported reports whether what the caused factors require is active, or is in the group itself.
func (r rules) supported(s riskState, group []int) bool {
	for _, f := range group[1:] {
		for _, required := range r[f].lists["requires"] {
			if s[required] != active && !slices.Contains(group, required) {
				return false
			}
		}
	}
	return true
}

func (r rules) mayOccur(s riskState, self int) bool {
	f := r[self]
	counted := s.count(f.lists["requiresNOf"], active)
	return !s.any(f.listedBy["prevents"], active, mitigated) && !s.any(f.listedBy["excludes"], active, mitigated) &&
		s.all(f.lists["requires"], active) && s.all(f.lists["requiresMit"], mitigated) &&
		s.all(f.lists["requiresOcc"], active, mitigated) && s.all(f.lists["requiresNot"], inactive) &&
		f.least <= counted && counted <= f.most
}

func (r rules) endanger(s riskState, self int) riskState {
	group := []int{self}
	if !s.any(r[self].listedBy["permits"], active) {
		if group = r.withCaused(s, self); !r.mayOccur(s, self) || !r.supported(s, group) {
			return nil
		}
	}
	group = slices.DeleteFunc(slices.Clone(group), func(f int) bool { return s[f] != inactive })
	next := slices.Clone(s)
	for _, f := range group {
		next[f] = active
	}
	for _, f := range group {
		for _, excluded := range r[f].lists["excludes"] {
			next[excluded] = inactive
		}
	}
	return next
}

func (r rules) mitigate(s riskState, self int) riskState {
	group := r.withCaused(s, self)
	if !r.supported(s, group) {
		return nil
	}
	reached := inactive
	for _, f := range group {
		isRequired := slices.ContainsFunc(r[f].listedBy["requires"], func(by int) bool { return s[by] == active && !slices.Contains(group, by) })
		if isRequired || s.any(r[f].listedBy["preventsMit"], active, mitigated) || s.any(r[f].listedBy["mitPreventsMit"], mitigated) {
			return nil
		}
		if s[f] == active && !r[f].direct {
			reached = mitigated
		}
	}
	next := slices.Clone(s)
	for _, f := range group {
		if s[f] == active && !r[f].final {
			next[f] = reached
		}
	}
	return next
}

func (r rules) resume(s riskState, self int) riskState {
	if s.any(r[self].listedBy["requires"], mitigated) {
		return nil
	}
	next := slices.Clone(s)
	next[self] = inactive
	for f := range r {
		if r[self].offRepair && (r[f].offRepair || slices.Contains(r[self].lists["offRepair"], f)) {
			next[f] = inactive
		}
	}
	return next
}

// escalate is the state after the mishap of all that is active.
func escalate(s riskState) riskState {
	next := slices.Clone(s)
	for f := range s {
		if s[f] == active {
			next[f] = mishap
		}
	}
	return next
}

// mishaps lists the factors that end the analysis in a state: those in their
// mishap phase, and the active ones that are declared to be mishaps.
func (r rules) mishaps(s riskState) (factors []int) {
	for f := range s {
		if s[f] == mishap || s[f] == active && r[f].isMishap {
			factors = append(factors, f)
		}
	}
	return factors
}
