package mutation

import (
	"fmt"
	"strings"

	"surety/backend/cppsource"
)

// scheduleVariable names a file of mutants' numbers. Each reset takes the next;
// the last one stays. Mutants count from 1, and 0 is the original.
const scheduleVariable = "SURETY_MUTANTS"

// Optimising thousands of switches would take far longer than running them.
const prologue = `#if defined(__clang__)
#pragma clang optimize off
#elif defined(__GNUC__)
#pragma GCC optimize("O0")
#endif
static int surety_mutant;
static void surety_next_mutant();
inline bool surety_join(bool both, bool a, bool b) { return both ? a && b : a || b; }
`

// The library comes last, as its macros could hide the model's names.
const epilogue = `
#include <cstdio>
#include <cstdlib>
static void surety_next_mutant() {
  static std::FILE* schedule = std::fopen(std::getenv("` + scheduleVariable + `"), "r");
  int next = 0;
  if (schedule == nullptr) std::abort();
  if (std::fscanf(schedule, "%d", &next) == 1) surety_mutant = next;
}
`

// weaver copies the source and puts a switch around each mutated part.
type weaver struct {
	text    strings.Builder
	source  string
	copied  int
	mutants []Mutant
	// The mutants' numbers, by what they replace or delete.
	byExpr map[*cppsource.Expr][]int
	byStmt map[*cppsource.Stmt]int
}

// instrument returns one source that holds the original and all mutants.
func instrument(program *cppsource.Program, mutants []Mutant) string {
	w := &weaver{source: program.Source.Body, mutants: mutants, byExpr: map[*cppsource.Expr][]int{}, byStmt: map[*cppsource.Stmt]int{}}
	for i, mutant := range mutants {
		if e := mutant.change.Expr; e != nil {
			w.byExpr[e] = append(w.byExpr[e], i+1)
		} else {
			w.byStmt[mutant.change.Stmt] = i + 1
		}
	}
	w.text.WriteString(prologue)
	functions := []*cppsource.Stmt{program.Reset, program.Step}
	if program.Step.At.Begin < program.Reset.At.Begin {
		functions = []*cppsource.Stmt{program.Step, program.Reset}
	}
	for _, function := range functions {
		if function == program.Reset {
			w.insert(function.At.Begin+len("{"), " surety_next_mutant();")
		}
		w.statements(function.Body)
	}
	w.insert(len(w.source), "%s", epilogue)
	return w.text.String()
}

func (w *weaver) insert(offset int, format string, args ...any) {
	w.text.WriteString(w.source[w.copied:offset])
	w.copied = offset
	fmt.Fprintf(&w.text, format, args...)
}

func (w *weaver) statements(list []*cppsource.Stmt) {
	for _, s := range list {
		if number := w.byStmt[s]; number != 0 {
			w.insert(s.At.Begin, "if (surety_mutant == %d) {} else ", number)
		}
		if s.Expr != nil {
			w.expression(s.Expr)
		}
		w.statements(s.Body)
		w.statements(s.Else)
	}
}

func (w *weaver) expression(e *cppsource.Expr) {
	open, swapped := 0, 0
	for _, number := range w.byExpr[e] {
		switch mutant := w.mutants[number-1]; mutant.Operator {
		case Logical:
			swapped = number
			continue
		case Negation:
			w.insert(e.At.Begin, "((surety_mutant == %d) != bool(", number)
			open += 2
		default:
			w.insert(e.At.Begin, "(surety_mutant == %d ? (%s) : ", number, mutant.Replacement)
			open++
		}
	}
	if swapped != 0 {
		w.insert(e.At.Begin, "surety_join((surety_mutant == %d) != %t, ", swapped, e.Kind == cppsource.And)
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
	w.insert(e.At.End, "%s", strings.Repeat(")", open))
}
