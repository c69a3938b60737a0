package cli

import (
	"os"
	"path/filepath"
	"testing"

	"surety/backend/target"
	"surety/backend/testkit"
)

func TestWaveformRecordsATestOfARun(t *testing.T) {
	run, vcd := t.TempDir(), filepath.Join(t.TempDir(), "t3.vcd")
	expect(t, []string{"waveform", run, "t3", "--out", vcd}, ExitBadInput, "holds no result.json")
	expect(t, []string{"run", filepath.Join(testkit.Root(t), "backend", "ide", "starter"), "--target", "icarus", "--no-mutation", "--out", run}, ExitPass)
	expect(t, []string{"waveform", run, "t3", "--out", vcd}, ExitPass)
	text, _ := os.ReadFile(vcd)
	const resetThreeStepsAndRest = 10 + 3*20 + 10
	if waves, err := target.ParseVCD(string(text)); err != nil || waves.End != resetThreeStepsAndRest {
		t.Errorf("%v in:\n%s", err, text)
	}
	expect(t, []string{"waveform", run, "t10", "--out", vcd}, ExitBadInput, "t1 to t9")
	expect(t, []string{"waveform", run, "t3", "--target", "cpp", "--out", vcd}, ExitBadInput, "not hardware")
	expect(t, []string{"waveform", run, "t3", "--target", "ghdl", "--out", vcd}, ExitBadInput, "no code for ghdl")
	t.Setenv("PATH", t.TempDir())
	expect(t, []string{"waveform", run, "t3", "--out", vcd}, ExitInconclusive, "iverilog")
}
