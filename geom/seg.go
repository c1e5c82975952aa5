package geom

import "math"

// Seg is a line or a circular arc. Bulge is the tangent of a quarter of the
// arc's sweep, as in DXF: 0 for a line, 1 for an anticlockwise half circle.
type Seg struct {
	From, To Point
	Bulge    float64
}

// Line returns the straight segment between two points.
func Line(from, to Point) Seg { return Seg{From: from, To: to} }

// IsArc reports whether s is curved. An arc flatter than a bulge of 1e-7 counts
// as a line, because its centre is too far away to compute with.
func (s Seg) IsArc() bool { return s.isArc() }

// A Seg is too large for the compiler to keep in registers, and every call by value copies it, inlined or not.
// The hottest methods therefore call each other through pointers.
func (s *Seg) isArc() bool { return (s.Bulge > 1e-7 || s.Bulge < -1e-7) && s.From != s.To }

// Sweep returns the angle through which s turns, in radians.
func (s Seg) Sweep() float64 { return 4 * math.Atan(s.Bulge) }

// Circle returns the centre and radius of an arc.
func (s Seg) Circle() (center Point, radius float64) { return s.circle() }

func (s *Seg) circle() (center Point, radius float64) {
	chord, b := s.To.Sub(s.From), s.Bulge
	center = s.From.Lerp(s.To, 0.5).Add(chord.Left().Mul((1 - b*b) / (4 * b)))
	return center, chord.Len() * (1 + b*b) / (4 * math.Abs(b))
}

// Len returns the length along s.
func (s Seg) Len() float64 {
	chord := s.From.Dist(s.To)
	if !s.isArc() {
		return chord
	}
	return chord * (1 + s.Bulge*s.Bulge) * math.Atan(s.Bulge) / s.Bulge
}

// At returns the point a fraction t along s. The ends are exact.
func (s Seg) At(t float64) Point {
	switch {
	case t == 1:
		return s.To
	case t == 0 || !s.isArc():
		return s.From.Lerp(s.To, t)
	}
	// Working from the chord stays accurate when the centre is far away.
	half, chord := s.Sweep()/2, s.To.Sub(s.From)
	k := Polar(math.Sin(half*t)/math.Sin(half), half*(t-1))
	return s.From.Add(chord.Mul(k.X)).Add(chord.Left().Mul(k.Y))
}

// Tangent returns the unit direction of travel a fraction t along s.
func (s Seg) Tangent(t float64) Point {
	chord := s.To.Sub(s.From).Unit()
	if !s.isArc() {
		return chord
	}
	var k Point
	if b := s.Bulge; t == 0 || t == 1 { // the usual case needs no trigonometry
		k = Point{1 - b*b, (4*t - 2) * b}.Mul(1 / (1 + b*b))
	} else {
		k = Polar(1, s.Sweep()*(t-0.5))
	}
	return chord.Mul(k.X).Add(chord.Left().Mul(k.Y))
}

// Slice returns the stretch of s between two fractions.
func (s Seg) Slice(t0, t1 float64) Seg {
	if t0 == 0 && t1 == 1 {
		return s
	}
	return Seg{s.At(t0), s.At(t1), math.Tan(s.Sweep() * (t1 - t0) / 4)}
}

// Reverse returns s run backwards.
func (s Seg) Reverse() Seg { return Seg{s.To, s.From, -s.Bulge} }

// faces reports whether p lies in the wedge that an arc spans from its centre.
func (s *Seg) faces(p Point) bool {
	chord, b := s.To.Sub(s.From), s.Bulge
	along, across := chord.Mul(1-b*b), chord.Left().Mul(2*b)
	afterStart := p.Sub(s.From).Dot(along.Sub(across)) >= 0
	beforeEnd := p.Sub(s.To).Dot(along.Add(across)) <= 0
	if math.Abs(b) > 1 {
		return afterStart || beforeEnd
	}
	return afterStart && beforeEnd
}

// Bounds returns the least box around s.
func (s Seg) Bounds() Box {
	box := Box{s.From, s.From}.Union(Box{s.To, s.To})
	if s.isArc() {
		c, r := s.circle()
		for _, d := range [...]Point{{r, 0}, {0, r}, {-r, 0}, {0, -r}} {
			if p := c.Add(d); s.faces(p) {
				box = box.Union(Box{p, p})
			}
		}
	}
	return box
}

// Nearest returns the fraction along s of its nearest point to p.
func (s Seg) Nearest(p Point) float64 {
	if !s.isArc() {
		return nearestOnLine(s.From, s.To, p)
	}
	// Measured from the middle, the angle never wraps within the arc.
	c, _ := s.circle()
	middle := s.To.Sub(s.From).Left().Mul(-s.Bulge)
	return min(max(0.5+middle.AngleTo(p.Sub(c))/s.Sweep(), 0), 1)
}

func nearestOnLine(from, to, p Point) float64 {
	d := to.Sub(from)
	if d == (Point{}) {
		return 0
	}
	return min(max(p.Sub(from).Dot(d)/d.Dot(d), 0), 1)
}

// Dist returns the distance from p to s.
func (s Seg) Dist(p Point) float64 { return s.dist(p) }

func (s *Seg) dist(p Point) float64 {
	switch {
	case !s.isArc():
		return p.Dist(s.From.Lerp(s.To, nearestOnLine(s.From, s.To, p)))
	case s.faces(p):
		c, r := s.circle()
		return math.Abs(p.Dist(c) - r)
	}
	return min(p.Dist(s.From), p.Dist(s.To))
}
