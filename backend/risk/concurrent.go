package risk

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/prism"
	"surety/backend/risk/yap"
)

// In Yap's concurrent design each actor is a module, and so is the controller.
// Nothing takes turns: any enabled step may be next, and a factor's options are
// choices of the MDP. A step that changes activities is shared with the agents' modules.

// defaultControllerModule is used if no item has the type CONTROLLER.
const defaultControllerModule = "safetyCtr"

// yapsEffectors are declared by Yap in every concurrent controller, so its templates rely on them.
var yapsEffectors = [][2]string{{"notif", "[ok..resetCtr] init ok"}, {"notif_leaveWrkb", "bool init false"}}

// readModules matches the module hooks with the actors, and reads the controller's variables.
func (g *generator) readModules() {
	if setting := g.model.Settings.Get(yap.StrictSetting); g.strict {
		g.fail(setting.Span, "remove the setting, or move the plant into one module with YAP#"+variablesHook,
			"the strict controller takes turns with the plant, and this template is for the concurrent design")
	}
	var names []string
	for _, actor := range g.actors {
		if names = append(names, actor.owner.Text); !slices.Contains(g.template.hookedActors, actor.owner.Text) {
			g.fail(actor.owner.Span, "add //<%YAP#"+hookOf(actor.owner.Text)+"%> to its module, below the variables", "the template has no module hook for %s", actor.owner.Text)
		}
	}
	for _, hooked := range g.template.hookedActors {
		if !slices.Contains(names, hooked) {
			g.problems.Add(diag.Errorf(g.template.present[hookOf(hooked)], "the risk model has no actor %q", hooked).
				WithHint("declare it as an item of type AGENT or HUMAN_OPERATOR").Suggesting(hooked, names))
		}
	}
	if g.controllerItem != nil {
		for _, attribute := range g.controllerItem.Attributes {
			if attribute.Parameter && attribute.Key != "monVars" && attribute.Key != "ctrVars" && attribute == g.controllerItem.Find(attribute.Key) {
				g.addEffector(g.name(attribute.Keyword), attribute.Value.Text, attribute.Span)
			}
		}
	}
	for _, effector := range yapsEffectors {
		if g.template.declared["ok"] && g.template.declared["resetCtr"] && !g.template.declared[effector[0]] {
			g.addEffector(effector[0], effector[1], diag.Span{})
		}
	}
}

// addEffector declares a variable of the controller. The declaration is parsed
// and printed anew, so that nothing else gets into the model.
func (g *generator) addEffector(name, declaration string, origin diag.Span) {
	file, err := prism.ParseModel(name, "global "+name+": "+declaration+";")
	if err != nil || len(file.Globals) != 1 || strings.Contains(declaration, ";") {
		g.fail(origin, `write for example alarm="bool init false" or level="[0..3] init 0"`, "a parameter of the controller declares a variable, and this does not")
		return
	}
	variable := file.Globals[0]
	text := variable.Type.String()
	if variable.Min != nil {
		text = "[" + prism.Format(variable.Min) + ".." + prism.Format(variable.Max) + "]"
	}
	if variable.Init != nil {
		text += " init " + prism.Format(variable.Init)
	}
	g.effectors = append(g.effectors, linef(origin, "%s: %s;", name, text))
	g.template.declared[name], g.template.variables[name] = true, variable.Type
}

func (g *generator) buildConcurrentController() {
	g.agentCommands = map[*dial][]command{}
	for _, f := range g.factors {
		if len(f.mitigation.options) > 0 {
			g.addDetection(f)
			g.addConcurrentMitigations(f)
			g.addConcurrentResumptions(f)
		}
	}
}

// riskierThan lists a dial's values from which a mitigation moves to the target. That includes those of equal risk.
func (d *dial) riskierThan(target string) []string {
	return slices.DeleteFunc(slices.Clone(d.values), func(value string) bool { return !d.has(target) || value == target || d.compare(value, target) < 0 })
}

