package geom

import "math"

// Box is an upright rectangle that includes its edges.
type Box struct{ Min, Max Point }

// BoxOf returns the least box around the points. With none it returns the
// empty box, which overlaps nothing and leaves a Union unchanged.
func BoxOf(points ...Point) Box {
	inf := math.Inf(1)
	b := Box{Point{inf, inf}, Point{-inf, -inf}}
	for _, p := range points {
		b = b.Union(Box{p, p})
	}
	return b
}

// Union returns the least box around b and c.
func (b Box) Union(c Box) Box {
	return Box{
		Point{min(b.Min.X, c.Min.X), min(b.Min.Y, c.Min.Y)},
		Point{max(b.Max.X, c.Max.X), max(b.Max.Y, c.Max.Y)},
	}
}

// Grow moves every side outwards by d.
func (b Box) Grow(d float64) Box { return Box{b.Min.Sub(Point{d, d}), b.Max.Add(Point{d, d})} }

// Size returns the width and height.
func (b Box) Size() Point { return b.Max.Sub(b.Min) }

// Center returns the middle of the box.
func (b Box) Center() Point { return b.Min.Lerp(b.Max, 0.5) }

// Overlaps reports whether the boxes share a point.
func (b Box) Overlaps(c Box) bool {
	return b.Min.X <= c.Max.X && c.Min.X <= b.Max.X && b.Min.Y <= c.Max.Y && c.Min.Y <= b.Max.Y
}

// Contains reports whether all of c lies in b.
func (b Box) Contains(c Box) bool {
	return b.Min.X <= c.Min.X && c.Max.X <= b.Max.X && b.Min.Y <= c.Min.Y && c.Max.Y <= b.Max.Y
}

// Ring returns the corners, anticlockwise from Min.
func (b Box) Ring() Ring { return Ring{b.Min, {b.Max.X, b.Min.Y}, b.Max, {b.Min.X, b.Max.Y}} }
