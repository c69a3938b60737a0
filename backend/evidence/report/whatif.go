package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"surety/backend/evidence/doc"
	"surety/backend/pipeline"
	"surety/backend/policy"
	"surety/backend/whatif"
	"surety/backend/words"
)

// maxPathsShown and maxMarginPlots keep the chapter to a few pages.
const (
	maxPathsShown  = 4
	maxMarginPlots = 8
)

func (b *builder) whatIf() {
	r := b.Result
	stage := r.Stage(pipeline.StageWhatIf)
	if stage == nil {
		return
	}
	b.heading("what-if", "What if the model is wrong")
	if r.WhatIf == nil {
		b.say(toned(doc.Unsure, "Not analysed. "), stage.Summary)
		return
	}
	b.sensorFaults()
	b.margins()
	if left := r.WhatIf.LeftOut; len(left) > 0 {
		b.subheading("Left out")
		b.say("The analysis had a budget of ", r.WhatIf.Budget, " states. Nothing is shown about these:")
		b.bullets(left[:min(len(left), maxRows)])
	}
}

func (b *builder) sensorFaults() {
	b.subheading("Sensor faults")
	b.say("Each input was stuck at each value in turn, from the start and for ever, and the constraints were checked again for the same supervisor. ",
		"It notices a fault if it enters its fault state. Faults that begin later or occur together were not analysed, nor how likely a fault is.")
	var rows [][]doc.Text
	var paths []func()
	for _, fault := range b.Result.SensorFaults {
		var effects doc.Text
		unnoticed := false
		for _, constraint := range b.Result.Constraints {
			effect := fault.Constraints[constraint.ID]
			if effect.Holds {
				continue
			}
			if effects != nil {
				effects = join(effects, "\n")
			}
			effects, unnoticed = join(effects, describeEffect(constraint.ID, effect)), unnoticed || effect.Unnoticed
			if len(effect.Path) > 0 && effect.Unnoticed {
				paths = append(paths, func() {
					b.note(strong(fault.Name()), " breaks ", constraint.ID, " most probably so:")
					b.add(doc.Verbatim{Text: strings.Join(effect.Path, "\n")})
				})
			}
		}
		if effects == nil {
			effects = join(muted("All constraints hold."))
		}
		rows = append(rows, row(code(fault.Variable), code(fault.Shown), effects, describeNotice(fault, unnoticed)))
	}
	b.longTable(pipeline.ResultFile, rows, "Input", "Stuck at", "Effect", "Noticed")
	for _, show := range paths[:min(len(paths), maxPathsShown)] {
		show()
	}
	if len(paths) > maxPathsShown {
		b.note(b.file(pipeline.ResultFile), " has ", words.Count(len(paths)-maxPathsShown, "more path"), ".")
	}
}

func brief(n policy.Number) string { return fmt.Sprintf("%.4g", float64(n)) }

func describeEffect(id string, effect whatif.Effect) doc.Text {
	switch {
	case !effect.Broken():
		return join(toned(doc.Unsure, id+" is undecided"))
	case effect.Value == nil:
		return join(toned(doc.Bad, id+" breaks"))
	}
	return join(toned(doc.Bad, id+" breaks"), ": ", brief(*effect.Value), ", must be ", relations.Replace(effect.Relation), "\u00a0", effect.Threshold.String())
}

func describeNotice(fault whatif.SensorFault, unnoticed bool) doc.Span {
	switch {
	case fault.Stalls:
		return toned(doc.Unsure, "time can stop")
	case unnoticed && fault.Notices:
		return toned(doc.Bad, "not in time")
	case unnoticed:
		return toned(doc.Bad, "no")
	case fault.Notices:
		return doc.Span{Text: "it can be"}
	}
	return muted("no")
}

func (b *builder) margins() {
	b.subheading("Margins")
	margins := b.Result.Margins
	if len(margins) == 0 {
		b.say("No probability constant was moved. Only those that the model names can be.")
		return
	}
	b.say("Each probability was moved while all others stayed as they are. Surety samples four values on each side, and bisects up to the first that fails. ",
		"A constraint that fails only between two samples, or only when two probabilities move, is missed.")
	var rows [][]doc.Text
	var bounded []whatif.Margin
	for _, m := range margins {
		rows = append(rows, row(code(m.Constant), brief(policy.Number(m.Value)), brief(policy.Number(m.HoldsBetween[0])), brief(policy.Number(m.HoldsBetween[1])), describeEnds(m)))
		if m.Breaks != [2]string{} {
			bounded = append(bounded, m)
		}
	}
	b.longTable(pipeline.ResultFile, rows, "Probability", "#In the model", "#Holds from", "#Holds up to", "Beyond that")
	for pair := range slices.Chunk(bounded[:min(len(bounded), maxMarginPlots)], 2) {
		b.add(b.drawMargins(pair))
	}
}

func describeEnds(m whatif.Margin) string {
	var parts []string
	for end, side := range []string{"below", "above"} {
		if m.Breaks[end] != "" {
			parts = append(parts, m.Breaks[end]+" fails "+side)
		} else if m.HoldsBetween[end] != float64(end) {
			parts = append(parts, "the model is invalid "+side)
		}
	}
	if parts == nil {
		return "nothing fails from 0 to 1"
	}
	return strings.Join(parts, "; ")
}

// drawMargins plots, for each constant, the constraint that ends its margin.
func (b *builder) drawMargins(margins []whatif.Margin) doc.Drawing {
	d := doc.Drawing{Width: plotWidth, Height: plotHeight, Caption: "The worst case of a constraint as one probability moves. The filled point is the model, and the red line the limit."}
	for i, m := range margins {
		id := m.Breaks[1]
		if id == "" {
			id = m.Breaks[0]
		}
		limit := float64(b.Result.Policy.Constraints[id].Threshold)
		across, up := []float64{}, []float64{limit}
		for _, sample := range m.Samples {
			if value, known := sample.Values[id]; known && !math.IsInf(float64(value), 0) {
				across, up = append(across, sample.At), append(up, float64(value))
			}
		}
		if len(across) == 0 {
			continue
		}
		x, y := axisOver(across, m.Constant, float64(i)*plotWidth/2+36, float64(i+1)*plotWidth/2-16), axisOver(up, id, plotHeight-28, 18)
		drawAxes(&d, x, y)
		d.Line(doc.Bad.Colour(), doc.Point{X: x.from, Y: y.place(limit)}, doc.Point{X: x.to, Y: y.place(limit)})
		points := make([]doc.Point, len(across))
		for j := range across {
			points[j] = doc.Point{X: x.place(across[j]), Y: y.place(up[j+1])}
		}
		d.Line(doc.Accent.Colour(), points...)
		if at := slices.Index(across, m.Value); at >= 0 {
			d.Circle(doc.Accent.Colour(), doc.Accent.Colour(), points[at], 3)
		}
	}
	return d
}
