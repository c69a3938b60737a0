package total

import (
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/internal/symbolic"
	"surety/backend/prism"
)

// maxCommandValues is the most values of an output that each get an edge. With more, it is computed.
const maxCommandValues = 16

// step is the commands that are taken together.
type step struct {
	key string
	// commands has the controller's first.
	commands []int
}

// StepKey names a step by its commands.
func StepKey(commands []int) string { return keyOf(slices.Sorted(slices.Values(commands))) }

func (b *builder) stepOf(commands []int) *step {
	key := StepKey(commands)
	if b.steps[key] == nil {
		sorted := slices.Sorted(slices.Values(commands))
		own := slices.DeleteFunc(slices.Clone(sorted), func(command int) bool { return !b.IsController[command] })
		others := slices.DeleteFunc(sorted, func(command int) bool { return b.IsController[command] })
		b.steps[key] = &step{key, append(own, others...)}
	}
	return b.steps[key]
}

type offer struct {
	step   *step
	answer *answer
}

// view is what the controller can do in one risk state and one context.
type view struct {
	enabled cases[*step]
	offers  cases[offer]
	// contexts are those that look like this.
	contexts [][]int32
}

// viewsOf leaves out the contexts in which no step is enabled.
func (b *builder) viewsOf(s *state) (views []view) {
	known := map[string]int{}
	for _, context := range b.contexts {
		for i, factor := range b.Factors {
			context[factor] = s.phases[i]
		}
		b.reader.Fix(context)
		var v view
		for _, move := range b.moves {
			b.addSteps(&v, move.Parts, nil, b.space.True)
		}
		var key []byte
		for _, enabled := range v.enabled.keys {
			key = append(append(key, keyOf([]int{len(enabled.key), v.enabled.when[enabled].ID})...), enabled.key...)
		}
		for _, o := range v.offers.keys {
			key = append(key, keyOf([]int{-1, slices.Index(v.enabled.keys, o.step), o.answer.id, v.offers.when[o].ID})...)
		}
		if len(key) == 0 {
			continue
		}
		i, found := known[string(key)]
		if !found {
			i, known[string(key)], views = len(views), len(views), append(views, v)
		}
		views[i].contexts = append(views[i].contexts, context)
	}
	return views
}

// addSteps picks an enabled command from each of the remaining parts.
func (b *builder) addSteps(v *view, parts [][]int, picked []int, enabled *symbolic.Formula) {
	if len(parts) > 0 {
		for _, command := range parts[0] {
			if guard := b.reader.Condition(b.Model.Commands[command].Guard); guard != b.space.False {
				if together := b.space.AllOf(enabled, guard); together != b.space.False {
					b.addSteps(v, parts[1:], append(slices.Clip(picked), command), together)
				}
			}
		}
		return
	}
	if !slices.ContainsFunc(picked, func(command int) bool { return b.IsController[command] }) {
		return
	}
	taken := b.stepOf(picked)
	v.enabled.add(b.space, taken, enabled)
	answers := only(b.space, b.answerOf(), enabled)
	for _, command := range picked {
		answers = b.product(answers, b.answersOf(command))
	}
	for _, a := range answers.keys {
		v.offers.add(b.space, offer{taken, a}, answers.when[a])
	}
}

func (b *builder) product(first, second cases[*answer]) (both cases[*answer]) {
	for _, x := range first.keys {
		for _, y := range second.keys {
			both.add(b.space, b.answerOf(slices.Concat(x.assignments, y.assignments)...), b.space.AllOf(first.when[x], second.when[y]))
		}
		if len(both.keys) > maxEdges {
			bdd.Stop(ErrTooLarge)
		}
	}
	return both
}

