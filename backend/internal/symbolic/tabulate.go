package symbolic

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/prism"
)

// maxTabulated bounds the points at which one term is evaluated, to about a second.
const maxTabulated = 1 << 22

// ErrIntricate is the cause with which a Reader stops at a term that it can
// neither compute exactly nor evaluate at every point.
var ErrIntricate = errors.New("a logarithm, power or quotient of wide inputs")

// undefined is the value of an integer term that cannot be evaluated. It lies outside every range.
const undefined = math.MaxInt32 + 1

// tabulateCondition finds the ranges on which a term is true or above 0 by evaluating it everywhere.
func (r *Reader) tabulateCondition(t *prism.Term) *Formula {
	return r.tabulate(t, func(value float64, err error) *Formula { return r.space.Truth(err == nil && value > 0) })
}

func (r *Reader) tabulateInteger(t *prism.Term) *Formula {
	return r.tabulate(t, func(value float64, err error) *Formula {
		if err != nil {
			value = undefined
		}
		return r.space.Number(int64(value))
	})
}

func (r *Reader) tabulate(t *prism.Term, leaf func(float64, error) *Formula) *Formula {
	s := r.space
	count := func(variable int) int64 { v := s.Variables[r.free[variable]]; return v.Max - v.Min + 1 }
	variables := slices.DeleteFunc(t.Variables(), func(variable int) bool { return r.free[variable] < 0 })
	slices.SortStableFunc(variables, func(a, b int) int { return cmp.Compare(count(a), count(b)) })
	points := int64(1)
	for _, variable := range variables {
		if points *= count(variable); points > maxTabulated {
			bdd.Stop(ErrIntricate)
		}
	}
	values := slices.Clone(r.values)
	var over func(variables []int) *Formula
	over = func(variables []int) *Formula {
		if len(variables) == 0 {
			return leaf(t.Eval(values, 0))
		}
		v, x := s.Variables[r.free[variables[0]]], r.Variable(variables[0])
		var starts []int64
		var results []*Formula
		for value := v.Min; value <= v.Max; value++ {
			values[variables[0]] = int32(value)
			if result := over(variables[1:]); len(results) == 0 || result != results[len(results)-1] {
				starts, results = append(starts, value), append(results, result)
			}
		}
		return s.stepFunction(x, starts, results)
	}
	return over(variables)
}

// stepFunction is results[i] for x from starts[i] on. Halving keeps it shallow.
func (s *Space) stepFunction(x *Formula, starts []int64, results []*Formula) *Formula {
	if len(results) == 1 {
		return results[0]
	}
	half := len(results) / 2
	return s.If(s.Compare(x, artefact.OpLess, s.Number(starts[half])),
		s.stepFunction(x, starts[:half], results[:half]), s.stepFunction(x, starts[half:], results[half:]))
}
