package geom

import (
	"cmp"
	"slices"
)

// Ring is a closed polygon's corners. The first is not repeated at the end.
type Ring []Point

// Edge returns the side that starts at corner i.
func (r Ring) Edge(i int) Seg {
	if i == len(r)-1 {
		return Line(r[i], r[0])
	}
	return Line(r[i], r[i+1])
}

// Path returns the sides of r as a closed path.
func (r Ring) Path() Path {
	out := make(Path, len(r))
	for i := range r {
		out[i] = r.Edge(i)
	}
	return out
}

// Area returns the area inside r, negative if r runs clockwise.
func (r Ring) Area() float64 {
	twice := 0.0
	for i := 2; i < len(r); i++ {
		twice += r[i-1].Sub(r[0]).Cross(r[i].Sub(r[0]))
	}
	return twice / 2
}

// Contains reports whether p is inside r. For a point on r either answer is possible.
func (r Ring) Contains(p Point) bool {
	inside := false
	for i := range r {
		e := r.Edge(i)
		if rises := e.To.Y > p.Y; rises != (e.From.Y > p.Y) && rises == (e.To.Sub(e.From).Cross(p.Sub(e.From)) > 0) {
			inside = !inside
		}
	}
	return inside
}

// Transform returns a copy of r under t.
func (r Ring) Transform(t Transform) Ring {
	out := make(Ring, len(r))
	for i, p := range r {
		out[i] = t.Apply(p)
	}
	return out
}

// Hull returns the convex hull of the corners, anticlockwise.
func (r Ring) Hull() Ring {
	sorted := slices.Clone(r)
	slices.SortFunc(sorted, func(p, q Point) int { return cmp.Or(cmp.Compare(p.X, q.X), cmp.Compare(p.Y, q.Y)) })
	if len(sorted) < 3 {
		return sorted
	}
	var hull Ring
	for range 2 {
		base := len(hull)
		for _, p := range sorted {
			for n := len(hull); n >= base+2 && hull[n-1].Sub(hull[n-2]).Cross(p.Sub(hull[n-2])) <= 0; n-- {
				hull = hull[:n-1]
			}
			hull = append(hull, p)
		}
		hull = hull[:len(hull)-1]
		slices.Reverse(sorted)
	}
	return hull
}

// Polygon is a ring with holes.
type Polygon struct {
	Outer Ring
	Holes []Ring
}

// Rings returns the outer ring and then the holes.
func (p Polygon) Rings() []Ring { return append([]Ring{p.Outer}, p.Holes...) }

// Contains reports whether q is inside the outer ring and in no hole.
func (p Polygon) Contains(q Point) bool {
	return p.Outer.Contains(q) && !slices.ContainsFunc(p.Holes, func(h Ring) bool { return h.Contains(q) })
}

// Shape returns p as a Shape, whichever way its rings run.
func (p Polygon) Shape() Shape {
	all := make([]Path, 0, 1+len(p.Holes))
	for i, r := range p.Rings() {
		path := r.Path()
		if (r.Area() > 0) != (i == 0) {
			path = path.Reverse()
		}
		all = append(all, path)
	}
	return Shape{all[0], all[1:]}
}
