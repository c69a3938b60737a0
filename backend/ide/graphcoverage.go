package ide

import (
	"context"
	"io/fs"
	"maps"
	"slices"

	"surety/backend/artefact"
	"surety/backend/browse"
	"surety/backend/harness"
	"surety/backend/pipeline"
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

	// lastSeen and lastFailed keep a test from counting twice.
	lastSeen, lastFailed int
}

// GraphFailure is a test that failed on a target.
type GraphFailure struct {
	Test   string `json:"test"`
	Target string `json:"target"`
}

func (t *GraphTally) see(number int, test string) {
	if t.lastSeen != number {
		if t.lastSeen, t.Tests = number, t.Tests+1; t.Tests <= sampledTests {
			t.Sample = append(t.Sample, test)
		}
	}
}

func (t *GraphTally) fail(number int, failure GraphFailure) {
	if t.lastFailed != number {
		if t.lastFailed, t.Failed = number, t.Failed+1; t.Failed <= sampledTests {
			t.Failures = append(t.Failures, failure)
		}
	}
}

// GraphCoverage walks every test of a run's suite through the graph.
func (s *Service) GraphCoverage(ctx context.Context, request RunRequest) (GraphCoverage, error) {
	run, err := s.endedRun(request.Run)
	if err != nil || run.Result.Suite == nil {
		return GraphCoverage{}, err
	}
	return s.graphs.coverage.get(request.Run, func() (GraphCoverage, error) {
		drawn, err := s.drawnMachine(ctx, request.Run)
		if err != nil {
			return GraphCoverage{}, err
		}
		files := s.store.RunFiles(request.Run)
		failures, err := failingSteps(files, run.Result)
		if err != nil {
			return GraphCoverage{}, err
		}
		return drawn.cover(artefact.UntilDone(ctx, pipeline.ReadSuite(files)), failures)
	})
}

// failingStep counts from 1; 0 is the reset.
type failingStep struct {
	target string
	step   int
}

// failingSteps says by test where it failed on each target.
func failingSteps(files fs.FS, result *pipeline.Result) (map[string][]failingStep, error) {
	failures := map[string][]failingStep{}
	for _, target := range slices.Sorted(maps.Keys(result.Targets)) {
		if result.Targets[target].Failed == 0 {
			continue
		}
		verdicts, err := pipeline.ReadJSON[harness.Result](files, pipeline.VerdictsFile(target))
		if err != nil {
			return nil, err
		}
		for _, failed := range verdicts.FailedTests {
			failures[failed.ID] = append(failures[failed.ID], failingStep{target, failed.Step})
		}
	}
	return failures, nil
}

func (d *drawnMachine) cover(tests artefact.Tests, failures map[string][]failingStep) (GraphCoverage, error) {
	coverage := GraphCoverage{Failed: len(failures), States: map[string]GraphTally{}, Edges: map[string]GraphTally{}}
	states, edges := make([]GraphTally, len(d.graph.States)), make([]GraphTally, len(d.graph.Edges))
	follower := browse.NewFollower(d.machine)
	// ends holds the place where each step of a test ends, after that of the reset.
	var ends []*GraphTally
	for test, err := range tests {
		if err != nil {
			return GraphCoverage{}, err
		}
		coverage.Tests++
		follower.Reset()
		ends = append(ends[:0], &states[d.machine.Initial()])
		ends[0].see(coverage.Tests, test.ID)
		for _, input := range test.Inputs {
			move := follower.Answer(input)
			end := &states[move.To]
			end.see(coverage.Tests, test.ID)
			for _, transition := range move.Transitions {
				end = &edges[d.edgeAt[transition]]
				end.see(coverage.Tests, test.ID)
			}
			ends = append(ends, end)
		}
		for _, failure := range failures[test.ID] {
			ends[min(failure.step, len(ends)-1)].fail(coverage.Tests, GraphFailure{test.ID, failure.target})
		}
	}
	for i, state := range d.graph.States {
		coverage.States[state.ID] = states[i]
	}
	for i, edge := range d.graph.Edges {
		coverage.Edges[edge.ID] = edges[i]
	}
	return coverage, nil
}
