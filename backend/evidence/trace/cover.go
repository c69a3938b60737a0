package trace

import (
	"context"
	"slices"

	"surety/backend/artefact"
	"surety/backend/evidence/contents"
	"surety/backend/harness"
	"surety/backend/pipeline"
	"surety/backend/sfsm"
)

// maxTestsNamed keeps a cell within what a spreadsheet can hold.
const maxTestsNamed = 2000

// outcomes is what the targets made of the tests, by a test's index.
type outcomes struct {
	// ran is the number of tests that ran on every target.
	ran int
	// failedAt holds the steps, from 1, at which a test failed on some target.
	failedAt map[int][]int
}

func readOutcomes(c *contents.Contents) (outcomes, error) {
	o := outcomes{failedAt: map[int][]int{}}
	for i, name := range c.Targets() {
		result, err := pipeline.ReadJSON[harness.Result](c.Run, pipeline.VerdictsFile(name))
		if err != nil {
			return o, err
		}
		if ran := result.Total().Passed + result.Total().Failed; i == 0 || ran < o.ran {
			o.ran = ran
		}
		for _, failed := range result.FailedTests {
			o.failedAt[failed.Index] = append(o.failedAt[failed.Index], failed.Step)
		}
	}
	return o, nil
}

// cover fills in the tests and the verdict of each edge. An edge fails if a test
// failed on it, and passes only if all its tests passed everywhere.
func cover(ctx context.Context, c *contents.Contents, edges int) ([]Row, error) {
	rows := make([]Row, edges)
	if c.Result.Suite == nil || c.Machine == nil {
		return rows, nil
	}
	results, err := readOutcomes(c)
	if err != nil {
		return nil, err
	}
	lastTest := slices.Repeat([]int{-1}, edges)
	index := 0
	for test, err := range artefact.UntilDone(ctx, pipeline.ReadSuite(c.Run)) {
		if err != nil {
			return nil, err
		}
		state := c.Machine.Initial()
		for i, input := range test.Inputs {
			var edge int
			if edge, state = c.Machine.Follow(state, input); edge == sfsm.NoEdge {
				continue
			}
			row := &rows[edge]
			if verdict := results.of(index, i+1); row.Verdict == "" {
				row.Verdict = verdict
			} else {
				row.Verdict = artefact.Worst(row.Verdict, verdict)
			}
			if lastTest[edge] != index {
				if lastTest[edge], row.TestCount = index, row.TestCount+1; row.TestCount <= maxTestsNamed {
					row.Tests = append(row.Tests, test.ID)
				}
			}
		}
		index++
	}
	return rows, nil
}

func (o outcomes) of(test, step int) artefact.Verdict {
	switch {
	case slices.Contains(o.failedAt[test], step):
		return artefact.Fail
	case test >= o.ran || o.failedAt[test] != nil:
		return artefact.Inconclusive
	}
	return artefact.Pass
}
