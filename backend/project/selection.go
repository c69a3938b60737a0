package project

import (
	"regexp"

	"surety/backend/diag"
)

// Selection is the policy that the project has settled on. Without one, a run
// takes the best of the front.
type Selection struct {
	// Digest names the policy whatever its place on the front.
	Digest string `json:"digest"`
	// Design gives its parameters in words, to say what it was once it has left the front.
	Design string `json:"design"`
	Reason string `json:"reason"`
}

var policyDigest = regexp.MustCompile(`^[0-9a-f]{16}$`)

// IsDigest tells a policy's digest from its id, such as p2.
func IsDigest(name string) bool { return policyDigest.MatchString(name) }

func (p *Project) readSelection(table value) {
	table.allow("digest", "design", "reason")
	if given, _ := table.data.(map[string]any); len(given) == 0 {
		return
	}
	digest, before := table.get("digest"), len(table.problems)
	p.Policy = Selection{Digest: digest.required(`"0123456789abcdef"`), Design: table.get("design").text(), Reason: table.get("reason").text()}
	if digest.present() && len(table.problems) == before && !IsDigest(p.Policy.Digest) {
		table.problems.Add(digest.errorf("%q is not the digest of a policy", p.Policy.Digest).
			WithHint("an id such as p2 may mean another policy after an edit; copy the 16 digits that 'surety policies' lists"))
	}
}

// SelectionLost is the error for a selected policy that is not on the front.
func (p *Project) SelectionLost() diag.Diagnostic {
	message := "the selected policy is no longer on the front"
	if p.Policy.Design != "" {
		message += "; its design was " + p.Policy.Design
	}
	if p.Policy.Reason != "" {
		message += "; it was chosen for this reason: " + p.Policy.Reason
	}
	return diag.Errorf(p.Span("policy.digest"), "%s", message).
		WithHint("undo the change that removed it, or select another: on the Policies page, under [policy] or with --policy")
}
