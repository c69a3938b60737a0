package pipeline

import (
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/project"
	"surety/backend/vacuity"
)

func vacuityOf(result *Result) (concerns []Concern) {
	return slices.DeleteFunc(slices.Clone(result.Concerns), func(c Concern) bool { return !slices.Contains(vacuity.IDs, c.ID) })
}

func TestVacuityIsRaisedOnceWhereverTheRunStops(t *testing.T) {
	p := edited(t, project.FileName, `P<=0 [ F turn=0 & drive=full & distance<=10 ]`, `distance>10`)
	for until, ending := range map[StageID]string{StageModel: "<=10 ].", StagePolicies: "<=10 ].", StageReference: "its worst case is 1."} {
		result, err := Run(t.Context(), Job{Project: p, Dir: t.TempDir(), Options: Options{Until: until}})
		must(t, err)
		if found := vacuityOf(result); len(found) != 1 || found[0].ID != vacuity.InitialStateOnly || !strings.HasSuffix(found[0].Text, ending) {
			t.Errorf("until %s: %v", until, found)
		}
	}
}

func TestARunWithoutAPolicyNamesTheCommandsThatNeverRun(t *testing.T) {
	p := edited(t, "gate.prism", "visitor=away & distance<=25", "visitor=away & drive=slow", "visitor=away & distance>25", "visitor=away")
	result, _ := runJob(t, Job{Project: p}, artefact.Fail)
	if found := vacuityOf(result); len(found) == 0 || found[0].ID != vacuity.NeverEnabled || !strings.Contains(found[0].Text, "gate.prism:14") {
		t.Errorf("got %v", result.Concerns)
	}
}

func TestTheExamplesAreNotVacuous(t *testing.T) {
	for _, name := range []string{"workcell", "shuttle", "press"} {
		p, err := project.Load("example:" + name)
		must(t, err)
		result, err := Run(t.Context(), Job{Project: p, Dir: t.TempDir(), Options: Options{Until: StageReference}})
		must(t, err)
		if found := vacuityOf(result); len(found) > 0 || result.Stage(StageReference).State != Passed {
			t.Errorf("%s: %v, %v", name, found, result.Reasons)
		}
	}
}

func TestWhatTheSuiteAuditLeavesOpenIsNotShown(t *testing.T) {
	const open = "That the suite covers the state fault."
	result := &Result{
		Suite: &SuiteSummary{Complete: true}, Targets: map[string]*TargetResult{cppTarget: {}},
		Audits: []artefact.Audit{{ID: SuiteAudit, Verdict: artefact.Pass, NotShown: []string{open}}},
	}
	result.claimTargets()
	mustContain(t, result.NotShown, open)
}
