package risk

import "slices"

// addStrictHandling adds a factor's steps so that exactly one fits each phase
// and none is missing.
func (g *generator) addStrictHandling(f *factor) {
	detected := "CE_" + f.name
	for _, o := range f.mitigation.options {
		g.add(mitigationStep, f, o, o.modeAction(), []string{f.in("act"), "MCE_" + f.name}, append(g.restrict(&g.mode, o.mode), f.enter("mit1"))...)
		g.add(mitigationStep, f, o, o.eventAction(f, "mit"), []string{f.in("mit1")}, append(slices.Concat(g.restrictAgents(o), o.update), f.enter("mit2"))...)
		persists := or(o.cause, detected)
		g.add(mitigationStep, f, o, o.functionAction(), []string{f.in("mit2"), persists}, slices.Concat(o.update, passTurn)...)
		g.commands[len(g.commands)-1].waits = true
		g.add(mitigationStep, f, o, mitigatedAction(f), []string{f.in("mit2"), not(persists)}, f.enter("mit"))
	}
	for _, o := range f.resumption.options {
		if o.update != nil {
			g.add(resumptionStep, f, o, o.functionAction(), []string{f.in("mit"), not(detected), not(o.cause), "!(" + inPlace(o.update) + ")"}, o.update...)
		}
		g.addRelease(f, o)
		g.add(resumptionStep, f, o, o.eventAction(f, "res"), []string{f.in("res"), not(detected)}, append(g.releaseAgents(f, o), f.enter("inact"))...)
	}
}

// prioritise leaves the controller no choice: the most severe factor that has
// a step to take goes first, and the turn passes only when none has. It
// returns the guard of the idle step.
func (g *generator) prioritise() []string {
	var busy, notWaiting []string
	for _, f := range g.bySeverity() {
		var guards []string
		for i := range g.commands {
			switch c := &g.commands[i]; {
			case c.Factor != f.name:
			case c.waits:
				c.guard = slices.Concat(c.guard, []string{"!BUSY"}, notWaiting)
			default:
				guards = append(guards, and(c.guard...))
				c.guard = slices.Concat(c.guard, each("!%s", busy))
			}
		}
		if guards != nil {
			busy = append(busy, g.define(f.Name.Span, "BUSY_"+f.name, or(guards...)))
			notWaiting = append(notWaiting, f.phase+"!=mit2")
		}
	}
	g.define(g.rootSpan(), "BUSY", or(busy...))
	return append([]string{"!BUSY"}, notWaiting...)
}
