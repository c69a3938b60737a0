package prism

import "surety/backend/diag"

// Check finds the errors of names and types in a model and in its properties,
// which may be nil. It needs no values for undefined constants. Syntax errors
// are not repeated, and a model that has some is not looked at further, since
// what is missing from it would cause false reports.
func Check(f *ModelFile, props *PropertyFile) diag.List {
	if f.syntaxErrors.HasErrors() {
		return nil
	}
	m, diags := resolve(f, nil)
	s, more := m.scope(props, nil)
	c := newChecker(s, nil)
	if props != nil {
		for _, p := range props.Properties {
			if p.Expr != nil {
				c.term(p.Expr)
			}
		}
	}
	return append(append(diags, more...), c.diags...).Sorted()
}

// checker is a resolver whose hook works out only the types of operators.
type checker struct {
	*resolver
	scope *Scope
}

func newChecker(s *Scope, constants map[string]string) *checker {
	c := &checker{newResolver(s.names, constants), s}
	c.hook = func(e Expr) (External, error) { return External{Type: c.typeOf(e)}, nil }
	return c
}

func (c *checker) typeOf(e Expr) Type {
	switch e := e.(type) {
	case *ProbExpr:
		c.typed(e.Path, Bool, "a path formula")
		return c.query(e.Query)
	case *SteadyExpr:
		c.typed(e.X, Bool, "the operand of S")
		return c.query(e.Query)
	case *RewardExpr:
		c.reward(e)
		return c.query(e.Query)
	case *QuantExpr:
		c.typed(e.Path, Bool, "a path formula")
	case *TemporalExpr:
		c.steps(e.Lower)
		c.steps(e.Upper)
		if e.Left != nil {
			c.typed(e.Left, Bool, "the operand of "+string(e.Op))
		}
		c.typed(e.Right, Bool, "the operand of "+string(e.Op))
	case *FilterExpr:
		return c.filter(e)
	case *MultiExpr:
		for _, arg := range e.Args {
			c.term(arg)
		}
		return 0
	}
	return Bool
}

func (c *checker) steps(e Expr) {
	if e != nil {
		c.fixed(e, Int, "a number of steps")
	}
}

func (c *checker) query(q Query) Type {
	if q.Threshold == nil {
		return Double
	}
	c.fixed(q.Threshold, Double, "a bound")
	return Bool
}

func (c *checker) reward(e *RewardExpr) {
	c.steps(e.Steps)
	if e.Path != nil {
		c.typed(e.Path, Bool, "a path formula")
	}
	_, byName := e.Structure.(*LabelRef)
	if e.Structure != nil && !byName && c.fixed(e.Structure, Int, "the number of a reward structure").Op != OpConst {
		return
	}
	if _, err := c.scope.RewardIndex(e); err != nil {
		c.fail(diag.From(err)[0])
	}
}

func (c *checker) filter(e *FilterExpr) Type {
	if e.States != nil {
		c.typed(e.States, Bool, "the states of a filter")
	}
	what := "the operand of the filter '" + e.Op + "'"
	switch e.Op {
	case "forall", "exists":
		return c.typed(e.X, Bool, what).Type
	case "count":
		c.typed(e.X, Bool, what)
		return Int
	case "argmin", "argmax":
		c.typed(e.X, Double, what)
		return Bool
	case "avg":
		c.typed(e.X, Double, what)
		return Double
	case "min", "max", "sum", "range":
		return c.typed(e.X, Double, what).Type
	}
	return c.term(e.X).Type
}
