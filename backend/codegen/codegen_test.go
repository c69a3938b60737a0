package codegen

import (
	"maps"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/testkit/tables"
)

func mustGenerate(t *testing.T, language Language, c *artefact.Controller, options Options) *Code {
	t.Helper()
	code, err := Generate(language, c, options)
	if err != nil {
		t.Fatal(err)
	}
	return code
}

func TestEachRuleIsTracedToItsBranch(t *testing.T) {
	c := tables.Cell()
	for _, language := range Languages {
		code := mustGenerate(t, language, c, Options{})
		for _, rule := range c.Rules {
			span := code.Rules[rule.ID]
			lines := strings.Split(code.Files[span.File], "\n")[span.First-1 : span.Last]
			branch := strings.ToLower(strings.Join(lines, "\n"))
			if !strings.HasSuffix(lines[0], rule.ID+": "+rule.Action) || !strings.Contains(branch, rule.To+";") || strings.Count(branch, "edge") != 1 {
				t.Errorf("%s in %s is\n%s", rule.ID, language, branch)
			}
			if rule.ID == "e2" && (!strings.Contains(branch, "stopped") || !strings.Contains(branch, "safespeed")) {
				t.Errorf("value names are missing from\n%s", branch)
			}
		}
	}
}

func TestCodeIsRepeatableAndPlainText(t *testing.T) {
	unprintable := regexp.MustCompile(`[^\n -~]|[ \\]\n`)
	for seed := range uint64(20) {
		c := tables.Random(rand.New(rand.NewPCG(seed, 1)), 6, 6, 12)
		for _, language := range Languages {
			code := mustGenerate(t, language, c, Options{})
			if !maps.Equal(code.Files, mustGenerate(t, language, c, Options{}).Files) {
				t.Fatalf("two runs give different %s", language)
			}
			source := dialects[language].source
			if code.Files[source] != mustGenerate(t, language, c, Options{StateOutput: "shown"}).Files[source] {
				t.Fatalf("observing the state changes %s", source)
			}
			for name, text := range code.Files {
				if found := unprintable.FindString(text); found != "" {
					t.Fatalf("%s holds %q", name, found)
				}
			}
		}
	}
}

func TestInconsistentTablesAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(c *artefact.Controller){
		"no state":             func(c *artefact.Controller) { c.States = nil },
		"cannot name":          func(c *artefact.Controller) { c.Inputs[0].Name = `a"b` },
		"two variables":        func(c *artefact.Controller) { c.Outputs[1].Name = "shown" },
		"more than 32 bits":    func(c *artefact.Controller) { c.Inputs[3].Max = 1 << 31 },
		"is empty":             func(c *artefact.Controller) { c.Inputs[3].Max = -21 },
		"otherwise":            func(c *artefact.Controller) { c.Otherwise = artefact.Valuation{"mode": 3} },
		"every factor a phase": func(c *artefact.Controller) { c.States[1].Phases = nil },
		"two states":           func(c *artefact.Controller) { c.States[1].ID = "s0" },
		"two rules":            func(c *artefact.Controller) { c.Rules[1].ID = "e1" },
		"not both states":      func(c *artefact.Controller) { c.Rules[0].To = "s9" },
		"unknown variable":     func(c *artefact.Controller) { c.Rules[0].Output["lamp"] = 1 },
		"should have 4 values": func(c *artefact.Controller) { c.Rules[0].Inputs[0] = nil },
		"zone=3 is out":        func(c *artefact.Controller) { c.Rules[0].Inputs[0][0] = 3 },
		"already answers":      func(c *artefact.Controller) { c.Rules[2].Inputs[0] = c.Rules[1].Inputs[0] },
	} {
		c := tables.Cell()
		spoil(c)
		if _, err := Generate(CPP, c, Options{StateOutput: "shown"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestPortsOfADamagedTableAreAnError(t *testing.T) {
	c := tables.Cell()
	c.Rules[0].From = "s9"
	if _, _, _, err := Ports(Verilog, c); err == nil || !strings.Contains(err.Error(), "not both states") {
		t.Errorf("with a rule from nowhere: %v", err)
	}
	if _, _, _, err := Ports("ada", tables.Cell()); err == nil {
		t.Error("an unknown language has ports")
	}
}

func FuzzNames(f *testing.F) {
	for _, text := range append(tables.AwkwardTexts, tables.AwkwardNames...) {
		f.Add(text)
	}
	legal := regexp.MustCompile(`^[A-Za-z](_?[A-Za-z0-9])*$`)
	harmful := regexp.MustCompile("[^ -~]|[\\\\`]|\\*/|/\\*|//|\\?\\?|--")
	f.Fuzz(func(t *testing.T, text string) {
		if name := identifier(text); !legal.MatchString(name) {
			t.Errorf("identifier %q", name)
		}
		if safe := comment(text); harmful.MatchString(safe) {
			t.Errorf("comment %q", safe)
		}
	})
}
