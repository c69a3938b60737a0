// Package cpp reads the C++ of a supervisor that answers every input, and works
// out what it does. It knows a small, plain part of the language and refuses all
// else, so that nothing it does not understand can pass unseen. It has a reader of
// its own because clang's syntax tree takes 30 MB for 1,000 lines.
package cpp

import (
	"fmt"

	"surety/backend/cppsource"
)

// Range is a piece of the header or of the source.
type Range = cppsource.Range

// Type is bool, an integer type, a scoped enumeration, a struct of those, or void.
type Type struct {
	Name string
	// Bits is 0 for a struct and for void, and 1 for bool.
	Bits   int
	Signed bool
	// Enumerators leaves out the aliases.
	Enumerators []cppsource.Enumerator
	IsEnum      bool

	// values gives each enumerator its number, and positions each number its index in Enumerators.
	values    map[string]int64
	positions map[int64]int
	fields    []field
}

type field struct {
	name string
	at   Range
	*Type
}

var (
	voidType  = &Type{Name: "void"}
	boolType  = &Type{Name: "bool", Bits: 1}
	intType   = &Type{Name: "std::int32_t", Bits: 32, Signed: true}
	uintType  = &Type{Name: "std::uint32_t", Bits: 32}
	int64Type = &Type{Name: "std::int64_t", Bits: 64, Signed: true}

	standardTypes = map[string]*Type{
		"int8_t": {Name: "std::int8_t", Bits: 8, Signed: true}, "uint8_t": {Name: "std::uint8_t", Bits: 8},
		"int16_t": {Name: "std::int16_t", Bits: 16, Signed: true}, "uint16_t": {Name: "std::uint16_t", Bits: 16},
		"int32_t": intType, "uint32_t": uintType, "int64_t": int64Type,
	}
)

// IsBool tells bool from the other types.
func (t *Type) IsBool() bool { return t == boolType }

func (t *Type) isScalar() bool { return t.Bits > 0 }

// cells is how much memory a value of the type takes: one cell for each number.
func (t *Type) cells() int {
	if t.isScalar() {
		return 1
	}
	return len(t.fields)
}

// Limits returns the least and the greatest value of a scalar type.
func (t *Type) Limits() (low, high int64) {
	if t.Signed {
		return -1 << (t.Bits - 1), 1<<(t.Bits-1) - 1
	}
	return 0, 1<<t.Bits - 1
}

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
	Place                      // a variable, a parameter, a member, or a field of one
	Not                        // !Args[0]
	And                        // Args[0] && Args[1]
	Or                         // Args[0] || Args[1]
	Comparison                 // Args[0] Op Args[1]
	Arithmetic                 // Args[0] Op Args[1]
	Choice                     // Args[0] ? Args[1] : Args[2]
	Cast                       // Args[0] as Type
	Call                       // Function(Args...)
	Aggregate                  // Type{Args...}
)

// storage says what a Place's offset counts from.
type storage uint8

const (
	inFrame storage = iota
	inObject
	// behindReference counts from the address that a cell of the frame holds.
	behindReference
)

// Expr is an expression.
type Expr struct {
	Kind ExprKind
	// Outer is At with the parentheses around it. Sign is the operator of two operands.
	At, Outer, Sign Range
	Type            *Type
	Op              string
	Args            []*Expr
	Value           int64
	Function        *Function

	storage      storage
	slot, offset int
	// calls says that evaluating the expression calls a function.
	calls bool
}

// StmtKind says what a Stmt is.
type StmtKind uint8

// The kinds of statement.
const (
	Block    StmtKind = iota // Body
	If                       // if (Expr) Body[0] else Body[1], which may be absent
	Switch                   // on Expr; Body holds the statements without their labels
	For                      // for (Body[0]; Expr; Body[1]) Body[2]
	Break                    // leaves a switch or a loop
	Return                   // Expr, which may be nil
	Assign                   // Target = Expr
	Declare                  // the same for a new variable
	Evaluate                 // the call Expr
)

// Stmt is a statement. At leaves out a final semicolon.
type Stmt struct {
	Kind         StmtKind
	At           Range
	Expr, Target *Expr
	Body         []*Stmt
	// Label is the last label before a statement of a switch.
	Label string

	// A switch jumps by cases to an index in Body, and else to its fallback.
	cases    map[int64]int
	fallback int
}

// Function is a function with a body.
type Function struct {
	Name string
	Body *Stmt
	// Const marks a member function that changes nothing.
	Const, Member bool

	public     bool
	result     *Type
	parameters []parameter
	frame      int
	// The body's tokens start at this index among those of the file.
	file   *source
	tokens int
}

type parameter struct {
	name      string
	reference bool
	*Type
}

// OnNumbers reports whether the function is a helper that takes only numbers.
func (f *Function) OnNumbers() bool {
	for _, p := range f.parameters {
		if p.reference || !p.isScalar() {
			return false
		}
	}
	return !f.Member && len(f.parameters) > 0
}

// Walk visits the expression and then its operands.
func (e *Expr) Walk(visit func(*Expr)) {
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}

// Walk visits the statement and then those within it.
func (s *Stmt) Walk(visit func(*Stmt)) {
	visit(s)
	for _, inner := range s.Body {
		inner.Walk(visit)
	}
}

// Change deletes a statement, or replaces an expression within one.
type Change struct {
	Stmt              *Stmt
	Expr, Replacement *Expr
}
