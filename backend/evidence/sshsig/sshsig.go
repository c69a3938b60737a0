// Package sshsig makes and checks detached signatures in OpenSSH's SSHSIG
// format, as "ssh-keygen -Y sign" and "-Y verify" do. The cryptography is that
// of golang.org/x/crypto/ssh.
package sshsig

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/pem"
	"errors"
	"fmt"

	"golang.org/x/crypto/ssh"
)

const (
	magic   = "SSHSIG"
	pemType = "SSH SIGNATURE"
)

type envelope struct {
	Version                   uint32
	PublicKey                 []byte
	Namespace, Reserved, Hash string
	Signature                 []byte
}

// signedData is what the key signs, or nil if the hash is not one of the format's.
func (e envelope) signedData(message []byte) []byte {
	var sum []byte
	switch e.Hash {
	case "sha256":
		sum = new(sha256.Sum256(message))[:]
	case "sha512":
		sum = new(sha512.Sum512(message))[:]
	default:
		return nil
	}
	return append([]byte(magic), ssh.Marshal(struct{ Namespace, Reserved, Hash, Sum string }{e.Namespace, e.Reserved, e.Hash, string(sum)})...)
}

// Sign returns the armoured signature of a message.
func Sign(signer ssh.Signer, namespace string, message []byte) ([]byte, error) {
	e := envelope{Version: 1, PublicKey: signer.PublicKey().Marshal(), Namespace: namespace, Hash: "sha512"}
	var signature *ssh.Signature
	var err error
	if rsa, choosy := signer.(ssh.AlgorithmSigner); choosy && signer.PublicKey().Type() == ssh.KeyAlgoRSA {
		signature, err = rsa.SignWithAlgorithm(rand.Reader, e.signedData(message), ssh.KeyAlgoRSASHA512)
	} else {
		signature, err = signer.Sign(rand.Reader, e.signedData(message))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot sign: %w", err)
	}
	e.Signature = ssh.Marshal(signature)
	return pem.EncodeToMemory(&pem.Block{Type: pemType, Bytes: append([]byte(magic), ssh.Marshal(e)...)}), nil
}

// Verify returns the key that signed the message. Whether to trust that key is
// for Signers to say.
func Verify(armoured []byte, namespace string, message []byte) (ssh.PublicKey, error) {
	malformed := errors.New("it is not an SSH signature")
	block, _ := pem.Decode(armoured)
	if block == nil || block.Type != pemType {
		return nil, malformed
	}
	var e envelope
	var signature ssh.Signature
	body, isSignature := bytes.CutPrefix(block.Bytes, []byte(magic))
	if !isSignature || ssh.Unmarshal(body, &e) != nil || e.Version != 1 || ssh.Unmarshal(e.Signature, &signature) != nil {
		return nil, malformed
	}
	key, err := ssh.ParsePublicKey(e.PublicKey)
	data := e.signedData(message)
	switch {
	case err != nil || data == nil:
		return nil, malformed
	case e.Namespace != namespace:
		return nil, fmt.Errorf("it was made for the namespace %q, not %q", e.Namespace, namespace)
	case signature.Format == ssh.KeyAlgoRSA:
		return nil, errors.New("it rests on SHA-1, which can be forged")
	case key.Verify(data, &signature) != nil:
		return nil, errors.New("it was made for other contents")
	}
	return key, nil
}
