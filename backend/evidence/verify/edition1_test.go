package verify

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/evidence/contents"
	"surety/backend/pipeline"
	"surety/backend/project"
)

// releasedPacks were exported by release 0.1.0, and must never be made again.
// Each has the verdict that this release gave it.
var releasedPacks = map[string]artefact.Verdict{
	"workcell":    artefact.Pass,         // a chosen policy, a reason and another method
	"shuttle":     artefact.Pass,         // a risk model, and tests that observe the state
	"six-targets": artefact.Pass,         // with mutants and the audit of the source
	"machine":     artefact.Pass,         // a plain machine and an implementation of the user's
	"edited":      artefact.Pass,         // code that was edited by hand
	"stalling":    artefact.Pass,         // a policy that stops time, which edition 2 rejects
	"reviewed":    artefact.Inconclusive, // a review of a machine that has changed since
	"failed":      artefact.Fail,
	"no-policy":   artefact.Fail,
}

func released(name string) []byte {
	return must(os.ReadFile(filepath.Join("testdata", "edition-1", name+".zip")))
}

func expectAsReleased(t *testing.T, name string, options Options) {
	r := verified(t, released(name), options)
	if r.Integrity != artefact.Pass || r.Verdict != releasedPacks[name] {
		t.Fatalf("%s\n%s%sWhat edition 1 derives must not change: put the change behind an option that only edition 2 sets.",
			r.Summary, findings(r, Failed), findings(r, Inconclusive))
	}
	if !strings.Contains(r.Summary, "The run is of edition 1") {
		t.Errorf("the summary does not name the edition: %s", r.Summary)
	}
	if i := slices.IndexFunc(r.Checks, func(c Check) bool { return c.ID == "report" }); r.Checks[i].State != Passed {
		t.Errorf("the reports were not made anew: %+v", r.Checks[i])
	}
	t.Log(findings(r, Unchecked))
}

func TestReleasedPacksVerify(t *testing.T) {
	for name := range releasedPacks {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			expectAsReleased(t, name, Options{})
		})
	}
}

func TestAReleasedPackSurvivesARerunOnEveryTarget(t *testing.T) {
	expectAsReleased(t, "six-targets", Options{Rerun: true})
}

func TestAForgedReleasedPackIsRefused(t *testing.T) {
	for _, c := range slices.Concat(forgedResults, []forgery{
		{"other code", inText(cppSource, "State::s1;", "State::s2;"), cppSource + " is altered"},
		{"a comment in the code", inText(cppSource, "\n", "\n// Harmless.\n"), cppSource + " is altered"},
		{"another harness", inText("code/cpp/harness.cpp", "\n", "\n\n"), "harness.cpp is altered"},
		{"another table", inText(pipeline.ControllerFile, `"to": "s1"`, `"to": "s2"`), pipeline.ControllerFile + " is altered"},
		{"an assumption dropped", inResult(func(r *pipeline.Result) { r.Assumptions = r.Assumptions[1:] }), "The assumptions"},
		{"a claim added", inText(pipeline.ResultFile, `"shown": [`, `"shown": ["The timing is right.",`), "The timing is right"},
		{"no concerns", inText(pipeline.ResultFile, `"surety": {`, `"concerns": [], "surety": {`), "a list of concerns"},
		{"a setting of edition 2", func(f files) {
			name := pipeline.SourcesFolder + "/" + project.FileName
			f[name] = append(f[name], "\n[fault]\ncommand = { drive = 0 }\n"...)
		}, "Edition 1 knows no"},
	}) {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			f := payloadOf(released("workcell"))
			c.doctor(f)
			expectWrong(t, verified(t, f.withNewReports(t.Context()).bag(), Options{}), c.named)
		})
	}
	f := payloadOf(released("workcell"))
	f.replace(contents.ReportHTML, "not claimed", "claimed")
	expectWrong(t, verified(t, f.bag(), Options{}), "report.html is altered")
}

func TestAMessageOfAnEarlierReleaseIsNamedAsNotChecked(t *testing.T) {
	f := payloadOf(released("stalling"))
	f.editResult(func(r *pipeline.Result) { r.Audits[0].Summary = "It was worded otherwise then." })
	r := verified(t, f.withNewReports(t.Context()).bag(), Options{})
	if r.Verdict != artefact.Pass || !strings.Contains(r.Summary, "NOT CHECKED") || !strings.Contains(findings(r, Unchecked), "The record of the audit reference") {
		t.Errorf("%s\n%s", r.Summary, findings(r, Failed))
	}
}
