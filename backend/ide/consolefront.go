package ide

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"surety/backend/pctl"
	"surety/backend/policy"
	"surety/backend/prism"
	"surety/backend/project"
)

// Deployable is what supervisors achieve on the two objectives of a multi(...), in
// one design and with an environment that chooses at random.
type Deployable struct {
	// FullSight is the front of a supervisor that sees everything. It is absent if there is none.
	FullSight *pctl.Front `json:"full_sight,omitempty"`
	// Policies holds the values of the best policies that see only the monitored
	// variables, and meet the project's constraints and the query's bounds.
	Policies [][2]float64 `json:"policies"`
	// Proved says that the search overlooked no policy.
	Proved bool `json:"proved"`
	// Reason says why there is no policy.
	Reason string `json:"reason,omitempty"`
}

// Deployable searches the policies of a project for the objectives of a Pareto query.
func (s *Service) Deployable(ctx context.Context, request EvaluateRequest) (Deployable, error) {
	property, err := request.parsed()
	if err != nil {
		return Deployable{}, err
	}
	_, files, err := s.head(request.Project)
	if err != nil {
		return Deployable{}, err
	}
	source, err := readWorld(files, request.Constants)
	if err != nil {
		return Deployable{}, err
	}
	world, err := worldOf(files)
	if err != nil {
		return Deployable{}, err
	}
	asked, err := withObjectivesOf(*world.Project, property.Expr)
	if err != nil {
		return Deployable{}, err
	}
	problem, err := policy.Prepare(asked, source.constants)
	if err != nil {
		return Deployable{}, world.Explain(err)
	}
	front, err := problem.Search(ctx)
	if err != nil {
		return Deployable{}, world.Explain(err)
	}
	found := Deployable{Proved: front.Proved, Policies: finitePoints(front)}
	if len(front.Policies) == 0 && len(front.Rejected) > 0 {
		found.Reason = front.Rejected[0].Summary
	}
	// The policies stand without this front, which infinite rewards can rule out.
	if ideal, err := problem.WithFullSight(ctx, property.Expr); err == nil {
		found.FullSight = ideal.Front
	}
	return found, ctx.Err()
}

func finitePoints(front *policy.Front) (points [][2]float64) {
	for _, p := range front.Policies {
		x, y := float64(p.Objectives[front.Objectives[0].Name]), float64(p.Objectives[front.Objectives[1].Name])
		if !math.IsInf(x+y, 0) {
			points = append(points, [2]float64{x, y})
		}
	}
	return points
}

// withObjectivesOf gives a project the objectives of a Pareto query, and adds its bounds to the constraints.
func withObjectivesOf(p project.Project, e prism.Expr) (*project.Project, error) {
	p.Objectives, p.Constraints = nil, slices.Clone(p.Constraints)
	var parts []prism.Expr
	if query, ok := e.(*prism.MultiExpr); ok {
		parts = query.Args
	}
	for _, part := range parts {
		if q, value := nominal(part); q.Threshold == nil {
			p.Objectives = append(p.Objectives, project.Objective{Name: fmt.Sprint("objective", len(p.Objectives)+1), Maximise: q.Optimum == prism.Maximum, Property: prism.Format(value)})
		} else {
			bound := prism.Format(&prism.BinaryExpr{Op: q.Relation, X: value, Y: q.Threshold})
			p.Constraints = append(p.Constraints, project.Constraint{ID: prism.Format(part), Property: bound})
		}
	}
	if len(p.Objectives) != 2 {
		return nil, errors.New("policies are compared only with a multi(...) that is written out and asks for two values")
	}
	return &p, nil
}

// nominal splits a P or an R operator into what it asks and its value under random choices.
func nominal(e prism.Expr) (asked prism.Query, value prism.Expr) {
	switch e := e.(type) {
	case *prism.ProbExpr:
		return e.Query, &prism.ProbExpr{Path: e.Path}
	case *prism.RewardExpr:
		bare := *e
		bare.Query = prism.Query{}
		return e.Query, &bare
	}
	return asked, e
}
