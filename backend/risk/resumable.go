package risk

import (
	"context"
	"slices"
	"strings"

	"surety/backend/diag"
	"surety/backend/risk/hazards"
)

// exploreResumptions finds the risk states in which Yap's controller lets each
// factor resume: those that the analysis of some activity finds it mitigated in.
// The turn-based design needs it only with direct factors; otherwise consistent
// says the same in a few terms.
func (g *generator) exploreResumptions() {
	hasDirect := slices.ContainsFunc(g.factors, func(f *factor) bool { return f.direct })
	if g.strict || !g.concurrent && !hasDirect || g.problems.HasErrors() {
		return
	}
	g.resumable = map[string][]map[string]hazards.Phase{}
	for _, activity := range g.model.Activities {
		// The state limit bounds the time that this takes.
		structure, err := hazards.Analyse(context.Background(), g.model, activity, hazards.Options{Complete: true})
		if err != nil {
			g.problems = append(g.problems, diag.From(err)...)
			return
		}
		for _, state := range structure.States {
			for name, phase := range state.Phases {
				if phase == hazards.Mitigated && !state.Mishap {
					g.resumable[name] = append(g.resumable[name], state.Phases)
				}
			}
		}
	}
}

func (g *generator) everResumes(f *factor) bool {
	return g.resumable == nil || g.resumable[f.name] != nil
}

// mayResume is the condition on the other factors under which one resumes, or "" if there is none.
func (g *generator) mayResume(f *factor) string {
	if g.resumable == nil {
		return g.consistent()
	}
	others := slices.DeleteFunc(slices.Clone(g.factors), func(other *factor) bool { return other == f })
	return g.define(f.Name.Span, "RESUMABLE_"+f.name, oneOf(g.resumable[f.name], others))
}

// oneOf is the condition that the factors are as in one of the states. It asks
// for one factor after the other, and joins the phases with the same sequel.
func oneOf(states []map[string]hazards.Phase, factors []*factor) string {
	if len(factors) == 0 {
		return "true"
	}
	f := factors[0]
	phases := []hazards.Phase{"", hazards.Active, hazards.Mitigated}
	conditions := []string{f.in("inact"), "ACTIVE_" + f.name, f.in("mit") + " | " + f.in("res")}
	var sequels []string
	leadingTo := map[string][]string{}
	for i, phase := range phases {
		matching := slices.DeleteFunc(slices.Clone(states), func(state map[string]hazards.Phase) bool { return state[f.name] != phase })
		if len(matching) == 0 {
			continue
		}
		sequel := oneOf(matching, factors[1:])
		if leadingTo[sequel] == nil {
			sequels = append(sequels, sequel)
		}
		leadingTo[sequel] = append(leadingTo[sequel], conditions[i])
	}
	var cases []string
	for _, sequel := range sequels {
		condition := strings.Join(leadingTo[sequel], " | ")
		switch {
		case len(leadingTo[sequel]) == len(phases):
			return sequel
		case strings.Contains(condition, "|"):
			condition = "(" + condition + ")"
		}
		cases = append(cases, and(condition, sequel))
	}
	return or(cases...)
}
