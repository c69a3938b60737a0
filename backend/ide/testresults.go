package ide

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"surety/backend/artefact"
	"surety/backend/browse"
	"surety/backend/harness"
	"surety/backend/pipeline"
	"surety/backend/store"
)

// testPart keeps the indexes of runs' tests, and the machines for which suites are estimated.
type testPart struct {
	suites cache[runID, *browse.Suite]
	starts cache[runID, suiteStart]
}

func (s *Service) suiteOf(ctx context.Context, id int64) (*browse.Suite, error) {
	run, err := s.believedRun(id)
	if err != nil {
		return nil, err
	}
	return s.tests.suites.get(id, func() (*browse.Suite, error) {
		machine, err := s.machineOf(ctx, id)
		if err != nil {
			return nil, err
		}
		return browse.OpenSuite(ctx, s.store.RunFiles(id), run.Result, machine)
	})
}

// withSuite answers from the index of a run's tests.
func withSuite[T any](ctx context.Context, s *Service, run int64, answer func(*browse.Suite) (T, error)) (none T, err error) {
	suite, err := s.suiteOf(ctx, run)
	if err != nil {
		return none, err
	}
	return answer(suite)
}

// TestListRequest asks for one page of the tests that a filter admits.
type TestListRequest struct {
	Run    int64         `json:"run"`
	Filter browse.Filter `json:"filter"`
	Page   int           `json:"page"`
}

// ListTests gives browse.PageSize tests.
func (s *Service) ListTests(ctx context.Context, request TestListRequest) (browse.Page, error) {
	return withSuite(ctx, s, request.Run, func(suite *browse.Suite) (browse.Page, error) {
		return suite.List(ctx, request.Filter, request.Page)
	})
}

// TestPositionRequest looks for a test among those that a filter admits.
type TestPositionRequest struct {
	Run    int64         `json:"run"`
	Filter browse.Filter `json:"filter"`
	Test   string        `json:"test"`
}

// TestPosition counts from 0. It is -1 for a test that is not in the list.
func (s *Service) TestPosition(ctx context.Context, request TestPositionRequest) (int, error) {
	return withSuite(ctx, s, request.Run, func(suite *browse.Suite) (int, error) {
		return suite.Position(ctx, request.Filter, request.Test)
	})
}

// TestRequest names a test of a run, and a target.
type TestRequest struct {
	Run int64 `json:"run"`
	browse.Choice
}

// TestDetail gives a test's steps with what the target answered.
func (s *Service) TestDetail(ctx context.Context, request TestRequest) (browse.Detail, error) {
	return withSuite(ctx, s, request.Run, func(suite *browse.Suite) (browse.Detail, error) { return suite.Detail(ctx, request.Choice) })
}

// InputClasses lists the input classes of a run's reference.
func (s *Service) InputClasses(ctx context.Context, request RunRequest) ([]browse.Class, error) {
	machine, err := s.machineOf(ctx, request.Run)
	if err != nil {
		return nil, err
	}
	return browse.Classes(machine), nil
}

func (s *Service) record(ctx context.Context, request TestRequest) (string, error) {
	run, err := s.endedRun(request.Run)
	if err != nil {
		return "", err
	}
	if run.Source != store.IDE && run.Source != store.CommandLine {
		return "", errors.New("this run was not made here, and recording a waveform would run its code; run the project yourself to get one")
	}
	test, err := withSuite(ctx, s, run.ID, func(suite *browse.Suite) (artefact.Test, error) { return suite.Test(request.Choice) })
	if err != nil {
		return "", err
	}
	return browse.Record(ctx, s.store.RunFiles(run.ID), run.Result, request.Target, test)
}

// Waveform simulates a test on a hardware target.
func (s *Service) Waveform(ctx context.Context, request TestRequest) (browse.Waveform, error) {
	vcd, err := s.record(ctx, request)
	if err != nil {
		return browse.Waveform{}, err
	}
	controller, err := pipeline.ReadJSON[artefact.Controller](s.store.RunFiles(request.Run), pipeline.ControllerFile)
	if err != nil {
		return browse.Waveform{}, err
	}
	return browse.Draw(vcd, &controller, request.Target)
}

// DownloadWaveform gives the simulator's own VCD file.
func (s *Service) DownloadWaveform(ctx context.Context, request TestRequest) (Download, error) {
	vcd, err := s.record(ctx, request)
	return Download{Name: cmp.Or(request.Test, "shortest") + "-" + request.Target + ".vcd", Data: []byte(vcd)}, err
}

// TargetRequest names a target or an implementation of a run.
type TargetRequest struct {
	Run    int64  `json:"run"`
	Target string `json:"target"`
}

// TargetOutput is what a target left beside its verdict.
type TargetOutput struct {
	// Log and BuildLog name files of the run. They are empty if it has none.
	Log      string `json:"log"`
	BuildLog string `json:"build_log"`
	// Stderr is the end of the program's error output.
	Stderr string `json:"stderr"`
}

// TargetOutput finds a target's logs and its error output.
func (s *Service) TargetOutput(_ context.Context, request TargetRequest) (output TargetOutput, err error) {
	run, err := s.endedRun(request.Run)
	if err != nil {
		return TargetOutput{}, err
	}
	has := func(name string) bool { return slices.Contains(run.Result.Files, name) }
	if name := pipeline.LogFile(request.Target); has(name) {
		output.Log = name
	}
	if name := pipeline.BuildLogFile(request.Target); has(name) {
		output.BuildLog = name
	}
	if name := pipeline.VerdictsFile(request.Target); has(name) {
		verdicts, err := pipeline.ReadJSON[harness.Result](s.store.RunFiles(run.ID), name)
		output.Stderr = verdicts.Stderr
		return output, err
	}
	return output, nil
}
