package ide

import (
	"cmp"
	"context"
	"errors"

	"surety/backend/artefact"
	"surety/backend/pipeline"
	"surety/backend/plan"
	"surety/backend/policy"
)

// Graph is a machine as people see it: with value names, and without the state
// output and the edges that only spell out the otherwise command.
type Graph struct {
	// Plain marks a plain Mealy machine. Its guards are the names in Alphabet.
	Plain    bool                `json:"plain"`
	Alphabet []string            `json:"alphabet"`
	Factors  []artefact.Variable `json:"factors"`
	Inputs   []artefact.Variable `json:"inputs"`
	Outputs  []artefact.Variable `json:"outputs"`
	Initial  string              `json:"initial"`
	// StateOutput names the output by which tests observe the state, if they do.
	StateOutput string `json:"state_output,omitempty"`
	// Otherwise is the command on any input that no edge of the state admits.
	Otherwise []policy.Reading `json:"otherwise"`
	States    []GraphState     `json:"states"`
	Edges     []GraphEdge      `json:"edges"`

	// Memory is what a cyclic supervisor keeps beside its outputs.
	Memory []artefact.Variable `json:"memory"`
	// Start gives the variables the model's initial values, if the reference has them.
	Start     artefact.Valuation   `json:"start"`
	Fault     *GraphFault          `json:"fault,omitempty"`
	Cycle     *artefact.Cycle      `json:"cycle,omitempty"`
	Uncovered []artefact.Uncovered `json:"uncovered"`
}

// GraphFault describes the fault state.
type GraphFault struct {
	State   string           `json:"state"`
	Command []policy.Reading `json:"command"`
	// Recover is empty if only a reset ends the fault.
	Recover string `json:"recover"`
}

// GraphState is a state with the phases that the reference gives for it. The
// fault state has none.
type GraphState struct {
	ID     string       `json:"id"`
	Phases []GraphPhase `json:"phases"`
	// Beyond says that the closed loop never reaches it.
	Beyond bool `json:"beyond,omitempty"`
}

// GraphPhase is the phase of one factor.
type GraphPhase struct {
	Factor string `json:"factor"`
	Name   string `json:"name"`
	Value  int64  `json:"value"`
}

// GraphEdge is a transition.
type GraphEdge struct {
	ID     string `json:"id"`
	From   string `json:"from"`
	To     string `json:"to"`
	Action string `json:"action"`
	Guard  string `json:"guard"`
	// Command has one nameless entry, the output, in a plain machine.
	Command []policy.Reading `json:"command"`
	// Hashes is the h(i)/h(o) of the paper's labels.
	Hashes string `json:"hashes"`
	// Factors are those whose phase the edge changes, or that it was generated
	// for. An edge with neither belongs to the hazards that are present when it is taken.
	Factors []string          `json:"factors"`
	Origins []artefact.Origin `json:"origins"`
	// Example is an input that takes the edge, if any does.
	Example *artefact.Symbol `json:"example,omitempty"`

	// Label is the action, with what tells the edge from others of that action in its state.
	Label string `json:"label"`
	// Updates are the values that it computes, as expressions.
	Updates  []policy.Reading  `json:"updates"`
	EndsScan bool              `json:"ends_scan,omitempty"`
	Kind     artefact.EdgeKind `json:"kind,omitempty"`
	// Beyond says that the closed loop never takes it.
	Beyond bool `json:"beyond,omitempty"`
}

// Graph returns the graph of a run's reference or plain machine.
func (s *Service) Graph(ctx context.Context, request RunRequest) (Graph, error) {
	drawn, err := s.drawnMachine(ctx, request.Run)
	if err != nil {
		return Graph{}, err
	}
	return drawn.graph, nil
}

// machineOf is what a run tests against. It is shared between calls.
func (s *Service) machineOf(ctx context.Context, run int64) (*plan.Machine, error) {
	drawn, err := s.drawnMachine(ctx, run)
	if err != nil {
		return nil, err
	}
	return drawn.machine, nil
}

// graphPart keeps what the pages of a graph ask for again and again.
type graphPart struct {
	machines   cache[runID, *drawnMachine]
	coverage   cache[runID, GraphCoverage]
	links      cache[linksKey, edgeLinkIndex]
	recordings cache[string, Upload]
	uncovered  cache[runID, uncoveredInputs]
	layouts    layoutCache
}

// drawnMachine is a machine that can be followed on its graph.
type drawnMachine struct {
	machine *plan.Machine
	graph   Graph
	// edgeAt leads from a transition to its index in the graph, or to sfsm.NoEdge.
	edgeAt []int
	// stateAt leads from a state's id to its index.
	stateAt map[string]int
}

func (s *Service) drawnMachine(ctx context.Context, run int64) (*drawnMachine, error) {
	return s.graphs.machines.get(run, func() (*drawnMachine, error) {
		ended, err := s.endedRun(run)
		if err != nil {
			return nil, err
		}
		machine, err := pipeline.ReadMachine(ctx, s.store.RunFiles(run), ended.Result)
		if machine == nil {
			return nil, cmp.Or(err, errors.New("this run has no reference"))
		}
		return drawMachine(machine), nil
	})
}

func drawReference(ctx context.Context, reference *artefact.Reference) (*drawnMachine, error) {
	machine, err := plan.FromReference(ctx, reference)
	if err != nil {
		return nil, err
	}
	return drawMachine(machine), nil
}
