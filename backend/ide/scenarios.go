package ide

import (
	"context"

	"surety/backend/scenario"
)

// Scenarios returns the stories of a run's system tests.
func (s *Service) Scenarios(_ context.Context, request RunRequest) (scenario.Set, error) {
	run, err := s.endedRun(request.Run)
	if err != nil {
		return scenario.Set{}, err
	}
	return s.filesOf(run).Scenarios()
}
