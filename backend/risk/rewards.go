package risk

import (
	"fmt"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/risk/yap"
)

// Names with a meaning in the weight tables.
const (
	guardColumn = "guard"
	riskPrefix  = "risk_"
	// Of the costs, this one is paid for each turn that a safety function is on.
	runningCost = "nuisance"
)

// standardCosts are the parameters of a mode that always become reward structures.
var standardCosts = []string{"disruption", runningCost, "effort"}

func product(factors ...string) string { return join(factors, " * ", "1") }

func isZero(text string) bool {
	number, isNumber := yap.Number(text)
	return text == "" || isNumber && number == 0
}

func (g *generator) reward(structure string, origin diag.Span, action, guard, value string) {
	g.rewards.Put(structure, append(g.rewards.Get(structure), linef(origin, "[%s] %s : %s;", action, guard, value)))
}

func (g *generator) buildRewards() {
	for _, name := range g.model.Weights.Names() {
		if rows := g.model.Weights.Get(name).Rows.All(); name != yap.RewardTable && name != yap.ScaleTable && len(rows) > 0 {
			g.problems.Add(diag.Errorf(rows[0].Span, "a weight table cannot be called %s", name).
				WithHint("call it %s or %s", yap.RewardTable, yap.ScaleTable).Suggesting(name, []string{yap.RewardTable, yap.ScaleTable}))
		}
	}
	if scales := g.model.Weights.Get(yap.ScaleTable); scales != nil {
		for _, mode := range scales.Rows.All() {
			g.isOn(g.mode.scale, "safety mode", mode)
		}
	}
	for _, f := range g.factors {
		g.rewards.Put(riskPrefix+f.name, nil)
	}
	for _, name := range slices.Concat([]string{"risk_sev", "eff_ctr_time"}, standardCosts) {
		g.rewards.Put(name, nil)
	}
	if table := g.model.Weights.Get(yap.RewardTable); table != nil {
		g.addTable(table)
	}
	for _, f := range g.factors {
		for _, action := range f.Value("mis").Split() {
			g.checkAction(action)
			g.reward("risk_sev", action.Span, action.Text, f.phase+"!=mis & "+hazardous(f), f.severity)
		}
		for _, o := range f.mitigation.options {
			g.addCosts(f, o, "mit")
		}
		for _, o := range f.resumption.options {
			g.addCosts(f, o, "res")
		}
		for _, o := range f.alleviation.options {
			g.addAlleviationCosts(f, o)
		}
	}
	if g.concurrent {
		g.addConcurrentRewards()
		return
	}
	for _, action := range g.actions() {
		if action != "si_idle" && !strings.HasPrefix(action, "s_noop") {
			g.reward("eff_ctr_time", diag.Span{}, action, "true", "1")
		}
	}
}

func (g *generator) checkAction(action yap.Word) {
	isMishap := func(f *factor) bool { return f.probability != "" && !g.concurrent && action.Text == f.name+"mishap" }
	isCommand := func(c command) bool { return c.Action == action.Text }
	if !g.template.actions.Has(action.Text) && !slices.ContainsFunc(g.factors, isMishap) && !slices.ContainsFunc(g.commands, isCommand) {
		g.problems.Add(diag.Errorf(action.Span, "the template has no action %q", action.Text).
			WithHint("name the action of one of its commands").Suggesting(action.Text, g.template.actions.Names()))
	}
}

func (g *generator) addTable(table *yap.Table) {
	for _, action := range table.Rows.All() {
		g.checkAction(action)
	}
	for _, column := range table.Columns.All() {
		name := g.name(column)
		if name == guardColumn || strings.HasPrefix(name, guardColumn+"_") {
			continue
		}
		scale, hazard, severity := name, "", ""
		if factorName, isRisk := strings.CutPrefix(name, riskPrefix); isRisk {
			at := slices.IndexFunc(g.factors, func(f *factor) bool { return f.name == factorName })
			if at < 0 {
				g.problems.Add(diag.Warningf(column.Span, "the column %s counts for nothing, as there is no factor %s", name, factorName).
					WithHint("remove the column").Suggesting(name, each(riskPrefix+"%s", g.model.Factors.Names())))
				continue
			}
			scale, hazard, severity = factorName, hazardous(g.factors[at]), g.factors[at].severity
		}
		g.rewards.Put(name, g.rewards.Get(name))
		for _, action := range table.Rows.Names() {
			if weight := table.Cell(action, name); !isZero(weight.Text) {
				guard := and("!CYCLEEND", g.expression(table.Cell(action, guardColumn)), g.expression(table.Cell(action, guardColumn+"_"+name)), hazard)
				g.reward(name, weight.Span, action, guard, product(g.scaleOf(scale), g.expression(weight), severity))
			}
		}
	}
}

