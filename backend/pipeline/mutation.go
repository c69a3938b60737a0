package pipeline

import (
	"context"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/target"
	"surety/backend/words"
)

func (r *run) mutate(ctx context.Context) (outcome, error) {
	switch {
	case r.loop == nil:
		return skipped(startsFromMachine), nil
	case r.Options.NoMutation:
		return skipped("Not asked for."), nil
	}
	// Mutants of code that does not pass would tell nothing.
	names := slices.DeleteFunc(slices.Clone(r.Options.Targets), func(name string) bool { return r.result.Targets[name].Verdict != artefact.Pass })
	if len(names) == 0 {
		return outcome{state: NotRun, summary: "Mutation needs a target that passes its tests."}, nil
	}
	summaries, err := sideBySide(names, func(name string) (*MutationSummary, error) {
		if name == cppTarget {
			return r.mutateCPP(ctx)
		}
		return r.seedFaults(ctx, name)
	})
	if err != nil {
		return outcome{}, err
	}
	r.result.Mutation = map[string]*MutationSummary{}
	mutants := 0
	var verdicts []artefact.Verdict
	var reasons []string
	for i, summary := range summaries {
		r.result.Mutation[names[i]], verdicts = summary, append(verdicts, summary.Verdict)
		mutants += summary.Total
		r.log("%s: %s", names[i], summary.Summary)
		if summary.Verdict != artefact.Pass {
			reasons = append(reasons, "Mutation of "+names[i]+": "+summary.Summary)
		}
	}
	if len(names) < len(r.Options.Targets) {
		verdicts = append(verdicts, artefact.Inconclusive)
		reasons = append(reasons, "Only "+words.List(names)+" could be mutated, as the other targets did not pass their tests.")
	}
	summary := r.result.MutationTally()
	if mutants == 0 && len(reasons) > 0 {
		summary, _, _ = strings.Cut(reasons[0], "\n")
	}
	return judged(artefact.Worst(verdicts...), summary, reasons...), nil
}

func notMutated(why error) *MutationSummary {
	return &MutationSummary{Verdict: artefact.Inconclusive, Summary: words.Sentence(why.Error())}
}

func (r *run) seedFaults(ctx context.Context, name string) (*MutationSummary, error) {
	report, err := target.SeedFaults(ctx, name, r.controller, r.codeOptions, r.suite.Stream(), target.Options{})
	if err != nil {
		return notMutated(err), nil
	}
	// Equal runs write equal files, whatever the cache held.
	report.Cached = false
	summary := &MutationSummary{Verdict: report.Verdict, Summary: report.Summary, Total: len(report.Faults), Killed: report.Caught, Survived: len(report.Faults) - report.Caught}
	return summary, r.out.writeJSON(MutationFile(name), report)
}
