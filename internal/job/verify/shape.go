package verify

import (
	"math"
	"slices"

	"nfpd/geom"
	"nfpd/internal/base/spatial"
)

// shape is a polygon with its edges indexed. The material is on their left.
type shape struct {
	rings                []geom.Ring
	slits, marks, points lines
	ringOf               []int32 // by edge
	core                 *geom.Point
	edges                []geom.Seg
	index                *spatial.Index
	lastNear             int                    // an edge
	samples              map[float64][][]sample // by kerf, then ring
}

func newShape(p geom.Polygon) *shape {
	s := &shape{samples: map[float64][][]sample{}}
	contours := p.Shape().Contours()
	s.edges = slices.Concat(contours...)
	for _, contour := range contours {
		if len(contour) > 0 {
			s.ringOf = append(s.ringOf, slices.Repeat([]int32{int32(len(s.rings))}, len(contour))...)
			s.rings = append(s.rings, contour.Flatten(1))
		}
	}
	s.index = spatial.OfSegs(s.edges)
	return s
}

// gap returns the distance from a segment to the boundary, or reach if that is less.
func (s *shape) gap(e geom.Seg, reach float64) float64 {
	least := reach
	for i := range s.index.Near(e.Bounds().Grow(reach)) {
		least = min(least, s.edges[i].Gap(e))
	}
	return least
}

// comesWithin reports whether the boundary is nearer to a point than reach.
func (s *shape) comesWithin(p geom.Point, reach float64) bool {
	// Points are mostly asked about in a row, so the edge that was near the last is likely to be near this one.
	if len(s.edges) > 0 && s.edges[s.lastNear].Dist(p) < reach {
		return true
	}
	for i := range s.index.Around(p, reach) {
		if s.edges[i].Dist(p) < reach {
			s.lastNear = i
			return true
		}
	}
	return false
}

func (s *shape) contains(p geom.Point) bool { return s.ringAt(p) == 0 }

// ringAt returns 0 for a point in the material, the number of its hole's ring, or -1 outside.
func (s *shape) ringAt(p geom.Point) int {
	// Holes do not nest, so all that an odd number of crossings is left with is the outline and one of them.
	inside, hole := false, int32(0)
	for i := range s.index.Near(geom.Box{Min: p, Max: geom.Pt(math.Inf(1), p.Y)}) {
		if e := s.edges[i]; (e.From.Y > p.Y) != (e.To.Y > p.Y) && e.From.X+(p.Y-e.From.Y)/(e.To.Y-e.From.Y)*(e.To.X-e.From.X) > p.X {
			inside, hole = inside != (s.ringOf[i] == 0), hole^s.ringOf[i]
		}
	}
	if !inside {
		return -1
	}
	return int(hole) % len(s.rings)
}

// inside returns a point of the material that is as far from its edges as a few tries find.
func (s *shape) inside() geom.Point {
	if s.core == nil {
		const tries, deepest = 8, 4.0 // mm is more than enough
		outline, best := s.rings[0], 0.0
		s.core = &outline[0]
		for k := range tries {
			e := outline.Edge(k * len(outline) / tries)
			for depth := deepest; depth > max(best, 0.001); depth /= 2 {
				if p := e.At(0.5).Add(e.Tangent(0).Left().Mul(depth)); s.contains(p) && s.gap(geom.Line(p, p), depth) > best {
					s.core, best = &p, s.gap(geom.Line(p, p), depth)
				}
			}
		}
	}
	return *s.core
}

// holds reports whether p is in the material by more than depth.
func (s *shape) holds(p geom.Point, depth float64) bool {
	return s.contains(p) && s.gap(geom.Line(p, p), depth) >= depth
}

// crosses reports whether a line passes through the boundary by more than tolerance.
func (s *shape) crosses(line geom.Seg, tolerance float64) bool {
	straddles := func(a, b geom.Seg) bool {
		from, to := a.Tangent(0).Cross(b.From.Sub(a.From)), a.Tangent(0).Cross(b.To.Sub(a.From))
		return min(from, to) < -tolerance && max(from, to) > tolerance
	}
	for i := range s.index.Near(line.Bounds()) {
		if straddles(line, s.edges[i]) && straddles(s.edges[i], line) {
			return true
		}
	}
	return false
}

// gapTo returns the distance to another part's outline, up to reach, and whether that enters the material.
func (s *shape) gapTo(outline geom.Ring, clockwise bool, reach, tolerance float64) (gap float64, overlaps bool) {
	gap = reach + 4*tolerance
	for i := range outline {
		e := outline.Edge(i)
		d := s.gap(e, max(gap, 4*tolerance))
		if gap = min(gap, d); d >= 4*tolerance {
			continue
		}
		// Parts may touch. Points just inside this one tell touching from overlap.
		inward := e.Tangent(0).Left().Mul(2 * tolerance)
		if clockwise {
			inward = inward.Mul(-1)
		}
		if s.crosses(e, tolerance) || s.holds(e.From, tolerance) || s.holds(e.At(0.5).Add(inward), 1.5*tolerance) {
			return 0, true
		}
	}
	return gap, s.holds(outline[0], tolerance)
}

// sample is a point that the tool's centre has to pass, standing for a length of contour.
type sample struct {
	at     geom.Point
	length float64
}

// toolpath returns samples half a kerf off each ring, wherever the tool has room.
func (s *shape) toolpath(kerf float64) [][]sample {
	if s.samples[kerf] == nil {
		for _, ring := range s.rings {
			s.samples[kerf] = append(s.samples[kerf], s.sample(ring, kerf))
		}
	}
	return s.samples[kerf]
}

func (s *shape) sample(ring geom.Ring, kerf float64) (samples []sample) {
	// The room is measured a little further out, so that a slot barely as wide as the tool is not demanded.
	const step, extra, facets = 1.0, 0.02, 0.006
	hasRoom := func(on, out geom.Point) bool {
		far, room := on.Add(out.Mul(kerf/2+extra)), kerf/2+extra-facets
		return !s.comesWithin(far, room)
	}
	outward := func(e geom.Seg) geom.Point { return e.Tangent(0).Left().Mul(-1) }
	pitch, owed, unseen := min(step, ring.Path().Len()/16), 0.0, 0.0
	for i := range ring {
		e := ring.Edge(i)
		n := math.Ceil(e.Len() / pitch)
		for k := 0.5; k < n; k++ {
			if owed, unseen = owed+e.Len()/n, unseen+e.Len()/n; owed < pitch/2 {
				continue
			}
			if on := e.At(k / n); hasRoom(on, outward(e)) {
				samples, unseen = append(samples, sample{on.Add(outward(e).Mul(kerf / 2)), owed}), 0
			}
			owed = 0
		}
		// Of teeth that are finer than the tool, it touches only the tips.
		next := ring.Edge((i + 1) % len(ring))
		out := outward(e).Add(outward(next)).Unit()
		if unseen > pitch && e.Tangent(0).Cross(next.Tangent(0)) > 0 && hasRoom(e.To, out) && !hasRoom(next.From.Add(next.Tangent(0).Mul(min(pitch, next.Len())/2)), outward(next)) {
			samples, unseen = append(samples, sample{e.To.Add(out.Mul(kerf / 2)), pitch}), 0
		}
	}
	return samples
}
