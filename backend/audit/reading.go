package audit

import (
	"context"
	"slices"
)

// reading works out what a model's commands answer to the observations that
// the closed loop does not show.
type reading struct {
	*offerer
	// contexts are the values that the remaining variables have where the
	// controller has a step, each as a whole row of the program.
	contexts [][]int64
	// scheduled says that the model has a scheduling variable.
	scheduled bool
}

// response is an answer on a set of rows. A state's responses may overlap only
// where one step has several answers that all contexts have in common.
type response struct {
	where set
	answer
	// by says, for findings, what gives the answer.
	by string
}

func newReading(ctx context.Context, w *world, p *program, formulas []*expr) (*reading, error) {
	s := newSpace(ctx, p.reference.variables, slices.Concat(p.formulas(), formulas))
	fixed := make([]bool, len(p.columns))
	for i := range fixed {
		fixed[i] = i >= len(s.variables) || slices.Contains(p.targets[:len(p.Factors)], i)
	}
	r := &reading{offerer: &offerer{program: p, t: s.modelTranslator(fixed), steps: map[string]*modelStep{}}}
	concrete := &offerer{program: p, t: s.modelTranslator(slices.Repeat([]bool{true}, len(fixed))), steps: r.steps}
	remaining, contexts, preferred := p.remaining(), map[string]bool{}, map[[2]*modelStep]bool{}
	var row []int64
	for state, choices := range w.Choices {
		if err := poll(ctx, state); err != nil {
			return nil, err
		}
		first := slices.IndexFunc(choices, func(c Choice) bool { return c.Controller })
		if first < 0 {
			continue
		}
		for _, choice := range choices[first:] {
			r.scheduled = r.scheduled || choice.Controller && slices.ContainsFunc(choice.Successors, func(after int) bool { return w.handsOver(state, after) })
		}
		row = w.project(row[:0], state, p.columns)
		if len(p.commands) > 1 {
			after := choices[first].Successors[0]
			concrete.notePreferences(row, w.project(nil, after, p.columns), w.handsOver(state, after), preferred)
		}
		for i := range row {
			row[i] *= truth(remaining[i])
		}
		if key := keyOf(row); !contexts[key] {
			contexts[key], r.contexts = true, append(r.contexts, slices.Clone(row))
		}
	}
	for pair := range preferred {
		if !preferred[[2]*modelStep{pair[1], pair[0]}] {
			pair[1].beatenBy = append(pair[1].beatenBy, pair[0])
		}
	}
	return r, s.Err()
}

// notePreferences records, for one step of the closed loop, that each step with
// its effect is preferred to each enabled one with another.
func (o *offerer) notePreferences(before, after []int64, handsOver bool, preferred map[[2]*modelStep]bool) {
	copy(o.t.row, before)
	var taken, declined []*modelStep
	for _, offered := range o.offers(o.movesInPhases()) {
		agrees := offered.ends == o.endsScan(handsOver)
		for slot, target := range o.targets {
			value, assigned := o.t.valueAt(offered.values[slot], before)
			if !assigned {
				value = before[target]
			}
			agrees = agrees && value == after[target]
		}
		if agrees {
			taken = append(taken, offered.step)
		} else {
			declined = append(declined, offered.step)
		}
	}
	for _, winner := range taken {
		for _, loser := range declined {
			preferred[[2]*modelStep{winner, loser}] = true
		}
	}
}

// enter fixes the factors and the remaining variables.
func (r *reading) enter(state int, context []int64) {
	copy(r.t.row, context)
	for slot, factor := range r.reference.Factors {
		r.t.row[r.targets[slot]] = r.reference.States[state].Phases[factor.Name]
	}
}

