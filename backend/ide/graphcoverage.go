package ide

import (
	"context"

	"surety/backend/artefact"
	"surety/backend/plan"
	"surety/backend/runfiles"
)

// sampledTests is how many tests are named for a state or an edge. The Tests
// page lists them all.
const sampledTests = 6

// GraphCoverage lays a run's suite over its graph.
type GraphCoverage struct {
	// Tests counts the suite; without one it is 0.
	Tests int `json:"tests"`
	// Failed counts the tests that failed on any target.
	Failed int                   `json:"failed"`
	States map[string]GraphTally `json:"states"`
	Edges  map[string]GraphTally `json:"edges"`
}

// GraphTally counts the tests that pass through a state or an edge, and those
// that fail there. A failure counts for a state only if it is on no edge.
type GraphTally struct {
	Tests    int            `json:"tests"`
	Sample   []string       `json:"sample"`
	Failed   int            `json:"failed"`
	Failures []GraphFailure `json:"failures"`
}

// GraphFailure is a test that failed on a target.
type GraphFailure struct {
	Test   string `json:"test"`
	Target string `json:"target"`
}

// GraphCoverage walks every test of a run's suite through the graph.
func (s *Service) GraphCoverage(ctx context.Context, request RunRequest) (GraphCoverage, error) {
	run, err := s.endedRun(request.Run)
	if err != nil || run.Result.Suite == nil {
		return GraphCoverage{}, err
	}
	return s.graphs.coverage.get(request.Run, func() (GraphCoverage, error) {
		files := s.filesOf(run)
		machine, err := files.Machine(ctx)
		if machine == nil {
			return GraphCoverage{}, err
		}
		coverage, err := files.Coverage(ctx, sampledTests)
		if err != nil {
			return GraphCoverage{}, err
		}
		return coverageByID(machine.AsGraph(), coverage), nil
	})
}

func coverageByID(reference *artefact.Reference, coverage *runfiles.Coverage) GraphCoverage {
	byID := GraphCoverage{Tests: coverage.Tests, Failed: coverage.Failed, States: map[string]GraphTally{}, Edges: map[string]GraphTally{}}
	for i, state := range reference.States {
		byID.States[state.ID] = graphTally(coverage.States[i])
	}
	for i, id := range plan.EdgeIDs(reference.Transitions) {
		if !reference.Transitions[i].Otherwise {
			byID.Edges[id] = graphTally(coverage.Edges[i])
		}
	}
	return byID
}

func graphTally(tally runfiles.Tally) GraphTally {
	shown := GraphTally{Tests: tally.Tests, Sample: tally.Named, Failed: tally.Failed}
	for _, failure := range tally.Failures {
		shown.Failures = append(shown.Failures, GraphFailure{failure.Test, failure.Target})
	}
	return shown
}
