// Package geom is plane geometry for cut parts: points, paths of lines and
// arcs, polygons and transforms. Y points up, and angles run anticlockwise.
// Start at [Seg] and [Path].
package geom

import "math"

// Point is a position or a vector.
type Point struct{ X, Y float64 }

// Pt is shorthand for Point{x, y}.
func Pt(x, y float64) Point { return Point{x, y} }

// Polar returns the vector of the given length at an angle in radians.
func Polar(length, angle float64) Point {
	sin, cos := math.Sincos(angle)
	return Point{length * cos, length * sin}
}

// Add returns p + q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns p − q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Mul returns p scaled by k.
func (p Point) Mul(k float64) Point { return Point{p.X * k, p.Y * k} }

// Dot returns the dot product.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Cross is positive when q points to the left of p.
func (p Point) Cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Len returns the length of the vector.
func (p Point) Len() float64 { return math.Sqrt(p.Dot(p)) }

// Dist returns the distance to q.
func (p Point) Dist(q Point) float64 { return p.Sub(q).Len() }

// Left returns p turned a quarter turn anticlockwise.
func (p Point) Left() Point { return Point{-p.Y, p.X} }

// Lerp returns the point a fraction t of the way to q.
func (p Point) Lerp(q Point, t float64) Point { return p.Add(q.Sub(p).Mul(t)) }

// AngleTo returns the turn from p to q in radians, between −π and π.
func (p Point) AngleTo(q Point) float64 { return math.Atan2(p.Cross(q), p.Dot(q)) }

// Unit returns p scaled to length 1. The zero vector stays zero.
func (p Point) Unit() Point {
	if l := p.Len(); l > 0 {
		return p.Mul(1 / l)
	}
	return p
}
