package review

import (
	"fmt"
	"maps"
	"regexp"
	"slices"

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
}

var identifier = regexp.MustCompile(`[A-Za-z_]\w*`)

func (s *Snapshot) describe(machine *plan.Machine) {
	reference := machine.AsGraph()
	s.stateOutput = reference.StateOutput
	phases := phasesOf(reference)
	leaving, ids := map[string][]string{}, plan.EdgeIDs(reference.Transitions)
	for i, transition := range reference.Transitions {
		if transition.Otherwise {
			continue
		}
		command := maps.Clone(transition.Output)
		delete(command, reference.StateOutput)
		edge := &Edge{
			ID: ids[i], From: transition.From, To: transition.To, FromPhases: phases[transition.From], ToPhases: phases[transition.To],
			Action: transition.Action, Command: command.Show(reference.Outputs),
		}
		label := fmt.Sprintf("%s → %s, %s", edge.From, edge.To, edge.Action)
		if machine.Symbolic != nil {
			edge.Guard = machine.Symbolic.Describe(i)
			label += fmt.Sprintf(": %s / %s", edge.Guard, edge.Command)
		}
		// A guard means something else once its inputs have other ranges.
		named := identifier.FindAllString(transition.Guard, -1)
		inputs := slices.DeleteFunc(slices.Clone(reference.Inputs), func(v artefact.Variable) bool { return !slices.Contains(named, v.Name) })
		sum := digest(edge.FromPhases, edge.ToPhases, edge.Action, transition.Guard, inputs, command.String(), edge.Command)
		s.Edges = append(s.Edges, Item{Subject{Kind: KindEdge, ID: edge.ID}, edge.FromPhases, sum, label, edge})
		leaving[edge.From] = append(leaving[edge.From], sum)
	}
	for _, state := range reference.States {
		key := phases[state.ID]
		sum := digest(key, state.ID == reference.Initial, slices.Sorted(slices.Values(leaving[state.ID])), reference.Otherwise.String())
		s.States = append(s.States, Item{Subject: Subject{Kind: KindState, ID: state.ID}, Key: key, Digest: sum, Label: key})
		s.stateKeys = append(s.stateKeys, key)
	}
}

// phasesOf names each state by its phases, as far as these tell it from the others.
func phasesOf(reference *artefact.Reference) map[string]string {
	names, uses := map[string]string{}, map[string]int{}
	for _, state := range reference.States {
		names[state.ID] = state.Phases.Show(reference.Factors)
		uses[names[state.ID]]++
	}
	for _, state := range reference.States {
		if len(state.Phases) == 0 || uses[names[state.ID]] > 1 {
			names[state.ID] = state.ID
		}
	}
	return names
}

// likeness is positive if one edge may be a changed form of another that leaves
// the same state. What is no edge is told by its key alone.
func likeness(a, b *Edge) int {
	if a == nil || b == nil {
		return 1
	}
	score := 0
	for weight, same := range map[int]bool{4: a.Action == b.Action, 2: a.ToPhases == b.ToPhases, 1: a.Guard == b.Guard && a.Guard != ""} {
		if same {
			score += weight
		}
	}
	return score
}

// The types of Change.
const (
	Added   = "added"
	Changed = "changed"
	Removed = "removed"
)

// Change is a state or an edge that needs another look.
type Change struct {
	Type   string `json:"type"`
	Before *Item  `json:"before,omitempty"`
	After  *Item  `json:"after,omitempty"`
}

// Difference is what tells one run's reference from another's. A state has
// changed if the edges that leave it have.
type Difference struct {
	States []Change `json:"states"`
	Edges  []Change `json:"edges"`
}

// Compare leaves out what was only renumbered.
func Compare(before, after *Snapshot) Difference {
	if before == nil {
		before = &Snapshot{}
	}
	if after == nil {
		after = &Snapshot{}
	}
	return Difference{States: changes(before.States, after.States), Edges: changes(before.Edges, after.Edges)}
}

func changes(before, after []Item) []Change {
	predecessors, removed := pair(before, after)
	var list []Change
	for i := range after {
		switch earlier := predecessors[&after[i]]; {
		case earlier == nil:
			list = append(list, Change{Type: Added, After: &after[i]})
		case earlier.Digest != after[i].Digest:
			list = append(list, Change{Changed, earlier, &after[i]})
		}
	}
	for _, item := range removed {
		list = append(list, Change{Type: Removed, Before: item})
	}
	return list
}

// pair matches items one to one, the unchanged first.
func pair(before, after []Item) (predecessors map[*Item]*Item, removed []*Item) {
	predecessors = map[*Item]*Item{}
	index, taken := indexItems(after), map[*Item]bool{}
	var changed []*Item
	for i := range before {
		if now := index.successor(before[i], taken); now != nil && now.Digest == before[i].Digest {
			predecessors[now], taken[now] = &before[i], true
		} else {
			changed = append(changed, &before[i])
		}
	}
	for _, earlier := range changed {
		if now := index.successor(*earlier, taken); now != nil {
			predecessors[now], taken[now] = earlier, true
		} else {
			removed = append(removed, earlier)
		}
	}
	return predecessors, removed
}
