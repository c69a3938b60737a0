// Package diagram holds integer functions of bits as edge-valued decision
// diagrams (Lai and Sastry, 1992): the value on a path is the sum of the weights
// along it. A set is a function that takes the values 0 and 1.
//
// The generators compute with vectors of Boolean diagrams and model an adder's
// circuit. Here a sum adds weights, and a comparison is decided by the bounds
// of what remains of a path, so that the two are unlikely to err alike.
package diagram

import (
	"context"
	"errors"
	"math"
)

const (
	// maxNodes takes about half a gigabyte. Guards of ranges, sums and comparisons
	// need thousands; a product of wide inputs needs more than any limit.
	maxNodes = 1 << 22
	// maxResults bounds the table of earlier results, which starts anew when full.
	maxResults = 1 << 20
	// maxValue leaves room to add any two values without overflow.
	maxValue = 1<<62 - 1
	// pollInterval is the number of new results between two looks at the context.
	pollInterval = 1 << 12
)

// The limits that a pool can run into.
var (
	ErrSize     = errors.New("the guards are too intricate for the audit's decision diagrams")
	ErrOverflow = errors.New("a guard computes with numbers of more than 62 bits")
)

// Function is base plus the weights on a path from node. Equal functions of one
// pool are equal values.
type Function struct {
	base int64
	node int32
}

// The empty set and the set of all.
var (
	None = Constant(0)
	All  = Constant(1)
)

// Constant has one value everywhere.
func Constant(value int64) Function { return Function{base: value} }

// Constant returns the value of a function that has only one.
func (f Function) Constant() (int64, bool) { return f.base, f.node == leaf }

// Key identifies the function within its pool.
func (f Function) Key() [2]int64 { return [2]int64{f.base, int64(f.node)} }

const leaf = 0

// branch decides one bit. The edge for 0 weighs nothing.
type branch struct {
	level, zero, one int32
	weight           int64
}

type node struct {
	branch
	// least and most bound the sums of the paths from here, and some path has each.
	least, most int64
}

// Pool makes functions. It keeps its first error, after which all results are meaningless.
type Pool struct {
	ctx     context.Context
	nodes   []node
	numbers map[branch]int32
	results map[request]Function
	made    int
	err     error
}

// New makes a pool that works until the context ends.
func New(ctx context.Context) *Pool {
	return &Pool{ctx: ctx, nodes: []node{{branch: branch{level: math.MaxInt32}}}, numbers: map[branch]int32{}, results: map[request]Function{}}
}

// Err is the first error.
func (p *Pool) Err() error { return p.err }

// Fail records an error, unless there is one already.
func (p *Pool) Fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

// Branch is zero where the bit of the level is 0, and one elsewhere. Both must
// depend on later levels only.
func (p *Pool) Branch(level int32, zero, one Function) Function {
	if zero == one {
		return zero
	}
	key := branch{level, zero.node, one.node, p.add(one.base, -zero.base)}
	number, known := p.numbers[key]
	if !known {
		if len(p.nodes) >= maxNodes {
			p.Fail(ErrSize)
			return None
		}
		low, high := p.nodes[key.zero], p.nodes[key.one]
		number = int32(len(p.nodes))
		p.nodes = append(p.nodes, node{key, min(low.least, p.add(high.least, key.weight)), max(low.most, p.add(high.most, key.weight))})
		p.numbers[key] = number
	}
	return Function{zero.base, number}
}

// Bounds gives the least and the greatest value.
func (p *Pool) Bounds(f Function) (least, most int64) {
	return p.add(f.base, p.nodes[f.node].least), p.add(f.base, p.nodes[f.node].most)
}

// At is the value for the bits.
func (p *Pool) At(f Function, bit func(level int32) bool) int64 {
	for f.node != leaf {
		level := p.nodes[f.node].level
		zero, one := p.halves(f, level)
		if f = zero; bit(level) {
			f = one
		}
	}
	return f.base
}

// Member lists the levels whose bits are 1 in the first member of a set that is not empty.
func (p *Pool) Member(set Function) (ones []int32) {
	for set.node != leaf {
		level := p.nodes[set.node].level
		zero, one := p.halves(set, level)
		if set = zero; zero == None {
			set, ones = one, append(ones, level)
		}
	}
	return ones
}

// halves fixes the bit of a level, which no earlier level of f may precede.
func (p *Pool) halves(f Function, level int32) (zero, one Function) {
	top := &p.nodes[f.node]
	if top.level != level {
		return f, f
	}
	return Function{f.base, top.zero}, Function{p.add(f.base, top.weight), top.one}
}

func (p *Pool) add(a, b int64) int64 {
	sum := a + b
	if max(a, b, sum) > maxValue || min(a, b, sum) < -maxValue {
		p.Fail(ErrOverflow)
		return 0
	}
	return sum
}

// Times multiplies two plain numbers, and fails if the product is too large.
func (p *Pool) Times(a, b int64) int64 {
	if a != 0 && (b > maxValue/max(a, -a) || b < -maxValue/max(a, -a)) {
		p.Fail(ErrOverflow)
		return 0
	}
	return a * b
}
