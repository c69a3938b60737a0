package multi

import (
	"context"
	"math"
	"math/big"
	"slices"

	"surety/backend/progress"
)

// maxPoints bounds the weighted sums that one question may need at one precision.
const maxPoints = 2000

// mixer looks for the best mixture of strategies that meets the bounds. Its
// program has a row for each bound, and a last one that makes the shares sum to 1.
type mixer struct {
	*simplex
	objectives []objective
	oracle     oracle
	// noise is the relative error of the oracle; it is 0 if that is exact.
	noise float64
	// bounded gives the objective of each row. A mixture must be proved to reach
	// the high end of a threshold, and is refuted only if it misses the low end.
	bounded   []int
	low, high []*big.Rat
	// aim is the weight of each objective in what is being maximised.
	aim    []*big.Rat
	points int
}

func newMixer(objectives []objective, o oracle, noise float64) *mixer {
	m := &mixer{objectives: objectives, oracle: o, noise: noise, aim: zeros(len(objectives))}
	for i, o := range objectives {
		if o.Bound == nil {
			continue
		}
		low, high := o.signed(exactly(o.Bound.Low)), o.signed(exactly(o.Bound.High))
		if noise == 0 && o.Bound.Exact != nil {
			low, high = o.signed(o.Bound.Exact), o.signed(o.Bound.Exact)
		} else if !o.Maximise {
			low, high = high, low
		}
		m.bounded, m.low, m.high = append(m.bounded, i), append(m.low, low), append(m.high, high)
	}
	m.simplex = newSimplex(append(slices.Clone(m.high), exactly(1)))
	for row := range m.bounded {
		spare := zeros(len(m.basis))
		spare[row].SetInt64(-1)
		m.pivot(row, m.add(spare))
	}
	return m
}

// size is a rough measure of a row's numbers, so that rows of any unit count alike.
func (m *mixer) size(row int) *big.Rat {
	_, exponent := math.Frexp(nearest(m.high[row]))
	return exactly(math.Ldexp(1, min(exponent, 1000)))
}

// consult adds the best strategy for the weights, which it may round. It returns the ceiling of their sum.
func (m *mixer) consult(ctx context.Context, weights []*big.Rat) (*column, *big.Rat, error) {
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	m.points++
	progress.Report(ctx, "weighing the objectives", int64(m.points), 0)
	for i := 0; m.noise > 0 && i < len(weights); i++ {
		weights[i] = exactly(min(nearest(weights[i]), math.MaxFloat64))
	}
	found, ceiling, err := m.oracle.optimise(ctx, weights)
	if err != nil {
		return nil, nil, err
	}
	var entries []*big.Rat
	for _, i := range m.bounded {
		entries = append(entries, found.sure[i])
	}
	c := m.add(append(entries, exactly(1)))
	c.point, c.gain = &found, dot(m.aim, found.sure)
	return c, ceiling, nil
}

// climb adds strategies until the program's value and a ceiling on it are
// enough, or no strategy helps any more. The ceiling is nil until there is one.
func (m *mixer) climb(ctx context.Context, enough func(value, ceiling *big.Rat) bool) (value, ceiling *big.Rat, err error) {
	for helps := true; ; {
		m.solve()
		if value = m.value(); enough(value, ceiling) || !helps || m.points >= maxPoints {
			return value, ceiling, nil
		}
		prices, weights := m.prices(), slices.Clone(m.aim)
		for row, i := range m.bounded {
			weights[i] = negated(prices[row])
		}
		c, most, err := m.consult(ctx, weights)
		if err != nil {
			return nil, nil, err
		}
		// Weak duality: a strategy that meets the bounds gains at most this.
		for row, i := range m.bounded {
			addProduct(most, weights[i], negated(m.low[row]))
		}
		if ceiling == nil || most.Cmp(ceiling) < 0 {
			ceiling = most
		}
		magnitude := 0.0
		for i, weight := range weights {
			magnitude += nearest(weight) * math.Abs(c.point.likely[i])
		}
		profit := difference(c.gain, dot(prices, c.entries))
		helps = profit.Sign() > 0 && nearest(profit) >= m.noise*magnitude/64
	}
}

