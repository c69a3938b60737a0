package verify

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/evidence"
	"surety/backend/evidence/bag"
	"surety/backend/evidence/contents"
	"surety/backend/evidence/doc"
	"surety/backend/evidence/doc/html"
	"surety/backend/evidence/doc/pdf"
	"surety/backend/evidence/selftest"
	"surety/backend/harness"
	"surety/backend/mutation"
	"surety/backend/pipeline"
	"surety/backend/policy"
	"surety/backend/project"
)

const (
	cppSource  = "code/cpp/supervisor.cpp"
	cppLog     = "logs/cpp.log"
	cppMutants = "mutation/cpp.json"
)

func expectWrong(t *testing.T, r *Report, named ...string) {
	t.Helper()
	wrong := findings(r, Failed)
	if r.Verdict != artefact.Fail || r.Integrity != artefact.Fail || r.RunVerdict != "" {
		t.Errorf("the verdict is %s: %s", r.Verdict, r.Summary)
	}
	for _, text := range named {
		if !strings.Contains(wrong, text) {
			t.Errorf("%q is not named in:\n%s", text, wrong)
		}
	}
}

func TestAChangedMissingOrAddedFileIsNamed(t *testing.T) {
	for name := range unzip(workcell()) {
		changed, missing := unzip(workcell()), unzip(workcell())
		changed[name] = append(changed[name], 'x')
		delete(missing, name)
		expectWrong(t, verified(t, changed.zip(), Options{}), name)
		expectWrong(t, verified(t, missing.zip(), Options{}), name+" is missing")
	}
	for _, name := range []string{"data/note.txt", "note.txt", "data/REPORT.PDF", "__MACOSX/._note"} {
		added := unzip(workcell())
		added[name] = nil
		expectWrong(t, verified(t, added.zip(), Options{}), name+" is added")
	}
}

// A forger's own tools must leave a true pack true, or the other tests prove nothing.
func TestAPackThatIsOnlyPackedAgainVerifies(t *testing.T) {
	f := payloadOf(workcell())
	f.editResult(func(*pipeline.Result) {})
	editMutants(f, func(mutants []mutation.Mutant) []mutation.Mutant { return mutants })
	if r := verified(t, f.withNewReports(t.Context()).bag(), Options{}); r.Verdict != artefact.Pass {
		t.Error(findings(r, Failed), findings(r, Inconclusive))
	}
}

// thinSuite drops the first test from the suite and from every record of it.
func thinSuite(f files) {
	line, rest, _ := bytes.Cut(f[pipeline.SuiteFile], []byte("\n"))
	var dropped artefact.Test
	must(0, json.Unmarshal(line, &dropped))
	f[pipeline.SuiteFile] = rest
	f[cppLog] = slices.Delete(f[cppLog], bytes.Index(f[cppLog], []byte("test t1\n")), bytes.Index(f[cppLog], []byte("test t2\n")))
	f.editResult(func(r *pipeline.Result) {
		suite, cpp, steps := r.Suite, r.Targets["cpp"], len(dropped.Inputs)
		suite.Tests, suite.MethodTests, suite.Symbols, suite.MethodSymbols = suite.Tests-1, suite.MethodTests-1, suite.Symbols-steps, suite.MethodSymbols-steps
		cpp.Passed, cpp.Method.Passed = cpp.Passed-1, cpp.Method.Passed-1
	})
	edit(f, pipeline.VerdictsFile("cpp"), func(r *harness.Result) { r.Method.Passed-- })
}

