package target

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"surety/backend/artefact"
	"surety/backend/testkit/tables"
)

var hardware = []string{"verilator", "icarus", "ghdl", "netlist"}

func TestWaveformsShowTheTest(t *testing.T) {
	c := tables.Cell()
	test, _ := tables.Run(c, "", [][]int64{{1, 0, 0, -3}, {2, 0, 0, 30}})
	// Values by time: the reset takes 10 ns, and each step 20 with its strobe last.
	want := map[float64]map[string]string{
		17: {"in_speed": "11111101", "step": "0", "risk_state": "00", "out_horn_valid": "0"},
		27: {"step": "1", "risk_state": "01", "out_horn": "1", "out_horn_valid": "1", "out_mode_valid": "0"},
		37: {"step": "0", "risk_state": "01", "out_horn_valid": "0"},
		47: {"in_zone": "10", "risk_state": "10", "out_mode": "10", "out_mode_valid": "1"},
	}
	forTargets(t, hardware, func(t *testing.T, name string) {
		built := mustBuild(t, name, generated(t, name, c, ""))
		text, err := Waveform(t.Context(), built, test)
		if err != nil || strings.Contains(text, "$date") {
			t.Fatal(text, err)
		}
		waves, err := ParseVCD(text)
		if err != nil {
			t.Fatal(err)
		}
		for time, values := range want {
			for signal, value := range values {
				if got := valueAt(waves, signal, time); got != value {
					t.Errorf("%s is %q at %v ns, not %q", signal, got, time, value)
				}
			}
		}
		foreign := artefact.Test{Inputs: []artefact.Symbol{{Name: "open"}}}
		if _, err := Waveform(t.Context(), built, foreign); err == nil {
			t.Error("a test of another machine was recorded")
		}
	})
}

func valueAt(waves *Waves, name string, time float64) (value string) {
	if index := slices.IndexFunc(waves.Signals, func(s Signal) bool { return s.Name == name }); index >= 0 {
		for _, change := range waves.Signals[index].Changes {
			if change.Time <= time {
				value = change.Value
			}
		}
	}
	return value
}

const smallVCD = `$comment #9 $end $timescale 100 ps $end
$scope module top $end $var wire 1 $ clk $end $var reg 4 b bus[3:0] $end
$scope module inner $end $var wire 1 # clk $end $upscope $end $upscope $end $enddefinitions $end
#0 $dumpvars U$ bz b 0# $end
#5 1$ 0$ b10 b
#20 0$ bx1 b
#30`

func TestParseVCD(t *testing.T) {
	want := &Waves{End: 3, Signals: []Signal{
		{"clk", 1, []Change{{0, "x"}, {0.5, "0"}}},
		{"bus", 4, []Change{{0, "zzzz"}, {0.5, "0010"}, {2, "xxx1"}}},
	}}
	if got, err := ParseVCD(smallVCD); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, bad := range []string{"", "hello", "$var wire 1", "$var wire 99999999 ! w $end", smallVCD + " #1", smallVCD + " b11111 b", smallVCD + " 1?"} {
		if _, err := ParseVCD(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func FuzzParseVCD(f *testing.F) {
	f.Add(smallVCD)
	f.Fuzz(func(t *testing.T, text string) {
		waves, err := ParseVCD(text)
		if err != nil {
			return
		}
		for _, signal := range waves.Signals {
			for _, change := range signal.Changes {
				if len(change.Value) != signal.Width || change.Time > waves.End {
					t.Errorf("%s: %+v", signal.Name, change)
				}
			}
		}
	})
}
