package graph

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// pointsPerInch converts to the unit in which DOT gives sizes.
const pointsPerInch = 72

// maxExtent is far beyond any box on a screen, and within what Graphviz handles.
const maxExtent = 10_000

// Sketch is a graph reduced to its geometry, for somebody else to paint. The
// first box goes to the top.
type Sketch struct {
	Boxes  []Size  `json:"boxes"`
	Arrows []Arrow `json:"arrows"`
}

// Size is in pixels.
type Size struct {
	Width  int `json:"width"`
	Height int `json:"height"`
}

// Arrow joins two boxes, by their indices, and needs room for a label.
type Arrow struct {
	From  int  `json:"from"`
	To    int  `json:"to"`
	Label Size `json:"label"`
}

// Point counts pixels from the top left.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Arrangement places a sketch. Its lists follow the sketch's.
type Arrangement struct {
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
	// Boxes are centres.
	Boxes  []Point `json:"boxes"`
	Routes []Route `json:"routes"`
}

// Route is the way of an arrow.
type Route struct {
	// Curves are cubic Bézier splines: one for a loop, otherwise one up to the
	// label and one beyond it. The arrowhead goes from their end to Tip.
	Curves [][]Point `json:"curves"`
	Tip    Point     `json:"tip"`
	Label  Point     `json:"label"`
}

// Arrange lays a sketch out in layers, each label on its arrow. The same sketch
// always gets the same arrangement.
func Arrange(ctx context.Context, sketch Sketch) (Arrangement, error) {
	if err := sketch.check(); err != nil || len(sketch.Boxes) == 0 {
		return Arrangement{}, err
	}
	upwards, depth := sketch.upwardArrows()
	output, err := Layout(ctx, sketch.dot(upwards, depth), FormatJSON)
	if err != nil {
		return Arrangement{}, err
	}
	var laid laidOut
	if err := json.Unmarshal(output, &laid); err != nil {
		return Arrangement{}, fmt.Errorf("reading the layout: %w", err)
	}
	return laid.arrangement(sketch, upwards)
}

func (s Sketch) check() error {
	sizes := slices.Clone(s.Boxes)
	for _, arrow := range s.Arrows {
		if min(arrow.From, arrow.To) < 0 || max(arrow.From, arrow.To) >= len(s.Boxes) {
			return errors.New("an arrow of the sketch joins a box that is not there")
		}
		sizes = append(sizes, arrow.Label)
	}
	for _, size := range sizes {
		if min(size.Width, size.Height) < 1 || max(size.Width, size.Height) > maxExtent {
			return fmt.Errorf("a box or label of the sketch is not between 1 and %d pixels wide and high", maxExtent)
		}
	}
	return nil
}

// upwardArrows are those that lead back in a breadth-first search, which goes
// depth layers down. Left to itself, dot searches depth first, and so stretches
// cycles into long chains.
func (s Sketch) upwardArrows() (upwards []bool, depth int) {
	successors := make([][]int, len(s.Boxes))
	for _, arrow := range s.Arrows {
		successors[arrow.From] = append(successors[arrow.From], arrow.To)
	}
	place, found := make([]int, len(s.Boxes)), 0
	for root := range s.Boxes {
		for level, layer := 0, []int{root}; len(layer) > 0; level++ {
			var next []int
			for _, box := range layer {
				if place[box] == 0 {
					found++
					place[box], depth, next = found, max(depth, level), append(next, successors[box]...)
				}
			}
			layer = next
		}
	}
	upwards = make([]bool, len(s.Arrows))
	for i, arrow := range s.Arrows {
		upwards[i] = place[arrow.To] < place[arrow.From]
	}
	return upwards, depth
}

// layerGap, in inches, lets a shallow graph use the height of a screen.
func layerGap(depth int) float64 {
	if depth < 5 {
		return 0.52
	}
	return 0.3
}

