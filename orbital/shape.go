package orbital

import (
	"fmt"
	"slices"
	"sync"
)

var errUnprepared = fmt.Errorf("%w: the shape does not come from Prepare", ErrInvalid)

// Shape is a checked polygon with the tables that orbits need. Prepare it once
// and use it in any number of pairs.
type Shape struct {
	solid   outline
	flipped outline // turned half a turn: the no-fit polygon is A plus the flipped B
	// surroundings returns the outline of everything that is not the shape.
	surroundings func() *outline

	convex  bool
	star    bool   // some inner point sees all of the boundary
	escapes uint32 // the directions in which every line meets the shape at most once
}

func (s *Shape) prepared() bool { return s != nil && s.surroundings != nil }

// outline is a set of rings with the material on their left.
type outline struct {
	corners  []corner
	rings    []int32 // the lowest corner of each ring
	byAngle  []edge
	rising   int // how many of byAngle rise
	fans     []fan
	min, max vec
	hollow   bool    // the material is outside the first ring
	edges    boxTree // not built for a flipped outline
}

// corner is a vertex with the edges into and out of it.
type corner struct {
	p, in, out vec
	prev, next int32
	convex     bool
}

// edge runs from a corner to the next.
type edge struct {
	p, d vec
	from int32
}

// fan is a convex corner with the places of its two edges in byAngle.
type fan struct {
	p               vec
	corner, in, out int32
}

// Prepare checks a polygon and readies it for [NoFit] and [InnerFit]. Repeated
// points and points on a straight side are ignored. It returns [ErrInvalid] if a
// ring has no area, if rings cross or touch themselves or each other, or if a
// hole is not in the material.
func Prepare(p Polygon) (*Shape, error) {
	rings := make([][]vec, 0, 1+len(p.Holes))
	for i, points := range append([][]Point{p.Outer}, p.Holes...) {
		ring, err := cleanRing(points, i == 0)
		if err != nil {
			return nil, err
		}
		rings = append(rings, ring)
	}
	s := &Shape{solid: newOutline(rings)}
	s.solid.indexEdges()
	if err := s.solid.validate(); err != nil {
		return nil, err
	}
	flipped := make([][]vec, len(rings))
	for i, ring := range rings {
		flipped[i] = make([]vec, len(ring))
		for k, v := range ring {
			flipped[i][k] = v.neg()
		}
	}
	s.flipped = newOutline(flipped)
	s.surroundings = sync.OnceValue(func() *outline {
		for _, ring := range rings {
			slices.Reverse(ring)
		}
		o := newOutline(rings)
		o.hollow = true
		o.indexEdges()
		return &o
	})
	if len(rings) == 1 {
		s.convex = len(s.solid.fans) == len(s.solid.corners)
		s.star = s.convex || s.solid.isStar()
		s.escapes = s.solid.escapes()
	}
	return s, nil
}

// cleanRing returns the true corners of a ring, in the wanted direction.
func cleanRing(points []Point, anticlockwise bool) ([]vec, error) {
	all := make([]vec, 0, len(points))
	for _, p := range points {
		if min(p.X, p.Y) < -MaxCoordinate || max(p.X, p.Y) > MaxCoordinate {
			return nil, fmt.Errorf("%w: (%d, %d) is beyond ±%d", ErrTooLarge, p.X, p.Y, MaxCoordinate)
		}
		all = append(all, vec{int32(p.X), int32(p.Y)})
	}
	if all = slices.Compact(all); len(all) > 1 && all[0] == all[len(all)-1] {
		all = all[:len(all)-1]
	}
	ring := make([]vec, 0, len(all))
	for i, v := range all {
		in, out := v.sub(all[(i+len(all)-1)%len(all)]), all[(i+1)%len(all)].sub(v)
		switch {
		case cross(in, out) != 0:
			ring = append(ring, v)
		case dot(in, out) < 0:
			return nil, fmt.Errorf("%w: a ring doubles back at (%d, %d)", ErrInvalid, v.x, v.y)
		}
	}
	n := len(ring)
	if n < 3 {
		return nil, fmt.Errorf("%w: a ring has fewer than three corners", ErrInvalid)
	}
	low := lowest(ring)
	if (cross(ring[low].sub(ring[(low+n-1)%n]), ring[(low+1)%n].sub(ring[low])) > 0) != anticlockwise {
		slices.Reverse(ring)
	}
	return ring, nil
}

func lowest(ring []vec) int {
	low := 0
	for i, v := range ring {
		if ring[low].sub(v).rises() {
			low = i
		}
	}
	return low
}

func newOutline(rings [][]vec) outline {
	total := 0
	for _, ring := range rings {
		total += len(ring)
	}
	o := outline{min: rings[0][0], max: rings[0][0]}
	o.corners, o.byAngle = make([]corner, 0, total), make([]edge, 0, total)
	for _, ring := range rings {
		base, n := len(o.corners), len(ring)
		o.rings = append(o.rings, int32(base+lowest(ring)))
		for i, p := range ring {
			prev, next := (i+n-1)%n, (i+1)%n
			in, out := p.sub(ring[prev]), ring[next].sub(p)
			o.corners = append(o.corners, corner{p, in, out, int32(base + prev), int32(base + next), cross(in, out) > 0})
			o.byAngle = append(o.byAngle, edge{p, out, int32(base + i)})
			o.min, o.max = vec{min(o.min.x, p.x), min(o.min.y, p.y)}, vec{max(o.max.x, p.x), max(o.max.y, p.y)}
			if out.rises() {
				o.rising++
			}
		}
	}
	slices.SortStableFunc(o.byAngle, func(e, f edge) int { return compareAngle(e.d, f.d) })
	rank := make([]int32, total)
	for r, e := range o.byAngle {
		rank[e.from] = int32(r)
	}
	for i, c := range o.corners {
		if c.convex {
			o.fans = append(o.fans, fan{c.p, int32(i), rank[c.prev], rank[i]})
		}
	}
	return o
}

func (o *outline) indexEdges() {
	o.edges.reset(o.min, o.max, len(o.corners))
	for i, c := range o.corners {
		o.edges.boxes[i] = o.edges.frame.boxOf(c.p, c.p.add(c.out))
	}
	o.edges.build()
}
