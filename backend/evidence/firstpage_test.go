package evidence_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"surety/backend/evidence"
	"surety/backend/pipeline"
	"surety/backend/review"
)

func TestACrowdedFirstPageStaysOnePageAndShowsEachKindOfConcern(t *testing.T) {
	dir, long := t.TempDir(), strings.Repeat("Many words follow one another here. ", 20)
	result := must(pipeline.Run(t.Context(), pipeline.Job{Project: press(), Options: pipeline.Options{NoMutation: true, NoHypothesis: true}, Dir: dir}))
	for i := range 40 {
		result.Concerns = append(result.Concerns, pipeline.Concern{ID: "common", Text: fmt.Sprint(i, long)})
	}
	result.Concerns = append(result.Concerns, pipeline.Concern{ID: "rare", Text: "The last kind."})
	for len(result.Assumptions) < 12 {
		result.Assumptions = append(result.Assumptions, pipeline.Assumption{ID: fmt.Sprint(len(result.Assumptions)), Text: long})
	}
	must(0, os.WriteFile(filepath.Join(dir, pipeline.ResultFile), must(json.Marshal(result)), 0o600))
	var findings []review.Event
	for i := range 6 {
		findings = append(findings, review.Event{Number: i + 1, Type: review.Raise, Author: "A", Text: long, Item: must(review.Take(t.Context(), os.DirFS(dir))).Edges[0]})
	}
	for _, reviews := range [][]review.Event{nil, findings} {
		p := pack(t, evidence.Input{Run: os.DirFS(dir), Reviews: reviews})
		expectAll(t, "the first page", pdfText(t, p, "-l", "1"), fmt.Sprintf("It comes with %d concerns", len(result.Concerns)), "The last kind.", "A12")
		expectAll(t, "the second page", pdfText(t, p, "-f", "2", "-l", "2"), "Contents")
	}
}
