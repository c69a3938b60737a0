package risk

import (
	"slices"
	"strings"

	"surety/backend/risk/yap"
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

// finishingFrom is the number of handled factors from which finishHandling is
// the default. Without it, any inputs reach 6^n risk states, and with it 2^n (1+2n).
const finishingFrom = 5

func (g *generator) readFinishSetting() bool {
	entry := g.model.Settings.Get(yap.FinishSetting)
	if entry == nil {
		handled := slices.DeleteFunc(slices.Clone(g.factors), func(f *factor) bool { return len(f.mitigation.options) == 0 })
		return g.strict && len(handled) >= finishingFrom
	}
	isOn := g.model.Enabled(yap.FinishSetting)
	switch value := entry.Values[0]; {
	case !isOn && !strings.EqualFold(value.Text, "false"):
		g.fail(value.Span, "write true or false", "%s cannot be %q", yap.FinishSetting, value.Text)
	case isOn && !g.strict:
		g.fail(entry.Span, "remove it, or "+g.orBeStrict(), "only the strict controller knows %s", yap.FinishSetting)
	}
	return isOn && g.strict
}

// precedence is a class of steps, with the name of the formula that says one of them is due.
type precedence struct {
	name string
	has  func(f *factor, c *command) bool
}

// precedences are the classes of steps, from the first to be taken to the last.
func (g *generator) precedences() []precedence {
	if !g.finishes {
		return []precedence{
			{"RESTRICTING", func(_ *factor, c *command) bool { return c.Step != resumptionStep }},
			{"RELEASING", func(_ *factor, c *command) bool { return c.Step == resumptionStep }},
		}
	}
	// A factor rests in inact and mit2, and in mit while its resumption waits. The other phases are passed through.
	leaves := func(f *factor, c *command, phases ...string) bool {
		return slices.ContainsFunc(phases, func(phase string) bool { return c.guard[0] == f.in(phase) })
	}
	return []precedence{
		{"CONTINUING", func(f *factor, c *command) bool { return leaves(f, c, "act", "mit1", "res") }},
		{"RELAPSING", func(f *factor, c *command) bool { return leaves(f, c, "mit") && c.Step == detectionStep }},
		{"RELEASING", func(f *factor, c *command) bool { return leaves(f, c, "mit") && c.Step == resumptionStep }},
		{"DETECTING", func(f *factor, c *command) bool { return leaves(f, c, "inact") }},
		{"SETTLING", func(f *factor, c *command) bool { return leaves(f, c, "mit2") }},
	}
}

// prioritise leaves the controller no choice. Each class of steps comes before
// the next, within it the more severe factor first, and the turn passes only
// when no factor has a step to take. It returns the guard of the idle step.
func (g *generator) prioritise() []string {
	var idle []string
	for _, class := range g.precedences() {
		idle = append(idle, not(g.rank(class, idle)))
	}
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

// rank lets each command of the class wait for the conditions, and for the
// class's commands of more severe factors. It defines the class's formula.
func (g *generator) rank(class precedence, conditions []string) string {
	var due []string
	for _, f := range g.bySeverity() {
		var guards []string
		for i := range g.commands {
			if c := &g.commands[i]; c.Factor == f.name && !c.waits && class.has(f, c) {
				guards = append(guards, and(c.guard...))
				c.guard = slices.Concat(c.guard, conditions, each("!%s", due))
			}
		}
		if guards != nil {
			due = append(due, g.define(f.Name.Span, class.name+"_"+f.name, strings.Join(guards, "\n  | ")))
		}
	}
	return g.define(g.rootSpan(), class.name, or(due...))
}
