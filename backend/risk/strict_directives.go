package risk

import "slices"

// The strict controller gives direct, offRepair and alleviatedBy the meaning
// that Yap's manual describes and its controllers lack.

// addDirectReturn ends a direct factor in one step, with all that its
// resumption does. Until that may happen, the mitigation is held.
func (g *generator) addDirectReturn(f *factor, mitigation *option, causeGone string) {
	if len(f.resumption.options) == 0 {
		g.add(resumptionStep, f, mitigation, mitigatedAction(f), []string{f.in("mit2"), causeGone}, f.enter("inact"))
	}
	for _, o := range f.resumption.options {
		guard := []string{f.in("mit2"), mitigation.chosen, causeGone}
		release := g.release(&g.mode, o.mode, f, func(other *option) string { return other.mode })
		g.add(resumptionStep, f, o, o.modeAction(), append(slices.Clone(guard), not(o.cause)),
			slices.Concat(o.update, release, g.releaseAgents(f, o), []assignment{f.enter("inact")})...)
		if o.cause != "" {
			g.add(mitigationStep, f, mitigation, mitigation.functionAction(), []string{f.in("mit2"), o.chosen, causeGone, o.cause}, slices.Concat(mitigation.update, passTurn)...)
			g.commands[len(g.commands)-1].waits = true
		}
	}
}

// putOutOfOrder makes a mitigation of an offRepair factor stop the machine, whatever its target.
func (g *generator) putOutOfOrder(o *option) {
	if g.mode.scale != nil {
		o.mode = g.mode.safest()
	}
	if g.activities.Has(offActivity) {
		o.activity = offActivity
	}
}

// repairedWith lists the factors that only the repair of f ends: those without
// a resumption that its offRepair names, or that are offRepair themselves.
func (g *generator) repairedWith(f *factor) []*factor {
	repair := f.Find("offRepair")
	if repair == nil || !g.strict || f.direct || len(f.resumption.options) == 0 {
		return nil
	}
	named := g.model.Related(f.Element, repair)
	return slices.DeleteFunc(slices.Clone(g.factors), func(other *factor) bool {
		isLatched := len(other.mitigation.options) > 0 && len(other.resumption.options) == 0 && !other.direct
		return !isLatched || other.Find("offRepair") == nil && !slices.Contains(named, other.name)
	})
}

func (g *generator) isRepairedByAnother(f *factor) bool {
	return slices.ContainsFunc(g.factors, func(other *factor) bool { return slices.Contains(g.repairedWith(other), f) })
}

// addRepairs resets those factors one by one before f is released. It returns the conditions that none is left.
func (g *generator) addRepairs(f *factor, o *option) (repaired []string) {
	for _, other := range g.repairedWith(f) {
		due := and(other.in("mit"), "!CE_"+other.name)
		guard := slices.Concat([]string{f.in("mit"), "!CE_" + f.name, not(o.cause), inPlace(o.update), due}, repaired)
		g.add(resumptionStep, f, o, "si_"+other.name+"repair", guard, other.enter("inact"))
		repaired = append(repaired, "!("+due+")")
	}
	return repaired
}

func alleviationAction(f *factor) string { return f.name + "alleviation" }

// alleviations follow a factor's mishap. They are the world's commands: a
// supervisor has no sensor for the mishap, and the cycle has ended.
func (g *generator) alleviations(f *factor) (lines []line) {
	happened := f.in("mis")
	if f.Find("mishap") != nil {
		happened = or(happened, f.in("act"))
	}
	for _, o := range f.alleviation.options {
		link := Link{Action: alleviationAction(f), Factor: f.name, Mode: o.name, Step: alleviationStep, Span: place(o.Element)}
		if effects := g.alleviationEffects(o); effects != nil {
			lines = append(lines, commandLine(link, and(happened, o.chosen, "!("+inPlace(effects)+")"), joinEffects(effects)))
		}
	}
	return lines
}

func (g *generator) addAlleviationCosts(f *factor, o *option) {
	if g.alleviationEffects(o) == nil {
		g.warn(o.Name.Span, "give it an update or a target", "%s does nothing about the mishap of %s", o.name, f.name)
		return
	}
	for _, cost := range Costs(o.Element) {
		g.reward(g.name(cost.Keyword), cost.Span, alleviationAction(f), and(o.chosen), g.expression(cost.Value))
	}
}

func (g *generator) alleviationEffects(o *option) []assignment {
	return slices.Concat(o.update, g.restrict(&g.mode, o.mode), g.restrictAgents(o))
}
