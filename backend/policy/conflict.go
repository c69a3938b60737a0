package policy

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/markov"
)

// maxRemedyPairs bounds the pairs of variables that are tried as remedies; each
// try is a search of its own. It covers every pair of twenty variables.
const maxRemedyPairs = 200

// explainConflict is for a design that has no policy. It follows the answers
// that fit the whole world wherever there are some, and so gets stuck where the
// cause lies, and not at an unlucky choice.
func (in *instance) explainConflict(ctx context.Context) *Conflict {
	everywhere := make([][]int32, len(in.example))
	for observation, state := range in.example {
		everywhere[observation] = in.options[state]
	}
	for state, observation := range in.observationOf {
		if observation != none {
			everywhere[observation] = intersect(everywhere[observation], in.options[state])
		}
	}
	w := newWalker(in.arena, nil)
	for w.stuck == none {
		observation := w.open()
		w.choose(observation, slices.Concat(everywhere[observation], w.fitting(observation))[0])
	}
	stuck := int(w.stuck)
	if in.tampered[stuck] {
		return in.factorConflict(stuck)
	}

	states := in.irreconcilable(w)
	c := in.describeConflict(ObservationConflict, states, states[0])
	for _, answers := range everywhere {
		if len(answers) == 0 {
			c.Observations++
		}
	}
	for _, state := range states {
		c.States = append(c.States, in.witness(state, in.world.PathTo(state)))
		for _, answer := range in.options[state] {
			c.Origins = addOrigins(c.Origins, in.origins(state, answer))
		}
	}
	c.Remedies = in.remedies(ctx, in.unseenDifferences(states))
	c.Summary = fmt.Sprintf("%d world states look the same to the supervisor, and no answer fits them all", len(states))
	if len(states) == 2 {
		c.Summary = "two world states look the same to the supervisor, but need different answers"
	}
	if len(c.Remedies) > 0 && c.Remedies[0].Sufficient {
		c.Summary += "; monitoring " + strings.Join(c.Remedies[0].Monitor, " and ") + " would settle it"
	}
	return c
}

// irreconcilable finds few states behind the walker's last observation that
// share no answer, if possible among those that it has reached.
func (in *instance) irreconcilable(w *walker) []int {
	observation := in.observationOf[w.stuck]
	behind := []int{int(w.stuck)}
	for _, seen := range w.sightings[observation] {
		behind = append(behind, int(seen.state))
	}
	for state, other := range in.observationOf {
		if other == observation {
			behind = append(behind, state)
		}
	}
	// One state stands for all that allow the same answers.
	var kinds []int
	for _, state := range behind {
		if !slices.ContainsFunc(kinds, func(kind int) bool { return slices.Equal(in.options[kind], in.options[state]) }) {
			kinds = append(kinds, state)
		}
	}
	clash := func(states ...int) bool {
		common := in.options[states[0]]
		for _, state := range states {
			common = intersect(common, in.options[state])
		}
		return len(common) == 0
	}
	for j := range kinds {
		for i := range j {
			if clash(kinds[i], kinds[j]) {
				return []int{min(kinds[i], kinds[j]), max(kinds[i], kinds[j])}
			}
		}
	}
	kinds = shrink(kinds, func(states []int) bool { return clash(states...) })
	slices.Sort(kinds)
	return kinds
}

// shrink drops, from the back, each item without which the rest is still enough.
func shrink(items []int, enough func([]int) bool) []int {
	for i := len(items) - 1; i >= 0 && len(items) > 1; i-- {
		if fewer := slices.Delete(slices.Clone(items), i, i+1); enough(fewer) {
			items = fewer
		}
	}
	return items
}

func (in *instance) factorConflict(before int) *Conflict {
	onward := in.pathPastTampering(before)
	changed, acting := onward[1].State, onward[len(onward)-1].State
	factor := in.firstDifference(before, changed, in.factors)
	c := in.describeConflict(FactorConflict, []int{before, acting}, acting)
	path := in.world.PathTo(before)
	c.States = []Witness{in.witness(before, path), in.witness(acting, slices.Concat(path[:len(path)-1], onward))}
	command := in.writer(uint32(onward[0].Choice), factor)
	c.Origins = []artefact.Origin{originOf(command)}
	c.Summary = fmt.Sprintf("the environment changes the factor %s at %s, and the controller still acts afterwards; "+
		"a supervisor knows only the phases that it has set itself", in.model.Variables[factor].Name, command.Span)
	return c
}

