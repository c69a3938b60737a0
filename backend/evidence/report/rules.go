package report

import (
	"maps"
	"slices"
	"strconv"

	"surety/backend/evidence/doc"
	"surety/backend/pipeline"
	"surety/backend/rules"
	"surety/backend/words"
)

func (b *builder) rules() {
	r := b.Result
	if r.Cycle == nil {
		return
	}
	b.heading("rules", "Scans and rules")
	if r.Cycle.Endless != nil {
		b.say(toned(doc.Bad, "A scan may not end,"), " so no rule was proved. ", sectionLink("Scope of the evidence", "scope"), " gives the inputs.")
		return
	}
	b.facts(
		fact{"Cycle", join("One scan every ", r.Cycle.Milliseconds, " ms. A scan reads the inputs once, and gives every output as a level.")},
		fact{"Steps in a scan", join("At most ", b.figure("cycle/max_steps"), ", for every sequence of inputs.")})
	if len(r.Rules) == 0 {
		b.say("The project has no rule, so nothing is shown about the supervisor on inputs that the world model never gives.")
		return
	}
	b.say("A rule speaks of the supervisor alone, for every sequence of inputs in range, so it holds even where the world model is wrong. ",
		"Whenever its condition has held for the allowed number of scans in a row, its consequence holds in the last of them. ",
		"The response is the fewest scans for which that is so. It leaves out the wait for the first scan, and the delays of sensors and actuators.")
	var rows [][]doc.Text
	for _, id := range slices.Sorted(maps.Keys(r.Rules)) {
		rule := r.Rules[id]
		what := join(muted("when "), code(rule.When), "\n", muted("then "), code(rule.Then))
		if rule.Text != "" {
			what = join(rule.Text, "\n", what)
		}
		allowed := join(words.Count(rule.Within, "scan"), below(muted(milliseconds(float64(rule.Within)*r.Cycle.Milliseconds))))
		rows = append(rows, row(strong(id), what, allowed, b.response(rule), join(b.verdict("rule", id, "status"), below(remarkOn(rule)))))
	}
	b.table(rows, "Id", "Rule", "#Allowed", "#Response", "Result")
	if slices.ContainsFunc(slices.Collect(maps.Values(r.Rules)), func(rule rules.Outcome) bool { return !rule.Holds }) {
		b.note(sectionLink("Scope of the evidence", "scope"), " gives a shortest sequence that breaks each broken rule, and ", b.file(pipeline.ResultFile), " has it in full.")
	}
}

func milliseconds(count float64) string { return strconv.FormatFloat(count, 'f', -1, 64) + "\u00a0ms" }

func (b *builder) response(rule rules.Outcome) doc.Text {
	if rule.ResponseScans == 0 {
		return join(toned(doc.Bad, "never"))
	}
	unit := map[bool]string{true: " scan", false: " scans"}[rule.ResponseScans == 1]
	return join(b.figure("rule", rule.ID, "response_scans"), unit, below(muted(milliseconds(rule.ResponseMS))))
}

func remarkOn(rule rules.Outcome) doc.Span {
	switch {
	case rule.Vacuous:
		return doc.Span{Text: "but never applies", Tone: doc.Unsure}
	case rule.Trivial:
		return doc.Span{Text: "for any supervisor", Tone: doc.Unsure}
	}
	return doc.Span{}
}
