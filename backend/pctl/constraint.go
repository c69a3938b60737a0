package pctl

import (
	"context"

	"surety/backend/diag"
	"surety/backend/prism"
)

// Status is the verdict on a constraint.
type Status string

// The verdicts.
const (
	Holds     Status = "holds"
	Broken    Status = "broken"
	Undecided Status = "undecided"
)

// Judgement is the verdict on a constraint. If the constraint compares one
// number with a constant, it also says how near the call was.
type Judgement struct {
	Status Status `json:"status"`
	// Value is the number at its worst, or nil.
	Value     *Value  `json:"value,omitempty"`
	Relation  string  `json:"relation,omitempty"`
	Threshold float64 `json:"threshold"`
	// Margin is positive for room to spare, and negative by as much as the constraint is broken.
	Margin float64 `json:"margin"`
	// Reason says why the constraint is undecided.
	Reason string `json:"reason,omitempty"`
}

// comparison is a constraint of the form "subject relation bound".
type comparison struct {
	subject  formula
	relation prism.Op
	bound    float64
}

var mirrored = map[prism.Op]prism.Op{
	prism.OpLess: prism.OpGreater, prism.OpLessEq: prism.OpGreaterEq,
	prism.OpGreater: prism.OpLess, prism.OpGreaterEq: prism.OpLessEq,
}

func comparisonOf(f formula) (c comparison, ok bool) {
	switch f := f.(type) {
	case *threshold:
		return comparison{f.measure, f.relation, f.bound}, true
	case *operation:
		if mirrored[f.op] == 0 {
			return c, false
		}
		if bound, _, isConstant := constantOf(f.args[1]); isConstant {
			return comparison{f.args[0], f.op, bound}, true
		}
		bound, _, isConstant := constantOf(f.args[0])
		return comparison{f.args[1], mirrored[f.op], bound}, isConstant
	case *filter:
		if c, ok = comparisonOf(f.of); ok && f.op == "forall" {
			worst := &filter{op: "min", of: c.subject, states: f.states, span: f.span}
			if isUpperBound(c.relation) {
				worst.op = "max"
			}
			c.subject = worst
			return c, true
		}
	}
	return c, false
}

func (c comparison) worst(e *evaluation) (number, error) {
	if isUpperBound(c.relation) {
		return e.over(c.subject, nil, greatest)
	}
	return e.over(c.subject, nil, least)
}

func (c comparison) describe(j *Judgement, value Value) {
	j.Value, j.Relation, j.Threshold = &value, c.relation.String(), finite(c.bound)
	if x, ok := value.Float(); ok && x != c.bound {
		j.Margin = finite(x - c.bound)
		if isUpperBound(c.relation) {
			j.Margin = -j.Margin
		}
	}
}

func judgementOf(verdict Value) Judgement {
	switch {
	case verdict.Kind != KindBool:
		return Judgement{Status: Undecided, Reason: verdict.Reason}
	case verdict.Bool:
		return Judgement{Status: Holds}
	}
	return Judgement{Status: Broken}
}

func (p *Property) asConstraint() error {
	if p.kind == prism.Bool {
		return nil
	}
	return diag.Errorf(p.span, "a constraint must be true or false, but this is a number").
		WithHint("give it a threshold, as in P<=0.01 [ F \"mishap\" ]")
}

// Constraint judges a property that is true or false.
func (c *Checker) Constraint(ctx context.Context, p *Property) (Judgement, error) {
	if err := p.asConstraint(); err != nil {
		return Judgement{}, err
	}
	verdict, decided, err := c.refine(ctx, func(e *evaluation) (Value, error) { return e.value(p) })
	if err != nil {
		return Judgement{}, err
	}
	j := judgementOf(verdict)
	compared, ok := comparisonOf(p.root)
	if !ok {
		return j, nil
	}
	value, _, err := c.refine(ctx, func(e *evaluation) (Value, error) {
		if e.precision <= decided.precision {
			e = decided
		}
		worst, err := compared.worst(e)
		return valueOf(worst, prism.Double), err
	})
	compared.describe(&j, value)
	return j, err
}
