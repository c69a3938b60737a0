package sshsig

import (
	"bytes"
	"path"
	"strings"
	"time"

	"golang.org/x/crypto/ssh"

	"surety/backend/diag"
)

// Signer is a line of an allowed-signers file.
type Signer struct {
	Name string

	key ssh.PublicKey
	// namespaces is a list of patterns.
	namespaces    string
	after, before time.Time
}

// Signers are the people whom the user trusts.
type Signers []Signer

// ParseSigners reads an allowed-signers file of ssh-keygen. A line of a .pub
// file will do too. The name is for errors.
func ParseSigners(name, text string) (Signers, error) {
	const hint = `write one signer a line, as "name@example.org ssh-ed25519 AAAA..."`
	var signers Signers
	for i, line := range strings.Split(text, "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		signer, problem := parseSigner(line)
		if problem != "" {
			return nil, diag.Errorf(diag.At(name, i+1), "%s", problem).WithHint(hint)
		}
		signers = append(signers, signer)
	}
	if signers == nil {
		return nil, diag.Errorf(diag.At(name, 1), "this names no signer").WithHint(hint)
	}
	return signers, nil
}

func parseSigner(line string) (signer Signer, problem string) {
	name := strings.Fields(line)[0]
	if end := strings.Index(line[1:], `"`); line[0] == '"' && end >= 0 {
		name = line[:end+2]
	}
	key, _, options, _, err := ssh.ParseAuthorizedKey([]byte(line[len(name):]))
	// A line without a name must not have its options taken for one.
	if err != nil || strings.Contains(name, `="`) || strings.EqualFold(name, "cert-authority") {
		if key, name, options, _, err = ssh.ParseAuthorizedKey([]byte(line)); err != nil {
			return signer, "this line holds no public key"
		}
	}
	if signer = (Signer{Name: strings.Trim(name, `"`), key: key, namespaces: "*"}); name == "" {
		signer.Name = "the named key"
	}
	for _, option := range options {
		keyword, value, _ := strings.Cut(option, "=")
		switch value = strings.Trim(value, `"`); strings.ToLower(keyword) {
		case "namespaces":
			signer.namespaces = value
		case "valid-after":
			signer.after, err = parseTime(value)
		case "valid-before":
			signer.before, err = parseTime(value)
		default:
			return signer, "Surety does not know the option " + keyword + "; name the signer's own key, or check with ssh-keygen -Y verify"
		}
		if err != nil {
			return signer, keyword + " needs a time as YYYYMMDD or YYYYMMDDHHMM[SS], with Z for UTC"
		}
	}
	return signer, ""
}

func parseTime(text string) (time.Time, error) {
	const layout = "20060102150405"
	zone := time.Local
	text, isUTC := strings.CutSuffix(text, "Z")
	if isUTC {
		zone = time.UTC
	}
	return time.ParseInLocation(layout[:max(8, min(len(text), len(layout)))], text, zone)
}

// Find returns the signer who may sign with the key in the namespace at that time.
func (signers Signers) Find(key ssh.PublicKey, namespace string, now time.Time) (Signer, bool) {
	for _, signer := range signers {
		inTime := !now.Before(signer.after) && (signer.before.IsZero() || !now.After(signer.before))
		if bytes.Equal(signer.key.Marshal(), key.Marshal()) && inTime && signer.allows(namespace) {
			return signer, true
		}
	}
	return Signer{}, false
}

func (s Signer) allows(namespace string) bool {
	allowed := false
	for pattern := range strings.SplitSeq(s.namespaces, ",") {
		pattern, negated := strings.CutPrefix(pattern, "!")
		if matches, _ := path.Match(pattern, namespace); matches && negated {
			return false
		} else if matches {
			allowed = true
		}
	}
	return allowed
}
