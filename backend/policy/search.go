package policy

import (
	"context"
	"math/big"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"surety/backend/progress"
)

const (
	// The default budget is defaultWork divided by the transitions of the
	// largest design, which makes a search take seconds whatever the model,
	// kept between minBudget and maxBudget. Each design adds one evaluation, up
	// to maxBudget more.
	defaultWork = 22_000_000
	minBudget   = 100
	maxBudget   = 20_000

	// surveyBatch is how many designs are built between two looks at the budget.
	surveyBatch = 32

	// maxKeptWeight bounds the built designs that stay in memory, to some
	// hundreds of megabytes; others are built again when needed. A state weighs
	// 1 and a resolved command commandWeight.
	maxKeptWeight = 2_000_000
	commandWeight = 20
)

// trial is the search within one design.
type trial struct {
	at     point
	design Design
	findings
	// pending holds the nodes of the decision tree that are still to be searched.
	pending []path
	// listed says that pending holds nothing but policies.
	listed bool
	// conflicted says that there is no policy at all, abandoned that the search
	// for one gave up.
	conflicted, abandoned bool
	// stallable says that some of the design's controller steps could stop time.
	stallable bool
	// foreseen holds for all the design's policies.
	foreseen foresight
	breeder  *breeder

	mutex sync.Mutex
	kept  *instance
}

func (t *trial) settled() bool { return len(t.pending) == 0 && !t.abandoned }

type search struct {
	*Problem
	trials []*trial
	tried  map[string]bool
	// front is the best of all designs' policies.
	front  archive
	random *rand.Rand
	spent  int
	// largest counts the transitions of the largest design.
	largest       int
	bounded, bred bool
	keptWeight    atomic.Int64
}

// Search finds the Pareto front. The result depends on the project alone, not
// on the machine or the time. That no policy exists is no error: see Verdict.
func (p *Problem) Search(ctx context.Context) (*Front, error) {
	s := newSearch(p)
	return s.run(ctx, s.surveyDesigns, s.foreseeConstraints, s.listSmallDesigns, s.deepen, s.sampleTheRest)
}

func newSearch(p *Problem) *search {
	return &search{Problem: p, tried: map[string]bool{}, random: rand.New(rand.NewPCG(uint64(p.project.Search.Seed), 0))}
}

func (s *search) run(ctx context.Context, phases ...func(context.Context) error) (*Front, error) {
	for _, phase := range phases {
		if err := phase(ctx); err != nil {
			return nil, err
		}
	}
	return s.report(ctx)
}

func (s *search) budget() int {
	if s.project.Search.Budget > 0 {
		return s.project.Search.Budget
	}
	return min(max(defaultWork/max(s.largest, 1), minBudget), maxBudget) + s.designsUpTo(maxBudget)
}

func (s *search) designsUpTo(limit int) int {
	if size := s.space.size(); size.Cmp(big.NewInt(int64(limit))) < 0 {
		return int(size.Int64())
	}
	return limit
}

func (s *search) allDesignsTried() bool { return s.designsUpTo(len(s.trials)+1) == len(s.trials) }

// each runs job for 0 to n-1 on all cores, and returns the error of the first
// that fails. Large models take fewer cores, to bound the memory.
func (s *search) each(ctx context.Context, n int, job func(ctx context.Context, i int) error) error {
	if n > 1 || s.largest > 0 {
		ctx = progress.With(ctx, nil)
	}
	errs := make([]error, n)
	var failed atomic.Bool
	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0), max(2, maxKeptWeight/max(s.largest, 1))))
	for i := 0; i < n && !failed.Load() && ctx.Err() == nil; i++ {
		group.Go(func() error {
			if errs[i] = job(ctx, i); errs[i] != nil {
				failed.Store(true)
			}
			return errs[i]
		})
	}
	if group.Wait() == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	return errs[slices.IndexFunc(errs, func(err error) bool { return err != nil })]
}

func (s *search) instance(ctx context.Context, t *trial) (*instance, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.kept != nil {
		return t.kept, nil
	}
	in, err := s.build(ctx, t.design)
	if err != nil {
		return nil, err
	}
	if s.keptWeight.Load() < maxKeptWeight {
		s.keptWeight.Add(int64(in.world.NumStates() + commandWeight*len(in.model.Commands)))
		t.kept = in
	}
	return in, nil
}

