package risk

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"surety/backend/risk/yap"
)

// The steps of a Link.
const (
	detectionStep   = "detection"
	mitigationStep  = "mitigation"
	resumptionStep  = "resumption"
	mishapStep      = "mishap"
	schedulingStep  = "scheduling"
	alleviationStep = "alleviation"
)

// command is a step of the controller.
type command struct {
	Link
	// guard starts with the condition on the factor's phase.
	guard   []string
	effects []assignment
	// waits marks a step that only holds a safety function while the plant moves.
	waits bool
}

// passTurn hands the turn to the next domain.
var passTurn = []assignment{{"token", "mod(token+1,ag)"}, {"turn", "token+1"}}

// The actions are named as Yap names them, because users' properties and modules refer to them.

func detectAction(f *factor) string    { return "si_" + f.name + "act" }
func mitigatedAction(f *factor) string { return "si_" + f.name + "mit" }
func (o *option) modeAction() string   { return "si_" + o.name + "safmod" }
func (o *option) functionAction() string {
	return "si_" + o.name + "fun"
}

func (o *option) eventAction(f *factor, suffix string) string {
	if o.event == "" {
		return "s_noop" + f.name + suffix
	}
	return "s_" + f.name + o.event
}

func hasEvent(o *option) bool { return o.event != "" }

func lacksEvent(o *option) bool { return o.event == "" }

// not negates a condition that binds as tightly as a name; "" stays "".
func not(condition string) string {
	if condition == "" {
		return ""
	}
	return "!" + condition
}

// add appends a command of a factor, and of an option unless that is nil.
func (g *generator) add(step string, f *factor, o *option, action string, guard []string, effects ...assignment) {
	link := Link{Action: action, Factor: f.name, Step: step, Span: place(f.Element)}
	if o != nil {
		link.Mode, link.Span = o.name, place(o.Element)
		guard = slices.Insert(guard, 1, o.chosen)
	}
	g.commands = append(g.commands, command{Link: link, guard: guard, effects: effects})
}

func (g *generator) buildController() {
	for _, f := range g.factors {
		if len(f.mitigation.options) == 0 {
			continue
		}
		g.addDetection(f)
		if g.strict {
			g.addStrictHandling(f)
		} else {
			g.addMitigations(f)
			g.addResumptions(f)
		}
	}
	idle := []string{"!RCE"}
	for _, f := range g.factors {
		idle = append(idle, f.in("inact"))
	}
	if g.strict {
		idle = g.prioritise()
	}
	link := Link{Action: "si_idle", Step: schedulingStep, Span: g.rootSpan()}
	g.commands = slices.Insert(g.commands, 0, command{Link: link, guard: idle, effects: passTurn})
}

func (g *generator) addDetection(f *factor) {
	guards := [][]string{{among(f.phase, []string{"inact", "mit", "res"}), g.inScope(f)}}
	if g.finishes {
		// Each phase has its own rank. A factor that is still being handled is detected again in any activity, or it could halt halfway.
		guards = [][]string{{f.in("inact"), g.inScope(f)}, {f.in("mit")}, {f.in("res")}}
	}
	for _, guard := range guards {
		g.add(detectionStep, f, nil, detectAction(f), append(guard, "CE_"+f.name), f.enter("act"))
		if f.detector != nil {
			added := &g.commands[len(g.commands)-1]
			added.Mode, added.Span = f.detector.Name.Text, place(f.detector)
		}
	}
}

