package cli

import (
	"bytes"
	"maps"
	"path/filepath"
	"strings"
	"testing"
)

// surety runs the command line on a workspace of its own.
func surety(t *testing.T, args ...string) (status int, stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	args = append([]string{"--workspace", filepath.Join(t.TempDir(), "workspace.db")}, args...)
	status = Main(t.Context(), args, Host{Stdout: &out, Stderr: &errs})
	return status, out.String(), errs.String()
}

func TestUnknownFlagIsBadInput(t *testing.T) {
	if status, _, stderr := surety(t, "--nonsense"); status != ExitBadInput || !strings.Contains(stderr, "--nonsense") {
		t.Errorf("status %d, stderr %q", status, stderr)
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, command := range newRoot(&Host{}).Commands() {
		if !command.Hidden && !strings.Contains(command.Example, "surety "+command.Name()) {
			t.Errorf("%s has no example", command.Name())
		}
	}
}

func TestParseConstants(t *testing.T) {
	got, err := parseConstants([]string{"a=1, b=0.5,", "c=true"})
	if want := (map[string]string{"a": "1", "b": "0.5", "c": "true"}); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, bad := range []string{"a", "=1", "a=1,a=2"} {
		if _, err := parseConstants([]string{bad}); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}
