package plan

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"surety/backend/artefact"
	"surety/backend/suite"
	"surety/backend/words"
)

const (
	// Up to maxUnchainedSymbols each test tries one class after a shortest way to
	// its state, which is easiest to read. Beyond it tests are chained.
	maxUnchainedSymbols = 20_000
	// A chained test tries this many inputs, or only a few if it is a boundary test of a small suite.
	longChain  = 64
	shortChain = 8
)

// move is a request, by its index, and the state that it leads to.
type move struct{ request, to int }

// ownGraph holds what each state does on its own classes.
type ownGraph struct {
	machine  *Machine
	requests []artefact.Symbol
	moves    [][]move
	// reached lists the states breadth first. Each but the first is entered from its parent by its entry.
	reached              []int
	parent, entry, depth []int
}

const unreached = -1

func newOwnGraph(ctx context.Context, m *Machine) (*ownGraph, error) {
	n := m.States()
	g := &ownGraph{
		machine: m, requests: slices.Clip(m.inputs), moves: make([][]move, n), reached: []int{m.Initial()},
		parent: make([]int, n), entry: make([]int, n), depth: slices.Repeat([]int{unreached}, n),
	}
	// Classes may share a representative, which is then sent once.
	firstWith, canonical := map[string]int{}, make([]int, len(g.requests))
	for class, request := range g.requests {
		if _, known := firstWith[request.String()]; !known {
			firstWith[request.String()] = class
		}
		canonical[class] = firstWith[request.String()]
	}
	g.depth[m.Initial()] = 0
	for i := 0; i < len(g.reached) && ctx.Err() == nil; i++ {
		state := g.reached[i]
		for _, class := range m.Symbolic.OwnClasses(state) {
			next := g.moveOn(state, canonical[class])
			if slices.Contains(g.moves[state], next) {
				continue
			}
			if g.moves[state] = append(g.moves[state], next); g.depth[next.to] == unreached {
				g.parent[next.to], g.entry[next.to], g.depth[next.to] = state, next.request, g.depth[state]+1
				g.reached = append(g.reached, next.to)
			}
		}
	}
	return g, ctx.Err()
}

func (g *ownGraph) moveOn(state, request int) move {
	_, next, _ := g.machine.Symbolic.Step(state, g.requests[request].Values)
	return move{request, next}
}

// wayTo returns a shortest way from the initial state.
func (g *ownGraph) wayTo(state int) []move {
	way := make([]move, g.depth[state])
	for ; g.depth[state] > 0; state = g.parent[state] {
		way[g.depth[state]-1] = move{g.entry[state], state}
	}
	return way
}

// onTree reports whether the move is the one by which wayTo enters its target.
func (g *ownGraph) onTree(from int, next move) bool {
	return g.depth[next.to] > 0 && g.parent[next.to] == from && g.entry[next.to] == next.request
}

// size counts the unchained suite: the way to each state, a move off the tree, and extra more.
func (g *ownGraph) size(ctx context.Context, extra int) suite.Size {
	const astronomical = 1e300
	size := suite.Size{MinimalStates: len(g.moves), ExtraStates: extra}
	continuations := slices.Repeat([]float64{1}, len(g.moves))
	for round := 0; round < extra && ctx.Err() == nil; round++ {
		longer := make([]float64, len(g.moves))
		for state, moves := range g.moves {
			for _, next := range moves {
				longer[state] = math.Min(astronomical, longer[state]+continuations[next.to])
			}
		}
		continuations = longer
	}
	for state, moves := range g.moves {
		for _, next := range moves {
			if !g.onTree(state, next) {
				size.Tests = math.Min(astronomical, size.Tests+continuations[next.to])
				size.Symbols = math.Min(astronomical, size.Symbols+continuations[next.to]*float64(g.depth[state]+1+extra))
			}
		}
	}
	return size
}

