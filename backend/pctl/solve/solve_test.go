package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

var (
	half      = big.NewRat(1, 2)
	plainOdds = []*big.Rat{half, big.NewRat(1, 3), big.NewRat(1, 10), big.NewRat(3, 7)}
	harshOdds = []*big.Rat{half, big.NewRat(1, 1e12), big.NewRat(1, 1e6), big.NewRat(1, 10)}
)

// encloses checks the bounds of a state, and that 0, 1 and infinity are exact.
func encloses(v Vector, state int, want *big.Rat, accuracy float64) bool {
	low, high := v.Bounds(state)
	if want == nil {
		return low == infinity
	}
	if x, _ := want.Float64(); want.Sign() == 0 || v.Probability && want.IsInt() {
		return low == x && high == x
	}
	return high < infinity && below(new(big.Rat).SetFloat64(low), want) && below(want, new(big.Rat).SetFloat64(high)) && high-low <= accuracy*high
}

func expectValues(t *testing.T, name string, q *Query, want []*big.Rat, accuracy float64) {
	t.Helper()
	v, err := q.Solve(t.Context(), 1e-8)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	exact, err := q.Exact(t.Context())
	if err != nil {
		t.Fatalf("%s, exactly: %v", name, err)
	}
	for s := range want {
		if !encloses(v, s, want[s], accuracy) {
			t.Fatalf("%s: state %d has %g with error %g, want %v", name, s, v.Values[s], v.Error, want[s])
		}
		if below(exact[s], want[s]) || below(want[s], exact[s]) {
			t.Fatalf("%s: state %d has exactly %v, want %v", name, s, exact[s], want[s])
		}
	}
}

func TestUnboundedQueriesEqualBruteForce(t *testing.T) {
	for seed := range uint64(160) {
		random := rand.New(rand.NewPCG(seed, 1))
		n, choices, odds := 2+random.IntN(4), 1+random.IntN(2)+random.IntN(2), plainOdds
		if seed%2 == 1 {
			odds = harshOdds
		}
		tm := randomModel(random, n, choices, odds)
		if seed%4 < 2 { // a trap makes for values between 0 and 1
			tm[n-1] = []testChoice{jump(n-1, 0)}
		}
		m, reward := tm.build()
		stay, goal := randomSet(random, n, 0.85), randomSet(random, n, 0.25)
		until := tm.extremes(func(chain []testChoice) []*big.Rat { return untilOracle(chain, stay, goal) })
		rewardUntil := tm.extremes(func(chain []testChoice) []*big.Rat { return rewardUntilOracle(chain, goal) })
		total := tm.extremes(totalOracle)
		for _, d := range []Direction{Min, Max} {
			name := fmt.Sprintf("seed %d, max %t, %v, stay %v, goal %v: ", seed, d, tm, stay, goal)
			u := Until{Stay: stay, Goal: goal, Window: Window{To: Unbounded}}
			expectValues(t, name+"until", m.Probability(u, d), until[d], 1e-6)
			u.Negated = true
			expectValues(t, name+"negated until", m.Probability(u, d), complement(until[!d]), 1e-6)
			expectValues(t, name+"reward until", m.RewardUntil(reward, goal, d), rewardUntil[d], 1e-6)
			expectValues(t, name+"total", m.Total(reward, d), total[d], 1e-6)
		}
	}
}

func TestLongRunEqualsBruteForce(t *testing.T) {
	for seed := range uint64(160) {
		random := rand.New(rand.NewPCG(seed, 2))
		n, odds := 2+random.IntN(4), [][]*big.Rat{plainOdds, harshOdds}[seed%2]
		tm := randomModel(random, n, 1+random.IntN(3), odds)
		m, reward := tm.build()
		states, accuracy := randomSet(random, n, 0.5), 1e-6
		if seed%2 == 1 && !m.isChain() {
			accuracy = 1 // the bounds may be wide, which leaves the answer to fractions
		}
		gains := tm.extremes(func(chain []testChoice) []*big.Rat {
			gain, _ := gainAndBias(chain)
			return gain
		})
		shares := tm.extremes(func(chain []testChoice) []*big.Rat {
			for s := range chain {
				chain[s].reward = rewardIf(states[s])
			}
			gain, _ := gainAndBias(chain)
			return gain
		})
		for _, d := range []Direction{Min, Max} {
			name := fmt.Sprintf("seed %d, max %t, %v, states %v: ", seed, d, tm, states)
			expectValues(t, name+"reward", m.LongRunReward(reward, d), gains[d], accuracy)
			expectValues(t, name+"share", m.LongRunShare(states, d), shares[d], accuracy)
		}
	}
}

