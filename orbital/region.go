package orbital

import (
	"iter"

	"nfpd/geom"
)

// Relation is how two shapes lie to each other.
type Relation string

// The relations. For an inner fit they hold between the part and whatever is not the container.
const (
	Apart   Relation = "apart"
	Touch   Relation = "touch"   // only the boundaries meet
	Overlap Relation = "overlap" // the interiors meet
)

// Region is a no-fit or inner-fit polygon. It is held exactly; the methods that
// return floats round only then.
type Region struct {
	turns []spot   // each corner of each loop, on the slide that leaves it
	rest  *details // nil for a no-fit polygon of one loop
}

type details struct {
	ends  []int32 // where each loop ends in turns
	fits  []fit
	inner bool
}

// fit is a segment, or a point, of positions with no room to spare.
type fit struct{ from, to spot }

func (r Region) details() details {
	if r.rest != nil {
		return *r.rest
	}
	return details{}
}

func (r Region) loops() iter.Seq[[]spot] {
	return func(yield func([]spot) bool) {
		start := 0
		for _, end := range r.details().ends {
			if !yield(r.turns[start:end]) {
				return
			}
			start = int(end)
		}
		if start < len(r.turns) {
			yield(r.turns[start:])
		}
	}
}

// Loops returns the boundary, with overlap on the left of each loop. A no-fit
// polygon has its anticlockwise outer loop first, then a clockwise loop round
// each hole. An inner-fit polygon has a clockwise loop round each piece of room,
// and anticlockwise loops round the container's holes.
func (r Region) Loops() []geom.Ring {
	var rings []geom.Ring
	for loop := range r.loops() {
		ring := make(geom.Ring, len(loop))
		for i, s := range loop {
			ring[i] = s.float()
		}
		rings = append(rings, ring)
	}
	return rings
}

// Area returns the area of overlap for a no-fit polygon, and of room for an inner-fit polygon.
func (r Region) Area() float64 {
	area := 0.0
	for _, ring := range r.Loops() {
		area += ring.Area()
	}
	if r.details().inner {
		return 0 - area
	}
	return area
}

// Holes returns the number of enclosed pieces of room. Exact fits do not count.
func (r Region) Holes() int {
	d := r.details()
	if !d.inner {
		return max(0, len(d.ends)-1)
	}
	n := 0
	for _, ring := range r.Loops() {
		if ring.Area() < 0 {
			n++
		}
	}
	return n
}

// Segments returns the channels along which B can slide with no room on either side.
func (r Region) Segments() []geom.Seg {
	var segs []geom.Seg
	for _, f := range r.details().fits {
		if f.from != f.to {
			segs = append(segs, geom.Line(f.from.float(), f.to.float()))
		}
	}
	return segs
}

// Points returns the positions where B fits and cannot move at all.
func (r Region) Points() []geom.Point {
	var points []geom.Point
	for _, f := range r.details().fits {
		if f.from == f.to {
			points = append(points, f.from.float())
		}
	}
	return points
}

// Relation tells exactly how A and B lie when B is moved by t.
func (r Region) Relation(t Point) Relation {
	const far = 2*MaxCoordinate + 1
	p := vec{int32(min(max(t.X, -far), far)), int32(min(max(t.Y, -far), far))}
	for _, f := range r.details().fits {
		if f.holds(p) {
			return Touch
		}
	}
	sum, up := 0, vec{0, 1}
	for loop := range r.loops() {
		for i, from := range loop {
			to := loop[(i+1)%len(loop)]
			if (fit{from, to}).holds(p) {
				return Touch
			}
			sum += winding(from.ahead(p, up) > 0, to.ahead(p, up) > 0, -from.side(p, from.d))
		}
	}
	if (sum != 0) != r.details().inner {
		return Overlap
	}
	return Apart
}

// holds reports whether p is on the stretch, which runs along its first spot's slide.
func (f fit) holds(p vec) bool {
	d := f.from.d
	return f.from.side(p, d) == 0 && f.from.ahead(p, d) <= 0 && f.to.ahead(p, d) >= 0
}
