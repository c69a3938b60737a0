package audit

import (
	"context"
	"math"
)

const (
	// maxDiagramNodes takes about half a gigabyte. Guards of ranges, sums and
	// comparisons need thousands; a product of wide inputs needs more than any.
	maxDiagramNodes = 1 << 23
	// The cache of results grows with the diagrams, between these sizes.
	minDiagramCache, maxDiagramCache = 1 << 10, 1 << 20
)

const errDiagramSize = limitError("the guards are too intricate for the audit's decision diagrams")

// set is a set of bit strings: a node of a reduced, ordered decision diagram.
type set int32

const (
	none set = 0
	all  set = 1
)

type decision struct {
	level     int32
	low, high set
}

type remembered struct{ f, g, h, result set }

// diagrams keeps its first error. All results after it are meaningless.
type diagrams struct {
	ctx    context.Context
	nodes  []decision
	unique map[decision]set
	cache  []remembered
	steps  int
	err    error
}

func newDiagrams(ctx context.Context) *diagrams {
	leaf := decision{level: math.MaxInt32}
	return &diagrams{ctx: ctx, nodes: []decision{leaf, leaf}, unique: map[decision]set{}, cache: make([]remembered, minDiagramCache)}
}

func (d *diagrams) fail(err error) {
	if d.err == nil {
		d.err = err
	}
}

func (d *diagrams) node(level int32, low, high set) set {
	if low == high {
		return low
	}
	key := decision{level, low, high}
	known, found := d.unique[key]
	if found {
		return known
	}
	if len(d.nodes) >= maxDiagramNodes {
		d.fail(errDiagramSize)
		return none
	}
	d.unique[key] = set(len(d.nodes))
	d.nodes = append(d.nodes, key)
	return set(len(d.nodes) - 1)
}

// choose is g where f holds, and h elsewhere.
func (d *diagrams) choose(f, g, h set) set {
	switch {
	case f == all, g == h:
		return g
	case f == none:
		return h
	case g == all && h == none:
		return f
	case d.err != nil:
		return none
	}
	hash := (uint64(f)*0x9e3779b97f4a7c15 + uint64(g)*0xc2b2ae3d27d4eb4f + uint64(h)*0x165667b19e3779f9) >> 32
	if entry := d.cache[hash%uint64(len(d.cache))]; entry.f == f && entry.g == g && entry.h == h {
		return entry.result
	}
	d.steps++
	d.fail(poll(d.ctx, d.steps))
	if d.steps > len(d.cache) && len(d.cache) < maxDiagramCache {
		d.cache = make([]remembered, 4*len(d.cache))
	}
	level := min(d.nodes[f].level, d.nodes[g].level, d.nodes[h].level)
	f0, f1 := d.branches(f, level)
	g0, g1 := d.branches(g, level)
	h0, h1 := d.branches(h, level)
	result := d.node(level, d.choose(f0, g0, h0), d.choose(f1, g1, h1))
	d.cache[hash%uint64(len(d.cache))] = remembered{f, g, h, result}
	return result
}

func (d *diagrams) branches(f set, level int32) (low, high set) {
	if node := d.nodes[f]; node.level == level {
		return node.low, node.high
	}
	return f, f
}

func (d *diagrams) not(f set) set        { return d.choose(f, none, all) }
func (d *diagrams) and(f, g set) set     { return d.choose(f, g, none) }
func (d *diagrams) or(f, g set) set      { return d.choose(f, all, g) }
func (d *diagrams) xor(f, g set) set     { return d.choose(f, d.not(g), g) }
func (d *diagrams) without(f, g set) set { return d.choose(g, none, f) }
