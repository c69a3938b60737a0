package total

import (
	"cmp"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/bdd"
	"surety/backend/internal/symbolic"
	"surety/backend/words"
)

// gap is a set of inputs that a state has no answer to, for one reason.
type gap struct {
	guard       *symbolic.Formula
	why         string
	origins     []artefact.Origin
	unmonitored []string
}

// explainGaps splits a state's uncovered inputs by their reason.
func (b *builder) explainGaps(uncovered *symbolic.Formula, views []view) (gaps []gap) {
	s := b.space
	if uncovered == s.False {
		return nil
	}
	if b.SeenOnly {
		return []gap{{guard: s.Shorten(uncovered), why: `The closed loop never shows these inputs, and the project says guards = "seen".`}}
	}
	var unanswered, answered cases[*step]
	for _, v := range views {
		var offered cases[*step]
		for _, o := range v.offers.keys {
			offered.add(s, o.step, v.offers.when[o])
			answered.add(s, o.step, s.AllOf(uncovered, v.offers.when[o]))
		}
		for _, taken := range v.enabled.keys {
			unanswered.add(s, taken, s.Unless(s.AllOf(uncovered, v.enabled.when[taken]), offered.any(s)))
		}
	}
	if invalid := unanswered.any(s); invalid != s.False {
		g := b.blame(invalid, unanswered)
		g.why = fmt.Sprintf("The enabled %s would put a variable out of its range, or set it at random.", actionsOf(g.origins))
		gaps, uncovered = append(gaps, g), s.Unless(uncovered, invalid)
	}
	if ambiguous := s.AllOf(uncovered, b.enabledIn(views)); ambiguous != s.False {
		g := b.blame(ambiguous, answered)
		g.unmonitored = b.deciding(ambiguous, views)
		g.why = fmt.Sprintf("The answer of %s depends on %s, which the supervisor cannot see.", actionsOf(g.origins), words.List(g.unmonitored))
		gaps, uncovered = append(gaps, g), s.Unless(uncovered, ambiguous)
	}
	if uncovered != s.False {
		gaps = append(gaps, gap{guard: s.Shorten(uncovered), why: "No command of the controller is enabled."})
	}
	return gaps
}

// blame names the steps that bear on the inputs.
func (b *builder) blame(inputs *symbolic.Formula, steps cases[*step]) gap {
	g := gap{guard: b.space.Shorten(inputs)}
	for _, taken := range steps.keys {
		if b.space.Possible(b.space.And(inputs.Set, steps.when[taken].Set)) {
			g.origins = withOrigins(g.origins, b.originsOf(taken))
		}
	}
	slices.SortStableFunc(g.origins, func(x, y artefact.Origin) int { return cmp.Compare(x.Line, y.Line) })
	return g
}

// deciding returns few unobserved variables that together settle what is offered on the inputs.
func (b *builder) deciding(inputs *symbolic.Formula, views []view) (names []string) {
	offered := make([]string, len(views))
	for i, v := range views {
		var ids []int
		for _, o := range v.offers.keys {
			if where := b.space.And(b.space.Domain, b.space.And(inputs.Set, v.offers.when[o].Set)); where != bdd.None {
				ids = append(ids, o.answer.id, int(where))
			}
		}
		offered[i] = keyOf(ids)
	}
	settle := func(variables []int) bool {
		byValues := map[string]string{}
		for i, v := range views {
			for _, context := range v.contexts {
				key := keyOf(pick(context, variables))
				if byValues[key] = cmp.Or(byValues[key], offered[i]); offered[i] != "" && byValues[key] != offered[i] {
					return false
				}
			}
		}
		return true
	}
	// Most guards read whose turn it is, which is to blame only if nothing else is.
	needed, later := slices.Clone(b.unobserved), slices.Clone(b.unobserved)
	slices.Reverse(later)
	for _, variable := range slices.Concat(b.Scheduling, later) {
		if fewer := slices.DeleteFunc(slices.Clone(needed), func(other int) bool { return other == variable }); settle(fewer) {
			needed = fewer
		}
	}
	for _, variable := range needed {
		names = append(names, b.Variables[variable].Name)
	}
	return names
}

func actionsOf(origins []artefact.Origin) string {
	var actions []string
	for _, origin := range origins {
		if action := "[" + origin.Action + "]"; !slices.Contains(actions, action) {
			actions = append(actions, action)
		}
	}
	return words.List(actions)
}
