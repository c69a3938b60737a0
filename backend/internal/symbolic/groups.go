package symbolic

import (
	"slices"

	"surety/backend/artefact"
	"surety/backend/prism"
)

// Groups finds the wide variables that meet in a comparison, a sum or an
// assignment, whose bits must alternate in a Space.
type Groups struct {
	// List is what NewSpace takes.
	List [][]int

	wide  map[string]int
	terms map[*prism.Term][]int
	exprs map[*artefact.Expr][]int
}

// NewGroups starts with every variable on its own.
func NewGroups(variables []artefact.Variable) *Groups {
	g := &Groups{wide: map[string]int{}, terms: map[*prism.Term][]int{}, exprs: map[*artefact.Expr][]int{}}
	for i, variable := range variables {
		if IsWide(variable) {
			g.wide[variable.Name] = i
		}
	}
	return g
}

func (g *Groups) named(name string) []int {
	if i, isWide := g.wide[name]; isWide {
		return []int{i}
	}
	return nil
}

func (g *Groups) join(a, b []int) []int {
	joined := slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
	if len(joined) > max(len(a), len(b)) && !slices.ContainsFunc(g.List, func(known []int) bool { return slices.Equal(known, joined) }) {
		g.List = append(g.List, joined)
	}
	return joined
}

// AddTerm notes a condition of a model, or with a target the value assigned to that variable.
func (g *Groups) AddTerm(model *prism.Model, t *prism.Term, target string) {
	g.join(g.named(target), g.inTerm(model, t))
}

// inTerm returns the wide variables that a number is computed from.
func (g *Groups) inTerm(model *prism.Model, t *prism.Term) []int {
	if t.Op == prism.OpVar {
		return g.named(model.Variables[t.Var].Name)
	}
	variables, seen := g.terms[t]
	if !seen {
		for _, arg := range t.Args {
			variables = g.join(variables, g.inTerm(model, arg))
		}
		if t.Type == prism.Bool {
			variables = nil
		}
		g.terms[t] = variables
	}
	return variables
}

// AddExpr is AddTerm for an expression of a table.
func (g *Groups) AddExpr(e *artefact.Expr, target string) { g.join(g.named(target), g.inExpr(e)) }

func (g *Groups) inExpr(e *artefact.Expr) []int {
	if e.Op == artefact.OpVariable {
		return g.named(e.Name)
	}
	variables, seen := g.exprs[e]
	if !seen {
		for _, arg := range e.Args {
			variables = g.join(variables, g.inExpr(arg))
		}
		if e.Op.IsCondition() {
			variables = nil
		}
		g.exprs[e] = variables
	}
	return variables
}
