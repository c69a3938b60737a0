package cli

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/testkit"
)

func copyOfShuttle(t *testing.T) (in func(name string) string) {
	t.Helper()
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(filepath.Join(testkit.Root(t), "examples", "shuttle"))); err != nil {
		t.Fatal(err)
	}
	return func(name string) string { return filepath.Join(folder, name) }
}

func TestGeneratedModelAndPropertiesCanBeChecked(t *testing.T) {
	in := copyOfShuttle(t)
	for range 2 {
		status, stdout, stderr := surety(t, "generate", in("cruise.yap"), "--template", in("route.prism"), "--out", in("new/world.prism"))
		if status != ExitPass || !strings.Contains(stdout, "dpPEDmit: 0 brake, 1 creep, 2 easeOff") {
			t.Fatalf("status %d: %s%s", status, stdout, stderr)
		}
	}
	status, stdout, stderr := surety(t, "check", in("new/world.prism"), in("new/world.props"), "--const", "dpPEDmit=0,dpLOCmit=0,dpLNKmit=0", "--json")
	if status != ExitPass || !strings.Contains(stdout, "mishap_PED") || strings.Contains(stdout, `"error"`) {
		t.Errorf("status %d: %s%s", status, stdout, stderr)
	}
}

func TestGenerateOverwritesNothingOfTheUsers(t *testing.T) {
	in := copyOfShuttle(t)
	if err := os.WriteFile(in("mine.props"), []byte("Pmax=? [ F leg=1 ]"), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, out := range []string{"route.prism", "vehicle.yap", "mine.prism", "both.props"} {
		status, _, stderr := surety(t, "generate", in("cruise.yap"), "--template", in("route.prism"), "--out", in(out))
		if status != ExitBadInput || !strings.Contains(stderr, "overwrit") {
			t.Errorf("--out %s: status %d: %s", out, status, stderr)
		}
	}
}

func TestGenerateNamesMissingFiles(t *testing.T) {
	in := copyOfShuttle(t)
	status, _, stderr := surety(t, "generate", in("cruse.yap"), "--template", in("none.prism"), "--out", in("world.prism"))
	if status != ExitBadInput || !strings.Contains(stderr, `did you mean "cruise"`) || !strings.Contains(stderr, "none.prism") {
		t.Errorf("status %d: %s", status, stderr)
	}
}

func TestAProjectsRiskModelMayIncludeFromOtherFolders(t *testing.T) {
	in := copyOfShuttle(t)
	if err := errors.Join(os.Mkdir(in("lib"), 0o755), os.Rename(in("vehicle.yap"), in("lib/shared.yap")),
		os.WriteFile(in("vehicle.yap"), []byte("Activity { include lib/shared; }"), 0o644)); err != nil {
		t.Fatal(err)
	}
	if status, _, stderr := surety(t, "policies", in("."), "--const", "dpPEDmit=0,dpLOCmit=0"); status != ExitPass {
		t.Errorf("status %d: %s", status, stderr)
	}
}

func TestShuttleHasAFrontWithNamedOptions(t *testing.T) {
	status, stdout, stderr := surety(t, "policies", "example:shuttle")
	if status != ExitPass || !strings.Contains(stdout, "pullOver") || !strings.Contains(stdout, "p4") || !strings.Contains(stdout, "SR-3") {
		t.Errorf("status %d: %s%s", status, stdout, stderr)
	}
}
