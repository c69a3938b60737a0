// Package hazards analyses a risk model without a plant. It finds the risk
// states and the steps between them that the factors of an activity and their
// dependencies allow, which Yap calls the risk structure.
package hazards

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/risk/yap"
)

const (
	// DefaultMaxStates is enough for eleven independent factors.
	DefaultMaxStates = 200_000
	// maxFactors bounds the work for each state. Far fewer exceed any state limit, unless they depend on each other.
	maxFactors = 500
)

// Phase is how far a factor has come.
type Phase string

// The phases.
const (
	Inactive  Phase = "inactive"
	Active    Phase = "active"
	Mitigated Phase = "mitigated"
	Mishap    Phase = "mishap"
)

// Kind says what a step does.
type Kind string

// The kinds of step. An escalation turns all that is active into a mishap.
const (
	Endangerment Kind = "endangerment"
	Mitigation   Kind = "mitigation"
	Resumption   Kind = "resumption"
	Escalation   Kind = "escalation"
)

// Options adjust Analyse.
type Options struct {
	// Complete ignores the settings that leave steps out.
	Complete bool
	// MergeMishaps makes one state of all those with the same mishaps.
	MergeMishaps bool
	// MaxStates is 0 for DefaultMaxStates.
	MaxStates int
}

// Structure is the graph of an activity's risk states. They are numbered
// breadth first, so the first is the initial one.
type Structure struct {
	Activity string   `json:"activity"`
	Factors  []Factor `json:"factors"`
	States   []State  `json:"states"`
	Steps    []Step   `json:"steps"`
	// Limits are the settings that leave steps out, each with its place.
	Limits []string `json:"limits"`
}

// Factor says whether and how a factor can occur.
type Factor struct {
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	Occurs      bool   `json:"occurs"`
	// Path is a shortest sequence of steps, by index, after which it has occurred.
	Path []int `json:"path"`
}

// State is a risk state.
type State struct {
	// Phases leaves out the inactive factors.
	Phases map[string]Phase `json:"phases"`
	Mishap bool             `json:"mishap,omitempty"`
	// Cut says that one of the Limits leaves out a step from here.
	Cut bool `json:"cut,omitempty"`
}

// Step leads from one state to another, each given by its index.
type Step struct {
	From int  `json:"from"`
	To   int  `json:"to"`
	Kind Kind `json:"kind"`
	// Factor starts the step, which may change others too. An escalation has none.
	Factor string `json:"factor,omitempty"`
	// Modes are the factor's options for this kind of step.
	Modes []string `json:"modes,omitempty"`
}

// Describe words a step, as in "mitigate HC".
func (s Step) Describe() string {
	return map[Kind]string{Endangerment: s.Factor + " occurs", Mitigation: "mitigate " + s.Factor, Resumption: "resume " + s.Factor, Escalation: "mishap"}[s.Kind]
}

// PhasesOf words each factor that is not inactive in a state, as in "HC active".
func (s *Structure) PhasesOf(state int) (texts []string) {
	for _, f := range s.Factors {
		if phase, isSet := s.States[state].Phases[f.Name]; isSet {
			texts = append(texts, f.Name+" "+string(phase))
		}
	}
	return texts
}

func (s *Structure) hasActive(state int) bool {
	return slices.ContainsFunc(s.Factors, func(f Factor) bool { return s.States[state].Phases[f.Name] == Active })
}

// DeadEnds lists the states with an active factor and no mishap yet in which
// the dependencies allow no step but a mishap.
func (s *Structure) DeadEnds() []int {
	goesOn := make([]bool, len(s.States))
	for _, step := range s.Steps {
		goesOn[step.From] = goesOn[step.From] || step.Kind != Escalation
	}
	ends := []int{}
	for i, state := range s.States {
		if s.hasActive(i) && !goesOn[i] && !state.Mishap && !state.Cut {
			ends = append(ends, i)
		}
	}
	return ends
}

// FactorsOf lists the factors of an activity.
func FactorsOf(model *yap.Model, activity *yap.Activity) []string {
	return factorNames(entriesOf(filesOf(model, activity), yap.FactorBlock))
}

// FindActivity returns the activity of that name, or the root for "".
func FindActivity(model *yap.Model, name string) (*yap.Activity, error) {
	var names []string
	for _, activity := range model.Activities {
		if name == "" || name == activity.Name {
			return activity, nil
		}
		names = append(names, activity.Name)
	}
	return nil, diag.Errorf(diag.Span{}, "the risk model has no activity %q", name).WithHint("its activities are %s", strings.Join(names, ", ")).Suggesting(name, names)
}

// AtOnce reports whether a factor can occur by itself, in the first step.
func (s *Structure) AtOnce(f Factor) bool {
	return len(f.Path) == 1 && s.Steps[f.Path[0]].Factor == f.Name
}

// How words the shortest way for a factor to occur.
func (s *Structure) How(f Factor) string {
	var steps []string
	for _, step := range f.Path {
		steps = append(steps, s.Steps[step].Describe())
	}
	switch {
	case !f.Occurs && slices.ContainsFunc(s.States, func(state State) bool { return state.Cut }):
		return "does not occur within the limits of the settings"
	case !f.Occurs:
		return "never occurs"
	case steps == nil:
		return fmt.Sprintf("is %s from the start", s.States[0].Phases[f.Name])
	case s.AtOnce(f):
		return "can occur at once"
	}
	return "first occurs by: " + strings.Join(steps, ", ")
}
