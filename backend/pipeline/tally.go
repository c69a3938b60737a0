package pipeline

import (
	"fmt"
	"strings"

	"surety/backend/artefact"
	"surety/backend/words"
)

// AllPass sums up a test stage that passed.
func AllPass(tests int, subjects []string) string {
	return fmt.Sprintf("All %s pass on %s.", words.Count(tests, "test"), words.List(subjects))
}

// AuditTally sums up the audits.
func (r *Result) AuditTally() string {
	holding := 0
	for _, done := range r.Audits {
		if done.Verdict == artefact.Pass {
			holding++
		}
	}
	return fmt.Sprintf("%d of %s hold.", holding, words.Count(len(r.Audits), "audit"))
}

// MutationTally sums up the mutants of all targets.
func (r *Result) MutationTally() string {
	var all MutationSummary
	for _, one := range r.Mutation {
		all.Total, all.Killed = all.Total+one.Total, all.Killed+one.Killed
		all.Equivalent, all.Survived = all.Equivalent+one.Equivalent, all.Survived+one.Survived
	}
	tally := fmt.Sprintf("%s: %d killed, %d equivalent, %d survived.", words.Count(all.Total, "mutant"), all.Killed, all.Equivalent, all.Survived)
	if sampled := r.sampledMutants(); len(sampled) > 0 {
		tally += fmt.Sprintf(" On %s they are an even sample.", words.List(sampled))
	}
	return tally
}

// sampledMutants names the targets on which not every mutant or seeded fault was tried.
// Edition 1 says so only in each target's own summary.
func (r *Result) sampledMutants() (targets []string) {
	for _, name := range r.targetNames() {
		if summary := r.Mutation[name]; summary != nil && !r.isFirstEdition() && strings.Contains(summary.Summary, "an even sample of") {
			targets = append(targets, name)
		}
	}
	return targets
}
