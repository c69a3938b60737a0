package scenario

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"surety/backend/artefact"
	"surety/backend/policy"
)

const (
	// Runs and Horizon give some tens of thousands of calls, which even a simulator of gates answers in seconds.
	Runs    = 400
	Horizon = 200
	// FalseAlarm bounds the chance that any frequency of a right model lies outside its interval.
	FalseAlarm = 1e-6
)

// Simulation is seeded runs of the closed loop, in which the world takes each of its choices equally often.
type Simulation struct {
	Seed int64 `json:"seed"`
	Runs int   `json:"runs"`
	// Requests counts the steps or scans of all runs.
	Requests int `json:"requests"`
	// Horizon is the number of the model's steps in each run.
	Horizon     int         `json:"horizon"`
	Frequencies []Frequency `json:"frequencies"`
	// Interrupted says that the world moved between two steps of one scan. No real scan
	// allows that, so the runs are not those of the code and give no frequencies.
	Interrupted bool `json:"interrupted,omitempty"`
	// Calls holds, for each run, the inputs of each step or scan.
	Calls [][]artefact.Valuation `json:"-"`
}

// Frequency compares how often an event occurred within the horizon with how often it should.
type Frequency struct {
	Event    string  `json:"event"`
	Computed float64 `json:"computed"`
	Observed int     `json:"observed"`
	// Interval holds the probabilities under which that count is no surprise.
	Interval [2]float64 `json:"interval"`
	Agrees   bool       `json:"agrees"`
}

// Simulate fails only if the context ends.
func Simulate(ctx context.Context, loop *policy.Loop, table *artefact.Controller, seed int64) (*Simulation, error) {
	w, events := newWorld(ctx, loop, table), loop.Events()
	s := &Simulation{Seed: seed, Runs: Runs, Horizon: Horizon, Frequencies: []Frequency{}}
	random, counts := rand.New(rand.NewPCG(uint64(seed), 1)), make([]int, len(events))
	inputs := map[int]artefact.Valuation{}
	for range Runs {
		states, calls, interrupted := w.wander(random, inputs)
		s.Calls, s.Requests, s.Interrupted = append(s.Calls, calls), s.Requests+len(calls), s.Interrupted || interrupted
		for i, event := range events {
			for _, state := range states {
				if event.Holds[state] {
					counts[i]++
					break
				}
			}
		}
	}
	for i := 0; i < len(events) && !s.Interrupted; i++ {
		value, err := loop.Check(ctx, fmt.Sprintf(`filter(first, P=? [ F<=%d (%s) ], "init")`, Horizon, events[i].Text))
		if computed, isNumber := value.Float(); err == nil && isNumber {
			s.Frequencies = append(s.Frequencies, Compare(events[i].Text, computed, counts[i], Runs, FalseAlarm/float64(len(events))))
		}
	}
	return s, ctx.Err()
}

// wander makes one run. Inputs keeps one valuation for each state, for all runs to share.
func (w *world) wander(random *rand.Rand, inputs map[int]artefact.Valuation) (states []int, calls []artefact.Valuation, interrupted bool) {
	state, withinScan := int(w.Initial[0]), false
	for range Horizon {
		states = append(states, state)
		choice := int(w.ChoiceStart[state]) + random.IntN(int(w.ChoiceStart[state+1]-w.ChoiceStart[state]))
		if w.loop.IsControllerStep(choice) {
			if inputs[state] == nil {
				inputs[state] = w.read(state, w.table.Inputs)
			}
			if !withinScan {
				calls = append(calls, inputs[state])
			}
			withinScan = w.table.Cycle != nil && w.goesOn(w.ruleAt(state))
		} else if withinScan {
			interrupted, withinScan = interrupted || w.ruleAt(state) >= 0, false
		}
		entry, draw := w.EntryStart[choice], random.Float64()
		for draw -= w.Prob[entry]; draw >= 0 && entry+1 < w.EntryStart[choice+1]; draw -= w.Prob[entry] {
			entry++
		}
		state = int(w.Target[entry])
	}
	return append(states, state), calls, interrupted
}

// Compare gives a count the Chernoff interval that misses the true probability with a chance of at most alpha.
func Compare(event string, computed float64, observed, runs int, alpha float64) Frequency {
	share := float64(observed) / float64(runs)
	term := func(p, q float64) float64 {
		if p == 0 {
			return 0
		}
		return p * math.Log(p/q)
	}
	f := Frequency{Event: event, Computed: computed, Observed: observed}
	for end := range f.Interval {
		inside, outside := share, float64(end)
		for range 50 {
			if middle := (inside + outside) / 2; float64(runs)*(term(share, middle)+term(1-share, 1-middle)) <= math.Log(2/alpha) {
				inside = middle
			} else {
				outside = middle
			}
		}
		// Rounding outwards keeps the bound true, and the same on every processor.
		f.Interval[end] = []func(float64) float64{math.Floor, math.Ceil}[end](outside*1e4) / 1e4
	}
	impossible := computed == 0 && observed > 0 || computed == 1 && observed < runs
	f.Agrees = f.Interval[0] <= computed && computed <= f.Interval[1] && !impossible
	return f
}
