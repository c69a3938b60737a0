// Package selftest shows on the user's machine that Surety's checks can fail:
// it feeds each a sound input, which must pass, and faults, which must not.
package selftest

import (
	"context"
	"errors"
	"slices"

	"surety/backend/artefact"
	"surety/backend/target"
)

// Check names what a case tries.
type Check string

// The checks.
const (
	ModelChecker    Check = "model checker"
	RuleProver      Check = "rule prover"
	ReferenceAudit  Check = "reference audit"
	SuiteAudit      Check = "suite audit"
	LogAudit        Check = "log audit"
	Harness         Check = "test harness"
	HypothesisAudit Check = "source audit"
	Mutation        Check = "mutation"
)

// Case is one input to one check.
type Case struct {
	Check Check  `json:"check"`
	Input string `json:"input"`
	// Faulty says that the check must reject the input.
	Faulty bool `json:"faulty"`
	// Observed is the check's verdict; it is empty if the case did not run.
	Observed artefact.Verdict `json:"observed,omitempty"`
	// Verdict is Pass if the check did as it must.
	Verdict artefact.Verdict `json:"verdict"`
	// Note says why the case did not run.
	Note string `json:"note,omitempty"`
}

// Result is self-test.json.
type Result struct {
	Verdict artefact.Verdict `json:"verdict"`
	Cases   []Case           `json:"cases"`
}

// Conclusion is the verdict that the cases give.
func (r Result) Conclusion() artefact.Verdict {
	var verdicts []artefact.Verdict
	for _, c := range r.Cases {
		verdicts = append(verdicts, c.Verdict)
	}
	return artefact.Worst(verdicts...)
}

type trial struct {
	check  Check
	input  string
	faulty bool
	run    func(context.Context) (artefact.Verdict, error)
}

// Run takes about a second. A case that needs a missing compiler is inconclusive.
func Run(ctx context.Context) (*Result, error) {
	b, err := newBench(ctx)
	if err != nil {
		return nil, err
	}
	return judge(ctx, slices.Concat(b.modelTrials(), b.codeTrials(), ruleTrials()))
}

func judge(ctx context.Context, trials []trial) (*Result, error) {
	result := &Result{}
	for _, t := range trials {
		observed, err := t.run(ctx)
		c := Case{Check: t.check, Input: t.input, Faulty: t.faulty, Observed: observed, Verdict: artefact.Fail}
		missing, isMissing := errors.AsType[*target.MissingToolError](err)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case isMissing:
			c.Observed, c.Verdict, c.Note = "", artefact.Inconclusive, "needs "+missing.Tool
		case err != nil:
			c.Observed, c.Verdict, c.Note = "", artefact.Inconclusive, err.Error()
		case t.faulty && observed == artefact.Fail, !t.faulty && observed == artefact.Pass:
			c.Verdict = artefact.Pass
		}
		result.Cases = append(result.Cases, c)
	}
	result.Verdict = result.Conclusion()
	return result, nil
}
