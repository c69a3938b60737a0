// Package prism reads the PRISM language: models of Markov chains and decision
// processes, and their properties.
//
// Parsing gives an immutable syntax tree. Resolve gives that tree values for
// its constants and turns it into a Model of typed, folded terms; it may be
// called many times on one tree, also concurrently. A Scope compiles the
// expressions of properties against a Model.
package prism

import "surety/backend/diag"

// ModelType says how the choices of a model are resolved.
type ModelType string

// The supported model types. A file that names none is an MDP.
const (
	DTMC ModelType = "dtmc"
	MDP  ModelType = "mdp"
)

// Decl is what all named declarations share.
type Decl struct {
	Name     string
	NameSpan diag.Span
	// Span is the whole declaration.
	Span diag.Span
}

// Definitions are the declarations that both kinds of file may hold.
type Definitions struct {
	Constants []*ConstDecl
	Formulas  []*Definition
	Labels    []*Definition
}

// Undefined lists the constants that the file gives no value.
func (d *Definitions) Undefined() []string {
	var names []string
	for _, c := range d.Constants {
		if c.Value == nil {
			names = append(names, c.Name)
		}
	}
	return names
}

// ModelFile is a parsed model.
type ModelFile struct {
	Name string
	Type ModelType
	Definitions
	Globals []*VarDecl
	Modules []*ModuleDecl
	Rewards []*RewardsDecl
	// Init is the condition of the init block, or nil.
	Init    Expr
	Systems []*SystemDecl

	// syntaxErrors keep a file that was read in part from being resolved.
	syntaxErrors diag.List
	edition1     bool
}

// ConstDecl declares a constant. Value is nil if it is undefined.
type ConstDecl struct {
	Decl
	Type  Type
	Value Expr
}

// Definition is a formula or a label.
type Definition struct {
	Decl
	Value Expr
}

// VarDecl declares a variable. Min and Max are nil for a bool and for an int
// without bounds. Init may be nil.
type VarDecl struct {
	Decl
	Type           Type
	Min, Max, Init Expr
}

// ModuleDecl is a module, or a renamed copy of the module Base.
type ModuleDecl struct {
	Decl
	Variables []*VarDecl
	Commands  []*CommandDecl
	Base      *Ident
	Renamings []Renaming
}

// Renaming replaces one name by another.
type Renaming struct{ From, To *Ident }

// CommandDecl is [Action] Guard -> Updates. Action is nil for [].
type CommandDecl struct {
	Span    diag.Span
	Action  *Ident
	Guard   Expr
	Updates []UpdateDecl
}

// UpdateDecl is one outcome of a command. Prob is nil where it is left out.
type UpdateDecl struct {
	Prob        Expr
	Assignments []AssignmentDecl
}

// AssignmentDecl is (Variable'=Value).
type AssignmentDecl struct {
	Span     diag.Span
	Variable *Ident
	Value    Expr
}

// RewardsDecl is a reward structure. Its name may be empty.
type RewardsDecl struct {
	Decl
	Items []RewardItemDecl
}

// RewardItemDecl rewards states or, with brackets, transitions. Action is nil for [].
type RewardItemDecl struct {
	Span         diag.Span
	Transition   bool
	Action       *Ident
	Guard, Value Expr
}

// SystemDecl is a system block. Its name may be empty.
type SystemDecl struct {
	Decl
	Body *Composition
}

// CompositionKind is an operator of a system block.
type CompositionKind uint8

// The operators of a system block.
const (
	ComposeModule     CompositionKind = iota // Name
	ComposeReference                         // "Name", another system block
	ComposeFull                              // a || b
	ComposeInterleave                        // a ||| b
	ComposeOn                                // a |[Actions]| b
	ComposeHide                              // a / {Actions}
	ComposeRename                            // a {From <- To}
)

// Composition is an expression of a system block.
type Composition struct {
	Span      diag.Span
	Kind      CompositionKind
	Name      string
	Operands  []*Composition
	Actions   []*Ident
	Renamings []Renaming
}

// PropertyFile is a parsed file of properties.
type PropertyFile struct {
	Name string
	Definitions
	Properties []*Property
}

// Property is one query. Its name may be empty.
type Property struct {
	Decl
	// Text is the expression as written, on one line, without name or comments.
	Text string
	// Comment is the text of the comment lines right above it.
	Comment string
	// Expr is nil if the property has a syntax error, and Err says which.
	Expr Expr
	Err  error
}
