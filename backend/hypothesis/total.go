package hypothesis

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/cppsource"
	"surety/backend/internal/bdd"
	"surety/backend/internal/cpp"
	"surety/backend/progress"
	"surety/backend/sfsm"
	"surety/backend/words"
)

// maxMendings bounds the search for the comparison to blame for one finding.
const maxMendings = 400

// CheckTotal judges the code of a supervisor that answers every input. It does not
// stop at the hypotheses: it follows the code on all inputs of each class of each
// state, and requires the reference's answer.
func CheckTotal(ctx context.Context, code *cpp.Supervisor, problems []cppsource.Problem) artefact.Audit {
	if len(problems) > 0 {
		return unreadable(problems)
	}
	check := &totalCheck{Supervisor: code, blamed: map[cpp.Range]bool{}}
	err := check.run(ctx)
	undefined, isUndefined := errors.AsType[*cpp.UndefinedError](err)
	switch {
	case len(check.findings) > 0:
		return result(artefact.Fail, "The source does not treat every input class as the reference does, so passing the suite does not show that it equals the reference.", check.findings)
	case isUndefined:
		return unreadable([]cppsource.Problem{undefined.Problem})
	case err != nil:
		return Undecided(words.Sentence("the analysis was given up: " + err.Error()))
	}
	kept, scans := "the risk state", ""
	if code.Reference.Cyclic() {
		kept, scans = "the risk state and the reference's variables", " So does every scan."
	}
	return result(artefact.Pass, fmt.Sprintf("The source keeps no state but %s. In each of its %s, a step gives the reference's answer on every input.%s "+
		"Inputs outside their ranges, illegal state codes and resets are answered as documented.", kept, words.Count(len(code.Codes), "state"), scans), nil)
}

type totalCheck struct {
	*cpp.Supervisor
	findings []string
	// blamed keeps one place from being named for every state that shares it.
	blamed map[cpp.Range]bool
}

func (t *totalCheck) run(ctx context.Context) (err error) {
	defer bdd.Catch(&err)
	analysis, err := t.NewAnalysis(ctx)
	if err != nil {
		return err
	}
	if fresh, err := t.New(); err != nil {
		return err
	} else if !slices.Equal(fresh, t.Initial()) {
		t.report(t.Declared(), "a new supervisor does not have the initial state and values")
	}
	for state := 0; state < len(t.Codes) && len(t.findings) < maxFindings; state++ {
		progress.Report(ctx, "Following the C++ in each state", int64(state), int64(len(t.Codes)))
		if err := t.examine(ctx, analysis.CasesOf(state)); err != nil {
			return err
		}
	}
	return t.examine(ctx, analysis.CommonCases())
}

func (t *totalCheck) report(at cpp.Range, format string, args ...any) {
	if !t.blamed[at] {
		t.blamed[at], t.findings = true, append(t.findings, at.String()+": "+fmt.Sprintf(format, args...))
	}
}

func (t *totalCheck) examine(ctx context.Context, cases []*cpp.Case) error {
	stepIsWrong := false
	for _, c := range cases {
		if stepIsWrong && c.Request == cpp.Scan {
			continue
		}
		differences, err := c.Differences(cpp.Change{}, nil)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		if len(differences) > 0 && len(t.findings) < maxFindings {
			stepIsWrong = stepIsWrong || c.Request == cpp.Step
			t.explain(c, cases, differences)
		}
	}
	return nil
}

func (t *totalCheck) explain(c *cpp.Case, beside []*cpp.Case, differences []cpp.Difference) {
	right := c.Members
	for _, d := range differences {
		right = c.Without(right, d.Members)
	}
	wrong := c.Sample(differences[0].Members)
	fault, trace := wrong.Describe(differences[0]), wrong.Trace()
	if comparison := mendable(trace, c, beside); comparison != nil && right != bdd.None {
		t.report(comparison.At, "%s makes its condition cut an input class: %s the code is right for %s but not for %s, where %s",
			comparison.At.Short(), t.situation(c), c.Sample(right), wrong, fault)
		return
	}
	at := culpritIn(trace, c, differences[0])
	t.report(at, "%s for %s, %s: %s", t.situation(c), wrong, fault, at.Short())
}

func (t *totalCheck) situation(c *cpp.Case) string {
	if c.State == cpp.NoState {
		return "on " + c.About
	}
	r := t.Reference.Reference
	text := "in state " + r.States[c.State].ID
	switch {
	case c.About != "":
		return "on " + c.About + " " + text
	case c.Request == cpp.Scan:
		return "in a scan from state " + r.States[c.State].ID
	case c.Edge != sfsm.NoEdge && !r.Transitions[c.Edge].Otherwise:
		return text + ", on edge " + r.Transitions[c.Edge].ID + ","
	}
	return text
}

// mendable returns a comparison of the trace whose operator or constant can be changed
// so that all steps of the state become right.
func mendable(trace []cpp.TraceStep, wrong *cpp.Case, cases []*cpp.Case) *cpp.Expr {
	tried := 0
	for _, step := range slices.Backward(trace) {
		if step.Comparison == nil {
			continue
		}
		variants := cpp.OtherOperators(step.Comparison)
		for _, side := range step.Comparison.Args {
			if side.Kind == cpp.Constant {
				variants = append(variants, cpp.OtherValues(side, side.Type)...)
			}
		}
		for _, variant := range variants {
			staysWrong := func(c *cpp.Case) bool {
				if c.Request != wrong.Request {
					return false
				}
				differences, err := c.Differences(cpp.Change{Stmt: step.Stmt, Expr: variant.Expr, Replacement: variant.Replacement}, nil)
				return err != nil || len(differences) > 0
			}
			if tried++; tried <= maxMendings && !staysWrong(wrong) && !slices.ContainsFunc(cases, staysWrong) {
				return step.Comparison
			}
		}
	}
	return nil
}

// culpritIn is the last assignment to what is wrong, or else the last condition.
func culpritIn(trace []cpp.TraceStep, c *cpp.Case, d cpp.Difference) cpp.Range {
	for _, step := range slices.Backward(trace) {
		if c.Writes(step.Stmt, d) {
			return step.Stmt.At
		}
	}
	for _, step := range slices.Backward(trace) {
		if step.Stmt.Kind == cpp.If {
			return step.Stmt.Expr.At
		}
	}
	return trace[0].Stmt.At
}
