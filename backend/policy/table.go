package policy

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/prism"
)

func (a *arena) names(variables []int) []string {
	names := make([]string, len(variables))
	for i, variable := range variables {
		names[i] = a.world.Source.Variables[variable].Name
	}
	return names
}

func (a *arena) valuation(variables []int, values []int32) artefact.Valuation {
	valuation := artefact.Valuation{}
	for i, name := range a.names(variables) {
		valuation[name] = int64(values[i])
	}
	return valuation
}

func (a *arena) decision(observation, id int32) Decision {
	state, given := int(a.example[observation]), a.answers[id]
	d := Decision{
		Phases: a.valuation(a.factors, a.values(state, a.factors)),
		Inputs: a.valuation(a.monitored, a.values(state, a.monitored)),
		Output: artefact.Valuation{},
		Next:   a.valuation(a.factors, given.next),

		HandsOver: given.handsOver,
	}
	for _, change := range given.changes {
		d.Output[a.world.Source.Variables[change[0]].Name] = int64(change[1])
	}
	return d
}

// writer finds the command of a choice that assigns a variable.
func (a *arena) writer(choice uint32, variable int) prism.Command {
	commands := a.world.Commands(int(choice))
	for _, i := range commands {
		for _, update := range a.world.Source.Commands[i].Updates {
			if slices.ContainsFunc(update.Assignments, func(assignment prism.Assignment) bool { return assignment.Variable == variable }) {
				return a.world.Source.Commands[i]
			}
		}
	}
	return a.world.Source.Commands[commands[0]]
}

// originOf names a command without an action after its module.
func originOf(command prism.Command) artefact.Origin {
	return artefact.Origin{Action: cmp.Or(command.Action, command.Module), File: command.Span.File, Line: command.Span.Start.Line}
}

// origins lists the controller's commands that give an answer in a state.
func (in *instance) origins(state int, answer int32) (origins []artefact.Origin) {
	for choice := in.world.ChoiceStart[state]; choice < in.world.ChoiceStart[state+1]; choice++ {
		for _, command := range in.world.Commands(int(choice)) {
			if in.answerOf[choice] == answer && in.controllerCommands[command] {
				origins = append(origins, originOf(in.model.Commands[command]))
			}
		}
	}
	return origins
}

func addOrigins(origins, more []artefact.Origin) []artefact.Origin {
	for _, origin := range more {
		if !slices.Contains(origins, origin) {
			origins = append(origins, origin)
		}
	}
	return origins
}

func (in *instance) variables(indices []int) []artefact.Variable {
	variables := make([]artefact.Variable, len(indices))
	for i, index := range indices {
		variables[i] = describeVariable(in.project, in.model, index)
	}
	return variables
}

// table writes out the policy at which the walker stands. States and rules are
// numbered in the order in which the closed loop meets them. A cyclic policy gets
// no rules, as they would list every value of its timers.
func (in *instance) table(w *walker) *artefact.Controller {
	c := &artefact.Controller{
		Name:   in.project.Name,
		Inputs: in.variables(in.inputs), Outputs: in.variables(in.outputs), Factors: in.variables(in.factors),
		Otherwise: in.otherwise, Rules: []artefact.Rule{}, Foreseen: len(w.met),
	}
	numbers := map[string]int{}
	number := func(phases artefact.Valuation) int {
		n, known := numbers[phases.String()]
		if !known {
			n = len(c.States)
			numbers[phases.String()] = n
			c.States = append(c.States, artefact.RiskState{ID: fmt.Sprintf("s%d", n), Phases: phases})
		}
		return n
	}
	number(in.valuation(in.factors, in.values(int(in.world.Initial[0]), in.factors)))

	var rulesByState [][]*artefact.Rule
	rules := map[[2]int]*artefact.Rule{}
	moves := map[[2]string]bool{}
	for _, observation := range w.met {
		answer := w.answerTo[observation]
		if in.cyclic {
			move := [2]string{in.keyOf(int(in.example[observation]), in.factors), string(appendValues(nil, in.answers[answer].next))}
			if moves[move] {
				continue
			}
			moves[move] = true
		}
		d := in.decision(observation, answer)
		from, to := number(d.Phases), number(d.Next)
		if in.cyclic || from == to && maps.Equal(d.Output, c.Otherwise) {
			continue
		}
		rule := rules[[2]int{from, int(answer)}]
		if rule == nil {
			rule = &artefact.Rule{From: c.States[from].ID, To: c.States[to].ID, Output: d.Output}
			rules[[2]int{from, int(answer)}] = rule
			rulesByState = append(rulesByState, make([][]*artefact.Rule, len(c.States)-len(rulesByState))...)
			rulesByState[from] = append(rulesByState[from], rule)
		}
		row := make([]int64, len(c.Inputs))
		for i, input := range c.Inputs {
			row[i] = d.Inputs[input.Name]
		}
		rule.Inputs = append(rule.Inputs, row)
		for _, seen := range w.sightings[observation] {
			rule.Origins = addOrigins(rule.Origins, in.origins(int(seen.state), answer))
		}
	}
	for _, rule := range slices.Concat(rulesByState...) {
		rule.ID, rule.Action = fmt.Sprintf("e%d", len(c.Rules)+1), rule.Origins[0].Action
		slices.SortFunc(rule.Inputs, slices.Compare)
		slices.SortStableFunc(rule.Origins, func(a, b artefact.Origin) int { return cmp.Compare(a.Line, b.Line) })
		c.Rules = append(c.Rules, *rule)
	}
	return c
}
