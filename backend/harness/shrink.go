package harness

import (
	"context"
	"slices"
	"time"

	"surety/backend/artefact"
	"surety/backend/progress"
)

// The budget for shrinking one failure. Steps and runs end it on all but slow
// programs, so that the result does not depend on the clock.
const (
	maxShrinkSteps = 2_000_000
	maxShrinkRuns  = 200
	maxShrinkTime  = time.Minute
	// maxBatchSteps bounds the candidates of one run, and so their memory.
	maxBatchSteps = 100_000
)

// Oracle is the machine that the implementation should equal. Step must accept
// every input of the suite, also those that Inputs does not list.
type Oracle interface {
	Inputs() []artefact.Symbol
	Initial() int
	Step(state int, input artefact.Symbol) (next int, output artefact.Symbol)
}

// Counterexample is a short input sequence on which the implementation fails.
type Counterexample struct {
	Inputs   []artefact.Symbol `json:"inputs"`
	Expected []artefact.Symbol `json:"expected"`
	// Observed answers the last input, as in Failure; all before were right.
	Observed string  `json:"observed"`
	Outcome  Outcome `json:"outcome"`
	// Reproduced is set if the sequence fails by itself in a fresh process.
	Reproduced bool `json:"reproduced"`
	// ProvedShortest is set if every shorter sequence of the oracle's inputs
	// was run and passed.
	ProvedShortest bool `json:"proved_shortest"`
	// Note says the same to people.
	Note string `json:"note"`
}

type word = []artefact.Symbol

