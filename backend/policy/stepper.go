package policy

import (
	"math"
	"slices"

	"surety/backend/diag"
	"surety/backend/markov"
	"surety/backend/prism"
)

// unlabelledMove is the move of a step of the supervisor that no command of the model goes with.
const unlabelledMove = 0

// stuck is a sensor that always shows one value. Its variable is none if all sensors work.
type stuck struct {
	variable int
	value    int32
}

type controllerMove struct {
	// index is that in the model without the controller.
	index int
	parts [][]int
}

// stepper gives the controller's choices in a variant. The supervisor's table sets
// the factors, the outputs and the memory. The model's commands add what the table
// does not say: the action, whose turn it is next, and what synchronises with it.
type stepper struct {
	*machine
	*program
	turns  *turns
	guards guards
	steps  []controllerMove
	stuck  stuck
}

func (s *stepper) choices(values []int32) ([]markov.Choice, error) {
	read := s.reading(values)
	offered, err := s.enabled(values, read)
	if err != nil || len(offered) == 0 && !s.mayBeCalled(values) {
		return nil, err
	}
	state := s.stateIn(values)
	if state == nil {
		return nil, nil
	}
	rule := s.ruleFor(state, read)
	before := values
	if s.cyclic && slices.Contains(s.outputs, s.stuck.variable) {
		before = read
	}
	after, believed := s.apply(rule, before, read), s.apply(rule, read, read)
	if s.cyclic && !rule.endsScan && slices.Contains(s.outputs, s.stuck.variable) {
		after[s.scanFlag] = 1
	} else {
		after[s.scanFlag] = 0
	}
	handsOver := rule.endsScan
	if !s.cyclic {
		handsOver = rule.to == s.fault || slices.Equal(after, values)
	}
	chosen := s.agreeing(offered, read, believed, rule)
	if len(chosen) == 0 {
		if chosen, err = s.standIn(offered, values, handsOver); err != nil {
			return nil, err
		}
	}
	for _, choice := range chosen {
		for _, outcome := range choice.Outcomes {
			s.impose(outcome.Values, after)
			if s.stuck.variable != none && len(choice.Outcomes) == 1 && slices.Equal(outcome.Values, values) {
				s.turns.handOver(outcome.Values)
			}
		}
	}
	return chosen, nil
}

func (s *stepper) reading(values []int32) []int32 {
	if s.stuck.variable == none || values[s.scanFlag] == 1 {
		return values
	}
	read := slices.Clone(values)
	read[s.stuck.variable] = s.stuck.value
	return read
}

// mayBeCalled reports whether it is the supervisor's turn although no command is
// enabled on what it reads. A real one is called all the same, and the world goes on.
func (s *stepper) mayBeCalled(values []int32) bool {
	return s.stuck.variable != none && s.turns.waitsForSupervisor(values[:s.faultFlag])
}

// agreeing keeps the choices that do what the rule does. Where the policy's answer
// repeats or leaves out a command, the same phases will do.
func (s *stepper) agreeing(offered []step, read, believed []int32, rule machineRule) (chosen []markov.Choice) {
	if !rule.modelled {
		return nil
	}
	agree := func(o step, variables []int) bool {
		return !slices.ContainsFunc(variables, func(variable int) bool { return o.believed[variable] != believed[variable] })
	}
	endsAlike := func(o step) bool { return !s.cyclic || s.handsOver(o, read) == rule.endsScan }
	for _, fits := range []func(step) bool{
		func(o step) bool { return agree(o, s.factors) && agree(o, s.controlled) && endsAlike(o) },
		func(o step) bool { return slices.Equal(o.believed, read) && slices.Equal(believed, read) },
		func(o step) bool { return agree(o, s.factors) && endsAlike(o) },
	} {
		for _, o := range offered {
			if fits(o) {
				chosen = append(chosen, o.Choice)
			}
		}
		if chosen != nil {
			break
		}
	}
	return chosen
}

func (s *stepper) handsOver(o step, read []int32) bool {
	return slices.ContainsFunc(s.turns.scheduling, func(variable int) bool { return o.believed[variable] != read[variable] })
}

