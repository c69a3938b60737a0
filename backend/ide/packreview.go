package ide

import (
	"context"
	"encoding/json"
	"fmt"

	"surety/backend/artefact"
	"surety/backend/evidence"
	"surety/backend/review"
)

// PackReview folds the review that came inside a pack. It is the sender's, so
// it never counts towards that of whoever opened the pack.
func (s *Service) PackReview(ctx context.Context, request ProjectRequest) (review.Status, error) {
	_, contents, err := s.reopenPack(ctx, request.Project)
	if err != nil {
		return review.Status{}, err
	}
	snapshot, err := review.Take(ctx, contents.Run)
	if err != nil {
		return review.Status{}, err
	}
	status, err := review.Fold(contents.Reviews, snapshot, contents.Outdated)
	if err != nil {
		return review.Status{}, err
	}
	return *status, nil
}

// ReviewFormat is the form of an exported review.
type ReviewFormat string

// The forms.
const (
	ReviewAsJSON ReviewFormat = "json"
	ReviewAsHTML ReviewFormat = "html"
)

// ExportReviewRequest asks for the review that was made of an opened pack.
type ExportReviewRequest struct {
	Project int64        `json:"project"`
	Format  ReviewFormat `json:"format"`
}

// exportedReview names the pack that was reviewed, and how it verified.
type exportedReview struct {
	Format string         `json:"format"`
	Pack   Pack           `json:"pack"`
	Events []review.Event `json:"events"`
}

func (p Pack) facts() [][2]string {
	outcome, signers := "The pack is intact.", p.Signers
	if p.Report.Integrity != artefact.Pass {
		outcome = "The pack did not verify."
	}
	if signers == "" {
		signers = "None were named, so who made the pack was not checked."
	}
	return [][2]string{
		{"File", p.File}, {"SHA-256 of the file", p.ArchiveDigest}, {"Digest of its manifest", p.Report.Digest},
		{"Verification", outcome}, {"In detail", p.Report.Summary}, {"Allowed signers", signers}, {"Verified", p.Verified},
	}
}

// ExportReview returns the review of an opened pack, bound to the pack's digests.
func (s *Service) ExportReview(ctx context.Context, request ExportReviewRequest) (Download, error) {
	pack, contents, err := s.reopenPack(ctx, request.Project)
	if err != nil {
		return Download{}, err
	}
	events, err := review.Load(s.store, request.Project)
	if err != nil {
		return Download{}, err
	}
	download := Download{Name: fmt.Sprintf("review of pack %.12s.%s", pack.ArchiveDigest, request.Format)}
	switch request.Format {
	case ReviewAsJSON:
		download.Data, err = json.MarshalIndent(exportedReview{"surety-review/1", pack, events}, "", "  ")
	case ReviewAsHTML:
		download.Data, err = evidence.ReviewHTML(ctx, evidence.Input{Run: contents.Run, Reviews: events, Outdated: contents.Outdated, Unverified: pack.Report.Integrity != artefact.Pass}, pack.facts())
	default:
		err = fmt.Errorf("a review is exported as %s or %s", ReviewAsJSON, ReviewAsHTML)
	}
	return download, err
}
