package browse

import (
	"fmt"
	"testing"

	"surety/backend/artefact"
	"surety/backend/codegen"
	"surety/backend/target"
	"surety/backend/testkit/tables"
)

// labelsAfterSteps spells the signals as they are just after each step's time.
func labelsAfterSteps(drawn Waveform, names ...string) string {
	labels := map[string][]string{}
	for _, signal := range drawn.Signals {
		for _, time := range drawn.Steps {
			label := ""
			for _, change := range signal.Changes {
				if change.Time <= time {
					label = change.Label
				}
			}
			labels[signal.Name] = append(labels[signal.Name], label)
		}
	}
	text := ""
	for _, name := range names {
		text += fmt.Sprint(labels[name])
	}
	return text
}

func TestScansAndProbesAreDrawn(t *testing.T) {
	c := tables.Door(3)
	scans := []artefact.Valuation{{"open": 0, "button": 1, "dist": 9}, {"open": 0, "button": 0, "dist": 4001}, {"open": 1, "button": 0, "dist": 9}}
	probes := []artefact.Valuation{
		{"single_step": 1, "open": 0, "button": 1, "dist": 9, "drive": 0, "T": 2}, {"single_step": 1, "open": 1, "button": 0, "dist": 9, "drive": 2, "T": 1},
	}
	for _, name := range []string{"icarus", "ghdl", "verilator"} {
		language, _ := target.Language(name)
		code, err := codegen.Generate(language, c, codegen.Options{})
		if err != nil {
			t.Fatal(err)
		}
		built, err := target.Build(t.Context(), name, code.Files, target.Options{})
		if err != nil {
			t.Fatal(err)
		}
		draw := func(requests []artefact.Valuation) Waveform {
			var test artefact.Test
			for _, request := range requests {
				test.Inputs = append(test.Inputs, artefact.Valued(request))
			}
			vcd, err := target.Waveform(t.Context(), built, test)
			if err != nil {
				t.Fatal(err)
			}
			drawn, err := Draw(vcd, c, name)
			if err != nil {
				t.Fatal(name, err)
			}
			return drawn
		}
		// At the start of a scan, the outputs are still those of the one before.
		if got := labelsAfterSteps(draw(scans), "in_dist", "out_drive", "fault", "risk_state"); got != "[9 4001 9][off slow off][0 0 1][s0 s1 fault]" {
			t.Errorf("scans in %s: %s", name, got)
		}
		if got := labelsAfterSteps(draw(probes), "state", "in_open", "now_T", "next_T", "ends_scan", "state_after"); got != "[s0 s1][false true][2 1][0 2][0 1][s1 s1]" {
			t.Errorf("probes in %s: %s", name, got)
		}
	}
}
