package review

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

// CompareRequirements tells which constraints and rules differ, in their words or their results.
func CompareRequirements(before, after *Snapshot) []Change {
	return changes(before.constraints(), after.constraints())
}

func changes(before, after []Item) []Change {
	predecessors, removed := byMeaning.pair(before, after)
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
func (m matching) pair(before, after []Item) (predecessors map[*Item]*Item, removed []*Item) {
	predecessors = map[*Item]*Item{}
	index, taken := m.index(after), map[*Item]bool{}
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
