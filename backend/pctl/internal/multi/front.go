package multi

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// FrontTolerance is how far a front may lie inside the true one, as a share of its extent along each axis.
const FrontTolerance = 1e-4

const (
	// leastExtent is the share of its values that a front's extent counts as at
	// least, so that the tolerance stays above the solver's error.
	leastExtent = 1e-2
	// alike is the share of the extent under which two values count as equal.
	alike = FrontTolerance / 100
)

// Front lists the corners of a Pareto front of two objectives, by the first.
type Front [][2]float64

// corner is an achievable pair of values, negated where they are to be low.
type corner struct{ likely, sure [2]float64 }

// front tests one side of the known front after another: it maximises in the
// direction that the side faces, which gives a new corner or proves that there is none.
func (m *mixer) front(ctx context.Context, axes [2]int) (Front, error) {
	var corners []corner
	ceilings := map[[2]float64]float64{} // by direction
	probe := func(direction [2]float64, allowed float64) error {
		_, ceiling, err := m.maximise(ctx, map[int]float64{axes[0]: direction[0], axes[1]: direction[1]}, func(value, ceiling float64) bool {
			return len(m.bounded) == 0 || ceiling-value <= max(allowed/8, aimedAccuracy*math.Abs(value))
		})
		if err != nil {
			return err
		}
		var found corner
		for i, objective := range axes {
			found.likely[i], found.sure[i] = m.mixed(objective)
		}
		corners, ceilings[direction] = append(corners, found), nearest(ceiling)
		return nil
	}
	for _, direction := range [][2]float64{{1, 0}, {0, 1}} {
		if err := probe(direction, 0); err != nil {
			return nil, err
		}
	}
	for {
		outline := hull(corners)
		direction, allowed, open := openSide(outline, ceilings)
		if !open {
			return m.unsigned(outline, axes), nil
		}
		if _, tried := ceilings[direction]; tried {
			return nil, ErrInaccurate
		}
		if err := probe(direction, allowed); err != nil {
			return nil, err
		}
	}
}

func along(direction, p [2]float64) float64 { return direction[0]*p[0] + direction[1]*p[1] }

func extentOf(corners []corner) (extent [2]float64) {
	for i := range extent {
		low, high := math.Inf(1), math.Inf(-1)
		for _, c := range corners {
			low, high = min(low, c.likely[i]), max(high, c.likely[i])
		}
		extent[i] = max(high-low, leastExtent*max(math.Abs(low), math.Abs(high)))
	}
	return extent
}

// facing is the outward direction of the side between two corners. Its weights sum to 1.
func facing(a, b corner) [2]float64 {
	x, y := a.likely[1]-b.likely[1], b.likely[0]-a.likely[0]
	return [2]float64{x / (x + y), y / (x + y)}
}

// openSide finds a side beyond which a strategy may still lie, and how far one may.
func openSide(outline []corner, ceilings map[[2]float64]float64) (direction [2]float64, allowed float64, open bool) {
	extent := extentOf(outline)
	for i := range len(outline) + 1 {
		before, after := outline[max(i-1, 0)], outline[min(i, len(outline)-1)]
		switch i {
		case 0:
			direction = [2]float64{0, 1}
		case len(outline):
			direction = [2]float64{1, 0}
		default:
			direction = facing(before, after)
		}
		allowed = FrontTolerance * along(direction, extent)
		if ceilingAlong(direction, ceilings)-min(along(direction, before.sure), along(direction, after.sure)) > allowed {
			return direction, allowed, true
		}
	}
	return direction, 0, false
}

// ceilingAlong is the ceiling that was proved in a direction, or else the one
// that follows from the nearest directions on either side of it.
func ceilingAlong(direction [2]float64, ceilings map[[2]float64]float64) float64 {
	if ceiling, tried := ceilings[direction]; tried {
		return ceiling
	}
	turn := func(a, b [2]float64) float64 { return a[0]*b[1] - a[1]*b[0] }
	right, left := [2]float64{1, 0}, [2]float64{0, 1}
	for tried := range ceilings {
		if turn(tried, direction) >= 0 && turn(right, tried) > 0 {
			right = tried
		} else if turn(tried, direction) < 0 && turn(left, tried) < 0 {
			left = tried
		}
	}
	// Between nearly equal directions, rounding would spoil the sum.
	if span := turn(right, left); span > 1e-6*right[0]*left[1] {
		return (turn(direction, left)*ceilings[right] + turn(right, direction)*ceilings[left]) / span
	}
	return math.Inf(1)
}

// hull keeps the corners that no mixture of others is as good as, in ascending order of the first value.
func hull(corners []corner) []corner {
	sorted := slices.SortedFunc(slices.Values(corners), func(a, b corner) int { return slices.Compare(a.likely[:], b.likely[:]) })
	outline := convex(sorted, [2]float64{})
	for {
		extent := extentOf(outline)
		fewer := convex(outline, [2]float64{alike * extent[0], alike * extent[1]})
		if len(fewer) == len(outline) {
			return outline
		}
		outline = fewer
	}
}

// convex drops the sorted corners that stand out from their neighbours by no more than the margins.
func convex(sorted []corner, margin [2]float64) (outline []corner) {
	for _, next := range sorted {
		for len(outline) > 0 && outline[len(outline)-1].likely[1] <= next.likely[1]+margin[1] {
			outline = outline[:len(outline)-1]
		}
		if len(outline) > 0 && next.likely[0] <= outline[len(outline)-1].likely[0]+margin[0] {
			continue
		}
		for n := len(outline); n > 1; n-- {
			direction := facing(outline[n-2], next)
			if along(direction, outline[n-1].likely)-along(direction, next.likely) > along(direction, margin) {
				break
			}
			outline = outline[:n-1]
		}
		outline = append(outline, next)
	}
	return outline
}

func (m *mixer) unsigned(outline []corner, axes [2]int) (front Front) {
	for _, c := range outline {
		for i, objective := range axes {
			if c.likely[i] = math.Abs(c.likely[i]); m.objectives[objective].Formula != nil {
				c.likely[i] = min(c.likely[i], 1)
			}
		}
		front = append(front, c.likely)
	}
	slices.SortFunc(front, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	return front
}
