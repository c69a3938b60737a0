package markov

import (
	"context"

	"surety/backend/diag"
)

// maxFruitlessSteps bounds the search for the next initial state, which a
// condition that ranges say nothing about makes try every valuation.
const maxFruitlessSteps = 50_000_000

// initialSearch finds the states of an init block by halving the ranges of the
// variables, and leaves out the halves where the condition cannot hold.
type initialSearch struct {
	*builder
	low, high        []int32
	key              []uint64
	steps, fruitless int
}

func (b *builder) addInitial(ctx context.Context) error {
	s := initialSearch{builder: b, key: make([]uint64, b.words)}
	for _, v := range b.source.Variables {
		if b.source.Init == nil {
			v.Min, v.Max = v.Init, v.Init
		}
		s.low, s.high = append(s.low, v.Min), append(s.high, v.Max)
	}
	if err := s.search(ctx, 0); err != nil {
		return err
	}
	if b.initial = b.states.count; b.initial == 0 {
		return diag.Errorf(b.source.File.Init.Where(), "no state satisfies the init block").
			WithHint("check the condition against the ranges of the variables")
	}
	return b.checkLimits(ctx)
}

// search goes through the valuations in order. The variables before v are fixed.
func (s *initialSearch) search(ctx context.Context, v int) error {
	condition := s.source.Init
	s.steps++
	if s.fruitless++; s.fruitless > maxFruitlessSteps {
		return diag.Errorf(s.source.File.Init.Where(), "the init block leaves too many valuations to try").
			WithHint("bound each variable in it with a comparison such as x=0 or x<=5")
	}
	if s.steps%largestBatch == 0 {
		if err := s.checkLimits(ctx); err != nil {
			return err
		}
	}
	for v < len(s.low) && s.low[v] == s.high[v] {
		v++
	}
	if v == len(s.low) {
		return s.try()
	}
	if !condition.MayHold(s.low, s.high) {
		return nil
	}
	low, high := s.low[v], s.high[v]
	middle := int32((int64(low) + int64(high)) >> 1)
	s.high[v] = middle
	err := s.search(ctx, v)
	if s.low[v], s.high[v] = middle+1, high; err == nil {
		err = s.search(ctx, v)
	}
	s.low[v] = low
	return err
}

func (s *initialSearch) try() error {
	if s.source.Init != nil {
		if holds, err := s.source.Init.Eval(s.low, 0); err != nil {
			return withNotes(err, "in the init block, for "+s.source.FormatState(s.low))
		} else if holds == 0 {
			return nil
		}
	}
	s.fruitless = 0
	s.pack(s.low, s.key)
	s.states.add(s.key, hashKey(s.key))
	return nil
}