// traversal yields the suite that size counts.
func (g *ownGraph) traversal(extra int) iter.Seq[[]move] {
	return func(yield func([]move) bool) {
		var descend func(word []move, left int) bool
		descend = func(word []move, left int) bool {
			if left == 0 {
				return yield(word)
			}
			return !slices.ContainsFunc(g.moves[word[len(word)-1].to], func(next move) bool { return !descend(append(word, next), left-1) })
		}
		for _, state := range g.reached {
			way := g.wayTo(state)
			for _, next := range g.moves[state] {
				if !g.onTree(state, next) && !descend(append(way, next), extra) {
					return
				}
			}
		}
	}
}

// noticingResets makes the first word end away from the initial state, so that the next test starts wrongly if a reset does nothing.
func (g *ownGraph) noticingResets(words iter.Seq[[]move]) iter.Seq[[]move] {
	return func(yield func([]move) bool) {
		first := len(g.reached) > 1
		for word := range words {
			if first && word[len(word)-1].to == g.reached[0] {
				word = slices.Concat(word, g.wayTo(g.reached[1]))
			}
			if first = false; !yield(word) {
				return
			}
		}
	}
}

// addByState tests each state on its own classes, which the observed state makes complete.
func (p *Plan) addByState(ctx context.Context, chosen suite.Options, options Options) error {
	g, err := newOwnGraph(ctx, p.machine)
	if err != nil {
		return err
	}
	p.ByState, p.Extra, p.Unreached = true, options.Extra, len(g.moves)-len(g.reached)
	if p.Unreached > 0 {
		first := p.machine.Reference.States[slices.Index(g.depth, unreached)].ID
		p.Untried = fmt.Sprintf("No input that a test can send leads to %s, so the tests leave out %s.", first, words.Count(p.Unreached, "state"))
	}
	size, method := g.size(ctx, options.Extra), g.traversal(options.Extra)
	chain := shortChain
	if options.Extra == 0 && size.Symbols > maxUnchainedSymbols {
		chain = longChain
		method = slices.Values(g.chained(ctx, g.moves, chain))
	} else if limit := cmp.Or(options.MaxSymbols, suite.DefaultMaxSymbols); size.Symbols > limit {
		return &suite.TooLargeError{Method: chosen.Method, Size: size, Limit: limit, WaysOut: []string{"allow fewer extra states", "raise the limit on symbols (--max-symbols)"}}
	}
	p.MethodTests, p.MethodSymbols = p.addWords(ctx, g, "", g.noticingResets(method))
	if options.NoBoundary {
		return nil
	}
	found, err := p.machine.Symbolic.Boundaries(ctx)
	if err != nil {
		return err
	}
	first, wanted := len(g.requests), make([][]move, len(g.moves))
	for _, input := range found.Inputs {
		g.requests = append(g.requests, p.machine.request(input))
	}
	for _, state := range g.reached {
		for _, index := range found.ByState[state] {
			if !slices.ContainsFunc(g.moves[state], func(own move) bool { return maps.Equal(g.requests[own.request].Values, g.requests[first+index].Values) }) {
				wanted[state] = append(wanted[state], g.moveOn(state, first+index))
			}
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	p.BoundaryTests, p.BoundarySymbols = p.addWords(ctx, g, artefact.BoundaryKind, slices.Values(g.chained(ctx, wanted, chain)))
	return ctx.Err()
}

func (p *Plan) addWords(ctx context.Context, g *ownGraph, kind string, words iter.Seq[[]move]) (tests, symbols int) {
	for word := range words {
		if tests, symbols = tests+1, symbols+len(word); tests%4096 == 0 && ctx.Err() != nil {
			break
		}
	}
	p.parts = append(p.parts, func(yield func(artefact.Test) bool) {
		for word := range words {
			if !yield(p.machine.answered(kind, len(word), func(i int) artefact.Symbol { return g.requests[word[i].request] })) {
				return
			}
		}
	})
	return tests, symbols
}

// answered makes the test that sends these requests to a reference.
func (m *Machine) answered(kind string, length int, request func(i int) artefact.Symbol) artefact.Test {
	test := artefact.Test{Kind: kind, Inputs: make([]artefact.Symbol, length), Outputs: make([]artefact.Symbol, length)}
	runner := m.Symbolic.NewRunner()
	for i := range length {
		test.Inputs[i] = request(i)
		test.Outputs[i] = artefact.Valued(runner.Answer(test.Inputs[i].Values).Output)
	}
	return test
}
