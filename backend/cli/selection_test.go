package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"surety/backend/project"
)

func TestTheCommandLineTakesThePolicyAndMethodOfTheProjectFile(t *testing.T) {
	files, err := project.ReadFiles("../ide/testdata/press")
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for name, text := range files {
		write(name, text)
	}
	_, table, _ := surety(t, "policies", folder)
	digest := regexp.MustCompile(`\np2 .* ([0-9a-f]{16})\n`).FindStringSubmatch(table)
	if digest == nil {
		t.Fatalf("no digest of p2 in:\n%s", table)
	}
	selected := files[project.FileName] + "[policy]\ndigest = '" + digest[1] + "'\ndesign = 'reaction = 1'\nreason = 'It keeps moving.'\n" +
		"[test]\nmethod = 'w'\nmutation = false\nhypothesis = false\n"
	write(project.FileName, selected)
	status, result, stderr := surety(t, "run", folder, "--out", t.TempDir(), "--json")
	for _, want := range []string{`"id": "p2"`, `"method": "w"`, `"reason": "It keeps moving."`, `"no_mutation": true`} {
		if status != ExitPass || !strings.Contains(result, want) {
			t.Fatalf("status %d, and no %s in:\n%s%s", status, want, result, stderr)
		}
	}
	write(project.FileName, strings.Replace(selected, "reaction = [0, 1]", "reaction = [0]", 1))
	status, _, stderr = surety(t, "run", folder, "--out", t.TempDir())
	if status != ExitBadInput || !strings.Contains(stderr, "reaction = 1") || !strings.Contains(stderr, "It keeps moving.") || strings.Contains(stderr, digest[1]) {
		t.Errorf("status %d:\n%s", status, stderr)
	}
}
