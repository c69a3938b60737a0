package verify

import (
	"context"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/pipeline"
)

func (v *verifier) hasEveryStage() bool {
	return slices.EqualFunc(v.result.Stages, v.table.Stages, func(stated pipeline.StageResult, declared pipeline.Stage) bool { return stated.ID == declared.ID })
}

func (v *verifier) state(id pipeline.StageID) pipeline.State { return v.result.Stage(id).State }

// checkVerdict derives the observing stages' states from their records, and the
// verdict from all states. The derived stages have been redone.
func (v *verifier) checkVerdict(_ context.Context, c *check) error {
	r := v.result
	stopped := false
	for i, stage := range r.Stages {
		declared := &v.table.Stages[i]
		if stopped && stage.State != pipeline.NotRun {
			c.wrong("The stage %s is stated as %s, though the run had ended before it.", stage.ID, stage.State)
		}
		stopped = stopped || stage.State == pipeline.NotRun || stage.State != pipeline.Passed && stage.State != pipeline.Skipped && !declared.GoesOn
		if !declared.Derived() {
			v.checkObserved(c, stage, declared)
		}
	}
	if r.Verdict == artefact.Pass && len(r.Reasons) > 0 {
		c.wrong("%s states a pass, and reasons against it.", pipeline.ResultFile)
	}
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
	c.compare(v.runDiffers(), "The concerns", r.Concerns, found.Concerns)
	if (r.Concerns == nil) != (found.Concerns == nil) {
		c.note(v.runDiffers(), "%s has a list of concerns though its edition has none, or the reverse.", pipeline.ResultFile)
	}
	c.Summary = fmt.Sprintf("The run's verdict, %s, and its claims follow from its stated results.", r.Verdict)
	return nil
}

// checkObserved shares no code with the stages, so that it is a second opinion on their verdicts.
func (v *verifier) checkObserved(c *check, stated pipeline.StageResult, declared *pipeline.Stage) {
	var state pipeline.State
	var tally string
	switch r := v.result; stated.ID {
	case pipeline.StageTests:
		if state = v.testsState(); r.Suite != nil {
			tally = r.TestTally(v.subjects())
		}
	case pipeline.StageInLoop:
		if state = v.inLoopState(c); r.InLoop != nil {
			tally = r.InLoopTally()
		}
	case pipeline.StageAudits:
		state, tally = v.auditsState(c), r.AuditTally()
	case pipeline.StageMutation:
		state, tally = v.mutationState(), r.MutationTally()
	default:
		c.note(Inconclusive, "This Surety has no check of the records of the stage %s.", stated.ID)
		return
	}
	if v.checkState(c, stated.ID, state); stated.State == pipeline.Passed {
		c.compare(v.runDiffers(), "The summary of the stage "+string(stated.ID), []string{stated.Title, stated.Summary}, []string{declared.Title, tally})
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

func (v *verifier) inLoopState(c *check) pipeline.State {
	r := v.result
	switch {
	case r.InLoop == nil && (v.project.Machine != "" || r.Simulation != nil && r.Simulation.Requests == 0):
		return pipeline.Skipped
	case r.InLoop == nil || r.Simulation == nil:
		return pipeline.Inconclusive
	case r.InLoop.Verdict == artefact.Pass && (r.InLoop.Agreed != r.Simulation.Runs || !slices.Contains(r.Options.Targets, r.InLoop.Target)):
		c.wrong("The code is stated to pass in the loop, but not in every run or not on a target of this run.")
	}
	v.notRedone("That the code gave the reference's answers in the simulated runs. The runs and their frequencies were made again.")
	return stateOf([]artefact.Verdict{r.InLoop.Verdict})
}

func (v *verifier) auditsState(c *check) pipeline.State {
	r := v.result
	var due []string
	for _, kind := range v.table.Audits {
		due = append(due, kind.Due(v.evidence())...)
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
