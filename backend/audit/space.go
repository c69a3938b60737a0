package audit

import (
	"context"
	"math/bits"
	"slices"

	"surety/backend/artefact"
	"surety/backend/audit/internal/diagram"
)

// set is a set of rows of a space.
type set = diagram.Function

var none, all = diagram.None, diagram.All

// space codes rows of values as bits. A value is coded as its distance from its
// variable's minimum.
type space struct {
	*diagram.Pool
	ctx       context.Context
	variables []artefact.Variable
	// levels says which bit of which variable each level of the diagrams decides.
	levels []variableBit
	values []diagram.Function
	// domain holds the codes that stand for values in range.
	domain set
}

type variableBit struct{ variable, bit int }

// newSpace interleaves the bits of variables that the formulas compare with each
// other, and keeps all others apart. Either kind would blow up in the other order.
// The formulas may read further variables, which a translator must fix.
func newSpace(ctx context.Context, variables []artefact.Variable, formulas []*expr) *space {
	s := &space{Pool: diagram.New(ctx), ctx: ctx, variables: variables, domain: all, values: make([]diagram.Function, len(variables))}
	for _, group := range relatedVariables(len(variables), formulas) {
		for bit := 63; bit >= 0; bit-- {
			for _, i := range group {
				if bit < bits.Len64(uint64(variables[i].Max-variables[i].Min)) {
					s.levels = append(s.levels, variableBit{i, bit})
				}
			}
		}
	}
	for level, at := range slices.Backward(s.levels) {
		lower := s.values[at.variable]
		s.values[at.variable] = s.Branch(int32(level), lower, s.Sum(lower, diagram.Constant(1<<at.bit)))
	}
	for i, variable := range variables {
		s.values[i] = s.Sum(s.values[i], diagram.Constant(variable.Min))
		s.domain = s.Without(s.domain, s.Negative(s.Difference(diagram.Constant(variable.Max), s.values[i])))
	}
	return s
}

// relatedVariables groups the variables whose values meet in a sum or a
// comparison. The groups come in the order in which the formulas mention them,
// which keeps close together what is read together.
func relatedVariables(count int, formulas []*expr) (groups [][]int) {
	leader := make([]int, count)
	for i := range leader {
		leader[i] = i
	}
	var find func(int) int
	find = func(i int) int {
		if leader[i] != i {
			leader[i] = find(leader[i])
		}
		return leader[i]
	}
	var mentioned []int
	// flow gives a variable whose value is part of e's, or -1.
	flows := map[*expr]int{}
	var flow func(e *expr) int
	flow = func(e *expr) int {
		source, known := flows[e]
		if known {
			return source
		}
		if source = -1; e.op == opVariable && e.variable < count {
			source, mentioned = e.variable, append(mentioned, e.variable)
		}
		for i, arg := range e.args {
			other := flow(arg)
			if other < 0 || e.isLogical() || e.op == opChoose && i == 0 {
				continue
			}
			if source >= 0 {
				leader[find(source)] = find(other)
			}
			source = other
		}
		if e.isComparison() {
			source = -1
		}
		flows[e] = source
		return source
	}
	for _, formula := range formulas {
		flow(formula)
	}
	for i := range count {
		if !slices.Contains(mentioned, i) {
			mentioned = append(mentioned, i)
		}
	}
	places := map[int]int32{}
	for _, i := range mentioned {
		place := number(places, find(i))
		if int(place) == len(groups) {
			groups = append(groups, nil)
		}
		groups[place] = append(groups[place], i)
	}
	return groups
}

func (s *space) bitOf(row []int64, level int32) bool {
	at := s.levels[level]
	return uint64(row[at.variable]-s.variables[at.variable].Min)>>at.bit&1 == 1
}

// sample gives one member of a set that is not empty.
func (s *space) sample(f set) []int64 {
	row := make([]int64, len(s.variables))
	for i, variable := range s.variables {
		row[i] = variable.Min
	}
	for _, level := range s.Member(f) {
		row[s.levels[level].variable] += 1 << s.levels[level].bit
	}
	return row
}

func (s *space) at(f diagram.Function, row []int64) int64 {
	return s.At(f, func(level int32) bool { return s.bitOf(row, level) })
}

func (s *space) contains(f set, row []int64) bool { return s.at(f, row) == 1 }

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
	return s.Branch(level, s.setOf(rows[:zeros], level+1), s.setOf(rows[zeros:], level+1))
}
