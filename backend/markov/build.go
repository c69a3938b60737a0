package markov

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"surety/backend/diag"
	"surety/backend/prism"
	"surety/backend/progress"
)

const (
	// DefaultMaxStates is the state limit unless Options set another. Ten million
	// states of an ordinary model take between one and two gigabytes.
	DefaultMaxStates = 20_000_000
	// highestMaxStates is what 32-bit numbers and hashes allow.
	highestMaxStates = 1 << 30
	// The state limit also bounds the memory for transitions and for packed
	// states: each may have this many entries a state, but at least minEntries.
	entriesPerState = 5
	minEntries      = 50_000_000

	// Batches of up to largestBatch states are expanded on up to maxLanes other
	// goroutines. Below smallestBatch, handing over costs more than it saves.
	smallestBatch, largestBatch = 256, 4096
	maxLanes                    = 3
	// reportEvery is the number of states between two reports of progress.
	reportEvery = 1 << 14
)

// Options adjust Build.
type Options struct {
	// MaxStates is the state limit, or 0 for DefaultMaxStates.
	MaxStates int
	// RecordCommands makes Model.Commands work.
	RecordCommands bool
	// KeepChoices builds a dtmc as if it were an mdp.
	KeepChoices bool
}

// LimitError says that a model is larger than the state limit allows.
type LimitError struct {
	MaxStates  int
	diagnostic diag.Diagnostic
}

func (e *LimitError) Error() string { return e.diagnostic.Error() }

// Unwrap gives the error as a diagnostic.
func (e *LimitError) Unwrap() error { return e.diagnostic }

// builder numbers the states that expanders find, in the order of a
// breadth-first search, however the work is scheduled.
type builder struct {
	*program
	options   Options
	extension *Extension
	states    *stateSet
	initial   int

	choiceStart, entryStart, target, origin pile[uint32]
	prob                                    pile[float64]
	expanded, choices, entries              int
	deadlocks                               []uint32

	origins     []origin
	originIndex map[string]uint32

	merger rowMerger
	// scratch is the key of an origin.
	scratch []byte
}

// Build finds the reachable states of a model. It fails with a diagnostic if a
// command goes wrong in one of them, and with a *LimitError if there are too many.
func Build(ctx context.Context, source *prism.Model, options Options) (*Model, error) {
	return buildExtended(ctx, source, options, nil)
}

func buildExtended(ctx context.Context, source *prism.Model, options Options, extension *Extension) (*Model, error) {
	if options.MaxStates <= 0 {
		options.MaxStates = DefaultMaxStates
	}
	options.MaxStates = min(options.MaxStates, highestMaxStates)
	p := compile(source)
	b := &builder{program: p, options: options, extension: extension, states: newStateSet(p.layout), originIndex: map[string]uint32{}}
	b.origins = []origin{deadlockOrigin: {}}
	for _, move := range source.Moves {
		b.origins = append(b.origins, origin{action: move.Action})
	}
	b.choiceStart.add([]uint32{0})
	b.entryStart.add([]uint32{0})
	if extension != nil {
		b.addExtendedInitial()
	} else if err := b.addInitial(ctx); err != nil {
		return nil, err
	}
	if err := b.explore(ctx); err != nil {
		return nil, err
	}
	m := b.model()
	if source.Type != prism.DTMC || options.KeepChoices {
		return m, nil
	}
	chain := m.Uniform()
	chain.Parent, m.Prob = nil, nil // only the chain can reach m, and needs no more of it
	return chain, nil
}

func (b *builder) explore(ctx context.Context) error {
	var idle, busy []*expander
	defer func() {
		for _, x := range busy {
			<-x.done
		}
	}()
	next := 0
	assign := func(count int) (x *expander) {
		if n := len(idle); n > 0 {
			x, idle = idle[n-1], idle[:n-1]
		} else {
			x = newExpander(b.program, b.options.RecordCommands)
			if b.extension != nil {
				x.chooser = b.extension.NewChooser()
			}
		}
		x.states, x.from, x.to = b.states.valuations, next, next+count
		next += count
		return x
	}
	for b.expanded < b.states.count {
		// A batch takes at most half of the waiting states, so that another can be expanded while this one is numbered.
		for len(busy) < maxLanes && b.states.count-next >= 2*smallestBatch {
			x := assign(min((b.states.count-next)/2, largestBatch))
			busy = append(busy, x)
			go func() {
				x.run()
				x.done <- struct{}{}
			}()
		}
		var x *expander
		if len(busy) == 0 {
			x = assign(b.states.count - next)
			x.run()
		} else {
			x = busy[0]
			busy = slices.Delete(busy, 0, 1)
			<-x.done
		}
		if err := b.finish(ctx, x); err != nil {
			return err
		}
		idle = append(idle, x)
	}
	return nil
}

