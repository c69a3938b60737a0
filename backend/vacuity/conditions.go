package vacuity

import (
	"slices"

	"surety/backend/prism"
)

// checkConditions finds a premise that never holds on the closed loop, and a
// forbidden combination of which one part alone never holds there.
func (c *constraintCheck) checkConditions() {
	if c.Loop == nil {
		return
	}
	var visit func(e prism.Expr, p polarity) prism.Expr
	visit = func(e prism.Expr, p polarity) prism.Expr {
		binary, isBinary := e.(*prism.BinaryExpr)
		switch {
		case isBinary && binary.Op == prism.OpImplies && p == helps && c.neverHolds(binary.X):
			c.raise(IdleCondition, "In %s, the premise %s never holds on the closed loop, so %s is never required.", c.id, prism.Format(binary.X), prism.Format(binary.Y))
			return e
		case isBinary && binary.Op == prism.OpAnd && p == harms:
			parts := conjuncts(e)
			if at := slices.IndexFunc(parts, c.neverHolds); at >= 0 {
				c.raise(IdleCondition, "%s is met because %s never holds on the closed loop at all, whatever the rest of %s says. Check that this is so by design.",
					c.id, prism.Format(parts[at]), prism.Format(e))
				return e
			}
		}
		return rebuilt(e, p, visit)
	}
	visit(c.expr, helps)
}

func (c *constraintCheck) neverHolds(condition prism.Expr) bool {
	term := c.chosen.plain(condition)
	if term == nil || len(term.Variables()) == 0 {
		// A condition on constants picks the designs that the constraint is about.
		return false
	}
	states, err := c.Loop.Closed.Satisfying(term)
	return err == nil && !slices.Contains(states, true)
}