// editMutants keeps all four records of the mutants in step.
func editMutants(f files, change func([]mutation.Mutant) []mutation.Mutant) {
	edit(f, cppMutants, func(report *mutation.Report) {
		mutants := change(report.Mutants)
		*report = *mutation.Summarise(mutants, len(mutants))
		f[pipeline.MutationSchemaFile] = must(json.Marshal(report.InReportSchema(cppSource, string(f[cppSource]))))
		f.editResult(func(r *pipeline.Result) {
			r.Mutation["cpp"] = &pipeline.MutationSummary{
				Verdict: artefact.Pass, Total: len(mutants), Summary: report.Summary,
				Killed: report.Killed, KilledByBoundary: report.KilledByBoundary, Equivalent: report.Equivalent, Survived: report.Survived,
			}
			r.Stage(pipeline.StageMutation).Summary = r.MutationTally()
		})
	})
}

func firstMutant(outcome mutation.Outcome, change func(*mutation.Mutant)) func(files) {
	return func(f files) {
		editMutants(f, func(mutants []mutation.Mutant) []mutation.Mutant {
			change(&mutants[slices.IndexFunc(mutants, func(m mutation.Mutant) bool { return m.Outcome == outcome })])
			return mutants
		})
	}
}

func inResult(change func(*pipeline.Result)) func(files) {
	return func(f files) { f.editResult(change) }
}

func inText(name, old, new string) func(files) {
	return func(f files) { f.replace(name, old, new) }
}

type forgery struct {
	name   string
	doctor func(files)
	named  string
}

var (
	// These change what the results mean, which every Surety can tell.
	forgedResults = []forgery{
		{"a thinned suite", thinSuite, `The audit suite gives "fail"`},
		{"a doctored log", inText(cppLog, "< drive=1", "< drive=0"), `The audit logs/cpp gives "fail"`},
		{"an altered reference", inText(pipeline.ReferenceFile, `"to": "s1"`, `"to": "s2"`), `The audit reference gives "fail"`},
		{"a better value", inResult(func(r *pipeline.Result) { *r.Policy.Constraints["SR-2"].Value /= 2 }), "The constraint SR-2"},
		{"a constraint left out", inResult(func(r *pipeline.Result) { r.Constraints = r.Constraints[1:] }), "The constraints"},
		{"a flipped verdict", inText(pipeline.ResultFile, `"verdict": "pass"`, `"verdict": "fail"`), `states the verdict "fail"`},
	}
	forgedRuns = []forgery{
		{"a log cut short", func(f files) { f[cppLog] = f[cppLog][:bytes.Index(f[cppLog], []byte("test t9\n"))] }, "logs/cpp"},
		{"no log", func(f files) { f.remove(cppLog) }, cppLog + " is missing"},
		{"other code", inText(cppSource, "= stored::s1;", "= stored::s2;"), cppSource + " is altered"},
		{"another model", inText("sources/surety.toml", "P<0.04", "P<0.01"), "SR-2"},
		{"a decoy for a source", func(f files) {
			f[pipeline.BuildLogFile("cpp")], f["sources/workcell.props"] = f["sources/workcell.props"], []byte("// decoy")
			f.replace(pipeline.SourceIndexFile, "sources/workcell.props", pipeline.BuildLogFile("cpp"))
		}, "sources/workcell.props is altered"},
		{"a listed file added", func(f files) {
			f["approval.txt"] = []byte("approved")
			f.editResult(func(r *pipeline.Result) { r.Files = append(r.Files, "approval.txt") })
		}, "approval.txt is added"},
		{"a stage dropped", inResult(func(r *pipeline.Result) { r.Stages = r.Stages[:len(r.Stages)-1] }), "does not list the stages"},
		{"a stage called skipped", inResult(func(r *pipeline.Result) { r.Stage(pipeline.StageAudits).State = pipeline.Skipped }), "The stage audits"},
		{"an audit dropped", inResult(func(r *pipeline.Result) { r.Audits = r.Audits[:len(r.Audits)-1] }), "The stage audits"},
		{"a target without a run", inResult(func(r *pipeline.Result) { r.Options.Targets = append(r.Options.Targets, "ghdl") }), "The targets that have results"},
		{"a boast in a summary", inResult(func(r *pipeline.Result) { r.Stage(pipeline.StageTests).Summary = "All tests pass on six targets." }), "six targets"},
		{"a larger bound on states", inResult(func(r *pipeline.Result) { r.Suite.MaxStates += 2 }), "The counts of the suite"},
		{"other JUnit", inText("junit/cpp.xml", `tests="`, `tests="1`), "junit/cpp.xml"},
		{"a survivor beside a pass", firstMutant(mutation.Killed, func(m *mutation.Mutant) { m.Outcome = mutation.Survived }), "The mutants of cpp"},
		{"an invented killer", firstMutant(mutation.Killed, func(m *mutation.Mutant) { m.KilledBy = "t0" }), `"t0"`},
		{"no mutants", func(f files) { editMutants(f, func([]mutation.Mutant) []mutation.Mutant { return nil }) }, "lists no mutant"},
		{"a key given twice", inText(pipeline.ResultFile, `"value":`, `"value": 1, "Value":`), "result.json is not as Surety writes it"},
		{"a failed self-test called a pass", func(f files) {
			edit(f, contents.SelfTest, func(r *selftest.Result) { r.Cases[0].Verdict = artefact.Fail })
		}, contents.SelfTest},
	}
	// These only differ from what this Surety makes.
	forgedWords = []forgery{
		{"an assumption dropped", inResult(func(r *pipeline.Result) { r.Assumptions = r.Assumptions[1:] }), "The assumptions"},
		{"a claim added", inText(pipeline.ResultFile, `"shown": [`, `"shown": ["The timing is right.",`), "The timing is right"},
		{"a tighter error bound", inResult(func(r *pipeline.Result) {
			check := r.Policy.Constraints["SR-2"]
			copy(check.Bounds, []policy.Number{*check.Value, *check.Value * (1 - 1e-7)})
		}), "error bounds"},
		{"another picture", inText(pipeline.SVGFile, "</svg>", "<script/></svg>"), pipeline.SVGFile},
	}
)

