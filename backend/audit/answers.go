package audit

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/progress"
)

// answerAudit holds each state's answers to all inputs against the model's.
type answerAudit struct {
	*findings
	*reading
	// met gives the rows that the closed loop shows in a state.
	met func(state int) set
	// listed holds, by state, the guards of the inputs that the reference calls uncovered.
	listed  map[string][]*expr
	wording *wording
	// unread counts the texts for people that could not be read.
	unread int
}

func (a *referenceAudit) checkAnswers(ctx context.Context) error {
	r := a.reference
	p, err := readProgram(a.world)
	if err != nil {
		return err
	}
	check := &answerAudit{findings: &a.findings, listed: map[string][]*expr{}, wording: newWording(p)}
	formulas, parsed := r.formulas(), map[string]*expr{}
	for _, uncovered := range r.Uncovered {
		if parsed[uncovered.Guard] == nil {
			if parsed[uncovered.Guard], err = r.parse(uncovered.Guard); err != nil {
				return badInput("the uncovered inputs of state %s cannot be read: %v", uncovered.State, err)
			}
			formulas = append(formulas, parsed[uncovered.Guard])
		}
		check.listed[uncovered.State] = append(check.listed[uncovered.State], parsed[uncovered.Guard])
	}
	if check.reading, err = newReading(ctx, a.world, p, formulas); err != nil {
		return err
	}
	met := map[int]set{}
	check.met = func(state int) set {
		if _, known := met[state]; !known {
			met[state] = a.observations(check.t.space, a.shown[state])
		}
		return met[state]
	}
	for state := range r.States {
		if state%batch == 0 {
			progress.Report(ctx, "auditing the answers to all inputs", int64(state), int64(len(r.States)))
		}
		check.checkState(state)
		if check.t.Fail(ctx.Err()); check.t.Err() != nil {
			return check.t.Err()
		}
	}
	a.unreadTexts = check.unread
	for _, id := range slices.Sorted(maps.Keys(check.listed)) {
		a.add("Uncovered inputs are listed for %s, which is no state.", id)
	}
	return nil
}

// note adds a finding, unless a limit has made the diagrams meaningless.
func (a *answerAudit) note(format string, args ...any) {
	if a.t.Err() == nil {
		a.add(format, args...)
	}
}

// unmet is the part of a set that the closed loop does not show in the state.
func (a *answerAudit) unmet(state int, rows set) set {
	if rows == none {
		return none
	}
	return a.t.Without(rows, a.met(state))
}

func (a *answerAudit) checkState(state int) {
	r, t := a.reference, a.t
	var expected []response
	uncovered := none
	if state == r.fault {
		expected = a.inFault()
	} else {
		expected, uncovered = a.responses(state)
		a.enter(state, nil)
		expected = append(expected, a.onUncovered(state, uncovered))
	}
	a.enter(state, nil)
	covered := none
	for _, given := range a.given(a.offerer, state) {
		if given.where == none && given.edge != noEdge {
			a.note("No input takes %s.", r.name(given.edge))
		}
		if shared := t.And(covered, given.where); shared != none {
			a.note("The input %s is admitted by %s and by an earlier edge.", r.show(t.sample(shared)), r.name(given.edge))
		}
		covered = t.Or(covered, given.where)
		a.compare(state, given, expected)
		if given.edge != noEdge {
			a.checkWording(given.edge)
		}
	}
	id, listed := r.States[state].ID, none
	for _, guard := range a.listed[id] {
		listed = t.Or(listed, t.admitted(guard))
	}
	delete(a.listed, id)
	uncovered = a.unmet(state, uncovered)
	if missing := t.Without(uncovered, listed); missing != none {
		a.note("In state %s the input %s is uncovered, but not listed as such.", id, r.show(t.sample(missing)))
	}
	if surplus := t.Without(listed, uncovered); surplus != none {
		a.note("In state %s the input %s is listed as uncovered, but has an answer.", id, r.show(t.sample(surplus)))
	}
}

// givenAnswer is an answer of the reference, by an edge or by noEdge.
type givenAnswer struct {
	response
	edge int
}

