package ide

import (
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/browse"
	"surety/backend/policy"
	"surety/backend/sfsm"
)

// traceRows bounds the rows of a Trace, of which half come before the step asked for.
const traceRows = 1000

// TraceStep is one input and its answer: a step, or a scan of a cyclic
// supervisor. Edge is empty where no guard admits the input.
type TraceStep struct {
	Input    artefact.Symbol  `json:"input"`
	Readings []policy.Reading `json:"readings"`
	From     string           `json:"from"`
	To       string           `json:"to"`
	Edge     string           `json:"edge"`
	// Command holds every output of a cyclic supervisor.
	Command []policy.Reading `json:"command"`

	// First is its number, from 1. It stands for Times steps in a row that differ
	// only in the memory, which grows by Slopes in each.
	First  int                `json:"first"`
	Times  int                `json:"times"`
	Slopes artefact.Valuation `json:"slopes"`
	// Edges are all that a scan takes; Edge is the last.
	Edges []string `json:"edges"`
	// Values are the outputs and the memory after the first of these steps.
	Values artefact.Valuation `json:"values"`
	// Probe says that the input set the variables, and that one step was made in place of a scan.
	Probe bool `json:"probe,omitempty"`
	// Beyond says that the world model never shows this input in this state.
	Beyond bool `json:"beyond,omitempty"`
	// Uncovered says why the model has no answer to the input, if that is so.
	Uncovered string `json:"uncovered,omitempty"`
	// OutOfRange names the inputs that lie outside their ranges.
	OutOfRange []string `json:"out_of_range"`
	// Recorded are the outputs that a recording gives, and Differs names those that the reference does not.
	Recorded artefact.Valuation `json:"recorded"`
	Differs  []string           `json:"differs"`
}

// absorb takes in the next step if that only repeats this one.
func (t *TraceStep) absorb(next TraceStep, memory []artefact.Variable) bool {
	alike := t.From == next.From && t.To == next.To && t.Beyond == next.Beyond && t.Uncovered == next.Uncovered && !next.Probe &&
		t.Input.Name == next.Input.Name && maps.Equal(t.Input.Values, next.Input.Values) && slices.Equal(t.Edges, next.Edges) &&
		slices.Equal(t.Command, next.Command) && maps.Equal(t.Recorded, next.Recorded)
	if !alike {
		return false
	}
	slopes := artefact.Valuation{}
	for _, variable := range memory {
		grown := next.Values[variable.Name] - t.Values[variable.Name]
		if slopes[variable.Name] = grown / int64(t.Times); grown%int64(t.Times) != 0 {
			return false
		}
	}
	if t.Times > 1 && !maps.Equal(slopes, t.Slopes) {
		return false
	}
	t.Times, t.Slopes = t.Times+1, slopes
	return true
}

// tracer builds a Trace an input at a time, in bounded memory.
type tracer struct {
	drawn    *drawnMachine
	follower *browse.Follower
	// meets reports whether the closed loop shows an observation. It is nil if there is no closed loop to ask.
	meets     func(phases, observed artefact.Valuation) bool
	uncovered uncoveredInputs
	// merges lets one row stand for steps that repeat each other.
	merges bool
	around int
	trace  Trace
}

// answer takes the next input. The step is not part of the trace until it is added.
func (t *tracer) answer(input artefact.Symbol) TraceStep {
	observed := t.follower.Variables()
	maps.Copy(observed, input.Values)
	move := t.follower.Answer(input)
	step := t.drawn.describeMove(input, move)
	maps.Copy(step.Values, t.follower.Variables())
	if t.meets != nil && !step.Beyond {
		delete(observed, artefact.ProbeName)
		step.Beyond = !t.meets(t.drawn.machine.Reference.States[move.From].Phases, observed)
	}
	if step.Uncovered = t.uncovered.why(move.From, observed); step.Uncovered == "" && t.drawn.endsWithoutEdge(step, move) {
		maps.Copy(observed, step.Values)
		step.Uncovered = t.uncovered.why(move.To, observed)
	}
	return step
}

// endsWithoutEdge reports whether a scan took some edges, and then found none.
func (d *drawnMachine) endsWithoutEdge(step TraceStep, move browse.Move) bool {
	last := len(move.Transitions) - 1
	return d.graph.Cycle != nil && !step.Probe && last >= 0 && !d.machine.Reference.Transitions[move.Transitions[last]].EndsScan
}

func (t *tracer) add(step TraceStep) {
	trace := &t.trace
	trace.Total++
	step.First = trace.Total
	if len(step.Differs) > 0 {
		if trace.Different++; trace.FirstDifference == 0 {
			trace.FirstDifference = step.First
		}
	}
	if last := len(trace.Steps) - 1; last >= 0 {
		row := &trace.Steps[last]
		if row.First+row.Times != step.First || t.merges && row.absorb(step, t.drawn.graph.Memory) {
			return
		}
	}
	if step.First <= t.around && len(trace.Steps) > traceRows/2 {
		trace.Steps = trace.Steps[1:]
	}
	if len(trace.Steps) < traceRows {
		trace.Steps = append(trace.Steps, step)
	}
}

func (d *drawnMachine) describeMove(input artefact.Symbol, move browse.Move) TraceStep {
	g := &d.graph
	step := TraceStep{
		Input: input, Readings: namedValues(g.Inputs, input.Values), From: g.States[move.From].ID, To: g.States[move.To].ID,
		Command: d.commandOf(move.Output), Times: 1, Values: artefact.Valuation{},
		Probe: g.Cycle != nil && sfsm.IsProbe(input.Values), Beyond: g.States[move.From].Beyond,
	}
	for _, transition := range move.Transitions {
		edge := &g.Edges[d.edgeAt[transition]]
		step.Edge, step.Edges, step.Beyond = edge.ID, append(step.Edges, edge.ID), step.Beyond || edge.Beyond
		if g.Plain {
			step.Readings, step.Command = []policy.Reading{{Value: input.Name}}, edge.Command
		}
	}
	if step.Probe {
		step.Readings = namedValues(d.machine.Symbolic.Operands(), input.Values)
	}
	for _, variable := range g.Inputs {
		if value := input.Values[variable.Name]; value < variable.Min || value > variable.Max {
			step.OutOfRange = append(step.OutOfRange, variable.Name)
		}
	}
	for _, variable := range g.Outputs {
		if value, sent := move.Output[variable.Name]; sent {
			step.Values[variable.Name] = value
		}
	}
	return step
}
