package risk

import (
	"cmp"
	"strings"

	"surety/backend/diag"
)

// Formulas that the risk model or the template may define for the controller.
const (
	finalFormula   = "hFINAL_CUSTOM"
	exposedFormula = "hMISHAP_CUSTOM"
)

func formula(origin diag.Span, name, value string) line {
	return linef(origin, "formula %s = %s;", name, bare(value))
}

func (g *generator) defines(name string) bool {
	return g.model.Formulas.Has(name) || g.template.declared[name]
}

// define adds a formula for the commands, and returns its name.
func (g *generator) define(origin diag.Span, name, value string) string {
	g.formulas.Put(name, formula(origin, name, value))
	return name
}

func (g *generator) predicates() []line {
	lines := heading("Formulas of the risk model")
	for _, entry := range g.model.Formulas.All() {
		value := g.expression(entry.Values[0])
		if value == "" {
			g.fail(entry.Values[0].Span, "write a PRISM expression in the quotes", "the formula %s is empty", entry.Name.Text)
		}
		lines = append(lines, formula(entry.Span, g.name(entry.Name), value))
	}
	if !g.defines(finalFormula) {
		lines = append(lines, formula(diag.Span{}, finalFormula, "false"))
	}
	var names, accidents, mishaps []string
	for _, f := range g.factors {
		lines = append(lines, g.factorFormulas(f)...)
		names, accidents = append(names, f.name), append(accidents, f.in("mis"))
		if f.Find("mishap") != nil {
			mishaps = append(mishaps, f.in("act"))
		}
	}
	add := func(name, value string) { lines = append(lines, formula(diag.Span{}, name, value)) }
	lines = append(lines, heading("Some hazard is present (OCE), detected (RCE) or either (CE)")...)
	add("OCE", or(each("RCE_%s", names)...))
	add("RCE", or(each("CE_%s", names)...))
	add("CE", "OCE | RCE")
	add("ACCIDENT", or(accidents...))
	add("MISHAP", or(append([]string{"ACCIDENT"}, mishaps...)...))
	add("CYCLEEND", "MISHAP | (!CE & "+finalFormula+")")
	lines = append(lines, g.turnFormulas()...)
	lines = append(lines, heading("Shared by the controller's commands and the rewards")...)
	for _, shared := range g.formulas.All() {
		for text := range strings.SplitSeq(shared.text, "\n") {
			lines = append(lines, line{text: text, origin: shared.origin})
		}
	}
	return lines
}

func (g *generator) turnFormulas() []line {
	if g.concurrent {
		return append(heading("The controller may move while the cycle lasts"), formula(diag.Span{}, "OK_S", "!CYCLEEND"))
	}
	lines := append(heading("Whose turn it is (TURN), while the cycle lasts (OK)"),
		formula(diag.Span{}, "TURN_S", "turn=sc & dpSC=1"), formula(diag.Span{}, "OK_S", "TURN_S & !CYCLEEND"))
	for _, domain := range g.domains {
		lines = append(lines,
			formula(domain.Span, "TURN_"+domain.Text, "turn="+domain.Text),
			formula(domain.Span, "OK_"+domain.Text, "TURN_"+domain.Text+" & !CYCLEEND"))
	}
	return lines
}

func (g *generator) factorFormulas(f *factor) []line {
	c := g.conditionsOn(f)
	detection := place(f.Element)
	if f.detector != nil {
		detection = place(f.detector)
	}
	probability := "0"
	if f.probability != "" {
		// As in Yap, no safety mode makes a mishap less likely in the concurrent design.
		if probability = f.probability; !g.concurrent {
			probability = product(g.scaleOf(f.name), f.probability)
		}
	}
	origin := place(f.Element)
	return append(heading("%s: %s", f.name, cmp.Or(f.Value("desc").Text, f.Value("alias").Text, "a factor")),
		annotated(formula(origin, "RCE_"+f.name, c.present.around(f.present)), "present"),
		annotated(formula(detection, "CE_"+f.name, c.detected.around(f.detected)), "detected"),
		annotated(formula(origin, "MCE_"+f.name, and(c.mitigable...)), "no other factor bars its mitigation"),
		annotated(formula(origin, "prMis"+f.name, probability), "probability of its mishap"),
		formula(origin, "ACTIVE_"+f.name, among(f.phase, []string{"act", "mit1", "mit2"})),
		formula(origin, "REWGUARD_"+f.name, f.phase+"!=inact & "+f.phase+"!=mis"))
}

func annotated(l line, comment string) line {
	l.text += " // " + comment
	return l
}
