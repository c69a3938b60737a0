package risk

import (
	"cmp"
	"slices"
)

// restrict moves a dial to the target, unless it is at something safer already.
func (g *generator) restrict(d *dial, target string) []assignment {
	if !d.has(target) {
		return nil
	}
	safer := slices.DeleteFunc(slices.Clone(d.values), func(value string) bool { return d.compare(value, target) >= 0 })
	if len(safer) == 0 {
		return []assignment{{d.variable, target}}
	}
	value := among(d.variable, safer) + " ? " + d.variable + " : " + target
	return []assignment{{d.variable, g.define(d.owner.Span, d.variable+"_AT_MOST_"+target, value)}}
}

func (g *generator) restrictAgents(o *option) []assignment {
	var effects []assignment
	for _, agent := range g.agents {
		target := o.activity
		if g.strict && target != "" {
			target = agent.nearest(target)
		}
		effects = append(effects, g.restrict(agent, target)...)
	}
	return effects
}

// limit is the riskiest value that another factor allows while a condition holds.
type limit struct{ while, value string }

// release moves a dial to the target, or to the safest value to which another
// factor holds it. targetOf gives an option's target for this dial.
func (g *generator) release(d *dial, target string, f *factor, targetOf func(*option) string) []assignment {
	if g.strict && target == "" {
		return nil
	}
	target = d.nearest(target)
	var limits []limit
	for _, other := range g.factors {
		if other != f {
			limits = append(limits, g.limitsOf(other, d, targetOf)...)
		}
	}
	limits = slices.DeleteFunc(limits, func(l limit) bool { return d.compare(l.value, target) >= 0 })
	slices.SortStableFunc(limits, func(a, b limit) int { return d.compare(a.value, b.value) })
	value := target
	for _, l := range slices.Backward(limits) {
		value = l.while + " ? " + l.value + " : " + value
	}
	return []assignment{{d.variable, value}}
}

// limitsOf says how far a factor that is being handled lets a dial go. In
// Yap's controller that is its mildest option, whichever the design takes.
func (g *generator) limitsOf(f *factor, d *dial, targetOf func(*option) string) []limit {
	var limits []limit
	mildest := ""
	for _, o := range f.mitigation.options {
		switch target := targetOf(o); {
		case target == "":
		case g.strict:
			held := g.define(o.Name.Span, "HELD_BY_"+o.constant, and(or("ACTIVE_"+f.name, f.in("mit")), o.chosen))
			limits = append(limits, limit{held, d.nearest(target)})
		case mildest == "" || cmp.Or(d.compare(target, mildest), d.scale.Rows.Get(target).Index-d.scale.Rows.Get(mildest).Index) > 0:
			mildest = target
		}
	}
	if d.has(mildest) {
		return []limit{{f.phase + "!=inact", mildest}}
	}
	return limits
}

func (g *generator) releaseAgents(f *factor, o *option) []assignment {
	var effects []assignment
	for _, agent := range g.agents {
		effects = append(effects, g.release(agent, o.activity, f, func(other *option) string { return other.activity })...)
	}
	return effects
}
