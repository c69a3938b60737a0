package risk

import (
	"fmt"
	"slices"
	"strconv"

	"surety/backend/diag"
)

// addConcurrentRewards adds the structures that Yap writes for the concurrent
// design alone. Its generated properties ask for all of them.
func (g *generator) addConcurrentRewards() {
	for _, name := range []string{"potential", "risk_level", "disruption_time", "disruption_ag"} {
		g.rewards.Put(name, g.rewards.Get(name))
	}
	for _, f := range g.factors {
		if f.Find("mis") != nil {
			g.reward("risk_sev", place(f.Element), "", f.in("mis"), f.severity)
		}
		if len(f.mitigation.options) == 0 {
			continue
		}
		for _, action := range []string{detectAction(f), mitigatedAction(f)} {
			g.reward("potential", place(f.Element), action, "CE_"+f.name, "2 * "+f.severity)
		}
		for _, o := range f.options() {
			g.addOptionRewards(f, o)
		}
		// Yap counts these two steps once for each option, those of alleviatedBy too.
		count := strconv.Itoa(len(f.options()) + len(g.model.Options(f.Element, "alleviatedBy")))
		g.reward("eff_ctr_time", diag.Span{}, detectAction(f), "true", count)
		g.reward("eff_ctr_time", diag.Span{}, mitigatedAction(f), "true", count)
	}
	for _, d := range append([]*dial{&g.mode}, g.agents...) {
		for _, value := range d.scale.Names() {
			level := 1 + d.scale.Riskier(value, slices.MinFunc(d.scale.Names(), d.compare))
			g.reward("risk_level", d.owner.Span, "", d.variable+"="+value+" & !CYCLEEND", fmt.Sprint(max(level, 1)))
		}
	}
}

func (g *generator) addOptionRewards(f *factor, o *option) {
	for _, c := range g.commands {
		if c.Factor != f.name || c.Mode != o.name || c.Step == detectionStep {
			continue
		}
		g.reward("eff_ctr_time", diag.Span{}, c.Action, "true", "1")
		if c.Action == o.functionAction() {
			continue
		}
		g.reward("potential", c.Span, c.Action, "REWGUARD_"+f.name, f.severity+" / 2")
		cost := o.Value("disruption")
		if c.Action == o.modeAction() || isZero(cost.Text) {
			continue
		}
		for _, agent := range g.agents {
			atWork := among(agent.variable, g.activitiesWithFactors())
			g.reward("disruption_time", c.Span, c.Action, atWork, "1")
			g.reward("disruption_ag", cost.Span, c.Action, atWork, g.expression(cost))
		}
	}
}

func (g *generator) activitiesWithFactors() (names []string) {
	for _, activity := range g.model.Activities {
		if len(activity.Factors) > 0 && g.activities.Has(activity.Name) {
			names = append(names, activity.Name)
		}
	}
	return names
}
