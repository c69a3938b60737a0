// Package product runs an automaton alongside a model, and finds where the
// result can stay for ever while it satisfies a formula.
package product

import (
	"context"
	"errors"
	"slices"

	"surety/backend/markov"
	"surety/backend/pctl/internal/ltl"
	"surety/backend/pctl/solve"
	"surety/backend/progress"
)

// ErrTooLarge says that a product is beyond maxTransitions.
var ErrTooLarge = errors.New("the model is too large together with the formula's automaton and step counters; lower the step bounds, or make the model smaller")

// maxTransitions bounds a product, to some four gigabytes while it is solved.
const maxTransitions = 1 << 26

// Question says what a product follows.
type Question struct {
	Formulas []*ltl.Formula
	// Atoms holds the states in which each atom is true.
	Atoms []solve.Set
	// Horizon is how many steps are counted.
	Horizon int
	// Endless keeps the runs going after the formulas are decided and the steps counted.
	// Otherwise they stop there, in a self-loop.
	Endless bool
}

// Product is a model whose states also hold the state of an automaton that has
// read the run so far, the present state included. It serves one goroutine at a time.
type Product struct {
	*solve.Model
	Automaton *ltl.Automaton
	// State and Memory give, by state, that of the model and that of the automaton.
	State, Memory []uint32

	of      *markov.Sparse
	endless bool
}

// Build explores the product from the given states of the model. They become its
// first states, in their order.
func Build(ctx context.Context, model *markov.Sparse, starts []uint32, q Question) (*Product, error) {
	letterOf, letters := alphabet(q.Atoms, model.NumStates())
	automaton, err := ltl.NewAutomaton(q.Formulas, letters, q.Horizon)
	if err != nil {
		return nil, err
	}
	n := model.NumStates()
	p := &Product{Automaton: automaton, State: make([]uint32, 0, n), Memory: make([]uint32, 0, n), of: model, endless: q.Endless}
	numbers := &numbering{product: p, states: n, rest: map[uint64]uint32{}}
	for _, s := range starts {
		numbers.of(s, automaton.Next(ltl.Start, letterOf[s]))
	}
	rows := markov.Sparse{
		ChoiceStart: make([]uint32, 1, n+1), EntryStart: make([]uint32, 1, model.NumChoices()+1),
		Target: make([]uint32, 0, len(model.Target)), Prob: make([]float64, 0, len(model.Target)),
	}
	for at := 0; at < len(p.State); at++ {
		if err := p.mayGoOn(ctx, at, len(rows.Target)); err != nil {
			return nil, err
		}
		s, memory := p.State[at], p.Memory[at]
		if p.stops(uint32(at)) {
			rows.Target, rows.Prob = append(rows.Target, uint32(at)), append(rows.Prob, 1)
			rows.EntryStart = append(rows.EntryStart, uint32(len(rows.Target)))
		} else {
			first, end := model.ChoiceStart[s], model.ChoiceStart[s+1]
			from, to := model.EntryStart[first], model.EntryStart[end]
			rows.Target, rows.Prob = roomFor(rows.Target, to-from), roomFor(rows.Prob, to-from)
			for _, entry := range model.EntryStart[first+1 : end+1] {
				rows.EntryStart = append(roomFor(rows.EntryStart, 1), uint32(len(rows.Target))+entry-from)
			}
			for _, t := range model.Target[from:to] {
				rows.Target = append(rows.Target, numbers.of(t, automaton.Next(memory, letterOf[t])))
			}
			rows.Prob = append(rows.Prob, model.Prob[from:to]...)
		}
		rows.ChoiceStart = append(roomFor(rows.ChoiceStart, 1), uint32(rows.NumChoices()))
	}
	p.Model = solve.NewModel(rows)
	return p, automaton.Err()
}

// roomFor doubles a full slice. Append grows large ones by a quarter, and so copies them far more often.
func roomFor[T any](items []T, more uint32) []T {
	if len(items)+int(more) <= cap(items) {
		return items
	}
	return slices.Grow(items, len(items)+int(more))
}

func (p *Product) mayGoOn(ctx context.Context, explored, transitions int) error {
	switch {
	case transitions > max(maxTransitions, 2*len(p.of.Target)):
		return ErrTooLarge
	case explored&0xffff == 0xffff:
		progress.Report(ctx, "following the formula", int64(explored), 0)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return p.Automaton.Err()
}

func (p *Product) stops(state uint32) bool {
	return !p.endless && p.Automaton.Finished(p.Memory[state])
}

// alphabet gives states with the same atoms the same letter.
func alphabet(atoms []solve.Set, states int) (letterOf []uint32, letters [][]bool) {
	letterOf, letters = make([]uint32, states), [][]bool{nil}
	for _, atom := range atoms {
		var finer [][]bool
		split := make([]uint32, 2*len(letters)) // counted from 1
		for s, holds := range atom {
			at := 2 * letterOf[s]
			if holds {
				at++
			}
			if split[at] == 0 {
				finer = append(finer, append(slices.Clone(letters[letterOf[s]]), holds))
				split[at] = uint32(len(finer))
			}
			letterOf[s] = split[at] - 1
		}
		letters = finer
	}
	return letterOf, letters
}

// maxTableEntries bounds the tables of a numbering, to 256 MB of which only the used pages count.
const maxTableEntries = 1 << 26

// numbering numbers pairs of a state and a memory. The first memories have a
// table each, and the others share a map. Both count from 1.
type numbering struct {
	product *Product
	states  int
	tables  [][]uint32
	rest    map[uint64]uint32
}

func (n *numbering) of(state, memory uint32) uint32 {
	if int(memory) < len(n.tables) && n.tables[memory][state] != 0 {
		return n.tables[memory][state] - 1
	}
	for int(memory) >= len(n.tables) && len(n.tables) < max(maxTableEntries/n.states, 4) {
		n.tables = append(n.tables, make([]uint32, n.states))
	}
	p, key := n.product, uint64(memory)<<32|uint64(state)
	number := uint32(len(p.State))
	if int(memory) < len(n.tables) {
		n.tables[memory][state] = number + 1
	} else if known := n.rest[key]; known != 0 {
		return known - 1
	} else {
		n.rest[key] = number + 1
	}
	p.State, p.Memory = append(roomFor(p.State, 1), state), append(roomFor(p.Memory, 1), memory)
	return number
}

// Origin is the choice of the model that a choice of a state stands for. The state must not be one where runs stop.
func (p *Product) Origin(state, choice uint32) uint32 {
	return p.of.ChoiceStart[p.State[state]] + choice - p.ChoiceStart[state]
}

// Reward carries a reward by choice over to the product. Only so many first
// steps earn it, or all if steps is ltl.Unbounded.
func (p *Product) Reward(reward []float64, steps int) []float64 {
	lifted := make([]float64, p.NumChoices())
	for s := range uint32(p.NumStates()) {
		if from, to := p.ChoiceStart[s], p.ChoiceStart[s+1]; !p.stops(s) && (steps == ltl.Unbounded || p.Automaton.Steps(p.Memory[s]) < steps) {
			copy(lifted[from:to], reward[p.Origin(s, from):])
		}
	}
	return lifted
}

// Satisfied is the states in which the run so far satisfies the first formula, whatever follows.
func (p *Product) Satisfied() solve.Set {
	states := make(solve.Set, len(p.Memory))
	for s, memory := range p.Memory {
		states[s] = p.Automaton.Satisfied(memory, 0)
	}
	return states
}
