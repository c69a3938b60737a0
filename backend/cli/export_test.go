package cli

import (
	"archive/zip"
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/testkit"
)

// tool runs another program in a folder, and skips the test if it is not installed.
func tool(t *testing.T, dir string, input []byte, name string, args ...string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		t.Skipf("skipped: %s is not installed", name)
	}
	command := exec.Command(name, args...)
	command.Dir, command.Stdin = dir, bytes.NewReader(input)
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, out)
	}
}

func contentOf(t *testing.T, elements ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(elements...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestASignedPackSatisfiesSuretyAndTheUsualTools(t *testing.T) {
	dir := t.TempDir()
	pack, key, unpacked := filepath.Join(dir, "new", "pack.zip"), filepath.Join(dir, "key"), filepath.Join(dir, "unpacked")
	tool(t, dir, nil, "ssh-keygen", "-q", "-t", "ed25519", "-N", "secret", "-f", key)
	tool(t, dir, nil, "ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", "stranger")
	allowed := testkit.WriteFile(t, "allowed", "maker "+string(contentOf(t, key+".pub")))
	export := []string{"export", "example:workcell", "--no-mutation", "--out", pack, "--sign"}
	expect(t, append(export, key+".pub"), ExitBadInput, "public key")
	t.Setenv(passphraseVariable, "wrong")
	expect(t, append(export, key), ExitBadInput, "passphrase is wrong")
	t.Setenv(passphraseVariable, "secret")
	expect(t, append(export, key), ExitPass, "signed with the key SHA256:")

	expect(t, []string{"verify", pack, "--signers", allowed}, ExitPass, "signed by maker", "Not redone:", "Verdict: pass")
	expect(t, []string{"verify", pack, "--signers", filepath.Join(dir, "stranger.pub")}, ExitNegative, "none of your signers")
	expect(t, []string{"verify", pack, "--signers", key}, ExitBadInput, "no public key")

	tool(t, dir, nil, "unzip", "-q", pack, "-d", unpacked)
	tool(t, unpacked, nil, "sha256sum", "--strict", "-c", "manifest-sha256.txt", "tagmanifest-sha256.txt")
	tagManifest := contentOf(t, unpacked, "tagmanifest-sha256.txt")
	tool(t, unpacked, tagManifest, "ssh-keygen", "-Y", "verify", "-f", allowed, "-I", "maker", "-n", "surety-pack", "-s", "tagmanifest-sha256.txt.sig")

	// The same checksums in other bytes are no longer what was signed.
	if err := os.WriteFile(filepath.Join(unpacked, "tagmanifest-sha256.txt"), append(tagManifest, '\n'), 0o644); err != nil {
		t.Fatal(err)
	}
	expect(t, []string{"verify", zipOf(t, unpacked)}, ExitNegative, "made for other contents")
	if err := os.Remove(filepath.Join(unpacked, "tagmanifest-sha256.txt.sig")); err != nil {
		t.Fatal(err)
	}
	expect(t, []string{"verify", zipOf(t, unpacked), "--signers", allowed}, ExitNegative, "not signed, but you named signers")

	t.Setenv("PATH", "")
	t.Setenv("CXX", "")
	t.Setenv("SURETY_CACHE", t.TempDir())
	workspace := filepath.Join(dir, "none", "workspace.db")
	expect(t, []string{"verify", pack, "--workspace", workspace}, ExitPass, "could be anybody's")
	expect(t, []string{"verify", pack, "--workspace", workspace, "--rerun"}, ExitInconclusive, "could not be redone here")
	if _, err := os.Stat(filepath.Dir(workspace)); err == nil {
		t.Error("verify made a workspace")
	}
}

func zipOf(t *testing.T, dir string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	if err := errors.Join(archive.AddFS(os.DirFS(dir)), archive.Close()); err != nil {
		t.Fatal(err)
	}
	return testkit.WriteFile(t, "again.zip", out.String())
}

func TestVerifyRunsNoCommandFromAPack(t *testing.T) {
	adapters, dir := filepath.Join(testkit.Root(t), "examples", "adapters"), t.TempDir()
	mark, pack := filepath.Join(dir, "ran"), filepath.Join(dir, "pack.zip")
	settings := testkit.WriteFile(t, "surety.toml", strings.Join([]string{
		`name = "Interlock"`, `machine = "interlock.dot"`, `[[implementation]]`, `name = "python"`,
		`command = 'echo > "` + mark + `" && python3 "` + filepath.Join(adapters, "interlock.py") + `"'`,
	}, "\n"))
	if err := os.WriteFile(filepath.Join(filepath.Dir(settings), "interlock.dot"), contentOf(t, adapters, "interlock.dot"), 0o644); err != nil {
		t.Fatal(err)
	}
	expect(t, []string{"export", settings, "--run-commands", "--out", pack}, ExitPass)
	if err := os.Remove(mark); err != nil {
		t.Fatal(err)
	}
	expect(t, []string{"verify", pack}, ExitPass, "never runs a command from a pack")
	expect(t, []string{"verify", pack, "--rerun"}, ExitInconclusive, "Nothing was run")
	if _, err := os.Stat(mark); err == nil {
		t.Error("the pack's command ran")
	}
}

func TestExportAndVerifyExplainBadInput(t *testing.T) {
	dir := t.TempDir()
	expect(t, []string{"verify", filepath.Join(dir, "none.zip")}, ExitBadInput, "none.zip")
	expect(t, []string{"verify", dir}, ExitBadInput, "not a file")
	expect(t, []string{"verify", testkit.WriteFile(t, "text.zip", "text")}, ExitBadInput, "text.zip", "not a zip")
	expect(t, []string{"export", "example:workcell", "--out", dir}, ExitBadInput, "must name a file")
	expect(t, []string{"export", "example:workcell", "--policy", "p999", "--out", filepath.Join(dir, "pack.zip")}, ExitBadInput, "p999")
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%v was left behind", left)
	}
}
