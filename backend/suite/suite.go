// Package suite generates complete test suites for Mealy machines. An
// implementation with no more states than the bound passes such a suite only
// if it is equivalent to the machine.
package suite

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/fsm"
)

// Method is a way to build a complete suite.
type Method string

// The methods, from the largest suites to the smallest. All but SPYH meet the
// H condition, with the breadth-first state cover in input order.
const (
	W    Method = "w"    // Vasilevskii 1973, Chow 1978
	Wp   Method = "wp"   // Fujiwara et al. 1991
	HSI  Method = "hsi"  // Luo, Petrenko and Bochmann 1995
	H    Method = "h"    // Dorofeeva, El-Fakih and Yevtushenko 2005
	SPYH Method = "spyh" // Soucha and Bogdanov 2018
)

// Methods lists the methods.
func Methods() []Method { return []Method{W, Wp, HSI, H, SPYH} }

// ParseMethod reads a method's name in any case. The empty name is H.
func ParseMethod(name string) (Method, error) {
	method := cmp.Or(Method(strings.ToLower(strings.TrimSpace(name))), H)
	if !slices.Contains(Methods(), method) {
		return "", diag.Errorf(diag.Span{}, "there is no test method %q", name).WithHint("choose w, wp, hsi, h or spyh")
	}
	return method, nil
}

// Options choose the suite.
type Options struct {
	// Method is H if empty.
	Method Method
	// MaxStates bounds the states of the implementation. If 0, it is the
	// machine's count before minimising.
	MaxStates int
	// MaxSymbols bounds the estimated size. If 0, it is DefaultMaxSymbols.
	MaxSymbols float64
}

// Suite is a complete suite.
type Suite struct {
	// Tests are input indices, in lexicographic order and none a prefix of
	// another. They can be ranged over again, also by several goroutines, and
	// each slice is the caller's to keep.
	Tests iter.Seq[[]int]
	// Unshortened says that the machine is too large for the searches of H or
	// SPYH. Tests are then those of HSI, which meet the H condition too.
	Unshortened bool
}

// Generate builds the suite. The context covers the work before it returns; to
// cancel later, stop ranging.
func Generate(ctx context.Context, m *artefact.Mealy, options Options) (Suite, error) {
	method, err := ParseMethod(string(options.Method))
	if err != nil {
		return Suite{}, err
	}
	if len(m.States) == 0 || len(m.Inputs) == 0 {
		return Suite{}, diag.Errorf(diag.Span{}, "a machine without states or inputs cannot be tested").WithHint("add a transition")
	}
	spec := newSpecification(fsm.Minimise(m))
	bound := cmp.Or(options.MaxStates, len(m.States))
	if bound < spec.states {
		return Suite{}, diag.Errorf(diag.Span{}, "no implementation with at most %d states can equal a machine that needs %d", bound, spec.states).
			WithHint("raise the bound on states")
	}
	limit := cmp.Or(options.MaxSymbols, DefaultMaxSymbols)
	product, size := plan(ctx, spec, method, bound-spec.states, limit)
	switch {
	case ctx.Err() != nil:
		return Suite{}, ctx.Err()
	case product == nil || size.Symbols > limit:
		return Suite{}, tooLarge(ctx, spec, method, size, limit, len(m.States))
	case method != H && method != SPYH:
		return Suite{Tests: product.tests}, nil
	case product.pairs()*product.separation.meanDistance() > maxPairs:
		return Suite{Tests: product.tests, Unshortened: true}, nil
	}
	tests, err := shortest(ctx, product, method)
	return Suite{Tests: tests}, err
}

// shortest builds the method's suite. The searches are heuristic, so it falls
// back on the suite of a simpler method where that turns out shorter.
func shortest(ctx context.Context, hsi *product, method Method) (iter.Seq[[]int], error) {
	best, err := buildH(ctx, hsi)
	if err != nil {
		return nil, err
	}
	if method == SPYH {
		convergent, err := buildSPYH(ctx, hsi)
		if err != nil {
			return nil, err
		}
		if convergent.symbols < best.symbols {
			best = convergent
		}
	}
	symbols := 0
	for test := range hsi.tests {
		if symbols += len(test); symbols >= best.symbols {
			return best.tests, nil
		}
	}
	return hsi.tests, nil
}

// Identifiers gives, for each state of m, words whose outputs tell it from
// every state that behaves otherwise. The words are shared: do not change them.
// The error is the context's.
func Identifiers(ctx context.Context, m *artefact.Mealy) ([][][]int, error) {
	blocks := fsm.Equivalence(m)
	quotient := &artefact.Mealy{Inputs: m.Inputs}
	count := slices.Max(blocks) + 1
	quotient.Next, quotient.Output = make([][]int, count), make([][]int, count)
	for state, block := range blocks {
		quotient.Output[block], quotient.Next[block] = m.Output[state], make([]int, len(m.Inputs))
		for input, next := range m.Next[state] {
			quotient.Next[block][input] = blocks[next]
		}
	}
	separation := newSeparation(ctx, newMachine(quotient), math.Inf(1))
	if separation == nil {
		return nil, ctx.Err()
	}
	family := harmonisedIdentifiers(ctx, separation)
	identifiers := make([][][]int, len(blocks))
	for state, block := range blocks {
		identifiers[state] = family[block]
	}
	return identifiers, ctx.Err()
}
