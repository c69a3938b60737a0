package cppsource

import (
	"slices"
	"strings"
)

// function reads the body of reset or step.
type function struct {
	*reader
	// input and command are clang's ids of step's parameter and result.
	input, command string
}

func (r *reader) function(name string) *Stmt {
	definition := r.functions[name]
	if definition == nil {
		r.lacks("a definition of " + name)
		return nil
	}
	f := &function{reader: r}
	body := bodyOf(definition)
	statements := body.Inner
	if name == "step" {
		if len(statements) == 0 || !f.declaresCommand(statements[0]) || statements[len(statements)-1].Kind != "ReturnStmt" {
			r.unknown(definition, "a step that does not begin with `Command command{};` and end by returning it")
			return nil
		}
		f.input, statements = definition.Inner[0].ID, statements[1:]
	}
	return &Stmt{Kind: Block, At: r.rangeOf(body), Body: f.statements(statements, false)}
}

// declaresCommand accepts only a command whose fields all start as zero.
func (f *function) declaresCommand(n *node) bool {
	if n.Kind != "DeclStmt" || len(n.Inner) != 1 || len(n.Inner[0].Inner) != 1 {
		return false
	}
	variable, start := n.Inner[0], n.Inner[0].Inner[0]
	f.command = variable.ID
	return strings.TrimPrefix(variable.Type.QualType, namespace+"::") == "Command" && start.Kind == "InitListExpr" &&
		!slices.ContainsFunc(start.Inner, func(value *node) bool { return value.Kind != "ImplicitValueInitExpr" })
}

// statements puts labels, which only a switch's own block may hold, beside the
// statements that they precede.
func (f *function) statements(nodes []*node, inSwitch bool) []*Stmt {
	var list []*Stmt
	for _, n := range nodes {
		for inSwitch && (n.Kind == "CaseStmt" && len(n.Inner) == 2 || n.Kind == "DefaultStmt") {
			label := &Stmt{Kind: Default, At: f.rangeOf(n)}
			if n.Kind == "CaseStmt" {
				label.Kind, label.Expr = Case, f.constant(n.Inner[0])
			}
			list, n = append(list, label), n.Inner[len(n.Inner)-1]
		}
		if n.Kind != "NullStmt" {
			list = append(list, f.statement(n))
		}
	}
	return list
}

func (f *function) statement(n *node) *Stmt {
	s := &Stmt{At: f.rangeOf(n)}
	switch plain := !n.HasInit && !n.HasVar; {
	case n.Kind == "CompoundStmt":
		s.Kind, s.Body = Block, f.statements(n.Inner, false)
	case n.Kind == "IfStmt" && plain:
		s.Kind, s.Expr = If, f.condition(n.Inner[0])
		s.Body, s.Else = f.statements(n.Inner[1:2], false), f.statements(n.Inner[2:], false)
	case n.Kind == "SwitchStmt" && plain && n.Inner[1].Kind == "CompoundStmt" && f.operand(n.Inner[0]).Kind == RiskState:
		s.Kind, s.Body = Switch, f.statements(n.Inner[1].Inner, true)
	case n.Kind == "BreakStmt":
		s.Kind = Break
	case n.Kind == "ReturnStmt" && (len(n.Inner) == 0 || f.command != "" && withoutCopies(n.Inner[0]).ReferencedDecl.ID == f.command):
		s.Kind = Return
	case n.Kind == "BinaryOperator" && n.Opcode == "=" && f.assigns(n.Inner[0], s):
		s.Expr = f.constant(n.Inner[1])
	default:
		f.unknown(n, "this statement")
	}
	return s
}

func (f *function) assigns(target *node, s *Stmt) bool {
	if f.isRiskState(target) {
		s.Kind = SetState
		return true
	}
	name := f.fieldOf(target, f.command).name
	for i, output := range f.program.Source.Outputs {
		if s.Output = i; name == output.Field {
			s.Kind = SetCommand
			return true
		} else if name == output.Flag {
			s.Kind = SetFlag
			return true
		}
	}
	return false
}

func (f *function) isRiskState(n *node) bool {
	return n.Kind == "MemberExpr" && n.ReferencedMemberDecl == f.state && n.Inner[0].Kind == "CXXThisExpr"
}

// fieldOf returns the field that n selects from the variable with that id, if it does.
func (f *function) fieldOf(n *node, variable string) field {
	if n.Kind != "MemberExpr" || variable == "" || n.Inner[0].ReferencedDecl.ID != variable {
		return field{}
	}
	return f.fields[n.ReferencedMemberDecl]
}

// withoutCopies looks through what only hands a value on unchanged.
func withoutCopies(n *node) *node {
	for len(n.Inner) == 1 && (n.Kind == "CXXConstructExpr" || n.Kind == "ParenExpr" ||
		n.Kind == "ImplicitCastExpr" && (n.CastKind == "NoOp" || n.CastKind == "LValueToRValue")) {
		n = n.Inner[0]
	}
	return n
}
