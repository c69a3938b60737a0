// Package cppsource reads a C++ supervisor from clang's syntax tree and works
// out what it does on every input. It knows a small, plain part of C++ and
// refuses all else, so that nothing it does not understand can pass unseen.
package cppsource

import (
	"fmt"
	"sort"
	"strings"

	"surety/backend/artefact"
	"surety/backend/prism"
)

// The names that the files have for the compiler.
const (
	HeaderName = "supervisor.hpp"
	SourceName = "supervisor.cpp"
)

// Source is a supervisor's text, and the fields through which the harness
// reaches each of the reference's inputs and outputs.
type Source struct {
	Header, Body string
	Inputs       []Field
	Outputs      []Field
}

// Field binds a variable to a field of Inputs or Command. Only outputs have a Flag.
type Field struct {
	artefact.Variable
	Field, Flag string
}

// File is one of the two texts.
type File struct {
	Name, Text string
	lineStarts []int
}

// NewFile indexes the lines of a text.
func NewFile(name, text string) *File {
	f := &File{Name: name, Text: text, lineStarts: []int{0}}
	for i := range len(text) {
		if text[i] == '\n' {
			f.lineStarts = append(f.lineStarts, i+1)
		}
	}
	return f
}

// Position gives the line and the column, in bytes, of an offset; both count from 1.
func (f *File) Position(offset int) (line, column int) {
	line = sort.SearchInts(f.lineStarts, offset+1)
	return line, offset - f.lineStarts[line-1] + 1
}

// Range is the text of a file from Begin up to End, in bytes.
type Range struct {
	File       *File
	Begin, End int
}

// Text returns that text.
func (r Range) Text() string { return r.File.Text[r.Begin:r.End] }

// Short returns it on one line, cut if it is long.
func (r Range) Short() string {
	const longest = 80
	text := []rune(strings.Join(strings.Fields(r.Text()), " "))
	if len(text) > longest {
		return string(text[:longest]) + "..."
	}
	return string(text)
}

func (r Range) String() string {
	line, _ := r.File.Position(r.Begin)
	return fmt.Sprintf("%s:%d", r.File.Name, line)
}

// Problem is something in the source that stands against the analysis.
type Problem struct {
	At      Range
	Message string
	// HiddenState marks memory beside the risk state. Any other problem is only
	// something that cannot be analysed.
	HiddenState bool
}

func (p Problem) String() string { return p.At.String() + ": " + p.Message }

// Type is bool, an enumeration or an integer type.
type Type struct {
	Min, Max    int64
	Enumerators []Enumerator
	// Name is an enumeration's name as the source would spell it.
	Name string
}

// Enumerator is a named value of an enumeration.
type Enumerator struct {
	Name  string
	Value int64
}

// IsBool tells bool from the other types.
func (t *Type) IsBool() bool { return t == boolType }

// Spell writes a value of the type in C++.
func (t *Type) Spell(value int64) string {
	for _, enumerator := range t.Enumerators {
		if enumerator.Value == value {
			return t.Name + "::" + enumerator.Name
		}
	}
	if t.IsBool() {
		return fmt.Sprint(value != 0)
	}
	return fmt.Sprint(value)
}

// ExprKind says what an Expr is.
type ExprKind uint8

// The kinds of expression.
const (
	Constant   ExprKind = iota // Value
	Input                      // the input with the index Value
	RiskState                  // the risk state
	Comparison                 // Args[0] Op Args[1], both of the three kinds above
	And                        // Args[0] && Args[1]
	Or                         // Args[0] || Args[1]
	Not                        // !Args[0]
)

// Expr is an expression without side effects.
type Expr struct {
	Kind  ExprKind
	At    Range
	Op    prism.Op
	Args  []*Expr
	Value int64
	// Type is that of a Constant, an Input or the RiskState.
	Type *Type
	// Outer is At with the parentheses around it.
	Outer Range
}

// StmtKind says what a Stmt is.
type StmtKind uint8

// The kinds of statement.
const (
	Block      StmtKind = iota // Body
	If                         // if (Expr) Body else Else
	Switch                     // on the risk state; Body holds labels and statements
	Case                       // a label for the constant Expr
	Default                    // the default label
	Break                      // leaves the switch
	Return                     // returns the command
	SetState                   // risk state = Expr
	SetCommand                 // output with the index Output = Expr
	SetFlag                    // its flag = Expr
)

// Stmt is a statement.
type Stmt struct {
	Kind       StmtKind
	At         Range
	Expr       *Expr
	Output     int
	Body, Else []*Stmt
}

// Program is a supervisor whose only memory is its risk state.
type Program struct {
	Source    Source
	StateType *Type
	// Initial is the risk state before the first reset.
	Initial int64
	// Reset and Step are the blocks of those two functions.
	Reset, Step *Stmt
}
