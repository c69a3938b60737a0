package prism

import "surety/backend/diag"

// Expr is an expression as it was written, in a model or in a property.
// Parentheses leave no node.
type Expr interface {
	// Where is the text of the expression.
	Where() diag.Span
}

// Node is the part that all expressions share.
type Node struct{ Span diag.Span }

// Where is the text of the expression.
func (n *Node) Where() diag.Span { return n.Span }

// Literal is a number, true or false.
type Literal struct {
	Node
	Value Value

	tail float64 // what Value lacks of the number as written
}

// Ident names a variable, a constant or a formula.
type Ident struct {
	Node
	Name string
}

// LabelRef is a name in quotes: a label or a named property.
type LabelRef struct {
	Node
	Name string
}

// UnaryExpr is !X or -X.
type UnaryExpr struct {
	Node
	Op Op
	X  Expr
}

// BinaryExpr is X Op Y.
type BinaryExpr struct {
	Node
	Op   Op
	X, Y Expr
}

// CondExpr is If ? Then : Else.
type CondExpr struct {
	Node
	If, Then, Else Expr
}

// CallExpr applies a built-in function.
type CallExpr struct {
	Node
	Name string
	Args []Expr
}

// Optimum says which resolution of the choices an operator asks about.
type Optimum uint8

// The optima.
const (
	NoOptimum Optimum = iota
	Minimum
	Maximum
)

// Query is what stands between P, R or S and the bracket: "max=?" or "<0.1".
type Query struct {
	Optimum Optimum
	// Relation is OpLess, OpLessEq, OpGreater or OpGreaterEq if there is a Threshold.
	Relation Op
	// Threshold is nil for "=?".
	Threshold Expr
}

// ProbExpr is P Query [ Path ]. Path is any formula: it is PCTL only if it is
// a TemporalExpr, perhaps negated, whose operands are state formulas.
type ProbExpr struct {
	Node
	Query
	Path Expr
}

// SteadyExpr is S Query [ X ].
type SteadyExpr struct {
	Node
	Query
	X Expr
}

// RewardKind says what a reward operator adds up.
type RewardKind uint8

// The kinds of reward.
const (
	RewardReach      RewardKind = iota // Path, which is "F target" unless it is LTL
	RewardCumulative                   // C<=Steps
	RewardTotal                        // C
	RewardInstant                      // I=Steps
	RewardSteady                       // S
)

// RewardExpr is R{structure} Query [ ... ].
type RewardExpr struct {
	Node
	Query
	// Structure is a LabelRef for a name, another expression for a position
	// counted from 1, or nil for the first structure.
	Structure Expr
	Kind      RewardKind
	Path      Expr
	Steps     Expr
}

// TemporalExpr is "Op Right" for X, F and G, or "Left Op Right" for U, W and R.
type TemporalExpr struct {
	Node
	// Op is one of the letters X, F, G, U, W and R.
	Op          byte
	Left, Right Expr
	// Lower and Upper bound the steps and may be nil. "=k" sets both to k.
	Lower, Upper             Expr
	LowerStrict, UpperStrict bool
}

// QuantExpr is A [ Path ] or E [ Path ].
type QuantExpr struct {
	Node
	ForAll bool
	Path   Expr
}

// FilterExpr is filter(Op, X, States). The old forms [ ... {states} ],
// {states}{min} and {states}{max} are read as filters around their operator.
type FilterExpr struct {
	Node
	// Op is min, max, argmin, argmax, count, sum, avg, first, range, forall,
	// exists, state, print or printall. The signs +, & and | become sum, forall
	// and exists. The old form gives state, min, max, or range for {min}{max}.
	Op string
	X  Expr
	// States is nil for all states.
	States Expr
}

// MultiExpr is multi(...), a query with several objectives.
type MultiExpr struct {
	Node
	Args []Expr
}

// Walk visits e and, wherever visit returns true, its operands in the order
// of the text. A nil e is skipped.
func Walk(e Expr, visit func(Expr) bool) {
	if e == nil || !visit(e) {
		return
	}
	each := func(operands ...Expr) {
		for _, operand := range operands {
			Walk(operand, visit)
		}
	}
	switch e := e.(type) {
	case *UnaryExpr:
		each(e.X)
	case *BinaryExpr:
		each(e.X, e.Y)
	case *CondExpr:
		each(e.If, e.Then, e.Else)
	case *CallExpr:
		each(e.Args...)
	case *ProbExpr:
		each(e.Threshold, e.Path)
	case *SteadyExpr:
		each(e.Threshold, e.X)
	case *RewardExpr:
		each(e.Structure, e.Threshold, e.Steps, e.Path)
	case *TemporalExpr:
		each(e.Left, e.Lower)
		if e.Upper != e.Lower {
			each(e.Upper)
		}
		each(e.Right)
	case *QuantExpr:
		each(e.Path)
	case *FilterExpr:
		each(e.X, e.States)
	case *MultiExpr:
		each(e.Args...)
	}
}
