package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/project"
	"surety/backend/testkit"
)

func TestNewWritesTheStarterAndOverwritesNothing(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "press")
	status, _, stderr := surety(t, "new", folder)
	if p, err := project.Load(folder); status != ExitPass || err != nil || len(p.Rules) == 0 {
		t.Errorf("status %d, %v\n%s", status, err, stderr)
	}
	folder = filepath.Dir(testkit.WriteFile(t, "world.prism", "my work"))
	status, _, stderr = surety(t, "new", folder)
	if entries, _ := os.ReadDir(folder); status != ExitBadInput || len(entries) != 1 || !strings.Contains(stderr, "world.prism exists") {
		t.Errorf("status %d, with %v:\n%s", status, entries, stderr)
	}
}