// finish records the batch of an expander, and the rest of its states if it was full early.
func (b *builder) finish(ctx context.Context, x *expander) error {
	for {
		if x.err != nil {
			return b.model().explain(x.err, x.from)
		}
		before := b.expanded
		b.record(&x.batch)
		if before/reportEvery != b.expanded/reportEvery {
			progress.Report(ctx, "Building states", int64(b.states.count), 0)
		}
		if err := b.checkLimits(ctx); err != nil || x.from == x.to {
			return err
		}
		x.run()
	}
}

func (b *builder) checkLimits(ctx context.Context) error {
	limit := b.options.MaxStates
	entries := min(max(int64(limit)*entriesPerState, minEntries), math.MaxUint32-2*maxSuccessorWords)
	var d diag.Diagnostic
	switch where := diag.At(b.source.File.Name, 0); {
	case b.states.count > limit:
		d = diag.Errorf(where, "the model has more than %d states, which is the state limit", limit)
	case int64(b.entries) > entries:
		d = diag.Errorf(where, "the model has more than %d transitions, which is what the state limit of %d allows", entries, limit)
	case int64(b.states.count)*int64(b.words) > entries:
		d = diag.Errorf(where, "the states take more than %d MB, which is what the state limit of %d allows", entries*8/1e6, limit)
	default:
		return ctx.Err()
	}
	return &LimitError{limit, d.WithHint("narrow the ranges of variables or use smaller constants; if there is memory for more, raise the limit with --max-states")}
}

// record numbers the successors in a batch and adds its rows. It overwrites the batch.
func (b *builder) record(batch *batch) {
	const ahead = 64
	targets, words := batch.hashes, b.words
	for start := 0; start < len(targets); start += ahead {
		hashes := targets[start:min(start+ahead, len(targets))]
		b.states.prefetch(hashes)
		for i, hash := range hashes {
			hashes[i] = b.states.add(batch.keys[(start+i)*words:(start+i+1)*words], hash)
		}
	}
	kept, start := 0, 0
	for c, end := range batch.entryEnd {
		n := int(end) - start
		if n > 1 {
			n = b.merger.merge(targets[start:end], batch.prob[start:end])
		}
		if kept != start {
			copy(targets[kept:], targets[start:start+n])
			copy(batch.prob[kept:], batch.prob[start:start+n])
		}
		kept, start = kept+n, int(end)
		batch.entryEnd[c] = uint32(b.entries + kept)
	}
	for s, end := range batch.choiceEnd {
		if batch.move[end-1] == deadlockOrigin {
			b.deadlocks = append(b.deadlocks, uint32(b.expanded+s))
		}
		batch.choiceEnd[s] += uint32(b.choices)
	}
	if b.options.RecordCommands {
		b.recordCommands(batch)
	}
	b.choiceStart.add(batch.choiceEnd)
	b.entryStart.add(batch.entryEnd)
	b.origin.add(batch.move)
	b.target.add(targets[:kept])
	b.prob.add(batch.prob[:kept])
	b.expanded, b.choices, b.entries = b.expanded+len(batch.choiceEnd), b.choices+len(batch.move), b.entries+kept
}

// recordCommands replaces the move of each choice by an origin that also has its commands.
func (b *builder) recordCommands(batch *batch) {
	rest := batch.commands
	for c, number := range batch.move {
		if number == deadlockOrigin {
			continue
		}
		move := b.source.Moves[number-1]
		commands := rest[:len(move.Parts)]
		rest = rest[len(commands):]
		b.scratch = binary.AppendUvarint(b.scratch[:0], uint64(number))
		for _, command := range commands {
			b.scratch = binary.AppendUvarint(b.scratch, uint64(command))
		}
		index, ok := b.originIndex[string(b.scratch)]
		if !ok {
			index = uint32(len(b.origins))
			b.originIndex[string(b.scratch)] = index
			b.origins = append(b.origins, origin{move.Action, slices.Clone(commands)})
		}
		batch.move[c] = index
	}
}

// model ends the build and hands over the rows so far.
func (b *builder) model() *Model {
	b.states.slots = nil
	m := &Model{Source: b.source, Deadlocks: b.deadlocks, origins: b.origins, rewards: make([]cachedRewards, len(b.source.Rewards))}
	m.valuations = &valuations{b.layout, b.states.pages}
	m.Initial = firstStates(b.initial)
	m.Sparse = Sparse{Prob: b.prob.take(), Target: b.target.take(), EntryStart: b.entryStart.take(), ChoiceStart: b.choiceStart.take()}
	m.origin = b.origin.take()
	return m
}

// firstStates lists the numbers below count.
func firstStates(count int) []uint32 {
	states := make([]uint32, count)
	for i := range states {
		states[i] = uint32(i)
	}
	return states
}
