package ide

import (
	"context"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/browse"
	"surety/backend/markov"
	"surety/backend/policy"
	"surety/backend/sfsm"
)

// maxLoopOutcomes bounds the moves' outcomes that one state offers to pick from.
const maxLoopOutcomes = 500

// LoopRequest names a state of a run's closed loop. The first initial one is 0.
type LoopRequest struct {
	Run   int64 `json:"run"`
	State int   `json:"state"`
}

// LoopState is a state of the closed loop, and what can happen in it.
type LoopState struct {
	// Initial counts the initial states, which are numbered first.
	Initial int              `json:"initial"`
	Values  []policy.Reading `json:"values"`
	// RiskState is empty where the environment has set phases in which the
	// supervisor never acts.
	RiskState string     `json:"risk_state"`
	Moves     []LoopMove `json:"moves"`
	// Omitted counts the outcomes past maxLoopOutcomes.
	Omitted int `json:"omitted"`
}

// LoopMove is a choice of the environment, or the supervisor's step.
type LoopMove struct {
	Action string `json:"action"`
	// Step is set for the supervisor's.
	Step     *TraceStep    `json:"step,omitempty"`
	Outcomes []LoopOutcome `json:"outcomes"`
}

// LoopOutcome is where a move leads with some probability.
type LoopOutcome struct {
	State       int              `json:"state"`
	Probability float64          `json:"probability"`
	Changes     []policy.Reading `json:"changes"`
}

// OpenLoop builds a run's closed loop, which can take seconds, so that the calls that need it answer at once.
func (s *Service) OpenLoop(ctx context.Context, request RunRequest) (None, error) {
	_, err := s.closedLoop(ctx, request.Run)
	return None{}, err
}

// WalkLoop describes a state of the closed loop. A deadlock has no moves.
func (s *Service) WalkLoop(ctx context.Context, request LoopRequest) (LoopState, error) {
	loop, err := s.closedLoop(ctx, request.Run)
	if err != nil {
		return LoopState{}, err
	}
	drawn, err := s.drawnMachine(ctx, request.Run)
	if err != nil {
		return LoopState{}, err
	}
	model, state := loop.Closed, request.State
	if state < 0 || state >= model.NumStates() {
		return LoopState{}, fmt.Errorf("the closed loop has no state %d", state)
	}
	here := LoopState{Initial: len(model.Initial), Values: worldReadings(model, state)}
	values := artefact.Valuation{}
	for i, variable := range model.Source.Variables {
		values[variable.Name] = int64(model.Value(state, i))
	}
	riskState := slices.IndexFunc(drawn.graph.States, func(candidate GraphState) bool {
		return !drawn.isFault(candidate.ID) && !slices.ContainsFunc(candidate.Phases, func(phase GraphPhase) bool { return values[phase.Factor] != phase.Value })
	})
	if riskState >= 0 {
		here.RiskState = drawn.graph.States[riskState].ID
	}
	if _, stuck := slices.BinarySearch(model.Deadlocks, uint32(state)); stuck {
		return here, nil
	}
	offered := 0
	for choice := int(model.ChoiceStart[state]); choice < int(model.ChoiceStart[state+1]); choice++ {
		move := LoopMove{Action: model.Action(choice)}
		if riskState >= 0 && loop.IsControllerStep(choice) {
			move.Step = drawn.stepInWorld(riskState, values)
		}
		for entry := model.EntryStart[choice]; entry < model.EntryStart[choice+1]; entry++ {
			if offered++; offered > maxLoopOutcomes {
				here.Omitted++
				continue
			}
			next := int(model.Target[entry])
			changes := slices.DeleteFunc(worldReadings(model, next), func(r policy.Reading) bool { return slices.Contains(here.Values, r) })
			move.Outcomes = append(move.Outcomes, LoopOutcome{next, model.Prob[entry], changes})
		}
		if move.Outcomes != nil {
			here.Moves = append(here.Moves, move)
		}
	}
	return here, nil
}

// stepInWorld is the one step, also of a cyclic supervisor, that a state of the world leads to.
func (d *drawnMachine) stepInWorld(state int, world artefact.Valuation) *TraceStep {
	transition, next, output := d.machine.Symbolic.Step(state, world)
	move := browse.Move{From: state, To: next, Output: output}
	if transition != sfsm.NoEdge && d.edgeAt[transition] != sfsm.NoEdge {
		move.Transitions = []int{transition}
	}
	return new(d.describeMove(artefact.Valued(world), move))
}

func worldReadings(model *markov.Model, state int) []policy.Reading {
	list := make([]policy.Reading, len(model.Source.Variables))
	for i, variable := range model.Source.Variables {
		list[i] = policy.Reading{Name: variable.Name, Value: model.Source.FormatValue(i, model.Value(state, i))}
	}
	return list
}
