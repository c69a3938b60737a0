package pipeline

import (
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/project"
)

func concernsOf(result *Result, id string) (texts []string) {
	for _, concern := range result.Concerns {
		if concern.ID == id {
			texts = append(texts, concern.Text)
		}
	}
	return texts
}

func unconstrained(t *testing.T, pairs ...string) *project.Project {
	files := edited(t, "gate.prism", pairs...).Files
	settings := files[project.FileName]
	files[project.FileName] = settings[:strings.Index(settings, "[[constraint]]")]
	return load(t, files)
}

func TestAProjectThatRequiresNothingIsNotSaidToMeetIt(t *testing.T) {
	result, _ := runJob(t, Job{Project: unconstrained(t), Options: quick}, artefact.Pass)
	if strings.Contains(result.Summary, "meets") || concernsOf(result, "no-requirement") == nil {
		t.Errorf("%s\n%v", result.Summary, result.Concerns)
	}
	if result, _ := runJob(t, Job{Project: load(t, gate), Options: quick}, artefact.Pass); concernsOf(result, "no-requirement") != nil || result.Concerns == nil {
		t.Errorf("the gate itself has %#v", result.Concerns)
	}
}

func TestASupervisorThatNeverActsIsInconclusive(t *testing.T) {
	// The visitor stays away, so every edge is one that only other inputs would take.
	result, _ := runJob(t, Job{Project: unconstrained(t, "max(0, distance-1)", "max(30, distance-1)")}, artefact.Inconclusive)
	mustContain(t, result.Reasons, "never takes an edge")
	if result.Suite != nil || slices.ContainsFunc(result.Shown, func(claim string) bool { return strings.Contains(claim, "mutant") }) {
		t.Errorf("it shows %q", result.Shown)
	}
}

func TestAHazardThatNoEdgeHandlesIsAConcern(t *testing.T) {
	files := edited(t, "gate.prism", "  visitor :", "  fire : [0..1] init 0;\n  visitor :").Files
	files[project.FileName] = replaced(t, files[project.FileName], `["visitor"]`, `["visitor", "fire"]`)
	result, _ := runJob(t, Job{Project: load(t, files), Options: Options{Until: StageReference}}, artefact.Inconclusive)
	mustContain(t, concernsOf(result, "unhandled-hazard"), "No edge handles fire:")
}

func TestASupervisorWithoutItsSensorDoesNotPass(t *testing.T) {
	p, err := project.Load("../evidence/selftest")
	must(t, err)
	monitored := `monitored = ["` + strings.Join(p.Interface.Monitored, `", "`) + `"]`
	p.Files[project.FileName] = replaced(t, p.Files[project.FileName], monitored, `monitored = ["`+p.Interface.Controlled[0]+`"]`)
	result, err := Run(t.Context(), Job{Project: load(t, p.Files), Options: quick, Dir: t.TempDir()})
	if must(t, err); result.Verdict == artefact.Pass || result.Diagnostics.HasErrors() {
		t.Errorf("%s: %s", result.Verdict, result.Summary)
	}
}

func TestNoMutantSupportsNoClaim(t *testing.T) {
	result := &Result{
		Targets:  map[string]*TargetResult{cppTarget: {Verdict: artefact.Pass}},
		Mutation: map[string]*MutationSummary{cppTarget: {Verdict: artefact.Pass, Total: 3, Equivalent: 3}},
	}
	result.Conclude()
	if mustContain(t, result.NotShown, "That the tests catch faults"); len(result.Shown) > 0 {
		t.Errorf("it shows %q", result.Shown)
	}
}

func TestJUnitIsNotGreenWhereAnAuditFails(t *testing.T) {
	hidden := withCode(t, Options{NoMutation: true}, codegen.CPPSource, "namespace supervisor {", "namespace supervisor {\nstatic int calls = 0;\nint count() { return ++calls; }")
	dir := t.TempDir()
	result, err := Run(t.Context(), Job{Project: load(t, gate), Options: hidden, Dir: dir})
	if must(t, err); result.Targets[cppTarget].Verdict != artefact.Pass || result.holds(HypothesisAudit) {
		t.Fatalf("the tests should pass and the audit not: %s", result.Summary)
	}
	junit := readText(t, dir, JUnitFile(cppTarget))
	if mustContain(t, []string{junit}, `name="audit `+HypothesisAudit); strings.Contains(junit, `failures="0" errors="0"`) {
		t.Errorf("the file is green:\n%.300s", junit)
	}
	mustContain(t, concernsOf(result, "edited-code"), codegen.CPPSource)
	_, dir = runJob(t, Job{Project: load(t, gate), Options: Options{Until: StageTests}}, artefact.Inconclusive)
	mustContain(t, []string{readText(t, dir, JUnitFile(cppTarget))}, `name="stage audits"`)
}
