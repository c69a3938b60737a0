package pctl

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"surety/backend/diag"
	"surety/backend/pctl/internal/ltl"
	"surety/backend/pctl/internal/multi"
	"surety/backend/prism"
)

// multiple is multi(...): what one strategy can achieve for several objectives together.
type multiple struct {
	parts []multiPart
	atoms []formula
	// asked describes the parts without a bound.
	asked []Axis
	span  diag.Span
}

// multiPart is an objective that lacks only the rewards of a state space.
type multiPart struct {
	multi.Objective
	rewards int
	span    diag.Span
}

// maxMultiStates bounds the states in which one multi(...) is answered, since each is a problem of its own.
const maxMultiStates = 100

func (c *compiler) multiple(e *prism.MultiExpr) (formula, prism.Type, error) {
	if len(e.Args) > multi.MaxObjectives {
		return nil, 0, diag.Errorf(e.Span, "multi(...) takes at most %d objectives", multi.MaxObjectives).WithHint("join formulas that must all hold with &")
	}
	m, l := &multiple{span: e.Span}, c.newLinearCompiler()
	for _, arg := range e.Args {
		part, err := l.multiPart(arg)
		if err != nil {
			return nil, 0, err
		}
		if m.parts = append(m.parts, part); part.Bound == nil {
			m.asked = append(m.asked, Axis{Property: prism.Format(arg), Maximise: part.Maximise})
		}
	}
	m.atoms = l.atoms
	switch len(m.asked) {
	case 0:
		return m, prism.Bool, nil
	case 1, 2:
		return m, prism.Double, nil
	}
	return nil, 0, diag.Errorf(e.Span, "multi(...) can ask for one value or for the front of two, but this asks for %d", len(m.asked)).
		WithHint("give the others a bound, as in P>=0.9 [ ... ]")
}

func (l *linearCompiler) multiPart(e prism.Expr) (part multiPart, err error) {
	var q prism.Query
	m := &measure{span: e.Where()}
	switch e := e.(type) {
	case *prism.ProbExpr:
		l.markTemporal(e.Path)
		q = e.Query
		part.Formula, err = l.formula(e.Path)
	case *prism.RewardExpr:
		if e.Kind == prism.RewardInstant || e.Kind == prism.RewardSteady {
			return part, diag.Errorf(e.Span, "a reward in multi(...) must be a sum").WithHint("use C, C<=k or F goal")
		}
		q = e.Query
		if m, err = l.reward(e); err == nil && e.Kind != prism.RewardCumulative {
			m.steps = ltl.Unbounded
		}
		if err == nil && e.Kind == prism.RewardReach {
			l.markTemporal(e.Path)
			part.Until, err = l.formula(e.Path)
		}
	default:
		return part, diag.Errorf(e.Where(), "each part of multi(...) must be a P or an R operator").
			WithHint("write it as in multi(Pmax=? [ F \"done\" ], R{\"time\"}<=20 [ C ])")
	}
	if err != nil {
		return part, err
	}
	part.Steps, part.rewards, part.span = m.steps, m.rewards, e.Where()
	return part, l.aim(&part, q, m)
}

// aim sets in which direction a part counts, and its bound.
func (c *compiler) aim(part *multiPart, q prism.Query, m *measure) error {
	if q.Threshold == nil {
		if part.Maximise = q.Optimum == prism.Maximum; q.Optimum == prism.NoOptimum {
			return diag.Errorf(part.span, "multi(...) must know whether this value is to be high or low").WithHint("write max=? or min=?")
		}
		return nil
	}
	if part.Maximise = !isUpperBound(q.Relation); q.Optimum != prism.NoOptimum && part.Maximise != (q.Optimum == prism.Maximum) {
		return diag.Errorf(part.span, "multi(...) asks whether some strategy meets a bound, and this bound is about every strategy").WithHint("leave out 'min' or 'max'")
	}
	t, err := c.threshold(q, m)
	if err != nil {
		return err
	}
	if math.IsInf(t.bound, 0) {
		return diag.Errorf(q.Threshold.Where(), "a bound in multi(...) must be finite")
	}
	near := written(t.bound, t.rest, usually)
	part.Bound = &multi.Bound{
		Low: near.low, High: near.high, Exact: written(t.bound, t.rest, exactly).exact,
		Strict: q.Relation == prism.OpLess || q.Relation == prism.OpGreater,
	}
	return nil
}

// multiAnswer is the outcome of a multi(...) in one state.
type multiAnswer struct {
	multi.Answer
	err error
}

