package mutation

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"

	"surety/backend/cppsource"
	"surety/backend/internal/cpp"
)

// The kinds of fault that only computed values have.
const (
	WrongArithmetic Operator = "arithmetic"
	WrongUpdate     Operator = "update"
)

// Up to MaxTotalMutants all are tried, which takes about ten seconds. A larger
// program repeats the same few shapes of code, and gets a sample of sampledMutants.
const (
	MaxTotalMutants = 20_000
	sampledMutants  = 3_000
)

type totalGenerator struct {
	code    *cpp.Supervisor
	mutants []candidate
	// seen counts the possible mutants. Where possible is known from an earlier pass, wanted of them are kept.
	seen, possible, wanted int
	inReset                bool
	// place names the function, case and condition around a statement, for the ids.
	place []string
	ids   map[string]int
}

// generateTotal returns the mutants in the order of the source, and how many there were before sampling.
func generateTotal(ctx context.Context, code *cpp.Supervisor) (mutants []candidate, possible int, err error) {
	functions := mutatedFunctions(code)
	for _, f := range functions {
		if f.Body.At.File.Name != cppsource.SourceName {
			return nil, 0, errors.New(f.Name + " must be defined in " + cppsource.SourceName + " to be mutated")
		}
	}
	g := &totalGenerator{code: code, ids: map[string]int{}}
	pass := func() {
		for _, f := range functions {
			if ctx.Err() == nil {
				g.function(f)
			}
		}
	}
	pass()
	if g.possible, g.wanted, g.seen = g.seen, g.seen, 0; g.possible > MaxTotalMutants {
		g.wanted = sampledMutants
	}
	pass()
	return g.mutants, g.possible, ctx.Err()
}

// mutatedFunctions are those that a request runs. The accessors and the helpers on plain
// numbers are left out: they are the same in every supervisor, and the hypothesis check follows them.
func mutatedFunctions(code *cpp.Supervisor) (functions []*cpp.Function) {
	called := map[*cpp.Function]bool{nil: true}
	var visit func(*cpp.Function)
	visit = func(f *cpp.Function) {
		if called[f] || f.Const || f.OnNumbers() {
			return
		}
		called[f] = true
		f.Body.Walk(func(s *cpp.Stmt) {
			if s.Expr != nil {
				s.Expr.Walk(func(e *cpp.Expr) { visit(e.Function) })
			}
		})
	}
	for _, request := range []cpp.Request{cpp.Reset, cpp.Step, cpp.Scan} {
		visit(code.Entry(request))
	}
	for _, f := range code.Functions {
		if called[f] {
			functions = append(functions, f)
		}
	}
	return functions
}

func (g *totalGenerator) function(f *cpp.Function) {
	g.inReset = f == g.code.Entry(cpp.Reset)
	g.within(f.Name, func() {
		for i, s := range f.Body.Body {
			// Without its last return, a function would have no defined behaviour.
			g.statement(s, s.Kind != cpp.Return || i < len(f.Body.Body)-1)
		}
	})
}

func (g *totalGenerator) within(place string, work func()) {
	g.place = append(g.place, place)
	work()
	g.place = g.place[:len(g.place)-1]
}

func (g *totalGenerator) add(operator Operator, edit cpp.Change, at cpp.Range, replacement string) {
	// The golden ratio's multiples spread evenly, and fall in step with no pattern of the code.
	const golden = 0x9e3779b97f4a7c15
	g.seen++
	if g.wanted == 0 || g.wanted < g.possible && uint64(g.seen)*golden/(^uint64(0)/uint64(g.possible)) >= uint64(g.wanted) {
		return
	}
	mutant := candidate{Mutant: Mutant{Operator: operator, Original: at.Short(), Replacement: replacement}, edit: edit, afterTests: g.inReset}
	mutant.Start.Line, mutant.Start.Column = at.File.Position(at.Begin)
	mutant.End.Line, mutant.End.Column = at.File.Position(at.End)
	identity := strings.Join(strings.Fields(fmt.Sprint(g.place, operator, mutant.Original, replacement)), "")
	g.ids[identity]++
	mutant.ID = fmt.Sprintf("m%.5x", sha256.Sum256(fmt.Append(nil, identity, g.ids[identity])))
	g.mutants = append(g.mutants, mutant)
}

