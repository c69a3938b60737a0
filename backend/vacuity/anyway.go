package vacuity

import (
	"fmt"
	"slices"

	"surety/backend/pctl"
	"surety/backend/prism"
)

const (
	// maxCombinations bounds the combinations of values that an arbitrary
	// supervisor chooses from in each step. Both the states and their choices grow with it.
	maxCombinations = 64
	// maxArbitraryStates bounds the worlds that are built with such a supervisor, at a second or so.
	maxArbitraryStates = 300_000
)

// checkSupervisorMatters asks whether any supervisor could break the constraint.
// The model's own commands do not answer that: where they leave no choice, they
// are the one safe supervisor. So they are replaced by commands that send anything at any turn.
func (c *constraintCheck) checkSupervisorMatters() {
	parts := conjuncts(c.expr)
	for _, expr := range parts {
		part := *c
		if part.expr = expr; len(parts) > 1 {
			part.id = "In " + c.id + ", the part " + prism.Format(expr)
		}
		part.tryOtherSupervisors()
	}
}

func (c *constraintCheck) tryOtherSupervisors() {
	// Any supervisor can lock the world up, by having no step.
	if c.world == nil || contains(c.expr, isLabel("deadlock")) {
		return
	}
	a := c.arbitrarySupervisor()
	keeps := func(values func(prism.Variable) []int32) (kept, known bool) {
		world := c.build(a.model(values), maxArbitraryStates)
		if world == nil {
			return false, false
		}
		return c.judge(newChecker(world), c.expr).Status == pctl.Holds, true
	}
	// A supervisor that sends the same for ever breaks most constraints, and is cheap to try.
	for _, values := range []func(prism.Variable) []int32{
		func(v prism.Variable) []int32 { return []int32{v.Init} },
		func(v prism.Variable) []int32 { return []int32{v.Min} },
		func(v prism.Variable) []int32 { return []int32{v.Max} },
	} {
		if kept, _ := keeps(values); !kept {
			return
		}
	}
	if c.judge(newChecker(c.world), c.expr).Status != pctl.Holds {
		return
	}
	kept, known := false, false
	if a.combinations() <= maxCombinations {
		kept, known = keeps(allValues)
	}
	switch {
	case kept:
		c.raise(HoldsAnyway, "%s would hold whatever the supervisor did, so it shows nothing about this one%s.", c.id, c.whyAnyway())
	case !known:
		c.raise(HoldsAnyway, "%s may hold whatever the supervisor did: no choice among the model's commands breaks it, and neither does a supervisor "+
			"that always sends the initial, the least or the greatest values. There are too many others to try them all.", c.id)
	}
}

func allValues(v prism.Variable) (values []int32) {
	for value := int64(v.Min); value <= int64(v.Max); value++ {
		values = append(values, int32(value))
	}
	return values
}

func (c *constraintCheck) whyAnyway() string {
	b, isBound := c.boundOf(c.expr)
	probability, isProbability := b.operator.(*prism.ProbExpr)
	if !isBound || !isProbability {
		return ""
	}
	if path, ok := probability.Path.(*prism.TemporalExpr); ok && path.Op == 'F' && isUpperBound(b.relation) {
		if target := c.chosen.plain(path.Right); target != nil {
			if states, err := c.world.Satisfying(target); err == nil && !slices.Contains(states, true) {
				return fmt.Sprintf(": the world never reaches %s", prism.Format(path.Right))
			}
		}
	}
	return ""
}
