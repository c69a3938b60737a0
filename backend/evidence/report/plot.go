package report

import (
	"fmt"
	"math"
	"slices"

	"surety/backend/evidence/doc"
	"surety/backend/policy"
	"surety/backend/project"
)

const (
	plotWidth, plotHeight = 483.0, 165.0
	plotLabelSize         = 7.0
)

// drawFront plots the second objective, and the third, against the first.
func drawFront(front policy.Front, chosen string) doc.Drawing {
	d := doc.Drawing{Width: plotWidth, Height: plotHeight, Caption: "The policies on the front, by their objectives. The chosen one is filled and named."}
	others := front.Objectives[1:min(3, len(front.Objectives))]
	width := plotWidth / float64(len(others))
	for i, objective := range others {
		x := newAxis(front, front.Objectives[0], float64(i)*width+36, float64(i+1)*width-16)
		y := newAxis(front, objective, plotHeight-28, 18)
		drawAxes(&d, x, y)
		var marked *doc.Point
		for _, p := range front.Policies {
			at := doc.Point{X: x.place(x.of(p)), Y: y.place(y.of(p))}
			switch {
			case !isFinite(at.X) || !isFinite(at.Y):
			case p.ID == chosen:
				marked = &at
			default:
				d.Circle(doc.Muted.Colour(), doc.White, at, 2.3)
			}
		}
		if marked != nil {
			d.Circle(doc.Accent.Colour(), doc.Accent.Colour(), *marked, 3)
			d.Write(doc.Point{X: marked.X + 4, Y: marked.Y - 7}, 7.5, doc.Start, toned(doc.Accent, chosen))
		}
	}
	return d
}

func isFinite(x float64) bool { return math.Abs(x) < 1e300 }

// axis maps an objective's values, between its first and last tick, to places.
type axis struct {
	// Objective is set where the axis shows one.
	project.Objective
	label    string
	ticks    []float64
	from, to float64
}

func (a axis) of(p policy.Policy) float64 { return float64(p.Objectives[a.Name]) }

func newAxis(front policy.Front, objective project.Objective, from, to float64) axis {
	var values []float64
	for _, p := range front.Policies {
		if value := float64(p.Objectives[objective.Name]); isFinite(value) {
			values = append(values, value)
		}
	}
	a := axisOver(values, objective.Name, from, to)
	a.Objective, a.label = objective, a.label+map[bool]string{true: " (more is better)", false: " (less is better)"}[objective.Maximise]
	return a
}

func axisOver(values []float64, name string, from, to float64) axis {
	a := axis{label: shorten(name, 30), from: from, to: to}
	if values == nil {
		values = []float64{0}
	}
	low, high := slices.Min(values), slices.Max(values)
	if high-low <= 1e-6*math.Abs(high)+1e-100 {
		margin := max(math.Abs(high)/10, 1e-9)
		low, high = low-margin, high+margin
	}
	// Ticks are round numbers, about five of them.
	step := math.Pow(10, math.Floor(math.Log10((high-low)/4)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 4.5 {
			step *= factor
		}
	}
	for n := math.Floor(low / step); n <= math.Ceil(high/step); n++ {
		a.ticks = append(a.ticks, n*step+0)
	}
	return a
}

func (a axis) place(value float64) float64 {
	low, high := a.ticks[0], a.ticks[len(a.ticks)-1]
	return a.from + (value-low)/(high-low)*(a.to-a.from)
}

func (a axis) title() doc.Span { return doc.Span{Text: a.label} }

func drawAxes(d *doc.Drawing, x, y axis) {
	const grid doc.Colour = 0xe8ebf0
	for _, tick := range x.ticks {
		d.Line(grid, doc.Point{X: x.place(tick), Y: y.from}, doc.Point{X: x.place(tick), Y: y.to})
		d.Write(doc.Point{X: x.place(tick), Y: y.from + 9}, plotLabelSize, doc.Middle, muted(fmt.Sprintf("%.8g", tick)))
	}
	for _, tick := range y.ticks {
		d.Line(grid, doc.Point{X: x.from, Y: y.place(tick)}, doc.Point{X: x.to, Y: y.place(tick)})
		d.Write(doc.Point{X: x.from - 5, Y: y.place(tick)}, plotLabelSize, doc.End, muted(fmt.Sprintf("%.8g", tick)))
	}
	d.Line(doc.Muted.Colour(), doc.Point{X: x.from, Y: y.to}, doc.Point{X: x.from, Y: y.from}, doc.Point{X: x.to, Y: y.from})
	d.Write(doc.Point{X: (x.from + x.to) / 2, Y: y.from + 22}, 7.5, doc.Middle, x.title())
	d.Write(doc.Point{X: x.from, Y: y.to - 12}, 7.5, doc.Start, y.title())
}
