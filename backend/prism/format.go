package prism

import "strings"

// Format writes an expression on one line, with no more brackets than it needs.
func Format(e Expr) string {
	var f formatter
	f.expr(e, levelTemporal)
	return f.String()
}

type formatter struct{ strings.Builder }

// operandAt is an expression that needs brackets if it binds less than level.
type operandAt struct {
	e     Expr
	level int
}

// write takes text, operands, and expressions that punctuation encloses.
func (f *formatter) write(parts ...any) {
	for _, part := range parts {
		switch part := part.(type) {
		case string:
			f.WriteString(part)
		case operandAt:
			f.expr(part.e, part.level)
		case Expr:
			f.expr(part, levelTemporal)
		}
	}
}

func levelOf(e Expr) int {
	switch e := e.(type) {
	case *UnaryExpr:
		return levels[e.Op]
	case *BinaryExpr:
		return levels[e.Op]
	case *CondExpr:
		return levelCond
	case *TemporalExpr:
		return levelTemporal
	}
	return levelAtom
}

func (f *formatter) expr(e Expr, level int) {
	if levelOf(e) < level {
		f.write("(", e, ")")
		return
	}
	switch e := e.(type) {
	case *Literal:
		text := e.Value.String()
		if e.Value.Type == Double && !strings.ContainsAny(text, ".e") {
			text += ".0"
		}
		f.write(text)
	case *Ident:
		f.write(e.Name)
	case *LabelRef:
		f.write(`"`, e.Name, `"`)
	case *UnaryExpr:
		f.write(e.Op.String(), operandAt{e.X, levels[e.Op]})
	case *BinaryExpr:
		f.binary(e)
	case *CondExpr:
		f.write(operandAt{e.If, levelImplies}, " ? ", operandAt{e.Then, levelImplies}, " : ", operandAt{e.Else, levelCond})
	case *CallExpr:
		f.call(e.Name, e.Args)
	case *MultiExpr:
		f.call("multi", e.Args)
	case *TemporalExpr:
		f.temporal(e)
	case *QuantExpr:
		f.write(map[bool]string{true: "A", false: "E"}[e.ForAll], " [ ", e.Path, " ]")
	case *FilterExpr:
		f.write("filter(", e.Op, ", ", e.X)
		if e.States != nil {
			f.write(", ", e.States)
		}
		f.write(")")
	case *ProbExpr:
		f.write("P")
		f.query(e.Query, e.Path)
	case *SteadyExpr:
		f.write("S")
		f.query(e.Query, e.X)
	case *RewardExpr:
		f.write("R")
		if e.Structure != nil {
			f.write("{", e.Structure, "}")
		}
		kind := [...]string{RewardCumulative: "C<=", RewardTotal: "C", RewardInstant: "I=", RewardSteady: "S"}[e.Kind]
		f.query(e.Query, kind, e.Path, e.Steps)
	}
}

func (f *formatter) binary(e *BinaryExpr) {
	left, right, sign := levels[e.Op], levels[e.Op]+1, e.Op.String()
	if groupsRight(e.Op) {
		left, right = right, left
	}
	if levels[e.Op] < levelNot {
		sign = " " + sign + " "
	}
	f.write(operandAt{e.X, left}, sign, operandAt{e.Y, right})
}

func (f *formatter) call(name string, args []Expr) {
	separator := name + "("
	for _, arg := range args {
		f.write(separator, arg)
		separator = ", "
	}
	f.write(")")
}

func (f *formatter) query(q Query, body ...any) {
	f.write([...]string{"", "min", "max"}[q.Optimum])
	if q.Threshold != nil {
		f.write(q.Relation.String(), q.Threshold)
	} else {
		f.write("=?")
	}
	f.write(" [ ")
	f.write(body...)
	f.write(" ]")
}

func (f *formatter) temporal(e *TemporalExpr) {
	if e.Left != nil {
		f.write(operandAt{e.Left, levelCond}, " ")
	}
	f.WriteByte(e.Op)
	orEqual := map[bool]string{false: "="}
	switch {
	case e.Lower != nil && e.Lower == e.Upper:
		f.write("=", operandAt{e.Lower, levelSum})
	case e.Lower != nil && e.Upper != nil:
		f.write("[", e.Lower, ",", e.Upper, "]")
	case e.Lower != nil:
		f.write(">", orEqual[e.LowerStrict], operandAt{e.Lower, levelSum})
	case e.Upper != nil:
		f.write("<", orEqual[e.UpperStrict], operandAt{e.Upper, levelSum})
	}
	if (e.Lower != nil || e.Upper != nil) && startsWithMinus(e.Right) {
		f.write(" (", e.Right, ")") // or it would be subtracted from the bound
		return
	}
	f.write(" ", operandAt{e.Right, levelCond})
}

func startsWithMinus(e Expr) bool {
	switch e := e.(type) {
	case *UnaryExpr:
		return e.Op == OpNeg
	case *BinaryExpr:
		return startsWithMinus(e.X)
	case *CondExpr:
		return startsWithMinus(e.If)
	}
	return false
}