func TestBoundedUntilEqualsItsDefinition(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 3))
		tm := randomModel(random, 5, 2, [][]*big.Rat{plainOdds, harshOdds}[seed%2])
		m, _ := tm.build()
		from, d := random.IntN(3), Direction(random.IntN(2) == 0)
		u := Until{randomSet(random, 5, 0.8), randomSet(random, 5, 0.3), Window{from, from + random.IntN(4)}, random.IntN(2) == 0}
		var want []*big.Rat
		for s := range tm {
			want = append(want, tm.boundedOracle(u, d, s, 0))
		}
		expectValues(t, fmt.Sprint("seed ", seed), m.Probability(u, d), want, 1e-12)
	}
}

// Components of this size go to iteration, which the exact solution must confirm.
func TestIterationAgreesWithExactElimination(t *testing.T) {
	const n = 60
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 4))
		tm := randomModel(random, n, 1+int(seed%3), plainOdds)
		for s := range 8 {
			tm[s] = []testChoice{jump(s, 0)}
		}
		m, reward := tm.build()
		goal, ends := make(Set, n), make(Set, n)
		copy(goal, Full(4))
		copy(ends, Full(8))
		for _, d := range []Direction{Min, Max} {
			for _, q := range []*Query{m.Probability(Until{Stay: Full(n), Goal: goal, Window: Window{To: Unbounded}}, d), m.RewardUntil(reward, ends, d)} {
				want, err := q.Exact(t.Context())
				if err != nil {
					t.Fatal(err)
				}
				expectValues(t, fmt.Sprint("seed ", seed), q, want, 1e-6)
			}
		}
	}
}

// haddadMonmege has two arms of the given length. Each step along one falls back
// to the start half the time, so a run takes about 2^length steps, and value
// iteration seems to have converged at once. States 1 and 2 are the two ends.
func haddadMonmege(length int, start ...*big.Rat) testModel {
	tm := testModel{nil, {jump(1, 0)}, {jump(2, 0)}}
	for _, p := range start {
		tm[0] = append(tm[0], branch(p, 3, 3+length, 1))
	}
	for end := 1; end <= 2; end++ {
		for i := range length {
			next := len(tm) + 1
			if i == length-1 {
				next = end
			}
			choices := []testChoice{branch(half, next, 0, 0)}
			if len(start) > 1 && i%7 == 3 { // the same choice again makes ties
				choices = append(choices, choices[0])
			}
			tm = append(tm, choices)
		}
	}
	return tm
}

func TestChainsThatConvergeTooSlowlyForValueIteration(t *testing.T) {
	low, high := big.NewRat(3, 10), big.NewRat(7, 10)
	for _, length := range []int{20, 100, 300, 1100} {
		for _, start := range [][]*big.Rat{{high}, {half, high, low}} {
			if length > 300 && len(start) > 1 {
				continue // it takes seconds
			}
			m, reward := haddadMonmege(length, start...).build()
			n := m.NumStates()
			goal, ends := make(Set, n), make(Set, n)
			goal[1], ends[1], ends[2] = true, true, true
			want := map[Direction]*big.Rat{Min: start[len(start)-1], Max: high}
			for _, d := range []Direction{Min, Max} {
				v, err := m.Probability(Until{Stay: Full(n), Goal: goal, Window: Window{To: Unbounded}}, d).Solve(t.Context(), 1e-8)
				if err != nil || !encloses(v, 0, want[d], 1e-6) {
					t.Errorf("length %d, %d choices, max %t: %v, %v with error %g", length, len(start), d, err, v.Values[:min(1, len(v.Values))], v.Error)
				}
				v, err = m.RewardUntil(reward, ends, d).Solve(t.Context(), 1e-8)
				rounds := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(length)))
				if beyondRange := length > 1023; beyondRange != errors.Is(err, ErrGaveUp) || !beyondRange && !encloses(v, 0, rounds, 1e-6) {
					t.Errorf("length %d, %d choices, max %t: rounds: %v, error %g", length, len(start), d, err, v.Error)
				}
			}
		}
	}
}

