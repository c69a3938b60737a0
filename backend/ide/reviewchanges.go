package ide

import (
	"context"
	"slices"

	"surety/backend/pipeline"
	"surety/backend/review"
)

// reviewedSetting lists the runs on which entries of the review were made.
const reviewedSetting = "reviewed runs"

// ReviewChanges is what needs another look.
type ReviewChanges struct {
	// Run and Revision are what was reviewed before the change.
	Run      int64 `json:"run"`
	Revision int64 `json:"revision"`
	// Difference leaves out what has been reviewed again. It is empty while the
	// reference is out of date, as only the next run can tell what differs.
	review.Difference
}

func (s *Service) noteReviewed(project, run int64) error {
	s.reviews.noting.Lock()
	defer s.reviews.noting.Unlock()
	var runs []int64
	if err := s.store.Setting(project, reviewedSetting, &runs); err != nil || slices.Contains(runs, run) {
		return err
	}
	return s.store.SetSetting(project, reviewedSetting, append(runs, run))
}

// lastReviewed finds the newest reviewed run that differs from the project as
// it now stands, or nil.
func (s *Service) lastReviewed(status Status) (*Run, error) {
	var ids []int64
	if err := s.store.Setting(status.Project.ID, reviewedSetting, &ids); err != nil {
		return nil, err
	}
	slices.Sort(ids)
	sameStage := func(a, b pipeline.StageResult) bool { return a.Key == b.Key && a.State == b.State }
	for _, id := range slices.Backward(ids) {
		if id > status.Run.ID {
			continue
		}
		run, err := s.run(id)
		if err != nil {
			return nil, err
		}
		if len(status.outdatedStages()) > 0 || !slices.EqualFunc(run.Result.Stages, status.Run.Result.Stages, sameStage) {
			return &run, nil
		}
	}
	return nil, nil
}

func (s *Service) changesSinceReview(ctx context.Context, status Status, now Review, snapshot *review.Snapshot) (*ReviewChanges, error) {
	if status.ReadOnly {
		return nil, nil
	}
	reviewed, err := s.lastReviewed(status)
	if err != nil || reviewed == nil {
		return nil, err
	}
	changes := &ReviewChanges{Run: reviewed.ID, Revision: reviewed.Revision}
	if slices.Contains(now.Outdated, pipeline.StageReference) {
		return changes, nil
	}
	before, err := s.reviewSnapshot(ctx, reviewed.ID)
	if err != nil {
		return nil, err
	}
	changes.Difference = stillToSee(review.Compare(before, snapshot), now.Status)
	lapsed := func(entry review.Entry) bool { return entry.Standing != review.Current }
	if len(changes.Edges)+len(changes.States) == 0 && !slices.ContainsFunc(now.SignOffs, lapsed) {
		return nil, nil
	}
	return changes, nil
}

// stillToSee drops from a difference what has been reviewed since: an edge once
// it is marked again, and the rest once the reference is approved. An edge that
// was marked in another form is compared with that form, however long ago.
func stillToSee(difference review.Difference, status review.Status) review.Difference {
	approved := slices.ContainsFunc(status.SignOffs, func(entry review.Entry) bool {
		return entry.Item.ID == string(pipeline.StageReference) && entry.Standing == review.Current && entry.Decision != review.Rejected
	})
	if approved {
		difference = review.Difference{}
	}
	byEdge := map[string]review.Change{}
	var removed []review.Change
	for _, change := range difference.Edges {
		if change.After == nil {
			removed = append(removed, change)
		} else {
			byEdge[change.After.ID] = change
		}
	}
	left := review.Difference{States: difference.States}
	for _, edge := range status.Edges {
		change, differs := byEdge[edge.ID]
		switch {
		case edge.Reviewed:
		case edge.Mark != nil:
			left.Edges = append(left.Edges, review.Change{Type: review.Changed, Before: &edge.Mark.Item, After: &edge.Item})
		case differs:
			left.Edges = append(left.Edges, change)
		}
	}
	left.Edges = append(left.Edges, removed...)
	return left
}
