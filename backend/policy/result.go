// Package policy synthesises supervisors. It searches a project's designs, and
// within each the answers that the controller may give to what it observes,
// for the policies that meet every constraint and that no other beats.
//
// Prepare checks a project, Search finds its Pareto front, and Evaluate closes
// the loop for one policy and measures it anew.
package policy

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"surety/backend/artefact"
	"surety/backend/pctl"
	"surety/backend/project"
)

// Number is a float64 that JSON can carry even when it is infinite.
type Number float64

// MarshalJSON writes a number, "Infinity" or "-Infinity".
func (n Number) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(n), 0) {
		return json.Marshal(n.String())
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON reads what MarshalJSON writes.
func (n *Number) UnmarshalJSON(data []byte) error {
	switch string(data) {
	case `"Infinity"`:
		*n = Number(math.Inf(1))
	case `"-Infinity"`:
		*n = Number(math.Inf(-1))
	default:
		return json.Unmarshal(data, (*float64)(n))
	}
	return nil
}

// String gives the six or seven digits that the model checker guarantees.
func (n Number) String() string {
	switch {
	case math.IsInf(float64(n), 1):
		return "Infinity"
	case math.IsInf(float64(n), -1):
		return "-Infinity"
	}
	return fmt.Sprintf("%.7g", float64(n))
}

// Design gives each design parameter a value.
type Design struct {
	// Parameters are numbers or Booleans, or strings for expressions.
	Parameters map[string]any `json:"parameters"`
	// Labels names the parameters' values, where the model does.
	Labels map[string]string `json:"labels,omitempty"`
}

// Policy is a design with one answer for each observation that it meets.
type Policy struct {
	// ID is p1, p2 and so on, in the order of the front; the equivalents of p2
	// are p2.2, p2.3 and so on.
	ID string `json:"id"`
	// Digest depends on the parameters and every answer, and on nothing else.
	Digest string `json:"digest"`
	Design
	Objectives  map[string]Number `json:"objectives"`
	Constraints map[string]Check  `json:"constraints"`
	// Decisions are the answers that the world model leaves open. The others
	// follow from it.
	Decisions []Decision `json:"decisions"`
	// Equivalent holds policies of other designs with the same objective values.
	Equivalent []Policy `json:"equivalent,omitempty"`
}

// Decision is the answer (Output, Next) to the observation (Phases, Inputs).
type Decision struct {
	Phases artefact.Valuation `json:"phases"`
	Inputs artefact.Valuation `json:"inputs"`
	Output artefact.Valuation `json:"output"`
	Next   artefact.Valuation `json:"next"`
	// HandsOver says that the answer of a cyclic supervisor ends the scan. Its Inputs
	// and Output also hold the memory and the held outputs.
	HandsOver bool `json:"hands_over,omitempty"`
}

// Check is the outcome of one constraint. The fields from Value on are set
// where the constraint is one comparison.
type Check struct {
	Holds  bool        `json:"holds"`
	Status pctl.Status `json:"status"`
	// Value is the worst case, and lies between the two Bounds.
	Value     *Number  `json:"value,omitempty"`
	Bounds    []Number `json:"bounds,omitempty"`
	Relation  string   `json:"relation,omitempty"`
	Threshold Number   `json:"threshold"`
	// Margin is the room to spare, or if negative by how much it is broken.
	Margin Number `json:"margin"`
}

// The ways in which a front is found.
const (
	Exhaustive     = "exhaustive"
	BranchAndBound = "branch and bound"
	Evolutionary   = "evolutionary"
)

// Front is the outcome of a search.
type Front struct {
	// Policies are ordered by the objectives, the best on the first one first.
	Policies []Policy `json:"policies"`
	// Proved says that no policy was overlooked. Otherwise Policies are the
	// best that were found.
	Proved bool   `json:"proved"`
	Method string `json:"method"`
	// Designs counts all designs, in decimal; Searched, those looked at.
	Designs     string              `json:"designs"`
	Searched    int                 `json:"searched"`
	Evaluations int                 `json:"evaluations"`
	Budget      int                 `json:"budget"`
	Objectives  []project.Objective `json:"objectives"`
	// Rejected holds each searched design that has no policy on the front, and each
	// in which some policies were ruled out because they stop time.
	Rejected []Rejection `json:"rejected"`
}

// Find returns the policy with the id or digest, or the first one for an empty id.
func (f *Front) Find(id string) (Policy, error) {
	if len(f.Policies) == 0 {
		return Policy{}, fmt.Errorf("there is no policy to choose")
	}
	for _, policy := range f.Policies {
		for _, candidate := range append([]Policy{policy}, policy.Equivalent...) {
			if id == "" || strings.EqualFold(candidate.ID, id) || candidate.Digest == id {
				return candidate, nil
			}
		}
	}
	ids := "only p1"
	if len(f.Policies) > 1 {
		ids = fmt.Sprintf("p1 to p%d", len(f.Policies))
	}
	return Policy{}, fmt.Errorf("there is no policy %q: the front has %s, and 'surety policies' lists them", id, ids)
}

// Verdict is Pass if there is a policy, Fail if it is proved that there is
// none, and otherwise Inconclusive.
func (f *Front) Verdict() artefact.Verdict {
	switch {
	case len(f.Policies) > 0:
		return artefact.Pass
	case f.Proved:
		return artefact.Fail
	}
	return artefact.Inconclusive
}

// Reason says why a design is not on the front.
type Reason string

// The reasons. Only the first three can say that a design has no policy.
const (
	StopsTime        Reason = "stops_time"
	BreaksConstraint Reason = "constraint"
	HasConflict      Reason = "conflict"
	Dominated        Reason = "dominated"
	Undecided        Reason = "undecided"
	GaveUp           Reason = "gave_up"
)

// Rejection is a design that is not on the front.
type Rejection struct {
	Design
	Reason Reason `json:"reason"`
	// Proved says that the reason holds for every policy of the design.
	Proved  bool   `json:"proved"`
	Summary string `json:"summary"`
	// Violations are those of the policy that came closest to the constraints.
	Violations []Violation `json:"violations,omitempty"`
	Conflict   *Conflict   `json:"conflict,omitempty"`
	Stall      *Stall      `json:"stall,omitempty"`
	// Objectives are those of the best policy found of a dominated design.
	Objectives  map[string]Number `json:"objectives,omitempty"`
	DominatedBy string            `json:"dominated_by,omitempty"`
}

// Violation is a broken constraint, with the most probable path that shows it.
type Violation struct {
	ID string `json:"id"`
	Check
	// Unavoidable says that every policy of the design was shown to break it.
	Unavoidable bool       `json:"unavoidable"`
	Path        *pctl.Path `json:"path,omitempty"`
}

// ConflictKind says what the supervisor cannot know.
type ConflictKind string

// The kinds of conflict.
const (
	// ObservationConflict: no answer fits all world states behind an observation.
	ObservationConflict ConflictKind = "observation"
	// FactorConflict: the environment changes a factor, and the controller acts again.
	FactorConflict ConflictKind = "factor"
)

// Conflict explains why no supervisor can be built for a design.
type Conflict struct {
	Kind    ConflictKind `json:"kind"`
	Summary string       `json:"summary"`
	// Observation is what the supervisor knows: the factors, then the inputs.
	Observation []Reading `json:"observation"`
	// Observations counts those of the world model that no one answer fits.
	Observations int `json:"observations"`
	// States are two world states, or more where each two still share an answer.
	// In a factor conflict they lie before the change and at the controller's
	// next step.
	States []Witness `json:"states"`
	// Differing are the unmonitored variables that tell the states apart.
	Differing []string `json:"differing"`
	// Remedies come best first: sufficient ones, and among those the smallest.
	Remedies []Remedy `json:"remedies"`
	// Origins are the commands at odds.
	Origins []artefact.Origin `json:"origins"`
}

// Reading is a variable with its value, by name where the value has one.
type Reading struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Witness is a world state, the answers that it allows and a shortest path to it.
type Witness struct {
	Values  []Reading `json:"values"`
	Answers []string  `json:"answers"`
	Path    []string  `json:"path"`
}

// Remedy is a set of variables to add to the monitored ones.
type Remedy struct {
	Monitor []string `json:"monitor"`
	// Sufficient says that a policy without any conflict was then found.
	Sufficient bool `json:"sufficient"`
}
