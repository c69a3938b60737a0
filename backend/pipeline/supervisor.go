package pipeline

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/policy"
	"surety/backend/rules"
	"surety/backend/words"
)

// maxScansShown keeps a sequence in a message to a few lines.
const maxScansShown = 12

// choosePolicy takes the policy that was asked for, or else the best of the front
// that keeps the rules. If none does, the best shows which rule breaks.
func (r *run) choosePolicy(ctx context.Context) (err error) {
	chosen, err := r.front.Find(r.Options.Policy)
	if err != nil && r.Options.Policy != "" && r.Options.Policy == r.Project.Policy.Digest {
		return r.Project.SelectionLost()
	} else if err != nil {
		return asBadInput(err)
	}
	if r.loop, r.supervisor, err = r.supervise(ctx, chosen); err != nil || r.Options.Policy != "" || keepsRules(r.supervisor) {
		return err
	}
	var candidates []policy.Policy
	for _, leader := range r.front.Policies {
		candidates = append(append(candidates, leader), leader.Equivalent...)
	}
	passedOver := []string{chosen.ID}
	for _, candidate := range candidates[1:] {
		loop, supervisor, err := r.supervise(ctx, candidate)
		if err != nil {
			return err
		}
		if keepsRules(supervisor) {
			r.loop, r.supervisor = loop, supervisor
			r.log("Policy %s is the best of the front that keeps the rules; %s did not.", candidate.ID, words.List(passedOver))
			return nil
		}
		passedOver = append(passedOver, candidate.ID)
	}
	r.log("No policy of the front keeps the rules.")
	return nil
}

func keepsRules(s *policy.Supervisor) bool { return s.Proof == nil || s.Proof.Holds() }

func (r *run) supervise(ctx context.Context, chosen policy.Policy) (*policy.Loop, *policy.Supervisor, error) {
	loop, err := r.problem.Evaluate(ctx, chosen)
	if err != nil {
		return nil, nil, err
	}
	supervisor, err := r.table.derivation.supervise(loop, ctx)
	return loop, supervisor, err
}

// repeatStalls shows one loop that stops time: it is nearly always a slip in the model.
func (r *run) repeatStalls(context.Context) error {
	if r.front == nil {
		return nil
	}
	if at := slices.IndexFunc(r.front.Rejected, func(rejection policy.Rejection) bool { return rejection.Stall != nil }); at >= 0 {
		stall := r.front.Rejected[at].Stall
		r.concern("stopped-time", "The model lets a policy stop time, and every such policy was rejected. Controller steps can repeat for ever while the world waits: %s (%s:%d).",
			strings.Join(stall.Loop, "; "), stall.Origins[0].File, stall.Origins[0].Line)
	}
	return nil
}

func (r *run) repeatSupervisorConcerns(context.Context) error {
	if r.supervisor != nil {
		for _, concern := range r.supervisor.Concerns {
			r.concern(concern.ID, "%s", concern.Text)
		}
	}
	return nil
}

// proveRules records the proof that choosing the policy has already made.
func (r *run) proveRules(context.Context) (outcome, error) {
	if r.supervisor == nil || r.supervisor.Proof == nil {
		return skipped("The project has no cycle, and so no rules."), nil
	}
	proof, table := r.supervisor.Proof, r.controller
	r.result.Cycle, r.result.Rules = &CycleSummary{*table.Cycle, proof.Endless}, map[string]rules.Outcome{}
	var broken, reasons []string
	for _, rule := range proof.Outcomes {
		if r.result.Rules[rule.ID] = rule; !rule.Holds {
			broken, reasons = append(broken, rule.ID), append(reasons, explainBroken(rule, table))
		}
	}
	switch slow, tooLate := r.result.slowFunctions(); {
	case proof.Endless != nil:
		r.result.Cycle.MaxSteps = 0
		reason := fmt.Sprintf("The last of these scans does not end within %d steps, so no rule was proved:\n%s\n"+
			"Let one of its steps hand over the turn, or make them settle.", rules.StepLimit, showScans(proof.Endless, table))
		return outcome{state: Failed, summary: "A scan may not end.", reasons: []string{reason}, last: true}, nil
	case broken != nil:
		return judged(artefact.Fail, fmt.Sprintf("Policy %s breaks %s.", r.loop.Policy.ID, words.List(broken)), reasons...), nil
	case slow != nil:
		return judged(artefact.Fail, fmt.Sprintf("Policy %s answers too late for %s.", r.loop.Policy.ID, words.List(slow)), tooLate...), nil
	case len(proof.Outcomes) == 0:
		return passed("Every scan ends within %s. The project has no rules.", words.Count(proof.MaxSteps, "step")), nil
	}
	return passed("Proved %s for every sequence of inputs. Every scan ends within %s.", words.Count(len(proof.Outcomes), "rule"), words.Count(proof.MaxSteps, "step")), nil
}

func explainBroken(rule rules.Outcome, table *artefact.Controller) string {
	text := fmt.Sprintf("Rule %s is broken: %s can fail after %s has held for %s.", rule.ID, rule.Then, rule.When, words.Count(rule.Within, "scan"))
	if rule.ResponseScans > 0 {
		text += fmt.Sprintf(" It holds with within = %d.", rule.ResponseScans)
	} else {
		text += " No larger within would mend it."
	}
	if len(rule.Sequence) == 0 {
		return text
	}
	return text + " A shortest sequence from reset is:\n" + showScans(rule.Sequence, table)
}

// showScans gives the first scan's inputs in full, and then only what changes.
func showScans(scans []artefact.Valuation, table *artefact.Controller) string {
	var lines []string
	for first := 0; first < len(scans); {
		changes, last := artefact.Valuation{}, first
		for name, value := range scans[first] {
			if first == 0 || scans[first-1][name] != value {
				changes[name] = value
			}
		}
		for last+1 < len(scans) && scans[last+1].String() == scans[first].String() {
			last++
		}
		numbers := fmt.Sprintf("scan %d", first+1)
		if last > first {
			numbers = fmt.Sprintf("scans %d to %d", first+1, last+1)
		}
		lines, first = append(lines, "  "+numbers+": "+changes.Show(table.Inputs)), last+1
	}
	if len(lines) > maxScansShown {
		lines = slices.Replace(lines, maxScansShown/2, len(lines)-maxScansShown/2, "  ...")
	}
	return strings.Join(lines, "\n")
}
