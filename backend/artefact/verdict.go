package artefact

// Verdict is the outcome of a check.
type Verdict string

// The verdicts. The zero value is none of them, so nothing passes by default.
const (
	Pass         Verdict = "pass"
	Fail         Verdict = "fail"
	Inconclusive Verdict = "inconclusive"
)

// Worst combines verdicts: one failure fails, and only passes pass. No verdict
// at all is inconclusive.
func Worst(verdicts ...Verdict) Verdict {
	worst := Pass
	if len(verdicts) == 0 {
		worst = Inconclusive
	}
	for _, verdict := range verdicts {
		if verdict == Fail {
			return Fail
		}
		if verdict != Pass {
			worst = Inconclusive
		}
	}
	return worst
}

// Audit is the result of one independent check.
type Audit struct {
	// ID is stable, such as "suite" or "logs/cpp".
	ID      string  `json:"id"`
	Title   string  `json:"title"`
	Verdict Verdict `json:"verdict"`
	// Summary is one sentence on what the result means.
	Summary string `json:"summary"`
	// Findings name what is wrong or missing; a long list is cut.
	Findings []string `json:"findings,omitempty"`
	// NotShown lists what a pass leaves open although the title seems to cover it.
	NotShown []string `json:"not_shown,omitempty"`
}
