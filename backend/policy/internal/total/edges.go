package total

import (
	"cmp"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/internal/symbolic"
)

// edge gathers the inputs on which a state gives one answer.
type edge struct {
	guard   *symbolic.Formula
	answer  *answer
	to      *state
	origins []artefact.Origin
	// meetings are those that take the edge.
	meetings []*Meeting
}

func (b *builder) stateAt(phases []int32) *state {
	key := keyOf(phases)
	if b.byPhases[key] == nil {
		s := &state{phases: phases, RiskState: artefact.RiskState{ID: fmt.Sprintf("s%d", len(b.states)), Phases: artefact.Valuation{}, Beyond: true}}
		for i, factor := range b.Factors {
			s.Phases[b.Variables[factor].Name] = int64(phases[i])
		}
		b.byPhases[key], b.states = s, append(b.states, s)
	}
	return b.byPhases[key]
}

// answerEveryInput gives a state its edges and says what they leave uncovered.
func (b *builder) answerEveryInput(s *state) {
	var views []view
	if !b.SeenOnly {
		views = b.viewsOf(s)
	}
	won := b.winners(b.commonOffers(views))
	var written cases[*answer]
	for _, o := range won.keys {
		written.add(b.space, o.answer, won.when[o])
	}
	if len(b.Scheduling) == 0 && !b.SeenOnly {
		written.add(b.space, b.answerOf(), b.space.Negation(b.enabledIn(views)))
	}
	guards := b.keepPolicy(s, written, views)
	if b.cyclic {
		guards = b.splitOffIdling(guards)
	}
	for _, a := range guards.keys {
		e := &edge{guard: b.space.Shorten(guards.when[a]), answer: a, to: b.stateAt(b.phasesAfter(s, a))}
		for _, o := range won.keys {
			if b.space.Possible(b.space.And(e.guard.Set, won.when[o].Set)) && (o.answer == a || b.cyclic && len(a.assignments) == 0) {
				e.origins = withOrigins(e.origins, b.originsOf(o.step))
			}
		}
		s.edges = append(s.edges, e)
	}
	for _, m := range s.meetings {
		at := b.pointOf(m)
		e := s.edges[slices.IndexFunc(s.edges, func(e *edge) bool { return b.space.Contains(e.guard.Set, at) })]
		if e.meetings = append(e.meetings, m); !b.space.Contains(written.of(b.space, e.answer).Set, at) {
			e.origins = withOrigins(e.origins, m.Origins())
		}
	}
	s.uncovered = b.explainGaps(b.space.Negation(guards.any(b.space)), views)
}

func (b *builder) enabledIn(views []view) *symbolic.Formula {
	conditions := make([]*symbolic.Formula, len(views))
	for i, v := range views {
		conditions[i] = v.enabled.any(b.space)
	}
	return b.space.AnyOf(conditions...)
}

// splitOffIdling lets each edge say for all its inputs whether it ends the scan.
func (b *builder) splitOffIdling(guards cases[*answer]) (split cases[*answer]) {
	for _, a := range guards.keys {
		acts := b.space.True
		if !a.handsOver() {
			acts = b.acts(a)
		}
		split.add(b.space, a, b.space.AllOf(guards.when[a], acts))
		split.add(b.space, b.answerOf(), b.space.Unless(guards.when[a], acts))
	}
	return split
}

func (b *builder) pointOf(m *Meeting) symbolic.Point {
	at := make(symbolic.Point, len(b.Observed))
	for i, variable := range b.Observed {
		at[i] = int64(m.Values[variable])
	}
	return at
}

// exception is a reason for met observations to differ from what the commands
// give: the policy's answer is wanted instead of the written one, which may be nil.
type exception struct {
	wanted, written *answer
	// repeats says that the two differ only in commanding values that hold already.
	repeats bool
}