func TestAProbabilityThatUnderflowsIsNotZero(t *testing.T) {
	const n = 60
	tm := make(testModel, n+2)
	for s := range n {
		tm[s] = []testChoice{branch(big.NewRat(1, 1e12), s+1, n+1, 0)}
	}
	tm[n], tm[n+1] = []testChoice{jump(n, 0)}, []testChoice{jump(n+1, 0)}
	m, _ := tm.build()
	goal := make(Set, n+2)
	goal[n] = true
	for _, to := range []int{Unbounded, n} {
		v, err := m.Probability(Until{Stay: Full(n + 2), Goal: goal, Window: Window{To: to}}, Max).Solve(t.Context(), 1e-8)
		if low, high := v.Bounds(0); err != nil || v.Values[0] == 0 || low != 0 || high > 1e-270 {
			t.Errorf("up to step %d: %g in [%g, %g], %v", to, v.Values[0], low, high, err)
		}
	}
}

func TestEndComponentsDoNotJoinStatesByAChoiceThatCanLeave(t *testing.T) {
	m, _ := testModel{{jump(0, 0), branch(half, 1, 2, 0)}, {jump(1, 0), jump(0, 0)}, {jump(2, 0)}}.build()
	if ends := m.endComponents(Full(3), nil); len(ends.members) != 3 {
		t.Errorf("got %v", ends.members)
	}
}

func TestMostProbablePathEqualsTheBestOfAllPaths(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 5))
		tm := randomModel(random, 5, 2, plainOdds)
		m, _ := tm.build()
		from := random.IntN(2)
		u := Until{Stay: randomSet(random, 5, 0.9), Goal: randomSet(random, 5, 0.25), Window: Window{from, from + random.IntN(5)}}
		if seed%2 == 0 {
			u.To = Unbounded
		}
		var best func(state, step int) float64
		best = func(state, step int) (probability float64) {
			if u.Goal[state] && step >= u.From {
				return 1
			}
			for i := 0; i < len(tm[state]) && u.Stay[state] && step != u.To && step < from+5; i++ {
				for next, p := range tm[state][i].to {
					x, _ := p.Float64()
					probability = max(probability, x*best(next, step+1))
				}
			}
			return probability
		}
		moves, err := m.MostProbablePath(t.Context(), []uint32{0}, u)
		got := float64(min(len(moves), 1))
		for i := 0; i+1 < len(moves); i++ {
			got *= moves[i].Probability
			if !slices.Contains(m.targets(uint32(moves[i].Choice)), uint32(moves[i+1].State)) {
				t.Fatalf("seed %d: %v is no path", seed, moves)
			}
		}
		if want := best(0, 0); err != nil || math.Abs(got-want) > 1e-12 {
			t.Fatalf("seed %d: %v has %g, want %g (%v)", seed, moves, got, want, err)
		}
	}
}

func TestFraction(t *testing.T) {
	tenth := 0.1
	for x, want := range map[float64]string{
		tenth + 0.2: "3/10", 1.0 / 3: "1/3", 1e-12: "1/1000000000000", 1 - 1e-12: "999999999999/1000000000000", -22.0 / 7: "-22/7",
		math.Pi: "<nil>", almostOne: "<nil>", 0.5 + 1e-14: "<nil>",
	} {
		if got := fmt.Sprint(Fraction(x)); got != want {
			t.Errorf("%v is read as %s, want %s", x, got, want)
		}
	}
}

func TestLongWorkCanBeCancelled(t *testing.T) {
	m, reward := testModel{{jump(1, 1)}, {jump(0, 0)}}.build()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := m.Cumulative(reward, math.MaxInt32, Max).Solve(ctx, 1e-8); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
