// Package solve holds the graph and numerical kernels of the model checker.
//
// A question becomes a Query in a first stage that looks only at the graph and
// settles every value that is 0, 1 or infinite. The second stage computes the
// other values, in floating point with a proved error bound (Query.Solve) or
// in fractions (Query.Exact). No kernel subtracts probabilities, so a small
// value keeps its relative accuracy.
package solve

import (
	"errors"
	"math"
	"slices"

	"surety/backend/markov"
)

// ErrGaveUp says that every method reached its work limit before it had a guaranteed answer.
var ErrGaveUp = errors.New("the solver reached its work limit before it could guarantee this value's accuracy")

// Direction says how the choices are resolved.
type Direction bool

// The directions. On a Markov chain they agree.
const (
	Min Direction = false
	Max Direction = true
)

func (d Direction) better(a, b float64) bool {
	if d == Max {
		return a > b
	}
	return a < b
}

func (d Direction) worst() float64 {
	if d == Max {
		return math.Inf(-1)
	}
	return math.Inf(1)
}

// Set marks states or choices. Kernels never change a set that they are given.
type Set []bool

// Full is the set of all n states.
func Full(n int) Set { return slices.Repeat(Set{true}, n) }

// Not is the complement.
func (a Set) Not() Set {
	result := make(Set, len(a))
	for i, in := range a {
		result[i] = !in
	}
	return result
}

// Minus is the members of a that are not in b.
func (a Set) Minus(b Set) Set {
	result := make(Set, len(a))
	for i, in := range a {
		result[i] = in && !b[i]
	}
	return result
}

// Members lists the set in ascending order.
func (a Set) Members() []uint32 {
	count := 0
	for _, in := range a {
		if in {
			count++
		}
	}
	list := make([]uint32, 0, count)
	for i, in := range a {
		if in {
			list = append(list, uint32(i))
		}
	}
	return list
}

// Model is a transition structure with what the kernels derive from it. It
// serves one goroutine at a time.
type Model struct {
	markov.Sparse
	// rounding bounds the relative error of one weighted sum over a choice,
	// the rounding of its probabilities included.
	rounding float64
	// mayUnderflow is set if a probability times floor could round to zero.
	mayUnderflow bool
	reversed     *reverseGraph
	// layers lists, by step, the states that a run from the start can be in.
	// lastLayer and scratch serve to extend it.
	layers             [][]uint32
	lastLayer, scratch []uint32
}

// NewModel prepares a transition structure, which it does not change. A choice
// whose probabilities sum to nearly 1, such as three times 0.333333, is scaled.
func NewModel(sparse markov.Sparse) *Model {
	m := &Model{Sparse: sparse}
	widest, shared := 0, true
	for c := range uint32(m.NumChoices()) {
		from, to := m.EntryStart[c], m.EntryStart[c+1]
		widest = max(widest, int(to-from))
		sum := 0.0
		for _, p := range m.Prob[from:to] {
			sum += p
			m.mayUnderflow = m.mayUnderflow || p < 1e-20
		}
		if math.Abs(sum-1) <= float64(to-from+4)*unit {
			continue
		}
		if shared {
			m.Prob, shared = slices.Clone(m.Prob), false
		}
		for e := from; e < to; e++ {
			m.Prob[e] /= sum
		}
	}
	m.rounding = float64(2*widest+8) * unit
	return m
}

func (m *Model) isChain() bool { return m.NumChoices() == m.NumStates() }

func (m *Model) targets(choice uint32) []uint32 {
	return m.Target[m.EntryStart[choice]:m.EntryStart[choice+1]]
}

func (m *Model) staysIn(choice uint32, states Set) bool {
	for _, t := range m.targets(choice) {
		if !states[t] {
			return false
		}
	}
	return true
}

// Averaged is the model in which every state that is not open takes its choices
// uniformly. A choice of it may name a target twice, which the kernels allow.
func (m *Model) Averaged(open Set) *Model {
	merged := markov.Sparse{ChoiceStart: []uint32{0}, EntryStart: []uint32{0}, Target: m.Target, Prob: slices.Clone(m.Prob)}
	for s, isOpen := range open {
		first, end := m.ChoiceStart[s], m.ChoiceStart[s+1]
		if isOpen {
			merged.EntryStart = append(merged.EntryStart, m.EntryStart[first+1:end+1]...)
		} else {
			merged.EntryStart = append(merged.EntryStart, m.EntryStart[end])
			for e := m.EntryStart[first]; e < m.EntryStart[end]; e++ {
				merged.Prob[e] /= float64(end - first)
			}
		}
		merged.ChoiceStart = append(merged.ChoiceStart, uint32(merged.NumChoices()))
	}
	return NewModel(merged)
}

// AveragedReward carries a reward by choice over to Averaged(open).
func (m *Model) AveragedReward(open Set, reward []float64) []float64 {
	merged := make([]float64, 0, len(reward))
	for s, isOpen := range open {
		own := reward[m.ChoiceStart[s]:m.ChoiceStart[s+1]]
		if isOpen {
			merged = append(merged, own...)
			continue
		}
		sum := 0.0
		for _, r := range own {
			sum += r
		}
		merged = append(merged, sum/float64(len(own)))
	}
	return merged
}
