package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/testkit"
)

func TestHazardsNeedsOnlyFactors(t *testing.T) {
	model := testkit.WriteFile(t, "fire.yap", "FactorModel { FIRE requires (FUEL, SPARK) mishap; FUEL; }")
	picture := filepath.Join(t.TempDir(), "fire.svg")
	status, stdout, stderr := surety(t, "hazards", model, "--out", picture)
	svg, _ := os.ReadFile(picture)
	if status != ExitPass || !strings.Contains(stdout, "FIRE   first occurs by: FUEL occurs, SPARK occurs, FIRE occurs") ||
		!strings.Contains(stderr, "SPARK is not declared") || strings.Count(string(svg), `class="node `) != 10 {
		t.Errorf("status %d\n%s%s", status, stdout, stderr)
	}
	_, stdout, _ = surety(t, "hazards", model, "--json")
	var report hazardsReport
	if err := json.Unmarshal([]byte(stdout), &report); err != nil || report.RiskStates != 10 || len(report.States) != 10 || len(report.Steps) != 19 {
		t.Errorf("%v: %s", err, stdout)
	}
	for want, args := range map[string][]string{`no activity "smoke"`: {"--activity", "smoke"}, ".svg or .dot": {"--out", "fire.png"}} {
		if status, _, stderr := surety(t, append([]string{"hazards", model}, args...)...); status != ExitBadInput || !strings.Contains(stderr, want) {
			t.Errorf("%v: status %d, %s", args, status, stderr)
		}
	}
}
