package geom

import "math"

// Path is a run of segments, each starting where the one before it ends.
type Path []Seg

// Arc returns an arc about center from the angle start through sweep, both in
// radians, in pieces of at most a half turn. A full turn gives a closed path.
func Arc(center Point, radius, start, sweep float64) Path {
	n := max(1, int(math.Ceil(math.Abs(sweep)/math.Pi-1e-9)))
	step := sweep / float64(n)
	path := make(Path, n)
	from := center.Add(Polar(radius, start))
	for i := range path {
		to := center.Add(Polar(radius, start+step*float64(i+1)))
		path[i], from = Seg{from, to, math.Tan(step / 4)}, to
	}
	if math.Abs(math.Abs(sweep)-2*math.Pi) < 1e-9 {
		path[n-1].To = path[0].From
	}
	return path
}

// Start returns the first point of a path that is not empty.
func (p Path) Start() Point { return p[0].From }

// End returns the last point of a path that is not empty.
func (p Path) End() Point { return p[len(p)-1].To }

// Closed reports whether p ends exactly where it starts.
func (p Path) Closed() bool { return len(p) > 0 && p.Start() == p.End() }

// Len returns the length along p.
func (p Path) Len() float64 {
	sum := 0.0
	for _, s := range p {
		sum += s.Len()
	}
	return sum
}

// Area returns the area inside p, negative if p runs clockwise. An open path
// counts as closed by a line.
func (p Path) Area() float64 {
	twice := 0.0
	for _, s := range p {
		twice += s.From.Sub(p[0].From).Cross(s.To.Sub(p[0].From))
		if s.IsArc() {
			_, r := s.Circle()
			twice += r * r * sweepLessSine(s.Sweep())
		}
	}
	return twice / 2
}

// sweepLessSine returns a − sin a, without cancellation for flat arcs.
func sweepLessSine(a float64) float64 {
	if math.Abs(a) < 1e-3 {
		return a * a * a / 6
	}
	return a - math.Sin(a)
}

// Bounds returns the least box around p.
func (p Path) Bounds() Box {
	box := BoxOf()
	for _, s := range p {
		box = box.Union(s.Bounds())
	}
	return box
}

// Dist returns the distance from q to the nearest point of p.
func (p Path) Dist(q Point) float64 {
	least := math.Inf(1)
	for _, s := range p {
		least = min(least, s.Dist(q))
	}
	return least
}

// Reverse returns a copy of p run backwards.
func (p Path) Reverse() Path {
	out := make(Path, len(p))
	for i, s := range p {
		out[len(p)-1-i] = s.Reverse()
	}
	return out
}

// Transform returns a copy of p under t. If p has arcs, t must keep circles round.
func (p Path) Transform(t Transform) Path {
	out := make(Path, len(p))
	for i, s := range p {
		out[i] = Seg{t.Apply(s.From), t.Apply(s.To), s.Bulge}
		if t.Mirrors() {
			out[i].Bulge = -s.Bulge
		}
	}
	return out
}

// Shape is a region bounded by closed paths. The outer one runs anticlockwise
// and the holes clockwise, so that the material is always on the left.
type Shape struct {
	Outer Path
	Holes []Path
}

// Contours returns the outer path and then the holes.
func (s Shape) Contours() []Path { return append([]Path{s.Outer}, s.Holes...) }

// Area returns the area net of holes.
func (s Shape) Area() float64 {
	area := s.Outer.Area()
	for _, h := range s.Holes {
		area += h.Area()
	}
	return area
}

// Transform returns a copy of s under t, with the material still on the left.
func (s Shape) Transform(t Transform) Shape {
	all := s.Contours()
	for i, c := range all {
		if all[i] = c.Transform(t); t.Mirrors() {
			all[i] = all[i].Reverse()
		}
	}
	return Shape{all[0], all[1:]}
}
