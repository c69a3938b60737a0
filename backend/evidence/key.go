package evidence

import (
	"crypto/x509"
	"errors"
	"fmt"

	"golang.org/x/crypto/ssh"
)

// ErrNeedsPassphrase says that a key is protected, and none was given.
var ErrNeedsPassphrase = errors.New("the key is protected by a passphrase")

// ParseKey reads a private SSH key. The passphrase is used only if it is needed.
func ParseKey(pem, passphrase []byte) (ssh.Signer, error) {
	signer, err := ssh.ParsePrivateKey(pem)
	if _, protected := errors.AsType[*ssh.PassphraseMissingError](err); protected {
		if len(passphrase) == 0 {
			return nil, ErrNeedsPassphrase
		}
		signer, err = ssh.ParsePrivateKeyWithPassphrase(pem, passphrase)
	}
	_, _, _, _, notPublic := ssh.ParseAuthorizedKey(pem)
	switch {
	case err == nil:
		return signer, nil
	case errors.Is(err, x509.IncorrectPasswordError):
		return nil, errors.New("the passphrase is wrong")
	case notPublic == nil:
		return nil, errors.New("this is a public key; give the private one, whose name has no .pub")
	}
	return nil, fmt.Errorf("this is not a private SSH key that Surety can use (%w); make one with ssh-keygen -t ed25519", err)
}
