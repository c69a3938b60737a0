package risk

import (
	"maps"
	"slices"

	"surety/backend/diag"
	"surety/backend/risk/hazards"
	"surety/backend/risk/yap"
)

const orBeStrict = "set " + yap.StrictSetting + " = true; in the settings"

// warnOfSurprises points out where the controller will not do what the risk
// model seems to say.
func (g *generator) warnOfSurprises() {
	for _, f := range g.factors {
		g.warnOfGaps(f)
		if g.strict {
			continue
		}
		g.warnOfDependencies(f)
		g.warnOfIgnored(f)
		if g.concurrent {
			g.warnOfConcurrentOptions(f)
		} else {
			g.warnOfOptions(f)
		}
	}
	if g.concurrent {
		g.warnOfConcurrency()
	}
	// readInitialPhases has reported any error.
	first, _ := hazards.InitialPhases(g.model, g.model.Activities[0])
	for _, activity := range g.model.Activities {
		phases, _ := hazards.InitialPhases(g.model, activity)
		if where := diag.At(activity.File.Name, 0); len(phases) > 0 && !g.strict {
			g.warn(where, "to start there, "+g.orBeStrict(), "as in Yap, the initialState of %s counts only in the analysis of hazards; in the world model every factor starts inactive", activity.Name)
		} else if len(phases) > 0 && !maps.Equal(phases, first) {
			g.warn(where, "move it to the root file", "the world model starts in %s, so the initialState of %s counts only in the analysis of hazards", g.model.Activities[0].Name, activity.Name)
		}
	}
}

// orBeStrict ends a hint with the way to the strict controller.
func (g *generator) orBeStrict() string {
	if g.concurrent {
		return "use a turn-based template and " + orBeStrict
	}
	return orBeStrict
}

// warnOfIgnored points out the directives whose meaning in the manual only the strict controller has.
func (g *generator) warnOfIgnored(f *factor) {
	if f.direct && len(f.mitigation.options) > 0 {
		g.warn(f.Name.Span, "to have it return in one step, "+g.orBeStrict(), "as in Yap, %s is direct and so has no resumption: once mitigated, it stays so, and other factors do not resume either", f.name)
	}
	if repair := f.Find("offRepair"); repair != nil {
		g.warn(repair.Span, "to have it switch the machine off, "+g.orBeStrict(), "as in Yap, offRepair adds nothing to the controller")
	}
	if modes := f.Names("alleviatedBy"); len(modes) > 0 {
		g.warn(modes[0].Span, "to have it follow the mishap, "+g.orBeStrict(), "as in Yap, no command carries out %s", modes[0].Text)
	}
}

func (g *generator) warnOfConcurrency() {
	g.warn(g.template.present[controllerHook], "to have the controller answer before the plant moves, put the plant into one module with YAP#"+variablesHook,
		"in the concurrent design nothing makes the controller move before the plant, so the worst case of a property is one in which it does not")
	for _, agent := range g.agents {
		for _, activity := range agent.values {
			if !g.isActivity(activity) {
				g.warn(agent.owner.Span, "make it a successor of some activity", "no successor leads to %s, so as in Yap nothing is detected while %s performs it", activity, agent.owner.Text)
			}
		}
	}
}

func (g *generator) warnOfConcurrentOptions(f *factor) {
	if len(f.resumption.options) > 0 && !g.everResumes(f) && !f.direct && f.Find("mishap") == nil {
		g.warn(f.Name.Span, "run surety hazards to see the risk states", "the dependencies never let %s resume", f.name)
	}
	for _, o := range f.resumption.options {
		if cause := o.Find("cause"); cause != nil {
			g.warn(cause.Span, "write guard, with the condition for resuming", "as in Yap's concurrent design, %s resumes while this cause holds", o.name)
		}
	}
	for _, o := range f.options() {
		if lacksEvent(o) && o.activity != "" {
			g.warn(o.Name.Span, "give it an event", "%s has no event, so as in Yap it does not change the activity", o.name)
		}
	}
}