func (g *totalGenerator) addVariants(operator Operator, s *cpp.Stmt, variants ...cpp.Variant) {
	for _, v := range variants {
		g.add(operator, cpp.Change{Stmt: s, Expr: v.Expr, Replacement: v.Replacement}, v.Expr.At, v.Text)
	}
}

func (g *totalGenerator) statement(s *cpp.Stmt, deletable bool) {
	if deletable && s.Kind != cpp.Block && s.Kind != cpp.Switch && s.Kind != cpp.Declare {
		g.add(Deletion, cpp.Change{Stmt: s}, s.At, "")
	}
	switch s.Kind {
	case cpp.If, cpp.For:
		g.within(s.Expr.At.Text(), func() {
			if s.Expr.Kind == cpp.And || s.Expr.Kind == cpp.Or {
				g.addVariants(Negation, s, cpp.Negated(s.Expr))
			}
			g.condition(s, s.Expr)
			for i, inner := range s.Body {
				// Without its increment a loop might never end.
				if s.Kind == cpp.If || i != 1 {
					g.statement(inner, s.Kind == cpp.If || i == 2)
				}
			}
		})
	case cpp.Block, cpp.Switch:
		for _, inner := range s.Body {
			g.within(inner.Label, func() { g.statement(inner, true) })
		}
	case cpp.Assign, cpp.Declare:
		g.value(s, s.Expr, s.Target.Type, WrongCommand)
	case cpp.Return, cpp.Evaluate:
		if s.Expr != nil {
			g.value(s, s.Expr, s.Expr.Type, WrongCommand)
		}
	}
}

func (g *totalGenerator) condition(s *cpp.Stmt, e *cpp.Expr) {
	switch e.Kind {
	case cpp.And, cpp.Or:
		swapped, spelling := *e, "&&"
		if swapped.Kind = cpp.And; e.Kind == cpp.And {
			swapped.Kind, spelling = cpp.Or, "||"
		}
		g.condition(s, e.Args[0])
		// The operands stay grouped as they were.
		g.add(Logical, cpp.Change{Stmt: s, Expr: e, Replacement: &swapped}, e.Sign, spelling)
		g.condition(s, e.Args[1])
	case cpp.Not:
		g.addVariants(Negation, s, cpp.Variant{Expr: e, Replacement: e.Args[0], Text: e.Args[0].Outer.Text()})
		if kind := e.Args[0].Kind; kind != cpp.Place && kind != cpp.Call {
			g.condition(s, e.Args[0])
		}
	case cpp.Comparison:
		g.addVariants(Relational, s, cpp.OtherOperators(e)...)
		for side, operand := range e.Args {
			g.value(s, operand, e.Args[1-side].Type, WrongValue)
		}
	default:
		g.addVariants(Negation, s, cpp.Negated(e))
	}
}

// value changes a number that should fit the type. A wrong constant is named by the operator.
func (g *totalGenerator) value(s *cpp.Stmt, e *cpp.Expr, within *cpp.Type, operator Operator) {
	inner := operator
	if operator == WrongCommand {
		inner = WrongUpdate
	}
	switch e.Kind {
	case cpp.Constant:
		if e.Type == g.code.StateType && operator != WrongValue {
			operator = WrongTarget
		}
		if e.At.File != nil {
			g.addVariants(operator, s, cpp.OtherValues(e, within)...)
		}
	case cpp.And, cpp.Or, cpp.Not, cpp.Comparison:
		g.condition(s, e)
	case cpp.Choice:
		g.condition(s, e.Args[0])
		g.value(s, e.Args[1], within, inner)
		g.value(s, e.Args[2], within, inner)
	case cpp.Arithmetic, cpp.Cast, cpp.Call:
		if e.Kind == cpp.Arithmetic {
			g.addVariants(WrongArithmetic, s, cpp.OtherOperators(e)...)
		}
		for _, operand := range e.Args {
			g.value(s, operand, operand.Type, inner)
		}
	}
}
