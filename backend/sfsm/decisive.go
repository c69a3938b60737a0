package sfsm

import (
	"cmp"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/prism"
)

// maxComparedBranches is the most ways through one comparison that each get inputs of their own.
const maxComparedBranches = 32

// spot is a set of inputs on which one part of a guard or formula decides its
// value. A mistake in that part shows on the members with the least distance.
type spot struct {
	members inputSet
	// distance is nil if any member will do.
	distance vector
	// spread lists operands to try at both ends, as a wrong factor or divisor shows only there.
	spread []int
	// about names the part and how it is met. It is the same wherever the part occurs.
	about string
	// reads lists the operands of a comparison. It is nil for a spot of a junction.
	reads []int
}

// spotFinder takes one guard or formula apart.
type spotFinder struct {
	*space
	truths map[prism.Expr]inputSet
	found  []spot
}

func (s *space) spotsOfGuard(guard prism.Expr) []spot {
	f := &spotFinder{space: s, truths: map[prism.Expr]inputSet{}}
	f.condition(guard, s.domain)
	return f.found
}

func (s *space) spotsOfFormula(value prism.Expr) []spot {
	f := &spotFinder{space: s, truths: map[prism.Expr]inputSet{}}
	f.choices(value, s.domain, func(choice prism.Expr) inputSet {
		x, y, _ := translation{space: s}.overOneDenominator(translation{s, choice, all}.number(value), translation{s, choice, none}.number(value))
		return s.Without(s.domain, s.Equal(x, y))
	})
	if !s.hasWideProduct(value) {
		f.slipsOfFormula(value)
	}
	return f.found
}

func (f *spotFinder) truth(e prism.Expr) inputSet {
	holds, known := f.truths[e]
	if known {
		return holds
	}
	switch binary, _ := e.(*prism.BinaryExpr); {
	case binary != nil && binary.Op == prism.OpAnd:
		holds = f.And(f.truth(binary.X), f.truth(binary.Y))
	case binary != nil && binary.Op == prism.OpOr:
		holds = f.Or(f.truth(binary.X), f.truth(binary.Y))
	default:
		holds = translation{space: f.space}.condition(e)
	}
	f.truths[e] = holds
	return holds
}

// condition visits a condition with the inputs on which it decides the whole.
func (f *spotFinder) condition(e prism.Expr, decides inputSet) {
	if decides == none {
		return
	}
	f.heed()
	effect := func(part prism.Expr) inputSet {
		return f.And(decides, f.Xor(translation{f.space, part, all}.condition(e), translation{f.space, part, none}.condition(e)))
	}
	binary, _ := e.(*prism.BinaryExpr)
	if binary != nil && !isCondition(binary.Y) {
		f.comparison(binary, decides)
		f.choices(binary.X, decides, effect)
		f.choices(binary.Y, decides, effect)
		return
	}
	f.add(spot{members: f.And(decides, f.truth(e))})
	f.add(spot{members: f.Without(decides, f.truth(e))})
	switch {
	case binary != nil && binary.Op == prism.OpAnd:
		f.condition(binary.X, f.And(decides, f.truth(binary.Y)))
		f.condition(binary.Y, f.And(decides, f.truth(binary.X)))
	case binary != nil && binary.Op == prism.OpOr:
		f.condition(binary.X, f.Without(decides, f.truth(binary.Y)))
		f.condition(binary.Y, f.Without(decides, f.truth(binary.X)))
	default:
		for _, operand := range operandsOf(e) {
			f.condition(operand, effect(operand))
		}
	}
}

// choices visits the conditions, min and max within a number.
func (f *spotFinder) choices(e prism.Expr, reached inputSet, effect func(prism.Expr) inputSet) {
	choice, first, second := choiceIn(e)
	if choice == nil {
		for _, operand := range operandsOf(e) {
			f.choices(operand, reached, effect)
		}
		return
	}
	if _, written := e.(*prism.CondExpr); written {
		f.condition(choice, effect(choice))
	} else {
		f.comparison(choice.(*prism.BinaryExpr), reached)
	}
	f.choices(first, f.And(reached, f.truth(choice)), effect)
	f.choices(second, f.Without(reached, f.truth(choice)), effect)
}

