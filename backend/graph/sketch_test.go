package graph

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

// distanceTo measures from a point to the rim of a box; it is negative inside.
func distanceTo(p, centre Point, size Size) float64 {
	return max(math.Abs(p.X-centre.X)-float64(size.Width)/2, math.Abs(p.Y-centre.Y)-float64(size.Height)/2)
}

func TestArrangementJoinsTheRightBoxesAndNothingOverlaps(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	sketch := Sketch{Arrows: []Arrow{{3, 3, Size{90, 40}}, {0, 1, Size{50, 20}}, {1, 0, Size{50, 20}}}}
	for range 10 {
		sketch.Boxes = append(sketch.Boxes, Size{60 + random.IntN(150), 44})
	}
	for range 16 {
		from := random.IntN(10)
		sketch.Arrows = append(sketch.Arrows, Arrow{from, (from + 1 + random.IntN(9)) % 10, Size{30 + random.IntN(80), 20}})
	}
	placed, err := Arrange(t.Context(), sketch)
	if err != nil {
		t.Fatal(err)
	}
	centres, sizes := append([]Point{}, placed.Boxes...), append([]Size{}, sketch.Boxes...)
	for i, arrow := range sketch.Arrows {
		route := placed.Routes[i]
		start, tip := distanceTo(route.Curves[0][0], centres[arrow.From], sizes[arrow.From]), distanceTo(route.Tip, centres[arrow.To], sizes[arrow.To])
		if math.Abs(start) > 3 || math.Abs(tip) > 3 {
			t.Errorf("arrow %d starts %.1f and ends %.1f pixels from its boxes", i, start, tip)
		}
		centres, sizes = append(centres, route.Label), append(sizes, arrow.Label)
	}
	for i, centre := range centres {
		if centre.Y < centres[0].Y {
			t.Errorf("%d lies above the first box", i)
		}
		for j := range i {
			if distanceTo(centre, centres[j], Size{sizes[i].Width + sizes[j].Width, sizes[i].Height + sizes[j].Height}) < -1 {
				t.Errorf("%d and %d overlap", i, j)
			}
		}
	}
	if again, err := Arrange(t.Context(), sketch); err != nil || !reflect.DeepEqual(again, placed) {
		t.Errorf("the second arrangement differs (%v)", err)
	}
}

func TestBadSketchesAreRefused(t *testing.T) {
	box := Size{10, 10}
	for name, sketch := range map[string]Sketch{
		"missing box":  {Boxes: []Size{box}, Arrows: []Arrow{{0, 1, box}}},
		"negative box": {Boxes: []Size{box}, Arrows: []Arrow{{-1, 0, box}}},
		"empty label":  {Boxes: []Size{box}, Arrows: []Arrow{{0, 0, Size{}}}},
		"huge box":     {Boxes: []Size{{maxExtent + 1, 1}}},
	} {
		if _, err := Arrange(t.Context(), sketch); err == nil {
			t.Errorf("%s was arranged", name)
		}
	}
}
