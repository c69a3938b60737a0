package markov

import (
	"math"
	"slices"

	"surety/backend/prism"
)

// maxMemoBits bounds the table that remembers a term's value for each
// combination of the values that it reads.
const maxMemoBits = 16

// evaluator evaluates one term in state after state.
type evaluator struct {
	model     *Model
	term      *prism.Term
	variables []int
	values    []int32
	// memo is nil where a table would not pay. NaN marks what is not known yet.
	memo   []float64
	fields []field
}

func (m *Model) evaluator(t *prism.Term) *evaluator {
	e := &evaluator{model: m, term: t, variables: t.Variables(), values: make([]int32, len(m.Source.Variables))}
	bits := 0
	for _, v := range e.variables {
		e.fields = append(e.fields, m.valuations.fields[v])
		bits += int(m.valuations.fields[v].width)
	}
	if !t.HasExternal() && bits <= maxMemoBits && 1<<bits <= 4*m.NumStates() {
		e.memo = slices.Repeat([]float64{math.NaN()}, 1<<bits)
	}
	return e
}

func (e *evaluator) at(state int) (float64, error) {
	key, index := e.model.key(state), uint32(0)
	if e.memo != nil {
		for _, f := range e.fields {
			index = index<<(f.width&31) | f.raw(key)
		}
		if x := e.memo[index]; !math.IsNaN(x) {
			return x, nil
		}
	}
	e.model.valuations.unpack(key, e.variables, e.values)
	x, err := e.term.Eval(e.values, state)
	if err != nil {
		return 0, e.model.explain(err, state)
	}
	if e.memo != nil {
		e.memo[index] = x
	}
	return x, nil
}

// Satisfying says for each state whether a condition holds.
func (m *Model) Satisfying(t *prism.Term) ([]bool, error) {
	e, holds := m.evaluator(t), make([]bool, m.NumStates())
	for s := range holds {
		x, err := e.at(s)
		if err != nil {
			return nil, err
		}
		holds[s] = x != 0
	}
	return holds, nil
}
