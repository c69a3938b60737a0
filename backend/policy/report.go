package policy

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"surety/backend/pctl"
	"surety/backend/progress"
	"surety/backend/words"
)

// entry is a policy of the front, with its design.
type entry struct {
	*candidate
	trial  *trial
	policy Policy
}

// report measures the policies of the front anew, and explains the other designs.
func (s *search) report(ctx context.Context) (*Front, error) {
	slices.SortFunc(s.trials, func(a, b *trial) int { return slices.Compare(a.at, b.at) })
	front := &Front{
		Policies: []Policy{}, Rejected: []Rejection{}, Objectives: s.project.Objectives,
		Proved: s.allDesignsTried(), Designs: s.space.size().String(), Searched: len(s.trials), Evaluations: s.spent, Budget: s.budget(),
	}
	for _, t := range s.trials {
		front.Proved = front.Proved && t.settled() && t.doubtful == nil
		// A property that fails where nothing succeeds is a mistake in the project.
		if len(s.front) == 0 && t.doubtful != nil && t.doubtful.fault != nil {
			return nil, t.doubtful.fault
		}
	}
	switch {
	case s.bred && !front.Proved:
		front.Method = Evolutionary
	case s.bounded:
		front.Method = BranchAndBound
	default:
		front.Method = Exhaustive
	}

	groups, entries := s.rank()
	rejections, stalls := make([]*Rejection, len(s.trials)), make([]*Rejection, len(s.trials))
	progress.Report(ctx, "measuring the front", 0, 0)
	err := s.each(ctx, len(s.trials), func(ctx context.Context, i int) (err error) {
		t := s.trials[i]
		if stalls[i], err = s.rejectStalling(ctx, t); err != nil || stalls[i] != nil && stalls[i].Proved {
			return err
		}
		if len(entries[t]) == 0 {
			rejections[i], err = s.reject(ctx, t, groups)
			return err
		}
		return s.measureAnew(ctx, t, entries[t])
	})
	if err != nil {
		return nil, err
	}
	for i, group := range groups {
		policy := group[0].policy
		policy.ID = policyID(i)
		for j, other := range group[1:] {
			other.policy.ID = fmt.Sprintf("%s.%d", policy.ID, j+2)
			policy.Equivalent = append(policy.Equivalent, other.policy)
		}
		front.Policies = append(front.Policies, policy)
	}
	for _, rejection := range slices.Concat(rejections, stalls) {
		if rejection != nil {
			front.Rejected = append(front.Rejected, *rejection)
		}
	}
	return front, nil
}

func (s *search) measureAnew(ctx context.Context, t *trial, entries []*entry) error {
	in, err := s.instance(ctx, t)
	if err != nil {
		return err
	}
	for _, e := range entries {
		if e.policy, err = in.policy(ctx, e.leaf, newChecker(in.closeLoop(e.answers))); err != nil {
			return err
		}
		for _, constraint := range s.project.Constraints {
			if !e.policy.Constraints[constraint.ID].Holds {
				return fmt.Errorf("the search took %s to hold in the design %s, but that could not be confirmed on the closed loop", constraint.ID, t.design.Constants())
			}
		}
	}
	return nil
}

func policyID(rank int) string { return fmt.Sprintf("p%d", rank+1) }

// rank orders the front. A group is the policies of equal value, one a design,
// in the order of the designs.
func (s *search) rank() (groups [][]*entry, byDesign map[*trial][]*entry) {
	ranked := slices.Clone(s.front)
	slices.SortStableFunc(ranked, func(a, b *candidate) int { return compareScores(a.scores, b.scores) })
	byDesign = map[*trial][]*entry{}
	taken := map[*candidate]bool{}
	for _, leader := range ranked {
		var group []*entry
		for _, t := range s.trials {
			at := slices.IndexFunc(t.best, func(c *candidate) bool { return !taken[c] && compareScores(c.scores, leader.scores) == 0 })
			if at >= 0 {
				e := &entry{candidate: t.best[at], trial: t}
				group, byDesign[t], taken[e.candidate] = append(group, e), append(byDesign[t], e), true
			}
		}
		if group != nil {
			groups = append(groups, group)
		}
	}
	return groups, byDesign
}

