package total

import (
	"cmp"
	"encoding/binary"
	"slices"

	"surety/backend/internal/bdd"
	"surety/backend/internal/symbolic"
)

// handOver stands among the variables of an answer for "the step changes a scheduling variable".
const handOver = -1

type assignment struct {
	variable int
	value    *symbolic.Formula
}

// answer is what a step assigns, sorted by variable. A factor is listed only if
// it changes, and always with a number. Answers that are written alike are the same pointer.
type answer struct {
	assignments []assignment
	id          int
}

func keyOf[T int | int32](values []T) string {
	var key []byte
	for _, value := range values {
		key = binary.AppendVarint(key, int64(value))
	}
	return string(key)
}

func (b *builder) answerOf(assignments ...assignment) *answer {
	assignments = slices.Compact(slices.SortedFunc(slices.Values(assignments), func(x, y assignment) int { return cmp.Compare(x.variable, y.variable) }))
	var ids []int
	for _, a := range assignments {
		ids = append(ids, a.variable, a.value.ID)
	}
	key := keyOf(ids)
	if b.answers[key] == nil {
		b.answers[key] = &answer{assignments, len(b.answers)}
	}
	return b.answers[key]
}

// valueOf returns nil for a variable that is not assigned.
func (a *answer) valueOf(variable int) *symbolic.Formula {
	for _, assigned := range a.assignments {
		if assigned.variable == variable {
			return assigned.value
		}
	}
	return nil
}

func (a *answer) handsOver() bool { return a.valueOf(handOver) != nil }

func (a *answer) isComputed() bool {
	return slices.ContainsFunc(a.assignments, func(assigned assignment) bool { return !assigned.value.IsNumber() })
}

func (b *builder) phasesAfter(s *state, a *answer) []int32 {
	phases := slices.Clone(s.phases)
	for i, factor := range b.Factors {
		if value := a.valueOf(factor); value != nil {
			phases[i] = int32(value.Value)
		}
	}
	return phases
}

// acts is the condition under which an answer is not idling.
func (b *builder) acts(a *answer) *symbolic.Formula {
	var changes []*symbolic.Formula
	for _, assigned := range a.assignments {
		switch {
		case assigned.variable == handOver:
		case !b.cyclic || slices.Contains(b.Factors, assigned.variable):
			return b.space.True
		default:
			changes = append(changes, b.differ(assigned.value, b.reader.Variable(assigned.variable)))
		}
	}
	return b.space.AnyOf(changes...)
}

func (b *builder) differ(x, y *symbolic.Formula) *symbolic.Formula {
	return b.space.Negation(b.equal(x, y))
}

// alike is the condition under which two answers come to the same.
func (b *builder) alike(x, y *answer) *symbolic.Formula {
	if x == y || !b.cyclic && !x.isComputed() && !y.isComputed() {
		return b.space.Truth(x == y)
	}
	var conditions []*symbolic.Formula
	for _, assigned := range slices.Concat(x.assignments, y.assignments) {
		first, second := x.valueOf(assigned.variable), y.valueOf(assigned.variable)
		if b.cyclic && slices.Contains(b.Commanded, assigned.variable) {
			held := b.reader.Variable(assigned.variable)
			first, second = cmp.Or(first, held), cmp.Or(second, held)
		}
		if first == nil || second == nil || b.space.Agree(first, second) == bdd.None {
			return b.space.False
		}
		conditions = append(conditions, b.equal(first, second))
	}
	return b.space.AllOf(conditions...)
}

// cases gives each of some keys the condition under which it applies, in the order of their appearance.
type cases[K comparable] struct {
	keys []K
	when map[K]*symbolic.Formula
}

func (c *cases[K]) add(space *symbolic.Space, key K, when *symbolic.Formula) {
	switch {
	case when == space.False:
	case c.when[key] != nil:
		c.when[key] = space.AnyOf(c.when[key], when)
	default:
		if c.when == nil {
			c.when = map[K]*symbolic.Formula{}
		}
		c.keys, c.when[key] = append(c.keys, key), when
	}
}

func (c *cases[K]) of(space *symbolic.Space, key K) *symbolic.Formula {
	return cmp.Or(c.when[key], space.False)
}

func (c *cases[K]) any(space *symbolic.Space) *symbolic.Formula {
	conditions := make([]*symbolic.Formula, len(c.keys))
	for i, key := range c.keys {
		conditions[i] = c.when[key]
	}
	return space.AnyOf(conditions...)
}

func only[K comparable](space *symbolic.Space, key K, when *symbolic.Formula) (c cases[K]) {
	c.add(space, key, when)
	return c
}

// choose is the first cases where the condition holds, and the second elsewhere.
func choose[K comparable](space *symbolic.Space, condition *symbolic.Formula, then, otherwise cases[K]) (c cases[K]) {
	for _, key := range slices.Concat(then.keys, otherwise.keys) {
		if c.when[key] == nil {
			c.add(space, key, space.If(condition, then.of(space, key), otherwise.of(space, key)))
		}
	}
	return c
}
