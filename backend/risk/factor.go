package risk

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"surety/backend/diag"
	"surety/backend/risk/hazards"
	"surety/backend/risk/yap"
)

// Phases names the values of a factor's variable.
var Phases = []string{"inact", "act", "mit1", "mit2", "mit", "res", "mis"}

// factor is a risk factor with its expressions read.
type factor struct {
	*yap.Element
	name string
	// phase is the factor's variable.
	phase string
	// present is the ground truth, detected what the sensors show; either may be "".
	present, detected      string
	probability, severity  string
	detector               *yap.Element
	mitigation, resumption decision
	// alleviation is what follows the mishap. Only the strict design has commands for it.
	alleviation decision
	direct      bool
	// initial is the phase in which it starts.
	initial string
	// scope holds the activities in which it can occur; nil means all.
	scope []string
}

// decision is a choice among modes, made by a constant.
type decision struct {
	constant string
	options  []*option
}

// option is a mode as a mitigation or resumption of one factor.
type option struct {
	*yap.Element
	name, constant string
	// chosen is the condition that the design takes this option.
	chosen         string
	event, cause   string
	update         []assignment
	activity, mode string
}

func (f *factor) in(phase string) string { return f.phase + "=" + phase }

func (f *factor) enter(phase string) assignment { return assignment{f.phase, phase} }

func (f *factor) decisions() []decision {
	return []decision{f.mitigation, f.resumption, f.alleviation}
}

func (f *factor) options() []*option {
	return slices.Concat(f.mitigation.options, f.resumption.options)
}

func (g *generator) readFactors() {
	switch count := len(g.model.Factors.Names()); {
	case count == 0:
		g.fail(g.rootSpan(), "add one to a FactorModel block, or start from the activity that has them", "the risk model has no factors")
	case count > MaxFactors:
		g.fail(g.rootSpan(), "split the model", "the risk model has %d factors; the limit is %d", count, MaxFactors)
		return
	}
	for _, name := range slices.Sorted(slices.Values(g.model.Factors.Names())) {
		g.factors = append(g.factors, g.readFactor(g.model.Factors.Get(name)))
	}
	g.readInitialPhases()
}

func (g *generator) readFactor(element *yap.Element) *factor {
	name := g.name(element.Name)
	f := &factor{Element: element, name: name, phase: name + "p", severity: "1", initial: "inact",
		present: g.expression(element.Value("guard")), probability: g.expression(element.Value("prob"))}
	if severity := severityOf(element); severity.Text != "" {
		f.severity = g.expression(severity)
	}
	for i, detector := range g.model.Options(element, "detectedBy") {
		f.detector, f.detected = detector, g.expression(condition(detector))
		if i > 0 {
			g.fail(element.Names("detectedBy")[i].Span, "join the guards with | in one mode", "%s has more than one detection", name)
		}
	}
	f.mitigation = g.readDecision(f, "mitigatedBy", "mit")
	f.resumption = g.readDecision(f, "resumedBy", "res")
	f.scope = g.scopeOf(f)
	if g.strict {
		f.alleviation = g.readDecision(f, "alleviatedBy", "all")
	}
	f.direct = element.Find("direct") != nil || g.model.Enabled("allFactorsDirect")
	if final := element.Find("final"); final != nil && len(f.options()) > 0 {
		g.fail(final.Span, "remove final, or the mitigations and resumptions", "%s is final, so it cannot be mitigated or resumed", f.name)
	}
	return f
}

// severityOf is a factor's sev, or the upper end if that is an interval.
func severityOf(factor *yap.Element) yap.Word {
	severity := factor.Value("sev")
	if _, high, isInterval := strings.Cut(severity.Text, ".."); isInterval && strings.HasPrefix(severity.Text, "[") {
		severity.Text = strings.TrimSpace(strings.TrimSuffix(high, "]"))
	}
	return severity
}

// condition is a mode's guard or cause; it has at most one.
func condition(mode *yap.Element) yap.Word {
	if guard := mode.Value("guard"); guard.Text != "" {
		return guard
	}
	return mode.Value("cause")
}

