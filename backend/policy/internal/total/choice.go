package total

import (
	"slices"

	"surety/backend/internal/symbolic"
)

// commonOffers keeps each offer only where every context that has a step can give its answer.
func (b *builder) commonOffers(views []view) (common cases[offer]) {
	s := b.space
	var offered cases[offer]
	given := make([]cases[*answer], len(views))
	for i, v := range views {
		for _, o := range v.offers.keys {
			offered.add(s, o, v.offers.when[o])
			given[i].add(s, o.answer, v.offers.when[o])
		}
	}
	if len(views) == 1 {
		return offered
	}
	enabled := make([]*symbolic.Formula, len(views))
	for i, v := range views {
		enabled[i] = v.enabled.any(s)
	}
	for _, o := range offered.keys {
		lacking := make([]*symbolic.Formula, len(views))
		for i := range views {
			lacking[i] = s.Unless(enabled[i], b.givenBy(given[i], o.answer))
		}
		common.add(s, o, s.Unless(offered.when[o], lacking...))
	}
	return common
}

func (b *builder) beats(x, y *step) bool {
	return b.Preferred[[2]string{x.key, y.key}] && !b.Preferred[[2]string{y.key, x.key}]
}

// withoutBeaten drops an offer wherever one is there that the policy prefers to
// it, unless the preferences go round in a circle and leave none.
func (b *builder) withoutBeaten(offers cases[offer]) cases[offer] {
	s := b.space
	var unbeaten, eligible cases[offer]
	for _, o := range offers.keys {
		var better []*symbolic.Formula
		for _, other := range offers.keys {
			if b.beats(other.step, o.step) {
				better = append(better, offers.when[other])
			}
		}
		unbeaten.add(s, o, s.Unless(offers.when[o], better...))
	}
	circle := s.Unless(offers.any(s), unbeaten.any(s))
	for _, o := range offers.keys {
		eligible.add(s, o, s.AnyOf(unbeaten.of(s, o), s.AllOf(offers.when[o], circle)))
	}
	return eligible
}

// winners leaves at most one answer for each input: the one that the policy
// prefers, else one that acts, else the first in the file.
func (b *builder) winners(common cases[offer]) (won cases[offer]) {
	s := b.space
	eligible := b.withoutBeaten(common)
	ranked := slices.SortedStableFunc(slices.Values(eligible.keys), func(x, y offer) int { return slices.Compare(x.step.commands, y.step.commands) })
	for i, o := range ranked {
		var outranking []*symbolic.Formula
		for j, other := range ranked {
			if other.answer == o.answer || !s.Possible(s.And(eligible.when[o].Set, eligible.when[other].Set)) {
				continue
			}
			idles := s.Negation(b.acts(o.answer))
			ahead := s.AllOf(b.acts(other.answer), idles)
			if j < i {
				ahead = s.AnyOf(b.acts(other.answer), idles)
			}
			outranking = append(outranking, s.AllOf(eligible.when[other], ahead))
		}
		won.add(s, o, s.Unless(eligible.when[o], outranking...))
	}
	return won
}
