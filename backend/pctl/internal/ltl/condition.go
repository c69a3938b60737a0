package ltl

// Condition is a Boolean combination of the verdicts of monitors. A monitor
// accepts a run in which it is marked only finitely often. Conditions belong to
// their automaton, and equal ones are equal pointers.
type Condition struct {
	conditionShape
	id       int
	owner    *conditions
	opposite *Condition
}

type conditionShape struct {
	kind        kind
	negated     bool // of a constant or a literal
	monitor     int
	left, right *Condition
}

type conditions struct{ all map[conditionShape]*Condition }

func newConditions() *conditions { return &conditions{map[conditionShape]*Condition{}} }

func (cs *conditions) unique(s conditionShape) *Condition {
	c := cs.all[s]
	if c == nil {
		c = &Condition{conditionShape: s, id: len(cs.all), owner: cs}
		cs.all[s] = c
	}
	return c
}

func (cs *conditions) truth(holds bool) *Condition {
	return cs.unique(conditionShape{kind: constant, negated: !holds})
}

func (cs *conditions) accepts(monitor int) *Condition {
	return cs.unique(conditionShape{kind: literal, monitor: monitor})
}

func (cs *conditions) join(k kind, a, b *Condition) *Condition {
	decisive := k == disjunction
	switch {
	case a.Is(decisive) || b.Is(!decisive) || a == b:
		return a
	case b.Is(decisive) || a.Is(!decisive):
		return b
	case a.opposite == b || b.opposite == a:
		return cs.truth(decisive)
	case a.id > b.id:
		a, b = b, a
	}
	return cs.unique(conditionShape{kind: k, left: a, right: b})
}

func (cs *conditions) negation(c *Condition) *Condition {
	switch {
	case c.opposite != nil:
	case c.left == nil:
		c.opposite = cs.unique(conditionShape{kind: c.kind, monitor: c.monitor, negated: !c.negated})
	default:
		c.opposite = cs.join(dual[c.kind], cs.negation(c.left), cs.negation(c.right))
	}
	return c.opposite
}

// Is reports whether the condition is that constant.
func (c *Condition) Is(truth bool) bool { return c.kind == constant && c.negated != truth }

// And is the conjunction with another condition of the same automaton.
func (c *Condition) And(other *Condition) *Condition { return c.owner.join(conjunction, c, other) }

// Alternatives lists conditions whose disjunction is this one.
func (c *Condition) Alternatives() []*Condition { return c.operands(disjunction, nil) }

func (c *Condition) operands(k kind, list []*Condition) []*Condition {
	if c.kind != k {
		return append(list, c)
	}
	return c.right.operands(k, c.left.operands(k, list))
}

// Required lists monitors that must accept for the condition to hold.
func (c *Condition) Required() (monitors []int) {
	for _, part := range c.operands(conjunction, nil) {
		if part.kind == literal && !part.negated {
			monitors = append(monitors, part.monitor)
		}
	}
	return monitors
}

// Demand is a leaf of a condition: that a monitor accepts, or that it does not.
type Demand struct {
	Monitor int
	Accepts bool
}

// Given simplifies the condition by the demands of which it is known whether they are met.
func (c *Condition) Given(verdict func(Demand) (met, known bool)) *Condition {
	if c.left == nil {
		return c.given(verdict, nil)
	}
	return c.given(verdict, map[*Condition]*Condition{})
}

func (c *Condition) given(verdict func(Demand) (met, known bool), done map[*Condition]*Condition) *Condition {
	if c.kind == literal {
		if met, known := verdict(Demand{c.monitor, !c.negated}); known {
			return c.owner.truth(met)
		}
	}
	if c.left == nil {
		return c
	}
	if done[c] == nil {
		done[c] = c.owner.join(c.kind, c.left.given(verdict, done), c.right.given(verdict, done))
	}
	return done[c]
}

// Demands lists the leaves of the condition, some of them perhaps twice.
func (c *Condition) Demands() (demands []Demand) {
	c.Given(func(d Demand) (_, _ bool) {
		demands = append(demands, d)
		return false, false
	})
	return demands
}