// given lists the reference's answers in a state, as the offerer's translator reads them.
func (a *answerAudit) given(o *offerer, state int) []givenAnswer {
	r, t, rest := a.reference, o.t, o.t.domain
	unchanged := o.unchanged()
	answers := make([]givenAnswer, 0, len(r.leaving[state])+1)
	for _, e := range r.leaving[state] {
		edge, transition := r.edges[e], &r.Transitions[e]
		made := response{where: t.admitted(r.guards[edge.guard]), answer: a.sending(unchanged, transition.Output, state, edge.to)}
		made.ends = a.endsScan(transition.EndsScan)
		for _, u := range edge.updates {
			made.values[slices.IndexFunc(a.answered, func(v artefact.Variable) bool { return v.Name == u.name })] = t.quantity(u.value)
		}
		answers, rest = append(answers, givenAnswer{made, e}), t.Without(rest, made.where)
	}
	return append(answers, givenAnswer{response{where: rest, answer: a.sending(unchanged, r.Otherwise, state, state)}, noEdge})
}

// sending is the answer that sends constants, moves to a state and ends the scan.
func (a *answerAudit) sending(unchanged answer, command artefact.Valuation, from, to int) answer {
	r := a.reference
	made := answer{values: slices.Clone(unchanged.values), ends: a.endsScan(true), fault: to == r.fault}
	for slot, variable := range a.answered {
		if slot >= len(a.Factors) {
			if value, sent := command[variable.Name]; sent {
				made.values[slot] = constant(value)
			}
		} else if phase := r.States[to].Phases[variable.Name]; phase != r.States[from].Phases[variable.Name] {
			made.values[slot] = constant(phase)
		}
	}
	return made
}

func (a *answerAudit) onUncovered(state int, uncovered set) response {
	if a.FaultCommand != nil {
		return response{uncovered, a.sending(a.unchanged(), a.FaultCommand, state, a.reference.fault), "an uncovered input"}
	}
	return response{uncovered, a.sending(a.unchanged(), a.Otherwise, state, state), "an uncovered input"}
}

// inFault gives the answers of the fault state. Recovery rests on the initial
// state's edges, which are held against the model like any others.
func (a *answerAudit) inFault() (expected []response) {
	r, t := a.reference, a.t
	a.enter(r.fault, nil)
	recovers := t.admitted(a.recover)
	restart := a.sending(a.unchanged(), r.Start, r.fault, r.initial)
	latch := response{t.Without(t.domain, recovers), a.sending(a.unchanged(), a.FaultCommand, r.fault, r.fault), "the latch"}
	if a.Cyclic {
		restart.ends = none
		return []response{latch, {recovers, restart, "recovery"}}
	}
	fresh := &offerer{program: a.program, t: t.modelTranslator(slices.Clone(t.fixed))}
	copy(fresh.t.row, t.row)
	for _, output := range r.written {
		fresh.t.fixed[a.names[output.Name]], fresh.t.row[a.names[output.Name]] = true, r.Start[output.Name]
	}
	for _, first := range a.given(fresh, r.initial) {
		where := t.And(first.where, recovers)
		if first.fault {
			latch.where = t.Or(latch.where, where)
			continue
		}
		for slot, value := range first.values {
			if value[0].below == 0 {
				first.values[slot] = restart.values[slot]
			}
		}
		expected = append(expected, response{where, first.answer, "recovery"})
	}
	return append(expected, latch)
}

func (a *answerAudit) compare(state int, given givenAnswer, expected []response) {
	r, t := a.reference, a.t
	wrong := given.where
	for i := 0; i < len(expected) && wrong != none; i++ {
		wrong = t.Without(wrong, t.same(given.answer, expected[i].answer, t.And(wrong, expected[i].where)))
	}
	if wrong = a.unmet(state, wrong); wrong == none || t.Err() != nil || !a.lists() {
		return
	}
	row, source := t.sample(wrong), "no edge admits it, which gives"
	if given.edge != noEdge {
		source = r.name(given.edge) + " gives"
	}
	due := expected[max(0, slices.IndexFunc(expected, func(e response) bool { return t.contains(e.where, row) }))]
	a.note("In state %s the input %s has the answer %s, by %s, but %s %s.",
		r.States[state].ID, r.show(row), a.describe(due.answer, row), due.by, source, a.describe(given.answer, row))
}

func (a *answerAudit) describe(made answer, row []int64) string {
	phases, command := artefact.Valuation{}, artefact.Valuation{}
	for slot, variable := range a.answered {
		if value, has := a.t.valueAt(made.values[slot], row); has && slot < len(a.Factors) {
			phases[variable.Name] = value
		} else if has {
			command[variable.Name] = value
		}
	}
	text := fmt.Sprintf("%q", command.String())
	switch {
	case made.fault:
		text += " in the fault state"
	case len(phases) > 0:
		text += " with the factors " + phases.String()
	}
	switch {
	case !a.Cyclic:
		return text
	case a.t.contains(made.ends, row):
		return text + " at the end of the scan"
	}
	return text + " within the scan"
}
