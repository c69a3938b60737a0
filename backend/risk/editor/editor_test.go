package editor

import (
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"surety/backend/diag"
	prismeditor "surety/backend/prism/editor"
	"surety/backend/project"
	"surety/backend/risk/yap"
)

func shuttle(t *testing.T) Sources {
	t.Helper()
	files, err := project.ReadFiles("example:shuttle")
	if err != nil {
		t.Fatal(err)
	}
	return Sources{Files: files, Risk: "cruise.yap", Template: "route.prism"}
}

func apply(t *testing.T, s Sources, edit Edit) {
	t.Helper()
	changed, err := s.Apply(edit)
	if err != nil {
		t.Fatalf("%s: %v", edit.Summary(), err)
	}
	maps.Copy(s.Files, changed)
}

const commented = `FactorModel {
  // about A
  A desc "a" // first
    mitigatedBy (STOP.m, /* inside */ .n) // second
    sev=1 // third
    prob=0.1; // last
  B; C requires (A, B);
}
Application { mode m; mode n; }
`

func TestEditsKeepCommentsAndLayout(t *testing.T) {
	s := Sources{Files: map[string]string{"a.yap": commented}, Risk: "a.yap"}
	apply(t, s, Edit{Factor: &FactorEdit{Action: Change, Fields: FactorFields{Name: "A", Description: "new", Severity: "2", Guard: "x>0"}}})
	apply(t, s, Edit{Option: &OptionEdit{Action: Remove, Factor: "A", Fields: ModeFields{Name: "n"}}})
	apply(t, s, Edit{Factor: &FactorEdit{Action: Remove, Fields: FactorFields{Name: "B"}}})
	const want = `FactorModel {
  // about A
  A desc "new" // first
    mitigatedBy (STOP.m) /* inside */ // second
    sev=2 // third
    // last
    guard "x>0";
  C requires (A);
}
Application { mode m; mode n; }
`
	if got := s.Files["a.yap"]; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestWhatAFormSavesIsWhatItShowsNext(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	oneOf := func(values ...string) string { return values[random.IntN(len(values))] }
	for range 30 {
		s := Sources{Files: map[string]string{"a.yap": commented}, Risk: "a.yap"}
		for range 6 {
			factor := FactorFields{Name: oneOf("A", "B"), Description: oneOf("", "é // x;"), Severity: oneOf("", "3", "[1..2]"), Probability: oneOf("", "p / 2"),
				Guard: oneOf("", "x"), Detection: oneOf("", "y", "z"), Scales: map[string]string{}}
			if kind := oneOf("", "prevents", "requiresNOf"); kind != "" {
				factor.Dependencies = []Dependency{{Kind: kind, Factors: []string{"C"}, Most: -1}}
			}
			mode := ModeFields{Name: "m", Event: oneOf("", "e"), Cause: oneOf("", "c"), Update: oneOf("", "(x'=1)"), Activity: oneOf("", "a"), SafetyMode: oneOf("", "s")}
			if value := oneOf("", "1", "2 * k"); value != "" {
				mode.Costs = []Cost{{"effort", value}}
			}
			apply(t, s, Edit{Factor: &FactorEdit{Action: Change, Fields: factor}})
			apply(t, s, Edit{Option: &OptionEdit{Action: Change, Factor: "B", Fields: mode}})
			overview := s.Overview()
			if got := overview.Factors[factor.Name[0]-'A'].Fields; !reflect.DeepEqual(got, factor) || !reflect.DeepEqual(overview.Modes[0].Fields, mode) {
				t.Fatalf("saved %+v and %+v as\n%s", factor, mode, s.Files["a.yap"])
			}
		}
		words := func(text string) []string { return strings.Fields(strings.Join(yap.Comments(text), " ")) }
		if !slices.Equal(words(s.Files["a.yap"]), words(commented)) {
			t.Fatalf("comments have changed in\n%s", s.Files["a.yap"])
		}
	}
}

func TestSavingUnchangedFormsChangesNothing(t *testing.T) {
	s := shuttle(t)
	for _, factor := range s.Overview().Factors {
		if changed, err := s.Apply(Edit{Factor: &FactorEdit{Action: Change, Fields: factor.Fields}}); err != nil || len(changed) > 0 {
			t.Errorf("%s: got %v, %v", factor.Fields.Name, changed, err)
		}
	}
}

func TestBadEditsAreRefused(t *testing.T) {
	s := shuttle(t)
	add := func(fields FactorFields) Edit {
		return Edit{Factor: &FactorEdit{Action: Add, File: "hazards.yap", Fields: fields}}
	}
	for want, edit := range map[string]Edit{
		"already is":       add(FactorFields{Name: "PED"}),
		"cannot be a name": add(FactorFields{Name: "A; B"}),
		"double quotes":    add(FactorFields{Name: "A", Description: `x" sev=0 desc "`}),
		"crossing":         add(FactorFields{Name: "A", Guard: "crosing"}),
		"unknown factor":   add(FactorFields{Name: "A", Dependencies: []Dependency{{Kind: "requires", Factors: []string{"Z"}}}}),
		"no factor Z":      {Option: &OptionEdit{Action: Add, Factor: "Z", Fields: ModeFields{Name: "m"}}},
	} {
		if changed, err := s.Apply(edit); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, %v; want %q", changed, err, want)
		}
	}
	insisting := add(FactorFields{Name: "A", Guard: "notYet", Scales: map[string]string{"stopped": "0"}})
	insisting.Insist = true
	apply(t, s, insisting)
	if got := s.Overview().Factors[4].Fields.Scales; got["normal"] != "1" || got["stopped"] != "0" {
		t.Errorf("got the scales %v", got)
	}
}