// dot makes a node of each label, so that its arrow runs through it. Box i is
// bi and label i is li; the halves of arrow i have the ids 2i and 2i+1.
func (s Sketch) dot(upwards []bool, depth int) string {
	var dot strings.Builder
	fmt.Fprintf(&dot, "digraph {\ngraph [nodesep=0.36, ranksep=%.2f];\n", layerGap(depth))
	dot.WriteString("node [shape=box, fixedsize=true, label=\" \"];\nedge [arrowsize=0.7];\n")
	node := func(prefix string, index int, size Size) {
		fmt.Fprintf(&dot, "%s%d [width=%.4f, height=%.4f];\n", prefix, index, float64(size.Width)/pointsPerInch, float64(size.Height)/pointsPerInch)
	}
	for i, box := range s.Boxes {
		node("b", i, box)
	}
	for i, arrow := range s.Arrows {
		if arrow.From == arrow.To {
			fmt.Fprintf(&dot, `b%d -> b%[1]d [id=%d, label=<<table fixedsize="true" width="%d" height="%d"><tr><td></td></tr></table>>];`+"\n",
				arrow.From, 2*i, arrow.Label.Width, arrow.Label.Height)
			continue
		}
		node("l", i, arrow.Label)
		halves := "b%[1]d -> l%[2]d [id=%[4]d, dir=none, weight=4];\nl%[2]d -> b%[3]d [id=%[5]d, weight=4];\n"
		if upwards[i] {
			halves = "l%[2]d -> b%[1]d [id=%[4]d, dir=none];\nb%[3]d -> l%[2]d [id=%[5]d, dir=back];\n"
		}
		fmt.Fprintf(&dot, halves, arrow.From, i, arrow.To, 2*i, 2*i+1)
	}
	return dot.String() + "}\n"
}

// laidOut is the part of Graphviz's JSON that holds positions.
type laidOut struct {
	Bounds  string                       `json:"bb"`
	Objects []struct{ Name, Pos string } `json:"objects"`
	Edges   []laidEdge                   `json:"edges"`
}

type laidEdge struct {
	ID    string `json:"id"`
	Pos   string `json:"pos"`
	Label string `json:"lp"`
}

func (l laidOut) arrangement(sketch Sketch, upwards []bool) (Arrangement, error) {
	var placed Arrangement
	var left, bottom float64
	_, failure := fmt.Sscanf(l.Bounds, "%g,%g,%g,%g", &left, &bottom, &placed.Width, &placed.Height)
	point := func(text string) (p Point) {
		_, err := fmt.Sscanf(text, "%g,%g", &p.X, &p.Y)
		failure = cmp.Or(failure, err)
		return Point{p.X, placed.Height - p.Y}
	}
	centres, edges := map[string]string{}, map[string]laidEdge{}
	for _, object := range l.Objects {
		centres[object.Name] = object.Pos
	}
	for _, edge := range l.Edges {
		edges[edge.ID] = edge
	}
	for i := range sketch.Boxes {
		placed.Boxes = append(placed.Boxes, point(centres["b"+strconv.Itoa(i)]))
	}
	for i, arrow := range sketch.Arrows {
		halves, label := []laidEdge{edges[strconv.Itoa(2*i)]}, edges[strconv.Itoa(2*i)].Label
		if arrow.From != arrow.To {
			halves, label = append(halves, edges[strconv.Itoa(2*i+1)]), centres["l"+strconv.Itoa(i)]
		}
		route := Route{Label: point(label)}
		for _, half := range halves {
			var curve []Point
			for text := range strings.SplitSeq(half.Pos, " ") {
				if strings.HasPrefix(text, "e,") || strings.HasPrefix(text, "s,") {
					route.Tip = point(text[2:])
				} else {
					curve = append(curve, point(text))
				}
			}
			if upwards[i] {
				slices.Reverse(curve)
			}
			route.Curves = append(route.Curves, curve)
		}
		placed.Routes = append(placed.Routes, route)
	}
	if failure != nil {
		return Arrangement{}, fmt.Errorf("reading the layout: %w", failure)
	}
	return placed, nil
}
