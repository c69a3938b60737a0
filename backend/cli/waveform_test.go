package cli

import (
	"os"
	"path/filepath"
	"testing"

	"surety/backend/pipeline"
	"surety/backend/target"
	"surety/backend/testkit"
)

func TestWaveformRecordsATestOfARun(t *testing.T) {
	run, vcd := t.TempDir(), filepath.Join(t.TempDir(), "t3.vcd")
	expect(t, []string{"waveform", run, "t3", "--out", vcd}, ExitBadInput, "holds no result.json")
	expect(t, []string{"run", filepath.Join(testkit.Root(t), "backend", "ide", "starter"), "--target", "icarus", "--no-mutation", "--out", run}, ExitPass)
	expect(t, []string{"waveform", run, "t3", "--out", vcd}, ExitPass)
	text, _ := os.ReadFile(vcd)
	test, err := findTest(pipeline.ReadSuite(os.DirFS(run)), "t3")
	if err != nil {
		t.Fatal(err)
	}
	// The reset takes 10 ns, and so does each probe of the cyclic starter.
	if waves, err := target.ParseVCD(string(text)); err != nil || waves.End != float64(10+10*len(test.Inputs)) {
		t.Errorf("%v in:\n%s", err, text)
	}
	expect(t, []string{"waveform", run, "t1000", "--out", vcd}, ExitBadInput, "its tests are t1 to t")
	expect(t, []string{"waveform", run, "t3", "--target", "cpp", "--out", vcd}, ExitBadInput, "not hardware")
	expect(t, []string{"waveform", run, "t3", "--target", "ghdl", "--out", vcd}, ExitBadInput, "no code for ghdl")
	t.Setenv("PATH", t.TempDir())
	expect(t, []string{"waveform", run, "t3", "--out", vcd}, ExitInconclusive, "iverilog")
}
