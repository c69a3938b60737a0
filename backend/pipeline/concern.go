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
	raised := Concern{ID: id, Text: fmt.Sprintf(format, args...), Stage: r.stage.ID}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if !slices.Contains(r.result.Concerns, raised) {
		r.result.Concerns = append(r.result.Concerns, raised)
	}
}