// comparison asks for its sides equal, and as close as they can be from below and from above.
func (f *spotFinder) comparison(e *prism.BinaryExpr, decides inputSet) {
	t := translation{space: f.space}
	x, y, _ := t.overOneDenominator(t.number(e.X), t.number(e.Y))
	text, reads := prism.Format(e), f.operandsIn(e)
	var spread []int
	if !isPlain(e.X) || !isPlain(e.Y) || len(reads) > 1 {
		spread = reads
	}
	costly := f.hasWideProduct(e)
	if !costly && (!isPlain(e.X) || !isPlain(e.Y)) {
		f.slipsOfComparison(e, decides)
	}
	ways := f.branches(&prism.BinaryExpr{Op: prism.OpSub, X: e.X, Y: e.Y}, branch{members: decides})
	if len(ways) > maxComparedBranches {
		ways = []branch{{members: decides}}
	}
	for _, way := range ways {
		f.add(spot{f.And(way.members, f.Equal(x, y)), nil, spread, text + " equal", reads})
		for side, sides := range [][2]vector{{x, y}, {y, x}} {
			near := spot{f.And(way.members, f.Less(sides[0], sides[1])), nil, spread, text + []string{" below", " above"}[side], reads}
			if costly {
				near.members = cmp.Or(f.And(near.members, f.Equal(sides[1], f.Add(sides[0], bdd.Constant(1)))), near.members)
			} else {
				near.distance = f.Subtract(sides[1], sides[0])
			}
			f.add(near)
		}
	}
	for _, at := range reads {
		v := f.inputs[at]
		for value := v.Min; isEnumeration(v) && value <= v.Max; value++ {
			f.add(spot{members: f.And(decides, f.having(at, value)), about: fmt.Sprint(text, " with ", v.Name, "=", value), reads: reads})
		}
	}
}

func (f *spotFinder) add(found spot) {
	if found.members != none {
		f.found = append(f.found, found)
	}
}

// isEnumeration reports whether any value may be mistaken for any other. Two values are both met anyway.
func isEnumeration(v artefact.Variable) bool {
	const mostNamed = 64
	return v.Max-v.Min > 1 && len(v.Names) > 0 && v.Max-v.Min < mostNamed
}

// hasWideProduct finds a product of inputs whose diagram is too large to be built for every slip.
// The ends of the inputs' ranges then stand in, where such slips show most.
func (s *space) hasWideProduct(e prism.Expr) (found bool) {
	const mostBits = 12
	bitsIn := func(factor prism.Expr) (bits int) {
		for _, at := range s.operandsIn(factor) {
			bits += width(s.inputs[at])
		}
		return bits
	}
	prism.Walk(e, func(e prism.Expr) bool {
		if product, ok := e.(*prism.BinaryExpr); ok && product.Op == prism.OpMul {
			x, y := bitsIn(product.X), bitsIn(product.Y)
			found = found || min(x, y) > 0 && x+y > mostBits
		}
		return !found
	})
	return found
}

func isPlain(e prism.Expr) bool {
	if negated, ok := e.(*prism.UnaryExpr); ok {
		_, ok = negated.X.(*prism.Literal)
		return ok
	}
	return operandsOf(e) == nil
}

func (s *space) operandsIn(e prism.Expr) (operands []int) {
	prism.Walk(e, func(e prism.Expr) bool {
		if name, ok := e.(*prism.Ident); ok && !slices.Contains(operands, s.index[name.Name]) {
			operands = append(operands, s.index[name.Name])
		}
		return true
	})
	return operands
}

// having returns the inputs in which an operand has the value.
func (s *space) having(operand int, value int64) inputSet {
	return s.Equal(s.numbers[operand].numerator, bdd.Constant(value))
}

// ends narrows a set to where a number is least, and to where it is greatest.
func (s *space) ends(members inputSet, v vector) (least, greatest inputSet) {
	least, greatest = members, members
	for i, bit := range slices.Backward(v) {
		if i == len(v)-1 {
			bit = s.Not(bit)
		}
		if narrowed := s.Without(least, bit); narrowed != none {
			least = narrowed
		}
		if narrowed := s.And(greatest, bit); narrowed != none {
			greatest = narrowed
		}
	}
	return least, greatest
}