// meetBounds decides whether a strategy meets the bounds. If one does, so does every later mixture.
func (m *mixer) meetBounds(ctx context.Context) (bool, error) {
	weights := zeros(len(m.objectives))
	for row, i := range m.bounded {
		weights[i].Inv(m.size(row))
	}
	for i, o := range m.objectives {
		if o.Bound == nil {
			weights[i].SetInt64(1)
		}
	}
	first, _, err := m.consult(ctx, weights)
	if err != nil {
		return false, err
	}
	m.pivot(len(m.bounded), first)
	if met, err := m.closeShortfall(ctx); !met {
		return false, err
	}
	return m.clearStrictBounds(ctx)
}

// closeShortfall minimises by how much the bounds are missed.
func (m *mixer) closeShortfall(ctx context.Context) (bool, error) {
	entries, worst, most := zeros(len(m.basis)), 0, new(big.Rat)
	for row := range m.bounded {
		entries[row] = m.size(row)
		if missed := new(big.Rat).Quo(negated(m.amounts[row]), entries[row]); missed.Cmp(most) > 0 {
			worst, most = row, missed
		}
	}
	if most.Sign() == 0 {
		return true, nil
	}
	shortfall := m.add(entries)
	shortfall.gain.SetInt64(-1)
	m.pivot(worst, shortfall)
	refuted := func(ceiling *big.Rat) bool { return ceiling != nil && ceiling.Sign() < 0 }
	value, ceiling, err := m.climb(ctx, func(value, ceiling *big.Rat) bool { return value.Sign() == 0 || refuted(ceiling) })
	switch {
	case err != nil || refuted(ceiling):
		return false, err
	case value.Sign() < 0:
		return false, ErrTooClose
	}
	m.remove(shortfall)
	return true, nil
}

// clearStrictBounds maximises the room above the strict bounds, until there is some.
func (m *mixer) clearStrictBounds(ctx context.Context) (bool, error) {
	entries, anyStrict := zeros(len(m.basis)), false
	for row, i := range m.bounded {
		if m.objectives[i].Bound.Strict {
			entries[row], anyStrict = negated(m.size(row)), true
		}
	}
	if !anyStrict {
		return true, nil
	}
	room := m.add(entries)
	room.gain.SetInt64(1)
	defer room.gain.SetInt64(0)
	refuted := func(ceiling *big.Rat) bool { return ceiling != nil && ceiling.Sign() <= 0 }
	value, ceiling, err := m.climb(ctx, func(value, ceiling *big.Rat) bool { return value.Sign() > 0 || refuted(ceiling) })
	if err != nil || refuted(ceiling) {
		return false, err
	} else if value.Sign() == 0 {
		return false, ErrTooClose
	}
	return true, nil
}

// maximise finds the best mixture for the weights of the objectives without a bound.
// Its weighted sum is proved to reach value, and none exceeds ceiling.
func (m *mixer) maximise(ctx context.Context, aim map[int]float64, enough func(value, ceiling float64) bool) (value, ceiling *big.Rat, err error) {
	for i, weight := range aim {
		m.aim[i] = exactly(weight)
	}
	for _, c := range m.columns {
		if c.point != nil {
			c.gain = dot(m.aim, c.point.sure)
		}
	}
	value, ceiling, err = m.climb(ctx, func(value, ceiling *big.Rat) bool { return ceiling != nil && enough(nearest(value), nearest(ceiling)) })
	if err == nil && ceiling == nil {
		err = ErrInaccurate
	}
	return value, ceiling, err
}

// mixed is the value of an objective under the present mixture: its estimate, and what is proved.
func (m *mixer) mixed(objective int) (likely, sure float64) {
	for row, c := range m.basis {
		if share := nearest(m.amounts[row]); c.point != nil {
			likely, sure = likely+share*c.point.likely[objective], sure+share*nearest(c.point.sure[objective])
		}
	}
	return likely, sure
}
