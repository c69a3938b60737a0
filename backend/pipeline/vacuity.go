package pipeline

import (
	"context"
	"slices"

	"surety/backend/vacuity"
)

// findVacuity says as much as the run knows so far. Each call replaces the
// concerns of the one before, so they show wherever the run stops.
func (r *run) findVacuity(ctx context.Context) error {
	if r.problem == nil {
		return nil
	}
	subject := vacuity.Subject{Project: r.world.Project, Constants: r.Options.Constants, Loop: r.loop}
	if r.front != nil && r.loop == nil {
		if len(r.front.Policies) > 0 && r.Options.Until != StagePolicies {
			return nil
		}
		subject.Explore = true
	}
	if r.machine != nil {
		subject.Reported = r.unhandledHazards()
	}
	if expansion := r.world.expansion; expansion != nil {
		subject.Source = expansion.Source
		subject.Generated = func(line int) bool {
			_, generated := expansion.At(line)
			return generated
		}
	}
	found, err := vacuity.Find(ctx, subject)
	if err != nil {
		return err
	}
	r.mutex.Lock()
	r.result.Concerns = slices.DeleteFunc(r.result.Concerns, func(c Concern) bool { return slices.Contains(vacuity.IDs, c.ID) })
	r.mutex.Unlock()
	for _, concern := range found {
		r.concern(concern.ID, "%s", concern.Text)
	}
	return nil
}
