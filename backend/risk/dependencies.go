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

func (g *generator) invariantsOf(f *factor, attribute *yap.Attribute) []string {
	if !attribute.IsDependency() {
		return nil
	}
	related := g.model.Related(f.Element, attribute)
	if attribute.Key == "prevents" {
		// Only factors that prevent each other are never handled together.
		related = slices.DeleteFunc(related, func(name string) bool {
			return !slices.ContainsFunc(g.model.Factors.Get(name).Names("prevents"), func(w yap.Word) bool { return w.Text == f.name })
		})
	}
	if len(related) == 0 {
		return nil
	}
	switch attribute.Key {
	case "requires":
		return []string{or("!ACTIVE_"+f.name, and(each("ACTIVE_%s", related)...)), or(f.in("inact"), and(each("%sp!=inact", related)...))}
	case "requiresNOf":
		return []string{or("!ACTIVE_"+f.name, counted(attribute, each("ACTIVE_%s", related)))}
	case "excludes", "prevents":
		return []string{or(f.in("inact"), and(each("%sp=inact", related)...))}
	}
	return nil
}