func (g *generator) addMitigations(f *factor) {
	for _, o := range f.mitigation.options {
		g.add(mitigationStep, f, o, o.modeAction(), []string{f.in("act")}, append(g.restrict(&g.mode, o.mode), f.enter("mit1"))...)
		if hasEvent(o) {
			g.add(mitigationStep, f, o, o.eventAction(f, "mit"), []string{f.in("mit1"), g.inScope(f)}, append(g.restrictAgents(o), f.enter("mit2"))...)
		}
		if o.update == nil {
			g.add(mitigationStep, f, o, o.functionAction(), []string{f.in("mit2")}, append(slices.Clone(passTurn), f.enter("mit"))...)
			continue
		}
		g.add(mitigationStep, f, o, o.functionAction(), []string{f.in("mit2"), o.cause}, slices.Concat(o.update, passTurn)...)
		g.add(mitigationStep, f, o, mitigatedAction(f), []string{f.in("mit2"), not(o.cause)}, f.enter("mit"))
	}
	if first := f.mitigation.options[0]; !slices.ContainsFunc(f.mitigation.options, hasEvent) {
		g.add(mitigationStep, f, nil, first.eventAction(f, "mit"), []string{f.in("mit1"), g.inScope(f)}, f.enter("mit2"))
	}
}

// someFunctionOn is the condition that the update of some mitigation is in place, or "" if none has one.
func (f *factor) someFunctionOn() string {
	var functionsOn []string
	for _, o := range f.mitigation.options {
		if on := inPlace(o.update); o.update != nil && !slices.Contains(functionsOn, on) {
			functionsOn = append(functionsOn, on)
		}
	}
	if functionsOn == nil {
		return ""
	}
	return or(functionsOn...)
}

func (g *generator) addResumptions(f *factor) {
	finish := append(slices.Clone(passTurn), f.enter("inact"))
	for _, o := range f.resumption.options {
		if o.update != nil {
			isOn := cmp.Or(f.someFunctionOn(), "!("+inPlace(o.update)+")")
			g.add(resumptionStep, f, o, o.functionAction(), []string{f.in("mit"), not(o.cause), isOn}, o.update...)
		}
		if !g.everResumes(f) {
			continue
		}
		g.addRelease(f, o)
		if hasEvent(o) {
			guard := []string{f.in("res"), "!CE_" + f.name, not(o.cause), g.validActivities(), g.mayResume(f)}
			g.add(resumptionStep, f, o, o.eventAction(f, "res"), guard, slices.Concat(g.releaseAgents(f, o), finish)...)
		}
	}
	if at := slices.IndexFunc(f.resumption.options, lacksEvent); at >= 0 && g.everResumes(f) {
		g.add(resumptionStep, f, nil, f.resumption.options[at].eventAction(f, "res"), []string{f.in("res")}, finish...)
	}
}

// addRelease adds the step that lifts the safety mode once the function is off.
func (g *generator) addRelease(f *factor, o *option) {
	guard := []string{f.in("mit"), "!CE_" + f.name, not(o.cause), inPlace(o.update), g.mayResume(f)}
	release := g.release(&g.mode, o.mode, f, func(other *option) string { return other.mode })
	g.add(resumptionStep, f, o, o.modeAction(), guard, append(release, f.enter("res"))...)
}

// validActivities is the condition that each agent does something it can do.
func (g *generator) validActivities() string {
	if g.agents == nil || g.strict {
		return ""
	}
	var conditions []string
	for _, agent := range g.agents {
		values := agent.values
		if g.concurrent {
			values = slices.DeleteFunc(slices.Clone(values), func(value string) bool { return !g.isActivity(value) })
		}
		conditions = append(conditions, among(agent.variable, values))
	}
	return g.define(g.agents[0].owner.Span, "VALID_ACTS", and(conditions...))
}

// isActivity reports whether the root, or a file that can succeed it, has the name.
func (g *generator) isActivity(name string) bool {
	return slices.ContainsFunc(g.model.Activities, func(activity *yap.Activity) bool { return activity.Name == name })
}

// inScope is the condition that some agent is in an activity that has the factor.
func (g *generator) inScope(f *factor) string {
	if f.scope == nil {
		return g.validActivities()
	}
	var conditions []string
	for _, agent := range g.agents {
		for _, activity := range f.scope {
			if agent.has(activity) {
				conditions = append(conditions, agent.variable+"="+activity)
			}
		}
	}
	return g.define(f.Name.Span, "SCOPE_"+f.name, and(g.validActivities(), or(conditions...)))
}

