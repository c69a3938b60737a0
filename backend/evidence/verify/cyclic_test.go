package verify

import (
	"context"
	"slices"
	"strings"
	"sync"
	"testing"

	"surety/backend/artefact"
	"surety/backend/evidence/contents"
	"surety/backend/pipeline"
	"surety/backend/project"
)

// hatch has a timer, a fault state, a rule that holds, one that never applies and one that is broken.
var hatch = project.Files{
	"hatch.prism": `mdp
global turn : [0..1] init 0;
module operator
  gap : [0..5] init 0;
  [] turn=0 -> 0.5:(gap'=0)&(turn'=1) + 0.5:(gap'=4)&(turn'=1);
endmodule
module guard
  motor : [0..1] init 1;
  scans : [0..2] init 0;
  [scan] turn=1 -> (scans'=gap>1 ? min(scans+1, 2) : 0)&(motor'=gap>1 & scans=2 ? 0 : 1)&(turn'=0);
endmodule
`,
	project.FileName: `name = "Hatch"
world = "hatch.prism"
[interface]
monitored = ["gap"]
controlled = ["motor"]
factors = []
memory = ["scans"]
controller_modules = ["guard"]
[supervisor]
cycle_ms = 20
[fault]
command = { motor = 0 }
[[rule]]
id = "stops"
text = "An open hatch stops the motor."
when = "gap>1"
then = "motor=0"
within = 5
[[rule]]
id = "idle"
text = "This never applies."
when = "scans=2 & gap=0"
then = "motor=0"
[[rule]]
id = "hasty"
text = "It stops at once."
when = "gap>1"
then = "motor=0"
`,
}

var hatchPack = sync.OnceValue(func() []byte {
	return export(context.Background(), must(project.FromFiles(hatch)), pipeline.Options{NoMutation: true, NoHypothesis: true})
})

func TestACyclicPackReportsItsRulesAndVerifies(t *testing.T) {
	r := verified(t, hatchPack(), Options{})
	if r.Integrity != artefact.Pass || r.RunVerdict != artefact.Fail || !slices.ContainsFunc(r.Concerns, func(c pipeline.Concern) bool { return c.ID == "vacuous-rule" }) {
		t.Fatalf("%s\n%s%v", r.Summary, findings(r, Failed), r.Concerns)
	}
	f := payloadOf(hatchPack())
	result := decode[pipeline.Result](f, pipeline.ResultFile)
	for text, parts := range map[string][]string{
		strings.Join(result.Shown, "\n"):     {"stops holds for every sequence of inputs in range, within 3 scans (60 ms)", "Every scan ends within 1 step"},
		strings.Join(result.NotShown, "\n"):  {"That hasty holds", "Anything by idle", "one scan every 20 ms"},
		string(f[contents.ReportHTML]):       {"Scans and rules", "60\u00a0ms", "but never applies", "The fault state", "sends motor=0", "scans := "},
		string(f[contents.TraceMatrix]):      {"hasty, idle, stops"},
		string(f[pipeline.JUnitFile("cpp")]): {`name="stage rules"><failure`},
	} {
		for _, part := range parts {
			if !strings.Contains(text, part) {
				t.Errorf("%q is missing from %.300s", part, text)
			}
		}
	}
}

func TestARuleOrAConcernCannotBeForged(t *testing.T) {
	changeRule := func(id string, holds bool, scans int) func(files) {
		return inResult(func(r *pipeline.Result) {
			rule := r.Rules[id]
			rule.Holds, rule.ResponseScans = holds, scans
			r.Rules[id] = rule
		})
	}
	for _, c := range []forgery{
		{"a concern dropped", inResult(func(r *pipeline.Result) { r.Concerns = r.Concerns[1:] }), "The concerns"},
		{"a concern softened", inResult(func(r *pipeline.Result) { r.Concerns[0].Text = "All is well." }), "All is well"},
		{"no list of concerns", func(f files) { edit(f, pipeline.ResultFile, func(r *pipeline.Result) { r.Concerns = nil }) }, "The concerns"},
		{"a broken rule said to hold", changeRule("hasty", true, 3), "The key rules"},
		{"a faster response", changeRule("stops", true, 1), "The key rules"},
		{"a rule dropped", inResult(func(r *pipeline.Result) { delete(r.Rules, "hasty") }), "The key rules"},
		{"the stage said to pass", inResult(func(r *pipeline.Result) { r.Stage(pipeline.StageRules).State = pipeline.Passed }), "The stage rules"},
		{"another timer", inText(cppSource, "<= 5", "<= 7"), cppSource + " is altered"},
		{"the edition lowered", inResult(func(r *pipeline.Result) {
			r.Surety.Edition, r.Surety.Wording, r.Rules, r.Cycle = 1, 0, nil, nil
			r.Stages = slices.DeleteFunc(r.Stages, func(stage pipeline.StageResult) bool { return pipeline.TableOf(1).Stage(stage.ID) == nil })
		}), "Edition 1 knows no"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			f := payloadOf(hatchPack())
			c.doctor(f)
			expectWrong(t, verified(t, f.withNewReports(t.Context()).bag(), Options{}), c.named)
		})
	}
}

func TestTheFirstWordingCannotStandForALaterRun(t *testing.T) {
	f := payloadOf(hatchPack())
	edit(f, contents.ConfigurationFile, func(c *contents.Configuration) { c.PackedBy.Edition, c.PackedBy.Wording = 1, 0 })
	expectWrong(t, verified(t, f.bag(), Options{}), "a wording that is older than the run")
}
