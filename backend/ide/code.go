package ide

import (
	"context"

	"surety/backend/browse"
	"surety/backend/pipeline"
)

// CodeTrace tells which lines implement each edge. It leaves out edited files,
// whose lines may have moved.
func (s *Service) CodeTrace(_ context.Context, request RunRequest) (pipeline.CodeTrace, error) {
	run, err := s.endedRun(request.Run)
	if err != nil {
		return nil, err
	}
	return s.filesOf(run).CodeTrace()
}

// MutantsRequest names a target of a run.
type MutantsRequest struct {
	Run    int64  `json:"run"`
	Target string `json:"target"`
}

// Mutants lists the mutants of the C++, or the faults seeded for another target.
func (s *Service) Mutants(ctx context.Context, request MutantsRequest) ([]browse.Fault, error) {
	return withSuite(ctx, s, request.Run, func(suite *browse.Suite) ([]browse.Fault, error) { return suite.Faults(request.Target) })
}

// DownloadCode packs all the code of a run.
func (s *Service) DownloadCode(_ context.Context, request RunRequest) (Download, error) {
	run, err := s.endedRun(request.Run)
	if err != nil {
		return Download{}, err
	}
	code, err := browse.CodeFiles(s.store.RunFiles(run.ID), run.Result)
	if err != nil {
		return Download{}, err
	}
	return zipTexts(run.Result.Project+" code.zip", code)
}
