package geom

import "math"

// Transform maps (x, y) to (A·x + C·y + E, B·x + D·y + F), as in SVG.
type Transform struct{ A, B, C, D, E, F float64 }

// Identity returns the transform that changes nothing.
func Identity() Transform { return Scale(1, 1) }

// Translate returns a move by d.
func Translate(d Point) Transform { return Transform{1, 0, 0, 1, d.X, d.Y} }

// Scale returns a stretch along each axis.
func Scale(x, y float64) Transform { return Transform{A: x, D: y} }

// Rotate returns an anticlockwise turn about the origin. Quarter turns are exact.
func Rotate(degrees float64) Transform {
	sin, cos := math.Sincos(math.Mod(degrees, 360) * math.Pi / 180)
	if math.Mod(degrees, 90) == 0 {
		sin, cos = math.Round(sin), math.Round(cos)
	}
	return Transform{A: cos, B: sin, C: -sin, D: cos}
}

// Place returns the transform that mirrors x if asked, turns about the origin, and then moves to at.
func Place(at Point, degrees float64, mirrored bool) Transform {
	t := Rotate(degrees).Then(Translate(at))
	if mirrored {
		return Scale(-1, 1).Then(t)
	}
	return t
}

// Then returns the transform that applies t first and u second.
func (t Transform) Then(u Transform) Transform {
	return Transform{
		u.A*t.A + u.C*t.B, u.B*t.A + u.D*t.B,
		u.A*t.C + u.C*t.D, u.B*t.C + u.D*t.D,
		u.A*t.E + u.C*t.F + u.E, u.B*t.E + u.D*t.F + u.F,
	}
}

// Apply returns the image of p.
func (t Transform) Apply(p Point) Point {
	return Point{t.A*p.X + t.C*p.Y + t.E, t.B*p.X + t.D*p.Y + t.F}
}

// Mirrors reports whether t turns anticlockwise into clockwise.
func (t Transform) Mirrors() bool { return t.A*t.D < t.B*t.C }

// Inverse returns the transform that undoes t, which must not flatten the plane.
func (t Transform) Inverse() Transform {
	det := t.A*t.D - t.B*t.C
	return Translate(Point{-t.E, -t.F}).Then(Transform{A: t.D / det, B: -t.B / det, C: -t.C / det, D: t.A / det})
}
