package risk

import (
	"slices"
	"strings"
)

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
		if f.direct {
			g.addDirectReturn(f, o, not(persists))
		} else {
			g.add(mitigationStep, f, o, mitigatedAction(f), []string{f.in("mit2"), not(persists)}, f.enter("mit"))
		}
	}
	if f.direct {
		return
	}
	for _, o := range f.resumption.options {
		if o.update != nil {
			g.add(resumptionStep, f, o, o.functionAction(), []string{f.in("mit"), not(detected), not(o.cause), "!(" + inPlace(o.update) + ")"}, o.update...)
		}
		repaired := g.addRepairs(f, o)
		g.addRelease(f, o)
		release := &g.commands[len(g.commands)-1]
		release.guard = append(release.guard, repaired...)
		g.add(resumptionStep, f, o, o.eventAction(f, "res"), []string{f.in("res"), not(detected)}, append(g.releaseAgents(f, o), f.enter("inact"))...)
	}
}

// prioritise leaves the controller no choice. All that restricts comes before
// all that releases, the more severe factor first, and the turn passes only
// when no factor has a step to take. It returns the guard of the idle step.
func (g *generator) prioritise() []string {
	restricting := g.rank("RESTRICTING", "", func(c *command) bool { return c.Step != resumptionStep && !c.waits })
	releasing := g.rank("RELEASING", not(restricting), func(c *command) bool { return c.Step == resumptionStep })
	idle := []string{not(restricting), not(releasing)}
	for _, f := range g.bySeverity() {
		for i, c := range g.commands {
			if c.waits && c.Factor == f.name {
				g.commands[i].guard = slices.Concat(c.guard, idle)
			}
		}
		idle = append(idle, f.phase+"!=mit2")
	}
	return idle
}

// rank lets each selected command wait for a condition, and for the selected
// commands of more severe factors. It defines name to say that one is due.
func (g *generator) rank(name, condition string, selected func(*command) bool) string {
	var due []string
	for _, f := range g.bySeverity() {
		var guards []string
		for i := range g.commands {
			if c := &g.commands[i]; c.Factor == f.name && selected(c) {
				guards = append(guards, and(c.guard...))
				c.guard = slices.Concat(c.guard, []string{condition}, each("!%s", due))
			}
		}
		if guards != nil {
			due = append(due, g.define(f.Name.Span, name+"_"+f.name, strings.Join(guards, "\n  | ")))
		}
	}
	return g.define(g.rootSpan(), name, or(due...))
}
