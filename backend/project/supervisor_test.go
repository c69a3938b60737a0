package project

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"surety/backend/diag"
)

const (
	cycle = "[supervisor]\ncycle_ms = 10\n"
	rule  = "[[rule]]\nid = 'R'\nwhen = 'near'\nthen = 'gate=0'\n"
)

func TestTheKeysOfACyclicSupervisorAreRead(t *testing.T) {
	p, err := fromText(valid + `memory = ["timer"]
[supervisor]
name = "gate_guard"
cycle_ms = 100
guards = "seen"
[fault]
command = { gate = "shut" }
recover = "!near"
` + rule + "[[rule]]\nid = 'S'\ntext = 'Soon.'\nwhen = 'true'\nthen = 'was(near)'\nwithin = 3\n")
	if err != nil {
		t.Fatal(err)
	}
	for _, pair := range [][2]any{
		{p.Interface.Memory, []string{"timer"}},
		{p.Supervisor, Supervisor{Name: "gate_guard", CycleMS: 100, Guards: GuardsSeen}},
		{p.Fault, &Fault{Command: map[string]string{"gate": "shut"}, Recover: "!near"}},
		{p.Rules, []Rule{{ID: "R", When: "near", Then: "gate=0", Within: 1}, {ID: "S", Text: "Soon.", When: "true", Then: "was(near)", Within: 3}}},
		{p.Span("interface.memory.0").String(), "surety.toml:9:11"},
		{p.Span("fault.command.gate").String(), "surety.toml:15:20"},
		{p.TextSpan("fault.recover", p.Fault.Recover).String(), "surety.toml:16:12"},
		{p.TextSpan("rule.1.then", p.Rules[1].Then).String(), "surety.toml:25:9"},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("got %v, want %v", pair[0], pair[1])
		}
	}
}

func TestEachMistakeInASupervisorGetsOneError(t *testing.T) {
	for text, want := range map[string]string{
		"memory = ['t']":                            "9:1: only a cyclic supervisor has memory",
		rule:                                        "9:3: only a cyclic supervisor has rules",
		"memory = ['gate']\n" + cycle:               "9:11: gate is both memory and controlled",
		"memory = ['phase']\n" + cycle:              "phase is both memory and a risk factor",
		"cycle_ms = 10":                             "move cycle_ms below the line [supervisor]",
		"[supervisor]\ncycle_ms = 0\n" + rule:       "10:12: supervisor.cycle_ms is out of range",
		"[supervisor]\ncyclems = 1\n" + rule:        `did you mean "cycle_ms"?`,
		"[supervisor]\nname = 'a__b'":               `10:8: "a__b" cannot be a name`,
		"[supervisor]\nname = ''":                   `"" cannot be a name`,
		"[supervisor]\nguards = 'writen'":           `did you mean "written"?`,
		"[fault]":                                   "9:2: the fault state has no command",
		"[fault]\ncommand = {}":                     "the fault state has no command",
		"[fault]\ncommand = 'shut'":                 "10:11: fault.command must be a table",
		"[fault]\ncommand.gate = 0\nrecover = ' '":  "11:11: fault.recover is missing or empty",
		cycle + "[[rule]]\nid = 'R'\nwhen = 'near'": "11:3: rule.then is missing",
		cycle + rule + "within = 0":                 "rule.within is out of range",
		cycle + "[[constraint]]\nid = 'R'\nproperty = 'true'\n" + rule: `rule.id "R" is already used on line 12`,
	} {
		_, err := fromText(valid + text)
		if list := diag.From(err); len(list) != 1 || list[0].Hint == "" || !strings.Contains(err.Error(), want) {
			t.Errorf("want one error with %q, got: %v", want, err)
		}
	}
}

func TestAMachineProjectMayOnlyNameItsSupervisor(t *testing.T) {
	for part, refused := range map[string]bool{"[supervisor]\nname = 'door'": false, cycle: true, rule: true, "[fault]\ncommand.gate = 0": true} {
		_, err := FromFiles(Files{FileName: "machine = 'm.dot'\n" + part, "m.dot": ""})
		if (err != nil) != refused || refused && !strings.Contains(err.Error(), "starts from a machine") {
			t.Errorf("%s: %v", part, err)
		}
	}
}

// The keys of stored runs are digests of this JSON.
func TestKeysThatAProjectDoesNotUseStayOutOfItsJSON(t *testing.T) {
	p, err := fromText(valid)
	if err != nil {
		t.Fatal(err)
	}
	const want = `{"name":"Gate","world":"w.prism","interface":{"monitored":["near"],"controlled":["gate"],"factors":["phase"],` +
		`"controller_actions":["do_*"],"controller_modules":[]},"constants":{},"design":[],"constraints":[],"objectives":[],"search":{},"test":{}}`
	if got, err := json.Marshal(p); err != nil || string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}
