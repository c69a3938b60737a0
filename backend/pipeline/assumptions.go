package pipeline

import (
	"cmp"
	"fmt"
	"slices"

	"surety/backend/words"
)

// The ids of the assumptions that the testing theory makes.
const (
	stateBoundAssumption = "state-bound"
	guardsAssumption     = "guards"
	rangesAssumption     = "input-ranges"
)

// assumeHypotheses adds the hypotheses of completeness to the world's assumptions.
// They count as checked only if the analysed C++ is all that was tested.
func (r *Result) assumeHypotheses() {
	r.Assumptions = slices.DeleteFunc(append([]Assumption{}, r.Assumptions...), func(a Assumption) bool {
		return a.ID == stateBoundAssumption || a.ID == guardsAssumption || a.ID == rangesAssumption
	})
	if r.Suite == nil {
		return
	}
	checkedBy, note := "", ""
	if r.holds(HypothesisAudit) && len(r.Targets) == 1 {
		checkedBy = HypothesisAudit
	} else if r.holds(HypothesisAudit) {
		note = " This is checked for cpp and assumed for the other targets."
	}
	r.Assumptions = append(r.Assumptions, Assumption{stateBoundAssumption, r.stateHypothesis() + note, checkedBy})
	if !slices.Contains(r.Files, ClassesFile) {
		return
	}
	r.Assumptions = append(r.Assumptions, Assumption{guardsAssumption, r.guardHypothesis() + note, checkedBy})
	switch reference := cmp.Or(r.Reference, &ReferenceSummary{}); {
	case reference.Fault:
		r.Assumptions = append(r.Assumptions, Assumption{ID: rangesAssumption,
			Text: "An input outside its range reaches the supervisor unchanged, so that it enters the fault state. The tests send only such values as a hardware port can hold."})
	case reference.ChecksRanges:
		r.Assumptions = append(r.Assumptions, Assumption{ID: rangesAssumption,
			Text: "Every input lies within its declared range. The generated code treats any other like an input that no guard admits, but no test tries that."})
	default:
		r.Assumptions = append(r.Assumptions, Assumption{ID: rangesAssumption, Text: "Every input lies within its declared range. The generated code does not check that."})
	}
}

func (r *Result) stateHypothesis() string {
	if !r.Suite.ByState {
		return fmt.Sprintf("The implementation is deterministic, has at most %s, and returns to its initial state on reset.", words.Count(r.Suite.MaxStates, "state"))
	}
	further := "no other state"
	if r.Suite.Extra > 0 {
		further = "at most " + words.Count(r.Suite.Extra, "further state")
	}
	if r.Reference != nil && r.Reference.Cyclic {
		further += " beside its held outputs and memory"
	}
	return fmt.Sprintf("The implementation is deterministic, reports its risk state truly, returns to the initial one on reset, and has %s.", further)
}

func (r *Result) guardHypothesis() string {
	if !r.Suite.ByState {
		return "Every condition in the implementation is a union of the reference's input classes."
	}
	return "In each risk state, the implementation treats all members of each of that state's own classes alike: one next state, and each output a constant or the reference's formula plus a constant."
}
