package ide

import (
	"strings"
	"testing"

	"surety/backend/pipeline"
	"surety/backend/review"
)

func entryOn(project int64, event review.Type, kind review.Kind, id string) ReviewRequest {
	return ReviewRequest{
		Project: project, Type: event, Subject: review.Subject{Kind: kind, ID: id},
		Author: "An assessor", Role: "Assessor", Text: "Seen.", Decision: review.Approved,
	}
}

func reviewOf(t *testing.T, s *Service, project int64) Review {
	return must(s.Review(t.Context(), StatusRequest{Project: project}))
}

// reviewedTemplate has every edge marked and its reference approved.
func reviewedTemplate(t *testing.T, s *Service) (project int64) {
	project = fromTemplate(t, s)
	runUntil(t, s, project, pipeline.StageReference)
	for _, edge := range reviewOf(t, s, project).Edges {
		must(s.AddToReview(t.Context(), entryOn(project, review.Mark, review.KindEdge, edge.ID)))
	}
	must(s.AddToReview(t.Context(), entryOn(project, review.SignOff, review.KindStage, "reference")))
	return project
}

func TestAReviewGoesOutOfDateAndShowsOnlyWhatChanged(t *testing.T) {
	s := newService(t)
	project := reviewedTemplate(t, s)
	if r := reviewOf(t, s, project); r.EdgesLeft != 0 || r.SignOffs[0].Standing != review.Current || r.Changes != nil {
		t.Fatalf("before the change: %+v", r)
	}

	replaceIn(t, s, project, "world.prism", "[resume]", "[restart]")
	if r := reviewOf(t, s, project); r.SignOffs[0].Standing != review.Outdated || r.Changes == nil || len(r.Changes.Edges) != 0 {
		t.Errorf("before the next run: %+v", r)
	}
	signOff := entryOn(project, review.SignOff, review.KindStage, "reference")
	if _, err := s.AddToReview(t.Context(), signOff); err == nil || !strings.Contains(err.Error(), "out of date") {
		t.Errorf("signing off what is out of date gives %v", err)
	}

	runUntil(t, s, project, pipeline.StageReference)
	changes := reviewOf(t, s, project).Changes
	if len(changes.Edges) != 1 || changes.Edges[0].Before.Edge.Action != "resume" || changes.Edges[0].After.Edge.Action != "restart" {
		t.Fatalf("after the next run: %+v", changes)
	}
	must(s.AddToReview(t.Context(), entryOn(project, review.Mark, review.KindEdge, changes.Edges[0].After.ID)))
	if r := reviewOf(t, s, project); r.Changes == nil || len(r.Changes.Edges) != 0 {
		t.Errorf("with the edge seen again, only the sign-off is left, but the changes are %+v", r.Changes)
	}
	must(s.AddToReview(t.Context(), signOff))
	if r := reviewOf(t, s, project); r.Changes != nil {
		t.Errorf("with all seen again: %+v", r.Changes)
	}
}

func TestNoSignOffHoldsForAProjectThatCannotBeRead(t *testing.T) {
	s := newService(t)
	project := fromTemplate(t, s)
	runUntil(t, s, project, pipeline.StageModel)
	must(s.AddToReview(t.Context(), entryOn(project, review.SignOff, review.KindStage, "model")))
	replaceIn(t, s, project, "surety.toml", "[interface]", "[interface")
	if standing := reviewOf(t, s, project).SignOffs[0].Standing; standing != review.Outdated {
		t.Errorf("the sign-off is %s", standing)
	}
}

func TestAnEntryIsBoundToTheRunThatItsAuthorSaw(t *testing.T) {
	s := newService(t)
	project := fromTemplate(t, s)
	if _, err := s.AddToReview(t.Context(), entryOn(project, review.Mark, review.KindEdge, "e1")); err == nil {
		t.Error("an edge was marked before any run")
	}
	seen := runUntil(t, s, project, pipeline.StageReference).Run.ID
	replaceIn(t, s, project, "world.prism", "[stop]", "[halt]")
	runUntil(t, s, project, pipeline.StageReference)
	late := entryOn(project, review.Mark, review.KindEdge, "e1")
	late.Run = seen
	must(s.AddToReview(t.Context(), late))
	if edge := reviewOf(t, s, project).Edges[0]; edge.Edge.Action != "halt" || edge.Reviewed {
		t.Errorf("a mark counts for an edge that nobody saw: %+v", edge)
	}
}