func (s *search) reject(ctx context.Context, t *trial, groups [][]*entry) (*Rejection, error) {
	r := &Rejection{Design: t.design, Proved: t.settled() && t.doubtful == nil}
	switch {
	case t.conflicted:
		in, err := s.instance(ctx, t)
		if err != nil {
			return nil, err
		}
		r.Reason, r.Conflict = HasConflict, in.withoutClock().explainConflict(ctx)
		r.Summary = r.Conflict.Summary
		return r, nil
	case len(t.best) > 0:
		s.rejectDominated(r, t, groups)
		return r, nil
	case t.doubtful != nil:
		r.Reason, r.Summary = Undecided, s.doubt(t.doubtful)
		return r, nil
	case !t.settled():
		r.Reason, r.Summary = GaveUp, "the search gave up before it found a policy that meets every constraint; there may be one"
	case t.outdone:
		r.Reason, r.Summary = Dominated, "each of its policies breaks a constraint or is beaten by one of the front"
	default:
		r.Reason = BreaksConstraint
	}
	if t.closest == nil {
		return r, nil
	}
	in, err := s.instance(ctx, t)
	if err != nil {
		return nil, err
	}
	r.Violations = in.violations(ctx, t)
	if r.Reason == BreaksConstraint {
		r.Summary = infeasibility(r.Violations, len(t.closest.path) == 0)
	}
	return r, nil
}

func infeasibility(violations []Violation, onlyPolicy bool) string {
	var broken []string
	for _, v := range violations {
		if v.Unavoidable && !onlyPolicy {
			return "every policy breaks " + v.ID + v.extent(", the closest found")
		}
		broken = append(broken, v.ID+v.extent(""))
	}
	if onlyPolicy {
		return "its only policy breaks " + words.List(broken)
	}
	return "no policy meets every constraint; the closest found breaks " + words.List(broken)
}

func (s *search) rejectDominated(r *Rejection, t *trial, groups [][]*entry) {
	best := slices.MinFunc(t.best, func(a, b *candidate) int { return compareScores(a.scores, b.scores) })
	r.Reason, r.Objectives = Dominated, objectiveValues(s.project, best)
	if rank := slices.IndexFunc(groups, func(group []*entry) bool { return covers(group[0].scores, best.scores) }); rank >= 0 {
		r.DominatedBy = policyID(rank)
	}
	r.Summary = "its best policy is beaten by " + cmp.Or(r.DominatedBy, "the front")
	if !r.Proved {
		r.Summary = "the best policy found for it is beaten by " + cmp.Or(r.DominatedBy, "the front")
	}
}

func (s *search) doubt(c *candidate) string {
	if c.fault != nil {
		first, _, _ := strings.Cut(c.fault.Error(), "\n")
		return "a policy could not be measured: " + first
	}
	i := slices.IndexFunc(c.judgements, func(j pctl.Judgement) bool { return j.Status != pctl.Holds })
	return fmt.Sprintf("%s could not be decided: its value lies too close to the threshold", s.project.Constraints[i].ID)
}

// violations leaves out a path that cannot be found: the verdict stands without it.
func (in *instance) violations(ctx context.Context, t *trial) (violations []Violation) {
	c := t.closest
	checker := newChecker(in.closeLoop(c.answers))
	for i, judgement := range c.judgements {
		if judgement.Status == pctl.Broken {
			violation := Violation{ID: in.project.Constraints[i].ID, Check: checkOf(judgement), Unavoidable: len(c.path) == 0 || t.foreseen[i] == pctl.Broken}
			if path, err := checker.Counterexample(ctx, in.constraints[i]); err == nil {
				violation.Path = path
			}
			violations = append(violations, violation)
		}
	}
	return violations
}

func checkOf(judgement pctl.Judgement) Check {
	check := Check{Holds: judgement.Status == pctl.Holds, Status: judgement.Status}
	if judgement.Value == nil {
		return check
	}
	if number, isNumber := judgement.Value.Float(); isNumber {
		value, bounds := Number(number), judgement.Value.Bounds()
		check.Value, check.Bounds = &value, []Number{Number(bounds.Low), Number(bounds.High)}
		check.Relation, check.Threshold, check.Margin = judgement.Relation, Number(judgement.Threshold), Number(judgement.Margin)
	}
	return check
}
