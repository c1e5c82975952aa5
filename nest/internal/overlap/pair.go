package overlap

import (
	"math"

	"nfpd/geom"
	"nfpd/nest/internal/model"
)

// Pair is the no-fit polygon of one pose moving round another that lies at the origin.
type Pair struct{ slot slot }

// PairOf returns the pair of two poses.
func (b *Board) PairOf(still, moving int32) Pair { return Pair{*b.cache.get(still, moving)} }

// Depth returns how deep a position is in the polygon.
func (p *Pair) Depth(at geom.Point) float64 {
	depth, _ := p.slot.field.depth(p.slot.into(at))
	return depth
}

// Exit returns how far a ray from inside goes to the boundary, or 0 if rounding lets it slip through a corner.
func (p *Pair) Exit(from, way geom.Point) float64 {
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

// EdgeCount returns the number of edges, exact fits included.
func (p *Pair) EdgeCount() int { return len(p.slot.field.edges) }

// EdgeLength returns that of edge i.
func (p *Pair) EdgeLength(i int) float64 { return p.slot.field.edges[i].length }

// OnEdge returns the position a distance along edge i.
func (p *Pair) OnEdge(i int, distance float64) geom.Point {
	e := &p.slot.field.edges[i]
	return p.slot.outOf(e.from.Add(e.along.Mul(distance)))
}

// IsExactFit reports whether edge i has overlap all round.
func (p *Pair) IsExactFit(i int) bool { return p.slot.field.edges[i].prev < 0 }

// TurnInto returns the sine of the turn at the start of an edge that is no exact fit. It is negative at an inner corner.
func (p *Pair) TurnInto(i int) float64 {
	edges := p.slot.field.edges
	return edges[edges[i].prev].along.Cross(edges[i].along)
}

// Stretch is an edge of a no-fit polygon on the board.
type Stretch struct {
	From, Along geom.Point // along has length 1
	Length      float64
}

// EdgesNear appends the edges of item j's no-fit polygon with a pose that come within a radius of a position.
func (b *Board) EdgesNear(dst []Stretch, j int32, p *model.Pose, at geom.Point, radius float64) []Stretch {
	const spare = 1.01 // so that rounding loses no edge
	it := b.items[j]
	s := b.cache.get(it.Pose, p.ID)
	at = s.into(at.Sub(it.At))
	for i := range s.field.edges {
		e := &s.field.edges[i]
		if over, side := e.offset(at); over*over+side*side <= radius*radius*spare {
			dst = append(dst, Stretch{From: it.At.Add(s.outOf(e.from)), Along: s.outOf(e.along), Length: e.length})
		}
	}
	return dst
}
