package sfsm

import "fmt"

// Above thriftyEdges a machine is tested only where a slip in generated code would show.
const thriftyEdges = 5000

// goal is a set of inputs of which a test should try one.
type goal struct {
	members inputSet
	// about and reads are those of the spot behind the goal, if there is one.
	about string
	reads []int
}

// goalFinder lists the goals of one state after another.
type goalFinder struct {
	*space
	machine *Machine
	thrifty bool
	spots   map[any][]spot
	found   []goal
	seen    map[inputSet]bool
	// active holds the inputs that the last state answers otherwise than one outside the ranges.
	active inputSet
}

func (s *Sets) newGoalFinder() *goalFinder {
	return &goalFinder{space: &s.space, machine: s.machine, thrifty: len(s.machine.edges) > thriftyEdges, spots: map[any][]spot{}, seen: map[inputSet]bool{}}
}

// of lists where a wrong operator, constant or variable in one of the state's
// guards or updates would change an answer.
func (f *goalFinder) of(state int) []goal {
	m := f.machine
	f.found = nil
	clear(f.seen)
	next, constants := m.onOutside(state)
	outside := response{next, constants, nil, true}
	active := f.differing(m.uncovered[state], response{state, m.Reference.Otherwise, nil, true}, outside)
	for position, index := range m.leaving[state] {
		f.heed()
		active = f.Or(active, f.differing(m.edges[index].guard, m.responseOf(index), outside))
		if !m.Reference.Transitions[index].Otherwise {
			f.ofGuard(state, position)
		}
		f.ofUpdates(index)
	}
	f.active = active
	f.ofFallingThrough(state)
	// The check of the ranges is the same in every state, so a large machine tries it in one.
	for at := 0; at < len(f.inputs) && (!f.thrifty || state == m.initial); at++ {
		f.addEnds(goal{members: active}, f.numbers[at].numerator)
	}
	return f.found
}

// ofGuard takes the code to try the edges in their order. A guard that is too
// narrow then shows as Otherwise, and one that is too wide on the inputs of later edges.
func (f *goalFinder) ofGuard(state, position int) {
	m := f.machine
	index := m.leaving[state][position]
	own, staying := m.responseOf(index), response{state, m.Reference.Otherwise, nil, true}
	gains := []inputSet{f.differing(m.uncovered[state], own, staying)}
	shadowed := none
	for at, other := range m.leaving[state] {
		switch visible := f.differing(m.edges[other].guard, own, m.responseOf(other)); {
		case at < position:
			shadowed = f.Or(shadowed, visible)
		case m.ByState():
			gains[0] = f.Or(gains[0], visible)
		default:
			// Another target may behave alike, so each edge is asked.
			gains = append(gains, visible)
		}
	}
	e := m.edges[index]
	if f.spots[e.condition] == nil {
		f.spots[e.condition] = f.spotsOfGuard(e.expr)
	}
	losses := f.differing(e.guard, own, staying)
	for _, s := range f.spots[e.condition] {
		f.addSpot(s, losses, "admitted")
		gained := false
		for _, region := range gains {
			gained = f.addSpot(s, region, "refused") || gained
		}
		if !gained && !f.thrifty {
			f.addSpot(s, shadowed, "refused")
		}
	}
}

// ofFallingThrough asks for inputs that the state leaves alone and the next one answers, as code can run on into that.
func (f *goalFinder) ofFallingThrough(state int) {
	m := f.machine
	if state+1 == len(m.leaving) {
		return
	}
	idle, visible := m.uncovered[state], none
	for _, index := range m.leaving[state] {
		if m.Reference.Transitions[index].Otherwise {
			idle = f.Or(idle, m.edges[index].guard)
		}
	}
	for _, index := range m.leaving[state+1] {
		if m.Reference.Transitions[index].Otherwise {
			continue
		}
		differing := f.differing(f.And(idle, m.edges[index].guard), m.responseOf(index), response{state, m.Reference.Otherwise, nil, true})
		if visible = f.Or(visible, differing); !m.ByState() {
			f.add(goal{members: differing})
		}
	}
	f.add(goal{members: visible})
}

func (f *goalFinder) ofUpdates(index int) {
	m := f.machine
	e, own := m.edges[index], m.responseOf(index)
	for _, u := range e.updates {
		if f.spots[u.formula] == nil {
			f.spots[u.formula] = f.spotsOfFormula(u.expr)
		}
		for _, s := range f.spots[u.formula] {
			f.addSpot(s, e.guard, "for "+u.target.Name)
		}
		for _, b := range u.branches {
			members := f.And(e.guard, b.members)
			f.addEnds(goal{members: members}, u.value)
			for _, at := range f.operandsIn(u.expr) {
				f.addEnds(goal{members: members}, f.numbers[at].numerator)
			}
			if least, _ := f.ends(members, u.value); least != members {
				f.add(goal{members: f.singleton(f.arbitrary(members))})
			}
			if m.Cyclic() {
				f.add(goal{members: f.Without(members, f.Equal(u.value, f.numbers[f.index[u.target.Name]].numerator))})
			}
		}
	}
	// A variable that is wrongly kept or cleared shows at one end of its range, or where it should change.
	for _, at := range m.variables {
		old := f.numbers[at].numerator
		f.addEnds(goal{members: e.guard}, old)
		f.add(goal{members: f.Without(e.guard, f.Equal(old, f.sent(own, f.inputs[at].Name)))})
	}
}

func (f *goalFinder) addSpot(s spot, region inputSet, role string) (met bool) {
	members := f.And(s.members, region)
	if members == none {
		return false
	}
	near := goal{members: f.Least(members, s.distance), reads: s.reads}
	if s.about != "" && f.machine.Cyclic() {
		near.about = s.about + ", " + role
	}
	f.add(near)
	for _, at := range s.spread {
		f.addEnds(goal{members: near.members}, f.numbers[at].numerator)
	}
	return true
}

func (f *goalFinder) addEnds(g goal, of vector) {
	least, greatest := f.ends(g.members, of)
	f.add(goal{members: least})
	f.add(goal{members: greatest})
}

func (f *goalFinder) add(g goal) {
	if g.members != none && (!f.seen[g.members] || g.about != "") {
		f.seen[g.members] = true
		f.found = append(f.found, g)
	}
}

// edgeGoal asks for any input of an edge.
func (m *Machine) edgeGoal(index int) goal {
	return goal{members: m.edges[index].guard, about: fmt.Sprint("edge ", index)}
}
