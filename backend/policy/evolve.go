package policy

import (
	"context"
	"math/rand/v2"
	"slices"
)

// attemptsPerChild bounds the search for an offspring that is new.
const attemptsPerChild = 8

// childDeadEnds is small, as another child is cheaper than mending a bad one.
const childDeadEnds = 50

// breeder is the memory of the evolutionary search within one design.
type breeder struct {
	random *rand.Rand
	// seen holds the keys of the paths that were bred, imitated the policies of
	// the front that were tried in this design.
	seen     map[string]bool
	imitated map[*candidate]bool
	// barren counts the tasks since one added to the front, and rest the rounds
	// that are still to be sat out for that.
	barren, rest int
}

// longestRest keeps a barren search going at a low rate, as it may yet leave its plateau.
const longestRest = 32

// rests reports whether the breeder leaves this round to the bounds.
func (b *breeder) rests() bool {
	b.rest--
	return b.rest >= 0
}

func (b *breeder) conclude(improved bool) {
	if b.barren++; improved {
		b.barren = 0
	}
	b.rest = min(b.barren*b.barren, longestRest)
}

func newBreeder(seed uint64) *breeder {
	return &breeder{random: rand.New(rand.NewPCG(seed, 1)), seen: map[string]bool{}, imitated: map[*candidate]bool{}}
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

// improve measures offspring of the best policies so far or, while none is
// feasible, of the one closest to that. It first imitates the front, as what
// works in one design often works in its neighbours.
func (t *task) improve(ctx context.Context) error {
	b, before := t.trial.breeder, t.best
	defer func() {
		b.conclude(len(t.best) == 0 || slices.ContainsFunc(t.best, func(c *candidate) bool {
			return !slices.Contains(before, c) && !t.front.dominates(c.scores)
		}))
	}()
	for _, c := range t.best {
		b.seen[c.path.key()], b.imitated[c] = true, true
	}
	for _, model := range t.front {
		if !b.imitated[model] && t.spent < t.quota/2 {
			b.imitated[model] = true
			if err := t.breed(ctx, model.genes, nil); err != nil {
				return err
			}
		}
	}
	for attempt := 0; attempt < attemptsPerChild*t.quota && t.spent < t.quota; attempt++ {
		genes, mutated := b.mate(t.parent(), t.parent())
		if err := t.breed(ctx, genes, mutated); err != nil {
			return err
		}
	}
	return nil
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

// mate gives the mother's genes, with the father's where she has none and, one
// time in four, in place of half of hers; and a few observations to mutate. One
// child in sixteen has no genes, to get off plateaus.
func (b *breeder) mate(mother, father *leaf) (genes []gene, mutated []string) {
	if b.random.IntN(16) == 0 {
		return nil, nil
	}
	crossed := mother != father && b.random.IntN(4) == 0
	for more := !crossed; more && len(mother.genes) > 0; more = b.random.IntN(2) == 0 {
		mutated = append(mutated, pick(b.random, mother.genes).observation)
	}
	genes = slices.Concat(father.genes, mother.genes)
	for _, g := range father.genes {
		if crossed && b.random.IntN(2) == 0 {
			genes = append(genes, g)
		}
	}
	return genes, mutated
}

// breed measures the policy that answers as the last gene for each observation
// does, otherwise where that is mutated, and at random where there is none.
func (t *task) breed(ctx context.Context, genes []gene, mutated []string) error {
	b, inherited := t.trial.breeder, map[string]string{}
	for _, g := range genes {
		inherited[g.observation] = g.answer
	}
	child, _ := firstPolicy(ctx, t.arena, childDeadEnds, func(observation int32, fitting []int32) int32 {
		answer, known := inherited[t.keys[observation]]
		at := slices.IndexFunc(fitting, func(id int32) bool { return known && t.answers[id].key == answer })
		switch {
		case at < 0:
			return pick(b.random, fitting)
		case slices.Contains(mutated, t.keys[observation]):
			at += 1 + b.random.IntN(len(fitting)-1)
		}
		return fitting[at%len(fitting)]
	})
	if child == nil || b.seen[child.path.key()] {
		return ctx.Err()
	}
	b.seen[child.path.key()] = true
	return t.evaluate(ctx, child)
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
	onFront := map[*candidate]bool{}
	for _, c := range s.front {
		onFront[c] = true
	}
	var closest *trial
	for _, t := range s.trials {
		if slices.ContainsFunc(t.best, func(c *candidate) bool { return onFront[c] }) {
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
