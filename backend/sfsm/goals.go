package sfsm

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/progress"
)

const (
	// Above thriftyEdges a machine is tested only where a slip in generated code would show.
	thriftyEdges = 5000
	// maxCornerInputs is how many of BoundaryInputs a total machine adds for each state.
	maxCornerInputs = 48
)

// goal is a set of inputs of which a test should try one.
type goal struct {
	members set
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
	seen    map[set]bool
	// active holds the inputs that the last state answers otherwise than one outside the ranges.
	active set
}

func (s *Sets) newGoalFinder() *goalFinder {
	return &goalFinder{space: &s.space, machine: s.machine, thrifty: len(s.machine.edges) > thriftyEdges, spots: map[any][]spot{}, seen: map[set]bool{}}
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
	gains := []set{f.differing(m.uncovered[state], own, staying)}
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

func (f *goalFinder) addSpot(s spot, region set, role string) (met bool) {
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

// response is what a step does.
type response struct {
	to        int
	constants artefact.Valuation
	updates   []update
	endsScan  bool
}

func (m *Machine) responseOf(index int) response {
	t := m.Reference.Transitions[index]
	return response{m.edges[index].to, t.Output, m.edges[index].updates, t.EndsScan}
}

// sent is the value that a step gives an output or a variable, or nil if it commands none.
func (f *goalFinder) sent(r response, name string) vector {
	if value, constant := r.constants[name]; constant {
		return bdd.Constant(value)
	}
	if at := slices.IndexFunc(r.updates, func(u update) bool { return u.target.Name == name }); at >= 0 {
		return r.updates[at].value
	}
	if f.machine.Cyclic() {
		return f.numbers[f.index[name]].numerator
	}
	return nil
}

// differing returns the members of a set on which two responses differ.
func (f *goalFinder) differing(within set, a, b response) set {
	r := f.machine.Reference
	if within == none || a.to != b.to || r.Cycle != nil && a.endsScan != b.endsScan {
		return within
	}
	alike := within
	for _, v := range slices.Concat(r.Outputs, r.Memory) {
		if v.Name == r.StateOutput || v.Name == artefact.FaultOutputName && (r.Fault != nil || r.Cycle != nil) {
			continue
		}
		switch x, y := f.sent(a, v.Name), f.sent(b, v.Name); {
		case (x == nil) != (y == nil):
			return within
		case x != nil:
			alike = f.And(alike, f.Equal(x, y))
		}
	}
	return f.Without(within, alike)
}

// arbitrary returns a member away from the corners of a set. It is the same in every run.
func (s *space) arbitrary(members set) point {
	p, coins := s.extreme(s.domain, false), rand.NewPCG(1, 2)
	for level, at := range s.places {
		low, high := s.Branches(members, int32(level))
		if members = low; coins.Uint64()&1 == 1 && high != none || low == none {
			members = high
			p[at.input] += 1 << at.bit
		}
	}
	return p
}

func (s *space) singleton(p point) set {
	members := all
	for level, at := range slices.Backward(s.places) {
		if (p[at.input]-s.inputs[at.input].Min)>>at.bit&1 == 1 {
			members = s.Make(int32(level), none, members)
		} else {
			members = s.Make(int32(level), members, none)
		}
	}
	return members
}

func (p point) key() string {
	var key []byte
	for _, value := range p {
		key = binary.AppendVarint(key, value)
	}
	return string(key)
}

// Boundaries holds the boundary inputs of a Total machine.
type Boundaries struct {
	// Inputs lists each input once. For a cyclic machine it holds the variables too.
	Inputs []artefact.Valuation
	// ByState lists, for each state, indices in Inputs.
	ByState [][]int
}

// Boundaries finds, beside the representatives of each state's classes, inputs
// on which each part of its guards and updates decides the answer. With a fault
// state it adds inputs outside the ranges.
func (m *Machine) Boundaries(ctx context.Context) (found Boundaries, err error) {
	known := map[string]int{}
	err = m.WithSets(ctx, func(s *Sets) error {
		finder := s.newGoalFinder()
		for state := range m.leaving {
			progress.Report(ctx, "Finding boundary inputs", int64(state), int64(len(m.leaving)))
			var indices []int
			for _, p := range finder.pointsOf(state) {
				index, seen := known[p.key()]
				if !seen {
					index, found.Inputs = len(found.Inputs), append(found.Inputs, m.space.valuation(p))
					known[p.key()] = index
				}
				indices = append(indices, index)
			}
			found.ByState = append(found.ByState, indices)
		}
		return nil
	})
	return found, tooIntricate(m.where, err)
}

func (f *goalFinder) pointsOf(state int) []point {
	m := f.machine
	var tried []point
	for _, class := range m.OwnClasses(state) {
		if !m.classes[class].Outside {
			tried = append(tried, m.representatives[class])
		}
	}
	classes := len(tried)
	for _, g := range f.of(state) {
		if !slices.ContainsFunc(tried, func(p point) bool { return f.contains(g.members, p) }) {
			// The representatives are lowest members, so the highest meets more of the other goals.
			tried = append(tried, f.extreme(g.members, true))
		}
	}
	var more []point
	if !m.ByState() {
		more = m.cornerPoints(state)
	}
	for _, p := range append(more, f.outsideOf(state)...) {
		if !slices.ContainsFunc(tried, func(other point) bool { return slices.Equal(p, other) }) {
			tried = append(tried, p)
		}
	}
	return tried[classes:]
}

// cornerPoints samples BoundaryInputs, which do not depend on how a guard is written.
func (m *Machine) cornerPoints(state int) (points []point) {
	inputs := m.BoundaryInputs(state)
	count := min(len(inputs), maxCornerInputs)
	for i := range count {
		points = append(points, m.pointOf(inputs[i*len(inputs)/count]))
	}
	return points
}

// outsideOf sends each value outside a range in the initial and the fault state, and
// one in every other, as all share the check of the ranges. A missing check shows
// best beside inputs that do not lead to the fault state anyway.
func (f *goalFinder) outsideOf(state int) (points []point) {
	m, within := f.machine, cmp.Or(f.active, f.domain)
	outside := m.outsidePoints(f.extreme(within, true), true)
	if state != m.initial && state != m.fault && len(outside) > 0 {
		return outside[state%len(outside):][:1]
	}
	for _, p := range outside {
		at := slices.IndexFunc(f.inputs, func(v artefact.Variable) bool { return p[f.index[v.Name]] < v.Min || p[f.index[v.Name]] > v.Max })
		nearest, greatest := f.ends(within, f.numbers[at].numerator)
		if p[at] > f.inputs[at].Max {
			nearest = greatest
		}
		for _, highest := range []bool{false, true} {
			beside := f.extreme(nearest, highest)
			beside[at], points = p[at], append(points, beside)
		}
	}
	return points
}

func (m *Machine) pointOf(input artefact.Valuation) point {
	p := make(point, len(m.space.inputs))
	for i, operand := range m.space.inputs {
		p[i] = input[operand.Name]
	}
	return p
}

// edgeGoal asks for any input of an edge.
func (m *Machine) edgeGoal(index int) goal {
	return goal{members: m.edges[index].guard, about: fmt.Sprint("edge ", index)}
}
