package nest

import (
	"math"

	"nfpd/geom"
)

// pair is the no-fit polygon of one pose moving round another that lies at the origin.
type pair struct{ slot slot }

// pairOf returns the pair of two poses.
func (b *board) pairOf(still, moving int32) pair { return pair{*b.cache.get(still, moving)} }

// depth returns how deep a position is in the polygon.
func (p *pair) depth(at geom.Point) float64 {
	depth, _ := p.slot.field.depth(p.slot.into(at))
	return depth
}

// exit returns how far a ray from inside goes to the boundary, or 0 if rounding lets it slip through a corner.
func (p *pair) exit(from, way geom.Point) float64 {
	from, way = p.slot.into(from), p.slot.into(way)
	least := math.Inf(1)
	for i := range p.slot.field.edges {
		e := &p.slot.field.edges[i]
		w, den := e.from.Sub(from), way.Cross(e.along)
		if t, u := w.Cross(e.along)/den, w.Cross(way)/den; den > 1e-9 && t > 0 && u > -1e-6 && u < e.length+1e-6 {
			least = min(least, t)
		}
	}
	if math.IsInf(least, 1) {
		return 0
	}
	return least
}

// edgeCount returns the number of edges, exact fits included.
func (p *pair) edgeCount() int { return len(p.slot.field.edges) }

// edgeLength returns that of edge i.
func (p *pair) edgeLength(i int) float64 { return p.slot.field.edges[i].length }

// onEdge returns the position a distance along edge i.
func (p *pair) onEdge(i int, distance float64) geom.Point {
	e := &p.slot.field.edges[i]
	return p.slot.outOf(e.from.Add(e.along.Mul(distance)))
}

// isExactFit reports whether edge i has overlap all round.
func (p *pair) isExactFit(i int) bool { return p.slot.field.edges[i].prev < 0 }

// turnInto returns the sine of the turn at the start of an edge that is no exact fit. It is negative at an inner corner.
func (p *pair) turnInto(i int) float64 {
	edges := p.slot.field.edges
	return edges[edges[i].prev].along.Cross(edges[i].along)
}

// stretch is an edge of a no-fit polygon on the board.
type stretch struct {
	from, along geom.Point // along has length 1
	length      float64
}

// edgesNear appends the edges of item j's no-fit polygon with a pose that come within a radius of a position.
func (b *board) edgesNear(dst []stretch, j int32, p *pose, at geom.Point, radius float64) []stretch {
	const spare = 1.01 // so that rounding loses no edge
	it := b.items[j]
	s := b.cache.get(it.pose, p.id)
	at = s.into(at.Sub(it.at))
	for i := range s.field.edges {
		e := &s.field.edges[i]
		if over, side := e.offset(at); over*over+side*side <= radius*radius*spare {
			dst = append(dst, stretch{from: it.at.Add(s.outOf(e.from)), along: s.outOf(e.along), length: e.length})
		}
	}
	return dst
}
