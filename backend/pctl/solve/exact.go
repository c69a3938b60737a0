package solve

import (
	"context"
	"math"
	"math/big"
	"slices"
	"strconv"
)

const (
	// MaxExactWork bounds the word operations of an exact solution: a few seconds.
	MaxExactWork = 1 << 29
	// MaxExactTransitions bounds the models that are solved exactly, since a
	// fraction takes some twenty times the memory of a machine number.
	MaxExactTransitions = 1 << 20
)

// Exact computes the values as fractions; nil stands for infinity. It reads
// each probability and reward with Fraction, and gives up if one has no such
// reading or if the probabilities of a choice then do not sum to exactly 1.
func (q *Query) Exact(ctx context.Context) ([]*big.Rat, error) {
	if q.model.NumTransitions() > MaxExactTransitions {
		return nil, ErrGaveUp
	}
	x := &exactSolver{
		Query: q, f: &fractions{meter{ctx: ctx, left: MaxExactWork}},
		read: map[float64]*big.Rat{infinity: nil}, probabilities: make([]*big.Rat, q.model.NumTransitions()),
	}
	for _, value := range q.initialValues() {
		x.values = append(x.values, x.fraction(value))
	}
	ok := q.system == nil || x.solveSystem()
	for _, p := range q.phases {
		ok = ok && x.runPhase(p)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if !ok || !x.f.spend(0) {
		return nil, ErrGaveUp
	}
	return x.values, nil
}

type exactSolver struct {
	*Query
	f             *fractions
	values        []*big.Rat
	read          map[float64]*big.Rat
	probabilities []*big.Rat // by entry, read when first needed
}

func (x *exactSolver) giveUp() { x.f.left = -1 }

func (x *exactSolver) fraction(value float64) *big.Rat {
	fraction, known := x.read[value]
	if !known {
		if fraction = Fraction(value); fraction == nil {
			x.giveUp()
			fraction = x.f.of(value)
		}
		x.read[value] = fraction
	}
	return fraction
}

func (x *exactSolver) probability(choice, entry uint32) *big.Rat {
	if x.probabilities[entry] == nil {
		sum := new(big.Rat)
		for e := x.model.EntryStart[choice]; e < x.model.EntryStart[choice+1]; e++ {
			x.probabilities[e] = x.fraction(x.model.Prob[e])
			sum.Add(sum, x.probabilities[e])
		}
		if sum.Cmp(x.fraction(1)) != 0 {
			x.giveUp()
		}
	}
	return x.probabilities[entry]
}

func (x *exactSolver) solveSystem() bool {
	var n numbering
	from := source[*big.Rat]{probability: x.probability, reward: x.fraction, value: func(s uint32) *big.Rat { return x.values[s] }}
	from.gain = func(end uint32) *big.Rat {
		r := x.recurrence(end)
		if reward, ok := r.steadyReward(); ok {
			return x.fraction(reward)
		}
		return x.bestGain(r, from)
	}
	for component := range x.model.components(x.system.unknown, nil) {
		n.assign(x.Query, component)
		b := extract(x.f, x.Query, &n, from)
		if !x.f.spend(0) {
			return false
		}
		solution, _, ok := optimise(x.f, b, x.direction, leavingPolicy(x.f, b, nil), x.fraction(1))
		if !ok {
			return false
		}
		for _, s := range component {
			x.values[s] = solution[n.local[s]]
		}
		n.release(component)
	}
	return true
}

func (x *exactSolver) runPhase(p phase) bool {
	for range p.steps {
		next := make([]*big.Rat, len(x.values))
		for s := range next {
			switch {
			case p.active[s]:
				next[s] = x.step(s, p.reward)
			case p.ones != nil && p.ones[s]:
				next[s] = x.fraction(1)
			default:
				next[s] = x.fraction(0)
			}
			if !x.f.charge(1) {
				return false
			}
		}
		if slices.EqualFunc(next, x.values, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 }) {
			break
		}
		x.values = next
	}
	return true
}

func (x *exactSolver) step(state int, reward []float64) (best *big.Rat) {
	m := x.model
	for c := m.ChoiceStart[state]; c < m.ChoiceStart[state+1]; c++ {
		sum := x.fraction(0)
		if reward != nil {
			sum = x.fraction(reward[c])
		}
		for e := m.EntryStart[c]; e < m.EntryStart[c+1]; e++ {
			if value := x.values[m.Target[e]]; value.Sign() != 0 {
				sum = x.f.add(sum, x.f.mul(x.probability(c, e), value))
			}
		}
		if best == nil || x.better(sum, best) {
			best = sum
		}
	}
	return best
}

const (
	// shortDigits is the most significant digits of a decimal that is taken to
	// be meant, which leaves four digits of a machine number as evidence.
	shortDigits = 12
	// shortDenominator does the same for a fraction such as 1/3.
	shortDenominator = 1e6
)

// Fraction returns the short decimal or the simple fraction that a machine
// number stands for, such as 1/10 for 0.1 and 3/10 for 0.1+0.2, or nil if
// there is none within four roundings.
func Fraction(x float64) *big.Rat {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	if x == math.Trunc(x) && math.Abs(x) <= 1/unit {
		return new(big.Rat).SetFloat64(x)
	}
	// A number that is not whole must not become whole: 1-1e-16 is not 1.
	near := func(y float64) bool { return math.Abs(x-y) <= 4*unit*math.Abs(x) && (y == x || y != math.Trunc(y)) }
	text := strconv.FormatFloat(x, 'e', shortDigits-1, 64)
	if decimal, err := strconv.ParseFloat(text, 64); err == nil && near(decimal) {
		fraction, _ := new(big.Rat).SetString(text)
		return fraction
	}
	// The convergents of the continued fraction.
	numerator, denominator, earlierNumerator, earlierDenominator := 1.0, 0.0, 0.0, 1.0
	for rest := x; !math.IsInf(rest, 0); {
		whole := math.Floor(rest)
		numerator, earlierNumerator = whole*numerator+earlierNumerator, numerator
		denominator, earlierDenominator = whole*denominator+earlierDenominator, denominator
		if denominator*max(denominator, math.Abs(numerator)) > shortDenominator*shortDenominator {
			break
		}
		if near(numerator / denominator) {
			return big.NewRat(int64(numerator), int64(denominator))
		}
		rest = 1 / (rest - whole)
	}
	return nil
}
