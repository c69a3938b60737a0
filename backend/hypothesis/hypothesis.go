// Package hypothesis checks, on the C++ source itself, what the completeness of
// a suite assumes: no state but the risk state, at most m of those, and no
// condition that cuts an input class. It uses nothing of the code generator.
package hypothesis

import (
	"context"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/cppsource"
	"surety/backend/sfsm"
	"surety/backend/words"
)

// ID is the audit's id.
const ID = "hypotheses"

const maxFindings = 20

// Undecided is the audit's result where the source could not be analysed.
func Undecided(why string) artefact.Audit { return result(artefact.Inconclusive, why, nil) }

func result(verdict artefact.Verdict, summary string, findings []string) artefact.Audit {
	if more := len(findings) - maxFindings; more > 0 {
		findings = append(findings[:maxFindings], fmt.Sprintf("and %d more", more))
	}
	return artefact.Audit{ID: ID, Title: "The C++ meets the hypotheses", Verdict: verdict, Summary: summary, Findings: findings}
}

func unreadable(problems []cppsource.Problem) artefact.Audit {
	var findings []string
	for _, problem := range problems {
		findings = append(findings, problem.String())
	}
	if slices.ContainsFunc(problems, func(p cppsource.Problem) bool { return p.HiddenState }) {
		return result(artefact.Fail, "The source keeps state beside the risk state, so passing the suite does not show that it equals the reference.", findings)
	}
	return result(artefact.Inconclusive, "The source holds something that cannot be analysed, so the hypotheses are not established.", findings)
}

// Check judges what cppsource.Read returned, against a reference and the bound
// on the number of states.
func Check(ctx context.Context, program *cppsource.Program, problems []cppsource.Problem, reference *sfsm.Machine, maxStates int) artefact.Audit {
	if len(problems) > 0 {
		return unreadable(problems)
	}
	var found Findings
	err := reference.WithSets(ctx, func(sets *sfsm.Sets) error {
		semantics := cppsource.NewSemantics(program, sets)
		found = Examine(semantics, maxStates)
		return semantics.Err
	})
	switch {
	case err != nil:
		return Undecided(words.Sentence("the analysis was given up: " + err.Error()))
	case len(found.Violations) > 0:
		return result(artefact.Fail, "The source lies outside the hypotheses, so passing the suite does not show that it equals the reference.", found.Violations)
	}
	return result(artefact.Pass, fmt.Sprintf("By clang's syntax tree, the source keeps no state but the risk state, reaches %s of at most %d, and each of its %s is a union of input classes.",
		words.Count(found.States, "state"), maxStates, words.Count(found.Conditions, "condition")), nil)
}

// Findings is what Examine saw in the code that can be reached.
type Findings struct {
	States, Conditions int
	Violations         []string
}

// Examine explores every risk state that steps and resets can reach.
func Examine(s *cppsource.Semantics, maxStates int) Findings {
	var found Findings
	program := s.Program
	violation := func(at cppsource.Range, format string, args ...any) {
		found.Violations = append(found.Violations, at.String()+": "+fmt.Sprintf(format, args...))
	}
	states, seen := []int64{program.Initial}, map[int64]bool{program.Initial: true}
	reach := func(state int64) {
		if !seen[state] {
			seen[state], states = true, append(states, state)
		}
	}
	conditions := map[*cppsource.Stmt]bool{}
	for i := 0; i < len(states); i++ {
		if after := s.Reset(states[i]); after != program.Initial {
			violation(program.Reset.At, "a reset in %s leads to %s, not to the initial %s",
				program.StateType.Spell(states[i]), program.StateType.Spell(after), program.StateType.Spell(program.Initial))
			reach(after)
		}
		step := s.Step(states[i])
		for _, path := range step.Paths {
			reach(path.Next)
		}
		for _, branch := range step.Branches {
			inside, outside := s.Sets.Cut(branch.Inputs)
			if inside != nil && !conditions[branch.Stmt] {
				culprit := culprit(s, branch, inside, outside)
				violation(culprit.At, "%s makes its condition cut an input class: it holds for %s but not for %s, which no guard of the reference tells apart",
					culprit.At.Short(), s.Sets.Valuation(inside), s.Sets.Valuation(outside))
			}
			conditions[branch.Stmt] = conditions[branch.Stmt] || inside != nil
		}
	}
	if len(states) > maxStates {
		violation(program.Step.At, "the code reaches %d states, but the suite is complete for at most %d", len(states), maxStates)
	}
	found.States, found.Conditions = len(states), len(conditions)
	return found
}

// culprit returns the comparison most likely to be wrong: one whose operator or
// constant can be changed so that the condition becomes a guard of the reference,
// or else the first that tells the two inputs apart.
func culprit(s *cppsource.Semantics, branch cppsource.Branch, inside, outside []int64) *cppsource.Expr {
	var suspects []*cppsource.Expr
	var collect func(e *cppsource.Expr)
	collect = func(e *cppsource.Expr) {
		if e.Kind == cppsource.And || e.Kind == cppsource.Or || e.Kind == cppsource.Not {
			for _, operand := range e.Args {
				collect(operand)
			}
		} else {
			suspects = append(suspects, e)
		}
	}
	collect(branch.Stmt.Expr)
	for _, suspect := range suspects {
		for _, variant := range s.Program.Variants(suspect) {
			mended := s.With(cppsource.Change{Stmt: branch.Stmt, Expr: variant.Expr, Replacement: variant.Replacement})
			if s.Sets.IsGuard(mended.Satisfying(branch.Stmt.Expr, branch.State)) {
				return suspect
			}
		}
	}
	for _, suspect := range suspects {
		if holds := s.Satisfying(suspect, branch.State); s.Sets.Contains(holds, inside) != s.Sets.Contains(holds, outside) {
			return suspect
		}
	}
	return branch.Stmt.Expr
}
