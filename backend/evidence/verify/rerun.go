package verify

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"surety/backend/artefact"
	"surety/backend/pipeline"
	"surety/backend/words"
)

// rerun builds and tests code that this Surety generates. It runs none of the
// project's own commands.
func (v *verifier) rerun(ctx context.Context, c *check) error {
	r := v.result
	if len(r.Targets) == 0 {
		return nil
	}
	for _, own := range v.project.Implementations {
		v.notRedone("Running %s: Surety never runs a command from a pack.", own.Name)
	}
	switch {
	case len(r.Options.Targets) == 0 && v.options.Rerun:
		c.note(Inconclusive, "Nothing was run: the project has no generated code.")
	case v.options.Rerun && v.codeIsOurs:
		v.runTargets(ctx, c)
	case v.options.Rerun:
		c.note(Inconclusive, "Nothing was run: the pack has no code that equals code generated anew.")
	case len(r.Options.Targets) > 0:
		v.notRedone("Building and running the code: the logs were read, not made. --rerun shows that the code gives them.")
		if r.Audit(pipeline.HypothesisAudit).Verdict != "" {
			v.notRedone("The audit of the C++ source, which needs clang. --rerun does it.")
		}
		if len(r.Mutation) > 0 {
			v.notRedone("Making and running the mutants: which there are and how each ended is the pack's word. --rerun does it.")
		}
	}
	return nil
}

func (v *verifier) runTargets(ctx context.Context, c *check) {
	r := v.result
	options, dir := r.Options, filepath.Join(v.scratch, "rerun")
	options.RunCommands = false
	found, err := v.table.Run(ctx, pipeline.Job{Project: v.project, Options: options, Dir: dir, Previous: os.DirFS(v.replayDir())})
	if err != nil {
		c.note(Inconclusive, "This machine cannot redo the work: %v.", err)
		return
	}
	for _, name := range options.Targets {
		stated, ran := r.Targets[name], found.Targets[name]
		if stated == nil || ran == nil {
			c.note(Inconclusive, "%s was not run. %s", name, found.Summary)
			continue
		}
		if rerunAgrees(c, "The tests on "+name, stated.Verdict, ran.Verdict, ran.Message) && !v.sameFile(pipeline.LogFile(name), os.DirFS(dir)) {
			c.note(v.runDiffers(), "%s differs from the log of the rerun.", pipeline.LogFile(name))
		}
		if r.Mutation[name] == nil {
			continue
		}
		mutated := cmp.Or(found.Mutation[name], &pipeline.MutationSummary{Summary: found.Summary})
		if rerunAgrees(c, "The mutation of "+name, r.Mutation[name].Verdict, mutated.Verdict, mutated.Summary) && !v.sameFile(pipeline.MutationFile(name), os.DirFS(dir)) {
			c.note(v.wordingDiffers(), "%s differs from the mutants of the rerun. %s", pipeline.MutationFile(name), words.Sentence(mutated.Summary))
		}
	}
	stated, ran := r.Audit(pipeline.HypothesisAudit), found.Audit(pipeline.HypothesisAudit)
	if stated.Verdict != "" && rerunAgrees(c, "The audit of the C++ source", stated.Verdict, ran.Verdict, ran.Summary) {
		c.compare(v.wordingDiffers(), "The record of the audit of the C++ source", stated, ran)
	}
	c.Summary = fmt.Sprintf("The code, generated anew and run on %s, bears out the pack's results.", words.List(options.Targets))
}

// rerunAgrees reports whether both runs came to the same definite verdict.
func rerunAgrees(c *check, what string, stated, found artefact.Verdict, why string) bool {
	switch {
	case found != artefact.Pass && found != artefact.Fail:
		c.note(Inconclusive, "%s could not be redone here. %s", what, why)
	case stated != found && (stated != artefact.Inconclusive || found == artefact.Fail):
		c.wrong("%s: the pack states %s, but the rerun gives %s. %s", what, stated, found, why)
	}
	return stated == found && found != artefact.Inconclusive
}
