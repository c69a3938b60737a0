package doc

import "math"

// Drawing is a vector picture, measured in points from its top left corner.
// A renderer shrinks it to fit.
type Drawing struct {
	Width, Height float64
	Caption       string
	Paths         []Path
	Labels        []Label
}

// Point is a place in a drawing.
type Point struct{ X, Y float64 }

// Path is an outline. One with a Fill is closed.
type Path struct {
	Start Point
	// Each segment is a line's end, or a cubic curve's two control points and its end.
	Segments [][]Point
	Stroke   Colour
	Fill     *Colour
	Width    float64
}

// Anchor is the part of a label's width that lies left of its place.
type Anchor float64

// The anchors.
const (
	Start  Anchor = 0
	Middle Anchor = 0.5
	End    Anchor = 1
)

// Label is one line of text; At is on its baseline.
type Label struct {
	Span
	At     Point
	Size   float64
	Anchor Anchor
}

// Snap rounds a length to so many steps a point. A half goes up even if it is a
// hair short, so that processors which round differently give the same file.
func Snap(length, steps float64) float64 { return math.Floor(length*steps+0.5001) / steps }

const outlineWidth = 0.8

// Line adds straight lines through the points.
func (d *Drawing) Line(colour Colour, points ...Point) {
	d.Paths = append(d.Paths, Path{Start: points[0], Segments: lines(points[1:]), Stroke: colour, Width: outlineWidth})
}

// Polygon adds a filled shape.
func (d *Drawing) Polygon(stroke, fill Colour, points ...Point) {
	d.Paths = append(d.Paths, Path{points[0], lines(points[1:]), stroke, &fill, outlineWidth})
}

func lines(points []Point) (segments [][]Point) {
	for _, point := range points {
		segments = append(segments, []Point{point})
	}
	return segments
}

// Box adds a rectangle whose corners have the radii rx and ry. With half its
// width and height for these, it is an ellipse.
func (d *Drawing) Box(stroke, fill Colour, centre Point, width, height, rx, ry float64) {
	// A cubic curve with its control points this far from the corner is nearly an arc.
	const pull = 1 - 0.5523
	left, right, top, bottom := centre.X-width/2, centre.X+width/2, centre.Y-height/2, centre.Y+height/2
	d.Paths = append(d.Paths, Path{Point{left + rx, top}, [][]Point{
		{{right - rx, top}}, {{right - pull*rx, top}, {right, top + pull*ry}, {right, top + ry}},
		{{right, bottom - ry}}, {{right, bottom - pull*ry}, {right - pull*rx, bottom}, {right - rx, bottom}},
		{{left + rx, bottom}}, {{left + pull*rx, bottom}, {left, bottom - pull*ry}, {left, bottom - ry}},
		{{left, top + ry}}, {{left, top + pull*ry}, {left + pull*rx, top}, {left + rx, top}},
	}, stroke, &fill, outlineWidth})
}

// Circle adds a circle.
func (d *Drawing) Circle(stroke, fill Colour, centre Point, radius float64) {
	d.Box(stroke, fill, centre, 2*radius, 2*radius, radius, radius)
}

// Leading is the distance between the lines of Write, as a multiple of their size.
const Leading = 1.22

// Write adds lines of text, centred vertically on the point.
func (d *Drawing) Write(at Point, size float64, anchor Anchor, lines ...Span) {
	baseline := at.Y - float64(len(lines)-1)*size*Leading/2 + 0.35*size
	for i, line := range lines {
		d.Labels = append(d.Labels, Label{line, Point{at.X, baseline + float64(i)*size*Leading}, size, anchor})
	}
}
