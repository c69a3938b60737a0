package risk

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/risk/yap"
)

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
			if !attribute.IsDependency() {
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

// consistent is the condition under which Yap's controller resumes: that the
// risk state agrees with the dependencies. It is "" if every state does.
func (g *generator) consistent() string {
	const name = "CONSISTENT"
	if g.strict {
		return ""
	}
	if g.invariants == nil {
		g.invariants = []string{}
		for _, f := range g.factors {
			for _, attribute := range f.Attributes {
				g.invariants = append(g.invariants, g.invariantsOf(f, attribute)...)
			}
		}
		if len(g.invariants) > 0 {
			g.define(g.rootSpan(), name, strings.Join(g.invariants, "\n  & "))
		}
	}
	if len(g.invariants) == 0 {
		return ""
	}
	return name
}

// invariantsOf lists what a dependency rules out in the risk states that Yap foresees.
func (g *generator) invariantsOf(f *factor, attribute *yap.Attribute) []string {
	related := g.model.Related(f.Element, attribute)
	if !attribute.IsDependency() || len(related) == 0 {
		return nil
	}
	// answering keeps those that have one of the dependencies on f in turn.
	answering := func(keys ...string) []string {
		return slices.DeleteFunc(slices.Clone(related), func(name string) bool {
			other := g.model.Factors.Get(name)
			return !slices.ContainsFunc(other.Attributes, func(a *yap.Attribute) bool {
				return a.IsDependency() && slices.Contains(keys, a.Key) && slices.Contains(g.model.Related(other, a), f.name)
			})
		})
	}
	var invariants []string
	unless := func(exception, format string, names []string) {
		if len(names) > 0 {
			invariants = append(invariants, or(exception, and(each(format, names)...)))
		}
	}
	const notMitigated = "%[1]sp!=mit & %[1]sp!=res"
	switch attribute.Key {
	case "requires":
		unless("!ACTIVE_"+f.name, "ACTIVE_%s", related)
		unless(f.in("inact"), "%sp!=inact", related)
	case "requiresNOf":
		unless("!ACTIVE_"+f.name, "%s", []string{counted(attribute, each("ACTIVE_%s", related))})
	case "excludes":
		unless(f.in("inact"), "%sp=inact", related)
	case "prevents":
		unless(f.in("inact"), "%sp=inact", answering("prevents"))
	case "preventsMit", "mitPreventsMit":
		// Neither can be the second to be mitigated.
		rivals := answering("preventsMit", "mitPreventsMit")
		for _, required := range f.Names("requires") {
			if slices.Contains(related, required.Text) {
				rivals = append(rivals, required.Text)
			}
		}
		unless(fmt.Sprintf(notMitigated, f.name), notMitigated, rivals)
	}
	return invariants
}
