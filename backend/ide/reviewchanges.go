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
	// Run is the one whose reference was last reviewed. Revision is the oldest
	// that anything listed here, or any sign-off that has lapsed, was reviewed in.
	Run      int64 `json:"run"`
	Revision int64 `json:"revision"`
	// Difference leaves out what has been reviewed again. It is empty while the
	// reference is out of date, as only the next run can tell what differs.
	review.Difference
	// Requirements are the constraints and rules whose words or results differ from those last approved.
	Requirements []review.Change `json:"requirements"`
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

// reviewedRun is a run on which an entry was made.
type reviewedRun struct {
	Run
	snapshot *review.Snapshot
}

// reviewedRuns returns those up to the one that is shown, the oldest first.
func (s *Service) reviewedRuns(ctx context.Context, status Status) (runs []reviewedRun, err error) {
	var ids []int64
	if err := s.store.Setting(status.Project.ID, reviewedSetting, &ids); err != nil {
		return nil, err
	}
	for _, id := range slices.Sorted(slices.Values(ids)) {
		if id > status.Run.ID {
			break
		}
		var reviewed reviewedRun
		if reviewed.Run, err = s.run(id); err != nil {
			return nil, err
		}
		if reviewed.snapshot, err = s.reviewSnapshot(ctx, id); err != nil {
			return nil, err
		}
		runs = append(runs, reviewed)
	}
	return runs, nil
}

// signedIn finds the newest run that holds what a sign-off was given for.
func signedIn(runs []reviewedRun, signOff review.Entry) *reviewedRun {
	for i, run := range slices.Backward(runs) {
		if item, err := run.snapshot.Find(signOff.Item.Subject); err == nil && item.Digest == signOff.Item.Digest {
			return &runs[i]
		}
	}
	return nil
}

// baseline is the run against which the content of these stages is compared: the
// one last approved, or else the first that was reviewed at all. A comment or a
// mark on a later run never moves it. It also returns the number of that approval.
func baseline(runs []reviewedRun, history []review.Entry, stages ...pipeline.StageID) (_ *reviewedRun, approval int) {
	for _, entry := range slices.Backward(history) {
		if entry.Type != review.SignOff || entry.Decision == review.Rejected || !slices.Contains(stages, pipeline.StageID(entry.Item.ID)) {
			continue
		}
		if run := signedIn(runs, entry); run != nil {
			return run, entry.Number
		}
	}
	if first := slices.IndexFunc(runs, func(run reviewedRun) bool { return run.snapshot.HasReference() }); first >= 0 {
		return &runs[first], 0
	}
	return nil, 0
}

// changesSinceReview compares each item with the version of it that was last reviewed.
func (s *Service) changesSinceReview(ctx context.Context, status Status, now Review, snapshot *review.Snapshot) (*ReviewChanges, error) {
	if status.ReadOnly {
		return nil, nil
	}
	runs, err := s.reviewedRuns(ctx, status)
	if err != nil || runs == nil {
		return nil, err
	}
	var changes ReviewChanges
	since := func(run *reviewedRun) {
		if changes.Revision == 0 || run.Revision < changes.Revision {
			changes.Run, changes.Revision = run.ID, run.Revision
		}
	}
	for _, signOff := range now.SignOffs {
		if run := signedIn(runs, signOff); run != nil && signOff.Standing != review.Current {
			since(run)
		}
	}
	if base, _ := baseline(runs, now.History, pipeline.StageModel, pipeline.StagePolicies, pipeline.StageReference, pipeline.StageRules); base != nil {
		if changes.Requirements = review.CompareRequirements(base.snapshot, snapshot); changes.Requirements != nil {
			since(base)
		}
	}
	if base, approval := baseline(runs, now.History, pipeline.StageReference); base != nil {
		awaitsRun := slices.Contains(now.Outdated, pipeline.StageReference) || !snapshot.HasReference()
		if !awaitsRun {
			changes.Difference = stillToSee(review.Compare(base.snapshot, snapshot), now.Status, approval)
		}
		if awaitsRun || len(changes.Edges)+len(changes.States) > 0 {
			since(base)
		}
		changes.Run = base.ID
	}
	if changes.Revision == 0 {
		return nil, nil
	}
	return &changes, nil
}

// stillToSee drops from a difference the edges that have been marked in their new
// form. An edge that was marked in another form is compared with that form,
// however long ago. A removal stays until the reference is approved without the edge.
func stillToSee(difference review.Difference, status review.Status, approval int) review.Difference {
	byEdge, listed := map[string]review.Change{}, map[string]bool{}
	var removed []review.Change
	for _, change := range difference.Edges {
		if change.Before != nil {
			listed[change.Before.Digest] = true
		}
		if change.After == nil {
			removed = append(removed, change)
		} else {
			byEdge[change.After.ID] = change
		}
	}
	for _, mark := range status.RemovedEdges {
		if mark.Number > approval && !listed[mark.Item.Digest] {
			removed = append(removed, review.Change{Type: review.Removed, Before: &mark.Item})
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
