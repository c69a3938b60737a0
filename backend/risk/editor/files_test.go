package editor

import (
	"maps"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"surety/backend/risk"
	"surety/backend/testkit"
	"surety/backend/textfile"
)

// generated gives the world model without its comments, which name files.
func generated(t *testing.T, s Sources) string {
	t.Helper()
	model, problems := s.load()
	world, err := risk.Generate(model, s.Template, s.Files[s.Template], risk.WorldFile)
	if problems.HasErrors() || err != nil {
		t.Fatal(problems, err)
	}
	return regexp.MustCompile(`//.*`).ReplaceAllString(world.Model.String(), "")
}

func TestRenamingAnyFileKeepsTheWorldModel(t *testing.T) {
	want := generated(t, shuttle(t))
	for _, old := range shuttle(t).Roots() {
		for _, name := range []string{"other.yap", "parts/my file.yap"} {
			s := shuttle(t)
			var err error
			if s.Files, err = s.Rename(old, name); err != nil {
				t.Fatal(err)
			}
			if s.Risk == old {
				s.Risk = name
			}
			if _, left := s.Files[old]; left || generated(t, s) != want {
				t.Errorf("renaming %s to %s changed the model", old, name)
			}
		}
	}
	if _, err := shuttle(t).Rename("vehicle.yap", "vehicle.txt"); err == nil {
		t.Error("an included file got a name that no include can give")
	}
}

func TestTheLikeliestRootComesFirst(t *testing.T) {
	if roots := shuttle(t).Roots(); roots[0] != "cruise.yap" || len(roots) != 5 {
		t.Errorf("got %v", roots)
	}
	if roots := (Sources{Files: map[string]string{"a.yap": "", "b.yap": "Activity { include a; }"}}).Roots(); roots[0] != "b.yap" {
		t.Errorf("got %v", roots)
	}
	paths, _ := filepath.Glob(filepath.Join(testkit.SharedCase(t, "hrc2/yap/01-risk"), "*.yap"))
	s := Sources{Files: map[string]string{}}
	for _, path := range paths {
		s.Files[filepath.Base(path)], _ = textfile.Read(path)
	}
	if roots := s.Roots(); roots[0] != "exchWrkp.yap" {
		t.Errorf("got %v", roots)
	}
}

func TestFormsRefuseFiguresThatMeanNothing(t *testing.T) {
	for _, c := range []struct{ severity, probability, share, want string }{
		{"high", "", "1", "no constant high"},
		{"-2", "", "1", "the severity cannot be -2"},
		{"[1..true]", "", "1", "the severity cannot be true"},
		{"2", "1.5", "1", "the mishap probability cannot be 1.5"},
		{"2", "", "50", "the share left in slow cannot be 50"},
		{"2", "", "-1", "the share left in slow cannot be -1"},
		{"2", "", "3/2", "cannot be 3/2"},
		{"2", "", "50%", ""},
	} {
		fields := FactorFields{Name: "ICE", Severity: c.severity, Probability: c.probability, Scales: map[string]string{"slow": c.share}}
		if _, err := shuttle(t).Apply(Edit{Factor: &FactorEdit{Add, "hazards.yap", fields}}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v gave %v", c, err)
		}
	}
	for _, severity := range []string{"0.5", "[2..7]", "2*h"} {
		apply(t, shuttle(t), Edit{Factor: &FactorEdit{Add, "hazards.yap", FactorFields{Name: "ICE", Severity: severity, Scales: map[string]string{"slow": "1/2"}}}})
	}
}

func TestRemovingAFactorLeavesNoColumnOfIt(t *testing.T) {
	s := shuttle(t)
	before := maps.Clone(s.Files)
	ice := FactorFields{Name: "ICE", Severity: "3", Guard: "crossing", Scales: map[string]string{"slow": "0.5"}}
	apply(t, s, Edit{Factor: &FactorEdit{Add, "hazards.yap", ice}})
	apply(t, s, Edit{Factor: &FactorEdit{Action: Remove, Fields: ice}})
	if strings.Join(strings.Fields(s.Files["hazards.yap"]), " ") != strings.Join(strings.Fields(before["hazards.yap"]), " ") {
		t.Errorf("adding and removing left:\n%s", s.Files["hazards.yap"])
	}
	apply(t, s, Edit{Factor: &FactorEdit{Action: Remove, Fields: FactorFields{Name: "LNK"}}})
	model, problems := s.check()
	if cell := model.Weights.Get("mitFact").Cell("slow", "BAT").Text; strings.Contains(problems.Error(), "LNK") || cell != "0.2" {
		t.Errorf("the next column has %q, and the problems are: %v", cell, problems)
	}
}
