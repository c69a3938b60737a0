package ide

import (
	"cmp"
	"context"
	"errors"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/pipeline"
	"surety/backend/plan"
	"surety/backend/policy"
	"surety/backend/sfsm"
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
}

// GraphState is a state with the phases that the reference gives for it.
type GraphState struct {
	ID     string       `json:"id"`
	Phases []GraphPhase `json:"phases"`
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
	// Factors are those whose phase the edge changes, or that it was generated for.
	Factors []string          `json:"factors"`
	Origins []artefact.Origin `json:"origins"`
	// Example is an input that takes the edge, if any does.
	Example *artefact.Symbol `json:"example,omitempty"`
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
	machines cache[runID, *drawnMachine]
	coverage cache[runID, GraphCoverage]
	links    cache[linksKey, edgeLinkIndex]
	layouts  layoutCache
}

// drawnMachine is a machine that can be followed on its graph.
type drawnMachine struct {
	machine *plan.Machine
	graph   Graph
	// edgeAt leads from a transition to its index in the graph, or to sfsm.NoEdge.
	edgeAt []int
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

func drawMachine(machine *plan.Machine) *drawnMachine {
	reference := machine.AsGraph()
	d := &drawnMachine{machine: machine}
	d.graph = Graph{
		Plain: machine.Mealy != nil, Factors: reference.Factors, Inputs: reference.Inputs,
		Initial: reference.Initial, StateOutput: reference.StateOutput,
	}
	d.graph.Outputs = slices.DeleteFunc(slices.Clone(reference.Outputs), func(v artefact.Variable) bool { return v.Name == reference.StateOutput })
	d.graph.Otherwise = namedValues(d.graph.Outputs, reference.Otherwise)
	if d.graph.Plain {
		d.graph.Alphabet = machine.Mealy.Inputs
	}
	phases := map[string]artefact.Valuation{}
	for _, state := range reference.States {
		shown := GraphState{ID: state.ID}
		for _, factor := range reference.Factors {
			if value, given := state.Phases[factor.Name]; given {
				shown.Phases = append(shown.Phases, GraphPhase{factor.Name, factor.Show(value), value})
			}
		}
		phases[state.ID], d.graph.States = state.Phases, append(d.graph.States, shown)
	}
	ids, guards, commands := plan.EdgeIDs(reference.Transitions), shortHashes{}, shortHashes{}
	for i, transition := range reference.Transitions {
		if transition.Otherwise {
			d.edgeAt = append(d.edgeAt, sfsm.NoEdge)
			continue
		}
		edge := d.describeEdge(i, transition)
		edge.ID, edge.Hashes = ids[i], guards.of(edge.Guard)+"/"+commands.of(showReadings(edge.Command))
		for _, factor := range reference.Factors {
			generatedFor := slices.ContainsFunc(transition.Origins, func(o artefact.Origin) bool { return o.Factor != "" && phaseVariable(o.Factor) == factor.Name })
			if generatedFor || phases[edge.From][factor.Name] != phases[edge.To][factor.Name] {
				edge.Factors = append(edge.Factors, factor.Name)
			}
		}
		d.edgeAt, d.graph.Edges = append(d.edgeAt, len(d.graph.Edges)), append(d.graph.Edges, edge)
	}
	return d
}

func (d *drawnMachine) describeEdge(index int, transition artefact.Transition) GraphEdge {
	edge := GraphEdge{From: transition.From, To: transition.To, Action: transition.Action, Origins: transition.Origins}
	if mealy := d.machine.Mealy; mealy != nil {
		state, input := index/len(mealy.Inputs), index%len(mealy.Inputs)
		edge.Guard, edge.Example = mealy.Inputs[input], &artefact.Symbol{Name: mealy.Inputs[input]}
		edge.Command = []policy.Reading{{Value: mealy.Outputs[mealy.Output[state][input]]}}
		return edge
	}
	edge.Guard, edge.Command = d.machine.Symbolic.Describe(index), namedValues(d.graph.Outputs, transition.Output)
	if example := d.machine.Symbolic.Example(index); example != nil {
		edge.Example = new(artefact.Valued(example))
	}
	return edge
}

// step answers an input. The edge is an index in the graph, or sfsm.NoEdge.
func (d *drawnMachine) step(state int, input artefact.Symbol) (edge, next int) {
	if edge, next = d.machine.Follow(state, input); edge != sfsm.NoEdge {
		edge = d.edgeAt[edge]
	}
	return edge, next
}

// namedValues lists the values that are given, in the order of the variables.
func namedValues(variables []artefact.Variable, values artefact.Valuation) (list []policy.Reading) {
	for _, variable := range variables {
		if value, given := values[variable.Name]; given {
			list = append(list, policy.Reading{Name: variable.Name, Value: variable.Show(value)})
		}
	}
	return list
}

func showReadings(list []policy.Reading) string {
	parts := make([]string, len(list))
	for i, reading := range list {
		parts[i] = reading.Name + "=" + reading.Value
	}
	return strings.Join(parts, " ")
}

// shortHashes gives different texts different numbers, mostly of four digits.
type shortHashes map[uint32]string

func (h shortHashes) of(text string) string {
	const span = 10_000
	for hash := crc32.ChecksumIEEE([]byte(text)) % span; ; hash += span {
		if owner, taken := h[hash]; !taken || owner == text {
			h[hash] = text
			return strconv.FormatUint(uint64(hash), 10)
		}
	}
}
