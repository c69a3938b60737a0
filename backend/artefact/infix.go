package artefact

import (
	"strconv"
	"strings"
)

// How tightly PRISM's operators bind.
const (
	bindsIf = iota
	bindsOr
	bindsAnd
	bindsNot
	bindsComparison
	bindsSum
	bindsProduct
	bindsAtom
)

// maxChain keeps a long conjunction or disjunction shallow for the parsers that read it.
const maxChain = 64

// InNumbers writes the expression in PRISM's language with integer literals, as
// the guards of a reference are.
func (e *Expr) InNumbers() string { return infix{}.write(e, bindsIf, Variable{}) }

// InNames writes the expression for people, with the names of values and
// constants. An update passes the name of the variable that it sets as target.
func (e *Expr) InNames(variables []Variable, target string) string {
	w := infix{variables: map[string]Variable{}}
	for _, variable := range variables {
		w.variables[variable.Name] = variable
	}
	if set := w.variables[target]; set.IsBoolean() && e.Op == OpIf && e.Args[1].Op == OpNumber && e.Args[2].Op == OpNumber && e.Args[1].Value > e.Args[2].Value {
		e = e.Args[0]
	}
	return w.write(e, bindsIf, w.variables[target])
}

// IsBoolean reports whether the variable is a Boolean of the world model.
func (v Variable) IsBoolean() bool {
	return v.Min == 0 && v.Max == 1 && v.Names[0] == "false" && v.Names[1] == "true"
}

// infix has no variables when it writes numbers.
type infix struct{ variables map[string]Variable }

// write brackets what binds less than within. Numbers are values of the variable of.
func (w infix) write(e *Expr, within int, of Variable) string {
	text, binds := w.bare(e, of)
	if binds < within {
		return "(" + text + ")"
	}
	return text
}

func (w infix) bare(e *Expr, of Variable) (text string, binds int) {
	switch e.Op {
	case OpVariable:
		return e.Name, bindsAtom
	case OpNumber:
		return w.number(e, of)
	case OpAnd:
		return w.junction(e, " & ", "true", bindsAnd)
	case OpOr:
		return w.junction(e, " | ", "false", bindsOr)
	case OpNot:
		return "!" + w.write(e.Args[0], bindsAtom, Variable{}), bindsNot
	case OpIf:
		return w.write(e.Args[0], bindsOr, Variable{}) + " ? " + w.write(e.Args[1], bindsOr, of) + " : " + w.write(e.Args[2], bindsIf, of), bindsIf
	case OpMin, OpMax, OpMod:
		return string(e.Op) + "(" + w.write(e.Args[0], bindsIf, Variable{}) + ", " + w.write(e.Args[1], bindsIf, Variable{}) + ")", bindsAtom
	case OpDiv:
		return "floor(" + w.between(e, "/", bindsProduct) + ")", bindsAtom
	case OpMul:
		return w.between(e, "*", bindsProduct), bindsProduct
	case OpAdd, OpSub:
		return w.between(e, string(e.Op), bindsSum), bindsSum
	}
	return w.comparison(e)
}

func (w infix) number(e *Expr, of Variable) (string, int) {
	if name := of.Names[e.Value]; name != "" && (e.Name == "" || len(of.Names) > 1) {
		return name, bindsAtom
	}
	if w.variables != nil && e.Name != "" {
		return e.Name, bindsAtom
	}
	if e.Value < 0 {
		return strconv.FormatInt(e.Value, 10), bindsSum
	}
	return strconv.FormatInt(e.Value, 10), bindsAtom
}

func (w infix) between(e *Expr, sign string, binds int) string {
	return w.write(e.Args[0], binds, Variable{}) + sign + w.write(e.Args[1], binds+1, Variable{})
}

func (w infix) comparison(e *Expr) (string, int) {
	x, y := e.Args[0], e.Args[1]
	variable := func(e *Expr) Variable {
		if e.Op != OpVariable {
			return Variable{}
		}
		return w.variables[e.Name]
	}
	if variable(x).IsBoolean() && y.Op == OpNumber && (e.Op == OpEq || e.Op == OpNotEq) && y.Value>>1 == 0 {
		if (e.Op == OpEq) == (y.Value == 1) {
			return x.Name, bindsAtom
		}
		return "!" + x.Name, bindsNot
	}
	return w.write(x, bindsSum, variable(y)) + string(e.Op) + w.write(y, bindsSum, variable(x)), bindsComparison
}

func (w infix) junction(e *Expr, sign, empty string, binds int) (string, int) {
	switch len(e.Args) {
	case 0:
		return empty, bindsAtom
	case 1:
		return w.bare(e.Args[0], Variable{})
	}
	if half := len(e.Args) / 2; len(e.Args) > maxChain {
		e = Apply(e.Op, Apply(e.Op, e.Args[:half]...), Apply(e.Op, e.Args[half:]...))
	}
	parts := make([]string, len(e.Args))
	for i, arg := range e.Args {
		// A conjunction within a disjunction gets brackets too, for the reader.
		parts[i] = w.write(arg, bindsNot, Variable{})
	}
	return strings.Join(parts, sign), binds
}
