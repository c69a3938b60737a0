package review

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/plan"
)

// Edge is an edge in words, with value names.
type Edge struct {
	ID   string `json:"id"`
	From string `json:"from"`
	To   string `json:"to"`
	// FromPhases and ToPhases are the ids of states that have no phases.
	FromPhases string `json:"from_phases"`
	ToPhases   string `json:"to_phases"`
	Action     string `json:"action"`
	Guard      string `json:"guard"`
	Command    string `json:"command"`
	// Updates is what the step computes, one assignment a line.
	Updates string `json:"updates,omitempty"`
	// EndsScan says that the scan of a cyclic supervisor ends with this step.
	EndsScan bool `json:"ends_scan,omitempty"`
	// Beyond says that the closed loop never takes the edge.
	Beyond bool `json:"beyond,omitempty"`
	// Kind is empty unless the edge enters, keeps or leaves the fault state.
	Kind artefact.EdgeKind `json:"kind,omitempty"`
}

var identifier = regexp.MustCompile(`[A-Za-z_]\w*`)

func (s *Snapshot) describe(machine *plan.Machine) {
	reference := machine.AsGraph()
	s.stateOutput = reference.StateOutput
	phases := phasesOf(reference)
	leaving, ids := map[string][]string{}, plan.EdgeIDs(reference.Transitions)
	for i, transition := range reference.Transitions {
		if !transition.Otherwise {
			item := edgeItem(machine, reference, i, ids[i], phases)
			s.Edges, leaving[transition.From] = append(s.Edges, item), append(leaving[transition.From], item.Digest)
		}
	}
	for _, state := range reference.States {
		key := phases[state.ID]
		judged := []any{key, state.ID == reference.Initial, slices.Sorted(slices.Values(leaving[state.ID])), commandOf(reference, reference.Otherwise).String()}
		label := key
		if fault := reference.Fault; fault != nil && fault.State == state.ID {
			// It is also entered without an edge, and then sends this.
			judged = append(judged, fault.Command.String())
		} else if state.Beyond {
			judged, label = append(judged, beyondTheModel), key+" ("+beyondTheModel+")"
		}
		s.States = append(s.States, Item{Subject: Subject{Kind: KindState, ID: state.ID}, Key: key, Digest: digest(judged...), Label: label})
		s.stateKeys = append(s.stateKeys, key)
	}
}

const beyondTheModel = "beyond the model"

// commandOf leaves out the outputs that only show the state.
func commandOf(reference *artefact.Reference, output artefact.Valuation) artefact.Valuation {
	command := maps.Clone(output)
	delete(command, reference.StateOutput)
	if (reference.Fault != nil || reference.Cycle != nil) && command[artefact.FaultOutputName] == 0 {
		delete(command, artefact.FaultOutputName)
	}
	return command
}

func edgeItem(machine *plan.Machine, reference *artefact.Reference, index int, id string, phases map[string]string) Item {
	transition := reference.Transitions[index]
	command := commandOf(reference, transition.Output)
	edge := &Edge{
		ID: id, From: transition.From, To: transition.To, FromPhases: phases[transition.From], ToPhases: phases[transition.To],
		Action: transition.Action, Command: command.Show(slices.Concat(reference.Outputs, reference.Memory)),
		Updates: updatesOf(transition), EndsScan: transition.EndsScan, Beyond: transition.Beyond, Kind: transition.Kind,
	}
	label := fmt.Sprintf("%s → %s, %s", edge.From, edge.To, edge.Action)
	if machine.Symbolic != nil {
		edge.Guard = machine.Symbolic.Describe(index)
		label += fmt.Sprintf(": %s / %s", edge.Guard, edge.Command)
	}
	// A guard means something else once its variables have other ranges.
	named := identifier.FindAllString(transition.Guard, -1)
	for name, update := range transition.Updates {
		named = append(append(named, name), identifier.FindAllString(update, -1)...)
	}
	read := slices.Clone(reference.Inputs)
	if reference.Cycle != nil {
		read = slices.Concat(read, reference.Outputs, reference.Memory)
	}
	read = slices.DeleteFunc(read, func(v artefact.Variable) bool { return !slices.Contains(named, v.Name) })
	judged := []any{edge.FromPhases, edge.ToPhases, edge.Action, transition.Guard, read, command.String(), edge.Command}
	// An edge without any of these keeps the digest that stored reviews hold.
	if edge.Updates != "" || edge.EndsScan || edge.Beyond || edge.Kind != "" {
		judged = append(judged, transition.Updates, edge.EndsScan, edge.Beyond, edge.Kind)
	}
	if mealy := machine.Mealy; mealy != nil {
		state, input := index/len(mealy.Inputs), index%len(mealy.Inputs)
		edge.Guard, edge.Command = mealy.Inputs[input], mealy.Outputs[mealy.Output[state][input]]
	}
	if edge.Updates != "" {
		label += ", " + strings.ReplaceAll(edge.Updates, "\n", ", ")
	}
	if edge.Beyond {
		label += " (" + beyondTheModel + ")"
	}
	return Item{Subject{Kind: KindEdge, ID: id}, edge.FromPhases, digest(judged...), label, edge}
}

func updatesOf(transition artefact.Transition) string {
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(transition.Updates)) {
		lines = append(lines, name+" := "+cmp.Or(transition.UpdateTexts[name], transition.Updates[name]))
	}
	return strings.Join(lines, "\n")
}

// phasesOf names each state by its phases, as far as these tell it from the others.
func phasesOf(reference *artefact.Reference) map[string]string {
	names, uses := map[string]string{}, map[string]int{}
	isFault := func(state artefact.RiskState) bool {
		return reference.Fault != nil && reference.Fault.State == state.ID
	}
	for _, state := range reference.States {
		if names[state.ID] = state.Phases.Show(reference.Factors); !isFault(state) {
			uses[names[state.ID]]++
		}
	}
	for _, state := range reference.States {
		if len(state.Phases) == 0 || uses[names[state.ID]] > 1 || isFault(state) {
			names[state.ID] = state.ID
		}
	}
	return names
}