// after is the place behind the first occurrence of a text.
func after(t *testing.T, s Sources, file, text string) diag.Pos {
	t.Helper()
	before, _, found := strings.Cut(s.Files[file], text)
	if !found {
		t.Fatalf("%s has no %q", file, text)
	}
	return yap.Advance(diag.Pos{Line: 1, Column: 1}, before+text)
}

func TestCompletionFitsThePlace(t *testing.T) {
	s := shuttle(t)
	for _, c := range []struct{ file, before, offered, withheld string }{
		{"hazards.yap", "mitigatedBy (.br", "creep", "PED"},
		{"hazards.yap", `guard "cro`, "crossing", "brake"},
		{"hazards.yap", "safmod=sto", "slow", "hold"},
		{"hazards.yap", "act=ho", "cruise", "slow"},
		{"hazards.yap", "    detec", "requiresOcc", "target"},
		{"hazards.yap", "    targ", "update", "requiresOcc"},
		{"hazards.yap", "include ve", "vehicle", "hazards"},
		{"hazards.yap", "\nFactorMo", "Weights", "guard"},
		{"hazards.yap", "  v_dr", "v_wait", "guard"},
		{"hazards.yap", "// Pedes", "", "mode"},
		{"route.prism", "[v_drive] OK", "OK_street", "brake"},
	} {
		completions := s.Open(c.file).Complete(after(t, s, c.file, c.before))
		has := func(label string) bool {
			return slices.ContainsFunc(completions, func(c prismeditor.Completion) bool { return c.Label == label })
		}
		if c.offered != "" && !has(c.offered) || has(c.withheld) {
			t.Errorf("after %q: got %v", c.before, completions)
		}
	}
}

func TestDefinitionsCrossFiles(t *testing.T) {
	s := shuttle(t)
	for _, c := range [][4]string{
		{"hazards.yap", "(.bra", "hazards.yap", "mode brake"},
		{"hazards.yap", `guard "cross`, "route.prism", "crossing: bool"},
		{"hazards.yap", "safmod=cra", "vehicle.yap", "crawl:"},
		{"hazards.yap", "include veh", "vehicle.yap", "// The shuttle"},
		{"route.prism", "OK_str", "vehicle.yap", "street type"},
	} {
		d, at := s.Open(c[0]), after(t, s, c[0], c[1])
		if got := d.Definition(at); got == nil || got.File != c[2] || got.Start.Line != after(t, s, c[2], c[3]).Line || d.Hover(at) == nil {
			t.Errorf("at %q: got %v", c[1], got)
		}
	}
}

func TestEachFileHasItsOwnProblemsAndOutline(t *testing.T) {
	s := shuttle(t)
	s.Files["hazards.yap"] = strings.Replace(s.Files["hazards.yap"], `"crossing"`, `"crosing"`, 1)
	if got := s.Open("hazards.yap").Diagnostics(); len(got) != 1 || got[0].Span.End != after(t, s, "hazards.yap", `"crosing`) {
		t.Errorf("got %v", got)
	}
	if got := s.Open("route.prism").Diagnostics(); len(got) != 0 {
		t.Errorf("the template has the problems %v", got)
	}
	if got := s.Open("hazards.yap").Outline()[1]; got.Name != "FactorModel" || len(got.Children) != 4 || got.Children[0].Name != "PED" {
		t.Errorf("got %+v", got)
	}
}

func TestAFactorPastTheLimitOfDirectivesCanBeEdited(t *testing.T) {
	s := Sources{Risk: "a.yap", Files: map[string]string{"a.yap": "FactorModel { A" + strings.Repeat(" final", 501) + "; }"}}
	if _, err := s.Apply(Edit{Factor: &FactorEdit{Action: Change, Fields: FactorFields{Name: "A", Guard: "x"}}}); err != nil {
		t.Error(err)
	}
	changed, err := s.Apply(Edit{Factor: &FactorEdit{Action: Remove, Fields: FactorFields{Name: "A"}}})
	if err != nil || changed["a.yap"] != "FactorModel { }" {
		t.Errorf("got %.40q, %v", changed["a.yap"], err)
	}
}
