package verify

import (
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/evidence/contents"
	"surety/backend/pipeline"
)

// naming doctors the work cell's pack, and names another maker in it.
func naming(t *testing.T, maker pipeline.Maker, doctor func(files)) files {
	f := payloadOf(workcell())
	edit(f, pipeline.ResultFile, func(r *pipeline.Result) { r.Surety = maker })
	doctor(f)
	return f.withNewReports(t.Context())
}

func TestNamingAnotherMakerEarnsNoPass(t *testing.T) {
	self := pipeline.ThisSurety()
	makers := []pipeline.Maker{
		{Version: "0.0.9", Toolchain: self.Toolchain, Edition: self.Edition, Wording: self.Wording},
		{Version: self.Version, Toolchain: "go1 plan9/386", Edition: self.Edition, Wording: self.Wording},
		{Version: self.Version, Toolchain: self.Toolchain, Edition: self.Edition + 1, Wording: self.Wording},
		{Version: "0.0.9", Toolchain: self.Toolchain, Wording: self.Wording},
	}
	for i, c := range forgedWords {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			r := verified(t, naming(t, makers[i%len(makers)], c.doctor).bag(), Options{})
			if r.Verdict != artefact.Inconclusive || !strings.Contains(findings(r, Inconclusive), c.named) || !strings.Contains(r.Summary, "another build") {
				t.Errorf("%s\n%s", r.Summary, findings(r, Inconclusive))
			}
		})
	}
	f := naming(t, makers[0], func(files) {})
	if r := verified(t, f.bag(), Options{}); r.Verdict != artefact.Pass {
		t.Errorf("the true pack of another build: %s", findings(r, Inconclusive))
	}
	otherPDF(f)
	if r := verified(t, f.bag(), Options{}); r.Verdict != artefact.Inconclusive || !strings.Contains(findings(r, Inconclusive), contents.ReportPDF) {
		t.Errorf("with another PDF: %s", r.Summary)
	}
}

func TestStagesOfALaterEditionAreInconclusive(t *testing.T) {
	f := naming(t, pipeline.Maker{Version: "later", Edition: pipeline.ThisSurety().Edition + 1}, func(f files) {
		edit(f, pipeline.ResultFile, func(r *pipeline.Result) {
			r.Stages = append(r.Stages, pipeline.StageResult{ID: "new", State: pipeline.Passed})
		})
	})
	if r := verified(t, f.bag(), Options{}); r.Verdict != artefact.Inconclusive || !strings.Contains(findings(r, Inconclusive), "does not know") {
		t.Errorf("%s\n%s", r.Summary, findings(r, Failed))
	}
}

func TestOnlyRoundingMayDiffer(t *testing.T) {
	for _, c := range []struct {
		a, b  string
		alike bool
	}{
		{`{"v":0.30000000000000004,"n":7}`, `{"v":0.3,"n":7}`, true},
		{"1 2 0.9999999999999999\n", "1 2 1\n", true},
		{"[1.0000000000000001e-07,2.5]", "[1e-07,2.5000000000000004]", true},
		{"value-0.30000000000000004", "value-0.3", true},
		{"0.0141344", "0.0141345", false},
		{"12345678901234", "12345678901235", false},
		{"0.3", "-0.3", false},
		{"0.3 a", "0.3 b", false},
		{"1e-07", "1e-08", false},
		{"0", "1e-30", false},
		{"1.0", "1.0.", false},
		{"a 1.0", "a", false},
	} {
		if alike([]byte(c.a), []byte(c.b)) != c.alike || alike([]byte(c.b), []byte(c.a)) != c.alike {
			t.Errorf("%q and %q: want %v", c.a, c.b, c.alike)
		}
	}
}
