package project

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"surety/backend/diag"
	"surety/backend/testkit"
	"surety/examples"
)

const valid = `name = "Gate"
world = "w.prism"

[interface]
monitored = ["near"]
controlled = ["gate"]
factors = ["phase"]
controller_actions = ["do_*"]
`

func fromText(text string) (*Project, error) {
	return FromFiles(Files{FileName: text, "w.prism": "mdp"})
}

func TestEveryKeyIsRead(t *testing.T) {
	p, err := fromText(valid + `otherwise = { gate = "shut" }
[names.gate]
0 = "shut"
open = 1
[constants]
p = 0.5
on = true
[design]
b = { from = 0.1, to = 0.5, steps = 5 }
a = [2, 1]
c = { from = 1, to = 3 }
[[constraint]]
id = "C1"
property = 'P<1 [ F bad ]'
[[objective]]
name = "gain"
maximize = 'R=? [ C<=5 ]'
[search]
budget = 7
[test]
method = "Wp"
targets = ["ghdl"]
[[implementation]]
name = "plc"
command = "./plc"
`)
	if err != nil {
		t.Fatal(err)
	}
	for _, pair := range [][2]any{
		{p.Interface.Otherwise, map[string]string{"gate": "shut"}},
		{p.Names["gate"], map[int64]string{0: "shut", 1: "open"}},
		{p.Constants, map[string]string{"p": "0.5", "on": "true"}},
		{p.Design, []Parameter{{Name: "a", Values: []string{"2", "1"}}, {Name: "b", Values: []string{"0.1", "0.2", "0.3", "0.4", "0.5"}}, {Name: "c", Values: []string{"1", "2", "3"}}}},
		{p.Objectives, []Objective{{Name: "gain", Maximise: true, Property: "R=? [ C<=5 ]"}}},
		{p.Search, Search{Budget: 7}},
		{p.Test, Test{Method: "wp", Targets: []string{"ghdl"}}},
		{p.Implementations, []Implementation{{Name: "plc", Command: "./plc"}}},
		{p.Span("interface.factors.0").String(), "surety.toml:7:12"},
		{p.Span("objective.0.property").String(), "surety.toml:25:12"},
		{p.TextSpan("constraint.0.property", p.Constraints[0].Property).String(), "surety.toml:22:13"},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("got %v, want %v", pair[0], pair[1])
		}
	}
}

func TestEachMistakeGetsOneErrorWithPlaceAndHint(t *testing.T) {
	swap := func(from, to string) string { return strings.Replace(valid, from, to, 1) }
	constraint := "[[constraint]]\nid = 'A'\nproperty = 'true'\n"
	for text, want := range map[string]string{
		swap("monitored", "monitord"):                   `5:1: unknown key "monitord" in [interface]` + "\n  hint: did you mean \"monitored\"?",
		swap("world", "wrold"):                          `2:1: unknown key "wrold"`,
		swap("[interface]", "[interfase]"):              `4:2: unknown key "interfase"`,
		swap(`["near"]`, `"near"`):                      "5:13: interface.monitored must be a list of strings",
		swap(`["near"]`, `["near", "phase"]`):           "5:22: phase is both monitored and a risk factor",
		swap(`["gate"]`, `["gate", "gate"]`):            `6:23: interface.controlled lists "gate" twice`,
		swap("w.prism", "v.prism"):                      `did you mean "w.prism"?`,
		swap(`"Gate"`, "Gate"):                          "surety.toml:1:8: ",
		swap(`"Gate"`, "“Gate”"):                        "U+201C",
		swap("world =", "world\u00a0="):                 "U+00A0",
		valid + "factors = []":                          "surety.toml:9:1: ",
		valid + "properties = 'p'":                      "move properties to the top",
		valid + constraint + constraint:                 `13:6: constraint.id "A" is already used on line 10`,
		valid + "[constraint]\nid = 'A'":                "[[constraint]], with two brackets",
		valid + "[[objective]]\nname = 'x'":             `9:3: objective "x" has nothing to measure`,
		valid + "[design]\nx = []":                      "design.x has 0 values",
		valid + "[design]\nx = {from = 0.5, to = 1}":    "design.x needs steps",
		valid + "[constants]\nx = nan":                  "10:5: constants.x must be a finite number",
		valid + "[constants]\nx = 1\n[design]\nx = [1]": "both a constant and a design parameter",
		valid + "[test]\ntargets = ['ccp']":             `did you mean "cpp"?`,
		valid + "[search]\nbudget = -1":                 "search.budget is out of range",
		"":                                              "names no model",
	} {
		_, err := fromText(text)
		if list := diag.From(err); len(list) != 1 || list[0].Hint == "" || !strings.Contains(err.Error(), want) {
			t.Errorf("want one error with %q, got: %v", want, err)
		}
	}
}

func TestAMachineProjectRefusesWhatNothingWouldCheck(t *testing.T) {
	for part, refused := range map[string]bool{
		"[[constraint]]\nid = 'A'\nproperty = 'false'": true,
		"properties = 'm.dot'":                         true,
		"[otherwise]\ngate = 1":                        true,
		"[design]\nx = [1, 2]":                         true,
		"description = 'A door'\n[test]\nextra = 1":    false,
	} {
		_, err := FromFiles(Files{FileName: "machine = 'm.dot'\n" + part, "m.dot": ""})
		if (err != nil) != refused || refused && (!strings.HasPrefix(err.Error(), "surety.toml:2:") || !strings.Contains(err.Error(), "starts from a machine")) {
			t.Errorf("%s: %v", part, err)
		}
	}
}

func TestARangeThroughZeroHoldsZero(t *testing.T) {
	p, err := fromText(valid + "[design]\nx = { from = -0.1, to = 0.3, steps = 5 }")
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(p.Design[0].Values, " "); got != "-0.1 0 0.1 0.2 0.3" {
		t.Errorf("got %s", got)
	}
}

func TestFoldersAreReadEvenWithErrors(t *testing.T) {
	file := testkit.WriteFile(t, "other.toml", "risk = 'main.yap'\ntemplate = '.\\t.pm'\nname = oops\n")
	for _, name := range []string{"main.yap", "base.yap", "t.pm", "notes.txt"} {
		if err := os.WriteFile(filepath.Join(filepath.Dir(file), name), []byte("x\r\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := Load(file); err == nil || !strings.HasPrefix(err.Error(), file+":3:8: ") {
		t.Errorf("Load: %v", err)
	}
	files, err := ReadFiles(file)
	if err != nil || len(files) != 4 || files["base.yap"] != "x\n" || files["t.pm"] == "" {
		t.Errorf("ReadFiles: %q, %v", files, err)
	}
}

func TestEveryExampleLoads(t *testing.T) {
	if len(examples.List()) == 0 {
		t.Fatal("there are no examples")
	}
	for _, example := range examples.List() {
		if p, err := Load(ExamplePrefix + example.Name); err != nil || p.Name != example.Title || example.Description == "" {
			t.Errorf("%+v: %v", example, err)
		}
	}
	if _, err := Load("example:workcel"); err == nil || !strings.Contains(err.Error(), `did you mean "workcell"?`) {
		t.Errorf("misspelt example: %v", err)
	}
}

func FuzzFromFiles(f *testing.F) {
	f.Add(valid + "[design]\nx = {from = 1, to = 2}\n[[objective]]\nname = 'a'\nminimise = '''\nb'''\n[names.a]\n0 = 'b'")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := fromText(text); err != nil && diag.From(err) == nil {
			t.Errorf("an error without a place: %v", err)
		}
	})
}