// scaleOf is the share of a factor's risk, or of another column, that the
// current safety mode leaves.
func (g *generator) scaleOf(column string) string {
	table := g.model.Weights.Get(yap.ScaleTable)
	last := len(g.mode.values) - 1
	switch {
	case table == nil && last > 0:
		return g.define(g.mode.owner.Span, "SCALE", fmt.Sprintf("(%d - safmod) / %d", last, last))
	case table == nil || !table.Columns.Has(column):
		return "1"
	case g.formulas.Has("SCALE_" + column):
		return "SCALE_" + column
	}
	var value strings.Builder
	for _, mode := range g.mode.values {
		cell := table.Cell(mode, column)
		if cell.Text == "" {
			g.warn(table.Columns.Get(column).Span, "give the table a row for each safety mode", "%s has no value for the safety mode %s, so it counts as 0 there", column, mode)
			continue
		}
		fmt.Fprintf(&value, "safmod=%s ? %s : ", mode, g.expression(cell))
	}
	return g.define(table.Columns.Get(column).Span, "SCALE_"+column, value.String()+"0")
}

// Costs lists the parameters of a mode that become rewards: the standard ones, and any number.
func Costs(mode *yap.Element) []*yap.Attribute {
	var costs []*yap.Attribute
	for _, attribute := range mode.Attributes {
		_, isNumber := yap.Number(attribute.Value.Text)
		if attribute.Parameter && attribute == mode.Find(attribute.Key) && (isNumber || slices.Contains(standardCosts, attribute.Key)) {
			costs = append(costs, attribute)
		}
	}
	return costs
}

// addCosts spreads each cost of an option over the steps that bear it.
func (g *generator) addCosts(f *factor, o *option, suffix string) {
	if len(f.mitigation.options) == 0 {
		return
	}
	for _, cost := range Costs(o.Element) {
		if closest := diag.Closest(cost.Key, standardCosts); closest != "" && !slices.Contains(standardCosts, cost.Key) {
			g.warn(cost.Keyword.Span, fmt.Sprintf("did you mean %q?", closest), "%s becomes a reward structure of its own", cost.Key)
		}
		if isZero(cost.Value.Text) {
			continue
		}
		actions := g.bearers(f, o, suffix, cost.Key)
		if actions == nil {
			g.warn(cost.Span, "nuisance needs an update; other costs need an event or a safety mode as target", "no step of %s bears its %s", o.name, cost.Key)
		}
		if g.resumable != nil || f.direct {
			// These designs leave out the steps that can never be taken.
			existing := g.actions()
			actions = slices.DeleteFunc(actions, func(action string) bool { return !slices.Contains(existing, action) })
		}
		value := g.expression(cost.Value)
		if len(actions) > 1 {
			value = fmt.Sprintf("%s / %d", value, len(actions))
		}
		for _, action := range actions {
			g.reward(g.name(cost.Keyword), cost.Span, action, g.borneBy(f, o, action), value)
		}
	}
}

// borneBy is the condition that a step with the action is this option's. Where
// options share an action, Yap's condition charges each of them.
func (g *generator) borneBy(f *factor, o *option, action string) string {
	isOwn := func(c command) bool { return c.Action == action && c.Factor == f.name && c.Mode == o.name }
	isOthers := func(c command) bool { return c.Action == action && !isOwn(c) }
	if at := slices.IndexFunc(g.commands, isOwn); g.strict && at >= 0 && slices.ContainsFunc(g.commands, isOthers) {
		return and(g.commands[at].guard...)
	}
	return "REWGUARD_" + f.name
}

func (g *generator) bearers(f *factor, o *option, suffix, cost string) []string {
	var actions []string
	if g.strict && f.direct && suffix == "res" {
		return []string{o.modeAction()}
	}
	if cost == runningCost && (o.update != nil || g.strict && suffix == "mit") {
		return []string{o.functionAction()}
	}
	if cost == runningCost && !g.strict {
		return nil
	}
	if o.mode != "" || g.strict && lacksEvent(o) {
		actions = append(actions, o.modeAction())
	}
	if hasEvent(o) {
		actions = append(actions, o.eventAction(f, suffix))
	}
	return actions
}

func (g *generator) rewardStructures() []line {
	var lines []line
	for _, name := range g.rewards.Names() {
		items := g.rewards.Get(name)
		if items == nil {
			items = []line{{text: "true : 0;"}}
		}
		lines = append(lines, line{}, line{text: `rewards "` + name + `"`})
		for _, item := range items {
			item.text = "  " + item.text
			lines = append(lines, item)
		}
		lines = append(lines, line{text: "endrewards"})
	}
	return lines
}
