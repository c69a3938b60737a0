package audit

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"surety/backend/artefact"
)

// maxEnumeratedBits bounds the inputs of a comparison that is tried value by
// value because it leaves the integers, as a division does.
const maxEnumeratedBits = 24

const errNotInteger = limitError("a guard divides, rounds or raises inputs that are too wide to try value by value")

// space turns guards into sets of inputs. An input is coded as its distance
// from its minimum.
type space struct {
	*diagrams
	inputs []artefact.Variable
	// levels says which bit of which input each level of the diagrams decides.
	levels []inputBit
	values []integer
	// domain holds the codes that stand for inputs.
	domain set
}

type inputBit struct{ input, bit int }

// newSpace interleaves the bits of inputs that the guards compare with each
// other, and keeps all others apart. Either kind would blow up in the other order.
func newSpace(ctx context.Context, inputs []artefact.Variable, guards []*expr) *space {
	s := &space{diagrams: newDiagrams(ctx), inputs: inputs, domain: all}
	group := relatedInputs(len(inputs), guards)
	offsets := make([]integer, len(inputs))
	for i, input := range inputs {
		offsets[i] = make(integer, bits.Len64(uint64(input.Max-input.Min))+1)
	}
	for leader := range inputs {
		if group[leader] != leader {
			continue
		}
		for bit := 63; bit >= 0; bit-- {
			for i := range inputs {
				if group[i] == leader && bit < len(offsets[i])-1 {
					offsets[i][bit] = s.node(int32(len(s.levels)), none, all)
					s.levels = append(s.levels, inputBit{i, bit})
				}
			}
		}
	}
	for i, input := range inputs {
		s.values = append(s.values, s.sum(offsets[i], constant(input.Min), none))
		s.domain = s.without(s.domain, s.less(constant(input.Max), s.values[i]))
	}
	return s
}

// relatedInputs gives each input the leader of its group.
func relatedInputs(count int, guards []*expr) []int {
	group := make([]int, count)
	for i := range group {
		group[i] = i
	}
	for _, guard := range guards {
		guard.visit(func(e *expr) bool {
			if e.isLogical() || e.op == opChoose {
				return true
			}
			used := e.inputsUsed()
			for _, other := range used {
				from, to := group[other], group[used[0]]
				for i := 0; from != to && i < count; i++ {
					if group[i] == from {
						group[i] = to
					}
				}
			}
			return false
		})
	}
	return group
}

func (e *expr) inputsUsed() []int {
	var used []int
	e.visit(func(part *expr) bool {
		if part.op == opInput && !slices.Contains(used, part.input) {
			used = append(used, part.input)
		}
		return true
	})
	return used
}

// admitted is the set of inputs on which the guard holds.
func (s *space) admitted(guard *expr) set { return s.and(s.domain, s.condition(guard)) }

func (s *space) condition(e *expr) set {
	switch e.op {
	case "!":
		return s.not(s.condition(e.args[0]))
	case "<=>":
		return s.not(s.xor(s.condition(e.args[0]), s.condition(e.args[1])))
	case opChoose:
		return s.choose(s.condition(e.args[0]), s.condition(e.args[1]), s.condition(e.args[2]))
	case "&", "|":
		return s.chain(e.op, e.args)
	}
	op, left, right := "!=", e, apply(opNumber)
	if e.isComparison() {
		op, left, right = e.op, e.args[0], e.args[1]
	}
	if a, b := s.number(left), s.number(right); a != nil && b != nil {
		return s.compare(op, a, b)
	}
	return s.enumerate(e)
}

// chain joins by halves, which leaves fewer nodes behind than one by one.
func (s *space) chain(op string, parts []*expr) set {
	if len(parts) == 1 {
		return s.condition(parts[0])
	}
	a, b := s.chain(op, parts[:len(parts)/2]), s.chain(op, parts[len(parts)/2:])
	if op == "&" {
		return s.and(a, b)
	}
	return s.or(a, b)
}