func TestAForgedRunIsNamedThoughChecksumsAndReportsAreMadeAnew(t *testing.T) {
	for _, c := range slices.Concat(forgedResults, forgedRuns, forgedWords) {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			f := payloadOf(workcell())
			c.doctor(f)
			expectWrong(t, verified(t, f.withNewReports(t.Context()).bag(), Options{}), c.named)
		})
	}
}

func TestAFailureCannotBeTurnedIntoAPass(t *testing.T) {
	faulty := payloadOf(workcell())
	faulty.replace(cppSource, "= stored::s1;", "= stored::s2;")
	failed := export(t.Context(), must(project.Load("example:workcell")), pipeline.Options{
		NoMutation: true, NoHypothesis: true, NoWhatIf: true, Code: map[string]string{"cpp/supervisor.cpp": string(faulty[cppSource])},
	})
	if r := verified(t, failed, Options{}); r.Integrity != artefact.Pass || r.Verdict != artefact.Fail || !strings.Contains(r.Summary, "FAILED") || !strings.Contains(r.Summary, "edited by hand") {
		t.Fatalf("the true pack of a failure: %s\n%s", r.Summary, findings(r, Failed))
	}
	f, passed := payloadOf(failed), payloadOf(workcell())
	for _, step := range []forgery{
		{"the verdict", inText(pipeline.ResultFile, `"verdict": "fail"`, `"verdict": "pass"`), `its stages give "fail"`},
		{"the stages", inResult(func(r *pipeline.Result) { r.Stage(pipeline.StageTests).State = pipeline.Passed }), "The stage tests"},
		{"the target's records", func(f files) {
			f.editResult(func(r *pipeline.Result) { r.Targets = decode[pipeline.Result](passed, pipeline.ResultFile).Targets })
			f["verdicts/cpp.json"], f["junit/cpp.xml"] = passed["verdicts/cpp.json"], passed["junit/cpp.xml"]
		}, cppLog + " does not show that cpp passed"},
		{"the log, with the edit denied", func(f files) {
			f[cppLog] = passed[cppLog]
			f.editResult(func(r *pipeline.Result) { r.EditedCode = nil })
		}, cppSource + " is altered"},
	} {
		step.doctor(f)
		t.Run(step.name, func(t *testing.T) {
			expectWrong(t, verified(t, f.withNewReports(t.Context()).bag(), Options{}), step.named)
		})
	}
}

