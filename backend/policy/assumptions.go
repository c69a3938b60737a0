package policy

import (
	"fmt"
	"math/big"
	"slices"
	"sync"

	"surety/backend/artefact"
	"surety/backend/prism"
	"surety/backend/project"
	"surety/backend/words"
)

// Assumption is something that the results rest on and that Surety cannot check.
type Assumption struct {
	ID   string `json:"id"`
	Text string `json:"text"`
}

// SilentTurns is the id of the assumption that the supervisor is not called in
// states that it cannot tell from its turn.
const SilentTurns = "silent_turns"

// assume states the assumptions of the policy at which the walker stands.
func (l *Loop) assume(w *walker) {
	in := l.instance
	add := func(id, format string, args ...any) {
		l.Assumptions = append(l.Assumptions, Assumption{ID: id, Text: fmt.Sprintf(format, args...)})
	}
	add("world", "The world model %s is true to the plant, its probabilities included.", in.project.World)
	if in.cyclic {
		add("step", "One scan is made every %d ms, and that is how often the model gives the controller its turn. A scan reads the monitored variables at one instant, and its outputs take effect before the world moves on.",
			in.project.Supervisor.CycleMS)
	} else {
		add("step", "The supervisor is called when the model has a controller step. It reads the monitored variables at one instant, and its command takes effect before the world moves on.")
	}

	byController, byEnvironment, choosing := l.writes()
	var scheduling, shared, overwritten []int
	for variable := range in.model.Variables {
		controlled, factor := slices.Contains(in.controlled, variable), slices.Contains(in.factors, variable)
		switch {
		case byController[variable] && !controlled && !factor:
			scheduling = append(scheduling, variable)
		case byEnvironment[variable] && controlled:
			shared = append(shared, variable)
		case byEnvironment[variable] && factor:
			overwritten = append(overwritten, variable)
		}
	}
	if l.Scheduling = in.names(scheduling); len(scheduling) > 0 {
		add("scheduling", "Controller steps also change %s. That is the world's scheduling: the supervisor does not do it, and must be called when the model gives it its turn.", listed(l.Scheduling))
	}
	if count, example := in.silentTurns(w, scheduling, l.Controller); count > 0 {
		l.Assumptions = append(l.Assumptions, in.assumeSilence(count, example))
	}
	if len(shared) > 0 && !in.cyclic {
		add("shared_outputs", "The environment also changes %s. A command sets a value once and does not hold it.", listed(in.names(shared)))
	}
	if len(overwritten) > 0 {
		add("final_phases", "The environment changes %s, after which the controller never has a step. Nothing is shown about the supervisor from there on.", listed(in.names(overwritten)))
	}

	c := l.Controller
	pairs := big.NewInt(int64(len(c.States)))
	for _, input := range in.variables(in.monitored) {
		pairs.Mul(pairs, big.NewInt(input.Max-input.Min+1))
	}
	l.Unforeseen = new(big.Int).Sub(pairs, big.NewInt(int64(len(w.met)))).String()
	reaction := "no command"
	if len(c.Otherwise) > 0 {
		reaction = "the fail-safe command " + c.Otherwise.Show(c.Outputs)
	}
	switch {
	case in.problem.edition1 || in.project.Supervisor.Guards == project.GuardsSeen && in.project.Fault == nil:
		add("unforeseen", "The closed loop never shows %s of the %s pairs of a risk state and an input. On those the supervisor keeps its state and sends %s.", l.Unforeseen, pairs, reaction)
	case in.project.Supervisor.Guards == project.GuardsSeen:
		add("unforeseen", "The closed loop never shows %s of the %s pairs of a risk state and an input. On those the supervisor enters its fault state.", l.Unforeseen, pairs)
	default:
		add("unforeseen", "The closed loop shows the supervisor %s. All others are beyond the model: the supervisor answers them as the model's commands do, but no probability or constraint speaks of them.",
			words.Count(len(w.met), "observation"))
	}

	if choosing > 0 {
		add("nominal", "In %s the world still has a choice. Constraints hold whatever it chooses; a bare P=?, R=? or S=? takes each choice with equal probability.", words.Count(choosing, "state"))
	}
	if in.model.Type == prism.DTMC {
		add("dtmc", "The world model is declared a dtmc, but commands that are enabled together are read as choices, as in an mdp.")
	}
}

func (in *instance) assumeSilence(count, example int) Assumption {
	return Assumption{ID: SilentTurns, Text: fmt.Sprintf("In %s the model has no controller step, although no scheduling variable tells so and the supervisor would act on what it sees. "+
		"Nothing is shown about calling it there. The first is: %s.", words.Count(count, "state"), in.world.FormatState(example))}
}