// number is nil for what cannot be computed bit by bit.
func (s *space) number(e *expr) integer {
	switch {
	case e.op == opInput:
		return s.values[e.input]
	case e.isLogical(), e.isComparison():
		return flag(s.condition(e))
	}
	if value, fixed := e.fixedInteger(); fixed {
		return constant(value)
	}
	args := make([]integer, len(e.args))
	for i, arg := range e.args {
		if args[i] = s.number(arg); args[i] == nil {
			return nil
		}
	}
	switch e.op {
	case opNegate:
		return s.difference(constant(0), args[0])
	case opChoose:
		return s.pick(s.not(s.equal(args[0], constant(0))), args[1], args[2])
	case "+":
		return s.sum(args[0], args[1], none)
	case "-":
		return s.difference(args[0], args[1])
	case "*":
		return s.product(args[0], args[1])
	case "min", "max":
		best := args[0]
		for _, arg := range args[1:] {
			smaller := s.less(arg, best)
			if e.op == "max" {
				smaller = s.not(smaller)
			}
			best = s.pick(smaller, arg, best)
		}
		return best
	case "mod":
		if modulus, fixed := e.args[1].fixedInteger(); fixed && modulus > 0 {
			return s.remainder(args[0], modulus)
		}
	}
	return nil
}

func (e *expr) fixedInteger() (int64, bool) {
	if len(e.inputsUsed()) > 0 {
		return 0, false
	}
	value, err := e.eval(nil)
	return int64(value), err == nil && value == math.Trunc(value)
}

// enumerate evaluates a comparison on every value of its inputs. Where it has no
// value it counts as false: the guard around it may well exclude those inputs,
// and if not, evaluating the guard on a class's sample tells.
func (s *space) enumerate(e *expr) set {
	used := e.inputsUsed()
	var levels []int32
	for level, at := range s.levels {
		if slices.Contains(used, at.input) {
			levels = append(levels, int32(level))
		}
	}
	if len(levels) > maxEnumeratedBits {
		s.fail(errNotInteger)
	}
	row := s.lowest()
	var build func(levels []int32) set
	build = func(levels []int32) set {
		if s.err != nil {
			return none
		}
		if len(levels) == 0 {
			s.steps++
			s.fail(poll(s.ctx, s.steps))
			holds, err := e.holds(row)
			return set(truth(holds && err == nil))
		}
		at := s.levels[levels[0]]
		low := build(levels[1:])
		row[at.input] += 1 << at.bit
		high := build(levels[1:])
		row[at.input] -= 1 << at.bit
		return s.node(levels[0], low, high)
	}
	return build(levels)
}

func (s *space) lowest() []int64 {
	row := make([]int64, len(s.inputs))
	for i, input := range s.inputs {
		row[i] = input.Min
	}
	return row
}

func (s *space) bitOf(row []int64, level int32) bool {
	at := s.levels[level]
	return uint64(row[at.input]-s.inputs[at.input].Min)>>at.bit&1 == 1
}

// sample gives one member of a set that is not empty.
func (s *space) sample(f set) []int64 {
	row := s.lowest()
	for f > all {
		node := s.nodes[f]
		if f = node.low; f == none {
			at := s.levels[node.level]
			row[at.input] += 1 << at.bit
			f = node.high
		}
	}
	return row
}

func (s *space) contains(f set, row []int64) bool {
	for f > all {
		node := s.nodes[f]
		if f = node.low; s.bitOf(row, node.level) {
			f = node.high
		}
	}
	return f == all
}

// setOf is the set of the rows, which it reorders.
func (s *space) setOf(rows [][]int64, level int32) set {
	switch {
	case len(rows) == 0:
		return none
	case int(level) == len(s.levels):
		return all
	}
	zeros := 0
	for i, row := range rows {
		if !s.bitOf(row, level) {
			rows[i], rows[zeros] = rows[zeros], row
			zeros++
		}
	}
	return s.node(level, s.setOf(rows[:zeros], level+1), s.setOf(rows[zeros:], level+1))
}
