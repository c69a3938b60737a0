package verify

import (
	"context"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/pipeline"
)

func (v *verifier) hasEveryStage() bool {
	return slices.EqualFunc(v.result.Stages, pipeline.Stages, func(stage pipeline.StageResult, info pipeline.StageInfo) bool { return stage.ID == info.ID })
}

func (v *verifier) state(id pipeline.StageID) pipeline.State { return v.result.Stage(id).State }

// checkVerdict derives the later stages' states from their results, and the
// verdict from all states. The earlier stages have been redone.
func (v *verifier) checkVerdict(_ context.Context, c *check) error {
	r := v.result
	stopped := false
	for _, stage := range r.Stages {
		if stopped && stage.State != pipeline.NotRun {
			c.wrong("The stage %s is stated as %s, though the run had ended before it.", stage.ID, stage.State)
		}
		goesOn := stage.ID == pipeline.StageTests || stage.ID == pipeline.StageAudits
		stopped = stopped || stage.State == pipeline.NotRun || stage.State != pipeline.Passed && stage.State != pipeline.Skipped && !goesOn
	}
	v.checkState(c, pipeline.StageTests, v.testsState())
	v.checkState(c, pipeline.StageAudits, v.auditsState(c))
	v.checkState(c, pipeline.StageMutation, v.mutationState())
	v.checkTallies(c)
	found := *r
	if v.replay != nil && (v.replay.Policy != nil || v.project.Machine != "") {
		found.Assumptions = v.replay.Assumptions
	}
	found.Conclude()
	if r.Verdict != found.Verdict {
		c.wrong("%s states the verdict %q, but its stages give %q.", pipeline.ResultFile, r.Verdict, found.Verdict)
		return nil
	}
	c.compare(v.runDiffers(), "The wording of the claims and assumptions",
		[]any{r.Summary, r.Shown, r.NotShown, r.Assumptions}, []any{found.Summary, found.Shown, found.NotShown, found.Assumptions})
	c.Summary = fmt.Sprintf("The run's verdict, %s, and its claims follow from its stated results.", r.Verdict)
	return nil
}

func (v *verifier) checkTallies(c *check) {
	r := v.result
	tallies := map[pipeline.StageID]string{pipeline.StageAudits: r.AuditTally(), pipeline.StageMutation: r.MutationTally()}
	if r.Suite != nil {
		tallies[pipeline.StageTests] = pipeline.AllPass(r.Suite.Tests, v.subjects())
	}
	for i, stage := range r.Stages[derivedStages:] {
		if stage.State == pipeline.Passed {
			c.compare(v.runDiffers(), "The summary of the stage "+string(stage.ID),
				[]string{stage.Title, stage.Summary}, []string{pipeline.Stages[derivedStages+i].Title, tallies[stage.ID]})
		}
	}
}

// checkState lets a stage claim less than its results show, as a cancelled one
// does, but never lets it hide a failure.
func (v *verifier) checkState(c *check, id pipeline.StageID, found pipeline.State) {
	stated := v.state(id)
	badInput := stated == pipeline.Failed && v.result.Diagnostics.HasErrors() && found == pipeline.Inconclusive
	modest := stated == pipeline.Inconclusive || stated == pipeline.NotRun || badInput
	if stated != found && (!modest || found == pipeline.Failed) {
		c.wrong("The stage %s is stated as %s, but by its results and the options it is %s.", id, stated, found)
	}
}

func stateOf(verdicts []artefact.Verdict) pipeline.State {
	return map[artefact.Verdict]pipeline.State{
		artefact.Pass: pipeline.Passed, artefact.Fail: pipeline.Failed, artefact.Inconclusive: pipeline.Inconclusive,
	}[artefact.Worst(verdicts...)]
}

func (v *verifier) testsState() pipeline.State {
	var verdicts []artefact.Verdict
	for _, name := range v.subjects() {
		verdict := artefact.Inconclusive
		if result := v.result.Targets[name]; result != nil {
			verdict = result.Verdict
		}
		verdicts = append(verdicts, verdict)
	}
	return stateOf(verdicts)
}

func (v *verifier) auditsState(c *check) pipeline.State {
	r := v.result
	due := []string{pipeline.SuiteAudit}
	if v.project.Machine == "" {
		due = append(due, pipeline.ReferenceAudit)
	}
	if !r.Options.NoHypothesis && slices.Contains(r.Options.Targets, cppTarget) {
		due = append(due, pipeline.HypothesisAudit)
	}
	for _, name := range v.subjects() {
		if v.has(pipeline.LogFile(name)) {
			due = append(due, pipeline.LogAuditPrefix+name)
		}
	}
	var verdicts []artefact.Verdict
	for _, id := range due {
		verdicts = append(verdicts, r.Audit(id).Verdict)
	}
	for _, stated := range r.Audits {
		if i := slices.Index(due, stated.ID); i >= 0 {
			due = slices.Delete(due, i, i+1)
		} else {
			c.wrong("The audit %s is stated twice, or is none of this run.", stated.ID)
		}
	}
	return stateOf(verdicts)
}

func (v *verifier) mutationState() pipeline.State {
	r := v.result
	if len(r.Mutation) == 0 && (r.Options.NoMutation || v.project.Machine != "") {
		return pipeline.Skipped
	}
	var verdicts []artefact.Verdict
	for _, summary := range r.Mutation {
		verdicts = append(verdicts, summary.Verdict)
	}
	for _, name := range r.Options.Targets {
		if r.Mutation[name] == nil {
			verdicts = append(verdicts, artefact.Inconclusive)
		}
	}
	return stateOf(verdicts)
}
