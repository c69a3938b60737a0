package pipeline

import (
	"fmt"
	"slices"
)

// Concern is something that does not fail the run, but that a reader must see
// beside the verdict.
type Concern struct {
	// ID names the kind of concern, such as "no-requirement". Several may share it.
	ID   string `json:"id"`
	Text string `json:"text"`
	// Stage is the stage that raised it.
	Stage StageID `json:"stage,omitempty"`
}

// concern raises a concern of the stage that is running. The text is whole sentences.
func (r *run) concern(id, format string, args ...any) {
	if r.table.Edition == firstEdition {
		return
	}
	raised := Concern{ID: id, Text: fmt.Sprintf(format, args...), Stage: r.stage.ID}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if !slices.Contains(r.result.Concerns, raised) {
		r.result.Concerns = append(r.result.Concerns, raised)
	}
}

// concludeConcerns keeps those of the derived stages, and computes the others'
// from their records.
func (r *Result) concludeConcerns() {
	table, raised := r.Table(), r.Concerns
	if r.Concerns = nil; table.Edition == firstEdition {
		return
	}
	r.Concerns = []Concern{}
	for _, stage := range table.Stages {
		for _, concern := range raised {
			if concern.Stage == stage.ID && stage.Derived() {
				r.Concerns = append(r.Concerns, concern)
			}
		}
		if stage.concerns == nil {
			continue
		}
		for _, concern := range stage.concerns(r) {
			concern.Stage = stage.ID
			r.Concerns = append(r.Concerns, concern)
		}
	}
}
