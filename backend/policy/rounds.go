package policy

import (
	"context"
	"slices"

	"surety/backend/progress"
)

// task is a piece of one design's search. It works on its own copy of what is
// known, so the tasks of a round can run in any order.
type task struct {
	trial *trial
	work  func(*task, context.Context) error
	*instance
	findings
	front        archive
	pending      []path
	quota, spent int
}

// deepen searches within the designs, in rounds.
func (s *search) deepen(ctx context.Context) error {
	for round := 0; s.spent < s.budget() && len(s.unsettled()) > 0; round++ {
		tasks := s.plan(round)
		err := s.each(ctx, len(tasks), func(ctx context.Context, i int) (err error) {
			if tasks[i].instance, err = s.instance(ctx, tasks[i].trial); err != nil {
				return err
			}
			return tasks[i].work(tasks[i], ctx)
		})
		if err != nil {
			return err
		}
		for _, done := range tasks {
			done.trial.merge(done.findings)
			done.trial.pending = append(done.trial.pending, done.pending...)
			s.share(done.trial)
			s.spent += done.spent
		}
		progress.Report(ctx, "evaluating policies", int64(s.spent), int64(s.budget()))
	}
	return nil
}

const (
	// taskSize is how many evaluations a task makes before its findings are
	// shared. It is fixed, so that results do not depend on the number of cores.
	taskSize = 24
	// listedTasks is how many tasks a round gives to a design that is searched
	// exhaustively.
	listedTasks = 8
	// A design whose policies so far are all beaten gets one round in laggardPeriod.
	laggardPeriod = 4
)

// plan shares out the next round. Exhaustive searches come first, so that
// nothing else uses up their budget.
func (s *search) plan(round int) (tasks []*task) {
	left := s.budget() - s.spent
	add := func(t *trial, work func(*task, context.Context) error, quota int, pending []path) {
		tasks = append(tasks, &task{trial: t, work: work, findings: t.findings, front: s.front, pending: pending, quota: quota})
		left -= quota
	}
	open := s.unsettled()
	for _, t := range open {
		for i := 0; t.listed && i < listedTasks && len(t.pending) > 0 && left > 0; i++ {
			rest := len(t.pending) - min(taskSize, len(t.pending), left)
			add(t, (*task).prove, len(t.pending)-rest, slices.Clone(t.pending[rest:]))
			t.pending = t.pending[:rest]
		}
	}
	if len(tasks) > 0 {
		return tasks
	}
	quota := min(max(left/(2*len(open)), 1), taskSize)
	for _, t := range open {
		if left <= 0 || round%laggardPeriod != 0 && len(t.best) > 0 && !s.leads(t) {
			continue
		}
		add(t, (*task).prove, quota, t.pending)
		t.pending, s.bounded = nil, true
		// The first round is left to the bounds, which may be enough.
		if t.breeder == nil {
			t.breeder = newBreeder(s.random.Uint64())
		} else if left > 0 && !t.breeder.rests() {
			add(t, (*task).improve, quota, nil)
			s.bred = true
		}
	}
	return tasks
}

// leads reports whether the design has a policy that nothing beats so far.
func (s *search) leads(t *trial) bool {
	return slices.ContainsFunc(t.best, func(c *candidate) bool { return !s.front.dominates(c.scores) })
}
