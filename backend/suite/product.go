package suite

import (
	"context"
	"slices"
)

// product is a suite of the form V·X·identifiers, which W, Wp and HSI share. It
// streams from a walk that holds one path at a time.
type product struct {
	spec       *specification
	separation *separation
	extra      int
	// last follows the words that end extra+1 inputs beyond the state cover,
	// and inner all shorter ones. Both are indexed by the state reached.
	inner, last [][]word
	// searchable is set where a search for each state's own words is affordable.
	searchable bool
}

// newProduct returns nil where newSeparation does. After a cancel it is of no use.
func newProduct(ctx context.Context, spec *specification, method Method, extra int, limit float64) *product {
	separation := newSeparation(ctx, spec.machine, limit)
	if separation == nil {
		return nil
	}
	p := &product{spec: spec, separation: separation, extra: extra}
	p.searchable = p.searchWork() <= maxSearchWork
	if method != W && method != Wp {
		p.inner = harmonisedIdentifiers(ctx, separation)
		p.last = p.inner
		return p
	}
	all, needed := characterisingSet(ctx, separation)
	p.inner, p.last = slices.Repeat([][]word{all}, spec.states), needed
	if method == W {
		p.last = p.inner
	}
	return p
}

func (p *product) tests(yield func([]int) bool) {
	var path word
	// pending are the rests of the identifiers begun further up the path.
	var walk func(state int32, beyond int, pending []word) bool
	walk = func(state int32, beyond int, pending []word) bool {
		if beyond > p.extra {
			for _, rest := range maximal(append(append(pending, nil), p.last[state]...)) {
				if !yield(slices.Concat(path, rest)) {
					return false
				}
			}
			return true
		}
		pending = maximal(append(pending, p.inner[state]...))
		for input := range p.spec.inputs {
			var rests []word
			for ; len(pending) > 0 && pending[0][0] == input; pending = pending[1:] {
				if len(pending[0]) > 1 {
					rests = append(rests, pending[0][1:])
				}
			}
			further := beyond + 1
			if beyond == 0 && p.spec.inCover(state, input) {
				further = 0
			}
			path = append(path, input)
			if !walk(p.spec.step(state, input).next, further, rests) {
				return false
			}
			path = path[:len(path)-1]
		}
		return true
	}
	walk(0, 0, nil)
}
