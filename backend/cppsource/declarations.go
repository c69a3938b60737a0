package cppsource

import (
	"context"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
)

const namespace = "supervisor"

// reader turns clang's tree into a Program.
type reader struct {
	program  *Program
	files    map[string]*File
	problems []Problem

	types       map[string]*Type
	enumerators map[string]*Expr
	// fields holds those of Inputs, Command and Supervisor by clang's id.
	fields map[string]field
	// members are Supervisor's fields; state is the id of the risk state.
	members []*node
	state   string
	// functions are the definitions of reset, step and state.
	functions map[string]*node
}

type field struct {
	record, name string
	*Type
}

// Read parses the source with the clang that the command starts. The program
// is nil if there are problems.
func Read(ctx context.Context, clang []string, source Source) (*Program, []Problem, error) {
	tree, err := syntaxTree(ctx, clang, source)
	if err != nil {
		return nil, nil, err
	}
	r := &reader{
		program: &Program{Source: source},
		files:   map[string]*File{HeaderName: NewFile(HeaderName, source.Header), SourceName: NewFile(SourceName, source.Body)},
		types:   integerTypes(), enumerators: map[string]*Expr{}, fields: map[string]field{}, functions: map[string]*node{},
	}
	r.directives(r.files[HeaderName])
	r.directives(r.files[SourceName])
	for _, declaration := range tree.Inner {
		if r.files[path.Base(declaration.Range.Begin.written().File)] != nil {
			r.findStatics(declaration, false)
			r.topLevel(declaration)
		}
	}
	r.findRiskState()
	if len(r.problems) == 0 {
		r.program.Reset, r.program.Step = r.function("reset"), r.function("step")
	}
	if len(r.problems) > 0 {
		return nil, r.problems, nil
	}
	return r.program, nil, nil
}

func (r *reader) rangeOf(n *node) Range {
	begin, end := n.Range.Begin.written(), n.Range.End.written()
	file := r.files[path.Base(begin.File)]
	if file == nil || begin.File != end.File || end.Offset < begin.Offset || end.Offset+end.TokLen > len(file.Text) {
		return Range{File: r.files[SourceName]}
	}
	return Range{file, begin.Offset, end.Offset + end.TokLen}
}

func (r *reader) unknown(n *node, what string) {
	at := r.rangeOf(n)
	r.problems = append(r.problems, Problem{At: at, Message: fmt.Sprintf("%s is outside the C++ that can be analysed: %s", what, at.Short())})
}

func (r *reader) lacks(what string) {
	r.problems = append(r.problems, Problem{At: Range{File: r.files[HeaderName]}, Message: "the source lacks " + what})
}

func (r *reader) hidden(n *node, what string) {
	r.problems = append(r.problems, Problem{r.rangeOf(n), fmt.Sprintf("the %s %s is state beside the risk state", what, n.Name), true})
}

var (
	// directiveSign is # or its digraph, which a backslash may break over two lines.
	directiveSign    = regexp.MustCompile(`#|%[:\\]`)
	allowedDirective = regexp.MustCompile(`^#\s*(pragma once|include <cstdint>|include "supervisor\.hpp")$`)
)

// directives refuses the preprocessor, through which the compiler could be given
// other code than clang is.
func (r *reader) directives(file *File) {
	offset := 0
	for line := range strings.Lines(file.Text) {
		code := line
		if !strings.Contains(line, "*/") {
			code, _, _ = strings.Cut(line, "//")
		}
		if directiveSign.MatchString(code) && !allowedDirective.MatchString(strings.TrimSpace(code)) {
			at := Range{file, offset, offset + len(line)}
			r.problems = append(r.problems, Problem{At: at, Message: "this use of the preprocessor cannot be analysed: " + at.Short()})
		}
		offset += len(line)
	}
}

// findStatics finds every variable that outlives a call, wherever it stands.
func (r *reader) findStatics(n *node, inFunction bool) {
	isConstant := n.Constexpr || strings.HasPrefix(n.Type.QualType, "const ") && r.typeOf(n) != nil && !inFunction
	if n.Kind == "VarDecl" && !isConstant {
		if !inFunction {
			r.hidden(n, "variable")
		} else if n.StorageClass != "" || strings.Contains(r.rangeOf(n).Text(), "thread_local") {
			r.hidden(n, "static variable")
		}
	}
	for _, inner := range n.Inner {
		r.findStatics(inner, inFunction || n.Kind == "CompoundStmt")
	}
}