// otherPDF shows the true figures under other words.
func otherPDF(f files) {
	var figures doc.Text
	for _, figure := range html.Figures(f[contents.ReportHTML]) {
		figures = append(figures, doc.Span{Text: figure.Text, Figure: figure.Name}, doc.Span{Text: " "})
	}
	f[contents.ReportPDF] = must(pdf.Render(&doc.Document{Title: "Approved for service", Blocks: []doc.Block{doc.Paragraph{Text: figures}}}))
}

func TestADoctoredReportIsNamed(t *testing.T) {
	for _, c := range []forgery{
		{"a figure", inText(contents.ReportHTML, `data-figure="suite%2Ftests">`, `data-figure="suite%2Ftests">9`), "for suite/tests, but the result is"},
		{"a figure in the PDF", func(f files) {
			other := payloadOf(workcell())
			other.editResult(func(r *pipeline.Result) { r.Mutation["cpp"].Killed++ })
			f[contents.ReportPDF] = other.withNewReports(t.Context())[contents.ReportPDF]
		}, "for mutation/cpp/killed, but the result is"},
		{"no figures", func(f files) { f[contents.ReportPDF] = []byte("%PDF-1.3") }, "report.pdf does not show"},
		{"another PDF", otherPDF, "report.pdf is altered"},
		{"an update behind the PDF", func(f files) { f[contents.ReportPDF] = append(f[contents.ReportPDF], "3 0 obj null endobj"...) }, "report.pdf is altered"},
		{"a word", inText(contents.ReportHTML, "not claimed", "claimed"), "report.html is altered"},
		{"a gap", inText(contents.TraceMatrix, "names no factor", ""), "trace-matrix.csv is altered"},
		{"a tool", func(f files) {
			edit(f, contents.ConfigurationFile, func(c *contents.Configuration) { c.Tools[0].Version = "another" })
		}, contents.ConfigurationFile},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			f := payloadOf(workcell())
			c.doctor(f)
			expectWrong(t, verified(t, f.bag(), Options{}), c.named)
		})
	}
}

func TestRerunFindsWhatOnlyACompilerCan(t *testing.T) {
	if r := verified(t, workcell(), Options{Rerun: true}); r.Verdict != artefact.Pass || r.Checks[len(r.Checks)-1].ID != "rerun" {
		t.Fatalf("the true pack: %+v", r)
	}
	f := payloadOf(workcell())
	firstMutant(mutation.Equivalent, func(m *mutation.Mutant) { m.Outcome, m.KilledBy = mutation.Killed, "t1" })(f)
	relabelled := f.withNewReports(t.Context()).bag()
	if r := verified(t, relabelled, Options{}); !strings.Contains(strings.Join(r.NotRedone, " "), "how each ended is the pack's word") {
		t.Errorf("without a rerun, it does not say what is left: %q", r.NotRedone)
	}
	expectWrong(t, verified(t, relabelled, Options{Rerun: true}), cppMutants+" differs from the mutants of the rerun")
}

func TestALaterFormatIsRefusedWithAdvice(t *testing.T) {
	f := unzip(workcell())
	f.replace(bag.Payload+"/"+contents.ConfigurationFile, contents.Format, "surety-pack/99")
	archive := f.zip()
	if _, err := evidence.Open(bytes.NewReader(archive), int64(len(archive))); err == nil || !strings.Contains(err.Error(), "newer Surety") {
		t.Errorf("got %v", err)
	}
}
