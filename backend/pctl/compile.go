package pctl

import (
	"math"

	"surety/backend/diag"
	"surety/backend/prism"
)

// Compile checks a property against the scope, which gives it the labels and
// constants of the model and of the property file.
func Compile(scope *prism.Scope, e prism.Expr) (*Property, error) {
	c := &compiler{scope: scope, known: map[prism.Expr]prism.External{}, converted: map[*prism.Term]formula{}}
	root, kind, err := c.formula(e)
	if err != nil {
		return nil, err
	}
	for _, operator := range c.operators {
		if f, isFilter := operator.(*filter); isFilter && f.op == "range" && operator != root {
			return nil, diag.Errorf(f.span, "a range is two numbers, so it cannot be part of a larger property").
				WithHint("use filter(min, ...) or filter(max, ...)")
		}
		if m, isMultiple := operator.(*multiple); isMultiple && len(m.asked) == 2 && operator != root {
			return nil, diag.Errorf(m.span, "a Pareto front is many numbers, so it cannot be part of a larger property").
				WithHint("give one of the two objectives a bound")
		}
	}
	return &Property{root: root, kind: kind, span: e.Where()}, nil
}

// compiler lets the language type and fold an expression. Each operator of the
// logic becomes a leaf of that term, whose value is its index in operators.
type compiler struct {
	scope     *prism.Scope
	operators []formula
	known     map[prism.Expr]prism.External
	converted map[*prism.Term]formula
}

func (c *compiler) formula(e prism.Expr) (formula, prism.Type, error) {
	term, err := c.scope.Compile(e, c.leaf)
	if err != nil {
		return nil, 0, err
	}
	return c.convert(term, e.Where()), term.Type, nil
}

func (c *compiler) condition(e prism.Expr) (formula, error) {
	f, kind, err := c.formula(e)
	if err == nil && kind != prism.Bool {
		err = diag.Errorf(e.Where(), "this must be true or false, but it is of type %s", kind).WithHint("compare it with a value, as in x>0")
	}
	return f, err
}

func (c *compiler) leaf(e prism.Expr) (prism.External, error) {
	if external, seen := c.known[e]; seen {
		return external, nil
	}
	operator, kind, err := c.operator(e)
	if err != nil {
		return prism.External{}, err
	}
	index := float64(len(c.operators))
	c.operators = append(c.operators, operator)
	c.known[e] = prism.External{Type: kind, At: func(int) float64 { return index }}
	return c.known[e], nil
}

func (c *compiler) convert(term *prism.Term, span diag.Span) formula {
	f, seen := c.converted[term]
	switch {
	case seen:
	case !term.HasExternal():
		f = &atom{term}
	case len(term.Args) == 0:
		index, _ := term.Eval(nil, 0) // a leaf cannot fail
		f = c.operators[int(index)]
	default:
		o := &operation{op: term.Op, kind: term.Type, span: span}
		for _, arg := range term.Args {
			o.args = append(o.args, c.convert(arg, span))
		}
		f = withoutCancellation(o)
	}
	c.converted[term] = f
	return f
}

// withoutCancellation turns 1 - P=? [ path ] into the probability of the
// opposite path, which is accurate also where it is tiny.
func withoutCancellation(o *operation) formula {
	if o.op != prism.OpSub || len(o.args) != 2 {
		return o
	}
	m, isMeasure := o.args[1].(*measure)
	if one, rest, ok := constantOf(o.args[0]); !ok || one != 1 || rest != 0 || !isMeasure || m.kind != pathProbability {
		return o
	}
	return &measure{kind: pathProbability, optimum: opposite(m.optimum), path: m.path.not(), span: m.span}
}

// constantOf gives a constant as the nearest double and what that lacks.
func constantOf(f formula) (x, rest float64, ok bool) {
	a, isAtom := f.(*atom)
	if !isAtom || a.term.Op != prism.OpConst {
		return 0, 0, false
	}
	x, rest, _ = a.term.EvalRest(nil, 0) // a constant cannot fail
	return x, rest, true
}

