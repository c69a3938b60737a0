package sfsm

import (
	"surety/backend/diag"
	"surety/backend/internal/bdd"
	"surety/backend/prism"
)

// maxSlips bounds the slips that are tried in one comparison or formula, as each is translated anew.
const maxSlips = 64

// slipsIn lists a number with one slip each: a constant one up or down, or another operator.
// It does not enter conditions, which have slips of their own.
func slipsIn(e prism.Expr) (slips []prism.Expr) {
	switch e := e.(type) {
	case *prism.Literal:
		for _, by := range []prism.Op{prism.OpAdd, prism.OpSub} {
			slips = append(slips, &prism.BinaryExpr{Op: by, X: e, Y: &prism.Literal{Value: prism.Value{Type: prism.Int, Num: 1}}})
		}
	case *prism.UnaryExpr:
		for _, x := range slipsIn(e.X) {
			slips = append(slips, &prism.UnaryExpr{Op: e.Op, X: x})
		}
	case *prism.BinaryExpr:
		if other, swaps := map[prism.Op]prism.Op{prism.OpAdd: prism.OpSub, prism.OpSub: prism.OpAdd, prism.OpDiv: prism.OpMul}[e.Op]; swaps {
			slips = append(slips, &prism.BinaryExpr{Op: other, X: e.X, Y: e.Y})
		}
		for _, x := range slipsIn(e.X) {
			slips = append(slips, &prism.BinaryExpr{Op: e.Op, X: x, Y: e.Y})
		}
		for _, y := range slipsIn(e.Y) {
			slips = append(slips, &prism.BinaryExpr{Op: e.Op, X: e.X, Y: y})
		}
	case *prism.CondExpr:
		for _, then := range slipsIn(e.Then) {
			slips = append(slips, &prism.CondExpr{If: e.If, Then: then, Else: e.Else})
		}
		for _, otherwise := range slipsIn(e.Else) {
			slips = append(slips, &prism.CondExpr{If: e.If, Then: e.Then, Else: otherwise})
		}
	case *prism.CallExpr:
		if e.Name == "mod" {
			slips = append(slips, &prism.CallExpr{Name: "floor", Args: []prism.Expr{&prism.BinaryExpr{Op: prism.OpDiv, X: e.Args[0], Y: e.Args[1]}}})
		}
		for i, arg := range e.Args {
			for _, slip := range slipsIn(arg) {
				changed := &prism.CallExpr{Name: e.Name, Args: append([]prism.Expr{}, e.Args...)}
				changed.Args[i], slips = slip, append(slips, changed)
			}
		}
	}
	return slips[:min(len(slips), maxSlips)]
}

// withSlip passes over a slip that makes no sense, such as a division by 0.
func withSlip(translate func()) {
	err := func() (err error) {
		defer bdd.Catch(&err)
		translate()
		return nil
	}()
	if err != nil && diag.From(err) == nil {
		bdd.Stop(err)
	}
}

// slipsOfComparison asks for inputs on which a slip in its arithmetic changes a comparison.
func (f *spotFinder) slipsOfComparison(e *prism.BinaryExpr, decides inputSet) {
	for _, slip := range slipsIn(&prism.BinaryExpr{Op: e.Op, X: e.X, Y: e.Y}) {
		withSlip(func() {
			f.add(spot{members: f.And(decides, f.Xor(f.truth(e), translation{space: f.space}.condition(slip)))})
		})
	}
}

// slipsOfFormula asks for inputs on which a slip changes a value, and turns it from or to 0, which is all that a Boolean shows.
func (f *spotFinder) slipsOfFormula(value prism.Expr) {
	t, zero := translation{space: f.space}, bdd.Constant(0)
	right := t.number(value)
	for _, slip := range slipsIn(value) {
		withSlip(func() {
			x, y, _ := t.overOneDenominator(right, t.number(slip))
			f.add(spot{members: f.And(f.domain, f.Xor(f.Equal(x, zero), f.Equal(y, zero)))})
			f.add(spot{members: f.Without(f.domain, f.Equal(x, y))})
		})
	}
}
