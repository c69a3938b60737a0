package project

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"surety/backend/diag"
	"surety/backend/testkit"
)

func TestTheSelectedPolicyAndTheTestOptionsAreRead(t *testing.T) {
	p, err := fromText(valid + "[policy]\ndigest = '0123456789abcdef'\ndesign = 'speed = slow'\nreason = 'It keeps moving.'\n[test]\nmutation = false\nhypothesis = true")
	if err != nil {
		t.Fatal(err)
	}
	if p.Policy != (Selection{"0123456789abcdef", "speed = slow", "It keeps moving."}) || !p.Test.NoMutation || p.Test.NoHypothesis {
		t.Errorf("got %+v and %+v", p.Policy, p.Test)
	}
	lost := p.SelectionLost().Error()
	if !strings.HasPrefix(lost, "surety.toml:10:") || !strings.Contains(lost, "speed = slow") || !strings.Contains(lost, "It keeps moving.") || strings.Contains(lost, p.Policy.Digest) {
		t.Error(lost)
	}
	for text, want := range map[string]string{
		"[policy]\ndigest = 'p2'":  `10:10: "p2" is not the digest of a policy`,
		"[policy]\nreason = 'Why'": "policy.digest is missing",
		"[test]\nmutation = 'no'":  "test.mutation must be true or false",
	} {
		if _, err := fromText(valid + text); len(diag.From(err)) != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("want one error with %q, got: %v", want, err)
		}
	}
}

func TestOnlyNamedAndIncludedFilesAreUsed(t *testing.T) {
	files := Files{
		FileName: "risk = 'r/main.yap'\ntemplate = 't.pm'", "t.pm": "", "r/main.yap": "", "r/beside.yap": "",
		"elsewhere.yap": "", "NOTES.md": "", "old.pm": "",
	}
	if got := slices.Sorted(maps.Keys(files.Used())); !slices.Equal(got, []string{"r/beside.yap", "r/main.yap", FileName, "t.pm"}) {
		t.Errorf("got %v", got)
	}
}

func TestAFolderWithOneProjectFileOfAnotherNameOpens(t *testing.T) {
	file := testkit.WriteFile(t, "variant.toml", "machine = 'm.dot'")
	folder := filepath.Dir(file)
	add := func(name, text string) {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	add("m.dot", "")
	add("Cargo.toml", "[package]")
	if p, err := Load(folder); err != nil || p.Path != file {
		t.Errorf("got %v, %v", p, err)
	}
	add("second.toml", "machine = 'm.dot'")
	if _, err := Load(folder); err == nil {
		t.Error("one of two project files was picked")
	}
}