// standIn carries a step that no enabled command gives.
func (s *stepper) standIn(offered []step, values []int32, handsOver bool) ([]markov.Choice, error) {
	truly, err := s.enabled(values, values)
	for _, o := range slices.Concat(offered, truly) {
		if handsOver && s.handsOver(o, values) {
			return []markov.Choice{o.Choice}, err
		}
	}
	next := slices.Clone(values)
	if handsOver {
		s.turns.handOver(next)
	}
	return []markov.Choice{{Move: unlabelledMove, Outcomes: []markov.Outcome{{Probability: 1, Values: next}}}}, err
}

// impose gives a successor the supervisor's own variables.
func (s *stepper) impose(successor, after []int32) {
	for _, variables := range [][]int{s.factors, s.controlled, {s.faultFlag, s.scanFlag}} {
		for _, variable := range variables {
			successor[variable] = after[variable]
		}
	}
}

// step is an enabled step of the controller.
type step struct {
	markov.Choice
	// believed is what the controller reads, after the step's first outcome.
	believed []int32
}

// enabled lets the controller's commands see read, and those that synchronise with them the truth.
func (s *stepper) enabled(values, read []int32) (steps []step, err error) {
	var pick func(move controllerMove, picked []int)
	pick = func(move controllerMove, picked []int) {
		if len(picked) < len(move.parts) {
			for _, command := range move.parts[len(picked)] {
				if s.guards.hold(command, s.seenBy(command, values, read)) {
					pick(move, append(picked, command))
				}
			}
		} else if err == nil && slices.ContainsFunc(picked, func(command int) bool { return s.controllerCommands[command] }) {
			var taken step
			taken, err = s.take(move.index, picked, values, read)
			steps = append(steps, taken)
		}
	}
	picked := make([]int, 0, len(s.model.Modules))
	for _, move := range s.steps {
		pick(move, picked)
	}
	return steps, err
}

func (s *stepper) seenBy(command int, values, read []int32) []int32 {
	if s.controllerCommands[command] {
		return read
	}
	return values
}

func (s *stepper) take(move int, commands []int, values, read []int32) (step, error) {
	taken := step{markov.Choice{Move: move, Outcomes: []markov.Outcome{{Probability: 1, Values: values}}}, slices.Clone(read)}
	for _, command := range commands {
		seen, earlier, sum := s.seenBy(command, values, read), taken.Outcomes, 0.0
		taken.Outcomes = nil
		for _, update := range s.model.Commands[command].Updates {
			probability, err := update.Prob.Eval(seen, 0)
			if err != nil || probability <= 0 {
				continue
			}
			if sum == 0 {
				assign(taken.believed, update, seen)
			}
			sum += probability
			for _, outcome := range earlier {
				next := markov.Outcome{Probability: outcome.Probability * probability, Values: slices.Clone(outcome.Values)}
				assign(next.Values, update, seen)
				taken.Outcomes = append(taken.Outcomes, next)
			}
		}
		if err := s.checkStep(s.model.Commands[command], sum, taken.Outcomes); err != nil {
			return taken, err
		}
	}
	return taken, nil
}

func assign(into []int32, update prism.Update, seen []int32) {
	for _, assigned := range update.Assignments {
		if value, err := assigned.Value.Eval(seen, 0); err == nil {
			into[assigned.Variable] = int32(value)
		}
	}
}

// checkStep refuses what building the model itself would. The supervisor's own variables are overwritten anyway.
func (s *stepper) checkStep(command prism.Command, sum float64, outcomes []markov.Outcome) error {
	const sumTolerance = 1e-5
	if !(math.Abs(sum-1) <= sumTolerance) {
		return diag.Errorf(command.Span, "the probabilities sum to %.10g, not to 1", sum)
	}
	for i, outcome := range outcomes {
		outcomes[i].Probability /= sum
		for _, variable := range s.turns.unowned {
			if v := s.model.Variables[variable]; outcome.Values[variable] < v.Min || outcome.Values[variable] > v.Max {
				return diag.Errorf(command.Span, "the update sets '%s' to %d, outside its range %d..%d", v.Name, outcome.Values[variable], v.Min, v.Max)
			}
		}
	}
	return nil
}
