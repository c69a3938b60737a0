package solve

import (
	"iter"
	"math"
	"slices"
)

const none = math.MaxUint32

// components yields the strongly connected components of the graph on the given
// states, each after all that it can reach. Entries marked in cut, which may be
// nil, are no edges. A yielded slice is valid only until the next.
//
// This is Tarjan's algorithm with an explicit stack, and with a state's place
// on the component stack as its number.
func (m *Model) components(states, cut Set) iter.Seq[[]uint32] {
	type frame struct{ next, end, place, low uint32 }
	return func(yield func([]uint32) bool) {
		place := make([]uint32, len(states)) // 0 unseen, none finished
		for s, in := range states {
			if !in {
				place[s] = none
			}
		}
		var open []uint32
		var path []frame
		enter := func(s uint32) {
			open = append(open, s)
			at := uint32(len(open))
			place[s] = at
			path = append(path, frame{m.EntryStart[m.ChoiceStart[s]], m.EntryStart[m.ChoiceStart[s+1]], at, at})
		}
		// States are numbered breadth first, so late roots keep the search shallow.
		for root := len(states) - 1; root >= 0; root-- {
			if place[root] == 0 {
				enter(uint32(root))
			}
		search:
			for len(path) > 0 {
				top := &path[len(path)-1]
				for ; top.next < top.end; top.next++ {
					if cut != nil && cut[top.next] {
						continue
					}
					t := m.Target[top.next]
					if place[t] == 0 {
						top.next++
						enter(t)
						continue search
					}
					top.low = min(top.low, place[t])
				}
				path = path[:len(path)-1]
				if top.low < top.place {
					parent := &path[len(path)-1]
					parent.low = min(parent.low, top.low)
					continue
				}
				component := open[top.place-1:]
				open = open[:top.place-1]
				for _, s := range component {
					place[s] = none
				}
				if !yield(component) {
					return
				}
			}
		}
	}
}

// endComponents are the maximal sets of states in which some choices can keep a
// run for ever, while it visits them all.
type endComponents struct {
	of      []uint32 // by state: an index in members, or none
	members [][]uint32
	leaving Set // by choice: it is not part of an end component
}

// endComponents decomposes the given states, without the banned choices. It
// removes leaving choices and splits again until nothing changes.
func (m *Model) endComponents(states, banned Set) *endComponents {
	r := m.newRegion(states, nil, banned)
	result := &endComponents{leaving: r.banned}
	if !slices.Contains(r.states, true) {
		return result
	}
	result.of = slices.Repeat([]uint32{none}, len(states))
	cut, inside := make(Set, len(m.Target)), make(Set, len(states))
	for slices.Contains(r.states, true) {
		for c, isBanned := range r.banned {
			for e := m.EntryStart[c]; isBanned && e < m.EntryStart[c+1]; e++ {
				cut[e] = true
			}
		}
		for component := range m.components(r.states, cut) {
			if !r.banLeaving(component, inside) {
				for _, s := range component {
					result.of[s], r.states[s] = uint32(len(result.members)), false
				}
				result.members = append(result.members, slices.Clone(component))
			}
		}
		r.settle()
	}
	return result
}

// banLeaving bans the choices that can leave a component, and reports whether
// there were any. inside is an empty set to work in.
func (r *region) banLeaving(component []uint32, inside Set) (changed bool) {
	for _, s := range component {
		inside[s] = true
	}
	for _, s := range component {
		for c := r.model.ChoiceStart[s]; c < r.model.ChoiceStart[s+1]; c++ {
			if !r.banned[c] && !r.model.staysIn(c, inside) {
				r.ban(s, c)
				changed = true
			}
		}
	}
	for _, s := range component {
		inside[s] = false
	}
	return changed
}

// EndComponents lists the maximal end components among the states, without the
// banned choices, which may be nil. It also marks the choices that are part of none.
// It reads the graph alone, so the model needs no probabilities.
func (m *Model) EndComponents(states, banned Set) (members [][]uint32, leaving Set) {
	ends := m.endComponents(states, banned)
	return ends.members, ends.leaving
}
