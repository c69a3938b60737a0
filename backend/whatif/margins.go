package whatif

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"surety/backend/policy"
)

const (
	// Precision is how near, relative to its size, an end of a margin lies to the first value that fails.
	Precision = 1e-4
	// tiny is the width at which a bracket next to 0 counts as closed.
	tiny = 1e-12
	// maxRefinements is more than halving needs to reach tiny.
	maxRefinements = 90
)

// strides are the sampled shares of the way from a constant's value to 0 or to 1.
var strides = []float64{1.0 / 16, 1.0 / 4, 5.0 / 8, 1}

// Margin says how far one probability may move while every constraint holds.
type Margin struct {
	Constant string  `json:"constant"`
	Value    float64 `json:"value"`
	// HoldsBetween holds the lowest and the highest value that were seen to hold,
	// with no sample between them that does not.
	HoldsBetween [2]float64 `json:"holds_between"`
	// Breaks gives, for each end, the id of the constraint that fails just beyond it. It is
	// empty where the end is 0 or 1, or where the model's probabilities would be none.
	Breaks [2]string `json:"breaks"`
	// Samples are sorted by the constant's value.
	Samples []Sample `json:"samples"`
}

// Sample is the worst case of each constraint that has a value, by id.
type Sample struct {
	At     float64                  `json:"at"`
	Holds  bool                     `json:"holds"`
	Values map[string]policy.Number `json:"values"`
}

// trial has no checks where the model is invalid.
type trial struct {
	at     float64
	checks map[string]policy.Check
}

// failing returns the first constraint that does not hold.
func (a *analyser) failing(t trial) (id string, fails bool) {
	for _, constraint := range a.constraints {
		if t.checks != nil && !t.checks[constraint.ID].Holds {
			return constraint.ID, true
		}
	}
	return "", t.checks == nil
}

func (a *analyser) move(ctx context.Context, p policy.Probability) error {
	margin := &Margin{Constant: p.Name, Value: p.Value}
	nominal := trial{p.Value, a.loop.Policy.Constraints}
	a.record(margin, nominal)
	var err error
	if !a.afford(2 * len(strides)) {
		err = errBudget
	}
	for end := 0; end < 2 && err == nil; end++ {
		margin.HoldsBetween[end], margin.Breaks[end], err = a.walk(ctx, margin, nominal, float64(end))
	}
	if errors.Is(err, errBudget) {
		a.LeftOut = append(a.LeftOut, fmt.Sprintf("The margin of %s: %v.", p.Name, err))
		return nil
	}
	slices.SortFunc(margin.Samples, func(x, y Sample) int { return cmp.Compare(x.At, y.At) })
	a.Margins = append(a.Margins, *margin)
	return err
}

func (a *analyser) record(margin *Margin, t trial) {
	_, fails := a.failing(t)
	sample := Sample{At: t.at, Holds: !fails, Values: map[string]policy.Number{}}
	for id, check := range t.checks {
		if check.Value != nil {
			sample.Values[id] = *check.Value
		}
	}
	margin.Samples = append(margin.Samples, sample)
}

func (a *analyser) try(ctx context.Context, margin *Margin, at float64) (trial, error) {
	variant, err := a.spend(ctx, func(ctx context.Context, maxStates int) (*policy.Variant, error) {
		return a.variants.WithConstant(ctx, margin.Constant, at, maxStates)
	})
	switch {
	case ctx.Err() != nil || errors.Is(err, errBudget):
		return trial{}, cmp.Or(ctx.Err(), err)
	case err != nil:
		return trial{at: at}, nil
	}
	a.record(margin, trial{at, variant.Checks})
	return trial{at, variant.Checks}, nil
}

// walk samples towards an end until something fails, and then narrows down where.
func (a *analyser) walk(ctx context.Context, margin *Margin, good trial, end float64) (last float64, breaks string, err error) {
	for _, stride := range strides {
		if good.at == end {
			break
		}
		next, err := a.try(ctx, margin, rounded(margin.Value+stride*(end-margin.Value)))
		if err != nil {
			return 0, "", err
		}
		if _, fails := a.failing(next); fails {
			return a.narrow(ctx, margin, good, next)
		}
		good = next
	}
	return end, "", nil
}

// rounded drops the digits in which two processors could differ, so that both take the same samples.
func rounded(x float64) float64 {
	_, _ = fmt.Sscan(fmt.Sprintf("%.7g", x), &x) // A formatted number always reads back.
	return x
}

// narrow bisects. Where a constraint has a value, a straight line through both ends
// guesses better, and is used for as long as it keeps halving the bracket.
func (a *analyser) narrow(ctx context.Context, margin *Margin, good, bad trial) (last float64, breaks string, err error) {
	widths := []float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	for range maxRefinements {
		width, tolerance := math.Abs(bad.at-good.at), max(Precision*min(good.at, bad.at), tiny)
		if width <= tolerance {
			break
		}
		share := 0.5
		if id, _ := a.failing(bad); bad.checks[id].Value != nil && width <= widths[len(widths)-3]/2 {
			spare, missing := float64(good.checks[id].Margin), float64(bad.checks[id].Margin)
			if guess := spare / (spare - missing); guess >= 0 && guess <= 1 {
				share = min(max(guess, tolerance/width/2), 1-tolerance/width/2)
			}
		}
		widths = append(widths, width)
		middle, err := a.try(ctx, margin, rounded(good.at+share*(bad.at-good.at)))
		if err != nil {
			return 0, "", err
		}
		if _, fails := a.failing(middle); fails {
			bad = middle
		} else {
			good = middle
		}
	}
	breaks, _ = a.failing(bad)
	return good.at, breaks, nil
}
