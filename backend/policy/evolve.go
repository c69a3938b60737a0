package policy

import (
	"context"
	"math/rand/v2"
	"slices"
)

// attemptsPerChild bounds the search for an offspring that is new.
const attemptsPerChild = 8

// breeder is the memory of the evolutionary search within one design.
type breeder struct {
	random *rand.Rand
	seen   map[string]bool
}

func newBreeder(seed uint64) *breeder {
	return &breeder{random: rand.New(rand.NewPCG(seed, 1)), seen: map[string]bool{}}
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

// improve measures offspring of the best policies so far or, while none is
// feasible, of the one closest to that.
func (t *task) improve(ctx context.Context) error {
	b := t.trial.breeder
	for attempt := 0; attempt < attemptsPerChild*t.quota && t.spent < t.quota; attempt++ {
		child, _ := firstPolicy(ctx, t.arena, b.inherit(t.parent(), t.parent()))
		if child == nil || b.seen[child.path.key()] {
			continue
		}
		b.seen[child.path.key()] = true
		t.spent++
		if err := t.evaluate(ctx, child); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// parent favours the ends of the front, which users look at first.
func (t *task) parent() *leaf {
	random := t.trial.breeder.random
	switch {
	case len(t.best) == 0 && t.closest != nil:
		return t.closest.leaf
	case len(t.best) == 0:
		return t.doubtful.leaf
	case len(t.objectives) == 0 || random.IntN(2) == 0:
		return pick(random, t.best).leaf
	}
	i := random.IntN(len(t.objectives))
	return slices.MinFunc(t.best, func(a, b *candidate) int { return a.scores[i].compare(b.scores[i]) }).leaf
}

// inherit answers as the mother does, but for a few mutations and, one time in
// four, for what it takes from the father. One child in sixteen is a stranger,
// to get off plateaus.
func (b *breeder) inherit(mother, father *leaf) func(int32, []int32) int32 {
	stranger, crossed := b.random.IntN(16) == 0, b.random.IntN(4) == 0
	mutated := map[int32]bool{}
	for more := !crossed || mother == father; more && len(mother.choices) > 0; more = b.random.IntN(2) == 0 {
		mutated[pick(b.random, mother.choices)] = true
	}
	return func(observation int32, fitting []int32) int32 {
		answer := mother.answers[observation]
		if other := father.answers[observation]; answer == none || crossed && other != none && b.random.IntN(2) == 0 {
			answer = other
		}
		at := slices.Index(fitting, answer)
		switch {
		case stranger || at < 0:
			return pick(b.random, fitting)
		case mutated[observation]:
			return fitting[(at+1+b.random.IntN(len(fitting)-1))%len(fitting)]
		}
		return answer
	}
}

// breedDesigns proposes up to n designs that have not been tried: neighbours of
// the most promising ones, and a share drawn at random.
func (s *search) breedDesigns(n int) (batch []point) {
	parents := s.promisingDesigns()
	for attempt := 0; attempt < attemptsPerChild*surveyBatch && len(batch) < n; attempt++ {
		child := s.space.first()
		fresh := len(parents) == 0 || len(s.trials) == 1 || s.random.IntN(4) == 0
		if !fresh {
			copy(child, pick(s.random, parents).at)
		}
		for i, parameter := range s.space {
			values := len(parameter.Values)
			switch {
			case fresh:
				child[i] = int32(s.random.IntN(values))
			case s.random.IntN(len(s.space)) == 0:
				// Short steps are likelier, as ranges are mostly smooth.
				step := 1 + s.random.IntN(1+s.random.IntN(1+s.random.IntN(values)))
				child[i] = int32(min(max(int(child[i])+step*(2*s.random.IntN(2)-1), 0), values-1))
			}
		}
		if key := path(child).key(); !s.tried[key] {
			s.tried[key] = true
			batch = append(batch, child)
		}
	}
	return batch
}

func (s *search) promisingDesigns() (promising []*trial) {
	var closest *trial
	for _, t := range s.trials {
		if s.leads(t) {
			promising = append(promising, t)
		}
		if t.closest != nil && (closest == nil || t.closest.violation() < closest.closest.violation()) {
			closest = t
		}
	}
	if promising == nil && closest != nil {
		return []*trial{closest}
	}
	return promising
}