// reported keeps one variable from being named twice.
func (r *reader) reported(n *node) bool {
	at := r.rangeOf(n)
	return slices.ContainsFunc(r.problems, func(p Problem) bool {
		return p.At.File == at.File && p.At.Begin >= at.Begin && p.At.End <= at.End
	})
}

func (r *reader) refuse(n *node) {
	if !n.IsImplicit && n.Kind != "EmptyDecl" && n.Kind != "AccessSpecDecl" && !r.reported(n) {
		r.unknown(n, "this declaration")
	}
}

func (r *reader) topLevel(n *node) {
	if n.Kind != "NamespaceDecl" || n.Name != namespace {
		r.refuse(n)
		return
	}
	for _, declaration := range n.Inner {
		switch {
		case declaration.Kind == "EnumDecl":
			r.enumeration(declaration)
		case declaration.Kind == "CXXRecordDecl" && slices.Contains([]string{"Inputs", "Command", "Phases", "Supervisor"}, declaration.Name):
			r.record(declaration)
		case declaration.Kind == "CXXMethodDecl":
			r.method(declaration)
		case declaration.Kind == "FunctionDecl" && declaration.Name == "phases_of":
			// Neither reset nor step may call it, and it keeps no statics.
		default:
			r.refuse(declaration)
		}
	}
}

func (r *reader) record(n *node) {
	if len(n.Bases) > 0 || strings.HasPrefix(r.rangeOf(n).Text(), "union") {
		r.unknown(n, "a union or a base class")
	}
	methods := map[string]bool{}
	for _, member := range n.Inner {
		isSupervisor := n.Name == "Supervisor"
		switch {
		case member.Kind == "FieldDecl" && isSupervisor:
			r.members = append(r.members, member)
			r.fields[member.ID] = field{n.Name, member.Name, r.typeOf(member)}
		case member.Kind == "FieldDecl" && !member.IsBitfield && len(member.Inner) == 0 && r.typeOf(member) != nil:
			r.fields[member.ID] = field{n.Name, member.Name, r.typeOf(member)}
		case member.Kind == "CXXMethodDecl" && isSupervisor && !member.IsImplicit:
			if methods[member.Name] {
				// The harness might call another overload than the one that is read.
				r.unknown(member, "a second function of this name")
			}
			methods[member.Name] = true
			r.method(member)
		default:
			r.refuse(member)
		}
	}
}

func (r *reader) method(n *node) {
	switch {
	case n.Virtual || !slices.Contains([]string{"reset", "step", "state", "phases"}, n.Name):
		r.refuse(n)
	case bodyOf(n) == nil:
	case r.functions[n.Name] != nil || n.Name == "phases" && !strings.Contains(n.Type.QualType, ") const"):
		r.refuse(n)
	default:
		r.functions[n.Name] = n
	}
}

func bodyOf(function *node) *node {
	for _, inner := range function.Inner {
		if inner.Kind == "CompoundStmt" {
			return inner
		}
	}
	return nil
}

// findRiskState takes the member that state() returns as the declared risk state.
func (r *reader) findRiskState() {
	if accessor := r.functions["state"]; accessor != nil {
		if body := bodyOf(accessor).Inner; len(body) == 1 && body[0].Kind == "ReturnStmt" && len(body[0].Inner) == 1 {
			returned := withoutCopies(body[0].Inner[0])
			r.state = returned.ReferencedMemberDecl
		}
	}
	at := slices.IndexFunc(r.members, func(member *node) bool { return member.ID == r.state })
	if at < 0 {
		r.lacks("a function state() that just returns the member holding the risk state")
		return
	}
	for _, member := range r.members {
		if member.ID != r.state {
			r.hidden(member, "member")
		}
	}
	declared := r.members[at]
	if r.program.StateType = r.typeOf(declared); r.program.StateType == nil || declared.IsBitfield || len(declared.Inner) != 1 {
		r.unknown(declared, "a risk state that is no initialised enumeration")
		return
	}
	r.program.Initial = (&function{reader: r}).constant(declared.Inner[0]).Value
}