// pathPastTampering is a shortest path of environment steps that changes a
// factor at once and ends where the controller has a step.
func (in *instance) pathPastTampering(before int) []markov.Step {
	type node struct {
		state, from int
		choice      uint32
	}
	nodes, seen := []node{{before, none, 0}}, map[int]bool{}
	at := 0
	for ; at == 0 || len(in.options[nodes[at].state]) == 0; at++ {
		for choice, target := range in.environmentSteps(nodes[at].state) {
			if !seen[target] && (at > 0 || in.firstDifference(before, target, in.factors) != none) {
				nodes, seen[target] = append(nodes, node{target, at, choice}), true
			}
		}
	}
	steps := []markov.Step{{State: nodes[at].state, Choice: none}}
	for ; at > 0; at = nodes[at].from {
		choice := int(nodes[at].choice)
		steps = append(steps, markov.Step{State: nodes[nodes[at].from].state, Choice: choice, Action: in.world.Action(choice)})
	}
	slices.Reverse(steps)
	return steps
}

func (in *instance) describeConflict(kind ConflictKind, states []int, observed int) *Conflict {
	return &Conflict{
		Kind:        kind,
		Observation: in.readings(observed, slices.Concat(in.factors, in.monitored)),
		Differing:   in.names(in.unseenDifferences(states)),
		Remedies:    []Remedy{},
	}
}

func (in *instance) witness(state int, path []markov.Step) Witness {
	all := make([]int, len(in.model.Variables))
	for i := range all {
		all[i] = i
	}
	w := Witness{Values: in.readings(state, all), Path: in.world.FormatPath(path), Answers: []string{}}
	for _, id := range in.options[state] {
		var parts []string
		for _, change := range in.answers[id].changes {
			parts = append(parts, in.reading(int(change[0]), change[1]).String())
		}
		if parts == nil {
			parts = []string{"no command"}
		}
		for i, factor := range in.factors {
			if next := in.answers[id].next[i]; next != in.world.Value(state, factor) {
				parts = append(parts, "go to "+in.reading(factor, next).String())
			}
		}
		w.Answers = append(w.Answers, fmt.Sprintf("[%s] %s", in.origins(state, id)[0].Action, strings.Join(parts, ", ")))
	}
	return w
}

func (in *instance) reading(variable int, value int32) Reading {
	described := describeVariable(in.project, in.model, variable)
	return Reading{Name: described.Name, Value: described.Show(int64(value))}
}

func (in *instance) readings(state int, variables []int) []Reading {
	readings := make([]Reading, len(variables))
	for i, variable := range variables {
		readings[i] = in.reading(variable, in.world.Value(state, variable))
	}
	return readings
}

// unmonitored lists the variables that the supervisor does not know, those with
// the fewest values first: they make the simplest sensors.
func (in *instance) unmonitored() (variables []int) {
	for variable := range in.model.Variables {
		if !slices.Contains(in.monitored, variable) && !slices.Contains(in.factors, variable) {
			variables = append(variables, variable)
		}
	}
	width := func(i int) int64 { return int64(in.model.Variables[i].Max) - int64(in.model.Variables[i].Min) }
	slices.SortStableFunc(variables, func(a, b int) int { return cmp.Compare(width(a), width(b)) })
	return variables
}

func (in *instance) unseenDifferences(states []int) []int {
	return slices.DeleteFunc(in.unmonitored(), func(variable int) bool {
		return !slices.ContainsFunc(states, func(state int) bool { return in.world.Value(state, variable) != in.world.Value(states[0], variable) })
	})
}

// remedies tries single variables, then pairs, then as few of all as it can.
// Differing variables that do not suffice alone come last.
func (in *instance) remedies(ctx context.Context, differing []int) []Remedy {
	suffices := func(more []int) bool {
		if ctx.Err() != nil {
			return false
		}
		found, _ := firstPolicy(ctx, in.monitoring(more), maxDeadEnds, nil)
		return found != nil
	}
	sufficient, partial := []Remedy{}, []Remedy{}
	unmonitored := in.unmonitored()
	for _, variable := range unmonitored {
		remedy := Remedy{Monitor: in.names([]int{variable}), Sufficient: suffices([]int{variable})}
		if remedy.Sufficient {
			sufficient = append(sufficient, remedy)
		} else if slices.Contains(differing, variable) {
			partial = append(partial, remedy)
		}
	}
	if len(sufficient) > 0 || !suffices(unmonitored) {
		return append(sufficient, partial...)
	}
	tries := 0
	for j, second := range unmonitored {
		for _, first := range unmonitored[:j] {
			if tries++; tries <= maxRemedyPairs && suffices([]int{first, second}) {
				sufficient = append(sufficient, Remedy{Monitor: in.names([]int{first, second}), Sufficient: true})
			}
		}
	}
	if len(sufficient) == 0 {
		sufficient = append(sufficient, Remedy{Monitor: in.names(shrink(unmonitored, suffices)), Sufficient: true})
	}
	return append(sufficient, partial...)
}
