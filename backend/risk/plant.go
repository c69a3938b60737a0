package risk

import (
	"maps"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/risk/yap"
)

// Names to which Yap gives a meaning where a model has them.
const (
	offActivity    = "off"
	normalMode     = "normal"
	operatorDomain = "op"
	modeVariable   = "safmod"
)

// plant is what the risk model says about the machine and its surroundings.
type plant struct {
	activities *yap.Distances
	// mode is the safety mode.
	mode dial
	// actors have an activity each; agents are those whose activity the controller sets.
	actors, agents []*dial
	// domains take turns in this order. Mishaps happen in the turn of the last.
	domains        []yap.Word
	controllerItem *yap.Element
	// effectors declare the concurrent controller's own variables.
	effectors []line
}

// dial is a variable whose values are ordered by risk.
type dial struct {
	variable string
	owner    yap.Word
	scale    *yap.Distances
	values   []string
	initial  string
}

func (d *dial) has(value string) bool { return slices.Contains(d.values, value) }

func (d *dial) safest() string {
	return slices.MinFunc(d.values, d.compare)
}

// compare orders values from safe to risky.
func (d *dial) compare(a, b string) int {
	switch distance := d.scale.Riskier(a, b); {
	case distance > 0:
		return 1
	case distance < 0:
		return -1
	}
	return 0
}

// nearest returns the target if the dial has it, else its riskiest value that
// is no riskier, else its safest.
func (d *dial) nearest(target string) string {
	if d.has(target) {
		return target
	}
	safer := slices.DeleteFunc(slices.Clone(d.values), func(value string) bool { return target == "" || d.compare(value, target) > 0 })
	if len(safer) == 0 {
		return d.safest()
	}
	return slices.MaxFunc(safer, d.compare)
}

func (g *generator) readPlant() {
	g.activities = g.model.Distances.Get(yap.ActivityScale)
	modes := g.model.Distances.Get(yap.ModeScale)
	if len(modes.Names()) == 0 {
		g.fail(g.rootSpan(), "list them from the normal one on, as in: Distances safmod { normal: 0; stopped: -1 0; }", "the risk model has no safety modes")
		return
	}
	g.mode = dial{variable: modeVariable, owner: modes.Name, scale: modes, values: modes.Names(), initial: modes.Names()[0]}
	if g.mode.has(normalMode) {
		g.mode.initial = normalMode
	}
	for _, item := range g.model.Items.All() {
		switch {
		case item.Is("DOMAIN"):
			g.domains = append(g.domains, item.Name)
		case item.ActivityVariable() != "":
			g.readActor(item)
		case item.Is("CONTROLLER") && (g.controllerItem == nil || item.Find("monVars") != nil):
			g.controllerItem = item
		case item.Find("validActs") != nil:
			g.fail(item.Find("validActs").Span, "add: type AGENT", "%s has activities but is not an agent", item.Name.Text)
		}
	}
	if g.concurrent {
		g.readModules()
	} else {
		g.orderDomains()
	}
}

func (g *generator) readActor(item *yap.Element) {
	if len(g.activities.Names()) == 0 {
		g.fail(item.Name.Span, "list them, as in: Distances act { off: 0; work: 1 0; }", "%s is an actor, but the risk model has no distances between activities", item.Name.Text)
		return
	}
	actor := &dial{variable: item.ActivityVariable(), owner: item.Name, scale: g.activities}
	if given := item.Value("actVar"); given.Text != "" {
		g.name(given)
	}
	if at := slices.IndexFunc(g.actors, func(other *dial) bool { return other.variable == actor.variable }); at >= 0 {
		g.fail(item.Name.Span, `name another variable with actVar="..."`, "%s and %s would both keep their activity in %s", g.actors[at].owner.Text, item.Name.Text, actor.variable)
	}
	for _, activity := range item.Value("validActs").Split() {
		if g.isOn(g.activities, "activity", activity) && !actor.has(activity.Text) {
			actor.values = append(actor.values, activity.Text)
		}
	}
	g.actors = append(g.actors, actor)
	root := g.model.Activities[0].Name
	actor.initial = offActivity
	if actor.has(root) {
		actor.initial = root
	}
	if actor.values == nil {
		actor.values = g.activities.Names()
	} else {
		g.agents = append(g.agents, actor)
	}
	if !g.activities.Has(actor.initial) {
		actor.initial = actor.safest()
	}
}

// isOn reports whether a name is a row of the matrix, and complains if not.
func (g *generator) isOn(scale *yap.Distances, what string, name yap.Word) bool {
	if !scale.Has(name.Text) {
		g.problems.Add(diag.Errorf(name.Span, "unknown %s %q", what, name.Text).
			WithHint("give it a row in the Distances block").Suggesting(name.Text, scale.Names()))
	}
	return scale.Has(name.Text)
}

// orderDomains moves the people's domain to the end.
func (g *generator) orderDomains() {
	if g.domains == nil {
		g.fail(g.rootSpan(), "declare one in the Application block, as in: plant type DOMAIN;", "the risk model has no domain to take turns with the controller")
		return
	}
	at := slices.IndexFunc(g.domains, func(domain yap.Word) bool { return domain.Text == operatorDomain })
	for _, item := range g.model.Items.All() {
		if at < 0 && item.Is("HUMAN_OPERATOR") {
			at = slices.IndexFunc(g.domains, func(domain yap.Word) bool { return domain.Text == item.Value("partOf").Text })
		}
	}
	if at >= 0 {
		g.domains = slices.Concat(g.domains[:at], g.domains[at+1:], g.domains[at:at+1])
	}
}

// among is the condition that a variable has one of the values.
func among(variable string, values []string) string {
	return or(each(variable+"=%s", values)...)
}

// bare takes the outer parentheses off a condition that stands alone.
func bare(condition string) string {
	depth := 0
	for i, r := range condition {
		switch r {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth == 0 && i < len(condition)-1 {
			return condition
		}
	}
	return strings.TrimSuffix(strings.TrimPrefix(condition, "("), ")")
}

func sortedKeys[T any](m map[string]T) []string { return slices.Sorted(maps.Keys(m)) }
