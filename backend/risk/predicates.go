package risk

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/risk/yap"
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
	lines = append(lines, heading("Whose turn it is (TURN), while the cycle lasts (OK)")...)
	add("TURN_S", "turn=sc & dpSC=1")
	add("OK_S", "TURN_S & !CYCLEEND")
	for _, domain := range g.domains {
		lines = append(lines,
			formula(domain.Span, "TURN_"+domain.Text, "turn="+domain.Text),
			formula(domain.Span, "OK_"+domain.Text, "TURN_"+domain.Text+" & !CYCLEEND"))
	}
	lines = append(lines, heading("Shared by the controller's commands and the rewards")...)
	for _, shared := range g.formulas.All() {
		for text := range strings.SplitSeq(shared.text, "\n") {
			lines = append(lines, line{text: text, origin: shared.origin})
		}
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
		probability = product(g.scaleOf(f.name), f.probability)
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

// occurrence gathers what the dependencies demand for a factor to occur.
type occurrence struct {
	needs, bars, causes, permits []string
	// propagates says that a cause is enough, and not one more need.
	propagates bool
}

// around combines the dependencies with the factor's own condition. Without
// one, a factor is a gate over what it needs.
func (o occurrence) around(own string) string {
	needs := slices.Clone(o.needs)
	if o.causes != nil && !o.propagates {
		needs = append(needs, or(o.causes...))
	}
	occurs := "false"
	if own != "" || len(needs) > 0 {
		occurs = and(append([]string{own}, needs...)...)
	}
	if o.causes != nil && o.propagates {
		occurs = or(append([]string{occurs}, o.causes...)...)
	}
	unbarred := and(o.bars...)
	if o.bars != nil && o.permits != nil {
		unbarred = or(append([]string{unbarred}, o.permits...)...)
	}
	return and(occurs, unbarred)
}

type conditions struct {
	present, detected occurrence
	mitigable         []string
}

func (g *generator) conditionsOn(f *factor) conditions {
	c := conditions{present: occurrence{propagates: g.strict}, detected: occurrence{propagates: g.strict}}
	for _, other := range g.factors {
		for _, attribute := range other.Attributes {
			if attribute.Parameter || !isDependency(attribute.Key) {
				continue
			}
			related := g.model.Related(other.Element, attribute)
			if other == f && len(related) > 0 {
				g.require(&c, attribute, related)
			} else if slices.Contains(related, f.name) {
				g.impose(&c, attribute.Key, other)
			}
		}
	}
	return c
}

func isDependency(key string) bool {
	return slices.ContainsFunc(yap.Dependencies, func(d yap.Directive) bool { return d.Key == key })
}

// activation is the format of the condition that a factor, by name, is active
// for a dependency. In Yap's controller that is only its first phase.
func (g *generator) activation() string {
	if g.strict {
		return "ACTIVE_%s"
	}
	return "%sp=act"
}

// require adds what a factor demands of the related ones.
func (g *generator) require(c *conditions, attribute *yap.Attribute, related []string) {
	present, detected := &c.present, &c.detected
	switch attribute.Key {
	case "requires":
		present.needs = append(present.needs, each("RCE_%s", related)...)
		detected.needs = append(detected.needs, each("ACTIVE_%s", related)...)
	case "requiresOcc":
		detected.needs = append(detected.needs, each("REWGUARD_%s", related)...)
	case "requiresMit":
		detected.needs = append(detected.needs, each("(%[1]sp=mit | %[1]sp=res)", related)...)
	case "requiresNot":
		present.needs = append(present.needs, each("!RCE_%s", related)...)
		detected.needs = append(detected.needs, each("!ACTIVE_%s", related)...)
	case "requiresNOf":
		present.needs = append(present.needs, counted(attribute, each("RCE_%s", related)))
		detected.needs = append(detected.needs, counted(attribute, each(g.activation(), related)))
	}
}

func counted(bounds *yap.Attribute, conditions []string) string {
	count := strings.Join(each("(%s ? 1 : 0)", conditions), " + ")
	if bounds.Most >= 0 && bounds.Most < len(conditions) {
		return fmt.Sprintf("%s >= %d & %s <= %d", count, bounds.Least, count, bounds.Most)
	}
	if bounds.Least == 1 {
		return or(conditions...)
	}
	return fmt.Sprintf("%s >= %d", count, bounds.Least)
}

// impose adds what another factor's directive does to this one.
func (g *generator) impose(c *conditions, key string, other *factor) {
	active := fmt.Sprintf(g.activation(), other.name)
	notActive, notMitigated := other.phase+"!=act", other.phase+"!=mit"
	if g.strict {
		notActive, notMitigated = "!REWGUARD_"+other.name, among(other.phase, []string{"inact", "act"})
	}
	switch key {
	case "causes":
		c.present.causes = append(c.present.causes, "RCE_"+other.name)
		c.detected.causes = append(c.detected.causes, active)
	case "prevents", "excludes":
		c.present.bars = append(c.present.bars, notActive)
		c.detected.bars = append(c.detected.bars, notActive)
	case "permits":
		c.present.permits = append(c.present.permits, active)
		c.detected.permits = append(c.detected.permits, active)
	case "preventsMit":
		c.mitigable = append(c.mitigable, notActive)
	case "mitPreventsMit":
		c.mitigable = append(c.mitigable, notMitigated)
	}
}