// assumptionsOf counts the silent turns anew, as a total table acts on more observations.
func (l *Loop) assumptionsOf(c *artefact.Controller) []Assumption {
	assumptions := slices.DeleteFunc(slices.Clone(l.Assumptions), func(a Assumption) bool { return a.ID == SilentTurns })
	if count, first := l.unmodelledActs(c); count > 0 {
		assumptions = append(assumptions, l.instance.assumeSilence(count, first))
	}
	return assumptions
}

// unmodelledActs counts the states that look like the controller's turn but have no
// controller step, and in which the total table would act. Where the controller
// never has a step again, the modelled run is over and does not count.
func (l *Loop) unmodelledActs(c *artefact.Controller) (count, first int) {
	in, w := l.instance, l.walker
	var scheduling []int
	for _, name := range l.Scheduling {
		index, _ := in.model.VariableIndex(name)
		scheduling = append(scheduling, index)
	}
	turns, stateIDs, leaving := map[string]bool{}, map[string]string{}, map[string][]artefact.Rule{}
	for _, state := range w.reached {
		if in.observationOf[state] != none {
			turns[in.keyOf(int(state), scheduling)] = true
		}
	}
	for _, state := range slices.Backward(c.States) {
		stateIDs[state.Phases.String()] = state.ID
	}
	for _, rule := range c.Rules {
		leaving[rule.From] = append(leaving[rule.From], rule)
	}
	returning := sync.OnceValue(in.leadsToController)
	for _, reached := range w.reached {
		state := int(reached)
		if in.observationOf[state] != none || !turns[in.keyOf(state, scheduling)] || !returning()[state] {
			continue
		}
		observed := in.valuation(in.monitored, in.values(state, in.monitored))
		id, isRiskState := stateIDs[in.valuation(in.factors, in.values(state, in.factors)).String()]
		if isRiskState && acts(leaving[id], c.Otherwise, observed) {
			if count++; count == 1 {
				first = state
			}
		}
	}
	return count, first
}

// acts reports whether a state's answer to an observation is more than idling.
func acts(leaving []artefact.Rule, otherwise, observed artefact.Valuation) bool {
	for _, rule := range leaving {
		if rule.Guard.Eval(observed) == 1 {
			return rule.From != rule.To || len(rule.Output)+len(rule.Updates) > 0
		}
	}
	return len(otherwise) > 0
}

// silentTurns counts the reached states that look like the controller's turn
// but have no controller step, while the supervisor would not idle there. A
// guard that reads an unmonitored variable makes them, without any conflict.
func (in *instance) silentTurns(w *walker, scheduling []int, c *artefact.Controller) (count, first int) {
	key := func(state int32, variables []int) string { return in.keyOf(int(state), variables) }
	turns, riskStates, acts := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, observation := range w.met {
		state, given := in.example[observation], in.answers[w.answerTo[observation]]
		next := string(appendValues(nil, given.next))
		acts[in.keys[observation]] = len(given.changes) > 0 || next != key(state, in.factors)
		riskStates[key(state, in.factors)], riskStates[next] = true, true
		for _, seen := range w.sightings[observation] {
			turns[key(seen.state, scheduling)] = true
		}
	}
	observed := slices.Concat(in.factors, in.monitored)
	for _, state := range w.reached {
		if in.observationOf[state] != none || !turns[key(state, scheduling)] || !riskStates[key(state, in.factors)] {
			continue
		}
		if active, foreseen := acts[key(state, observed)]; active || !foreseen && len(c.Otherwise) > 0 {
			if count++; count == 1 {
				first = int(state)
			}
		}
	}
	return count, first
}

// writes marks, by variable, what the steps of the closed loop change, and
// counts the states that have a choice.
func (l *Loop) writes() (byController, byEnvironment []bool, choosing int) {
	m := l.Closed
	byController, byEnvironment = make([]bool, len(m.Source.Variables)), make([]bool, len(m.Source.Variables))
	var before, after []int32
	for state := range m.NumStates() {
		before = m.Values(state, before)
		if m.ChoiceStart[state+1]-m.ChoiceStart[state] > 1 {
			choosing++
		}
		for choice := m.ChoiceStart[state]; choice < m.ChoiceStart[state+1]; choice++ {
			changed := byEnvironment
			if l.IsControllerStep(int(choice)) {
				changed = byController
			}
			for _, target := range m.Target[m.EntryStart[choice]:m.EntryStart[choice+1]] {
				after = m.Values(int(target), after)
				for variable := range before {
					changed[variable] = changed[variable] || before[variable] != after[variable]
				}
			}
		}
	}
	return byController, byEnvironment, choosing
}
