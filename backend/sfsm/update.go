package sfsm

import (
	"slices"

	"surety/backend/internal/bdd"
	"surety/backend/prism"
)

// maxBranches bounds the ways through one formula. Only sums of many conditional terms come near it.
const maxBranches = 4096

// branch is one way through the conditions, min and max of a formula.
type branch struct {
	members inputSet
	// choices are the conditions that hold on the way.
	choices []prism.Expr
}

// translateUpdate computes the value of an update, and checks it under the guard.
func (s *space) translateUpdate(u update, guard inputSet) {
	if u.value == nil {
		exact := translation{space: s}.number(u.expr)
		quotient, remainder := exact.numerator, bdd.Constant(0)
		if !slices.Equal(exact.denominator, bdd.Constant(1)) {
			quotient, remainder = s.Divide(exact.numerator, exact.denominator)
		}
		if fractions := s.Without(s.domain, s.Equal(remainder, bdd.Constant(0))); fractions != none {
			refuse("round it with floor", "the value is no integer for %s", s.valuation(s.extreme(fractions, false)))
		}
		u.value, u.branches = quotient, s.branches(u.expr, branch{members: s.domain})
	}
	outside := s.And(guard, s.Or(s.Less(u.value, bdd.Constant(u.target.Min)), s.Less(bdd.Constant(u.target.Max), u.value)))
	if outside != none {
		at := s.extreme(outside, false)
		refuse("narrow the guard, or bound the value with min and max", "the value is %d for %s, outside the range %d..%d",
			s.valueAt(u.value, at), s.valuation(at), u.target.Min, u.target.Max)
	}
}

// branches splits a branch by the choices that a number makes on it.
func (s *space) branches(e prism.Expr, within branch) []branch {
	if within.members == none {
		return nil
	}
	if choice, first, second := choiceIn(e); choice != nil {
		holds := translation{space: s}.condition(choice)
		taken := branch{s.And(within.members, holds), append(slices.Clip(within.choices), choice)}
		other := branch{s.Without(within.members, holds), append(slices.Clip(within.choices), &prism.UnaryExpr{Op: prism.OpNot, X: choice})}
		return append(s.branches(first, taken), s.branches(second, other)...)
	}
	found := []branch{within}
	for _, operand := range operandsOf(e) {
		var finer []branch
		for _, b := range found {
			if finer = append(finer, s.branches(operand, b)...); len(finer) > maxBranches {
				refuse("compute parts of it in variables of their own", "there are more than %d ways through its conditions", maxBranches)
			}
		}
		found = finer
	}
	return found
}

// choiceIn reads a number that is one of two others: the first if the condition holds.
func choiceIn(e prism.Expr) (condition, first, second prism.Expr) {
	switch e := e.(type) {
	case *prism.CondExpr:
		return e.If, e.Then, e.Else
	case *prism.CallExpr:
		op, chooses := map[string]prism.Op{"min": prism.OpLessEq, "max": prism.OpGreaterEq}[e.Name]
		if last := len(e.Args) - 1; chooses && last > 0 {
			if first, second = e.Args[0], e.Args[last]; last > 1 {
				first = &prism.CallExpr{Name: e.Name, Args: e.Args[:last]}
			}
			return &prism.BinaryExpr{Op: op, X: first, Y: second}, first, second
		}
	}
	return nil, nil, nil
}

func operandsOf(e prism.Expr) []prism.Expr {
	switch e := e.(type) {
	case *prism.UnaryExpr:
		return []prism.Expr{e.X}
	case *prism.BinaryExpr:
		return []prism.Expr{e.X, e.Y}
	case *prism.CondExpr:
		return []prism.Expr{e.If, e.Then, e.Else}
	case *prism.CallExpr:
		return e.Args
	}
	return nil
}

// relationsIn lists the comparisons of an update, and its terms, which meet the old value of the target.
func relationsIn(target string, e prism.Expr) []prism.Expr {
	var related []prism.Expr
	terms := &prism.CallExpr{Args: []prism.Expr{&prism.Ident{Name: target}}}
	prism.Walk(e, func(e prism.Expr) bool {
		if isCondition(e) {
			for _, comparison := range comparisonsIn(e) {
				related = append(related, comparison)
			}
			return false
		}
		if _, isName := e.(*prism.Ident); isName {
			terms.Args = append(terms.Args, e)
		}
		return true
	})
	return append(related, terms)
}