// commandLine writes a command, and remembers where it comes from.
func commandLine(link Link, guard, effect string) line {
	l := linef(link.Span, "[%s] %s -> %s;", link.Action, guard, effect)
	l.link = &link
	return l
}

func (c command) line() line {
	return commandLine(c.Link, and(append([]string{"OK_S"}, c.guard...)...), cmp.Or(joinEffects(c.effects), "true"))
}

// steps writes the controller's own commands, under headings.
func (g *generator) steps() []line {
	var lines []line
	var previous Link
	for _, c := range g.commands {
		switch {
		case c.Step == schedulingStep:
			lines = append(lines, heading("With nothing to handle, the controller passes the turn")...)
		case c.Factor != previous.Factor || c.Step != previous.Step || c.Mode != previous.Mode && c.Mode != "":
			title := c.Factor + ": " + c.Step
			if mode := g.model.Modes.Get(c.Mode); mode != nil {
				title = strings.TrimSuffix(title+" by "+c.Mode+", "+mode.Value("desc").Text, ", ")
			}
			lines = append(lines, heading("%s", title)...)
		}
		previous = c.Link
		lines = append(lines, c.line())
	}
	return append(lines, heading("Not the controller's: mishaps, and the end of the cycle")...)
}

// controller is the end of the turn-based design's one module.
func (g *generator) controller() []line {
	lines := g.steps()
	for _, f := range g.factors {
		if f.probability != "" {
			lines = append(lines, commandLine(f.mishapLink(f.name+"mishap"), and("OK_"+g.domains[len(g.domains)-1].Text, g.exposed(), hazardous(f)),
				fmt.Sprintf("prMis%[1]s:(%[2]s'=mis)&(turn'=sc) + (1-prMis%[1]s):(turn'=sc)", f.name, f.phase)))
		}
		lines = slices.Concat(lines, f.manifestation(), g.alleviations(f))
	}
	if off := g.switchOff(); off != nil {
		lines = append(lines, commandLine(g.finalLink(), "CYCLEEND & !("+inPlace(off)+")", joinEffects(off)))
	}
	return lines
}

func (f *factor) mishapLink(action string) Link {
	return Link{Action: action, Factor: f.name, Step: mishapStep, Span: place(f.Element)}
}

func (g *generator) finalLink() Link {
	return Link{Action: finalAction, Step: schedulingStep, Span: g.rootSpan()}
}

// manifestation records at the end of the cycle that a factor which is itself a mishap is present.
func (f *factor) manifestation() []line {
	if f.Find("mishap") == nil {
		return nil
	}
	return []line{commandLine(f.mishapLink(finalAction), "CYCLEEND & RCE_"+f.name, f.enter("act").String())}
}

const finalAction = "p_final"

func joinEffects(effects []assignment) string {
	texts := make([]string, len(effects))
	for i, effect := range effects {
		texts[i] = assignment{effect.variable, bare(effect.value)}.String()
	}
	return strings.Join(texts, "&")
}

func hazardous(f *factor) string { return "(CE_" + f.name + " | RCE_" + f.name + ")" }

// exposed says when in its turn the last domain can have a mishap.
func (g *generator) exposed() string {
	// Yap's templates keep what a person is about to do in this variable.
	const intention = "dntFlg"
	switch {
	case g.defines(exposedFormula):
		return exposedFormula
	case g.template.declared[intention]:
		return intention + "=0"
	}
	return ""
}

func (g *generator) switchOff() []assignment {
	var off []assignment
	for _, agent := range g.agents {
		if g.activities.Has(offActivity) {
			off = append(off, assignment{agent.variable, offActivity})
		}
	}
	return off
}

// actions lists the actions of the controller's commands.
func (g *generator) actions() []string {
	var actions []string
	for _, c := range g.commands {
		actions = append(actions, c.Action)
	}
	slices.Sort(actions)
	return slices.Compact(actions)
}