// share gives an agent its half of the controller's latest command.
func (g *generator) share(agent *dial, from []string, target string) {
	half := command{Link: g.commands[len(g.commands)-1].Link, guard: []string{among(agent.variable, from)}, effects: []assignment{{agent.variable, target}}}
	isSame := func(other command) bool { return other.line().text == half.line().text }
	if !slices.ContainsFunc(g.agentCommands[agent], isSame) {
		g.agentCommands[agent] = append(g.agentCommands[agent], half)
	}
}

func (g *generator) addConcurrentMitigations(f *factor) {
	active := f.in("act")
	for _, o := range f.mitigation.options {
		if from := g.mode.riskierThan(o.mode); len(from) > 0 {
			g.add(mitigationStep, f, o, o.modeAction(), []string{active, among(modeVariable, from)}, assignment{modeVariable, o.mode})
		}
		moved := slices.DeleteFunc(slices.Clone(g.agents), func(agent *dial) bool { return len(agent.riskierThan(o.activity)) == 0 })
		if hasEvent(o) && len(moved) > 0 {
			g.add(mitigationStep, f, o, o.eventAction(f, "mit"), []string{active, g.inScope(f)})
			for _, agent := range moved {
				g.share(agent, agent.riskierThan(o.activity), o.activity)
			}
		}
		if o.update != nil {
			g.add(mitigationStep, f, o, o.functionAction(), []string{active, "!(" + inPlace(o.update) + ")"}, o.update...)
		}
	}
	g.add(mitigationStep, f, nil, mitigatedAction(f), []string{active, f.someFunctionOn(), "!CE_" + f.name}, f.enter("mit"))
}

func (g *generator) addConcurrentResumptions(f *factor) {
	gone := "!CE_" + f.name
	for _, o := range f.resumption.options {
		if o.update != nil {
			g.add(resumptionStep, f, o, o.functionAction(), []string{f.in("mit"), gone, f.someFunctionOn(), not(o.cause)}, o.update...)
		}
		if !g.everResumes(f) {
			continue
		}
		release := g.release(&g.mode, o.mode, f, func(other *option) string { return other.mode })
		g.add(resumptionStep, f, o, o.modeAction(), []string{f.in("mit"), not(o.cause), inPlace(o.update), g.mayResume(f)}, append(release, f.enter("res"))...)
		if hasEvent(o) {
			g.add(resumptionStep, f, o, o.eventAction(f, "res"), []string{f.in("res"), gone, inPlace(o.update)}, f.enter("inact"))
			for _, agent := range g.agents {
				g.share(agent, agent.values, agent.nearest(o.activity))
			}
		}
	}
}

// actorSection declares an actor's activity, and has an agent follow the controller.
func (g *generator) actorSection(actor *dial) []line {
	lines := []line{actor.declaration()}
	for _, half := range g.agentCommands[actor] {
		lines = append(lines, half.line())
	}
	if off := g.switchOff(); off != nil && slices.Contains(g.agents, actor) {
		lines = append(lines, commandLine(g.finalLink(), "CYCLEEND & !("+inPlace(off)+")", assignment{actor.variable, offActivity}.String()))
	}
	return lines
}

func (g *generator) controllerModule() []line {
	header := line{text: "module " + defaultControllerModule}
	if item := g.controllerItem; item != nil {
		header = linef(item.Name.Span, "module %s", g.name(item.Name))
	}
	lines := slices.Concat([]line{header, g.mode.declaration()}, g.effectors, g.phaseVariables(), g.steps())
	for _, f := range g.factors {
		chance := fmt.Sprintf("(%s!=mis & %s ? prMis%s : 0)", f.phase, hazardous(f), f.name)
		for _, action := range f.Value("mis").Split() {
			if f.probability != "" {
				lines = append(lines, commandLine(f.mishapLink(action.Text), "true", chance+":"+f.enter("mis").String()+" + (1-"+chance+"):true"))
			}
		}
		lines = append(lines, f.manifestation()...)
	}
	return append(lines, commandLine(g.finalLink(), "CYCLEEND & !CE & "+finalFormula, "true"), line{text: "endmodule"})
}
