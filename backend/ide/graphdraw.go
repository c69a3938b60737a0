package ide

import (
	"cmp"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"surety/backend/artefact"
	"surety/backend/plan"
	"surety/backend/policy"
	"surety/backend/runfiles"
	"surety/backend/sfsm"
)

func drawMachine(machine *plan.Machine) *drawnMachine {
	reference := machine.AsGraph()
	d := &drawnMachine{machine: machine, stateAt: map[string]int{}}
	d.graph = Graph{
		Plain: machine.Mealy != nil, Factors: reference.Factors, Inputs: reference.Inputs, Memory: reference.Memory,
		Initial: reference.Initial, StateOutput: reference.StateOutput,
		Start: reference.Start, Cycle: reference.Cycle, Uncovered: reference.Uncovered,
	}
	d.graph.Outputs = slices.DeleteFunc(slices.Clone(reference.Outputs), func(v artefact.Variable) bool { return v.Name == reference.StateOutput })
	if d.graph.Plain {
		d.graph.Alphabet = machine.Mealy.Inputs
	}
	if fault := reference.Fault; fault != nil {
		d.graph.Fault = &GraphFault{fault.State, namedValues(d.graph.Outputs, fault.Command), fault.Recover}
	}
	d.graph.Otherwise = d.commandOf(reference.Otherwise)
	d.addStates(reference)
	d.addEdges(reference)
	d.assignFactors(reference)
	d.labelEdges()
	return d
}

func (d *drawnMachine) isFault(state string) bool {
	return d.graph.Fault != nil && state == d.graph.Fault.State
}

func (d *drawnMachine) phasesOf(state string) []GraphPhase {
	return d.graph.States[d.stateAt[state]].Phases
}

func (d *drawnMachine) addStates(reference *artefact.Reference) {
	for i, state := range reference.States {
		shown := GraphState{ID: state.ID, Beyond: state.Beyond}
		for _, factor := range reference.Factors {
			if value, given := state.Phases[factor.Name]; given && !d.isFault(state.ID) {
				shown.Phases = append(shown.Phases, GraphPhase{factor.Name, factor.Show(value), value})
			}
		}
		d.stateAt[state.ID], d.graph.States = i, append(d.graph.States, shown)
	}
}

func (d *drawnMachine) addEdges(reference *artefact.Reference) {
	ids, guards, commands := plan.EdgeIDs(reference.Transitions), shortHashes{}, shortHashes{}
	for i, transition := range reference.Transitions {
		if transition.Otherwise {
			d.edgeAt = append(d.edgeAt, sfsm.NoEdge)
			continue
		}
		edge := d.describeEdge(i, transition)
		edge.ID, edge.Hashes = ids[i], guards.of(edge.Guard)+"/"+commands.of(showReadings(slices.Concat(edge.Command, edge.Updates)))
		d.edgeAt, d.graph.Edges = append(d.edgeAt, len(d.graph.Edges)), append(d.graph.Edges, edge)
	}
}

func (d *drawnMachine) describeEdge(index int, transition artefact.Transition) GraphEdge {
	edge := GraphEdge{
		From: transition.From, To: transition.To, Action: transition.Action, Origins: transition.Origins,
		EndsScan: transition.EndsScan, Kind: transition.Kind, Beyond: transition.Beyond,
	}
	if mealy := d.machine.Mealy; mealy != nil {
		state, input := index/len(mealy.Inputs), index%len(mealy.Inputs)
		edge.Guard, edge.Example = mealy.Inputs[input], &artefact.Symbol{Name: mealy.Inputs[input]}
		edge.Command = []policy.Reading{{Value: mealy.Outputs[mealy.Output[state][input]]}}
		return edge
	}
	if edge.Guard = transition.Text; edge.Guard == "" {
		edge.Guard = d.machine.Symbolic.Describe(index)
	}
	edge.Command = d.commandOf(transition.Output)
	for _, variable := range slices.Concat(d.graph.Outputs, d.graph.Memory) {
		if update := cmp.Or(transition.UpdateTexts[variable.Name], transition.Updates[variable.Name]); update != "" {
			edge.Updates = append(edge.Updates, policy.Reading{Name: variable.Name, Value: update})
		}
	}
	if example := d.machine.Symbolic.Example(index); example != nil {
		edge.Example = new(artefact.Valued(example))
	}
	return edge
}

// commandOf leaves out the fault output where it is off, as it is on nearly every edge.
func (d *drawnMachine) commandOf(output artefact.Valuation) []policy.Reading {
	showsFault := d.graph.Fault != nil || d.graph.Cycle != nil
	return slices.DeleteFunc(namedValues(d.graph.Outputs, output), func(r policy.Reading) bool {
		return showsFault && r.Name == artefact.FaultOutputName && output[r.Name] == 0
	})
}

// changedPhases are the phases that an edge's target has and its source has not.
func (d *drawnMachine) changedPhases(from, to string) []GraphPhase {
	before := d.phasesOf(from)
	if d.isFault(from) {
		before = d.phasesOf(d.graph.Initial)
	}
	return slices.DeleteFunc(slices.Clone(d.phasesOf(to)), func(phase GraphPhase) bool { return slices.Contains(before, phase) })
}

// presentHazards are the factors that have left their initial phase in a state.
func (d *drawnMachine) presentHazards(state string) (factors []string) {
	for _, phase := range d.changedPhases(d.graph.Initial, state) {
		factors = append(factors, phase.Factor)
	}
	return factors
}

// assignFactors also gives an edge that answers no hazard, such as the one that
// keeps an interlock locked, the factors of its action's other edges in that state.
func (d *drawnMachine) assignFactors(reference *artefact.Reference) {
	ofAction := map[[2]string][]string{}
	for i, factors := range runfiles.EdgeFactors(reference) {
		if transition := reference.Transitions[i]; !transition.Otherwise {
			key := [2]string{transition.From, transition.Action}
			d.graph.Edges[d.edgeAt[i]].Factors, ofAction[key] = factors, append(ofAction[key], factors...)
		}
	}
	for i := range d.graph.Edges {
		if edge := &d.graph.Edges[i]; len(edge.Factors) == 0 && edge.Kind == "" {
			edge.Factors = slices.Compact(slices.Sorted(slices.Values(ofAction[[2]string{edge.From, edge.Action}])))
		}
	}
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