// responses gives the model's answers in a state, and the rows that it leaves uncovered.
func (r *reading) responses(state int) (responses []response, uncovered set) {
	t := r.t
	if r.SeenOnly {
		return nil, t.domain
	}
	var byContext [][]offer
	var enabled []set
	r.enter(state, nil)
	anywhere, moves := none, r.movesInPhases()
	for _, context := range r.contexts {
		r.enter(state, context)
		offers, here := r.offers(moves), none
		for _, offered := range offers {
			here = t.Or(here, offered.enabled)
		}
		if t.Fail(t.ctx.Err()); here != none && t.Err() == nil {
			byContext, enabled, anywhere = append(byContext, offers), append(enabled, here), t.Or(anywhere, here)
		}
	}
	unchanged := r.unchanged()
	uncovered = t.domain
	for _, c := range r.choose(r.candidates(byContext, enabled), unchanged) {
		if c.valid == none {
			continue
		}
		if uncovered = t.Without(uncovered, c.valid); r.Cyclic {
			c.ends = t.Or(c.ends, t.sameValues(c.answer, unchanged, c.valid))
		}
		responses = append(responses, response{c.valid, c.answer, c.step.name})
	}
	if !r.scheduled {
		unchanged.ends = r.endsScan(true)
		responses = append(responses, response{t.Without(t.domain, anywhere), unchanged, "no enabled command"})
		uncovered = t.And(uncovered, anywhere)
	}
	return responses, uncovered
}

// endsScan is the mark of an edge as an answer has it. Only a cyclic supervisor has scans.
func (p *program) endsScan(marked bool) set {
	if marked && p.Cyclic {
		return all
	}
	return none
}

// candidates narrows each offer to where all contexts with an enabled step have its answer.
func (r *reading) candidates(byContext [][]offer, enabled []set) (candidates []offer) {
	if len(byContext) == 1 {
		return byContext[0]
	}
	type stepAnswer struct {
		step   *modelStep
		answer string
	}
	t, places := r.t, map[stepAnswer]int32{}
	for _, offered := range slices.Concat(byContext...) {
		if place := int(number(places, stepAnswer{offered.step, offered.key()})); place < len(candidates) {
			candidates[place].valid = t.Or(candidates[place].valid, offered.valid)
		} else {
			candidates = append(candidates, offered)
		}
	}
	for i := range candidates {
		c := &candidates[i]
		t.Fail(t.ctx.Err())
		for context := 0; context < len(byContext) && c.valid != none && t.Err() == nil; context++ {
			lacking := t.And(c.valid, enabled[context])
			for _, other := range byContext[context] {
				lacking = t.Without(lacking, t.same(c.answer, other.answer, t.And(lacking, other.valid)))
			}
			c.valid = t.Without(c.valid, lacking)
		}
	}
	return candidates
}

// choose narrows the candidates to where each wins: it is not beaten, it acts,
// and it comes first in the file.
func (r *reading) choose(candidates []offer, unchanged answer) []offer {
	t := r.t
	prefer := func(favoured func(c offer) set) {
		sets, anyFavoured := make([]set, len(candidates)), none
		for i, c := range candidates {
			sets[i] = favoured(c)
			anyFavoured = t.Or(anyFavoured, sets[i])
		}
		for i, c := range candidates {
			candidates[i].valid = t.Or(sets[i], t.Without(c.valid, anyFavoured))
		}
	}
	prefer(func(c offer) set {
		for _, other := range candidates {
			if slices.Contains(c.step.beatenBy, other.step) {
				c.valid = t.Without(c.valid, other.valid)
			}
		}
		return c.valid
	})
	prefer(func(c offer) set { return t.Without(c.valid, t.sameValues(c.answer, unchanged, c.valid)) })

	slices.SortStableFunc(candidates, func(a, b offer) int { return slices.Compare(a.step.rank, b.step.rank) })
	byEarlierSteps, byAll := none, none
	for i, c := range candidates {
		if i > 0 && c.step != candidates[i-1].step {
			byEarlierSteps = byAll
		}
		candidates[i].valid, byAll = t.Without(c.valid, byEarlierSteps), t.Or(byAll, c.valid)
	}
	return candidates
}
