package suite

import (
	"cmp"
	"context"
	"fmt"
	"sort"
	"strings"

	"surety/backend/artefact"
	"surety/backend/diag"
	"surety/backend/fsm"
)

const (
	// DefaultMaxSymbols bounds a suite's inputs. That many take an hour on a
	// slow simulator, and about a gigabyte to build by H or SPYH.
	DefaultMaxSymbols = 50_000_000
	// maxExtraStates bounds the depth of the walks. With two inputs or more,
	// the limit on symbols is met long before.
	maxExtraStates = 10_000
	// astronomical caps estimates, so that they stay finite.
	astronomical = 1e300
)

// Size is the estimated size of a suite.
type Size struct {
	Tests   float64 `json:"tests"`
	Symbols float64 `json:"symbols"`
	// ExtraStates is how far the bound lies above MinimalStates.
	MinimalStates int `json:"minimal_states"`
	ExtraStates   int `json:"extra_states"`
}

// Estimate gives the size of a suite without building it. Within the limit on
// symbols it is an upper bound, which H and SPYH undercut most. Far beyond the
// limit it counts only the words that every method needs. The error is the context's.
func Estimate(ctx context.Context, m *artefact.Mealy, options Options) (Size, error) {
	if len(m.States) == 0 || len(m.Inputs) == 0 {
		return Size{}, nil
	}
	spec := newSpecification(fsm.Minimise(m))
	extra := max(0, cmp.Or(options.MaxStates, len(m.States))-spec.states)
	method, _ := ParseMethod(string(options.Method))
	_, size := plan(ctx, spec, method, extra, cmp.Or(options.MaxSymbols, DefaultMaxSymbols))
	return size, ctx.Err()
}

// plan returns the product that the method streams or sets out to beat, and
// its size. The product is nil if it is too large whatever the identifiers.
func plan(ctx context.Context, spec *specification, method Method, extra int, limit float64) (*product, Size) {
	none := make([][]word, spec.states)
	least := (&product{spec: spec, extra: extra, inner: none, last: none}).size()
	if least.Symbols > limit || extra > maxExtraStates {
		return nil, least
	}
	p := newProduct(ctx, spec, method, extra, limit)
	if p == nil {
		// The identifiers alone pass the limit.
		least.Symbols += limit
		return nil, least
	}
	return p, p.size()
}

// words counts the words that end in a state, and their total length.
type words struct{ count, length float64 }

// size counts as if no identifier began another test.
func (p *product) size() Size {
	size := Size{MinimalStates: p.spec.states, ExtraStates: p.extra}
	level := make([]words, p.spec.states)
	for state, depth := range p.spec.depth {
		level[state] = words{1, float64(depth)}
	}
	add := func(ending words, suffixLength int) {
		size.Tests = min(astronomical, size.Tests+ending.count)
		size.Symbols = min(astronomical, size.Symbols+ending.length+ending.count*float64(suffixLength))
	}
	for beyond := 0; beyond <= min(p.extra, maxExtraStates); beyond++ {
		next := make([]words, p.spec.states)
		for state, ending := range level {
			for _, w := range p.inner[state] {
				// An identifier this short lies within the traversal.
				if beyond+len(w) > p.extra+1 {
					add(ending, len(w))
				}
			}
			for input := range p.spec.inputs {
				if beyond > 0 || !p.spec.inCover(int32(state), input) {
					target := &next[p.spec.step(int32(state), input).next]
					target.count += ending.count
					target.length += ending.length + ending.count
				}
			}
			if ending.length > astronomical {
				size.Tests, size.Symbols = astronomical, astronomical
				return size
			}
		}
		level = next
	}
	for state, ending := range level {
		if len(p.last[state]) == 0 {
			add(words{min(astronomical, ending.count), ending.length}, 0)
		}
		for _, w := range p.last[state] {
			add(ending, len(w))
		}
	}
	return size
}

// TooLargeError refuses a suite before any of it is built.
type TooLargeError struct {
	Method  Method   `json:"method"`
	Size    Size     `json:"size"`
	Limit   float64  `json:"limit"`
	WaysOut []string `json:"ways_out"`
}

func (e *TooLargeError) Error() string { return e.Unwrap().Error() }

// Unwrap gives the refusal as a diagnostic.
func (e *TooLargeError) Unwrap() error {
	excess := fmt.Sprintf("about %s tests and %s input symbols, above the limit of %s symbols",
		figure(e.Size.Tests), figure(e.Size.Symbols), figure(e.Limit))
	if e.Size.ExtraStates > maxExtraStates {
		excess = fmt.Sprintf("to cover more than the limit of %d extra states", maxExtraStates)
	}
	return diag.Errorf(diag.Span{}, "the suite is too large: method %s would need %s", e.Method, excess).
		WithNotes(fmt.Sprintf("states of the minimal machine: %d; further states that the bound allows: %d", e.Size.MinimalStates, e.Size.ExtraStates)).
		WithHint("%s", strings.Join(e.WaysOut, "; or "))
}

func figure(x float64) string {
	switch {
	case x >= astronomical:
		return "1e+300 or more"
	case x >= 1e10:
		return fmt.Sprintf("%.1e", x)
	}
	return fmt.Sprintf("%.0f", x)
}

func tooLarge(ctx context.Context, spec *specification, method Method, size Size, limit float64, givenStates int) *TooLargeError {
	e := &TooLargeError{Method: method, Size: size, Limit: limit}
	if size.ExtraStates > 0 || method == W || method == Wp {
		e.offerH(ctx, spec, givenStates)
	}
	if givenStates > spec.states {
		e.offer("make the machine minimal (%d of its %d states are equivalent to others or unreachable), for instance by showing the state as an output",
			givenStates-spec.states, givenStates)
	}
	e.offer("merge inputs that act alike, or test the machine in parts")
	e.offer("raise the limit on symbols (--max-symbols)")
	return e
}

// offerH finds out how many extra states fit with the smallest estimate.
func (e *TooLargeError) offerH(ctx context.Context, spec *specification, givenStates int) {
	if p, _ := plan(ctx, spec, H, 0, e.Limit); p != nil {
		fitting := sort.Search(min(e.Size.ExtraStates, maxExtraStates)+1, func(extra int) bool {
			p.extra = extra
			return p.size().Symbols > e.Limit
		}) - 1
		if fitting == e.Size.ExtraStates {
			e.offer("use method h")
		} else if spec.states+fitting >= givenStates {
			e.offer("allow fewer extra states: a bound of %d states in all fits with method h", spec.states+fitting)
		}
	}
}

func (e *TooLargeError) offer(format string, args ...any) {
	e.WaysOut = append(e.WaysOut, fmt.Sprintf(format, args...))
}