// answer is kept by the checker, since the solver tries all precisions by itself.
func (m *multiple) answer(e *evaluation, state int) (multi.Answer, error) {
	if known, ok := e.answers[m][state]; ok {
		return known.Answer, known.err
	}
	if len(e.answers[m]) == maxMultiStates {
		return multi.Answer{}, diag.Errorf(m.span, "multi(...) is wanted in more than %d states", maxMultiStates).
			WithHint("pick one, as in filter(state, multi(...), x=0 & y=0)")
	}
	q, err := m.question(e, state)
	if err != nil {
		return multi.Answer{}, err
	}
	answer, err := multi.Solve(e.ctx, q)
	if e.ctx.Err() != nil {
		return answer, e.ctx.Err()
	}
	if e.answers[m] == nil {
		e.answers[m] = map[int]multiAnswer{}
	}
	e.answers[m][state] = multiAnswer{answer, m.explained(err)}
	return answer, m.explained(err)
}

func (m *multiple) explained(err error) error {
	const finiteHint = "count only the first steps, with C<=k"
	if endless, ok := errors.AsType[multi.EndlessError](err); ok {
		return diag.Errorf(m.parts[endless.Objective].span, "%v, so it cannot be weighed against the other objectives", err).WithHint(finiteHint)
	}
	switch {
	case errors.Is(err, multi.ErrAlwaysInfinite):
		return diag.Errorf(m.span, "there is no front: %v", err).WithHint(finiteHint)
	case errors.Is(err, multi.ErrTooClose) || errors.Is(err, multi.ErrInaccurate):
		return undecidedError{err.Error()}
	}
	return err
}

func (m *multiple) question(e *evaluation, state int) (q multi.Question, err error) {
	q = multi.Question{Model: &e.averaged().kernel.Sparse, Start: uint32(state)}
	for _, part := range m.parts {
		if part.Formula == nil {
			if part.Reward, err = e.averaged().finiteReward(part.rewards); err != nil {
				return q, err
			}
		}
		q.Objectives = append(q.Objectives, part.Objective)
	}
	q.Atoms, err = e.atomSets(m.atoms)
	return q, err
}

func (m *multiple) at(e *evaluation, state int) (number, error) {
	if e.enclosing && len(m.asked) == 0 {
		return perhaps, nil
	} else if e.enclosing {
		return unknown, nil
	}
	answer, err := m.answer(e, state)
	switch {
	case err != nil || len(m.asked) == 0:
		return truth(answer.Achievable), err
	case !answer.Achievable:
		return number{}, diag.Errorf(m.span, "no strategy meets these bounds in the state %s, so there is no value", e.model.FormatState(state)).
			WithHint("loosen a bound")
	}
	return number{value: answer.Value.Value, low: answer.Value.Low, high: answer.Value.High}, nil
}

// value answers a whole property that asks for a value or a front.
func (m *multiple) value(e *evaluation) (Value, error) {
	if len(e.model.Initial) > 1 {
		return Value{}, diag.Errorf(m.span, "multi(...) needs one initial state, but the model has %d", len(e.model.Initial)).
			WithHint("narrow the init block, or for one value write filter(state, multi(...), x=0 & y=0)")
	}
	answer, err := m.answer(e, int(e.model.Initial[0]))
	switch {
	case err != nil:
		return Value{}, err
	case !answer.Achievable:
		return Value{Kind: KindInfeasible}, nil
	case len(m.asked) == 2:
		return Value{Kind: KindFront, Front: &Front{Axes: [2]Axis(m.asked), Corners: answer.Front}}, nil
	}
	n, err := m.at(e, int(e.model.Initial[0]))
	return valueOf(n, prism.Double), err
}

// Front is the Pareto front of two objectives. Strategies achieve its corners and
// the lines between them, and none lies beyond these by more than FrontTolerance.
type Front struct {
	Axes [2]Axis `json:"axes"`
	// Corners holds the values of both objectives, in ascending order of the first.
	Corners [][2]float64 `json:"corners"`
}

// FrontTolerance is a share of a front's extent along each axis.
const FrontTolerance = multi.FrontTolerance

// Axis is an objective of a front.
type Axis struct {
	Property string `json:"property"`
	Maximise bool   `json:"maximise"`
}

// text lists the corners. A stored value may lack its front.
func (f *Front) text() string {
	var corners []string
	for i := 0; f != nil && i < len(f.Corners); i++ {
		corners = append(corners, fmt.Sprintf("(%s, %s)", formatNumber(f.Corners[i][0]), formatNumber(f.Corners[i][1])))
	}
	return "[" + strings.Join(corners, ", ") + "]"
}
