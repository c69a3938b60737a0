// Package bdd computes with sets of bit patterns as binary decision diagrams,
// and with integers that depend on those bits. The audits do not use it.
package bdd

import (
	"context"
	"errors"
	"maps"
	"math/big"
	"slices"
)

// maxNodes bounds the diagrams of one reference, at about 250 MB. Ranges over a
// dozen 16-bit inputs take thousands of nodes; products of inputs take them all.
const maxNodes = 1 << 22

var ErrTooManyNodes = errors.New("too many nodes")

// Set is a set of inputs, as a node of a reduced, ordered binary decision
// diagram. Equal sets are equal numbers.
type Set int32

const (
	None Set = 0
	All  Set = 1
)

type node struct {
	level     int32
	low, high Set
}

type cachedChoice struct{ condition, then, otherwise, result Set }

// Diagrams holds the nodes. Nothing is ever freed, so that the node limit is met
// at the same point in every run; the libraries at hand free through finalisers.
type Diagrams struct {
	ctx    context.Context
	levels int32
	nodes  []node
	unique map[node]Set
	cache  []cachedChoice
	steps  int
}

// stopped unwinds the recursion when the limit is met or the context ends.
type stopped struct{ cause error }

// Stop abandons the computation under way. The nearest Catch returns the cause.
func Stop(cause error) { panic(stopped{cause}) }

// Catch, deferred, turns a Stop, the node limit or the context's end into an error.
func Catch(err *error) {
	switch caught := recover().(type) {
	case nil:
	case stopped:
		*err = caught.cause
	default:
		panic(caught)
	}
}

func New(ctx context.Context, levels int) *Diagrams {
	leaf := node{level: int32(levels)}
	return &Diagrams{ctx: ctx, levels: leaf.level, nodes: []node{leaf, leaf}, unique: map[node]Set{}, cache: make([]cachedChoice, 1<<12)}
}

// Clone returns a copy that knows the same sets, for another goroutine.
func (d *Diagrams) Clone(ctx context.Context) *Diagrams {
	return &Diagrams{ctx: ctx, levels: d.levels, nodes: slices.Clone(d.nodes), unique: maps.Clone(d.unique), cache: slices.Clone(d.cache)}
}

// Context is the one whose end stops the computation.
func (d *Diagrams) Context() context.Context { return d.ctx }

// Node returns the level of the first bit that s depends on, and s for that bit at 0 and at 1.
func (d *Diagrams) Node(s Set) (level int32, low, high Set) {
	n := d.nodes[s]
	return n.level, n.low, n.high
}

// Make joins two sets that depend only on later levels.
func (d *Diagrams) Make(level int32, low, high Set) Set {
	if low == high {
		return low
	}
	wanted := node{level, low, high}
	if known, ok := d.unique[wanted]; ok {
		return known
	}
	if len(d.nodes) >= maxNodes {
		panic(stopped{ErrTooManyNodes})
	}
	if len(d.nodes) > len(d.cache) {
		d.cache = make([]cachedChoice, 2*len(d.cache))
	}
	d.unique[wanted] = Set(len(d.nodes))
	d.nodes = append(d.nodes, wanted)
	return Set(len(d.nodes) - 1)
}

// Branches returns s for the bit of the level at 0 and at 1.
func (d *Diagrams) Branches(s Set, level int32) (low, high Set) {
	if n := d.nodes[s]; n.level == level {
		return n.low, n.high
	}
	return s, s
}

func (d *Diagrams) slot(a, b, c Set) *cachedChoice {
	hash := uint64(a)*0x9e3779b97f4a7c15 ^ uint64(b)*0xc2b2ae3d27d4eb4f ^ uint64(c)*0x165667b19e3779f9
	return &d.cache[(hash>>32)&uint64(len(d.cache)-1)]
}

// Choose is if-then-else, from which all other operations derive.
func (d *Diagrams) Choose(condition, then, otherwise Set) Set {
	switch {
	case condition == All || then == otherwise:
		return then
	case condition == None:
		return otherwise
	case then == All && otherwise == None:
		return condition
	}
	if hit := d.slot(condition, then, otherwise); hit.condition == condition && hit.then == then && hit.otherwise == otherwise {
		return hit.result
	}
	if d.steps++; d.steps&0xffff == 0 && d.ctx.Err() != nil {
		panic(stopped{d.ctx.Err()})
	}
	level := min(d.nodes[condition].level, d.nodes[then].level, d.nodes[otherwise].level)
	c0, c1 := d.Branches(condition, level)
	t0, t1 := d.Branches(then, level)
	o0, o1 := d.Branches(otherwise, level)
	result := d.Make(level, d.Choose(c0, t0, o0), d.Choose(c1, t1, o1))
	*d.slot(condition, then, otherwise) = cachedChoice{condition, then, otherwise, result}
	return result
}

func (d *Diagrams) Not(a Set) Set        { return d.Choose(a, None, All) }
func (d *Diagrams) And(a, b Set) Set     { return d.Choose(a, b, None) }
func (d *Diagrams) Or(a, b Set) Set      { return d.Choose(a, All, b) }
func (d *Diagrams) Xor(a, b Set) Set     { return d.Choose(a, d.Not(b), b) }
func (d *Diagrams) Without(a, b Set) Set { return d.Choose(b, None, a) }

// Count returns the number of members.
func (d *Diagrams) Count(s Set) *big.Int {
	known := map[Set]*big.Int{None: big.NewInt(0), All: big.NewInt(1)}
	var from func(s Set, level int32) *big.Int
	from = func(s Set, level int32) *big.Int {
		n := d.nodes[s]
		if known[s] == nil {
			known[s] = new(big.Int).Add(from(n.low, n.level+1), from(n.high, n.level+1))
		}
		return new(big.Int).Lsh(known[s], uint(n.level-level))
	}
	return from(s, 0)
}
