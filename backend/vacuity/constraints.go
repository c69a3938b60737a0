package vacuity

import (
	"strconv"

	"surety/backend/markov"
	"surety/backend/pctl"
	"surety/backend/prism"
)

// constraintCheck looks at one constraint.
type constraintCheck struct {
	*finder
	id   string
	expr prism.Expr
	// closed is nil without a closed loop.
	closed *pctl.Checker
}

func (f *finder) checkConstraints() {
	var closed *pctl.Checker
	if f.Loop != nil {
		closed = newChecker(f.Loop.Closed)
	}
	for i, expr := range f.constraints {
		c, before := &constraintCheck{f, f.Project.Constraints[i].ID, expr, closed}, len(f.concerns)
		c.checkThresholds(expr)
		c.checkInitialState()
		c.checkResolution()
		// The rest would only repeat what a weak spelling explains.
		for _, check := range []func(){c.checkHorizon, c.checkInfiniteReward, c.checkSupervisorMatters, c.checkConditions} {
			if len(f.concerns) == before {
				check()
			}
		}
	}
}

func newChecker(model *markov.Model) *pctl.Checker {
	return pctl.New(model, pctl.Options{Nominal: true})
}

func (f *finder) compile(e prism.Expr) (*pctl.Property, error) {
	return pctl.Compile(f.chosen.scope, e)
}

// judge is undecided for what cannot be evaluated.
func (f *finder) judge(checker *pctl.Checker, constraint prism.Expr) pctl.Judgement {
	if checker != nil {
		if property, err := f.compile(constraint); err == nil {
			if judgement, err := checker.Constraint(f.ctx, property); err == nil {
				return judgement
			}
		}
	}
	return pctl.Judgement{Status: pctl.Undecided}
}

// value is undecided for what cannot be evaluated on the closed loop.
func (c *constraintCheck) value(e prism.Expr) pctl.Value {
	if c.closed != nil {
		if property, err := c.compile(e); err == nil {
			if value, err := c.closed.Check(c.ctx, property); err == nil {
				return value
			}
		}
	}
	return pctl.Value{Kind: pctl.KindUndecided}
}

// measure asks a P, R or S operator for its number.
func (c *constraintCheck) measure(operator prism.Expr, optimum prism.Optimum) (float64, bool) {
	value := c.value(withQuery(operator, prism.Query{Optimum: optimum}))
	switch {
	case value.Kind == pctl.KindRange && optimum == prism.Minimum:
		return value.Bounds().Low, true
	case value.Kind == pctl.KindRange && optimum == prism.Maximum:
		return value.Bounds().High, true
	}
	return value.Float()
}

// shownDigits are few enough that every processor rounds to the same text.
const shownDigits = 4

func show(x float64) string {
	text := strconv.FormatFloat(x, 'g', shownDigits, 64)
	if text == "+Inf" {
		return "infinite"
	}
	if text == "1" && x != 1 {
		return "just about 1"
	}
	return text
}

// suggestion is the sentence that offers another spelling, with its verdict on the closed loop.
func (c *constraintCheck) suggestion(meant prism.Expr, withValue bool) string {
	text, judgement := "You probably meant "+prism.Format(meant), c.judge(c.closed, meant)
	switch judgement.Status {
	case pctl.Holds:
		text += ", which holds too"
	case pctl.Broken:
		text += ", which the chosen policy breaks"
	}
	if withValue && judgement.Value != nil && judgement.Status != pctl.Undecided {
		if worst, isNumber := judgement.Value.Float(); isNumber {
			text += ": its worst case is " + show(worst)
		}
	}
	return text + "."
}

// bound is a P, R or S operator that is compared with a constant, in either spelling.
type bound struct {
	operator  prism.Expr
	relation  prism.Op
	threshold prism.Expr
	value     float64
}

func (c *constraintCheck) boundOf(e prism.Expr) (b bound, isBound bool) {
	asks := func(e prism.Expr) bool { return queryOf(e) != nil && queryOf(e).Threshold == nil }
	switch compared, isBinary := e.(*prism.BinaryExpr); {
	case queryOf(e) != nil && !asks(e):
		b = bound{operator: e, relation: queryOf(e).Relation, threshold: queryOf(e).Threshold}
	case isBinary && isOrder(compared.Op) && asks(compared.X):
		b = bound{operator: compared.X, relation: compared.Op, threshold: compared.Y}
	case isBinary && isOrder(compared.Op) && asks(compared.Y):
		b = bound{operator: compared.Y, relation: mirroredRelation[compared.Op], threshold: compared.X}
	default:
		return b, false
	}
	value, err := c.chosen.scope.Constant(b.threshold)
	b.value = value.Num
	return b, err == nil
}

func (b bound) isProbability() bool {
	_, isReward := b.operator.(*prism.RewardExpr)
	return !isReward
}

// worst is the resolution of the choices that is hardest on the bound.
func (b bound) worst() prism.Optimum {
	if isUpperBound(b.relation) {
		return prism.Maximum
	}
	return prism.Minimum
}

func (b bound) admitsAll() bool {
	if isUpperBound(b.relation) {
		return b.isProbability() && (b.value > 1 || b.value == 1 && b.relation == prism.OpLessEq)
	}
	return b.value < 0 || b.value == 0 && b.relation == prism.OpGreaterEq
}

func (c *constraintCheck) checkThresholds(e prism.Expr) {
	prism.Walk(e, func(part prism.Expr) bool {
		b, isBound := c.boundOf(part)
		if !isBound || !b.admitsAll() {
			return true
		}
		reason, worst := "a reward is never negative", ""
		if b.isProbability() {
			reason = "a probability lies between 0 and 1"
		}
		if value, known := c.measure(b.operator, b.worst()); known {
			worst = " Its worst case is " + show(value) + "."
		}
		c.raise(TrivialThreshold, "In %s, %s would hold whatever the supervisor did, since %s.%s Give it the threshold that the requirement means.",
			c.id, prism.Format(part), reason, worst)
		return true
	})
}

func (c *constraintCheck) checkInfiniteReward() {
	for _, part := range conjuncts(c.expr) {
		b, isBound := c.boundOf(part)
		reward, isReward := b.operator.(*prism.RewardExpr)
		if !isBound || !isReward || reward.Kind != prism.RewardReach || isUpperBound(b.relation) {
			continue
		}
		if c.value(withQuery(reward, prism.Query{Optimum: prism.Minimum})).Kind == pctl.KindInfinity {
			certain := &prism.ProbExpr{Query: prism.Query{Relation: prism.OpGreaterEq, Threshold: wholeNumber(1)}, Path: reward.Path}
			c.raise(InfiniteReward, "%s holds only because its goal may never be reached, which makes the expected reward infinite. Require %s as well.",
				c.id, prism.Format(certain))
		}
	}
}

func wholeNumber(value float64) prism.Expr {
	return &prism.Literal{Value: prism.Value{Type: prism.Int, Num: value}}
}
