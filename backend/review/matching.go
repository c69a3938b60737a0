package review

import (
	"slices"
	"strings"
)

// matching is how a subject that has changed is found again in another run.
type matching int

const (
	// byMeaning finds nothing rather than something unrelated.
	byMeaning matching = iota
	// byAnyLikeness takes the first edge that has anything in common, as release 0.1.0 did.
	byAnyLikeness
)

// What two edges that leave the same state may have in common, by weight.
const (
	sameGuard  = 1
	sameTarget = 2
	sameAction = 4
)

// likeness is positive if one edge may be a changed form of another that leaves
// the same state. What is no edge is told by its key alone.
func (m matching) likeness(a, b *Edge) (score int) {
	if a == nil || b == nil {
		return 1
	}
	if a.Action == b.Action && (a.Action != "" || m == byAnyLikeness) {
		score += sameAction
	}
	if a.ToPhases == b.ToPhases {
		score += sameTarget
	}
	if a.Guard == b.Guard && a.Guard != "" {
		score += sameGuard
	}
	if m == byAnyLikeness {
		return score
	}
	// A plain machine has one edge for each state and input.
	if input, plain := a.plainInput(); plain {
		if other, _ := b.plainInput(); other != input {
			return 0
		}
		return sameAction
	}
	if score == sameTarget {
		return 0
	}
	return score
}

// plainInput returns the input of a plain machine's edge, whose action is "input / output".
// The reviews of release 0.1.0 hold such edges without a guard.
func (e *Edge) plainInput() (input string, plain bool) {
	if e.Guard == "" {
		input, _, plain = strings.Cut(e.Action, " / ")
		return input, plain
	}
	return e.Guard, e.Action == e.Guard+" / "+e.Command
}

// itemIndex groups items by key, which the edges that leave one state share.
type itemIndex struct {
	matching
	byKey map[string][]*Item
}

func (m matching) index(items []Item) itemIndex {
	index := itemIndex{m, map[string][]*Item{}}
	for i, item := range items {
		index.byKey[item.Key] = append(index.byKey[item.Key], &items[i])
	}
	return index
}

// successor returns the item that is most like the earlier one. It is nil if none
// is, or if several are equally so.
func (index itemIndex) successor(earlier Item, taken map[*Item]bool) *Item {
	var best *Item
	bestLikeness, tied := 0, false
	for _, candidate := range slices.DeleteFunc(slices.Clone(index.byKey[earlier.Key]), func(item *Item) bool { return taken[item] }) {
		if candidate.Digest == earlier.Digest {
			return candidate
		}
		if alike := index.likeness(earlier.Edge, candidate.Edge); alike > bestLikeness {
			best, bestLikeness, tied = candidate, alike, false
		} else if alike == bestLikeness {
			tied = true
		}
	}
	if tied && index.matching == byMeaning && earlier.Edge != nil {
		return nil
	}
	return best
}
