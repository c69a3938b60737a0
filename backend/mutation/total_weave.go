package mutation

import (
	"strings"

	"surety/backend/internal/cpp"
)

// totalWeaver is a weaver for the syntax of package cpp.
type totalWeaver struct {
	weaver
	candidates []candidate
	replacing  map[*cpp.Expr][]int
	deleting   map[*cpp.Stmt]int
}

// weave returns one source that holds the original and every mutant that needs running.
func weave(code *cpp.Supervisor, mutants []candidate) string {
	w := &totalWeaver{weaver: weaver{source: code.Source.Body}, candidates: mutants, replacing: map[*cpp.Expr][]int{}, deleting: map[*cpp.Stmt]int{}}
	for i, mutant := range mutants {
		switch e := mutant.edit.Expr; {
		case mutant.Outcome == Equivalent:
		case e != nil:
			w.replacing[e] = append(w.replacing[e], i+1)
		default:
			w.deleting[mutant.edit.Stmt] = i + 1
		}
	}
	visible := strings.NewReplacer("static void surety_next_mutant", "void surety_next_mutant")
	w.text.WriteString(visible.Replace(prologue))
	w.copied = len(w.source) - len(strings.TrimPrefix(w.source, "\ufeff"))
	for _, f := range mutatedFunctions(code) {
		w.statement(f.Body)
	}
	w.insert(len(w.source), "%s", visible.Replace(epilogue))
	return w.text.String()
}

func (w *totalWeaver) statement(s *cpp.Stmt) {
	if number := w.deleting[s]; number != 0 {
		w.insert(s.At.Begin, "if (surety_mutant == %d) {} else ", number)
	}
	rest := s.Body
	if s.Kind == cpp.For {
		w.statement(s.Body[0])
		rest = s.Body[1:]
	}
	if s.Expr != nil {
		w.expression(s.Expr)
	}
	for _, inner := range rest {
		w.statement(inner)
	}
}

func (w *totalWeaver) expression(e *cpp.Expr) {
	open, swapped := 0, 0
	for _, number := range w.replacing[e] {
		if mutant := w.candidates[number-1]; mutant.Operator == Logical {
			swapped = number
		} else {
			w.insert(e.At.Begin, "(surety_mutant == %d ? (%s) : ", number, mutant.Replacement)
			open++
		}
	}
	if swapped != 0 {
		w.insert(e.At.Begin, "surety_join((surety_mutant == %d) != %t, ", swapped, e.Kind == cpp.And)
		w.expression(e.Args[0])
		w.insert(e.Args[0].Outer.End, ",\n")
		w.copied = e.Args[1].Outer.Begin
		w.expression(e.Args[1])
		open++
	} else {
		for _, operand := range e.Args {
			w.expression(operand)
		}
	}
	if open > 0 {
		w.insert(e.At.End, "%s", strings.Repeat(")", open))
	}
}