// keepPolicy gives the met observations the policy's answers.
func (b *builder) keepPolicy(s *state, written cases[*answer], views []view) (guards cases[*answer]) {
	var order []exception
	points := map[exception]bdd.Set{}
	for _, m := range s.meetings {
		at := b.pointOf(m)
		if x := b.exceptionAt(s, m, at, written, views); x.wanted != x.written {
			if points[x] == bdd.None {
				order = append(order, x)
			}
			points[x] = b.space.Or(points[x], b.space.Only(at))
		}
	}
	var added, removed cases[*answer]
	for _, x := range order {
		if x.repeats && b.listsWideValues(points[x], written.when[x.written]) {
			continue
		}
		within := written.of(b.space, x.written)
		if x.written == nil {
			within = b.space.True
		}
		where := b.space.Describe(points[x], b.space.And(within.Set, b.space.Domain), len(s.meetings))
		added.add(b.space, x.wanted, b.space.AllOf(within, where))
		removed.add(b.space, x.written, where)
	}
	for _, a := range written.keys {
		guards.add(b.space, a, b.space.Unless(written.when[a], removed.of(b.space, a)))
	}
	for _, a := range added.keys {
		guards.add(b.space, a, added.when[a])
	}
	return guards
}

func (b *builder) exceptionAt(s *state, m *Meeting, at symbolic.Point, written cases[*answer], views []view) (x exception) {
	for _, a := range written.keys {
		if b.space.Contains(written.when[a].Set, at) {
			x.written = a
		}
	}
	x.repeats = x.written != nil && b.fits(s, m, at, x.written)
	if x.repeats && (b.cyclic || x.written.isComputed()) {
		return exception{}
	}
	for _, v := range views {
		for _, o := range v.offers.keys {
			if (b.cyclic || o.answer.isComputed()) && b.space.Contains(v.offers.when[o].Set, at) && b.fits(s, m, at, o.answer) {
				return exception{wanted: o.answer, written: x.written}
			}
		}
	}
	x.wanted = b.policyAnswer(s, m)
	return x
}

// listsWideValues reports whether telling the points from the rest of a guard takes a wide input.
func (b *builder) listsWideValues(points bdd.Set, guard *symbolic.Formula) bool {
	var wide []int
	for i, variable := range b.space.Variables {
		if symbolic.IsWide(variable) {
			wide = append(wide, i)
		}
	}
	return b.space.Possible(b.space.Without(b.space.And(guard.Set, b.space.Exists(points, b.space.LevelsOf(wide))), points))
}

func (b *builder) policyAnswer(s *state, m *Meeting) *answer {
	var assignments []assignment
	for i, factor := range b.Factors {
		if m.Next[i] != s.phases[i] {
			assignments = append(assignments, assignment{factor, b.space.Number(int64(m.Next[i]))})
		}
	}
	for _, change := range m.Changes {
		assignments = append(assignments, assignment{int(change[0]), b.space.Number(int64(change[1]))})
	}
	if m.HandsOver {
		assignments = append(assignments, assignment{handOver, b.space.Number(1)})
	}
	return b.answerOf(assignments...)
}

// fits reports whether an answer does what the policy's does in every world state behind a meeting.
func (b *builder) fits(s *state, m *Meeting, at symbolic.Point, a *answer) bool {
	if a.handsOver() != m.HandsOver || !slices.Equal(b.phasesAfter(s, a), m.Next) {
		return false
	}
	for _, variable := range b.Commanded {
		after, changes := m.Values[variable], false
		for _, change := range m.Changes {
			if int(change[0]) == variable {
				after, changes = change[1], true
			}
		}
		value := a.valueOf(variable)
		if value == nil && changes || value != nil && (b.space.Value(value, at) != int64(after) || !changes && slices.Contains(m.Varying, variable)) {
			return false
		}
	}
	return true
}

func (b *builder) originsOf(taken *step) (origins []artefact.Origin) {
	for _, index := range taken.commands {
		if command := b.Model.Commands[index]; b.IsController[index] {
			origins = append(origins, artefact.Origin{Action: cmp.Or(command.Action, command.Module), File: command.Span.File, Line: command.Span.Start.Line})
		}
	}
	return origins
}

func withOrigins(origins, more []artefact.Origin) []artefact.Origin {
	for _, origin := range more {
		if !slices.Contains(origins, origin) {
			origins = append(origins, origin)
		}
	}
	return origins
}
