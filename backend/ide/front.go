package ide

import (
	"context"
	"fmt"

	"surety/backend/pipeline"
	"surety/backend/policy"
	"surety/backend/sfsm"
)

// policyPart keeps the fronts, and the policies, that were looked at last.
type policyPart struct {
	fronts      cache[runID, *policy.Front]
	closedLoops cache[FrontPolicyRequest, FrontPolicy]
}

// Front returns a run's policies and rejected designs without their bulk: the
// decisions, the paths and the conflicts.
func (s *Service) Front(_ context.Context, request RunRequest) (policy.Front, error) {
	whole, err := s.frontOf(request.Run)
	if err != nil {
		return policy.Front{}, err
	}
	front := *whole
	front.Policies, front.Rejected = withoutDecisions(whole.Policies), nil
	for _, rejection := range whole.Rejected {
		rejection.Violations, rejection.Conflict = nil, nil
		front.Rejected = append(front.Rejected, rejection)
	}
	return front, nil
}

// frontOf is shared between calls, so it must not be changed.
func (s *Service) frontOf(run int64) (*policy.Front, error) {
	if _, err := s.believedRun(run); err != nil {
		return nil, err
	}
	return s.policies.fronts.get(run, func() (*policy.Front, error) {
		return pipeline.ReadJSON[*policy.Front](s.store.RunFiles(run), pipeline.PoliciesFile)
	})
}

func withoutDecisions(policies []policy.Policy) (light []policy.Policy) {
	for _, p := range policies {
		p.Decisions, p.Equivalent = nil, withoutDecisions(p.Equivalent)
		light = append(light, p)
	}
	return light
}

// FrontRejectionRequest names a rejected design by its place in the front's list.
type FrontRejectionRequest struct {
	Run   int64 `json:"run"`
	Index int   `json:"index"`
}

// FrontRejection returns a rejected design with its paths or its conflict.
func (s *Service) FrontRejection(_ context.Context, request FrontRejectionRequest) (policy.Rejection, error) {
	front, err := s.frontOf(request.Run)
	if err != nil {
		return policy.Rejection{}, err
	}
	if request.Index < 0 || request.Index >= len(front.Rejected) {
		return policy.Rejection{}, fmt.Errorf("this run has no rejected design %d", request.Index+1)
	}
	return front.Rejected[request.Index], nil
}

// FrontPolicyRequest names a policy of a run's front by its id or digest.
type FrontPolicyRequest struct {
	Run    int64  `json:"run"`
	Policy string `json:"policy"`
}

// FrontPolicy is a policy on its closed loop.
type FrontPolicy struct {
	Graph      Graph             `json:"graph"`
	Analyses   []policy.Analysis `json:"analyses"`
	ClosedLoop policy.Size       `json:"closed_loop"`
}

// FrontPolicy closes the loop for any policy of the front, chosen or not.
func (s *Service) FrontPolicy(ctx context.Context, request FrontPolicyRequest) (FrontPolicy, error) {
	front, err := s.frontOf(request.Run)
	if err != nil {
		return FrontPolicy{}, err
	}
	wanted, err := front.Find(request.Policy)
	if err != nil {
		return FrontPolicy{}, err
	}
	return s.policies.closedLoops.get(request, func() (FrontPolicy, error) {
		loop, err := evaluateIn(ctx, s.store.RunFiles(request.Run), wanted)
		if err != nil {
			return FrontPolicy{}, err
		}
		run, err := s.endedRun(request.Run)
		if err != nil {
			return FrontPolicy{}, err
		}
		table := loop.Controller
		if run.Result.Table().Edition > 1 {
			if table, err = loop.Total(ctx); err != nil {
				return FrontPolicy{}, err
			}
		}
		drawn, err := drawReference(ctx, sfsm.FromController(table))
		if err != nil {
			return FrontPolicy{}, err
		}
		return FrontPolicy{drawn.graph, loop.Analyses, loop.Size}, nil
	})
}
