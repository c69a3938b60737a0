package report

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"surety/backend/artefact"
	"surety/backend/evidence/doc"
	"surety/backend/graph"
	"surety/backend/pipeline"
	"surety/backend/review"
)

// How much a page can show legibly. Up to maxDetailedStates the boxes hold
// phases and the arrows actions; beyond it they hold ids, for the tables to explain.
const (
	maxDetailedStates = 16
	maxDrawnStates    = 70
	// A graph with more states than this is drawn without what lies beyond the model.
	maxWholeStates = 6
	maxDrawnArrows = 130
	graphLabelSize = 7.5
)

// arrow stands for the edges between two states.
type arrow struct {
	from, to int
	labels   []string
}

func (b *builder) graph(ctx context.Context, reference *artefact.Reference) {
	beyondStates, beyondEdges := b.beyond()
	partial := beyondStates+beyondEdges > 0 && (len(reference.States) > maxWholeStates || len(b.Review.Edges) > 2*maxDetailedStates)
	if partial {
		reference = graph.WithinModel(reference)
	}
	start := slices.IndexFunc(reference.States, func(state artefact.RiskState) bool { return state.ID == reference.Initial })
	detailed := len(reference.States) <= maxDetailedStates
	arrows := b.arrows(reference, detailed, partial)
	if len(reference.States) > maxDrawnStates || len(arrows) > maxDrawnArrows {
		files := join(b.file(pipeline.SVGFile), " or ", b.file(pipeline.DOTFile))
		if !b.Has(pipeline.SVGFile) && !b.FirstWording() {
			files = join(b.file(pipeline.DOTFile), ", or open the pack in Surety")
		}
		b.say("The graph is too large to be legible on a page. See ", files, ".")
		return
	}
	boxes := make([][]doc.Span, len(reference.States))
	initial := reference.States[start]
	for i, state := range reference.States {
		boxes[i] = []doc.Span{strong(shorten(state.ID, 24))}
		if state.Beyond {
			boxes[i] = append(boxes[i], beyondMark)
		}
		for _, factor := range reference.Factors {
			if phase := state.Phases[factor.Name]; detailed && phase != initial.Phases[factor.Name] {
				boxes[i] = append(boxes[i], doc.Span{Text: shorten(factor.Name+": "+factor.Show(phase), 30)})
			}
		}
	}
	drawing, err := drawGraph(ctx, boxes, arrows, start)
	b.err = errors.Join(b.err, err)
	drawing.Caption = "The reference. The green state is the initial one. The tables below explain the ids."
	if detailed && len(reference.Factors) > 0 {
		drawing.Caption = "The reference. The green state is the initial one; the others name the factors that have left their initial phase."
	}
	if partial {
		drawing.Caption += " Only what the world model reaches is drawn; the tables also list what lies beyond it."
	} else if beyondEdges > 0 {
		drawing.Caption += " An edge marked with * is beyond the model."
	}
	if reference.Fault != nil && !partial {
		drawing.Caption += " An input outside its range leads from every state to the fault state, without an edge."
	}
	b.add(drawing)
}

func (b *builder) arrows(reference *artefact.Reference, detailed, partial bool) (arrows []*arrow) {
	index := map[string]int{}
	for i, state := range reference.States {
		index[state.ID] = i
	}
	byEnds := map[[2]int]*arrow{}
	drawn := slices.DeleteFunc(slices.Clone(b.Review.Edges), func(status review.EdgeStatus) bool {
		_, from := index[status.Edge.From]
		_, to := index[status.Edge.To]
		return partial && (status.Edge.Beyond || !from || !to)
	})
	for _, status := range drawn {
		ends := [2]int{index[status.Edge.From], index[status.Edge.To]}
		if byEnds[ends] == nil {
			byEnds[ends] = &arrow{from: ends[0], to: ends[1]}
			arrows = append(arrows, byEnds[ends])
		}
		label := status.ID
		if status.Edge.Beyond {
			label += "*"
		}
		if detailed && len(drawn) <= 2*maxDetailedStates {
			label += " " + status.Edge.Action
		}
		byEnds[ends].labels = append(byEnds[ends].labels, shorten(label, 28))
	}
	for _, a := range arrows {
		a.labels = strings.Split(some(a.labels, 3, len(a.labels), "\n"), "\n")
	}
	return arrows
}

func sizeOfBox(lines []doc.Span) (width, height float64) {
	for _, line := range lines {
		width = max(width, line.Face.Width(line.Text, graphLabelSize))
	}
	return width + 12, float64(len(lines))*graphLabelSize*doc.Leading + 6
}

