package ide

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"surety/backend/pipeline"
	"surety/backend/review"
	"surety/backend/runfiles"
)

// reviewPart keeps what there is to review in a run.
type reviewPart struct {
	snapshots cache[runID, *review.Snapshot]
	// noting guards the stored list of reviewed runs.
	noting sync.Mutex
}

// Review is how a project's review stands against one run.
type Review struct {
	review.Status
	// Run is 0 while the project has no results to review.
	Run int64 `json:"run"`
	// States are the risk states of that run.
	States []review.Item `json:"states"`
	// Outdated are the stages whose results no longer match the project.
	Outdated []pipeline.StageID `json:"outdated"`
	// Changes is nil unless something needs another look.
	Changes *ReviewChanges `json:"changes"`
}

// Review folds the project's review log against its latest run, or an earlier one.
func (s *Service) Review(ctx context.Context, request StatusRequest) (Review, error) {
	status, err := s.Status(ctx, request)
	if err != nil {
		return Review{}, err
	}
	events, err := review.Load(s.store, request.Project)
	if err != nil {
		return Review{}, err
	}
	shown := Review{Outdated: status.outdatedStages()}
	var snapshot *review.Snapshot
	if status.Run != nil {
		if snapshot, err = s.snapshotOf(ctx, *status.Run); err != nil {
			return Review{}, err
		}
	}
	folded, err := review.Fold(events, snapshot, shown.Outdated)
	if err != nil {
		return Review{}, err
	}
	if status.Run != nil && status.Run.Withheld {
		folded.VoidApprovals()
	}
	if shown.Status = *folded; snapshot != nil {
		shown.Run, shown.States = status.Run.ID, snapshot.States
		shown.Changes, err = s.changesSinceReview(ctx, status, shown, snapshot)
	}
	return shown, err
}

func (s *Service) reviewSnapshot(ctx context.Context, run int64) (*review.Snapshot, error) {
	return s.reviews.snapshots.get(run, func() (*review.Snapshot, error) { return review.Take(ctx, s.store.RunFiles(run)) })
}

// snapshotOf gives of a damaged pack at least its stages, so that it can be rejected.
func (s *Service) snapshotOf(ctx context.Context, run Run) (*review.Snapshot, error) {
	snapshot, err := s.reviewSnapshot(ctx, run.ID)
	if err == nil || !run.Withheld {
		return snapshot, err
	}
	files, err := runfiles.Open(s.store.RunFiles(run.ID))
	if err != nil {
		files = s.filesOf(run)
	}
	snapshot, _ = review.Of(ctx, files) // The verification names the damage.
	return snapshot, ctx.Err()
}

// outdatedStages lists the stages of the run that no longer match the project.
// None matches a project file that cannot be read.
func (status *Status) outdatedStages() []pipeline.StageID {
	var outdated []pipeline.StageID
	for _, stage := range status.Stages {
		if stage.State == StateOutdated || (len(status.Problems) > 0 && stage.State != StateNotRun) {
			outdated = append(outdated, stage.ID)
		}
	}
	return outdated
}

// ReviewRequest adds one entry to a project's review log.
type ReviewRequest struct {
	Project int64 `json:"project"`
	// Run is the run that the reviewer is looking at; the entry is bound to it
	// even if a newer one has just ended.
	Run      int64           `json:"run"`
	Type     review.Type     `json:"type"`
	Subject  review.Subject  `json:"subject"`
	Author   string          `json:"author"`
	Role     string          `json:"role"`
	Text     string          `json:"text,omitempty"`
	Decision review.Decision `json:"decision,omitempty"`
	// Finding is the number of the finding to resolve.
	Finding int `json:"finding,omitempty"`
}

// AddToReview appends a comment, a finding or its resolution, a mark or a sign-off.
func (s *Service) AddToReview(ctx context.Context, request ReviewRequest) (review.Event, error) {
	status, err := s.Status(ctx, StatusRequest{Project: request.Project, Run: request.Run})
	if err != nil {
		return review.Event{}, err
	}
	if status.Run == nil {
		return review.Event{}, errors.New("there is nothing to review yet; run the project first")
	}
	if request.Type == review.SignOff {
		if err := status.admitSignOff(pipeline.StageID(request.Subject.ID), request.Decision); err != nil {
			return review.Event{}, err
		}
	}
	snapshot, err := s.snapshotOf(ctx, *status.Run)
	if err != nil {
		return review.Event{}, err
	}
	event, err := review.Append(s.store, request.Project, snapshot, review.Event{
		Type: request.Type, Author: request.Author, Role: request.Role, Text: request.Text,
		Decision: request.Decision, Finding: request.Finding, Item: review.Item{Subject: request.Subject},
	})
	if err != nil {
		return review.Event{}, err
	}
	defer s.changed()
	return event, s.noteReviewed(request.Project, status.Run.ID)
}

func (status *Status) admitSignOff(stage pipeline.StageID, decision review.Decision) error {
	switch {
	case decision == review.Rejected && status.ReadOnly:
		return nil
	case status.Run.Withheld:
		return errors.New("this pack did not verify, so its stages can only be rejected")
	case slices.Contains(status.outdatedStages(), stage):
		return fmt.Errorf("the results of the stage %s are out of date, so it cannot be signed off", stage)
	}
	return nil
}