// surveyDesigns tries every design if the budget allows, and else spends half
// of it on a sample.
func (s *search) surveyDesigns(ctx context.Context) error {
	if err := s.survey(ctx, []point{s.space.first()}); err != nil {
		return err
	}
	if s.designsUpTo(s.budget()+1) > s.budget() {
		return s.sample(ctx, func() int { return s.budget() / 2 })
	}
	for batch := range slices.Chunk(slices.Collect(s.space.points())[1:], surveyBatch) {
		if err := s.survey(ctx, batch); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) sampleTheRest(ctx context.Context) error { return s.sample(ctx, s.budget) }

func (s *search) sample(ctx context.Context, limit func() int) error {
	for s.spent < limit() && !s.allDesignsTried() {
		batch := s.breedDesigns(min(surveyBatch, limit()-s.spent))
		if len(batch) == 0 {
			break
		}
		s.bred = true
		if err := s.survey(ctx, batch); err != nil {
			return err
		}
	}
	return nil
}

// survey builds designs and measures one policy of each.
func (s *search) survey(ctx context.Context, points []point) error {
	trials, sizes := make([]*trial, len(points)), make([]int, len(points))
	err := s.each(ctx, len(points), func(ctx context.Context, i int) error {
		t := &trial{at: points[i], design: s.space.design(points[i])}
		in, err := s.instance(ctx, t)
		if err != nil {
			return err
		}
		trials[i], sizes[i], t.stallable = t, in.world.NumTransitions(), len(in.stallable) > 0
		first, certain := firstPolicy(ctx, in.arena, max(maxDeadEnds, s.project.Search.Budget), nil)
		if first == nil {
			t.conflicted, t.abandoned = certain, !certain
			return nil
		}
		if len(first.path) > 0 {
			t.pending = []path{nil}
		}
		c, err := in.try(ctx, first, nil)
		t.add(c)
		return err
	})
	if err != nil {
		return err
	}
	for _, t := range trials {
		s.trials, s.tried[path(t.at).key()] = append(s.trials, t), true
		s.share(t)
	}
	s.spent, s.largest = s.spent+len(points), max(s.largest, slices.Max(sizes))
	progress.Report(ctx, "building designs", int64(len(s.trials)), int64(s.designsUpTo(s.budget())))
	return nil
}

func (s *search) share(t *trial) {
	for _, c := range t.best {
		s.front = s.front.with(c)
	}
}

func (s *search) unsettled() []*trial {
	return slices.DeleteFunc(slices.Clone(s.trials), func(t *trial) bool { return len(t.pending) == 0 })
}

// foreseeConstraints settles the designs in which every policy breaks one
// constraint, and saves checking those that none can break. Designs with few
// policies are left to exhaustive search, which finds the closest for certain.
func (s *search) foreseeConstraints(ctx context.Context) error {
	open := s.unsettled()
	err := s.each(ctx, len(open), func(ctx context.Context, i int) error {
		in, err := s.instance(ctx, open[i])
		if err != nil {
			return err
		}
		w := newWalker(in.arena, nil)
		if _, few := listPolicies(ctx, w, fewPolicies); !few {
			open[i].foreseen = in.foresee(ctx, in.lookAhead(w), nil)
		}
		return nil
	})
	for _, t := range open {
		if t.foreseen.hopeless() {
			t.pending, s.bounded = nil, true
		}
	}
	return err
}

// listSmallDesigns turns to exhaustive search wherever a design's policies fit
// into its share of the budget.
func (s *search) listSmallDesigns(ctx context.Context) error {
	open := s.unsettled()
	return s.each(ctx, len(open), func(ctx context.Context, i int) error {
		in, err := s.instance(ctx, open[i])
		if err != nil {
			return err
		}
		if paths, complete := listPolicies(ctx, newWalker(in.arena, nil), (s.budget()-s.spent)/len(open)); complete {
			// The survey has measured the first.
			open[i].pending, open[i].listed = paths[1:], true
			slices.Reverse(open[i].pending)
		}
		return nil
	})
}