// laidOut is the part of Graphviz's JSON that is needed. Its y grows upwards.
type laidOut struct {
	Bounds  string `json:"bb"`
	Objects []struct{ Name, Pos string }
	Edges   []struct {
		ID    string      `json:"id"`
		Label string      `json:"lp"`
		Line  []operation `json:"_draw_"`
		Head  []operation `json:"_hdraw_"`
	}
}

type operation struct {
	Points json.RawMessage
}

// layOut gives Graphviz sizes and no text, so it need know no font or script.
func layOut(ctx context.Context, boxes [][]doc.Span, arrows []*arrow) (layout laidOut, err error) {
	var dot strings.Builder
	dot.WriteString(`digraph { graph [nodesep=0.16, ranksep=0.2]; node [shape=box, fixedsize=true, label=" "]; edge [arrowsize=0.55];` + "\n")
	for i, box := range boxes {
		width, height := sizeOfBox(box)
		fmt.Fprintf(&dot, "n%d [width=%.2f, height=%.2f];\n", i, width/72, height/72)
	}
	for i, a := range arrows {
		width := 0.0
		for _, label := range a.labels {
			width = max(width, doc.Regular.Width(label, graphLabelSize-0.5))
		}
		fmt.Fprintf(&dot, `n%d -> n%d [id="%d", label=<<TABLE BORDER="0" CELLSPACING="0" CELLPADDING="0"><TR><TD WIDTH="%.0f" HEIGHT="%.0f"></TD></TR></TABLE>>];`+"\n",
			a.from, a.to, i, width+7, float64(len(a.labels))*graphLabelSize*doc.Leading)
	}
	text, err := graph.Layout(ctx, dot.String()+"}", graph.FormatJSON)
	if err != nil {
		return layout, err
	}
	return layout, json.Unmarshal(text, &layout)
}

func drawGraph(ctx context.Context, boxes [][]doc.Span, arrows []*arrow, initial int) (doc.Drawing, error) {
	const margin = 3
	layout, err := layOut(ctx, boxes, arrows)
	if err != nil {
		return doc.Drawing{}, err
	}
	var origin, corner doc.Point
	scan := func(text, format string, values ...any) {
		_, failure := fmt.Sscanf(text, format, values...)
		err = errors.Join(err, failure)
	}
	scan(layout.Bounds, "%g,%g,%g,%g", &origin.X, &origin.Y, &corner.X, &corner.Y)
	flip := func(x, y float64) doc.Point { return doc.Point{X: x - origin.X + margin, Y: corner.Y - y + margin} }
	place := func(text string) doc.Point {
		var x, y float64
		scan(text, "%g,%g", &x, &y)
		return flip(x, y)
	}
	d := doc.Drawing{Width: corner.X - origin.X + 2*margin, Height: corner.Y - origin.Y + 2*margin}
	ink := doc.Muted.Colour()
	for _, edge := range layout.Edges {
		if curve := pointsOf(edge.Line, flip); len(curve)%3 == 1 {
			d.Paths = append(d.Paths, doc.Path{Start: curve[0], Segments: slices.Collect(slices.Chunk(curve[1:], 3)), Stroke: ink, Width: 0.7})
		}
		if head := pointsOf(edge.Head, flip); head != nil {
			d.Polygon(ink, ink, head...)
		}
		var index int
		scan(edge.ID, "%d", &index)
		var lines []doc.Span
		for _, label := range arrows[index].labels {
			lines = append(lines, doc.Span{Text: label})
		}
		d.Write(place(edge.Label), graphLabelSize-0.5, doc.Middle, lines...)
	}
	for _, object := range layout.Objects {
		var index int
		scan(object.Name, "n%d", &index)
		tone := map[bool]doc.Tone{true: doc.Good, false: doc.Accent}[index == initial]
		width, height := sizeOfBox(boxes[index])
		d.Box(tone.Colour(), tone.Tint(), place(object.Pos), width, height, 3, 3)
		d.Write(place(object.Pos), graphLabelSize, doc.Middle, boxes[index]...)
	}
	return d, err
}

// pointsOf returns the points of the first operation that draws any.
func pointsOf(operations []operation, flip func(x, y float64) doc.Point) (points []doc.Point) {
	for _, op := range operations {
		var pairs [][2]float64
		if json.Unmarshal(op.Points, &pairs) == nil && points == nil {
			for _, pair := range pairs {
				points = append(points, flip(pair[0], pair[1]))
			}
		}
	}
	return points
}
