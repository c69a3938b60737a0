package browse

import (
	"io/fs"
	"slices"

	"surety/backend/codegen"
	"surety/backend/mutation"
	"surety/backend/pipeline"
	"surety/backend/target"
)

// Fault is a mutant of the C++, or a fault seeded into another language. A seeded
// fault has a Description in place of a change of text, and only a line for a place.
type Fault struct {
	ID       string `json:"id"`
	Operator string `json:"operator"`
	// File is a name under code/.
	File        string            `json:"file"`
	Start       mutation.Position `json:"start"`
	End         mutation.Position `json:"end,omitzero"`
	Original    string            `json:"original,omitempty"`
	Replacement string            `json:"replacement,omitempty"`
	Description string            `json:"description,omitempty"`
	Edge        string            `json:"edge,omitempty"`
	Outcome     mutation.Outcome  `json:"outcome"`
	KilledBy    string            `json:"killed_by,omitempty"`
	Boundary    bool              `json:"boundary,omitempty"`
	// Witness tells a survivor from the original.
	Witness          []Request `json:"witness,omitempty"`
	InsideHypotheses bool      `json:"inside_hypotheses,omitempty"`
}

// Request is a reset, or a step with its input.
type Request struct {
	Reset bool      `json:"reset"`
	Input []Setting `json:"input"`
}

// Faults lists a target's mutants or seeded faults in the order of the source.
func (s *Suite) Faults(name string) ([]Fault, error) {
	if !slices.Contains(s.result.Files, pipeline.MutationFile(name)) {
		return nil, nil
	}
	var faults []Fault
	var err error
	if target.SeedsFaults(name) {
		faults, err = seededFaults(s.files, name)
	} else {
		faults, err = s.mutants(name)
	}
	slices.SortStableFunc(faults, func(a, b Fault) int { return a.Start.Line - b.Start.Line })
	return faults, err
}

func (s *Suite) mutants(name string) ([]Fault, error) {
	report, err := pipeline.ReadJSON[mutation.Report](s.files, pipeline.MutationFile(name))
	faults := make([]Fault, len(report.Mutants))
	for i, m := range report.Mutants {
		faults[i] = Fault{
			ID: m.ID, Operator: string(m.Operator), File: codegen.CPPSource, Start: m.Start, End: m.End, Original: m.Original, Replacement: m.Replacement,
			Edge: m.Edge, Outcome: m.Outcome, KilledBy: m.KilledBy, Boundary: m.Boundary, InsideHypotheses: m.InsideHypotheses,
		}
		for _, line := range m.Witness {
			faults[i].Witness = append(faults[i].Witness, s.machine.request(line))
		}
	}
	return faults, err
}

func seededFaults(files fs.FS, name string) ([]Fault, error) {
	report, err := pipeline.ReadJSON[target.FaultReport](files, pipeline.MutationFile(name))
	faults := make([]Fault, len(report.Faults))
	for i, seeded := range report.Faults {
		faults[i] = Fault{
			ID: seeded.ID, Operator: string(seeded.Kind), File: seeded.File, Start: mutation.Position{Line: seeded.Line},
			Description: seeded.Description, Edge: seeded.Edge, Outcome: mutation.Killed, KilledBy: seeded.CaughtBy,
		}
		if seeded.CaughtBy == "" {
			faults[i].Outcome = mutation.Survived
		}
	}
	return faults, err
}
