package sfsm

import (
	"context"
	"errors"
	"math/big"
)

// maxNodes bounds the diagrams of one reference, at about 250 MB. Ranges over a
// dozen 16-bit inputs take thousands of nodes; products of inputs take them all.
const maxNodes = 1 << 22

var errTooManyNodes = errors.New("too many nodes")

// set is a set of inputs, as a node of a reduced, ordered binary decision
// diagram. Equal sets are equal numbers.
type set int32

const (
	none set = 0
	all  set = 1
)

type node struct {
	level     int32
	low, high set
}

type cachedChoice struct{ condition, then, otherwise, result set }

// diagrams holds the nodes. Nothing is ever freed, so that the node limit is met
// at the same point in every run; the libraries at hand free through finalisers.
type diagrams struct {
	ctx    context.Context
	levels int32
	nodes  []node
	unique map[node]set
	cache  []cachedChoice
	steps  int
}

// stopped unwinds the recursion when the limit is met or the context ends.
type stopped struct{ cause error }

func catchStop(err *error) {
	switch caught := recover().(type) {
	case nil:
	case stopped:
		*err = caught.cause
	default:
		panic(caught)
	}
}

func newDiagrams(ctx context.Context, levels int) *diagrams {
	leaf := node{level: int32(levels)}
	return &diagrams{ctx: ctx, levels: leaf.level, nodes: []node{leaf, leaf}, unique: map[node]set{}, cache: make([]cachedChoice, 1<<12)}
}

func (d *diagrams) make(level int32, low, high set) set {
	if low == high {
		return low
	}
	wanted := node{level, low, high}
	if known, ok := d.unique[wanted]; ok {
		return known
	}
	if len(d.nodes) >= maxNodes {
		panic(stopped{errTooManyNodes})
	}
	if len(d.nodes) > len(d.cache) {
		d.cache = make([]cachedChoice, 2*len(d.cache))
	}
	d.unique[wanted] = set(len(d.nodes))
	d.nodes = append(d.nodes, wanted)
	return set(len(d.nodes) - 1)
}

// branches returns s for the bit of the level at 0 and at 1.
func (d *diagrams) branches(s set, level int32) (low, high set) {
	if n := d.nodes[s]; n.level == level {
		return n.low, n.high
	}
	return s, s
}

func (d *diagrams) slot(a, b, c set) *cachedChoice {
	hash := uint64(a)*0x9e3779b97f4a7c15 ^ uint64(b)*0xc2b2ae3d27d4eb4f ^ uint64(c)*0x165667b19e3779f9
	return &d.cache[(hash>>32)&uint64(len(d.cache)-1)]
}

// choose is if-then-else, from which all other operations derive.
func (d *diagrams) choose(condition, then, otherwise set) set {
	switch {
	case condition == all || then == otherwise:
		return then
	case condition == none:
		return otherwise
	case then == all && otherwise == none:
		return condition
	}
	if hit := d.slot(condition, then, otherwise); hit.condition == condition && hit.then == then && hit.otherwise == otherwise {
		return hit.result
	}
	if d.steps++; d.steps&0xffff == 0 && d.ctx.Err() != nil {
		panic(stopped{d.ctx.Err()})
	}
	level := min(d.nodes[condition].level, d.nodes[then].level, d.nodes[otherwise].level)
	c0, c1 := d.branches(condition, level)
	t0, t1 := d.branches(then, level)
	o0, o1 := d.branches(otherwise, level)
	result := d.make(level, d.choose(c0, t0, o0), d.choose(c1, t1, o1))
	*d.slot(condition, then, otherwise) = cachedChoice{condition, then, otherwise, result}
	return result
}

func (d *diagrams) not(a set) set        { return d.choose(a, none, all) }
func (d *diagrams) and(a, b set) set     { return d.choose(a, b, none) }
func (d *diagrams) or(a, b set) set      { return d.choose(a, all, b) }
func (d *diagrams) xor(a, b set) set     { return d.choose(a, d.not(b), b) }
func (d *diagrams) without(a, b set) set { return d.choose(b, none, a) }

// count returns the number of members.
func (d *diagrams) count(s set) *big.Int {
	known := map[set]*big.Int{none: big.NewInt(0), all: big.NewInt(1)}
	var from func(s set, level int32) *big.Int
	from = func(s set, level int32) *big.Int {
		n := d.nodes[s]
		if known[s] == nil {
			known[s] = new(big.Int).Add(from(n.low, n.level+1), from(n.high, n.level+1))
		}
		return new(big.Int).Lsh(known[s], uint(n.level-level))
	}
	return from(s, 0)
}