func (g *generator) readDecision(f *factor, key, suffix string) decision {
	d := decision{constant: "dp" + f.name + suffix}
	modes := g.model.Options(f.Element, key)
	for _, mode := range modes {
		o := &option{Element: mode, name: g.name(mode.Name), constant: f.name + mode.Name.Text,
			cause: g.expression(condition(mode)), update: g.update(mode.Value("update"))}
		if len(modes) > 1 && !g.concurrent {
			o.chosen = d.constant + "=" + o.constant
		}
		if event := mode.Value("event"); event.Text != "" {
			o.event = g.name(event)
		}
		// These resume when the condition holds; in Yap's concurrent design even a cause does that.
		if suffix == "res" && (g.strict && mode.Value("guard").Text != "" || g.concurrent && o.cause != "") {
			o.cause = "(!" + o.cause + ")"
		}
		if slices.ContainsFunc(f.options(), func(other *option) bool { return other.name == o.name }) {
			what := map[string]string{"res": "both mitigates and resumes", "all": "already mitigates or resumes"}[suffix]
			g.fail(f.Find(key).Span, "declare a mode of its own for "+key, "%s %s %s", o.name, what, f.name)
		}
		g.readTargets(o)
		if g.strict && suffix == "mit" && f.Find("offRepair") != nil {
			g.putOutOfOrder(o)
		}
		d.options = append(d.options, o)
	}
	return d
}

func (g *generator) readTargets(o *option) {
	for _, attribute := range o.Attributes {
		for _, target := range attribute.Arguments {
			switch kind := target.Name.Text; {
			case kind != yap.ActivityScale && kind != yap.ModeScale || target.Value.Text == "":
				g.fail(target.Span, "write target (act=ACTIVITY, safmod=MODE), and set other variables with update", "a mode cannot have the target %s", kind)
			case kind == yap.ActivityScale && g.isOn(g.activities, "activity", target.Value):
				o.activity = target.Value.Text
			case kind == yap.ModeScale && g.isOn(g.mode.scale, "safety mode", target.Value):
				o.mode = target.Value.Text
			}
		}
	}
}

func (g *generator) scopeOf(f *factor) []string {
	var scope []string
	for _, activity := range g.model.Activities {
		isPerformed := slices.ContainsFunc(g.agents, func(agent *dial) bool { return agent.has(activity.Name) })
		if activity.Factors[f.name] && isPerformed && !slices.Contains(scope, activity.Name) {
			scope = append(scope, activity.Name)
		}
	}
	if scope == nil && len(g.agents) > 0 && len(g.model.Activities) > 1 {
		g.fail(f.Name.Span, "move it to the file of an activity in some agent's validActs, or include its file there",
			"%s belongs to no activity that an agent performs", f.name)
	}
	return scope
}

// readInitialPhases obeys the root activity's initialState, which Yap's controllers ignore.
func (g *generator) readInitialPhases() {
	phases, err := hazards.InitialPhases(g.model, g.model.Activities[0])
	g.problems = append(g.problems, diag.From(err)...)
	for _, f := range g.factors {
		if phase, isSet := phases[f.name]; isSet && g.strict {
			if phase == hazards.Mitigated && f.direct {
				g.fail(f.Name.Span, "remove direct, or let it start as active", "%s is direct, so it has no mitigated phase to start in", f.name)
			}
			f.initial = map[hazards.Phase]string{hazards.Active: "act", hazards.Mitigated: "mit", hazards.Mishap: "mis"}[phase]
		}
	}
}

// bySeverity lists the factors, the most severe first. A severity that is not
// a plain number counts as 0.
func (g *generator) bySeverity() []*factor {
	severity := func(f *factor) float64 {
		number, _ := strconv.ParseFloat(f.severity, 64)
		return number
	}
	return slices.SortedStableFunc(slices.Values(g.factors), func(a, b *factor) int { return cmp.Compare(severity(b), severity(a)) })
}

// place is the first entry of an element.
func place(element *yap.Element) diag.Span { return element.Entries[0].Span }
