package audit

import (
	"slices"

	"surety/backend/artefact"
)

// ownClass is a set of inputs that one state treats alike.
type ownClass struct {
	members set
	// taken is the edge that they take, noEdge or outOfRange.
	taken int32
	// update is the index among the edge's of the update whose branch this is, or wholeEdge.
	update int16
	tried  bool
}

const wholeEdge = -1

// ownClasses holds the classes of each state that any inputs reach, and nil for the others.
type ownClasses struct {
	*translator
	reference *symbolic
	byState   [][]ownClass
	// outside is an input of the class that is out of range, if there is that class.
	outside []int64
	count   int
}

func findOwnClasses(t *translator, r *symbolic) (*ownClasses, error) {
	c := &ownClasses{translator: t, reference: r, byState: make([][]ownClass, len(r.States)), outside: r.outsideRow()}
	seen := make([]bool, len(r.States))
	seen[r.initial] = true
	for pending := []int{r.initial}; len(pending) > 0; pending = pending[1:] {
		state := pending[0]
		if err := c.derive(state); err != nil {
			return nil, err
		}
		c.count += len(c.byState[state])
		for _, class := range c.byState[state] {
			if next := c.target(state, class); !seen[next] {
				seen[next], pending = true, append(pending, next)
			}
		}
	}
	return c, nil
}

func (c *ownClasses) target(state int, class ownClass) int {
	switch class.taken {
	case noEdge:
		return state
	case outOfRange:
		return c.reference.fault
	}
	return c.reference.edges[class.taken].to
}

func (c *ownClasses) derive(state int) error {
	r, rest := c.reference, c.domain
	var classes []ownClass
	for _, e := range r.leaving[state] {
		members := c.admitted(r.guards[r.edges[e].guard])
		if members == none {
			continue
		}
		if shared := c.Without(members, rest); shared != none && c.Err() == nil {
			// The evaluator words the overlap.
			if _, err := r.edgeOn(state, c.sample(shared)); err != nil {
				return err
			}
			return errSemantics
		}
		rest, classes = c.Without(rest, members), append(classes, ownClass{members: members, taken: int32(e), update: wholeEdge})
		for i, u := range r.edges[e].updates {
			for _, branch := range c.ways(u.value, members) {
				if branch != members {
					classes = append(classes, ownClass{members: branch, taken: int32(e), update: int16(i)})
				}
			}
		}
	}
	if rest != none {
		classes = append(classes, ownClass{members: rest, taken: noEdge, update: wholeEdge})
	}
	if c.outside != nil {
		classes = append(classes, ownClass{taken: outOfRange, update: wholeEdge})
	}
	c.byState[state] = slices.Clone(classes)
	c.Fail(c.ctx.Err())
	return c.Err()
}

// ways splits a set by the way that its members take through the ?:, min and max of a number.
func (c *ownClasses) ways(e *expr, within set) (ways []set) {
	if within == none || c.Err() != nil {
		return nil
	}
	either := func(condition set, then, otherwise *expr) []set {
		return append(c.ways(then, c.And(within, condition)), c.ways(otherwise, c.Without(within, condition))...)
	}
	switch {
	case len(e.args) == 0, e.isLogical(), e.isComparison():
		return []set{within}
	case e.op == opChoose:
		return either(c.condition(e.args[0]), e.args[1], e.args[2])
	case e.op == "min":
		return either(c.less(c.quantity(e.args[1]), c.quantity(e.args[0])), e.args[1], e.args[0])
	case e.op == "max":
		return either(c.less(c.quantity(e.args[0]), c.quantity(e.args[1])), e.args[1], e.args[0])
	case len(e.args) == 1:
		return c.ways(e.args[0], within)
	}
	for _, left := range c.ways(e.args[0], within) {
		if ways = append(ways, c.ways(e.args[1], left)...); len(ways) > maxClasses {
			c.Fail(errClassCount)
		}
	}
	return ways
}

// holds reports whether a step was made on a member of the class. The evaluator
// chose its edge, and the diagrams must agree.
func (c *ownClasses) holds(class ownClass, made exchange) bool {
	if int(class.taken) != made.taken {
		return false
	}
	inside := made.taken == outOfRange || c.contains(class.members, made.input.row)
	if !inside && class.update == wholeEdge {
		c.Fail(errSemantics)
	}
	return inside
}

func (c *ownClasses) describe(class ownClass) string {
	r := c.reference
	switch {
	case class.taken == outOfRange:
		return "an input out of range, such as " + r.show(c.outside)
	case class.taken == noEdge:
		return "an input that no guard admits, such as " + r.show(c.sample(class.members))
	case class.update == wholeEdge:
		return "an input that takes " + r.name(int(class.taken)) + ", such as " + r.show(c.sample(class.members))
	}
	return "an input that takes the same branch as " + r.show(c.sample(class.members)) +
		" in the update of " + r.edges[class.taken].updates[class.update].name + " of " + r.name(int(class.taken))
}

// hidesState names an edge after which the state output does not tell the state, or gives noEdge.
func (r *symbolic) hidesState() int {
	return slices.IndexFunc(r.Transitions, func(t artefact.Transition) bool {
		shown, sent := t.Output[r.StateOutput]
		_, computed := t.Updates[r.StateOutput]
		return !sent || computed || shown < 0 || shown >= int64(len(r.States)) || r.States[shown].ID != t.To
	})
}
