package verify

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"surety/backend/artefact"
	"surety/backend/evidence/doc"
)

// State is how a check ended.
type State string

// The states, from best to worst. Unchecked leaves the verdict alone, and is
// for what the user did not ask for or what this Surety cannot know.
const (
	Passed       State = "passed"
	Unchecked    State = "unchecked"
	Inconclusive State = "inconclusive"
	Failed       State = "failed"
)

// excused is Unchecked, for a difference that an earlier release explains.
const excused State = "excused"

var severity = map[State]int{Passed: 0, Unchecked: 1, Inconclusive: 2, Failed: 3}

// maxFindings is as many as anybody reads.
const maxFindings = 20

// Check is one of the things that were checked.
type Check struct {
	ID       string   `json:"id"`
	Title    string   `json:"title"`
	State    State    `json:"state"`
	Summary  string   `json:"summary"`
	Findings []string `json:"findings,omitempty"`
}

// check is a Check under way. Its Summary is that of success; one that has
// neither that nor a finding did not apply.
type check struct {
	Check
	// count is that of all findings, also of those that are not kept.
	count   int
	excused bool
}

// printable keeps a pack's text from steering a terminal or forging a line.
func printable(text string) string {
	return doc.Visible(strings.ReplaceAll(text, "\n", " "), func(rune) bool { return true })
}

func (c *check) note(state State, format string, args ...any) {
	if state == excused {
		state, c.excused = Unchecked, true
	}
	finding := printable(fmt.Sprintf(format, args...))
	if c.count++; severity[state] > severity[c.State] {
		// The worst finding leads.
		c.State, c.Findings = state, append([]string{finding}, c.Findings...)
	} else if c.count <= maxFindings {
		c.Findings = append(c.Findings, finding)
	}
}

func (c *check) wrong(format string, args ...any) { c.note(Failed, format, args...) }

func (c *check) finish() {
	if c.Summary = printable(c.Summary); c.count == 0 {
		return
	}
	if more := c.count - len(c.Findings); more > 0 {
		c.Findings = append(c.Findings, fmt.Sprintf("... and %d more.", more))
	}
	c.Summary, c.Findings = c.Findings[0], c.Findings[1:]
}

func spell(value any) string {
	text, _ := json.Marshal(value) // Results always encode.
	if s := string(text); s != "[]" && s != "{}" {
		return s
	}
	return "null"
}

// compare notes a stated value that is not the one found anew.
func (c *check) compare(state State, what string, stated, found any) {
	a, b := spell(stated), spell(found)
	switch {
	case alike([]byte(a), []byte(b)):
		return
	case state == excused:
		c.note(state, "%s: not compared, as the earlier release that made the pack gave this differently.", what)
		return
	}
	// Long values are shown from shortly before they part.
	const lead = 40
	common := 0
	for common < min(len(a), len(b)) && a[common] == b[common] {
		common++
	}
	if common > 2*lead {
		a, b = "..."+a[common-lead:], "..."+b[common-lead:]
	}
	c.note(state, "%s: the pack states %.160s, but the work redone gives %.160s.", what, a, b)
}

func (c *check) same(what string, stated, found any) { c.compare(Failed, what, stated, found) }

// near allows for the model checker's error, which is a millionth of the value.
func (c *check) near(what string, stated, found float64) {
	const tolerance = 2e-6
	if stated != found && (math.IsInf(found, 0) || !(math.Abs(stated-found) <= tolerance*math.Abs(found)+1e-12)) {
		c.wrong("%s: the pack states %.9g, but the work redone gives %.9g.", what, stated, found)
	}
}

// audit compares an audit that was redone with the pack's record of it.
func (v *verifier) audit(c *check, redone artefact.Audit) {
	stated := v.result.Audit(redone.ID)
	v.audited[redone.ID] = true
	switch {
	case stated.Verdict == redone.Verdict:
		c.compare(v.wordingDiffers(), "The record of the audit "+redone.ID, stated, redone)
	case stated.Verdict == artefact.Pass || stated.Verdict == artefact.Fail || redone.Verdict == artefact.Fail:
		c.wrong("The audit %s gives %q, unlike the pack's record. %s", redone.ID, redone.Verdict, redone.Summary)
		for _, finding := range redone.Findings[:min(len(redone.Findings), 5)] {
			c.wrong("%s", finding)
		}
	}
}
