package pipeline

import (
	"context"
	"slices"

	"surety/backend/artefact"
	"surety/backend/policy"
	"surety/backend/words"
)

// emptyEvidence says why a pass of this supervisor would show nothing, if it would.
func (r *run) emptyEvidence() string {
	acts := slices.ContainsFunc(r.machine.AsGraph().Transitions, func(t artefact.Transition) bool { return !t.Otherwise && !t.Beyond && t.Kind == "" })
	switch {
	case !acts && r.loop == nil:
		return "The reference has no edge, so no test could show anything."
	case !acts:
		return "The supervisor does nothing: in the world model it never takes an edge."
	case r.silentTurns() != "" && len(r.loop.Scheduling) == 0 && len(r.controller.Otherwise) == 0:
		// Without a scheduling variable it is called all the time, and would act where the model lets it rest.
		return "The supervisor cannot see when to act: a command's guard reads a variable that is not monitored."
	}
	return ""
}

func (r *run) silentTurns() string {
	for _, assumption := range r.result.Assumptions {
		if assumption.ID == policy.SilentTurns {
			return assumption.Text
		}
	}
	return ""
}

func (r *run) findSilentTurns(context.Context) error {
	if text := r.silentTurns(); text != "" {
		r.concern("silent-turns", "%s", text)
	}
	return nil
}

func (r *run) findNoRequirement(context.Context) error {
	if r.world != nil && len(r.result.Constraints)+len(r.Project.Rules) == 0 {
		r.concern("no-requirement", "The project requires nothing: it has no constraint and no rule, so nothing shows that the supervisor is safe.")
	}
	return nil
}

// repeatWarnings puts the model's warnings, such as that a design locks up, beside the verdict.
func (r *run) repeatWarnings(context.Context) error {
	for _, warning := range r.result.Diagnostics {
		r.concern("model-warning", "Warning at %v: %s.", warning.Span, warning.Message)
	}
	return nil
}

func (r *run) findUnhandledHazards(context.Context) error {
	if unhandled := r.unhandledHazards(); unhandled != nil {
		r.concern("unhandled-hazard", "No edge handles %s: whatever its inputs, the supervisor never leaves the initial phase.", words.List(unhandled))
	}
	return nil
}

func (r *run) unhandledHazards() (unhandled []string) {
	reference := r.machine.AsGraph()
	phases := map[string]artefact.Valuation{}
	for _, state := range reference.States {
		phases[state.ID] = state.Phases
	}
	for _, factor := range reference.Factors {
		if !slices.ContainsFunc(reference.Transitions, func(t artefact.Transition) bool {
			return t.Kind == "" && phases[t.From][factor.Name] != phases[t.To][factor.Name]
		}) {
			unhandled = append(unhandled, factor.Name)
		}
	}
	return unhandled
}

func (r *run) findEditedCode(context.Context) error {
	if edited := r.result.EditedCode; len(edited) > 0 {
		r.concern("edited-code", "The tested code is not the generated code: %s was edited by hand.", words.List(edited))
	}
	return nil
}

func (r *run) findUntried(context.Context) error {
	if r.suite.Untried != "" {
		r.concern("untried", "%s", r.suite.Untried)
	}
	return nil
}