func (c *compiler) operator(e prism.Expr) (formula, prism.Type, error) {
	switch e := e.(type) {
	case *prism.LabelRef:
		return &builtin{e.Name}, prism.Bool, nil
	case *prism.ProbExpr:
		p, err := c.path(e.Path)
		if err != nil {
			return nil, 0, err
		}
		return c.query(e.Query, &measure{kind: pathProbability, path: p, span: e.Span})
	case *prism.SteadyExpr:
		states, err := c.condition(e.X)
		if err != nil {
			return nil, 0, err
		}
		return c.query(e.Query, &measure{kind: longRunShare, states: states, span: e.Span})
	case *prism.RewardExpr:
		m, err := c.reward(e)
		if err != nil {
			return nil, 0, err
		}
		return c.query(e.Query, m)
	case *prism.QuantExpr:
		p, err := c.path(e.Path)
		if e.ForAll {
			return &everyPath{p}, prism.Bool, err
		}
		return not(&everyPath{p.not()}), prism.Bool, err
	case *prism.FilterExpr:
		return c.filter(e)
	case *prism.MultiExpr:
		return c.multiple(e)
	}
	return nil, 0, misplacedTemporal(e)
}

func (c *compiler) query(q prism.Query, m *measure) (formula, prism.Type, error) {
	m.optimum = q.Optimum
	if q.Threshold == nil {
		return m, prism.Double, nil
	}
	t, err := c.threshold(q, m)
	return t, prism.Bool, err
}

func (c *compiler) threshold(q prism.Query, m *measure) (*threshold, error) {
	term, err := c.scope.Fixed(q.Threshold)
	if err != nil {
		return nil, err
	}
	x, rest, _ := constantOf(&atom{term})
	switch bound, where := (prism.Value{Type: term.Type, Num: x}), q.Threshold.Where(); {
	case bound.Type == prism.Bool || math.IsNaN(bound.Num):
		return nil, diag.Errorf(where, "a threshold must be a number, not %s", bound)
	case m.isProbability() && (bound.Num < 0 || bound.Num > 1):
		return nil, diag.Errorf(where, "the threshold %s is no probability", bound).WithHint("write a value from 0 to 1")
	case bound.Num < 0:
		return nil, diag.Errorf(where, "the threshold %s is negative, and rewards never are", bound)
	}
	if m.optimum == prism.NoOptimum { // the bound must hold for the worst choices
		m.optimum = prism.Minimum
		if isUpperBound(q.Relation) {
			m.optimum = prism.Maximum
		}
	}
	return &threshold{measure: m, relation: q.Relation, bound: x, rest: rest}, nil
}

func (c *compiler) reward(e *prism.RewardExpr) (m *measure, err error) {
	m = &measure{span: e.Span}
	switch e.Kind {
	case prism.RewardReach:
		m.kind = rewardUntil
		err = c.rewardGoal(m, e.Path)
	case prism.RewardCumulative:
		m.kind = rewardCumulative
		m.steps, err = c.steps(e.Steps)
	case prism.RewardInstant:
		m.kind = rewardInstant
		m.steps, err = c.steps(e.Steps)
	case prism.RewardTotal:
		m.kind = rewardTotal
	case prism.RewardSteady:
		m.kind = rewardLongRun
	}
	if err == nil {
		m.rewards, err = c.scope.RewardIndex(e)
	}
	return m, err
}

func (c *compiler) steps(e prism.Expr) (int, error) {
	value, err := c.scope.Constant(e)
	if err == nil && (value.Type != prism.Int || value.Num < 0) {
		err = diag.Errorf(e.Where(), "a number of steps must be an integer, 0 or more, but this is the %s %s", value.Type, value)
	}
	return int(value.Num), err
}

func (c *compiler) filter(e *prism.FilterExpr) (formula, prism.Type, error) {
	of, kind, err := c.formula(e.X)
	if err != nil {
		return nil, 0, err
	}
	f := &filter{op: e.Op, of: of, span: e.Span}
	if e.States != nil {
		if f.states, err = c.condition(e.States); err != nil {
			return nil, 0, err
		}
	}
	takesTruth, result := false, kind
	switch e.Op {
	case "print", "printall":
		return of, kind, nil
	case "first", "state":
		return f, kind, nil
	case "forall", "exists":
		takesTruth = true
	case "count":
		takesTruth, result = true, prism.Int
	case "argmin", "argmax":
		result = prism.Bool
	case "avg":
		result = prism.Double
	}
	if takesTruth != (kind == prism.Bool) {
		return nil, 0, diag.Errorf(e.X.Where(), "filter(%s, ...) cannot take a value of type %s", e.Op, kind).
			WithHint("forall, exists and count take truth values; min, max, argmin, argmax, sum, avg and range take numbers")
	}
	return f, result, nil
}