func (g *generator) warnOfGaps(f *factor) {
	isMitigated := len(f.mitigation.options) > 0
	isDetected := g.conditionsOn(f).detected.around(f.detected) != "false"
	switch {
	case isMitigated && !isDetected:
		g.warn(f.Name.Span, "name a mode with a guard in detectedBy", "%s is never detected, so it is never mitigated", f.name)
	case isMitigated && len(f.resumption.options) == 0 && f.Find("mishap") == nil && !f.direct && !g.isRepairedByAnother(f):
		g.warn(f.Name.Span, "name a mode in resumedBy", "%s is never resumed, so work does not go on as before once it has occurred", f.name)
	case !isMitigated && isDetected && !g.strict && !g.concurrent:
		g.warn(f.Name.Span, "name a mode in mitigatedBy", "%s has no mitigation, so the controller locks up when it is detected", f.name)
	case !isMitigated:
		g.warn(f.Name.Span, "name a mode in mitigatedBy", "%s has no mitigation, so the controller does nothing about it", f.name)
	}
	if scales := g.model.Weights.Get(yap.ScaleTable); scales != nil && !g.concurrent && !scales.Columns.Has(f.name) && f.probability != "" {
		g.warn(f.Name.Span, "give it a column in Weights "+yap.ScaleTable, "no safety mode makes the mishap of %s less likely", f.name)
	}
	if impacts := f.Find("impacts"); impacts != nil {
		g.warn(impacts.Span, "give the severity as sev", "impacts do not enter the rewards")
	}
}

func (g *generator) warnOfDependencies(f *factor) {
	for _, attribute := range f.Attributes {
		if g.invariantsOf(f, attribute) != nil && !g.concurrent {
			g.warn(attribute.Span, "to resume there too, "+orBeStrict, "as in Yap, nothing resumes in a risk state that contradicts this %s, so the controller may lock up", attribute.Key)
		}
		switch key := attribute.Key; {
		case attribute.Parameter:
		case key == "preventsMit", key == "mitPreventsMit":
			g.warn(attribute.Span, "to have the controller obey it, "+g.orBeStrict(), "as in Yap, %s only defines MCE_ formulas, which no command of the controller reads", key)
		case key == "causes":
			g.warn(attribute.Span, "to have it activate them, "+g.orBeStrict(), "as in Yap, causes lets these factors occur only together with %s", f.name)
		case key == "requiresNot", key == "requiresMit", key == "permits",
			key == "requiresNOf" && attribute.Most >= 0 && attribute.Most < len(g.model.Related(f.Element, attribute)):
			g.warn(attribute.Span, "expect other figures than from Yap", "Surety obeys this %s in full; Yap 0.7.1 does not", key)
		}
	}
}

func (g *generator) warnOfOptions(f *factor) {
	for _, o := range f.mitigation.options {
		switch {
		case lacksEvent(o) && slices.ContainsFunc(f.mitigation.options, hasEvent):
			g.warn(o.Name.Span, "give it an event, or "+orBeStrict, "%s has no event while other mitigations of %s have one; as in Yap, the controller locks up in it", o.name, f.name)
		case lacksEvent(o) && o.activity != "":
			g.warn(o.Name.Span, "give it an event, or "+orBeStrict, "%s has no event, so as in Yap it does not change the activity", o.name)
		case o.update == nil && o.cause != "":
			g.warn(o.Name.Span, "give it an update, or "+orBeStrict, "%s has no update, so as in Yap it does not wait for its cause to go", o.name)
		}
	}
	for _, o := range f.resumption.options {
		if guard := o.Find("guard"); guard != nil {
			g.warn(guard.Span, "write cause for that meaning; for the opposite, "+orBeStrict, "as in Yap, %s resumes when this guard is false", o.name)
		}
		switch {
		case o.mode == "":
			g.warn(o.Name.Span, "add safmod to its target", "%s names no safety mode, so as in Yap it resumes in the safest, %s", o.name, g.mode.safest())
		case hasEvent(o) && o.activity == "" && g.agents != nil:
			g.warn(o.Name.Span, "add act to its target", "%s has an event but names no activity, so as in Yap each agent resumes with its safest", o.name)
		case lacksEvent(o) && o.activity != "":
			g.warn(o.Name.Span, "give it an event, or "+orBeStrict, "%s has no event, so as in Yap it does not change the activity", o.name)
		case lacksEvent(o) && slices.ContainsFunc(f.resumption.options, hasEvent):
			g.warn(o.Name.Span, "give it an event, or "+orBeStrict, "%s has no event, so as in Yap the other resumptions of %s may skip theirs", o.name, f.name)
		}
	}
}
