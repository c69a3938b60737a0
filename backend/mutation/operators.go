package mutation

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"

	"surety/backend/cppsource"
)

// Operator is a kind of fault.
type Operator string

// The kinds of fault.
const (
	Relational   Operator = "relational"
	Logical      Operator = "logical"
	Negation     Operator = "negation"
	WrongValue   Operator = "constant"
	Deletion     Operator = "deletion"
	WrongTarget  Operator = "target"
	WrongCommand Operator = "command"
)

type generator struct {
	program *cppsource.Program
	mutants []Mutant
	// place names the function, case and condition around a statement, for the ids.
	place []string
	ids   map[string]int
}

// generate returns the mutants in the order of the source, and how many there
// were before sampling.
func generate(program *cppsource.Program) (mutants []Mutant, possible int, err error) {
	if program.Reset.At.File.Name != cppsource.SourceName || program.Step.At.File.Name != cppsource.SourceName {
		return nil, 0, errors.New("reset and step must be defined in " + cppsource.SourceName + " to be mutated")
	}
	g := &generator{program: program, ids: map[string]int{}}
	g.within("reset", func() { g.statements(program.Reset.Body) })
	// Without its last return, step would have no defined behaviour.
	g.within("step", func() { g.statements(program.Step.Body[:len(program.Step.Body)-1]) })
	if possible = len(g.mutants); possible <= MaxMutants {
		return g.mutants, possible, nil
	}
	for i := range MaxMutants {
		mutants = append(mutants, g.mutants[i*possible/MaxMutants])
	}
	return mutants, possible, nil
}

func (g *generator) within(place string, work func()) {
	g.place = append(g.place, fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(strings.Fields(place), "")))))
	work()
	g.place = g.place[:len(g.place)-1]
}

func (g *generator) add(operator Operator, change cppsource.Change, at cppsource.Range, replacement string) {
	mutant := Mutant{Operator: operator, Original: at.Short(), Replacement: replacement, change: change}
	mutant.Start.Line, mutant.Start.Column = at.File.Position(at.Begin)
	mutant.End.Line, mutant.End.Column = at.File.Position(at.End)
	identity := fmt.Sprint(g.place, operator, mutant.Original, strings.Fields(replacement))
	g.ids[identity]++
	mutant.ID = fmt.Sprintf("m%.5x", sha256.Sum256(fmt.Append(nil, identity, g.ids[identity])))
	g.mutants = append(g.mutants, mutant)
}

func (g *generator) addVariants(operator Operator, s *cppsource.Stmt, variants ...cppsource.Variant) {
	for _, v := range variants {
		g.add(operator, cppsource.Change{Stmt: s, Expr: v.Expr, Replacement: v.Replacement}, v.Expr.At, v.Text)
	}
}

func (g *generator) statements(list []*cppsource.Stmt) {
	label := ""
	for _, s := range list {
		switch s.Kind {
		case cppsource.Case:
			label = s.Expr.At.Text()
		case cppsource.Default:
			label = "default"
		default:
			g.within(label, func() { g.statement(s) })
		}
	}
}

func (g *generator) statement(s *cppsource.Stmt) {
	if s.Kind != cppsource.Block && s.Kind != cppsource.Switch {
		g.add(Deletion, cppsource.Change{Stmt: s}, s.At, "")
	}
	switch s.Kind {
	case cppsource.Block, cppsource.Switch:
		g.statements(s.Body)
	case cppsource.If:
		g.within(s.Expr.At.Text(), func() {
			if s.Expr.Kind == cppsource.And || s.Expr.Kind == cppsource.Or {
				g.addVariants(Negation, s, negated(s.Expr))
			}
			g.condition(s, s.Expr)
			g.statements(s.Body)
			g.statements(s.Else)
		})
	case cppsource.SetState:
		g.addVariants(WrongTarget, s, cppsource.OtherValues(s.Expr, s.Expr.Value, s.Expr.Value)...)
	case cppsource.SetCommand, cppsource.SetFlag:
		output := g.program.Source.Outputs[s.Output]
		if s.Kind == cppsource.SetFlag {
			output.Min, output.Max = 0, 1
		}
		g.addVariants(WrongCommand, s, cppsource.OtherValues(s.Expr, output.Min, output.Max)...)
	}
}

func negated(e *cppsource.Expr) cppsource.Variant {
	// The copy keeps the change from applying to its own replacement.
	return cppsource.Variant{Expr: e, Replacement: &cppsource.Expr{Kind: cppsource.Not, Args: []*cppsource.Expr{new(*e)}}, Text: "!(" + e.At.Text() + ")"}
}

func (g *generator) condition(s *cppsource.Stmt, e *cppsource.Expr) {
	switch e.Kind {
	case cppsource.And, cppsource.Or:
		swapped, spelling := *e, "&&"
		if swapped.Kind = cppsource.And; e.Kind == cppsource.And {
			swapped.Kind, spelling = cppsource.Or, "||"
		}
		g.condition(s, e.Args[0])
		// The operands stay grouped as they were.
		g.add(Logical, cppsource.Change{Stmt: s, Expr: e, Replacement: &swapped}, operatorOf(e), spelling)
		g.condition(s, e.Args[1])
	case cppsource.Not:
		g.addVariants(Negation, s, cppsource.Variant{Expr: e, Replacement: e.Args[0], Text: e.Args[0].Outer.Text()})
		if e.Args[0].Kind != cppsource.Input {
			g.condition(s, e.Args[0])
		}
	case cppsource.Comparison:
		for _, variant := range g.program.Variants(e) {
			if variant.Expr == e {
				g.addVariants(Relational, s, variant)
			} else {
				g.addVariants(WrongValue, s, variant)
			}
		}
	default:
		g.addVariants(Negation, s, negated(e))
	}
}

// operatorOf finds the operator, which clang does not locate, between the operands.
func operatorOf(e *cppsource.Expr) cppsource.Range {
	between := cppsource.Range{File: e.At.File, Begin: e.Args[0].Outer.End, End: e.Args[1].Outer.Begin}
	if at := strings.IndexAny(between.Text(), "&|"); at >= 0 {
		between.Begin += at
		between.End = min(between.Begin+len("&&"), between.End)
	}
	return between
}
