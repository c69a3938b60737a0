package cli

import (
	"path/filepath"
	"testing"

	"surety/backend/testkit"
)

func TestReplayComparesATraceWithARunsCode(t *testing.T) {
	run := t.TempDir()
	const header = "time;curtain;cam;mat;stopA;stopB;reset;"
	agrees := testkit.WriteFile(t, "agrees.csv", header+"valve;lump\n0,1;TRUE;0;0;0;0;0;halt;1\n")
	differs := testkit.WriteFile(t, "differs.csv", header+"fault\n0,1;1;0;0;0;0;0;0\n0,2;1;0;0;0;0;0;1\n")
	expect(t, []string{"replay", run, agrees}, ExitBadInput, "no folder with a result.json")
	expect(t, []string{"run", "example:press", "--no-mutation", "--out", run}, ExitPass)

	status, stdout, stderr := surety(t, "replay", run, agrees)
	if status != ExitPass || stdout != "valve,lamp,fault\n0,0,0\n" ||
		stderr != "Replayed 1 row on cpp. Every recorded value of valve agrees. Not read: \"time\" and \"lump\".\n" {
		t.Errorf("%d\n%s%s", status, stdout, stderr)
	}
	expect(t, []string{"replay", run, differs, "--target", "icarus"}, ExitNegative,
		"the run has not tested it", "row 3: fault was recorded as 1, but the supervisor gives 0", "differ in 1 row")
	expect(t, []string{"replay", run, testkit.WriteFile(t, "bad.csv", header+"\n0;2;0;0;0;0;0\n")}, ExitBadInput, "row 2, column 2 (curtain): 2 does not fit")
	expect(t, []string{"replay", run, filepath.Join(run, "absent.csv")}, ExitBadInput, "absent.csv")
	expect(t, []string{"replay", run, agrees, "--target", "icarsu"}, ExitBadInput, "did you mean icarus?")
	t.Setenv("PATH", t.TempDir())
	expect(t, []string{"replay", run, agrees, "--target", "ghdl"}, ExitInconclusive, "install it with")
}