// answersOf has no case where a command's outcomes disagree or leave a range.
func (b *builder) answersOf(command int) (certain cases[*answer]) {
	updates := b.Model.Commands[command].Updates
	if !b.isRandom(command) {
		return b.answersOfUpdate(updates[0])
	}
	outcomes, impossible := make([]cases[*answer], len(updates)), make([]*symbolic.Formula, len(updates))
	var possible cases[*answer]
	for i, update := range updates {
		outcomes[i], impossible[i] = b.answersOfUpdate(update), b.space.Negation(b.reader.Positive(update.Prob))
		for _, a := range outcomes[i].keys {
			possible.add(b.space, a, b.space.Unless(outcomes[i].when[a], impossible[i]))
		}
	}
	for _, a := range possible.keys {
		when := possible.when[a]
		for i, outcome := range outcomes {
			when = b.space.AllOf(when, b.space.AnyOf(impossible[i], b.givenBy(outcome, a)))
		}
		certain.add(b.space, a, when)
	}
	return certain
}

// givenBy is the condition under which one of the cases comes to the same as an answer.
func (b *builder) givenBy(given cases[*answer], a *answer) *symbolic.Formula {
	var conditions []*symbolic.Formula
	for _, other := range given.keys {
		if alike := b.alike(a, other); alike != b.space.False {
			conditions = append(conditions, b.space.AllOf(given.when[other], alike))
		}
	}
	return b.space.AnyOf(conditions...)
}

func (b *builder) answersOfUpdate(update prism.Update) cases[*answer] {
	s := b.space
	answers, handsOver := only(s, b.answerOf(), s.True), s.False
	for _, assigned := range update.Assignments {
		switch variable := assigned.Variable; {
		case b.cyclic && slices.Contains(b.Commanded, variable):
			value := b.reader.Integer(assigned.Value)
			answers = b.product(answers, only(s, b.assign(variable, value), s.Within(value, b.Variables[variable])))
		case b.isAnswer(variable):
			answers = b.product(answers, b.splitTerm(variable, assigned.Value))
		case b.cyclic:
			handsOver = s.AnyOf(handsOver, b.differ(b.reader.Integer(assigned.Value), b.reader.Variable(variable)))
		}
	}
	return b.product(answers, choose(s, handsOver, only(s, b.answerOf(assignment{handOver, s.Number(1)}), s.True), only(s, b.answerOf(), s.True)))
}

// assign is the answer that sets one variable, or the empty one if that cannot change what the supervisor keeps.
func (b *builder) assign(variable int, value *symbolic.Formula) *answer {
	if value.IsNumber() {
		value = b.space.Number(value.Value)
	}
	if kept := b.cyclic || slices.Contains(b.Factors, variable); kept && value == b.reader.Variable(variable) {
		return b.answerOf()
	}
	return b.answerOf(assignment{variable, value})
}

// splitTerm gives a case for each value that an assignment can have.
func (b *builder) splitTerm(variable int, t *prism.Term) cases[*answer] {
	switch {
	case t.Op == prism.OpVar && t.Var == variable:
		return only(b.space, b.answerOf(), b.space.True)
	case t.Op == prism.OpCond:
		return choose(b.space, b.reader.Condition(t.Args[0]), b.splitTerm(variable, t.Args[1]), b.splitTerm(variable, t.Args[2]))
	}
	return b.splitValue(variable, b.reader.Integer(t))
}

func (b *builder) splitValue(variable int, value *symbolic.Formula) (split cases[*answer]) {
	s := b.space
	if value.Op == artefact.OpIf {
		return choose(s, value.Operands[0], b.splitValue(variable, value.Operands[1]), b.splitValue(variable, value.Operands[2]))
	}
	inRange := s.Within(value, b.Variables[variable])
	if value.IsNumber() {
		return only(s, b.assign(variable, value), inRange)
	}
	limit, isFactor := maxCommandValues, slices.Contains(b.Factors, variable)
	if isFactor {
		limit = MaxStates
	}
	values, few := s.Values(value, inRange.Set, limit)
	switch {
	case !few && isFactor:
		bdd.Stop(ErrTooLarge)
	case !few:
		return only(s, b.assign(variable, value), inRange)
	}
	for _, number := range values {
		split.add(s, b.assign(variable, s.Number(number)), s.Is(value, number))
	}
	return split
}

func (b *builder) equal(x, y *symbolic.Formula) *symbolic.Formula {
	return b.space.Compare(x, artefact.OpEq, y)
}
