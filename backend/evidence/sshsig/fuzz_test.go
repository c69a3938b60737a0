package sshsig

import (
	"crypto/ed25519"
	"encoding/pem"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"surety/backend/diag"
)

// FuzzSignatureAndSigners wants no changed signature to hold for another
// message, and a diagnostic for each list of signers that is refused.
func FuzzSignatureAndSigners(f *testing.F) {
	signer, err := ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)))
	if err != nil {
		f.Fatal(err)
	}
	armoured, err := Sign(signer, "pack", []byte("signed"))
	if err != nil {
		f.Fatal(err)
	}
	block, _ := pem.Decode(armoured)
	f.Add(block.Bytes, `a@example.org namespaces="pack",valid-after="20200101" `+string(ssh.MarshalAuthorizedKey(signer.PublicKey())))
	f.Fuzz(func(t *testing.T, signature []byte, text string) {
		key, err := Verify(pem.EncodeToMemory(&pem.Block{Type: pemType, Bytes: signature}), "pack", []byte("forged"))
		if err == nil && string(key.Marshal()) == string(signer.PublicKey().Marshal()) {
			t.Error("the signature holds for another message")
		}
		signers, err := ParseSigners("signers", text)
		if err != nil && diag.From(err) == nil {
			t.Errorf("not a diagnostic: %v", err)
		}
		signers.Find(signer.PublicKey(), "pack", time.Unix(1<<31, 0))
	})
}
