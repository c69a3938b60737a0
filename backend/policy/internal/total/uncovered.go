package total

import (
	"cmp"
	"fmt"
	"slices"

	"surety/backend/artefact"
	"surety/backend/internal/symbolic"
	"surety/backend/prism"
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
		g.why = fmt.Sprintf("The answer of %s depends on %s, which the supervisor cannot see.", actionsOf(g.origins), words.List(g.unmonitored))
		gaps, uncovered = append(gaps, g), s.Unless(uncovered, ambiguous)
	}
	if uncovered != s.False {
		gaps = append(gaps, gap{guard: s.Shorten(uncovered), why: "No command of the controller is enabled."})
	}
	return gaps
}

// blame names the steps that bear on the inputs, and what they read of the world.
func (b *builder) blame(inputs *symbolic.Formula, steps cases[*step]) gap {
	g := gap{guard: b.space.Shorten(inputs)}
	var read []int
	for _, taken := range steps.keys {
		if !b.space.Possible(b.space.And(inputs.Set, steps.when[taken].Set)) {
			continue
		}
		g.origins = withOrigins(g.origins, b.originsOf(taken))
		for _, command := range taken.commands {
			b.eachTermOf(command, func(t *prism.Term, target int) {
				if read = append(read, t.Variables()...); target >= 0 && b.cyclic {
					read = append(read, target)
				}
			})
		}
	}
	slices.SortStableFunc(g.origins, func(x, y artefact.Origin) int { return cmp.Compare(x.Line, y.Line) })
	read = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(read))), func(variable int) bool { return !b.varying[variable] })
	// Most guards read whose turn it is, which is to blame only if nothing else is.
	if others := slices.DeleteFunc(slices.Clone(read), func(variable int) bool { return slices.Contains(b.Scheduling, variable) }); len(others) > 0 {
		read = others
	}
	for _, variable := range read {
		g.unmonitored = append(g.unmonitored, b.Variables[variable].Name)
	}
	return g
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
