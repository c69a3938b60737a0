package sshsig

import (
	"bytes"
	"crypto/ed25519"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"surety/backend/diag"
	"surety/backend/testkit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func keygen(t *testing.T, input string, args ...string) []byte {
	t.Helper()
	command := exec.Command("ssh-keygen", args...)
	var complaint bytes.Buffer
	command.Stdin, command.Stderr = strings.NewReader(input), &complaint
	command.Env = append(os.Environ(), "SSH_AUTH_SOCK=")
	out, err := command.Output()
	if err != nil {
		t.Fatalf("ssh-keygen %q: %v\n%s", args, err, &complaint)
	}
	return out
}

func TestSignaturesAgreeWithOpenSSH(t *testing.T) {
	if _, err := exec.LookPath("ssh-keygen"); err != nil {
		t.Skip("skipped: ssh-keygen is not installed")
	}
	for kind, bits := range map[string]string{"ed25519": "256", "ecdsa": "256", "rsa": "2048"} {
		key := filepath.Join(t.TempDir(), "key")
		keygen(t, "", "-q", "-t", kind, "-b", bits, "-N", "", "-C", "", "-f", key)
		signer := must(ssh.ParsePrivateKey(must(os.ReadFile(key))))
		allowed := testkit.WriteFile(t, "allowed", "maker "+string(must(os.ReadFile(key+".pub"))))
		ours := testkit.WriteFile(t, "signature", string(must(Sign(signer, "space", []byte("message")))))
		keygen(t, "message", "-Y", "verify", "-f", allowed, "-I", "maker", "-n", "space", "-s", ours)

		theirs := keygen(t, "message", "-Y", "sign", "-f", key, "-n", "space")
		if found, err := Verify(theirs, "space", []byte("message")); err != nil || !bytes.Equal(found.Marshal(), signer.PublicKey().Marshal()) {
			t.Errorf("%s: %v", kind, err)
		}
		for _, other := range [][2]string{{"space", "massage"}, {"git", "message"}} {
			if _, err := Verify(theirs, other[0], []byte(other[1])); err == nil {
				t.Errorf("%s: valid for %q", kind, other)
			}
		}
	}
}

func signerOf(seed byte) ssh.Signer {
	return must(ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(bytes.Repeat([]byte{seed}, ed25519.SeedSize))))
}

func publicKey(seed byte) string { return string(ssh.MarshalAuthorizedKey(signerOf(seed).PublicKey())) }

func TestSignersAllowOnlyWhatTheirLinesSay(t *testing.T) {
	key := publicKey(1)
	for text, want := range map[string]string{
		"# trusted\r\n\r\nmaker " + key:            "maker",
		`"the maker" ` + key:                       "the maker",
		key:                                        "the named key",
		`maker namespaces="git,surety-*" ` + key:   "maker",
		`maker valid-after="20200101Z" ` + key:     "maker",
		"other " + publicKey(2):                    "",
		`maker namespaces="git" ` + key:            "",
		`maker namespaces="" ` + key:               "",
		`maker namespaces="*,!surety-pack" ` + key: "",
		`maker valid-before="20200101Z" ` + key:    "",
		`maker valid-after="204001011200Z" ` + key: "",
		`namespaces="git" ` + key:                  "",
	} {
		signer, allowed := must(ParseSigners("allowed", text)).Find(signerOf(1).PublicKey(), "surety-pack", time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC))
		if signer.Name != want || allowed != (want != "") {
			t.Errorf("%q gives %q, %v", text, signer.Name, allowed)
		}
	}
	for _, text := range []string{"", "# nobody", "maker", `"`, "maker ssh-ed25519 AAAA", "maker cert-authority " + key, "cert-authority " + key, `maker valid-after="soon" ` + key} {
		if _, err := ParseSigners("allowed", text); diag.From(err) == nil {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

func FuzzParseSigners(f *testing.F) {
	f.Add(`"a b",c namespaces="surety-*",valid-before="20400101Z" ` + publicKey(1))
	f.Add("# comment\n" + publicKey(1))
	stranger := signerOf(2).PublicKey()
	f.Fuzz(func(t *testing.T, text string) {
		signers, err := ParseSigners("allowed", text)
		if _, allowed := signers.Find(stranger, "surety-pack", time.Time{}); allowed || (err == nil) != (len(signers) > 0) {
			t.Errorf("%d signers, %v; a stranger is allowed: %v", len(signers), err, allowed)
		}
	})
}

func FuzzVerify(f *testing.F) {
	f.Add(must(Sign(signerOf(1), "space", []byte("message"))))
	f.Fuzz(func(t *testing.T, signature []byte) {
		if key, err := Verify(signature, "space", []byte("another message")); err == nil && bytes.Equal(key.Marshal(), signerOf(1).PublicKey().Marshal()) {
			t.Error("a signature was forged")
		}
	})
}
