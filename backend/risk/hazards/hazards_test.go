package hazards

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"surety/backend/risk/yap"
)

func analyse(t *testing.T, files yap.Texts, options Options) (*Structure, error) {
	t.Helper()
	model, problems := yap.LoadDraft("m.yap", files)
	if problems.HasErrors() {
		t.Fatal(problems)
	}
	return Analyse(t.Context(), model, model.Activities[0], options)
}

func structureOf(t *testing.T, text string, options Options) *Structure {
	t.Helper()
	s, err := analyse(t, yap.Texts{"m.yap": text}, options)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// short writes a state as in "Aa Bm", with _ for the mishap phase.
func short(s *Structure, state int) string {
	return strings.NewReplacer(" active", "a", " mitigated", "m", " mishap", "_").Replace(strings.Join(s.PhasesOf(state), " "))
}

func TestStepsThatEachDirectiveAllows(t *testing.T) {
	for _, c := range []struct {
		factors string
		states  int
		// from is a state, and to all that follow it.
		from, to string
	}{
		{"A; B; C;", 27, "Aa Bm", "Aa|Aa Bm Ca|Am Bm"},
		{"A requires (B);", 6, "Aa Ba", "Am Ba"},
		{"A requires (B);", 6, "Am Bm", "Bm"},
		{"A requiresOcc (B) final; B;", 6, "Bm", "|Aa Bm"},
		{"A requiresMit (B) final; B;", 6, "Ba", "Bm"},
		{"A requiresNot (B) final; B final;", 4, "Ba", ""},
		{"A requiresNOf (1|B,C|1) final; B final; C final;", 7, "Ba Ca", ""},
		{"A requiresNOf (1|B) final; A requiresNOf (1|C); B final; C final;", 7, "Ba", "Aa Ba|Ba Ca"},
		{"A causes (B); B causes (C); C;", 27, "", "Aa Ba Ca|Ba Ca|Ca"},
		{"A causes (B); B;", 9, "Aa Ba", "Aa Bm|Am Bm"},
		{"A excludes (*); B;", 5, "Ba", "Aa|Bm"},
		{"A prevents (B) final; B final;", 4, "Aa", ""},
		{"A prevents (B) final; B final; C permits (B) final;", 8, "Aa Ca", "Aa Ba Ca"},
		{"A preventsMit (B) final; B;", 6, "Aa Ba", ""},
		{"A mitPreventsMit (B); B;", 9, "Am Ba", "Ba"},
		{"A direct; B final;", 4, "Aa", "|Aa Ba"},
		{"A offRepair; B offRepair; C final;", 18, "Am Ba Ca", "Am Bm Ca|Ca"},
		{"A offRepair (C); C final;", 6, "Am Ca", "|"},
		{"A mishap; B;", 6, "Aa Bm", ""},
		{"A; } Settings { suppressMishaps = false;", 4, "Aa", "A_|Am"},
		{"A; B; } Settings { allFactorsDirect = true;", 4, "Aa Ba", "Aa|Ba"},
		{"A final; B; } Activity { initialState (A:a, B:m);", 3, "Aa Bm", "Aa"},
	} {
		s := structureOf(t, "FactorModel { "+c.factors+" }", Options{})
		var targets []string
		for _, step := range s.Steps {
			if short(s, step.From) == c.from {
				targets = append(targets, short(s, step.To))
			}
		}
		slices.Sort(targets)
		if slices.Equal(targets, []string{""}) {
			targets = append(targets, "")
		}
		isReached := false
		for state := range s.States {
			isReached = isReached || short(s, state) == c.from
		}
		if got := strings.Join(targets, "|"); got != c.to || len(s.States) != c.states || !isReached {
			t.Errorf("%s has %d states, and %q (reached: %v) leads to %q; want %d and %q", c.factors, len(s.States), c.from, isReached, got, c.states, c.to)
		}
	}
}

func TestLimitsAreNamedAndNeverPassForAbsence(t *testing.T) {
	const text = "FactorModel { A; B requires (A); C requires (B); D requires (A) requiresNot (A); }\nSettings { outputDepth = 2; }"
	limited, complete := structureOf(t, text, Options{}), structureOf(t, text, Options{Complete: true})
	got := fmt.Sprintf("%q", []any{limited.Limits, limited.How(limited.Factors[2]), complete.Limits, complete.How(complete.Factors[2]), complete.How(complete.Factors[3])})
	const want = `[["outputDepth = 2 (m.yap:2)"] "does not occur within the limits of the settings" [] "first occurs by: A occurs, B occurs, C occurs" "never occurs"]`
	if got != want || len(limited.DeadEnds()) > 0 || !strings.Contains(limited.DOT(), "Limited by outputDepth") {
		t.Errorf("got %s, with the dead ends %v", got, limited.DeadEnds())
	}
}

func TestDeadEndsAndMergedMishaps(t *testing.T) {
	s := structureOf(t, "FactorModel { A preventsMit (B); B preventsMit (A); }", Options{})
	if ends := s.DeadEnds(); len(ends) != 1 || short(s, ends[0]) != "Aa Ba" {
		t.Errorf("the dead ends are %v", ends)
	}
	if merged := structureOf(t, "FactorModel { A mishap; B; }", Options{MergeMishaps: true}); len(merged.States) != 4 {
		t.Errorf("got %d states, want B's three and one mishap", len(merged.States))
	}
}

func TestAnActivityHasOnlyWhatItsOwnFilesSay(t *testing.T) {
	s, err := analyse(t, yap.Texts{
		"m.yap":      "Activity { include common; successor next; }",
		"common.yap": "FactorModel { A; B; } Settings { suppressMishaps = true; }",
		"next.yap":   "FactorModel { A excludes (B); C; } Settings { suppressMishaps = false; }",
	}, Options{})
	if err != nil || len(s.States) != 9 {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"FactorModel { A; B; C; }":                             "more than 20 risk states",
		"FactorModel { A; } Settings { outputDepth = deep; }":  "m.yap:1:45: outputDepth cannot be",
		"FactorModel { A; } Settings { suppressMishaps = 0; }": "write true or false",
		"FactorModel { A; } Activity { initialState (B:a); }":  `no factor "B"`,
	} {
		if _, err := analyse(t, yap.Texts{"m.yap": text}, Options{MaxStates: 20}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestALargePictureSaysWhatItLeavesOut(t *testing.T) {
	s := structureOf(t, "FactorModel { A; B; C; D; E; }", Options{})
	if dot := s.DOT(); strings.Count(dot, "->") > maxDrawnSteps || !strings.Contains(dot, fmt.Sprintf("Only the %d of 243 states", s.Drawn())) {
		t.Errorf("got %s", dot)
	}
}

func FuzzAnalyse(f *testing.F) {
	f.Add("FactorModel { A causes (B) offRepair (*); B requiresNOf (1|A,C|1) mishap; } Activity { initialState (A:m); }")
	f.Fuzz(func(t *testing.T, text string) {
		model, problems := yap.LoadDraft("m.yap", yap.Texts{"m.yap": text})
		if problems.HasErrors() {
			return
		}
		if s, err := Analyse(t.Context(), model, model.Activities[0], Options{MaxStates: 500}); err == nil {
			for _, factor := range s.Factors {
				s.How(factor)
			}
			s.DOT()
		}
	})
}
