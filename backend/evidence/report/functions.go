package report

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"surety/backend/evidence/doc"
	"surety/backend/pipeline"
	"surety/backend/project"
	"surety/backend/requirements"
)

// documentLine identifies the report as the project says, or is empty.
func (b *builder) documentLine() string {
	d := b.Result.Document
	var parts []string
	for _, part := range [][2]string{{"Document ", d.Number}, {"Revision ", d.Revision}, {"", d.Author}, {"", d.Date}} {
		if part[1] != "" {
			parts = append(parts, part[0]+shorten(part[1], 60))
		}
	}
	return strings.Join(parts, " · ")
}

func (b *builder) functions(ctx context.Context) {
	r := b.Result
	if len(r.Functions)+len(r.Imported) == 0 {
		return
	}
	traced, err := b.Files().Traced(ctx)
	b.err = errors.Join(b.err, err)
	if len(r.Functions) > 0 {
		b.heading("functions", "Safety functions")
		b.say("The required PL or SIL is the project's word. Surety computes no hardware reliability, diagnostic coverage or common-cause failure, so it shows that no level is reached. ",
			"What follows concerns the supervisor's logic alone.")
	}
	for _, f := range r.Functions {
		b.function(f, slices.DeleteFunc(slices.Clone(traced), func(t requirements.Traced) bool { return t.Function != f.ID }))
	}
	if len(r.Imported) == 0 {
		return
	}
	b.heading("imported", "Imported requirements")
	b.say("Each has the worst verdict of the constraints and rules that the project says cover it. Whether they really say what its words do is for the assessor to judge.")
	var rows [][]doc.Text
	for _, t := range traced {
		if t.Kind == requirements.InWords {
			rows = append(rows, row(strong(t.ID), join(t.Text, below(doc.Span{Text: strings.Join(t.Gaps, " "), Tone: doc.Unsure})), strings.Join(t.CoveredBy, ", "), judged(t.Verdict)))
		}
	}
	b.longTable(pipeline.ResultFile, rows, "Id", "Requirement", "Covered by", "Result")
}

func (b *builder) function(f project.Function, own []requirements.Traced) {
	b.subheading(shorten(strings.TrimSpace(f.ID+" "+f.Text), 90))
	var levels, hazards, scenarios, gaps []string
	if f.PL != "" {
		levels = append(levels, "PL "+f.PL)
	}
	if f.SIL > 0 {
		levels = append(levels, fmt.Sprint("SIL ", f.SIL))
	}
	var rows [][]doc.Text
	for _, t := range own {
		what := join(code(t.Formal))
		if rule, isRule := b.Result.Rules[t.ID]; isRule {
			what = join(muted("demand "), code(rule.When), "\n", muted("reaction "), code(rule.Then))
		}
		if t.Text != "" {
			what = join(t.Text, "\n", what)
		}
		rows = append(rows, row(strong(t.ID), what, t.Source, judged(t.Verdict)))
		hazards, scenarios = withNew(hazards, t.Hazard), withNew(scenarios, t.Scenarios...)
		for _, gap := range t.Gaps {
			gaps = append(gaps, t.ID+": "+gap)
		}
	}
	orElse := func(text, otherwise string) doc.Span {
		if text == "" {
			return doc.Span{Text: otherwise, Tone: doc.Unsure}
		}
		return doc.Span{Text: text}
	}
	b.facts(
		fact{"Hazard", orElse(strings.Join(hazards, "; "), "not stated")},
		fact{"Required level", orElse(strings.Join(levels, ", "), "not stated")},
		fact{"Safe state", orElse(f.SafeState, "not stated")},
		fact{"Response", b.responseOf(f)},
		fact{"Scenarios", orElse(strings.Join(scenarios, ", "), "none")})
	b.table(rows, "Id", "Requirement", "Source", "Result")
	if own == nil {
		gaps = append(gaps, "No constraint or rule names this function.")
	}
	if gaps != nil {
		b.say(toned(doc.Unsure, "Gaps"))
		b.bullets(gaps)
	}
}

func withNew(list []string, more ...string) []string {
	for _, item := range more {
		if item != "" && !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

func (b *builder) responseOf(f project.Function) doc.Text {
	required := "No limit is stated."
	if f.ResponseMS > 0 {
		required = "Required: " + milliseconds(float64(f.ResponseMS)) + "."
	}
	slowest := 0.0
	for _, rule := range b.Result.RulesOf(f.ID) {
		if slowest = max(slowest, rule.ResponseMS); rule.ResponseScans == 0 {
			return join(toned(doc.Bad, "None is proved for "+rule.ID+". "), required)
		}
	}
	if slowest == 0 {
		return join(toned(doc.Unsure, "Not measured, as no rule was proved. "), required)
	}
	measured := doc.Span{Text: "At most " + milliseconds(slowest)}
	if f.ResponseMS > 0 && slowest > float64(f.ResponseMS) {
		measured = toned(doc.Bad, measured.Text)
	}
	return join(measured, " in scans, without sensors and actuators. ", required)
}