// Shrink looks for a shortest sequence that fails as the result's tests did. It
// gives nil if no test failed, or if the failure belongs to no sequence.
func Shrink(ctx context.Context, config Config, tests artefact.Tests, oracle Oracle, result Result) (*Counterexample, error) {
	first := result.Shortest
	if first == nil || first.Step == 0 && first.Observed != "" && result.Steps == 0 || first.Outcome == Flood || first.Outcome == Nonsense && result.Outcome == Flood {
		return nil, nil
	}
	limited, cancel := context.WithTimeout(progress.With(ctx, nil), maxShrinkTime)
	defer cancel()
	config.Log, config.OnTest = nil, nil
	s := &shrinker{
		ctx: limited, config: config, oracle: oracle, crashes: first.Observed == "",
		report: func(runs int) { progress.Report(ctx, "shrinking the failure", int64(runs), 0) },
	}
	suspects, err := s.suspects(tests, result)
	if err != nil {
		return nil, err
	}
	if !s.try([]word{first.Inputs}) {
		s.try(suspects)
	}
	proved := false
	if s.best != nil {
		s.reduce()
		proved = s.searchShorter()
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return counterexample(first, s.best, proved), nil
}

func counterexample(first, best *Failure, proved bool) *Counterexample {
	c := &Counterexample{Reproduced: best != nil, ProvedShortest: proved}
	switch {
	case best == nil:
		best = first
		c.Note = "This sequence does not fail by itself: reset may leave some state behind, or the program is not deterministic."
	case proved:
		c.Note = "No shorter sequence of the suite's inputs fails in this way: all were tried."
	default:
		c.Note = "This is the shortest failing sequence that was found; not all shorter ones were tried."
	}
	c.Inputs, c.Expected, c.Observed, c.Outcome = best.Inputs, best.Outputs, best.Observed, best.Outcome
	return c
}

type shrinker struct {
	ctx    context.Context
	config Config
	oracle Oracle
	report func(runs int)
	// crashes is set if we look for a lost answer and not for a wrong one.
	crashes bool
	// best has failed by itself in a fresh process.
	best        *Failure
	runs, steps int
	// doubt is set when a candidate neither passed nor failed by itself.
	doubt bool
}

// suspects are the failing sequences. A crash loses the answers that the program
// had buffered, so then they are the tests from the first unanswered one on.
func (s *shrinker) suspects(tests artefact.Tests, result Result) ([]word, error) {
	var words []word
	if !s.crashes {
		for _, failure := range result.Failures {
			words = append(words, failure.Inputs)
		}
		return words, nil
	}
	skip, steps := result.Total().Passed, 0
	for test, err := range tests {
		if err != nil || steps > maxBatchSteps {
			return words, err
		}
		if skip--; skip < 0 {
			words = append(words, test.Inputs)
			steps += 1 + len(test.Inputs)
		}
	}
	return words, nil
}

func (s *shrinker) test(inputs word) artefact.Test {
	test := artefact.Test{Inputs: inputs, Outputs: make(word, len(inputs))}
	state := s.oracle.Initial()
	for i, input := range inputs {
		state, test.Outputs[i] = s.oracle.Step(state, input)
	}
	return test
}

// run runs the words in one process, and gives the failure that we look for.
func (s *shrinker) run(words []word) *Failure {
	if s.runs >= maxShrinkRuns || s.ctx.Err() != nil {
		s.doubt = true
		return nil
	}
	s.runs++
	s.report(s.runs)
	result, err := Run(s.ctx, s.config, func(yield func(artefact.Test, error) bool) {
		for _, inputs := range words {
			if !yield(s.test(inputs), nil) {
				return
			}
		}
	})
	if s.crashes && (result.Outcome == Crash || result.Outcome == MissingAnswers) {
		last := s.test(words[len(words)-1])
		return &Failure{Inputs: last.Inputs, Outputs: last.Outputs, Outcome: result.Outcome}
	}
	if !s.crashes && result.Shortest != nil && result.Shortest.Observed != "" {
		return result.Shortest
	}
	if total := result.Total(); err != nil || total.Passed != len(words) {
		s.doubt = true
	}
	return nil
}

// try reports whether one of the words, or a prefix, fails by itself and is
// shorter than the best so far, which it then replaces.
func (s *shrinker) try(words []word) bool {
	if len(words) == 0 {
		return false
	}
	slices.SortStableFunc(words, func(a, b word) int { return len(a) - len(b) })
	failure := s.run(words)
	switch {
	case failure == nil:
		return false
	case len(words) == 1:
		if s.best != nil && len(failure.Inputs) >= len(s.best.Inputs) {
			return false
		}
		s.best = failure
		return true
	case s.crashes:
		half := len(words) / 2
		if s.try(words[:half]) || s.try(words[half:]) {
			return true
		}
	case s.try([]word{failure.Inputs}):
		return true
	}
	s.doubt = true
	return false
}

// reduce cuts parts out of the best sequence and takes short cuts to its states,
// until neither helps.
func (s *shrinker) reduce() {
	access := shortestWays(s.oracle)
	for s.try(s.reductions(access)) {
	}
}

func (s *shrinker) reductions(access func(state int) (word, bool)) []word {
	inputs := s.best.Inputs
	var words []word
	steps := 0
	add := func(head, tail word) {
		if size := len(head) + len(tail); size < len(inputs) && steps < maxBatchSteps {
			words = append(words, slices.Concat(head, tail))
			steps += 1 + size
		}
	}
	states := []int{s.oracle.Initial()}
	for i, input := range inputs {
		next, _ := s.oracle.Step(states[i], input)
		states = append(states, next)
	}
	for i := len(inputs) - 1; i > 0; i-- {
		if way, known := access(states[i]); known && steps < maxBatchSteps/2 {
			add(way, inputs[i:])
		}
	}
	for size := len(inputs); size > 0; size /= 2 {
		for from := 0; from < len(inputs); from += size {
			add(inputs[:from], inputs[min(from+size, len(inputs)):])
		}
	}
	// Leaving out a loop of the machine keeps the rest on its course.
	for to := range states {
		if from := slices.Index(states, states[to]); from < to {
			add(inputs[:from], inputs[to:])
		}
	}
	return words
}

// shortestWays searches the oracle breadth-first.
func shortestWays(oracle Oracle) func(state int) (word, bool) {
	type arrival struct {
		from  int
		input artefact.Symbol
	}
	initial, inputs := oracle.Initial(), oracle.Inputs()
	arrivals := map[int]arrival{initial: {}}
	for queue := []int{initial}; len(queue) > 0; queue = queue[1:] {
		for _, input := range inputs {
			next, _ := oracle.Step(queue[0], input)
			if _, seen := arrivals[next]; !seen {
				arrivals[next] = arrival{queue[0], input}
				queue = append(queue, next)
			}
		}
	}
	return func(state int) (word, bool) {
		if _, known := arrivals[state]; !known {
			return nil, false
		}
		var way word
		for ; state != initial; state = arrivals[state].from {
			way = append(way, arrivals[state].input)
		}
		slices.Reverse(way)
		return way, true
	}
}

// searchShorter runs all shorter words, shortest first, as far as the budget
// goes. It reports whether that proved the best one shortest.
func (s *shrinker) searchShorter() bool {
	s.doubt = false
	inputs := s.oracle.Inputs()
	count := 1
	for length := 1; length < len(s.best.Inputs); length++ {
		count *= len(inputs)
		if s.steps += count * (length + 1); s.steps > maxShrinkSteps {
			return false
		}
		var batch []word
		for n := range count {
			batch = append(batch, nthWord(inputs, length, n))
			if n < count-1 && len(batch)*(length+1) < maxBatchSteps {
				continue
			}
			if doubted := s.doubt; s.try(batch) {
				return !doubted
			}
			batch = nil
		}
	}
	return !s.doubt
}

func nthWord(inputs []artefact.Symbol, length, n int) word {
	result := make(word, length)
	for i := length - 1; i >= 0; i-- {
		result[i] = inputs[n%len(inputs)]
		n /= len(inputs)
	}
	return result
}
