package ide

import (
	"slices"
	"strings"
	"testing"
)

func TestARecordingIsComparedInEveryRow(t *testing.T) {
	// The only wrong row lies far past those that the answer holds.
	text := "time;Door;zone;drive;lmap\n" + strings.Repeat("0;FALSE;near;off;0\n0;FALSE;far;on;0\n", traceRows) + "0;FALSE;close;on;0\n"
	walk := dockTracer(t, 0)
	if err := walk.compare(t.Context(), Upload{"log.csv", []byte(text)}); err != nil {
		t.Fatal(err)
	}
	got := walk.trace
	if got.Total != 2*traceRows+1 || got.Different != 1 || got.FirstDifference != got.Total || len(got.Steps) != traceRows ||
		!slices.Equal(got.Compared, []string{"drive"}) || !slices.Contains(got.Ignored, "lmap") {
		got.Steps = nil
		t.Errorf("the comparison gives %+v", got)
	}
	err := dockTracer(t, 0).compare(t.Context(), Upload{"log.csv", []byte("zone,door\nfar,0\nnigh,0\n")})
	if err == nil || !strings.Contains(err.Error(), "log.csv:3") {
		t.Errorf("a bad cell gives %v", err)
	}
}
